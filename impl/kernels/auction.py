"""The compiled twin of the auction, with a function for each of the three rounds of a step."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from wakeproof.impl.jit import bit_length, inline, kernel
from wakeproof.impl.kernels.coins import Word, below
from wakeproof.impl.kernels.matching import clean_up, matched
from wakeproof.impl.kernels.meters import charge_messages, charge_round
from wakeproof.impl.kernels.network import Network
from wakeproof.impl.kernels.prefetch import prefetch
from wakeproof.impl.matching import auction as program
from wakeproof.impl.matching.auction import (
    DEAD_END,
    DENSE,
    FREE,
    MAX_EXTRA,
    SCALE,
    STEP,
    WAIT_ONE_IN,
)
from wakeproof.impl.model.algorithm import Outcome
from wakeproof.spec.graph import Counts, Graph, Ids, Mask

Quote: TypeAlias = tuple[int, int, int]

PRICE, VACANCY, SECOND, DEGREE = range(4)
NOBODY = -1
GONE = DEAD_END + 1  # both prices of a node that has left


class Market(NamedTuple):
    """The graph, the meters, what each node keeps, and what it says and hears in this step."""

    start: Counts
    ends: Ids
    awake: Counts
    table: Counts
    kept: Ids  # a row for each node: its quote, and how many offers it heard last
    offer: Ids  # that row, as it was sent
    word: Ids  # a row with its alternative
    mate: Ids
    partner: Ids  # the mate or the choice, to which the word goes
    winner: Ids
    bids: Mask


def auction(graph: Graph[Any], steps: int, seed: int) -> Outcome:
    """The twin of the catalogue's `auction`."""
    net = Network.whole(graph, seed, program.STAGES)
    kept, offer, word = np.empty((3, graph.n, 4), np.int32)
    mate, partner, winner = np.full((3, graph.n), NOBODY, np.int32)
    for column, first in enumerate((FREE, net.ids, DEAD_END, graph.degrees)):
        kept[:, column] = first
    state = kept, offer, word, mate, partner, winner, np.zeros(graph.n, np.bool_)
    market = Market(*graph.adjacency, net.awake, net.table, *state)
    nodes = net.ids[graph.degrees > 0]
    for step in range(steps + MAX_EXTRA):
        _offers(market, nodes, STEP * step)
        _words(market, nodes, step, net.coins("wait"), net.coins("choice"), net.coins("bid"))
        reach = np.array([program.reach(step, steps + extra) for extra in range(MAX_EXTRA + 1)])
        leaves, outbid = _answers(market, nodes, STEP * step + 2, reach)
        net.events[program.OUTBID] += outbid
        offer[nodes[leaves]], nodes = GONE, nodes[~leaves]
        if not len(nodes):
            break
    clean_up(net, mate, program.STAGES.index(program.CLEAN_UP), STEP * (steps + MAX_EXTRA))
    return matched(net, mate)


@inline
def _read(rows: Ids, v: int) -> Quote:
    return rows[v, PRICE], rows[v, VACANCY], rows[v, SECOND]


@inline
def _write(rows: Ids, v: int, quote: Quote) -> None:
    rows[v, PRICE], rows[v, VACANCY], rows[v, SECOND] = quote


@inline
def _bits(quote: Quote) -> int:
    return bit_length(quote[PRICE]) + bit_length(quote[VACANCY]) + bit_length(quote[SECOND])


@inline
def _price_for(rows: Ids, v: int, vacancy: int) -> int:
    return int(rows[v, SECOND] if rows[v, VACANCY] == vacancy else rows[v, PRICE])


@inline
def _best_quote(start: Counts, ends: Ids, offer: Ids, v: int, but: int) -> Quote:
    near, best, second = ends[start[v] : start[v + 1]], DEAD_END << 32, DEAD_END
    for u in near:
        if u != but:
            best = min(best, np.int64(offer[u, PRICE]) << 32 | offer[u, VACANCY])
    vacancy = best & 0xFFFFFFFF
    for u in near:
        if u != but:
            second = min(second, _price_for(offer, u, vacancy))
    return best >> 32, vacancy, second


