"""Run a solver on one case, and hold the attempt against each claim."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import inf
from typing import Any

from wakeproof.checkers.graphs.cases import Case
from wakeproof.checkers.optima.best import best_answer
from wakeproof.checkers.running.adapters import Attempt
from wakeproof.checkers.running.sandbox import Sandbox, Stopped
from wakeproof.checkers.search.findings import Counterexample
from wakeproof.checkers.search.subjects import Subject
from wakeproof.spec import augmenting, cover, matching
from wakeproof.spec.claims import VALID, Claim, on_graph
from wakeproof.spec.graph import Graph, Mask, subgraph
from wakeproof.spec.matching import MATCHING
from wakeproof.spec.specification import Answer, Specification
from wakeproof.spec.witness import Witness

_REMEMBERED = 1000  # more than the runs of one task, at the default number of seeds


class Runner(Sandbox[[int, Case], Attempt]):
    """One sandbox for several subjects. `met` holds the latest cases that it has run."""

    def __init__(self, subjects: Sequence[Subject], timeout: float) -> None:
        trusted = all(subject.solver.trusted for subject in subjects)
        super().__init__(lambda i, case: subjects[i].solver(case), timeout, trusted=trusted)
        self._places = {id(subject): place for place, subject in enumerate(subjects)}
        self.met: deque[Case] = deque(maxlen=_REMEMBERED)

    def attempt(self, subject: Subject, case: Case) -> Attempt:
        """One run, however it ends."""
        if case.after:
            self.close()
            for earlier in case.after:
                self.attempt(subject, replace(earlier, seed=case.seed, coins=case.coins))
        self.met.append(case)
        try:
            attempt = self(self._places[id(subject)], case)
        except Stopped as stopped:
            attempt = Attempt(stopped.witness)
        return replace(attempt, output=self.printed + attempt.output) if self.printed else attempt


def fault_in(subject: Subject, case: Case, attempt: Attempt) -> Counterexample | None:
    """The counterexample, if `attempt` breaks a claim that is to hold on every run."""
    answer = attempt.answer
    if isinstance(answer, Witness):
        return Counterexample(subject.problem, VALID, answer, case, None, attempt.output)
    for claim in filter(on_every_run, subject.claims):
        filled = on_graph(claim, case.graph, subject.epsilon)
        if witness := breach(subject.problem, filled, case.graph, attempt):
            return Counterexample(subject.problem, claim, witness, case, answer, attempt.output)
    return None


def on_every_run(claim: Claim) -> bool:
    """Whether one run can refute `claim`. A property without a number has no mean but yes or no."""
    yes_or_no = claim.property in ("valid", "maximal", "minimal", "no-augmenting-path")
    return (
        claim.property == "valid"
        or claim.mode == "always"
        or (yes_or_no and claim.mode == "in expectation")
    )


def breach(
    problem: Specification, claim: Claim, graph: Graph[Any], attempt: Attempt
) -> Witness[int] | None:
    """Where one attempt falls short of `claim`. Validity is to be asked for first."""
    answer, bound = attempt.answer, claim.bound or Fraction(0)
    assert isinstance(answer, Answer)
    match claim.property:
        case "valid":
            return problem.check(graph, answer)
        case "maximal":  # a valid MIS is maximal
            return matching.check_maximal(graph, answer.values) if problem == MATCHING else None
        case "minimal":
            return cover.check_minimal(graph, answer.values)
        case "ratio":
            return problem.check_ratio(answer.size, optimum(problem, graph), bound)
        case "delta-maximal":
            return augmenting.check_delta_maximal(graph, answer.values, bound, _maximum_matching)
        case "no-augmenting-path":
            return _short_augmenting_path(graph, answer.values, int(bound))
        case "awake" if (most := max(attempt.awake, default=0)) > bound:
            text = f"{{0}} is awake for {most} rounds, more than {bound}"
            return Witness("awake-exceeded", (attempt.awake.index(most),), text)
        case "rounds" if attempt.rounds > bound:
            text = f"the run takes {attempt.rounds} rounds, more than {bound}"
            return Witness("rounds-exceeded", (), text)
    return None


@lru_cache(maxsize=64)  # by identity, which equal cases share
def optimum(problem: Specification, graph: Graph[Any]) -> Fraction:
    """The size of the best answer."""
    return best_answer(problem, graph).size


def ratio_of(problem: Specification, graph: Graph[Any], size: Fraction) -> float:
    """How far `size` is from the optimum: at least 1, and perhaps infinite."""
    found = problem.ratio(size, optimum(problem, graph))
    return inf if found is None or found > 1e300 else float(found)


def _maximum_matching(graph: Graph[Any]) -> Mask:
    return best_answer(MATCHING, graph).values


def _short_augmenting_path(graph: Graph[Any], chosen: Mask, length: int) -> Witness[int] | None:
    """The specification's search is exponential at worst, so settle the two easy cases first."""
    if chosen.sum() == optimum(MATCHING, graph):
        return None
    union = chosen | _maximum_matching(graph)
    return augmenting.check_no_augmenting_path(
        subgraph(graph, union), chosen[union], length
    ) or augmenting.check_no_augmenting_path(graph, chosen, length)
