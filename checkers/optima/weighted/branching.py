"""A lightest cover of a small graph by exhaustive search, with sets of nodes as bits."""

from functools import cache
from typing import Any

import numpy as np

from wakeproof.spec.graph import Graph, Mask

UP_TO = 48  # nodes; up to here the search is quicker than z3


def lightest_cover(graph: Graph[Any], weights: list[int]) -> Mask:
    """What a heaviest independent set leaves out."""
    around = [sum(1 << u for u in ends) for ends in graph.neighbours]
    bits = [(1 << v, ends) for v, ends in enumerate(around)]

    def component(v: int, nodes: int) -> int:
        reached = waiting = 1 << v
        while waiting:
            u = waiting.bit_length() - 1
            new = around[u] & nodes & ~reached
            reached, waiting = reached | new, (waiting ^ 1 << u) | new
        return reached

    @cache
    def heaviest(nodes: int) -> tuple[int, int]:
        """The weight and the members of a best independent set among `nodes`."""
        if nodes.bit_count() <= 1:
            return nodes and weights[nodes.bit_length() - 1], nodes
        degrees = [(ends & nodes).bit_count() if bit & nodes else -1 for bit, ends in bits]
        v = degrees.index(max(degrees))
        if (part := component(v, nodes)) != nodes:
            (a, these), (b, those) = heaviest(part), heaviest(nodes ^ part)
            return a + b, these | those
        weight, members = heaviest((nodes ^ 1 << v) & ~around[v])
        return max((weight + weights[v], members | 1 << v), heaviest(nodes ^ 1 << v))

    members = heaviest((1 << graph.n) - 1)[1]
    return np.array([not members >> v & 1 for v in range(graph.n)], dtype=np.bool_)
