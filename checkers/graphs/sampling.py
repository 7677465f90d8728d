"""Small random graphs, made in microseconds, and small changes to a graph.

Most are sparse: that is where augmenting paths are long, blossoms nest and reductions chain.
"""

from itertools import combinations, pairwise
from random import Random

from wakeproof.checkers.graphs.cases import SEEDS, Case, Edge, mixed
from wakeproof.checkers.graphs.families import SHAPES, Shape, dense, tree


def scattered(n: int, random: Random, low: float = 0.5, high: float = 2.5) -> list[Edge]:
    """From `low`·n to `high`·n random pairs."""
    draw = random.random
    return [(int(draw() * n), int(draw() * n)) for _ in range(int(n * random.uniform(low, high)))]


def planted_matching(n: int, random: Random) -> list[Edge]:
    """A perfect matching among other edges, so that the optimum needs no oracle."""
    return [(v - 1, v) for v in range(1, n, 2)] + scattered(n, random, 0.4, 1.3)


def planted_triangles(n: int, random: Random) -> list[Edge]:
    """A perfect matching whose edges lie in triangles: blossoms all over, and few leaves."""
    tips = [(u, v) for u, v in scattered(n, random, 0.3, 0.6) if u ^ 1 < n]
    pairs = [(v - 1, v) for v in range(1, n, 2)]
    return pairs + tips + [(u ^ 1, v) for u, v in tips] + scattered(n, random, 0.1, 0.4)


def planted_bipartite(n: int, random: Random) -> list[Edge]:
    """A perfect matching among other edges between the even and the odd nodes."""
    return [(u & -2, v | 1) for u, v in planted_matching(n, random) if v | 1 < n]


def planted_cliques(n: int, random: Random) -> list[Edge]:
    """Cliques with no edge between their first nodes, so that the others are a least cover."""
    firsts = [0, *(v for v in range(1, n) if random.random() < 0.4)]
    inside = [edge for a, b in pairwise([*firsts, n]) for edge in combinations(range(a, b)[:8], 2)]
    apart = set(firsts)
    return inside + [edge for edge in scattered(n, random) if not apart.issuperset(edge)]


