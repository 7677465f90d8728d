"""Solvers for matching. `blind.py` lists their claims."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import TypeAlias

import networkx as nx

from wakeproof import Node, Program

Edges: TypeAlias = list[tuple[int, int]]
Mates: TypeAlias = dict[int, int]


def _edges(mate: Mates) -> Edges:
    return [(u, v) for u, v in mate.items() if u < v]


def _greedy(graph: nx.Graph[int]) -> Mates:
    mate: Mates = {}
    for u, v in graph.edges:
        if u not in mate and v not in mate:
            mate[u], mate[v] = v, u
    return mate


def _augment(graph: nx.Graph[int], mate: Mates, root: int, sides: int) -> None:
    """Edmonds' search from a free root. It shrinks that many of each blossom's two sides."""
    parent: dict[int, int] = {}
    shrunk: dict[int, int] = {}
    outer, queue = {root}, deque([root])

    def base(v: int) -> int:
        return shrunk.get(v, v)

    def stem(v: int) -> Iterator[int]:
        while base(v) != root:
            yield base(v)
            v = parent[mate[base(v)]]
        yield root

    def shrink(v: int, u: int) -> None:
        above = set(stem(v))
        top = next(b for b in stem(u) if b in above)
        blossom = set()
        for x, child in [(v, u), (u, v)][:sides]:
            while base(x) != top:
                blossom |= {base(x), base(mate[x])}
                parent[x], child = child, mate[x]
                x = parent[child]
        for x in sorted(outer | parent.keys()):
            if base(x) in blossom:
                shrunk[x] = top
                if x not in outer:
                    outer.add(x)
                    queue.append(x)

    while queue:
        v = queue.popleft()
        for u in graph[v]:
            if u in outer:
                if sides and base(u) != base(v):
                    shrink(v, u)
            elif u not in parent:
                parent[u] = v
                if u not in mate:
                    end: int | None = u
                    while end is not None:
                        x, y = end, parent[end]
                        end = mate.get(y)
                        mate[x], mate[y] = y, x
                    return
                outer.add(mate[u])
                queue.append(mate[u])


def _search_from_each(graph: nx.Graph[int], sides: int) -> Edges:
    mate = _greedy(graph)
    for root in graph:
        if root not in mate:
            _augment(graph, mate, root, sides)
    return _edges(mate)


def edmonds(graph: nx.Graph[int]) -> Edges:
    """Right: the blossom algorithm, from a greedy start."""
    return _search_from_each(graph, sides=2)


def no_blossoms(graph: nx.Graph[int]) -> Edges:
    """Fault: the bipartite search, which ignores odd cycles. Fails on 6 nodes."""
    return _search_from_each(graph, sides=0)


def half_blossoms(graph: nx.Graph[int]) -> Edges:
    """Fault: only one side of a blossom is shrunk, so links form a loop. Hangs on 12 nodes."""
    return _search_from_each(graph, sides=1)


def least_degrees(graph: nx.Graph[int]) -> Edges:
    """Fault: matching nodes of least degree first is believed exact. Fails on 8 nodes."""
    left, edges = {v: set(graph[v]) for v in graph}, []
    while live := [v for v in left if left[v]]:
        v = min(live, key=lambda x: len(left[x]))
        u = min(left[v], key=lambda x: len(left[x]))
        edges.append((u, v))
        for gone in (u, v):
            for x in left.pop(gone):
                left[x].remove(gone)
    return edges


def _short_paths(graph: nx.Graph[int], lengths: range, *, unmark: bool) -> Edges:
    """For each length, flip augmenting paths up to that length until a search finds none."""
    mate = _greedy(graph)

    def flip(v: int, most: int, marked: set[int]) -> bool:
        for u in graph[v]:
            if u in marked or (u in mate and most < 3):
                continue
            if u in mate:
                pair = {u, mate[u]}
                marked |= pair
                if not flip(mate[u], most - 2, marked):
                    if unmark:
                        marked -= pair
                    continue
            mate[u], mate[v] = v, u
            return True
        return False

    for most in lengths:
        while sum(flip(v, most, {v}) for v in graph if v not in mate):
            pass
    return _edges(mate)


def paths_too_short(graph: nx.Graph[int]) -> Edges:
    """Fault: the range of path lengths stops before 9. Fails on 10 nodes."""
    return _short_paths(graph, range(3, 9, 2), unmark=True)


def stale_marks(graph: nx.Graph[int]) -> Edges:
    """Fault: a depth-limited search keeps its marks when it backs up. Fails on 6 nodes."""
    return _short_paths(graph, range(3, 8, 2), unmark=False)


def random_edges(node: Node[None]) -> Program[int | None]:
    """Right: greedy in a random order of the edges, each ranked by the coins of both ends."""
    draws = {port: node.coins.below(2**20, "rank", port) for port in node.ports}
    heard = yield node.send({port: (draw, node.id) for port, draw in draws.items()})
    rank = {port: (draws[port] ^ draw, sorted((node.id, v))) for port, (draw, v) in heard.items()}
    while heard:
        best = min(heard, key=rank.__getitem__)
        if best in (yield node.send({best: True})):
            return best
        heard = yield node.broadcast(True)
    return None


def hopeful_random_edges(node: Node[None]) -> Program[int | None]:
    """Fault: a random order is believed to give 2/3 of the optimum on average. Fails on 60 nodes.

    On a clique with a leaf at each node, the share tends to 1/2.
    """
    return (yield from random_edges(node))
