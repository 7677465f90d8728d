"""Check anyone's solver, and analyse a node program exactly."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import partial
from typing import Any

from wakeproof._built_in import as_solver
from wakeproof._results import Findings
from wakeproof.checkers.running.adapters import ProgramSolver
from wakeproof.checkers.running.recognising import SolverLike
from wakeproof.checkers.running.workers import Progress
from wakeproof.checkers.search.driver import Search, retry
from wakeproof.checkers.search.exact import ExactAnalysis, analyse
from wakeproof.checkers.search.plans import Extent, plan
from wakeproof.checkers.search.replay import TIMEOUT, reproducible
from wakeproof.checkers.search.subjects import Number, Subject, as_claims, at_least
from wakeproof.formats.counterexamples import read_saved, save_in
from wakeproof.formats.objects import GraphLike, L, as_graph, inputs_by_id
from wakeproof.formats.sources import Graphs, given_graphs
from wakeproof.spec.errors import InputError
from wakeproof.spec.problems import as_problem
from wakeproof.spec.specification import Problem

_EXAMPLES = 400


def check(
    solver: SolverLike | None = None,
    *,
    problem: Problem,
    command: str | None = None,
    maximal: bool = False,
    ratio: Number | None = None,
    no_augmenting_path: int | None = None,
    awake: Number | None = None,
    rounds: Number | None = None,
    in_expectation: bool = False,
    max_nodes: int | None = None,
    graphs: Graphs | None = None,
    examples: int | None = None,
    example_nodes: int = 40,
    seeds: int | None = None,
    seed: int = 0,
    timeout: float = TIMEOUT,
    save: str | os.PathLike[str] | None = None,
    replay: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Findings:
    """Look for the smallest graph on which a solver breaks a claim.

    `solver` is a function from a networkx graph to nodes or edges (it gets a `seed` if it has such
    a parameter), a node program, or the name of one as "module:function". Or `command` is a
    program that reads a PACE graph. The solver runs in a child process, where it may do its worst.

    Validity is always claimed, and the options claim more:
        maximal: no edge can be added to the matching.
        ratio: the size is within this factor of the maximum, or for a cover of the minimum.
        no_augmenting_path: the matching has none of up to this many edges.
        awake, rounds: bounds on each node's awake rounds, and on the rounds of a run.
        in_expectation: `ratio`, `rounds` and `awake` (then averaged over the nodes) bound a mean.

    The search tries all graphs of up to `max_nodes` (7), then hard shapes and `examples` (400)
    Hypothesis graphs of up to `example_nodes`. `graphs`, a graph6 file or a list, takes their
    place. Each graph gets `seeds` runs (3; a command 1) of `timeout` seconds at most.
    A counterexample is written to the folder `save`, and `replay` tries such a file alone.

    >>> import networkx as nx
    >>> found = check(nx.maximal_matching, problem="matching", ratio=1.5).counterexample
    >>> found.nodes, str(found.witness)
    (4, 'size 1 against a maximum of 2: ratio 2, above 1.5')
    """
    asked = as_problem(problem)
    at_least(1, seeds=seeds, workers=workers)
    claims = as_claims(asked, maximal, ratio, no_augmenting_path, awake, rounds, in_expectation)
    extent = Extent(max_nodes, given_graphs(graphs), examples, example_nodes, seed)
    stages = plan(extent, examples=_EXAMPLES, labelled_nodes=5, batch=100)
    saved = None if replay is None else read_saved(replay)
    if saved and saved.problem != asked:
        raise InputError(f"{replay} holds a counterexample for {saved.problem}, not {problem}")
    claims = tuple(dict.fromkeys((*(saved.claims if saved else ()), *claims)))
    name, runnable = as_solver(asked, solver, command, timeout)
    subject = Subject(asked, name, runnable, claims, seeds or (1 if command else 3))
    if saved:
        findings = retry(subject, saved.case, timeout, repeatable=saved.repeatable)
    else:
        search = Search([subject], timeout, scheduler, workers, progress)
        findings = search.run(stages, extent)
    keep = None if save is None else partial(save_in, save)
    findings = reproducible(findings, [subject], lambda _: solver, keep, timeout, command=command)
    return Findings(**vars(findings))


def exact_analysis(
    program: SolverLike,
    graph: GraphLike[L],
    *,
    problem: Problem,
    inputs: Mapping[L, Any] | None = None,
    max_outcomes: int = 100_000,
    timeout: float = TIMEOUT,
) -> ExactAnalysis:
    """Run a node program on a tiny graph once for every outcome of its coins.

    `inputs` gives every node its `node.input`. Raises Inconclusive if there are more than
    `max_outcomes` outcomes, or if one run takes more than `timeout` seconds.

    >>> def coin_flip(node):
    ...     joins = node.coins.chance(1, 3, "join")
    ...     yield node.broadcast(joins)
    ...     return joins
    >>> exact_analysis(coin_flip, [("a", "b")], problem="mis").failure_probability
    Fraction(5, 9)
    """
    at_least(1, max_outcomes=max_outcomes)
    network = as_graph(graph)
    name, solver = as_solver(as_problem(problem), program, None, timeout)
    if not isinstance(solver, ProgramSolver):
        raise InputError(f"only a node program has coins to enumerate, and {name} is not one")
    solver.inputs = inputs_by_id(network, inputs)
    return analyse(solver, network, max_outcomes, timeout)
