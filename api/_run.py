"""Run a built-in algorithm: one function for each problem.

Each takes any `GraphLike`, without its weights and loops, and checks its own answer before it
returns. One seed gives one answer, on either engine.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from wakeproof._results import Reported
from wakeproof.checkers.optima.certificates import Certified, certify
from wakeproof.formats.documents import (
    bounds_json,
    graph_json,
    json_header,
    run_json,
    solution_json,
)
from wakeproof.formats.objects import GraphLike, L, as_graph
from wakeproof.impl.catalogue import find
from wakeproof.impl.engines import Engine, run_algorithm, trace_of
from wakeproof.impl.matching.amplification import customised
from wakeproof.impl.matching.budget import Budget
from wakeproof.impl.matching.delta_maximal import BlackBox
from wakeproof.impl.records import RunRecord
from wakeproof.reports.runs import run_view
from wakeproof.reports.style import View
from wakeproof.spec.claims import as_epsilon
from wakeproof.spec.errors import InputError
from wakeproof.spec.specification import Problem

K = TypeVar("K", bound=Hashable)
S_co = TypeVar("S_co", covariant=True)


@dataclass(frozen=True, eq=False, repr=False)
class Run(RunRecord[K, S_co], Reported):
    """One run of a built-in algorithm: its checked `solution`, its `cost`, and its `claims`."""

    _certified: Certified | None = None

    def to_json(self) -> dict[str, object]:
        """What `wakeproof run --no-certify --json` prints."""
        return {
            **json_header(),
            "problem": self.problem,
            **run_json(self),
            "seed": self.seed,
            "epsilon": self.epsilon and float(self.epsilon),
            "graph": graph_json(self.graph),
            "details": dict(self.details),
            "notes": list(self.notes),
            "solution": solution_json(self._problem, self.graph, self._answer),
            **bounds_json(self._certified),
        }

    def _view(self) -> View:
        return run_view(self, trace_of(self), self._certified)


def run(
    problem: Problem,
    graph: GraphLike[L],
    algorithm: str | None,
    preset: str | None,
    epsilon: float | Fraction | str,
    seed: int,
    engine: Engine,
    *,
    certified: bool = False,
) -> Run[L, Any]:
    """One run. If `certified`, with bounds on its ratio that are cheap and depend on no clock."""
    find(problem, algorithm).preset(preset)
    exact = as_epsilon(epsilon)
    done = run_algorithm(problem, as_graph(graph), algorithm, preset, exact, seed, engine)
    wanted = certified and done._problem.goal
    found = certify(done._problem, done.graph, done._answer, quick=True) if wanted else None
    return Run(**vars(done), _certified=found)


def maximal_independent_set(
    graph: GraphLike[L],
    *,
    seed: int = 0,
    algorithm: str | None = None,
    preset: str | None = None,
    engine: Engine = "auto",
) -> Run[L, frozenset[L]]:
    """Nodes of which no two are adjacent, and to which no node can be added.

    The set is valid for every outcome of the coins; only its cost is random. It is *maximal*,
    not of maximum size.

    >>> len(maximal_independent_set([("a", "b"), ("b", "c"), ("c", "a")]).solution)
    1
    """
    return run("mis", graph, algorithm, preset, 1, seed, engine)


def approximate_maximum_matching(
    graph: GraphLike[L],
    *,
    epsilon: float | Fraction = 0.1,
    seed: int = 0,
    algorithm: str | None = None,
    preset: str | None = None,
    engine: Engine = "auto",
    black_box: BlackBox | None = None,
    budget: Budget | None = None,
) -> Run[L, frozenset[tuple[L, L]]]:
    """Disjoint edges, aiming at no fewer than 1/(1+ε) of the most possible.

    The default's matching is always maximal, so within 2; its ratio of 1+ε is measured, not
    proved. `certify` gives the ratio of one answer, and `preset="proved"` has a proof in
    expectation. `black_box` and `budget` replace those parts of the amplification; with a
    `budget`, `epsilon` is not used.

    >>> sorted(approximate_maximum_matching([(0, 1), (1, 2), (2, 3)]).solution)
    [(0, 1), (2, 3)]
    """
    custom = None
    if black_box is not None and engine == "compiled":
        raise InputError("your own black_box runs on engine 'reference' only, not 'compiled'")
    if black_box is not None or budget is not None:
        custom = partial(customised, box=black_box, spend=budget)
    aim = epsilon if budget is None else 1  # the budget that is replaced must not be refused
    done = run_algorithm(
        "matching", as_graph(graph), algorithm, preset, aim, seed, engine, adjust=custom
    )
    return Run(**vars(done))


def approximate_vertex_cover(
    graph: GraphLike[L],
    *,
    epsilon: float | Fraction = 0.1,
    seed: int = 0,
    algorithm: str | None = None,
    preset: str | None = None,
    engine: Engine = "auto",
) -> Run[L, frozenset[L]]:
    """Nodes that touch every edge, at most 2+ε times as many as needed.

    The default algorithm keeps that ratio on every run.

    >>> sorted(approximate_vertex_cover([("hub", leaf) for leaf in "xyz"]).solution)
    ['hub']
    """
    return run("cover", graph, algorithm, preset, epsilon, seed, engine)


def fractional_matching(
    graph: GraphLike[L],
    *,
    epsilon: float | Fraction = 0.1,
    seed: int = 0,
    algorithm: str | None = None,
    preset: str | None = None,
    engine: Engine = "auto",
) -> Run[L, Mapping[tuple[L, L], Fraction]]:
    """Exact edge values that sum to at most 1 at each node, and in all to 1/(2+ε) of the best.

    The default algorithm keeps that ratio on every run. Each edge is a key once.

    >>> fractional_matching([(0, 1), (0, 2)]).solution
    {(0, 1): Fraction(1, 2), (0, 2): Fraction(1, 2)}
    """
    return run("fractional-matching", graph, algorithm, preset, epsilon, seed, engine)