def lopsided(n: int, random: Random) -> list[Edge]:
    """Bipartite, with a small side of high degrees."""
    few = random.randint(1, max(n // 2, 1))
    return [(u % few, v) for u, v in scattered(n, random, 1, 4) if v >= few]


def odd_ears(n: int, random: Random) -> list[Edge]:
    """Odd cycles built on odd cycles, which are nested blossoms, and some stems."""
    edges: list[Edge] = []
    built = 1
    while built < n:
        inner = range(built, min(built + random.choice((1, 2, 2, 2, 4)), n))
        start, end = (random.randrange(max(built - 12, 0), built) for _ in range(2))
        edges += pairwise([start, *inner, end] if len(inner) > 1 else [start, *inner])
        built += len(inner)
    return edges


def almost_tree(n: int, random: Random) -> list[Edge]:
    """A tree with a few more edges."""
    return tree(n, random) + scattered(n, random, 0, 0.3)


def almost_regular(n: int, random: Random) -> list[Edge]:
    """Two to four perfect matchings: no leaf gives a heuristic its start."""
    orders = [mixed(range(n), random) for _ in range(random.choice((2, 3, 3, 4)))]
    return [edge for order in orders for edge in zip(order[::2], order[1::2], strict=False)]


def preferential(n: int, random: Random) -> list[Edge]:
    """Each node joins the ends of earlier edges, so that hubs form."""
    edges = [(0, 0)]
    for v in range(1, n):
        edges += [(random.choice(random.choice(edges)), v) for _ in range(random.randint(1, 2))]
    return edges


def banded(n: int, random: Random) -> list[Edge]:
    """Long and thin, and full of short cycles."""
    near = [(u, u + 1 + step % 4) for u, step in scattered(n, random, 0.3, 1.5) if u + 4 < n]
    return [(v - 1, v) for v in range(1, n, random.randint(1, 2))] + near


def _dense_core(n: int, random: Random) -> list[Edge]:
    core = min(n, random.randint(5, 14))
    return dense(core, random) + tree(n, random)[core - 1 :]


def _thick(n: int, random: Random) -> list[Edge]:
    """Past the density at which reductions leave nothing to branch on."""
    return scattered(n, random, 2, 4.5)


def _with_twins(n: int, random: Random) -> list[Edge]:
    """Some nodes copy another's neighbours, which is what reduction rules look for."""
    own = n - random.randint(0, n // 3)
    edges = random.choice((scattered, almost_regular, _thick))(own, random)
    for v in range(own, n):
        u = random.randrange(own)
        edges += [(a + b - u, v) for a, b in edges if u in (a, b)][random.getrandbits(1) :]
        edges += [(u, v)] * random.getrandbits(1)
    return edges


def _hard_shape(n: int, random: Random) -> list[Edge]:
    edges = random.choice(SHAPES[1:])(n, random)
    return [edge for edge in edges if random.random() < 0.95] + scattered(n, random, 0, 0.15)


def _two_parts(n: int, random: Random) -> list[Edge]:
    first = random.randint(1, max(n - 1, 1))
    second = random.choice(SPARSE)(max(n - first, 1), random) * (first < n)
    return random.choice(SPARSE)(first, random) + [(u + first, v + first) for u, v in second]


SPARSE: tuple[Shape, ...] = (  # each takes time in proportion to n, which is at least 1
    *[planted_matching, planted_triangles] * 3,
    *[scattered, odd_ears, planted_cliques, banded] * 2,
    planted_bipartite,
    lopsided,
    almost_tree,
    almost_regular,
    preferential,
)
_SMALL = (*SPARSE, _dense_core, _thick, _thick, _with_twins, _with_twins, _hard_shape, _two_parts)


def simple(n: int, edges: list[Edge], random: Random | None = None) -> Case:
    """The graph without loops and repeats, in order. With `random` it is renumbered first."""
    ids = range(n) if random is None else mixed(range(n), random)
    return Case.of(n, [(ids[u], ids[v]) for u, v in edges if u != v])


def sample(least: int, most: int, random: Random) -> Case:
    """A graph of `least` to `most` nodes, at least 1. One in five is among the smallest."""
    n = random.randint(least, min(least + 10, most) if random.random() < 0.2 else most)
    edges = random.choice(_SMALL)(n, random)
    return simple(n, edges, random if random.random() < 0.8 else None)


def mutant(case: Case, most: int, random: Random) -> Case:
    """`case`, which has a node, after a few small changes: up to `most` nodes, and no sides."""
    case = case.but(sides=None)
    for _ in range(random.choice((1, 1, 2, 4))):
        case = _changed(case, most, random)
    return case


def _changed(case: Case, most: int, random: Random) -> Case:
    n, edges = len(case.nodes), list(case.edges)
    u, v = random.randrange(n), random.randrange(n)
    weights = list(case.node_weights or case.edge_weights or ())
    if weights and random.random() < 0.5:
        x = weights[place := random.randrange(len(weights))]
        near = x + 1, max(x - 1, 0), 2 * x, x // 2, x + x // 8, x - x // 8, random.choice(weights)
        weights[place] = min(random.choice(near), 2**40)
        return case.but(**{"node_weights" if case.node_weights else "edge_weights": tuple(weights)})
    match random.choice(("add", "add", "cut", "move", "delete", "leaf", "twin", "swap", "order")):
        case "cut" if edges:
            del edges[random.randrange(len(edges))]
        case "move" if edges:
            u = random.choice(edges.pop(random.randrange(len(edges))))
            edges += _new(edges, u, v)
        case "delete" if n > 1:
            return case.merged({u: None})
        case "leaf" | "twin" as kind if n < most:
            ends = [a + b - u for a, b in edges if u in (a, b) and a != b and kind == "twin"]
            ends = [end for end in ends if random.random() < 0.9] or [u]
            edges += [(end, n) for end in ends]
            grown = case.node_weights and (*case.node_weights, case.node_weights[u])
            case = case.but(nodes=(*case.nodes, n), node_weights=grown)
        case "swap":
            ids = list(range(n))
            ids[u], ids[v] = v, u
            return case.renumbered(ids).in_order()
        case "order":
            return case.shuffled(random).with_seed(random.randrange(SEEDS))
        case _:
            place = random.randint(0, len(edges))
            edges[place:place] = _new(edges, u, v)
    return case.with_edges(edges, random.choice(weights or [1]))


def _new(edges: list[Edge], u: int, v: int) -> list[Edge]:
    return [] if u == v or (u, v) in edges or (v, u) in edges else [(u, v)]
