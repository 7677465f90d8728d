"""The finders that the built-in problems name. Each starts from a valid answer that is `known`.

With `seconds` of None nothing depends on a clock, and a very large graph gets a looser bound.
"""

from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from wakeproof.checkers.optima import blossom, covers, duality
from wakeproof.spec.graph import Graph, Mask
from wakeproof.spec.matching import edges_of
from wakeproof.spec.specification import Answer

Found: TypeAlias = tuple[Answer, Fraction, str]
"""The best answer found, a bound that no answer passes, and what shows that bound."""

_ONE_PASS_FROM = 1_000_000  # nodes plus edges


def matching(graph: Graph[Any], known: Answer, seconds: float | None) -> Found:
    """Edmonds' algorithm, with a Tutte–Berge set."""
    if seconds is None and graph.n + graph.m >= 10 * _ONE_PASS_FROM:
        best, barrier = known, _next_to_leaves(graph)
    else:
        mate, parity = blossom.maximum_matching(*graph.adjacency)
        best, barrier = Answer(edges_of(graph, mate)), parity == blossom.ODD
    return best, Fraction(duality.matching_bound(graph, barrier)), "a Tutte–Berge set"


def fractional(graph: Graph[Any], known: Answer, seconds: float | None) -> Found:
    """A matching of the double cover, with a fractional cover."""
    if seconds is None and graph.n + graph.m >= _ONE_PASS_FROM:
        best, whole = known, _next_to_leaves(graph)
        weights, rest = 2 * whole, ~whole[graph.tails] & ~whole[graph.heads]
        weights[graph.tails[rest]] = weights[graph.heads[rest]] = 1
    else:
        halves, weights = blossom.maximum_fractional_matching(graph)
        best = Answer(halves, 2)
    return best, duality.fractional_bound(graph, weights), "a fractional cover"


def cover(graph: Graph[Any], known: Answer, seconds: float | None) -> Found:
    """Reductions, then z3 on the parts that they leave open."""
    if seconds is None and graph.n + graph.m >= _ONE_PASS_FROM:
        found = covers.bound_by_cliques(graph)
    else:
        found = covers.bound_by_parts(graph, known.values, seconds or 0)
    best = min(known, Answer(found.cover), key=lambda answer: answer.size)
    return best, Fraction(found.at_least), found.proof


def _next_to_leaves(graph: Graph[Any]) -> Mask:
    """The neighbours of leaves, taken out round by round for as long as leaves are common."""
    taken, us, vs = np.zeros(graph.n, dtype=np.bool_), graph.tails, graph.heads
    leaf = graph.degrees == 1
    for _ in range(10):
        taken[vs[leaf[us]]] = taken[us[leaf[vs] & ~leaf[us]]] = True
        if np.count_nonzero(leaf) <= graph.n // 1000:
            break
        rest = ~taken[us] & ~taken[vs]
        us, vs = us[rest], vs[rest]
        leaf = np.bincount(us, minlength=graph.n) + np.bincount(vs, minlength=graph.n) == 1
    return taken
