"""A sound test of a claim in expectation, on one graph.

Each such claim says that some cost X ≥ 0 has a mean of at most b. Start with wealth 1, and after
each run multiply it by 1 − λ + λX/b, for a fixed λ in [0, 1]. If the claim is true, the wealth is a
nonnegative supermartingale, and so is its average over several λ. By Ville's inequality that
average *ever* reaches 1/α with probability at most α, so the test may stop whenever it likes.
Where X ≤ top, the same bet on top − X refutes the opposite claim, and so confirms this one.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import exp, inf, log
from typing import Any, Literal

from wakeproof.checkers.graphs.cases import Case
from wakeproof.checkers.running.adapters import Attempt, ProgramSolver
from wakeproof.checkers.search.exact import outcomes
from wakeproof.checkers.search.findings import Counterexample
from wakeproof.checkers.search.judging import Runner, fault_in, optimum, ratio_of
from wakeproof.checkers.search.subjects import Subject
from wakeproof.spec.claims import Claim
from wakeproof.spec.errors import Inconclusive
from wakeproof.spec.graph import Graph, plural, subgraph
from wakeproof.spec.matching import MATCHING, mates
from wakeproof.spec.specification import Answer, Specification
from wakeproof.spec.witness import Witness

ERROR = 1e-6  # the chance that a true claim is refuted, or a false one confirmed, on any graph
MOST_TESTS = 256  # for one claim, shrinking included: each test gets an equal share of ERROR
MOST_RUNS = 4096  # in one test

_DECISIVE = log(MOST_TESTS / ERROR)
_SUSPICIOUS = log(100)  # evidence short of a refutation, but too much for a pass
_STAKES = (63 / 64, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64)
_EXACT_UP_TO = 1024  # outcomes


class Evidence:
    """Against the claim that values of at least 0 have a mean of at most `bound`."""

    def __init__(self, bound: Fraction) -> None:
        self.bound, self.runs, self.total = bound, 0, Fraction(0)
        self._wealth = [0.0] * len(_STAKES)  # logarithms

    def add(self, value: Fraction) -> None:
        """Take in one more independent value."""
        self.runs, self.total = self.runs + 1, self.total + value
        if self.bound > 0:
            times = float(min(value / self.bound, Fraction(10**100)))
            for place, stake in enumerate(_STAKES):
                self._wealth[place] += log(1 - stake + stake * times)

    @property
    def exceeds(self) -> bool:
        """Whether the mean so far is above the bound."""
        return self.total > self.runs * self.bound

    @property
    def strength(self) -> float:
        """If the claim is true, this ever reaches log(1/α) with probability at most α."""
        if self.bound <= 0:
            return inf if self.exceeds else 0.0
        most = max(self._wealth)
        return most + log(sum(exp(wealth - most) for wealth in self._wealth) / len(_STAKES))


@dataclass(frozen=True)
class Cost:
    """The X of a claim, which lies between 0 and `top`, and its bound b."""

    of: Callable[[Attempt], Fraction]
    bound: Fraction
    top: Fraction | None
    describe: Callable[[Fraction], str]  # a mean of X, in the claim's own terms
    ratio: Callable[[Fraction], float | None] = lambda mean: None


def cost_of(problem: Specification, claim: Claim, graph: Graph[Any]) -> Cost:
    """`claim` on `graph`, as a bound on a mean. Awake rounds are averaged over the nodes."""
    bound = claim.bound or Fraction(0)
    if claim.property == "ratio":
        return _distance_from_optimum(problem, bound, graph)
    if claim.property == "delta-maximal":
        return _remainder(bound, graph)
    awake = claim.property == "awake"
    unit = "awake rounds a node" if awake else "rounds"
    return Cost(
        lambda run: Fraction(sum(run.awake), max(graph.n, 1)) if awake else Fraction(run.rounds),
        bound,
        None,
        lambda mean: f"{float(mean):.4g} {unit}, above {float(bound):.4g}",
    )


def _distance_from_optimum(problem: Specification, bound: Fraction, graph: Graph[Any]) -> Cost:
    best, sign = optimum(problem, graph), problem.sign

    def ratio(mean: Fraction) -> float:
        return ratio_of(problem, graph, best + sign * mean)

    return Cost(
        lambda run: sign * (_answer(run).size - best),
        best * (bound - 1 if problem.goal == "minimum" else 1 - 1 / bound),
        graph.n - best if problem.goal == "minimum" else best,
        lambda mean: (
            f"size {float(best + sign * mean):.4g} against a {problem.goal} of {best}: "
            f"ratio {ratio(mean):.4g}, above {float(bound):.4g}"
        ),
        ratio,
    )


def _remainder(delta: Fraction, graph: Graph[Any]) -> Cost:
    """The largest matching among unmatched nodes, less δ·|M|, shifted to stay at least 0."""
    best = optimum(MATCHING, graph)

    def of(run: Attempt) -> Fraction:
        free = mates(graph, _answer(run).values) < 0
        rest = subgraph(graph, free[graph.tails] & free[graph.heads])
        return optimum(MATCHING, rest) + delta * (best - _answer(run).size)

    shift = delta * best
    return Cost(
        of,
        shift,
        best + shift,
        lambda mean: f"{float(mean - shift):.4g} more edges left than δ·|M|",
    )


def _answer(run: Attempt) -> Answer:
    assert isinstance(run.answer, Answer)
    return run.answer


@dataclass(frozen=True)
class Tested:
    """The end of one test. A counterexample is to this claim, or to one that a run broke."""

    case: Case
    outcome: Literal["confirmed", "not refuted", "suspicious", "refuted"]
    runs: int
    ratio: float | None = None
    counterexample: Counterexample | None = None


def decide(
    runner: Runner, subject: Subject, claim: Claim, case: Case, patience: int = 256
) -> Tested:
    """Test `claim` under the seeds from `case.seed` on, which must have had no part in its choice.

    After `patience` runs the test ends as soon as the mean meets the bound.
    """
    cost = cost_of(subject.problem, claim, case.graph)
    against = Evidence(cost.bound)
    in_favour = Evidence((cost.top or 0) - cost.bound)
    while against.runs < (MOST_RUNS if against.exceeds else patience):
        run = case.with_seed(case.seed + against.runs)
        attempt = runner.attempt(subject, run)
        if fault := fault_in(subject, run, attempt):
            return Tested(case, "refuted", against.runs + 1, None, fault)
        against.add(value := cost.of(attempt))
        runs, mean = against.runs, against.total / against.runs
        if against.strength >= _DECISIVE:
            text = (
                f"on average over {plural(runs, 'run')}, {cost.describe(mean)} "
                f"(a true claim is refuted with probability at most {ERROR:g})"
            )
            return _refuted(subject, claim, case, runs, cost.ratio(mean), text)
        if cost.top is not None:
            in_favour.add(cost.top - value)
            if cost.top <= cost.bound or in_favour.strength >= _DECISIVE:
                return Tested(case, "confirmed", runs, cost.ratio(mean))
    with suppress(Inconclusive):
        if isinstance(subject.solver, ProgramSolver):
            return _exactly(subject, subject.solver, claim, case, cost, runner.timeout, runs)
    outcome: Any = "suspicious" if against.strength >= _SUSPICIOUS else "not refuted"
    return Tested(case, outcome, runs, cost.ratio(mean))


def _exactly(
    subject: Subject,
    solver: ProgramSolver,
    claim: Claim,
    case: Case,
    cost: Cost,
    timeout: float,
    runs: int,
) -> Tested:
    """Sampling cannot settle a claim that is tight. Enumerating the coins can."""
    mean = Fraction(0)
    for probability, coins, attempt in outcomes(solver, case.graph, _EXACT_UP_TO, timeout):
        runs += 1
        if fault := fault_in(subject, Case(case.nodes, case.edges, 0, coins, case.labels), attempt):
            return Tested(case, "refuted", runs, None, fault)
        mean += probability * cost.of(attempt)
    if mean <= cost.bound:
        return Tested(case, "confirmed", runs, cost.ratio(mean))
    text = f"in expectation over all outcomes of the coins, {cost.describe(mean)}"
    return _refuted(subject, claim, case, runs, cost.ratio(mean), text)


def _refuted(
    subject: Subject, claim: Claim, case: Case, runs: int, ratio: float | None, text: str
) -> Tested:
    witness: Witness[int] = Witness.saying("expectation-exceeded", text)
    return Tested(
        case, "refuted", runs, ratio, Counterexample(subject.problem, claim, witness, case)
    )
