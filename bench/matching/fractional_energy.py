"""The headline of the paper for fractional matching, and what appointments and topping up cost."""

from itertools import product
from statistics import fmean
from typing import Any, NamedTuple

import wakeproof as wp
from bench.harness import Options, table, targets
from wakeproof.formats.sources import load_graph
from wakeproof.spec.graph import numbered_graph


def measure(options: Options) -> str:
    return "\n".join((_hubs(options), _appointments(options), _topping_up(options)))


class _Runs(NamedTuple):
    """Three seeds: the mean awake rounds, those of the busiest node, and the mean value."""

    mean: float
    busiest: int
    value: float

    def __str__(self) -> str:
        return f"{self.mean:.1f} / {self.busiest}"


def _runs(graph: wp.Graph[Any], algorithm: str, preset: str = "practical") -> _Runs:
    runs = [
        wp.fractional_matching(
            graph, algorithm=algorithm, preset=preset, seed=seed, engine="compiled"
        )
        for seed in range(3)
    ]
    busiest = max(run.cost.awake_max for run in runs)
    return _Runs(fmean(r.cost.awake_mean for r in runs), busiest, fmean(r.size for r in runs))


def _hubs(options: Options) -> str:
    n = 10_000 if options.quick else 100_000
    rows, awake, shares, losses = [], [], [], []
    for hub in (n // 100, n // 10, n - 1):
        graph = load_graph(f"hub:n={n},degree=4,hub={hub}")
        plain, nested = _runs(graph, "vanilla"), _runs(graph, "ghaffari-portmann")
        others = _runs(graph, "ghaffari-portmann", "independent"), _runs(graph, "appointments")
        awake.append(nested.mean)
        shares.append(nested.mean / plain.mean)
        losses.append(1 - nested.value / plain.value)
        figures = map(str, (plain, nested, *others))
        rows.append((f"{graph.max_degree:,}", *figures, f"{losses[-1]:.1%}"))
    header = ("Δ", "vanilla", "sampled", "sampled, independent draws", "appointments")
    growth = awake[-1] / awake[0] - 1
    targets(
        ("Sampled grows by under 10% as Δ grows 100-fold", f"{growth:+.1%}", growth < 0.1),
        ("It ends at no more than 40% of vanilla", f"{shares[-1]:.0%}", shares[-1] <= 0.4),
        ("It loses under 5% of vanilla's value", f"{max(losses):.1%}", max(losses) < 0.05),
    )
    return (
        f"Awake rounds, mean / busiest node, at ε = 0.1 on `hub:n={n},degree=4,hub=Δ`, over "
        'three seeds. "Sampled" is `ghaffari-portmann`.\n\n'
        + table((*header, "sampled: value below vanilla's"), rows)
    )


def _appointments(options: Options) -> str:
    n = 5_000 if options.quick else 50_000
    sources = {
        spec: spec for spec in (f"{f}:n={n},degree=10" for f in ("powerlaw", "disk", "gnp"))
    } | {"gnp:n=2000,degree=200": "gnp:n=2000,degree=200", f"grid:n={n}": f"grid:n={n}"}
    if options.graphs and (real := options.graphs / "CA-GrQc.txt").exists():
        sources["CA-GrQc"] = str(real)
    rows, checks = [], []
    for name, source in sources.items():
        graph = load_graph(source)
        plain, sampled, cheap = runs = [
            _runs(graph, algorithm)
            for algorithm in ("vanilla", "ghaffari-portmann", "appointments")
        ]
        rows.append((f"`{name}`", *map(str, runs), f"{1 - sampled.value / plain.value:.1%}"))
        if name.startswith(("powerlaw", "CA-GrQc")):
            target = f"appointments at most 0.2× vanilla on `{name}`"
            checks.append(
                (target, f"{cheap.mean / plain.mean:.2f}×", cheap.mean <= 0.2 * plain.mean)
            )
    header = ("Graph", "vanilla", "sampled", "appointments", "sampled: value below vanilla's")
    targets(*checks)
    return table(header, rows)


def _topping_up(options: Options) -> str:
    n, seeds = (5_000, 3) if options.quick else (50_000, 20)
    specs = f"hub:n={n},degree=4,hub={n - 1}", f"powerlaw:n={n},degree=10", "gnp:n=2000,degree=200"
    graphs = {f"`{spec}`": load_graph(spec) for spec in specs}
    graphs["K(200,230)"] = numbered_graph(430, product(range(200), range(200, 430)))
    rows, worst = [], 0.0
    for name, graph in graphs.items():
        awake, rounds, ratios = [], [], []
        for seed in range(seeds):
            values, cover = (
                solve(graph, algorithm="ghaffari-portmann", seed=seed, engine="compiled")
                for solve in (wp.fractional_matching, wp.approximate_vertex_cover)
            )
            stage = cover.cost.stages["topping up"]
            awake.append(stage.awake / graph.n)
            rounds.append(stage.last_round - stage.first_round + 1)
            ratios.append(float(cover.size / values.size))
        worst = max(worst, *ratios)
        rows.append((name, f"{fmean(awake):.1f}", str(max(rounds)), f"{max(ratios):.3f}"))
    targets(("The sampled cover is at most 2.1 times the values", f"{worst:.3f}", worst <= 2.1))
    return (
        f"What topping up adds to the sampled algorithm at ε = 0.1, over {seeds} seeds. By weak "
        "duality the last column bounds the ratio of both answers.\n\n"
        + table(
            (
                "Graph",
                "mean awake rounds",
                "busiest node",
                "worst cover / value",
            ),
            rows,
        )
    )
