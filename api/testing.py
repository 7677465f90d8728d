"""Assertions for your own tests. Each fails with a witness, in the labels of your graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from wakeproof._built_in import as_solver
from wakeproof._results import Findings
from wakeproof.checkers.answers import read_object
from wakeproof.checkers.graphs.cases import Case, Edge
from wakeproof.checkers.running.adapters import Attempt
from wakeproof.checkers.running.recognising import SolverLike
from wakeproof.checkers.search.driver import retry
from wakeproof.checkers.search.judging import breach
from wakeproof.checkers.search.replay import TIMEOUT
from wakeproof.checkers.search.subjects import Number, Subject, as_claims
from wakeproof.formats.objects import GraphLike, as_graph
from wakeproof.impl.engines import as_seed
from wakeproof.spec.errors import InputError
from wakeproof.spec.graph import Graph, plural
from wakeproof.spec.problems import as_problem
from wakeproof.spec.specification import Problem
from wakeproof.spec.witness import Witness

__all__ = ["assert_holds", "assert_solution", "assert_solves"]


def assert_solution(
    solution: object,
    *,
    problem: Problem,
    graph: GraphLike[Any],
    maximal: bool = False,
    ratio: Number | None = None,
    no_augmenting_path: int | None = None,
) -> None:
    """Assert that `solution` is valid on `graph`, and meets the claims of `wakeproof.check`.

    >>> assert_solution({"a"}, problem="cover", graph=[("a", "b"), ("b", "c")])
    Traceback (most recent call last):
    AssertionError: not a cover: it has neither end of edge b–c
    on 3 nodes with the edges [('a', 'b'), ('b', 'c')]
    """
    __tracebackhide__ = True
    asked, network = as_problem(problem), as_graph(graph)
    answer = read_object(asked, network, solution)
    for claim in as_claims(asked, maximal, ratio, no_augmenting_path):
        wrong = answer if isinstance(answer, Witness) else None
        if witness := wrong or breach(asked, claim, network, Attempt(answer)):
            raise AssertionError(_explained(witness, network))


def assert_solves(
    solver: SolverLike | None = None,
    *,
    problem: Problem,
    graph: GraphLike[Any],
    nodes: Iterable[Hashable] = (),
    after: Iterable[tuple[Iterable[Hashable], GraphLike[Any]]] = (),
    command: str | None = None,
    maximal: bool = False,
    ratio: Number | None = None,
    no_augmenting_path: int | None = None,
    awake: Number | None = None,
    rounds: Number | None = None,
    in_expectation: bool = False,
    seed: int = 0,
    coins: Sequence[int] = (),
    timeout: float = TIMEOUT,
) -> None:
    """Run `solver` on `graph` as `wakeproof.check` would, and assert its claims there.

    The solver meets nodes and edges in the order of `graph`, after any `nodes`, which may add
    isolated ones. `coins` chooses the outcomes of a node program's first draws. A solver that
    keeps state between calls is first run, unjudged, on each (nodes, graph) of `after`.
    """
    __tracebackhide__ = True
    asked = as_problem(problem)
    claims = as_claims(asked, maximal, ratio, no_augmenting_path, awake, rounds, in_expectation)
    name, runnable = as_solver(asked, solver, command, timeout)
    if coins and not runnable.has_coins:
        raise InputError(f"only a node program has coins, and {name} is not one")
    earlier = tuple(_as_case(*pair) for pair in after)
    case = replace(_as_case(nodes, graph), seed=as_seed(seed), coins=tuple(coins), after=earlier)
    findings = retry(Subject(asked, name, runnable, claims), case, timeout)
    if found := findings.counterexample:
        raise AssertionError(f"{_explained(found.witness, case.graph)}\n{found.output}".rstrip())
    assert_holds(Findings(**vars(findings)))


def assert_holds(findings: Findings) -> None:
    """Assert that `wakeproof.check` found every claim to hold. Inconclusive is a failure too."""
    __tracebackhide__ = True
    if findings:
        return
    lines = [f"{c.claim}: {c.verdict}: {c.established}" for c in findings.claims]
    for found in findings.counterexamples:
        lines += [str(found), *found.notes, found.output, found.replay, found.test]
    raise AssertionError("\n".join(filter(None, lines)))


def _explained(witness: Witness[int], graph: Graph[Any]) -> str:
    labels = graph.labels
    edges = [(labels[u], labels[v]) for u, v in graph.edges()] if graph.m <= 200 else "of the graph"
    return f"{witness.relabel(labels)}\non {plural(graph.n, 'node')} with the edges {edges}"


def _as_case(first: Iterable[Hashable], given: Any) -> Case:
    nodes = list(first)
    if isinstance(given, list | tuple):
        edges = list(given)
    elif hasattr(given, "is_multigraph"):
        nodes, edges = [*nodes, *given], _insertion_order(given)
    else:
        plain = as_graph(given)
        nodes = [*nodes, *plain.labels]
        edges = [(plain.labels[u], plain.labels[v]) for u, v in plain.edges()]
    graph = Graph(edges, nodes=nodes)
    pairs: list[Edge] = [(graph.id_of(u), graph.id_of(v)) for u, v in edges]
    order = dict.fromkeys([*map(graph.id_of, nodes), *(v for pair in pairs for v in pair)])
    distinct = {frozenset(pair): pair for pair in pairs if pair[0] != pair[1]}
    return Case(tuple(order), tuple(distinct.values()), labels=tuple(graph.labels))


def _insertion_order(graph: Any) -> list[tuple[Hashable, Hashable]]:
    """An order of the edges that gives each node its neighbours in the order it has them now."""
    edges = {frozenset(edge): edge for edge in graph.edges()}
    sorter: TopologicalSorter[frozenset[Hashable]] = TopologicalSorter(dict.fromkeys(edges, ()))
    for v in graph:
        for first, second in pairwise(graph[v]):
            sorter.add(frozenset((v, second)), frozenset((v, first)))
    try:
        return [edges[ends] for ends in sorter.static_order()]
    except CycleError:  # only a directed graph has none
        return list(edges.values())
