"""nauty's graph6 and sparse6: one graph a line, six bits to a character."""

import re

import numpy as np

from wakeproof.checkers.graphs import graph6
from wakeproof.formats.building import Builder
from wakeproof.formats.labels import Numerals
from wakeproof.formats.text import shown
from wakeproof.spec.errors import InputError
from wakeproof.spec.graph import Graph, check_node_count, graph_from_ids, numbered_graph

_BANNER = re.compile(">>(?:graph6|sparse6)<<")


def read_nauty(build: Builder) -> Graph[str]:
    """The one graph of a graph6 or sparse6 file, with the labels 0 to n-1."""
    text = build.text
    lines = (
        (number, code) for number, line in text.lines() if (code := _BANNER.sub("", line).strip())
    )
    number, code = next(lines, (None, ""))
    if number is None:
        raise text.error(None, "the file holds no graph")
    try:
        graph = _sparse6(code) if code.startswith(":") else graph6.decode(code)
    except InputError as error:
        raise text.error(number, str(error)) from None
    if more := sum(1 for _ in lines):
        raise text.error(
            None,
            f"the file holds {more + 1:,} graphs, and one is needed; pass a single line of it, "
            "or try them all with `wakeproof verify --graphs`",
        )
    build.notes += graph.notes
    return build.graph(Numerals(range(graph.n)), np.column_stack((graph.tails, graph.heads)))


def _sparse6(code: str) -> Graph[int]:
    """After n come pairs (b, x): b steps the current node v; then x > v moves v, else joins it."""
    parts = re.fullmatch(":(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*)", code)
    if parts is None:
        raise InputError(f"{shown(code)} is not sparse6")
    n = 0
    for character in parts[1][{1: 0, 4: 1, 8: 2}[len(parts[1])] :]:
        n = n << 6 | ord(character) - 63
    check_node_count(n)
    if n < 2:
        return numbered_graph(n)
    k = (n - 1).bit_length()
    sixes = np.frombuffer(parts[2].encode(), np.uint8) - np.uint8(63)
    bits = np.unpackbits(sixes[:, None], axis=1)[:, 2:].ravel()
    pairs = bits[: len(bits) - len(bits) % (k + 1)].reshape(-1, k + 1)
    xs = np.zeros(len(pairs), dtype=np.int64)
    for column in range(1, k + 1):
        xs = xs << 1 | pairs[:, column]
    steps = np.cumsum(pairs[:, 0], dtype=np.int64)
    jumped = np.maximum.accumulate(np.concatenate(([0], xs - steps)))
    vs = steps + jumped[:-1]
    inside = np.maximum(xs, vs) < n
    if len(bits) - (k + 1) * np.count_nonzero(inside) >= 6:  # more than padding is left over
        raise InputError(f"this sparse6 line is truncated, or names a node beyond its {n:,}")
    joined = inside & (xs <= vs)
    return graph_from_ids(range(n), xs[joined], vs[joined])
