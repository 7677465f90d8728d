"""The energy and the rounds of every MIS algorithm on eight families of graphs."""

from statistics import fmean, geometric_mean

from bench.harness import Options, table, targets
from wakeproof.formats.generators.families import generate
from wakeproof.impl.catalogue import algorithms_for, find
from wakeproof.impl.engines import run_algorithm

FAMILIES = {
    "cycle": "cycle:",
    "tree": "tree:",
    "grid": "grid:",
    "random, degree 10": "gnp:degree=10,",
    "disk, degree 10": "disk:degree=10,",
    "disk, degree 50": "disk:degree=50,",
    "random, degree 100": "gnp:degree=100,",
    "power law": "powerlaw:",
}
SEEDS = range(3)


def measure(options: Options) -> str:
    """Mean awake rounds, with rounds beside them."""
    n = 2_000 if options.quick else 20_000
    names = [algorithm.name for algorithm in algorithms_for("mis")]
    ratios: dict[str, list[float]] = {name: [] for name in names}
    rows = []
    for family, spec in FAMILIES.items():
        graph = generate(f"{spec}n={n}")
        awake, cells = {}, []
        for name in names:
            engine = "compiled" if find("mis", name).kernel else "reference"
            costs = [
                run_algorithm("mis", graph, algorithm=name, seed=seed, engine=engine).cost
                for seed in SEEDS
            ]
            awake[name] = fmean(cost.awake_mean for cost in costs)
            cells.append(f"{awake[name]:.2f} ({fmean(cost.rounds for cost in costs):,.0f})")
        for name in names:
            ratios[name].append(awake[name] / awake["luby"])
        rows.append([family, *cells])
    means = {name: geometric_mean(ratios[name]) for name in names}
    rows.append(["× Luby, geometric mean", *(f"{mean:.3f}" for mean in means.values())])
    default, best = names[0], min(names, key=means.__getitem__)
    mean, worst = means[default], max(ratios[default])
    targets(
        ("The default spends least", f"`{best}` does", best == default),
        ("It spends less than Luby on each family", f"at most {worst:.2f}×", worst < 1),
        ("At most 0.67× Luby in geometric mean", f"{mean:.3f}×", mean <= 0.67),
    )
    return "\n".join(
        (
            f"Mean awake rounds a node, and in brackets the rounds of the run, at n = {n:,}. "
            f"Each is the mean of {len(SEEDS)} seeds on one graph, under the default preset.\n",
            table(["Graph", *(f"`{name}`" for name in names)], rows),
        )
    )
