"""Families of graphs on which solvers tend to fail. Each gives edges among the nodes 0 to n-1.

The numbering is part of a shape: it is the one that misleads a solver that goes by id.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, pairwise, product
from random import Random
from typing import TypeAlias

from wakeproof.checkers.graphs.cases import Case, Edge

Shape: TypeAlias = Callable[[int, Random], list[Edge]]


def isolated(n: int, random: Random) -> list[Edge]:
    return []


def path(n: int, random: Random) -> list[Edge]:
    return list(pairwise(range(n)))


def star(n: int, random: Random) -> list[Edge]:
    return [(0, v) for v in range(1, n)]


def cycle(n: int, random: Random) -> list[Edge]:
    return path(n, random) + [(0, n - 1)] * (n > 2)


def clique(n: int, random: Random) -> list[Edge]:
    return list(combinations(range(n), 2))


def baited_path(n: int, random: Random) -> list[Edge]:
    """The ends come last, so a greedy matching leaves one augmenting path through every node."""
    return list(pairwise([n - 2, *range(n - 2), n - 1])) if n > 1 else []


def blossoms(n: int, random: Random) -> list[Edge]:
    """A baited path whose chords close odd cycles, nested and overlapping."""
    chords = [(v - random.choice((2, 2, 4, 6)), v) for v in range(n - 2)]
    return baited_path(n, random) + [(u, v) for u, v in chords if u >= 0 and random.random() < 0.4]


def odd_components(n: int, random: Random) -> list[Edge]:
    """Triangles and pentagons that hang on one node, which can serve only one of them."""
    edges, first = [], 1
    while first < n:
        size = min(random.choice((3, 5)), n - first)
        edges += [(0, first), *((first + u, first + v) for u, v in cycle(size, random))]
        first += size
    return edges


def clique_with_pendants(n: int, random: Random) -> list[Edge]:
    core = (n + 1) // 2
    return clique(core, random) + [(v - core, v) for v in range(core, n)]


def crown(n: int, random: Random) -> list[Edge]:
    half = n // 2
    return [(u, half + v) for u, v in product(range(half), repeat=2) if u != v]


def biclique(n: int, random: Random) -> list[Edge]:
    left = random.randint(0, n // 2)
    return list(product(range(left), range(left, n)))


def half_graph(n: int, random: Random) -> list[Edge]:
    """Bipartite, with one perfect matching hidden among many edges."""
    half = n // 2
    return [(u, half + v) for u, v in product(range(half), repeat=2) if u + v < half]


def harmonic(n: int, random: Random) -> list[Edge]:
    """The last k nodes cover it, but taking the largest degree first takes about k·ln k others."""
    k = max(k for k in range(n + 1) if k + sum(k // d for d in range(1, k + 1)) <= n)
    groups = [range(at, at + d) for d in range(k, 0, -1) for at in range(0, k - d + 1, d)]
    return [(u, n - k + v) for u, group in enumerate(groups) for v in group]


def spider(n: int, random: Random) -> list[Edge]:
    return [(0 if v % 2 else v - 1, v) for v in range(1, n)]


def tree(n: int, random: Random) -> list[Edge]:
    return [(random.randrange(v), v) for v in range(1, n)]


def hub(n: int, random: Random) -> list[Edge]:
    return star(n, random) + sparse(n, random)


def two_hubs(n: int, random: Random) -> list[Edge]:
    return [(hub, v) for v in range(1, n) for hub in (0, 1) if hub < v and random.random() < 0.7]


def wheel(n: int, random: Random) -> list[Edge]:
    return star(n, random) + [(u + 1, v + 1) for u, v in cycle(n - 1, random)]


def regular(n: int, random: Random) -> list[Edge]:
    """A circulant graph, in which no degree tells nodes apart."""
    steps = {1, random.choice((2, 3, n // 2))}
    return [(v, (v + step) % n) for v in range(n) for step in steps if step % n]


def grid(n: int, random: Random) -> list[Edge]:
    width = random.randint(2, 6)
    return [(v - 1, v) for v in range(n) if v % width] + [(v - width, v) for v in range(width, n)]


def sparse(n: int, random: Random) -> list[Edge]:
    return each_with(random.uniform(1, 4) / max(n, 1), n, random)


def dense(n: int, random: Random) -> list[Edge]:
    return each_with(random.uniform(0.2, 0.9), n, random)


def each_with(probability: float, n: int, random: Random) -> list[Edge]:
    return [(u, v) for v in range(n) for u in range(v) if random.random() < probability]


SHAPES: tuple[Shape, ...] = (  # simplest first, since Hypothesis shrinks toward the front
    isolated,
    path,
    star,
    cycle,
    clique,
    baited_path,
    spider,
    clique_with_pendants,
    crown,
    biclique,
    half_graph,
    harmonic,
    odd_components,
    blossoms,
    wheel,
    regular,
    grid,
    tree,
    hub,
    two_hubs,
    sparse,
    dense,
)


def side_by_side(parts: list[tuple[int, list[Edge]]]) -> Case:
    """The disjoint union of graphs, each given by its number of nodes and its edges."""
    n, edges = 0, []
    for size, part in parts:
        edges += [(n + u, n + v) for u, v in part]
        n += size
    return Case.of(n, edges)


def gallery(max_nodes: int, seed: int) -> list[Case]:
    """Graphs that Hypothesis meets only by chance, and a search always; the smallest first."""
    return sorted(_exhibits(max_nodes, Random(seed)), key=lambda case: case.size)


def _exhibits(largest: int, random: Random) -> Iterator[Case]:
    for shape in SHAPES:  # at both parities, and numbered forward and backward
        yield Case.of(n := max(largest - 1, 0), shape(n, random))
        yield (case := Case.of(largest, shape(largest, random)))
        yield case.renumbered(range(largest)[::-1]).in_order()
    for n in range(8, largest):  # every size, in one piece and in two
        for sizes in (n,), (n // 2, n - n // 2):
            yield side_by_side([(size, random.choice(SHAPES[1:])(size, random)) for size in sizes])
    for shape, size in (path, 2), (path, 3), (cycle, 3), (baited_path, 4), (cycle, 5):
        yield side_by_side([(size, shape(size, random))] * (largest // size))
