"""Solvers for fractional matching. `blind.py` lists their claims."""

from __future__ import annotations

from fractions import Fraction
from typing import TypeAlias

import networkx as nx

from wakeproof import Node, Program

Values: TypeAlias = dict[tuple[int, int], Fraction]


def _double(graph: nx.Graph[int], start: Fraction) -> Values:
    """For log Δ phases, double each edge whose ends both have a load of at most 1/2."""
    values = dict.fromkeys(graph.edges, start)
    for _ in range(_max_degree(graph).bit_length()):
        load = [Fraction(0)] * len(graph)
        for edge, value in values.items():
            for v in edge:
                load[v] += value
        for u, v in values:
            if 2 * max(load[u], load[v]) <= 1:
                values[u, v] *= 2
    return values


def _max_degree(graph: nx.Graph[int]) -> int:
    return max((len(graph[v]) for v in graph), default=0)


def doubling(graph: nx.Graph[int]) -> Values:
    """Right: from 1/Δ, every edge comes to have an end with a load above 1/2."""
    return _double(graph, Fraction(1, _max_degree(graph) or 1))


def doubling_from_n(graph: nx.Graph[int]) -> Values:
    """Fault: it starts from 1/n, but still has only log Δ phases. Fails on 9 nodes."""
    return _double(graph, Fraction(1, len(graph) or 1))


def tidy_shares(node: Node[None]) -> Program[list[Fraction]]:
    """Fault: 1/degree is rounded to a small denominator, and can round up. Fails on 102 nodes."""
    degrees = yield node.broadcast(node.degree)
    shares = (1 / max(node.degree, degrees[port]) for port in node.ports)
    return [Fraction(share).limit_denominator(100) for share in shares]
