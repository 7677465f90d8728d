"""Solvers for maximal independent set. `blind.py` lists their claims."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable
from itertools import count

import networkx as nx
import numpy as np

from wakeproof import Node, Program


def shuffled_greedy(graph: nx.Graph[int], seed: int = 0) -> set[int]:
    """Right: greedy in a random order."""
    chosen: set[int] = set()
    for v in random.Random(seed).sample(sorted(graph), len(graph)):
        if chosen.isdisjoint(graph[v]):
            chosen.add(v)
    return chosen


def recursive_greedy(graph: nx.Graph[int]) -> set[int]:
    """Fault: a depth-first greedy meets Python's recursion limit. Fails on 1,100 nodes."""
    chosen: set[int] = set()
    seen: set[int] = set()

    def visit(v: int) -> None:
        if v not in seen:
            seen.add(v)
            if chosen.isdisjoint(graph[v]):
                chosen.add(v)
            for u in graph[v]:
                visit(u)

    for v in graph:
        visit(v)
    return chosen


def byte_counters(graph: nx.Graph[int]) -> set[int]:
    """Fault: the count of chosen neighbours is a byte, and wraps to 0. Fails on 257 nodes."""
    chosen = set()
    blockers = np.zeros(len(graph), np.uint8)
    for v in sorted(graph, key=lambda v: len(graph[v])):
        if not blockers[v]:
            chosen.add(v)
            blockers[list(graph[v])] += 1
    return chosen


def word_masks(graph: nx.Graph[int]) -> set[int]:
    """Fault: the set of blocked nodes is one 64-bit word. Fails on 65 nodes."""
    bit = np.uint64(1) << np.arange(len(graph), dtype=np.uint64)
    chosen, blocked = set(), np.uint64(0)
    for v in range(len(graph)):
        if not blocked & bit[v]:
            chosen.add(v)
            blocked |= np.bitwise_or.reduce(bit[list(graph[v])])
    return chosen


def rows_as_labels(graph: nx.Graph[int]) -> set[int]:
    """Fault: row i is taken for node i, but rows are in insertion order. Fails on 3 nodes."""
    chosen: list[int] = []
    for v, row in enumerate(nx.to_numpy_array(graph)):
        if not row[chosen].any():
            chosen.append(v)
    return set(chosen)


def _local_minima(node: Node[None], ranks: Iterable[int]) -> Program[bool]:
    """One phase for each rank: local minima join, and their neighbours leave."""
    for rank in ranks:
        heard = yield node.broadcast(rank)
        if all(rank <= other for other in heard.values()):
            yield node.broadcast(True)
            return True
        if (yield node.listen()):
            break
    return False


def tied_ranks(node: Node[None]) -> Program[bool]:
    """Fault: Luby's ranks below n⁴ are believed distinct. Fails on 2 nodes, one time in 16."""
    ranks = (node.coins.below(node.bounds.n**4, "rank", phase) for phase in count())
    return (yield from _local_minima(node, ranks))


def logarithmic_phases(node: Node[None]) -> Program[bool]:
    """Fault: Luby's budget of about 2 log n phases, but ids for ranks. Fails on 21 nodes."""
    return (yield from _local_minima(node, [node.id] * (2 * node.bounds.n.bit_length())))


def ids_as_ranks(node: Node[None]) -> Program[bool]:
    """Fault: ids are believed to be as cheap as random ranks. Fails on 50 nodes."""
    return (yield from _local_minima(node, (node.id for _ in count())))


def _slotted_greedy(node: Node[None], slot_of: Callable[[int, int], int]) -> Program[bool]:
    """Each node decides in a round of its own, and wakes before only for its neighbours'."""
    slot = 1 + slot_of(node.degree, node.id)
    heard = yield node.broadcast(slot)
    for earlier in sorted({other for other in heard.values() if other < slot}):
        if (yield node.listen(at=earlier)):
            return False
    yield node.broadcast(True, at=slot)
    return True


def degree_slots(node: Node[None]) -> Program[bool]:
    """Right: greedy by degree, and then by id."""
    return (yield from _slotted_greedy(node, lambda degree, v: degree * node.bounds.n + v))


def packed_slots(node: Node[None]) -> Program[bool]:
    """Fault: the id gets 8 bits of the slot, so neighbours can share one. Fails on 257 nodes."""
    return (yield from _slotted_greedy(node, lambda degree, v: degree << 8 | v))