@inline
def _choose(near: Ids, offer: Ids, v: int, price: int, word: Word, step: int) -> int:
    vacancy, least, total = offer[v, VACANCY], len(offer), 0
    for u in near:
        if _price_for(offer, u, vacancy) == price:
            least = min(least, offer[u, DEGREE])
    for u in near:
        if _price_for(offer, u, vacancy) == price:
            total += (SCALE * least // offer[u, DEGREE]) ** 3
    drawn = below(word, v, step, total)
    for u in near:
        if _price_for(offer, u, vacancy) == price:
            drawn -= (SCALE * least // offer[u, DEGREE]) ** 3
            if drawn < 0:
                break
    return int(u)


@inline
def _pair(mate: Ids, kept: Ids, v: int, u: int, alternative: Quote) -> None:
    price, vacancy, second = alternative
    mate[v] = u
    _write(kept, v, (min(price + 1, DEAD_END), vacancy, min(second + 1, DEAD_END)))


@kernel
def _offers(market: Market, nodes: Ids, at: int) -> None:
    _, _, awake, table, kept, offer, _, _, _, winner, _ = market
    for v in nodes:
        quote, degree = _read(kept, v), kept[v, DEGREE]
        _write(offer, v, quote)
        offer[v, DEGREE], winner[v] = degree, NOBODY
        charge_round(awake, table, 0, v, at, degree, _bits(quote) + bit_length(np.int64(degree)))


@kernel
def _words(market: Market, nodes: Ids, step: int, wait: Word, pick: Word, bid: Word) -> None:
    start, ends, awake, table, kept, offer, word, mate, partner, winner, bids = market
    for v in nodes:
        heard, price, u = 0, GONE, mate[v]
        for arc in range(start[v], start[v + 1]):
            prefetch(offer, 4 * np.int64(ends[min(arc + 32, len(ends) - 1)]))
            heard += offer[ends[arc], PRICE] != GONE
            price = min(price, _price_for(offer, ends[arc], offer[v, VACANCY]))
        kept[v, DEGREE], partner[v], bids[v] = heard, NOBODY, False
        if u < 0:
            if not heard or (price != FREE and below(wait, v, step, WAIT_ONE_IN) == 0):
                continue
            u = _choose(ends[start[v] : start[v + 1]], offer, v, price, pick, step)
            own, theirs = offer[v, DEGREE], offer[u, DEGREE]
            heads = own == theirs and below(bid, v, step, 2) == 0
            bids[v] = price != FREE or own < theirs or heads
            if bids[v] and (winner[u] < 0 or own < offer[winner[u], DEGREE]):
                winner[u] = v
        partner[v], alternative = u, _best_quote(start, ends, offer, v, u)
        _write(word, v, alternative)
        charge_round(awake, table, 0, v, STEP * step + 1, 1, _bits(alternative) + 1)


@kernel
def _answers(market: Market, nodes: Ids, at: int, reach: Counts) -> tuple[Mask, int]:
    """Which of `nodes` leave, and how many are outbid. Whoever takes a bid pairs both ends."""
    start, ends, awake, table, kept, offer, word, mate, partner, winner, bids = market
    leaves, outbid = np.zeros(len(nodes), np.bool_), 0
    for i, v in enumerate(nodes):
        u, w = partner[v], winner[v]
        if u < 0:
            leaves[i] = kept[v, DEGREE] == 0
        elif offer[v, PRICE] != FREE:
            own, theirs = _read(word, v), _read(word, u)
            if max(own[PRICE], theirs[PRICE]) == DEAD_END:
                leaves[i] = True
            elif w >= 0:
                charge_round(awake, table, 0, v, at, 1, _bits(own))
                charge_messages(table, 0, 1, _bits(_read(offer, w)))
                _pair(mate, kept, v, w, _read(word, w))
                _pair(mate, kept, w, v, own)
            else:
                _pair(mate, kept, v, u, theirs)
                if theirs[PRICE] == FREE:
                    charge_round(awake, table, 0, v, at, 0, 0)
                if winner[u] >= 0:
                    _write(kept, v, _read(offer, winner[u]))
                    mate[v], outbid = NOBODY, outbid + 1
                    continue
                path = min(
                    own[PRICE] + _price_for(word, u, own[VACANCY]), own[SECOND] + theirs[PRICE]
                )
                extra = bit_length(max(offer[v, DEGREE], offer[u, DEGREE]) // (DENSE // 2)) - 1
                leaves[i] = path > reach[min(extra, MAX_EXTRA)]
        elif partner[u] == v:
            _pair(mate, kept, v, u, _read(word, u))
        elif bids[v]:
            charge_round(awake, table, 0, v, at, 0, 0)
        elif w >= 0:
            own = _best_quote(start, ends, offer, v, w)
            charge_round(awake, table, 0, v, at, 1, _bits(own))
            _pair(mate, kept, v, w, _read(word, w))
            _pair(mate, kept, w, v, own)
    return leaves, outbid
