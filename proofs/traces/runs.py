"""The tie to the code: runs of the real node programs, checked against the proved relations.

These are tests, not proofs. They show that the relations describe the programs on the runs tried.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, compress, product
from typing import Any, TypeVar

from wakeproof.impl.catalogue import find
from wakeproof.impl.fractional.appointments import appointments
from wakeproof.impl.fractional.sampled import sampled
from wakeproof.impl.fractional.vanilla import vanilla
from wakeproof.impl.mis.ghaffari_portmann import DECIDED
from wakeproof.impl.model.coins import Coins, SeededCoins
from wakeproof.impl.model.node import Node, Program
from wakeproof.impl.model.simulator import bounds_of, execute
from wakeproof.proofs.engine.theorem import Obligations, Observation, theorem
from wakeproof.proofs.traces import steps
from wakeproof.proofs.traces.timeline import Timeline
from wakeproof.spec.errors import ModelViolation
from wakeproof.spec.graph import Graph, numbered_graph
from wakeproof.spec.specification import Problem

P = TypeVar("P")

SIZES = range(5, 25)
MATCHED = "matched nodes"
TRACED = f"traces of runs up to {SIZES[-1]} nodes"


def labelled_graphs(n: int) -> Iterator[Graph[int]]:
    """Every graph on the nodes 0 to n-1, those with few edges first."""
    pairs = list(combinations(range(n), 2))
    for present in sorted(product((1, 0), repeat=len(pairs)), key=sum):
        yield numbered_graph(n, compress(pairs, present))


@cache
def sample_graphs() -> list[Graph[int]]:
    """Every graph of up to 3 nodes, then a random one of each size, with mean degree 2 to 5."""
    graphs = [graph for n in range(4) for graph in labelled_graphs(n)]
    for n in SIZES:
        coins, pairs = Coins(SeededCoins(0), n), enumerate(combinations(range(n), 2))
        edges = [pair for i, pair in pairs if coins.chance(2 + n % 4, n, "edge", i)]
        graphs.append(numbered_graph(n, edges))
    return graphs


def traced(
    problem: Problem,
    name: str,
    preset: str,
    follow: Callable[[Timeline, P], steps.Checks],
    *,
    program: Callable[[Node[Any], P], Program[object]] | None = None,
    seeds: int = 1,
    must_happen: Iterable[str] = (),
) -> Observation:
    """Run a preset on the sample graphs, and stop at the first step that breaks a rule."""
    algorithm, label = find(problem, name), f"{name}, preset {preset}"
    events: Counter[str] = Counter()
    runs = list(product(sample_graphs(), range(seeds)))
    checked = 0
    for seed, (graph, _) in enumerate(runs):
        parameters = algorithm.preset(preset).configure(bounds_of(graph), Fraction(1, 2))
        where = f"seed {seed}, {graph.n} nodes, edges {graph.edges()}"
        try:
            run = execute(
                _given(program or algorithm.program, parameters),
                graph,
                SeededCoins(seed),
                trace=True,
                awake_limit=100_000,
            )
        except ModelViolation as error:
            return Observation(label, False, f"{error}; {where}")
        events.update(run.events)
        if algorithm.problem.choose == "edges":
            events[MATCHED] += sum(port is not None for port in run.outputs)
        for now, rules in follow(Timeline(graph, run), parameters):
            checked += 1
            for rule, place in rules.items():
                if place is not None:
                    at = f"{'node' if len(place) == 1 else 'edge'} {'–'.join(map(str, place))}"
                    return Observation(
                        label, False, f'round {now} breaks "{rule}" at {at}; {where}'
                    )
    if missing := [event for event in must_happen if not events[event]]:
        return Observation(label, None, f"no run had: {', '.join(missing)}")
    return Observation(label, True, f"{len(runs):,} runs, {checked:,} steps")


def _given(
    program: Callable[[Node[Any], P], Program[object]], parameters: P
) -> Callable[[Node[Any]], Program[object]]:
    return lambda node: program(node, parameters)


@theorem("trace-mis", TRACED, "Section 3")
def trace_mis() -> Obligations:
    """Each round of the paper's MIS, of Luby's and of the greedy algorithm obeys the relations of
    the theorems mis-*, and nodes decide in all three parts."""
    for preset in ("practical", "stress"):
        follow = steps.ghaffari_portmann
        yield traced("mis", "ghaffari-portmann", preset, follow, seeds=3, must_happen=DECIDED)
    for name in ("luby", "greedy"):
        yield traced("mis", name, "practical", steps.luby)


@theorem("trace-fractional", TRACED, "Sections 4.1 and 4.2")
def trace_fractional() -> Obligations:
    """Each step of the vanilla algorithm, of appointments, and of the sampled algorithm from its
    hand-over on obeys the relations of frozen-cover, also with heavy and light nodes."""
    yield traced("cover", "vanilla", "practical", steps.vanilla, program=vanilla)
    yield traced("cover", "appointments", "practical", steps.appointments, program=appointments)
    rare = ("nodes frozen on an estimate", "heavy nodes", "light nodes")
    for preset in ("stress", "stress-independent"):
        name = "ghaffari-portmann"
        yield traced("cover", name, preset, steps.sampled, program=sampled, must_happen=rare)


@theorem("trace-rounding", TRACED, "Lemma 4.2")
def trace_rounding() -> Obligations:
    """The two rounds of rounding obey the relation of rounding-matching."""
    for preset in ("practical", "paper"):
        yield traced("matching", "rounding", preset, steps.rounded, seeds=2, must_happen=[MATCHED])


@theorem("trace-augmenting", TRACED, "Section 4.6")
def trace_augmenting() -> Obligations:
    """In each phase the layers, the edges given to the black box, its picks and the flips obey the
    relations of search-invariant and flipping-matching, also when paths backtrack or are cut
    off."""
    rare = ("paths flipped", "backtracks", "nodes removed", "edges removed")
    yield traced(
        "matching", "ghaffari-portmann", "stress", steps.amplified, seeds=2, must_happen=rare
    )
    yield traced("matching", "augment", "practical", steps.amplified, must_happen=rare[:1])
