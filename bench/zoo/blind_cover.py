"""Solvers for vertex cover. `blind.py` lists their claims."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TypeAlias

import networkx as nx

from wakeproof import Node, Program

Rest: TypeAlias = dict[int, set[int]]
"""The edges not yet covered, as the neighbours of each node that has any."""


def _rest(graph: nx.Graph[int]) -> Rest:
    return {v: set(graph[v]) for v in graph if graph[v]}


def _without(rest: Rest, taken: set[int]) -> Rest:
    return {v: left for v, near in rest.items() if v not in taken and (left := near - taken)}


def _busiest(rest: Rest) -> int:
    return max(rest, key=lambda v: len(rest[v]))


def greatest_degree(graph: nx.Graph[int]) -> set[int]:
    """Fault: greedy by degree is believed to have ratio 2, not log n. Fails on 50 nodes."""
    rest, cover = _rest(graph), set()
    while rest:
        cover.add(v := _busiest(rest))
        rest = _without(rest, {v})
    return cover


def _branches(rest: Rest) -> list[set[int]]:
    """Sets of which a minimum cover holds one: a leaf's neighbour, or a node or its neighbours."""
    for near in rest.values():
        if len(near) == 1:
            return [near]
    v = _busiest(rest)
    return [{v}] if len(rest[v]) == 2 else [{v}, rest[v]]  # On a cycle, any node will do.


def _matching_bound(rest: Rest) -> int:
    matched: set[int] = set()
    for v, near in rest.items():
        if v not in matched and (free := near - matched):
            matched |= {v, min(free)}
    return len(matched) // 2


def _search(
    graph: nx.Graph[int],
    branches: Callable[[Rest], list[set[int]]] = _branches,
    bound: Callable[[Rest], int] = _matching_bound,
    key: Callable[[Rest], Hashable] = frozenset,
) -> set[int]:
    """Depth-first branch and bound. A rest with a known key is searched again only if cheaper."""
    whole, best = _rest(graph), set(graph)
    cheapest: dict[Hashable, int] = {}
    stack: list[set[int]] = [set()]
    while stack:
        cover = stack.pop()
        rest = _without(whole, cover)
        if not rest:
            best = min(best, cover, key=len)
        elif len(cover) < min(len(best) - bound(rest), cheapest.get(key(rest), len(graph))):
            cheapest[key(rest)] = len(cover)
            stack.extend(cover | taken for taken in reversed(branches(rest)))
    return best


def branch_and_bound(graph: nx.Graph[int]) -> set[int]:
    """Right: exact, in exponential time."""
    return _search(graph)


def mean_degree_bound(graph: nx.Graph[int]) -> set[int]:
    """Fault: the bound m/Δ is taken with the mean degree, giving n/2. Fails on 10 nodes."""
    return _search(graph, bound=lambda rest: len(rest) // 2)


def careless_degree_two(graph: nx.Graph[int]) -> set[int]:
    """Fault: both neighbours of a node of degree 2 are taken, even if apart. Fails on 6 nodes."""

    def branches(rest: Rest) -> list[set[int]]:
        fewest = min(rest.values(), key=len)
        return [fewest] if len(fewest) <= 2 else _branches(rest)

    return _search(graph, branches)


def degree_sequence_memo(graph: nx.Graph[int]) -> set[int]:
    """Fault: rests with the same degrees are believed isomorphic. Fails on 14 nodes."""
    return _search(graph, key=lambda rest: tuple(sorted(map(len, rest.values()))))


def greedy_when_subcubic(graph: nx.Graph[int]) -> set[int]:
    """Fault: branching stops at degree 3, where 2 is the easy case. Fails on 7 nodes."""

    def branches(rest: Rest) -> list[set[int]]:
        return _branches(rest)[: 1 if len(rest[_busiest(rest)]) <= 3 else 2]

    return _search(graph, branches)


def neighbourhood_masks(node: Node[None]) -> Program[bool]:
    """Fault: a neighbourhood is sent as a mask of n bits, too long a message. Fails on 129 nodes.

    A node stays out if its neighbours form a clique and none with the same clique comes first.
    """
    ids = yield node.broadcast(node.id)
    mine = sum(1 << v for v in (node.id, *ids.values()))
    masks = yield node.broadcast(mine)
    return any(mine & ~mask or (mask == mine and ids[p] < node.id) for p, mask in masks.items())
