"""Seeded graph families, named by a line such as `gnp:n=1e5,degree=10,seed=3`."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from inspect import Parameter, signature

import numpy as np
from numpy.typing import NDArray

from wakeproof.formats.generators.geometry import Floats, close_pairs
from wakeproof.formats.limits import check_edge_count
from wakeproof.spec.errors import InputError
from wakeproof.spec.graph import Graph, Ids, check_node_count, graph_from_ids

_Batch = tuple[NDArray[np.integer], NDArray[np.integer]]
_BATCH = 1 << 16


def gnp(n: int, degree: float | None = None, p: float | None = None, seed: int = 0) -> Graph[int]:
    """Each pair is an edge with probability p, which is degree / (n - 1) unless given."""
    if p is None:
        p = _density(n, 10 if degree is None else degree)
    elif degree is not None:
        raise InputError("give degree or p, not both")
    elif p > 1:
        raise InputError(f"p={p:g} is not a probability")
    return _graph(n, _random_pairs(n, p, np.random.default_rng(seed)))


def hub(n: int, degree: float = 4, hub: int | None = None, seed: int = 0) -> Graph[int]:
    """A gnp graph on n - 1 nodes, and a last node joined to `hub` of them (by default, all)."""
    others = max(n - 1, 0)
    if hub is None:
        hub = others
    if hub > others:
        raise InputError(f"hub={hub} exceeds the {others:,} other nodes")
    random = np.random.default_rng(seed)
    batches = list(_random_pairs(others, _density(others, degree), random))
    batches.append((random.choice(others, hub, replace=False), np.full(hub, others, np.int32)))
    return _graph(n, (batches.pop() for _ in range(len(batches))))


def powerlaw(n: int, degree: float = 10, exponent: float = 2.5, seed: int = 0) -> Graph[int]:
    """A Chung-Lu graph: about k^-exponent of the nodes have degree k, and low ids are the hubs.

    Of the n · degree / 2 edges drawn, the repeats and loops are dropped.
    """
    if exponent <= 2:
        raise InputError(f"exponent={exponent:g} must exceed 2, or the mean degree is unbounded")
    draws = round(_density(n, degree) * math.comb(n, 2))
    check_edge_count(draws)
    random = np.random.default_rng(seed)
    power = (exponent - 2) / (exponent - 1)

    def ends(count: int) -> Ids:  # by inversion, from the density x^(power - 1) on [1, n + 1)
        spread = math.expm1(power * math.log(n + 1))
        drawn = np.expm1(np.log1p(random.random(count) * spread) / power)
        return np.minimum(drawn.astype(np.int32), n - 1)

    sizes = (min(_BATCH, draws - done) for done in range(0, draws, _BATCH))
    return _graph(n, ((ends(size), ends(size)) for size in sizes))


def disk(n: int, degree: float = 10, seed: int = 0) -> Graph[int]:
    """Uniform points in the unit square, joined within the radius that gives this mean degree."""
    density = _density(n, degree)
    check_edge_count(density * math.comb(n, 2))
    points = np.random.default_rng(seed).random((n, 2))
    # Numbered strip by strip, neighbours lie near each other in memory too.
    strips = np.floor(points[:, 1] * math.sqrt(n / 16))
    points = points.take(np.argsort(strips + points[:, 0]), axis=0)
    del strips
    return _graph(n, ((us, vs) for us, vs, _ in close_pairs(points, _radius(density))), points)


def grid(n: int, columns: int | None = None) -> Graph[int]:
    """A lattice filled row by row, as near to a square as n allows unless `columns` is given."""
    if columns == 0:
        raise InputError("columns must be at least 1")
    width = max(min(columns or math.ceil(math.sqrt(n)), n), 1)
    ids = np.arange(n, dtype=np.int32)
    across = ids[ids % width != 0]
    positions = np.column_stack((ids % width, ids // width)).astype(np.float64)
    return _graph(n, [(across - 1, across), (ids[width:] - width, ids[width:])], positions)


def tree(n: int, seed: int = 0) -> Graph[int]:
    """A random recursive tree: each node hangs from a uniformly chosen earlier one."""
    children = np.arange(1, n, dtype=np.int32)
    return _graph(n, [(np.random.default_rng(seed).integers(children), children)])


def cycle(n: int) -> Graph[int]:
    """The cycle on n nodes; below three nodes, the path."""
    ids = np.arange(n, dtype=np.int32)
    return _graph(n, [(ids, np.roll(ids, 1))])


GENERATORS: dict[str, Callable[..., Graph[int]]] = {
    family.__name__: family for family in (gnp, powerlaw, disk, grid, tree, cycle, hub)
}
_REAL = ("degree", "p", "exponent")  # every other parameter is a whole number


def generate(spec: str) -> Graph[int]:
    """The graph that `spec` describes. The same line always gives the same graph.

    >>> generate("grid:n=12,columns=4")
    <Graph with 12 nodes and 17 edges>
    """
    with _blaming(spec):
        name, arguments = _parsed(spec)
        return GENERATORS[name](**arguments)


def check_parameters(spec: str) -> None:
    """Refuse a parameter that is unknown or no number, without making the graph."""
    with _blaming(spec):
        _parsed(spec)


@contextmanager
def _blaming(spec: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{spec}: {error}") from None


def _parsed(spec: str) -> tuple[str, dict[str, float]]:
    name, _, settings = spec.partition(":")
    if name not in GENERATORS:
        raise InputError(f"the generators are {', '.join(GENERATORS)}")
    accepted: dict[str, Parameter] = dict(signature(GENERATORS[name]).parameters)
    given: dict[str, float] = {}
    for setting in filter(str.strip, settings.split(",")):
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"expected NAME=VALUE, as in {name}:n=1000, and found {setting!r}")
        if key not in accepted and key != "seed":
            raise InputError(f"{name} has no parameter {key!r}; it takes {', '.join(accepted)}")
        if key in given:
            raise InputError(f"{key} is given twice")
        given[key] = _number(key, value)
    if "n" not in given:
        raise InputError(f"give the number of nodes, as in {name}:n=1000")
    check_node_count(int(given["n"]))
    # A family without chance accepts a seed too, so that one pattern serves them all.
    return name, {key: value for key, value in given.items() if key in accepted}


def _number(key: str, text: str) -> float:
    try:
        value = Decimal(text)
        if 0 <= value < 10**30 and (key in _REAL or value == int(value)):
            return float(value) if key in _REAL else int(value)
    except InvalidOperation:
        pass
    kind = "a number" if key in _REAL else "a whole number"
    raise InputError(f"{key}={text} is not {kind} from 0 up to the limit of 1e30")


def _density(n: int, degree: float) -> float:
    """The share of all pairs that gives this mean degree, or all of them if n is too small."""
    return min(degree / max(n - 1, 1), 1.0)


def _random_pairs(n: int, p: float, random: np.random.Generator) -> Iterator[_Batch]:
    """Each pair with probability p, by geometric jumps along the list of all pairs."""
    pairs = math.comb(n, 2)
    check_edge_count(p * pairs)
    size = min(_BATCH, int(p * pairs) + 16)
    rate = -math.log1p(-p) if p < 1 else math.inf
    last = -1
    while p > 0 and last < pairs:
        with np.errstate(over="ignore"):
            jumps = np.minimum(-np.log1p(-random.random(size)) / rate, pairs)
        places = last + np.cumsum(jumps.astype(np.int64) + 1)
        last = int(places[-1])
        yield _pairs_at(places[places < pairs])


def _pairs_at(places: NDArray[np.int64]) -> _Batch:
    """The pairs u < v at the places v(v-1)/2 + u."""
    vs = ((1 + np.sqrt(8.0 * places + 1)) / 2).astype(np.int64)
    vs -= vs * (vs - 1) >> 1 > places  # the root may be rounded across a whole number
    vs += vs * (vs + 1) >> 1 <= places
    return (places - (vs * (vs - 1) >> 1)).astype(np.int32), vs.astype(np.int32)


def _radius(density: float) -> float:
    """The distance within which this share of all pairs of points in the unit square lies."""

    def share(r: float) -> float:
        if r <= 1:
            return math.pi * r**2 - 8 / 3 * r**3 + r**4 / 2
        corner = 4 / 3 * (2 * r**2 + 1) * math.sqrt(r**2 - 1) - 4 * r**2 * math.acos(1 / r)
        return 1 / 3 + (math.pi - 2) * r**2 - r**4 / 2 + corner

    low, high = 0.0, math.sqrt(2)
    for _ in range(60 if density < 1 else 0):
        middle = (low + high) / 2
        low, high = (middle, high) if share(middle) < density else (low, middle)
    return high


def _graph(n: int, batches: Iterable[_Batch], positions: Floats | None = None) -> Graph[int]:
    none = np.empty(0, dtype=np.int32)
    ends = np.concatenate([(none, none), *batches], axis=1, dtype=np.int32)
    graph = graph_from_ids(range(n), ends[0], ends[1], positions=positions)
    graph.notes = ()  # repeats and loops belong to the drawing, not to the user's input
    return graph
