"""Larger and larger graphs, past the sizes at which code breaks and heuristics fall behind."""

from functools import partial
from itertools import combinations, count, pairwise, product
from random import Random
from typing import NamedTuple

from wakeproof.checkers.graphs import families, sampling
from wakeproof.checkers.graphs.cases import Case, Edge
from wakeproof.checkers.graphs.families import Shape
from wakeproof.checkers.graphs.sampling import simple

LARGEST = 4100
_BAITED_UP_TO = 1100  # nodes; larger graphs cost much, and come in their own order only
_DENSE_UP_TO = 130
_EVERY_SIZE_UP_TO = 130
_RUNGS = 50, 66, 90, 130, 260, 520, _BAITED_UP_TO, 2100, LARGEST
_BASES = sorted([*(1 << power for power in range(6, 17)), 100, 1000, 10_000])  # of packed numbers


class Exhibit(NamedTuple):
    """A large graph that is yet to be built, or a tiny one whose ids lie `stride` apart."""

    shape: Shape
    n: int
    order: str = "own"  # or "backward", or "shuffled"
    stride: int = 0

    def case(self, random: Random) -> Case:
        """The graph."""
        edges = self.shape(self.n, random)
        if self.order == "shuffled":
            return simple(self.n, edges, random).shuffled(random)
        case = simple(self.n, edges)
        if self.stride:  # under tied coins, only the ids tell the nodes apart
            ids = tuple(range(0, self.n * self.stride, self.stride))
            return case.but(ids=ids, bounds=(ids[-1] + 1, self.n - 1), coins=(0,) * 32)
        return case.renumbered(range(self.n)[::-1]).in_order() if self.order != "own" else case


def _copies(shape: Shape, size: int, n: int, random: Random) -> list[Edge]:
    part = shape(size, random)
    return [(at + u, at + v) for at in range(0, n - size + 1, size) for u, v in part]


def _copies_of_any(n: int, random: Random) -> list[Edge]:
    return _copies(random.choice(sampling.SPARSE), random.randint(4, 14), n, random)


def _baited_paths(n: int, random: Random) -> list[Edge]:
    """An augmenting path of each length, so that Hopcroft and Karp need √n phases."""
    edges, at = [], 0
    for size in count(4, 2):
        if at + size > n:
            break
        edges += [(at + u, at + v) for u, v in families.baited_path(size, random)]
        at += size
    return edges


def _barbell(n: int, random: Random) -> list[Edge]:
    """A path between two triangles, the last nodes: a start from the least degree is baited too."""
    way = [*range(n - 3, n), *range(n - 6), *range(n - 6, n - 3)]
    return [*pairwise(way), (way[0], way[2]), (way[-3], way[-1])]


def _tethered(n: int, random: Random) -> list[Edge]:
    """Baited paths whose ends hang on hubs: a start from the least degrees misses every one."""
    edges = _copies(families.baited_path, 4, n - 4, random)
    ends = [(v, n - 4 + v % 2 + other) for v in range(n - 4) if v % 4 > 1 for other in (0, 2)]
    return edges + ends


def _confusable(n: int, random: Random) -> list[Edge]:
    """Disjoint edges, in pairs that share a key u·base + v, or the digits of u and v in a row."""
    edges = [(1, 112), (11, 12)] * (n > 112)
    for u, base in zip(count(14, 3), _BASES):
        edges += [(u, base + u + 2), (u + 1, u + 2)] * (base + u + 2 < n)
    return edges


def _comb(n: int, random: Random) -> list[Edge]:
    half = (n + 1) // 2
    return families.path(half, random) + [(v - half, v) for v in range(half, n)]


