"""Certified ratios and energy of the (1+ε) matchings and of the covers."""

from collections.abc import Iterator
from fractions import Fraction
from statistics import fmean
from typing import Any

import wakeproof as wp
from bench.harness import Options, manifest, table, targets
from wakeproof.checkers.optima.certificates import certify
from wakeproof.formats.sources import load_graph
from wakeproof.impl.engines import run_algorithm
from wakeproof.spec.problems import as_problem
from wakeproof.spec.specification import Problem

FAMILIES = ("gnp", "powerlaw", "disk", "grid", "tree", "cycle", "hub")
COLUMNS: tuple[tuple[Problem, str, str], ...] = (
    ("matching", "augment", "0.1"),
    ("matching", "ghaffari-portmann", "0.1"),
    ("matching", "augment", "0.02"),
    ("cover", "appointments", "0.1"),
    ("cover", "ghaffari-portmann", "0.1"),
)


def measure(options: Options) -> str:
    return _ratios(options) + "\n" + _growth(options)


def _graphs(options: Options) -> Iterator[tuple[str, wp.Graph[Any], int]]:
    """Each graph with its name and its published minimum cover, or 0."""
    for family in FAMILIES:
        spec = f"{family}:n={1000 if options.quick else 10_000}"
        yield spec, load_graph(spec), 0
    if options.graphs:
        for row in manifest(options.graphs):
            if row["nodes"].isdigit():
                graph = load_graph(str(options.graphs / row["file"]), radius=row["radius"] or None)
                yield row["file"], graph, int(row["published_minimum_cover"] or 0)


def _ratios(options: Options) -> str:
    seeds = range(1 if options.quick else 5)
    rows, worst, sparse_awake = [], [Fraction(1)] * len(COLUMNS), 0.0
    for name, graph, published in _graphs(options):
        cells = []
        for column, (problem, algorithm, epsilon) in enumerate(COLUMNS):
            runs = [
                run_algorithm(
                    problem, graph, algorithm=algorithm, epsilon=epsilon, seed=s, engine="compiled"
                )
                for s in seeds
            ]
            poorest = (max if problem == "cover" else min)(runs, key=lambda run: run.size)
            ratio = certify(as_problem(problem), graph, poorest._answer, seconds=0).ratio_at_most
            if problem == "cover" and published:
                ratio = Fraction(poorest.size) / published
            assert ratio is not None, f"{algorithm} matched nothing on {name}"
            awake = fmean(run.cost.awake_mean for run in runs)
            worst[column] = max(worst[column], ratio)
            if column == 0 and graph.m <= 10 * graph.n:
                sparse_awake = max(sparse_awake, awake)
            cells.append(f"{float(ratio):.3f} ({awake:,.0f})")
        rows.append((f"`{name}`", *cells))
    titles = [f"{problem}: {algorithm}, ε = {epsilon}" for problem, algorithm, epsilon in COLUMNS]
    bounds = [(2 if problem == "cover" else 1) + Fraction(e) for problem, _, e in COLUMNS]
    targets(
        *(
            (f"{title}, within {float(bound)}", f"{float(ratio):.3f}", ratio <= bound)
            for title, bound, ratio in zip(titles, bounds, worst, strict=True)
        ),
        (
            "augment at ε = 0.1: at most 400 awake rounds at mean degree up to 20",
            f"{sparse_awake:.0f}",
            sparse_awake <= 400,
        ),
    )
    return (
        f"The worst ratio of {len(seeds)} seeds, and in brackets the mean awake rounds. A matching "
        "is compared with the certified maximum, a cover with the published minimum or else a "
        "certified lower bound.\n\n" + table(("Graph", *titles), rows)
    )


def _growth(options: Options) -> str:
    sizes = (1000, 3000) if options.quick else (1000, 3000, 10_000, 30_000)
    graphs = [load_graph(f"gnp:n={n},degree=10") for n in sizes]
    rows, checks = [], []
    for name in ("augment", "ghaffari-portmann", "israeli-itai"):
        costs = [
            [
                wp.approximate_maximum_matching(g, algorithm=name, seed=s, engine="compiled").cost
                for s in range(3)
            ]
            for g in graphs
        ]
        awake = [fmean(cost.awake_mean for cost in of_size) for of_size in costs]
        rows.append((name, *(f"{x:.1f}" for x in awake), f"{costs[-1][0].rounds:,}"))
        if name != "israeli-itai":
            growth = awake[-1] / awake[0] - 1
            checks.append((f"{name} grows by under 15%", f"{growth:+.1%}", growth < 0.15))
    targets(*checks)
    return "Mean awake rounds at ε = 0.1 on `gnp:degree=10`, over three seeds.\n\n" + table(
        ("Algorithm", *(f"n = {n:,}" for n in sizes), "rounds at the largest"), rows
    )
