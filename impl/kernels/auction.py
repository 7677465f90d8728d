"""The compiled twin of the auction, with a function for each of the three rounds of a step."""

from typing import Any, NamedTuple

import numpy as np

from wakeproof.impl.jit import bit_length, inline, kernel
from wakeproof.impl.kernels.coins import Word, below
from wakeproof.impl.kernels.matching import clean_up, matched
from wakeproof.impl.kernels.meters import charge_round
from wakeproof.impl.kernels.network import Network
from wakeproof.impl.matching.auction import CLEAN_UP, FREE, OUTBID, RESTS, SCALE, STAGES, STEP
from wakeproof.impl.model.algorithm import Outcome
from wakeproof.spec.graph import Counts, Graph, Ids, Mask

NOBODY = -1
GONE = 2**31 - 1  # the offer of a node that has left


class Market(NamedTuple):
    """The graph, the meters, what each node keeps, and what it says and hears in this step."""

    start: Counts
    ends: Ids
    awake: Counts
    table: Counts
    mate: Ids
    price: Ids
    rests_until: Ids
    heard: Ids  # how many offers
    offer: Ids
    degree: Ids
    partner: Ids  # the mate or the choice, to which a word goes
    alternative: Ids
    winner: Ids
    bids: Mask
    leaves: Mask


def auction(graph: Graph[Any], steps: int, seed: int) -> Outcome:
    """The twin of the catalogue's `auction`."""
    net = Network.whole(graph, seed, STAGES)
    firsts = NOBODY, 0, 0, graph.degrees, GONE, 0, NOBODY, 0, NOBODY
    fields: list[Any] = [np.full(graph.n, first, np.int32) for first in firsts]
    fields += [np.zeros(graph.n, np.bool_) for _ in range(2)]
    market = Market(*graph.adjacency, net.awake, net.table, *fields)
    nodes = net.ids[graph.degrees > 0]
    coins = net.coins("rest"), net.coins("choice"), net.coins("bid")
    for step in range(steps):
        reach = 2 * (steps - step)
        _offers(market, nodes, STEP * step)
        net.events[RESTS] += _words(market, nodes, step, reach, *coins)
        net.events[OUTBID] += _answers(market, nodes, STEP * step + 2, reach)
        nodes = nodes[~market.leaves[nodes]]
        market.offer[market.leaves] = GONE
        if not len(nodes):
            break
    clean_up(net, market.mate, STAGES.index(CLEAN_UP), STEP * steps)
    return matched(net, market.mate)


@kernel
def _offers(m: Market, nodes: Ids, at: int) -> None:
    awake, table, mate, price, heard = m.awake, m.table, m.mate, m.price, m.heard
    offer, degree, winner = m.offer, m.degree, m.winner
    for v in nodes:
        offer[v], degree[v], winner[v] = FREE if mate[v] < 0 else price[v], heard[v], NOBODY
        bits = bit_length(np.int64(offer[v])) + bit_length(np.int64(heard[v]))
        charge_round(awake, table, 0, v, at, heard[v], bits)


@inline
def _cheapest(start: Counts, ends: Ids, offer: Ids, v: int, but: int, cap: int) -> tuple[int, int]:
    """The lowest offer that v hears from others than `but`, and how many it hears in all."""
    lowest, heard = cap, 0
    for arc in range(start[v], start[v + 1]):
        u = np.uint32(ends[np.uint64(arc)])
        heard += offer[u] != GONE
        lowest = min(lowest, cap if u == but else offer[u])
    return lowest, heard


@inline
def _choose(near: Ids, offer: Ids, degree: Ids, price: int, word: Word, v: int, step: int) -> int:
    least, total = GONE, 0
    for u in near:
        if offer[u] == price:
            least = min(least, degree[u])
    for u in near:
        if offer[u] == price:
            total += (SCALE * least // degree[u]) ** 3
    drawn = below(word, v, step, total)
    for u in near:
        if offer[u] == price:
            drawn -= (SCALE * least // degree[u]) ** 3
            if drawn < 0:
                return int(u)
    return NOBODY


@kernel
def _words(m: Market, nodes: Ids, step: int, reach: int, rest: Word, pick: Word, bid: Word) -> int:
    """Each node hears the offers and sends its word. Returns how many began a rest."""
    start, ends, awake, table, mate, _, rests_until, heard, offer, degree = m[:10]
    partner, alternative, winner, bids, leaves = m[10:]
    rests = 0
    for v in nodes:
        u, bids[v] = mate[v], False
        price, heard[v] = _cheapest(start, ends, offer, v, u, reach + 1)
        if u < 0:
            partner[v], leaves[v] = NOBODY, price > reach
            if leaves[v]:
                continue
            if price != FREE:
                if rests_until[v] <= step and below(rest, v, step, step + 4) < 2:
                    rests_until[v], rests = step + 1 + step // 3, rests + 1
                if step < rests_until[v]:
                    continue
            u = _choose(ends[start[v] : start[v + 1]], offer, degree, price, pick, v, step)
            heads = degree[v] == degree[u] and below(bid, v, step, 2) == 0
            bids[v] = price != FREE or degree[v] < degree[u] or heads
            if bids[v] and (winner[u] < 0 or degree[v] < degree[winner[u]]):
                winner[u] = v
            price, _ = _cheapest(start, ends, offer, v, u, reach + 1)
        partner[v], alternative[v] = u, price
        charge_round(awake, table, 0, v, STEP * step + 1, 1, bit_length(price) + 1)
    return rests


@inline
def _pair(mate: Ids, price: Ids, v: int, u: int, alternative: int) -> None:
    mate[v], price[v] = u, max(price[v], alternative + 1)


@kernel
def _answers(m: Market, nodes: Ids, at: int, reach: int) -> int:
    """Each node acts on the words, and a seller for its winner too. Returns how many are outbid."""
    start, ends, awake, table, mate, price, _, _, offer, _ = m[:10]
    partner, alternative, winner, bids, leaves = m[10:]
    outbid = 0
    for v in nodes:
        u, w = partner[v], winner[v]
        if u < 0:
            continue
        if offer[v] != FREE:
            if alternative[v] + alternative[u] > reach:
                leaves[v] = True
            elif w >= 0:
                charge_round(awake, table, 0, v, at, 2, 1)
                price[v] += 1
                _pair(mate, price, v, w, alternative[w])
                _pair(mate, price, w, v, FREE)
            elif winner[u] >= 0:
                charge_round(awake, table, 0, v, at, 0, 0)
                mate[v], outbid = NOBODY, outbid + 1
            else:
                _pair(mate, price, v, u, alternative[u])
                if alternative[u] == FREE:
                    charge_round(awake, table, 0, v, at, 0, 0)
        elif partner[u] == v:
            _pair(mate, price, v, u, alternative[u])
        elif bids[v]:
            charge_round(awake, table, 0, v, at, 0, 0)
        elif w >= 0:
            other, _ = _cheapest(start, ends, offer, v, w, reach + 1)
            charge_round(awake, table, 0, v, at, 1, bit_length(other))
            _pair(mate, price, v, w, alternative[w])
            _pair(mate, price, w, v, other)
    return outbid