def _binary_tree(n: int, random: Random) -> list[Edge]:
    return [((v - 1) // 2, v) for v in range(1, n)]


def _triangle_chain(n: int, random: Random) -> list[Edge]:
    return families.path(n, random) + [(v - 2, v) for v in range(2, n, 2)]


def _onion(n: int, random: Random) -> list[Edge]:
    """Each blossom lies within the next."""
    return [
        edge for v in range(2, n, 2) for edge in ((v - 1, v), (v - 2, v - 1), (max(v - 3, 0), v))
    ]


def _few_hubs(n: int, random: Random) -> list[Edge]:
    return [(hub, v) for hub in range(3) for v in range(3, n)]


def _decoy(n: int, random: Random) -> list[Edge]:
    """The node of least degree blocks a large independent set, and leaves only a clique."""
    free, clique = range(1, n // 2), range(n // 2, n)
    return [*product((0, *clique), free), *combinations(clique, 2)]


def _harmonic(n: int, random: Random) -> list[Edge]:
    return families.harmonic(min(n, 520), random)  # it has nearly n²/20 edges


_PLAIN: tuple[Shape, ...] = (
    families.path,
    families.star,
    families.isolated,
    families.cycle,
    partial(_copies, families.path, 2),
    partial(_copies, families.cycle, 3),
    partial(_copies, families.baited_path, 4),
    _comb,
    _binary_tree,
    _triangle_chain,
    sampling.almost_tree,
    sampling.planted_matching,
)
_BAITED: tuple[Shape, ...] = (
    families.baited_path,
    _baited_paths,
    _barbell,
    _tethered,
    _confusable,
    families.blossoms,
    families.odd_components,
    families.spider,
    families.wheel,
    families.grid,
    _harmonic,
    _onion,
    _few_hubs,
    _copies_of_any,
    sampling.odd_ears,
    sampling.planted_bipartite,
    sampling.scattered,
)
_DENSE: tuple[Shape, ...] = (
    families.clique,
    families.clique_with_pendants,
    families.half_graph,
    families.crown,
    families.biclique,
    families.dense,
    _decoy,
)


def rungs(start: int, ceiling: int, random: Random, *, ids: bool = False) -> list[list[Exhibit]]:
    """The graphs of more than `start` nodes, in lists of growing cost.

    Most rungs are just past a width: 64, 128, 256, … ids, neighbours or parts.
    Dense graphs of 260 and 370 nodes come last: they have over 2¹⁵ and 2¹⁶ edges.
    With `ids`, the first rungs end with tiny graphs that have wide ids.
    """
    sizes = sorted({min(n, ceiling) for n in _RUNGS if min(n, ceiling) > max(start, 7)})
    steps = pairwise([start, *sizes])
    ladder = [_rung(below, n, random) + _wide(below, n) * ids for below, n in steps]
    last = (families.half_graph, 260), (families.clique, 260), (families.clique, 370)
    return ladder + [[Exhibit(shape, n)] for shape, n in last if start < n <= ceiling]


def middling(least: int, most: int, random: Random) -> Exhibit:
    """A random sparse graph, most often of a size near to `least`."""
    n = round(least * (most / least) ** random.random() ** 2)
    return Exhibit(
        random.choice(sampling.SPARSE), n, random.choice(("own", "shuffled", "shuffled"))
    )


def _wide(below: int, n: int) -> list[Exhibit]:
    """For a program that is awake once for each id, these cost about what n nodes do."""
    least = below**2 // 4 if below >= _RUNGS[0] else 0
    strides = (base for base in _BASES if least < base <= n**2 // 4)
    return [Exhibit(families.path, size, stride=stride) for stride in strides for size in (2, 3)]


def _rung(below: int, n: int, random: Random) -> list[Exhibit]:
    exhibits = [Exhibit(shape, n) for shape in _PLAIN[: 5 if n > 2100 else None]]
    exhibits += [Exhibit(families.path, n - 1), Exhibit(families.star, n, "backward")]
    for width in (1 << power for power in range(6, 11)):
        sizes = range(max(width - 1, below + 1), min(width + 2, n) + 1)
        exhibits += [
            Exhibit(shape, size) for size in sizes for shape in _PLAIN[: 1 + (width < 512)]
        ]
        exhibits += [Exhibit(families.star, size, "backward") for size in sizes if width < 512]
    if n <= _BAITED_UP_TO:
        shapes = _BAITED + _DENSE * (n <= _DENSE_UP_TO)
        exhibits += [Exhibit(shape, n) for shape in shapes]
        others = random.sample(
            _PLAIN + shapes, 24 if n <= _EVERY_SIZE_UP_TO else 12 if n < 1000 else 4
        )
        exhibits += [Exhibit(shape, n, random.choice(("backward", "shuffled"))) for shape in others]
    for size in range(below + 1, n if n <= _EVERY_SIZE_UP_TO else 0):
        exhibits.append(middling(size, size, random))
    return exhibits
