"""The graph6 format of nauty: one small graph a line, as printable characters of six bits each."""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import islice
from typing import Any

import numpy as np

from wakeproof.spec.errors import InputError
from wakeproof.spec.graph import Counts, Graph, graph_from_ids, plural

_HEADER = ">>graph6<<"
_OFFSET = 63  # the character "?" stands for 0, and "~" for 63
_OTHER_FORMATS = {":": "sparse6", ";": "sparse6", "&": "digraph6"}


def encode(graph: Graph[Any]) -> str:
    """The line for `graph`, without a header or a line end.

    >>> encode(Graph([(0, 1), (1, 2), (0, 2)]))
    'Bw'
    """
    n, heads = graph.n, graph.heads.astype(np.int64)
    marks, width = (0, 1) if n < 63 else (1, 3) if n < 63 << 12 else (2, 6)
    count = [63] * marks + [n >> 6 * place & 63 for place in reversed(range(width))]
    places = heads * (heads - 1) // 2 + graph.tails
    body = np.zeros(_body_length(n), dtype=np.uint8)
    np.bitwise_or.at(body, places // 6, (32 >> places % 6).astype(np.uint8))
    return (bytes(digit + _OFFSET for digit in count) + (body + _OFFSET).tobytes()).decode()


def decode(text: str) -> Graph[int]:
    """The graph on one line, which may start with the header.

    >>> decode("Bw").edges()
    [(0, 1), (0, 2), (1, 2)]
    """
    n, body = _split(_digits(text.strip().removeprefix(_HEADER)))
    if len(body) != _body_length(n):
        raise InputError(
            f"not graph6: a graph of {plural(n, 'node')} takes "
            f"{plural(_body_length(n), 'character')} after its node count, not {len(body):,}"
        )
    bits = np.unpackbits(np.frombuffer(body, dtype=np.uint8)[:, None], axis=1)[:, 2:]
    places = np.flatnonzero(bits)
    if len(places) and places[-1] >= n * (n - 1) // 2:
        raise InputError("not graph6: the unused bits of the last character are not 0")
    starts = _column_starts(n)
    heads = starts.searchsorted(places, side="right") - 1
    return graph_from_ids(range(n), places - starts[heads], heads)


def small(line: str) -> tuple[int, list[tuple[int, int]]]:
    """The node count and the edges of a trusted line of under 63 nodes, without a `Graph`.

    >>> small("Bw")
    (3, [(0, 1), (0, 2), (1, 2)])
    """
    edges: list[tuple[int, int]] = []
    for place in range(1, len(line)):
        edges += _edges_in(place, line[place])
    return ord(line[0]) - _OFFSET, sorted(edges)


@cache
def _edges_in(place: int, character: str) -> list[tuple[int, int]]:
    pairs = islice(((u, v) for v in range(63) for u in range(v)), 6 * place - 6, 6 * place)
    return [pair for bit, pair in enumerate(pairs) if ord(character) - _OFFSET & 32 >> bit]


def read(lines: Iterable[str | bytes], name: str) -> Iterator[Graph[int]]:
    """The graphs of an open file or stream, lazily. An error gives `name` and the line."""
    for number, line in enumerate(lines, 1):
        text = line.decode(errors="replace") if isinstance(line, bytes) else line
        text = text.removeprefix("\ufeff").strip()
        if text not in ("", _HEADER):
            try:
                yield decode(text)
            except InputError as error:
                raise InputError(f"{name}, line {number}: {error}") from None


def _digits(text: str) -> bytes:
    if not text:
        raise InputError("not graph6: the line is empty")
    if min(text) < "?" or max(text) > "~":
        if other := _OTHER_FORMATS.get(text.split("<<")[-1][:1]):
            raise InputError(f"not graph6: the line looks like {other}")
        wrong = next(c for c in text if not "?" <= c <= "~")
        raise InputError(f"not graph6: the character {wrong!r} is outside '?' to '~'")
    return (np.frombuffer(text.encode(), dtype=np.uint8) - _OFFSET).tobytes()


def _split(digits: bytes) -> tuple[int, bytes]:
    """The node count, and the digits that follow it."""
    start, end = (0, 1) if digits[0] < 63 else (2, 8) if digits[1:2] == b"\x3f" else (1, 4)
    if len(digits) < end:
        raise InputError("not graph6: the node count is cut short")
    n = sum(digit << 6 * place for place, digit in enumerate(reversed(digits[start:end])))
    return n, digits[end:]


def _body_length(n: int) -> int:
    return (n * (n - 1) // 2 + 5) // 6


@lru_cache(maxsize=16)
def _column_starts(n: int) -> Counts:
    """The pair u < v has the bit `starts[v] + u`."""
    nodes = np.arange(n, dtype=np.int64)
    return nodes * (nodes - 1) // 2
