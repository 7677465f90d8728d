"""Certified maximum matchings against rustworkx and at a million nodes, and what `run` adds."""

from fractions import Fraction

import numpy as np
import rustworkx

from bench.harness import Options, table, targets, timed
from wakeproof.checkers.optima.certificates import certify
from wakeproof.checkers.optima.compiling import COMPILE_FROM
from wakeproof.formats.generators.families import generate
from wakeproof.spec.graph import Graph, graph_from_ids
from wakeproof.spec.problems import as_problem
from wakeproof.spec.specification import Answer, Problem

FAMILIES = (
    "gnp:degree=3",
    "gnp:degree=10",
    "disk:degree=10",
    "powerlaw:degree=10",
    "hub:degree=4,hub=1000",
    "grid:",
    "tree:",
)


def measure(options: Options) -> str:
    small, large = (2_000, 20_000) if options.quick else (10_000, 1_000_000)
    versus, factors = [], []
    for family in ("gnp:degree=4", "gnp:degree=10", "disk:degree=10"):
        graph = _shuffled(family, small)
        ours, size = _certified("matching", graph, repeats=3)
        theirs, their_size = _rustworkx(graph)
        assert size == their_size
        factors.append(theirs / ours)
        versus.append((_name(family), size, f"{ours:.3f}", f"{theirs:.2f}", f"{factors[-1]:.0f}×"))

    for problem in ("matching", "cover"):  # loads the machine code
        _certified(problem, generate(f"cycle:n={COMPILE_FROM}"), quick=True)
    at_scale, slowest = [], 0.0
    for family in FAMILIES:
        graph = _shuffled(family, large)
        seconds, size = _certified("matching", graph)
        slowest = max(slowest, seconds)
        others = (_certified(p, graph, quick=True)[0] for p in ("fractional-matching", "cover"))
        at_scale.append((_name(family), size, *(f"{x:.2f}" for x in (seconds, *others))))
    header = (
        "Graph",
        "Maximum matching",
        "Seconds",
        "`run`'s fractional bound",
        "`run`'s cover bound",
    )
    targets(
        (
            f"50× rustworkx at {small:,} nodes",
            f"{min(factors):.0f}× to {max(factors):.0f}×",
            min(factors) >= 50,
        ),
        (f"{large:,} nodes in under a minute", f"{slowest:.1f} s at most", slowest < 60),
    )
    return (
        "A maximum matching, found from nothing and then checked with its Tutte–Berge set, against "
        "rustworkx's `max_weight_matching`, which certifies nothing. Node ids are shuffled, and "
        f"building the adjacency is timed. With {small:,} nodes, in plain Python:\n\n"
        + table(("Graph", "Maximum matching", "wakeproof, s", "rustworkx, s", "Factor"), versus)
        + f"\nWith {large:,} nodes, and the seconds of the other bounds that `run` prints:\n\n"
        + table(header, at_scale)
    )


def _name(family: str) -> str:
    return f"`{family.rstrip(':')}`"


def _shuffled(family: str, n: int) -> Graph[int]:
    graph = generate(family.replace(":", f":n={n},").rstrip(","))
    ids = np.random.default_rng(1).permutation(graph.n)
    return graph_from_ids(graph.labels, ids[graph.tails], ids[graph.heads])


def _certified(
    problem: Problem, graph: Graph[int], *, quick: bool = False, repeats: int = 1
) -> tuple[float, str]:
    def job() -> Fraction:
        vars(graph).pop("adjacency", None)
        everything, nothing = np.ones(graph.n, np.bool_), np.zeros(graph.m, np.bool_)
        found = certify(
            as_problem(problem),
            graph,
            Answer(everything if problem == "cover" else nothing),
            quick=quick,
        )
        assert quick or found.optimum is not None
        return found.bound

    seconds, bound = timed(job, repeats)
    return seconds, f"{int(bound):,}"


def _rustworkx(graph: Graph[int]) -> tuple[float, str]:
    peer: rustworkx.PyGraph[int, None] = rustworkx.PyGraph()
    peer.add_nodes_from(range(graph.n))
    peer.add_edges_from_no_data(graph.edges())
    seconds, pairs = timed(lambda: rustworkx.max_weight_matching(peer, max_cardinality=True))
    return seconds, f"{len(pairs):,}"
