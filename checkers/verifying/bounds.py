"""Hold the runs on one graph against all claims, and measure how near they come to each bound."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf, log
from typing import Any

from wakeproof.checkers.running.adapters import Attempt
from wakeproof.checkers.search.findings import Counterexample
from wakeproof.checkers.search.judging import fault_in, on_every_run
from wakeproof.checkers.search.means import ERROR, MOST_TESTS, Cost, Evidence, cost_of
from wakeproof.checkers.search.runners import Runner
from wakeproof.checkers.search.subjects import Subject
from wakeproof.checkers.verifying.graphs import Specimen
from wakeproof.spec.claims import Claim, on_graph
from wakeproof.spec.errors import Inconclusive
from wakeproof.spec.graph import Graph, plural
from wakeproof.spec.specification import Specification
from wakeproof.spec.witness import Witness

_DECISIVE = log(MOST_TESTS / ERROR)
_MOST_WORK = 5_000_000  # awake rounds in all runs on one graph: about half a minute


@dataclass(frozen=True)
class Reading:
    """A claim's figure on one graph: the mean, or the worst run if the claim is to hold always.

    `share` is the part of the bound that is used; for a ratio, of the distance to the optimum.
    """

    on: Specimen
    value: float
    bound: float
    share: float

    def __str__(self) -> str:
        sign = "≤" if self.share <= 1 else ">"
        return f"{figure(self.value)} {sign} {figure(self.bound)} on {describe(self.on)}"


def figure(value: float) -> str:
    """A cost or a ratio, as short as it can be read."""
    return f"{value:.3g}" if value < 1000 else f"{value:,.0f}"


def describe(specimen: Specimen) -> str:
    """A graph's family and size."""
    return f"{specimen.name}, n = {len(specimen.case.nodes):,}"


@dataclass
class Series:
    """What some runs on one graph showed."""

    runs: int = 0
    events: set[str] = field(default_factory=set)
    readings: dict[Claim, Reading] = field(default_factory=dict)
    fault: Counterexample | None = None
    unsettled: str | None = None


def run_series(runner: Runner, subject: Subject, on: Specimen, least: int, most: int) -> Series:
    """Run under the seeds from the case's on: `least` times, and on while a mean is too high.

    A claim in expectation is refuted by the sequential test of `search.means`, whatever the
    distribution of its cost.
    """
    series = Series()
    try:
        _fill(series, runner, subject, on, least, most)
    except Inconclusive as error:
        series.unsettled = f"on {describe(on)}: {error}"
    return series


def _fill(
    series: Series, runner: Runner, subject: Subject, on: Specimen, least: int, most: int
) -> None:
    graph, work = on.case.graph, 0
    filled = {claim: on_graph(claim, graph, subject.epsilon) for claim in subject.claims}
    costs = {c: _cost(subject.problem, filled[c], graph) for c in filled if is_measurable(c)}
    evidence = {claim: Evidence(cost.bound) for claim, cost in costs.items()}
    worst = dict.fromkeys(costs, Fraction(0))
    means = [claim for claim in costs if not on_every_run(claim)]
    while series.runs < least or (
        series.runs < most and work < _MOST_WORK and any(evidence[c].exceeds for c in means)
    ):
        case = on.case.with_seed(on.case.seed + series.runs)
        attempt = runner.attempt(subject, case)
        series.runs, work = series.runs + 1, work + sum(attempt.awake)
        series.events.update(event for event, count in attempt.events.items() if count)
        if fault := fault_in(subject, case, attempt):
            series.fault = fault
            return
        for claim, cost in costs.items():
            evidence[claim].add(value := cost.of(attempt))
            worst[claim] = max(worst[claim], value)
            figure = evidence[claim].total / series.runs if claim in means else worst[claim]
            series.readings[claim] = _reading(on, filled[claim], cost, figure)
        for claim in means:
            if evidence[claim].strength >= _DECISIVE:
                mean = costs[claim].describe(evidence[claim].total / series.runs)
                text = (
                    f"on {describe(on)}, on average over {plural(series.runs, 'run')}, {mean} "
                    f"(a true claim is refuted with probability at most {ERROR:g})"
                )
                witness: Witness[int] = Witness.saying("expectation-exceeded", text)
                series.fault = Counterexample(subject.problem, claim, witness, on.case)
                return


def is_measurable(claim: Claim) -> bool:
    """Whether a run gives a number to hold against the claim's bound."""
    numeric = claim.property in ("ratio", "awake", "rounds", "count")
    return numeric or not on_every_run(claim)


def _cost(problem: Specification, claim: Claim, graph: Graph[Any]) -> Cost:
    """`means.cost_of`, and the costs that only built-in algorithms make claims about."""
    name, bound = claim.of, claim.bound or Fraction(0)
    if name is None:
        cost = cost_of(problem, claim, graph)
        busiest = claim.property == "awake" and on_every_run(claim)
        return (
            replace(cost, of=lambda run: Fraction(max(run.awake, default=0))) if busiest else cost
        )
    counted = claim.property == "count"

    def of(run: Attempt) -> Fraction:
        return Fraction((run.events if counted else run.stages).get(name, 0), max(graph.n, 1))

    unit = f"“{name}” a node" if counted else f"awake rounds a node in {name}"
    return Cost(of, bound, None, lambda mean: f"{float(mean):.4g} {unit}, above {float(bound):.4g}")


def _reading(on: Specimen, claim: Claim, cost: Cost, figure: Fraction) -> Reading:
    share = float(figure / cost.bound) if cost.bound else inf if figure else 0.0
    if ratio := cost.ratio(figure):
        return Reading(on, ratio, float(claim.bound or 0), share)
    return Reading(on, float(figure), float(cost.bound), share)
