"""A lightest vertex cover, or bounds on it: `optima.covers`, with a flow in place of a matching."""

from time import monotonic
from typing import Any

import numpy as np

from wakeproof.checkers.optima.covers import CoverBounds, one_side, pieces
from wakeproof.checkers.optima.duality import components, packing_bounds
from wakeproof.checkers.optima.small import by_branching
from wakeproof.spec.cover import COVER
from wakeproof.spec.graph import Counts, Graph, Mask
from wakeproof.spec.weights import Weights

EXHAUSTIVE = "an exhaustive search"


def bound_by_parts(graph: Graph[Any], weights: Weights, known: Mask, seconds: float) -> CoverBounds:
    """In units of the weights' numerators. z3 has `seconds` for the large parts left open."""
    weight = weights.numerators
    halves, share = _largest_packing(graph, weight.tolist())
    # Nemhauser and Trotter: some lightest cover has the nodes of share 2 and none of share 0.
    undecided = share == 1
    part = components(graph, undecided[graph.tails] == undecided[graph.heads])
    lower = packing_bounds(graph, weight, part, halves)

    def totals(members: Mask) -> Counts:
        sums = np.zeros(graph.n, dtype=weight.dtype)
        np.add.at(sums, part[members], weight[members])
        return sums

    cover = _trimmed(graph, weight, share > 0)
    for other in (known, one_side(graph, undecided)):
        cover = np.where(undecided & (totals(other) < totals(cover))[part], other, cover)
    proofs, deadline = {"a packing of the edges": None}, monotonic() + seconds
    for p, nodes, piece in pieces(graph, part, lower < totals(cover)):
        piece.node_weights = Weights(weight[nodes])
        found, proof = by_branching(COVER, piece), EXHAUSTIVE
        settled = found is not None
        if not settled and monotonic() < deadline:
            from wakeproof.checkers.optima.formulas import solve

            (found, settled), proof = solve(COVER, piece, deadline - monotonic()), "z3"
        if found and COVER.size(piece, found) < weight[nodes][cover[nodes]].sum():
            cover[nodes] = found.values
        if settled:
            lower[p], proofs[proof] = weight[nodes][cover[nodes]].sum(), None
    return CoverBounds(cover, int(lower.sum()), " and ".join(proofs))


def _largest_packing(graph: Graph[Any], weight: list[int]) -> tuple[list[int], Counts]:
    """In halves: an amount for each edge, and each node's share in a fractional cover of that sum.

    Both are read off a maximum flow, in which each node sends up to its weight to its neighbours,
    and receives up to its weight. `flow[v][u]` is what v receives from u.
    """
    neighbours, to_send, to_receive = graph.neighbours, list(weight), list(weight)
    flow = [dict.fromkeys(ends, 0) for ends in neighbours]
    senders = graph.degrees.argsort(kind="stable").tolist()

    sent_by: dict[int, int]  # for each receiver that a search has reached
    relieved_at: dict[int, int]  # for each such sender, where it can send less; -1 at a start

    def augment(v: int) -> None:
        path = [v, sent_by[v]]
        while (before := relieved_at[path[-1]]) >= 0:
            path += before, sent_by[before]
        added = list(zip(path[0::2], path[1::2], strict=True))
        undone = list(zip(path[2::2], path[1::2], strict=False))
        amount = min(to_receive[v], to_send[path[-1]], *(flow[x][u] for x, u in undone))
        to_receive[v] -= amount
        to_send[path[-1]] -= amount
        for arcs, change in ((added, amount), (undone, -amount)):
            for x, u in arcs:
                flow[x][u] += change

    for u in senders:
        for v in neighbours[u]:
            flow[v][u] = amount = min(to_send[u], to_receive[v])
            to_send[u] -= amount
            to_receive[v] -= amount
    while True:
        senders = [u for u in senders if to_send[u]]
        queue, relieved_at, sent_by = list(senders), dict.fromkeys(senders, -1), {}
        for u in queue:
            for v in neighbours[u]:
                if v not in sent_by:
                    sent_by[v] = u
                    further = [x for x, sent in flow[v].items() if sent and x not in relieved_at]
                    relieved_at.update((x, v) for x in further)
                    queue += further
        if not (open_ends := [v for v in sent_by if to_receive[v]]):
            break
        for v in open_ends:
            augment(v)
    share = [(v not in relieved_at) + (v in sent_by) for v in range(graph.n)]
    return [flow[u][v] + flow[v][u] for u, v in graph.edges()], np.array(share, dtype=np.int64)


def _trimmed(graph: Graph[Any], weight: Counts, cover: Mask) -> Mask:
    """The cover without the nodes that it can spare, trying those that cost most an edge first."""
    member, cost, neighbours = cover.tolist(), weight.tolist(), graph.neighbours
    for v in sorted(range(graph.n), key=lambda v: -(cost[v] << 20) // (len(neighbours[v]) + 1)):
        member[v] = member[v] and not all(member[u] for u in neighbours[v])
    return np.array(member, dtype=np.bool_)
