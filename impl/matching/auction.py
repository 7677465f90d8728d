"""A matching by auction: free nodes bid their way along augmenting paths, led by prices.

A matched node that takes a bid frees its old mate, so the matching never shrinks. It grows when two
free nodes meet, or when both mates take bids at once. A node's price estimates how many matched
edges lie between it and a free node, by way of its mate. Nodes whose prices show that no path
through them could be finished in the steps that remain go to sleep. This is not in the paper.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

from wakeproof.impl.matching.israeli_itai import match_maximally
from wakeproof.impl.model.algorithm import Algorithm, Preset, Trial
from wakeproof.impl.model.node import Bounds, Node, Program
from wakeproof.spec.claims import MAXIMAL, VALID, Claim, mean_awake, mean_ratio, rounds
from wakeproof.spec.errors import InfeasibleBudget
from wakeproof.spec.matching import MATCHING

STAGES = BIDDING, CLEAN_UP = "bidding", "clean-up"
EVENTS = OUTBID, RESTS = "nodes outbid", "rests"
STEP = 3  # rounds: offers, words to partners, answers
FREE = 0  # the price of a free node, and of no other
SCALE = 1024
MAX_STEPS = 10**6


class Offer(NamedTuple):
    """A node's price, and how many of its neighbours were still in the auction a step ago."""

    price: int
    degree: int


class Word(NamedTuple):
    """To a mate or a chosen neighbour: the lowest price among the sender's other neighbours."""

    alternative: int
    is_bid: bool


@dataclass
class Trader:
    """What a node keeps from step to step. Its price counts only while it has a mate."""

    market: Collection[int]  # the ports whose other ends are still in the auction
    mate: int | None = None
    price: int = 0
    rests_until: int = 0

    def pair(self, mate: int, alternative: int) -> None:
        """Whoever takes this node sends `mate` on to its alternative, so prices are one above."""
        self.mate, self.price = mate, max(self.price, alternative + 1)


def auction(node: Node[Any], steps: int) -> Program[int | None]:
    """The port to this node's mate. The free nodes that remain end with a maximal matching."""
    if node.degree == 0:
        return None
    node.stage, me = BIDDING, Trader(node.ports)
    for step in range(steps):
        offer = Offer(FREE if me.mate is None else me.price, len(me.market))
        me.market = offers = yield node.broadcast(offer, to=me.market, at=STEP * step)
        reach = 2 * (steps - step)  # a path gets shorter by a matched edge at each end in a step
        if me.mate is not None:
            stays = yield from sell(node, me, me.mate, offers, reach)
        elif stays := cheapest(offers, None, reach) <= reach:
            yield from buy(node, me, step, offer.degree, offers, reach)
        node.reveal(mate=me.mate)
        if not stays:
            break
    if me.mate is not None:
        return me.mate
    node.stage = CLEAN_UP
    free = yield node.broadcast(True, at=STEP * steps)
    return (yield from match_maximally(node, free))


def buy(
    node: Node[Any], me: Trader, step: int, degree: int, offers: Mapping[int, Offer], reach: int
) -> Program[None]:
    """A free node chooses a cheapest neighbour. Two that choose each other are matched.

    Otherwise it either bids or takes a bid, never both. Of two free nodes the lower degree bids.
    """
    price = cheapest(offers, None, reach)
    if price != FREE and rests(node, me, step):
        return
    choice = choose(node, step, {p: o.degree for p, o in offers.items() if o.price == price})
    theirs = offers[choice].degree
    bids = price != FREE or degree < theirs
    if price == FREE and degree == theirs:
        bids = node.coins.chance(1, 2, "bid", step)
    words = yield node.broadcast(Word(cheapest(offers, choice, reach), bids), to=[choice])
    if choice in words:
        me.pair(choice, words[choice].alternative)
    elif bids:
        if answer := (yield node.listen()):
            me.pair(choice, answer[choice])
    elif (winner := best_bid(offers, words)) is not None:
        yield node.broadcast(cheapest(offers, winner, reach), to=[winner])
        me.pair(winner, words[winner].alternative)


def sell(
    node: Node[Any], me: Trader, mate: int, offers: Mapping[int, Offer], reach: int
) -> Program[bool]:
    """A matched node takes any bid, and tells its old mate. False if both mates leave for good."""
    own = cheapest(offers, mate, reach)
    words = yield node.broadcast(Word(own, False), to=[mate])
    theirs = words[mate].alternative
    if own + theirs > reach:
        return False
    if (winner := best_bid(offers, words)) is not None:
        yield node.broadcast(FREE, to=[winner, mate])  # the winner's alternative is the old mate
        me.price += 1
        me.pair(winner, words[winner].alternative)
    elif theirs == FREE and (yield node.listen()):  # only next to a free node can it get a bid
        node.count(OUTBID)
        me.mate = None
    else:
        me.pair(mate, theirs)
    return True


def cheapest(offers: Mapping[int, Offer], but: int | None, reach: int) -> int:
    """The lowest price on any port `but` one. All prices out of reach count the same."""
    return min([reach + 1, *(offer.price for port, offer in offers.items() if port != but)])


def choose(node: Node[Any], step: int, degrees: Mapping[int, int]) -> int:
    """A port, with weight 1/degree³. If the least degree always won, a crowd would bid for it."""
    ports, least = sorted(degrees), min(degrees.values())
    weights = [(SCALE * least // degrees[port]) ** 3 for port in ports]
    return ports[node.coins.weighted(weights, "choice", step)]


def best_bid(offers: Mapping[int, Offer], words: Mapping[int, Word]) -> int | None:
    """The bidder of least degree, if there is one."""
    bidders = [port for port, word in words.items() if word.is_bid]
    return min(bidders, key=lambda port: (offers[port].degree, port), default=None)


def rests(node: Node[Any], me: Trader, step: int) -> bool:
    """Whether to place no bid for a matched node in this step.

    Two free nodes could chase each other round a cycle for ever. Rests grow rarer and longer with
    time, so that a chase at any distance ends in a number of steps that is in proportion to it.
    """
    if me.rests_until <= step and node.coins.chance(2, step + 4, "rest", step):
        node.count(RESTS)
        me.rests_until = step + 1 + step // 3
    return step < me.rests_until


def steps_for(bounds: Bounds, epsilon: Fraction) -> int:
    """Enough for the hardest graphs that we know: half graphs, and cycles."""
    steps = ceil(Fraction(7, 10) / epsilon) + 1
    if steps > MAX_STEPS:
        raise InfeasibleBudget(
            f"this epsilon needs more than the limit of {MAX_STEPS:,} steps of the auction; "
            "choose a larger epsilon"
        )
    return steps


def _claims(epsilon: Fraction) -> tuple[Claim, ...]:
    return (
        VALID,
        MAXIMAL,
        mean_awake("2.1/ε + 7"),
        rounds("2.1/ε + 8 + log(n)"),
        Claim("ratio", Fraction(2)),
        mean_ratio(1 + epsilon),
    )


AUCTION: Algorithm[int] = Algorithm(
    MATCHING,
    "auction",
    "free nodes bid for matched ones at rising prices, then a maximal matching on what is left",
    auction,
    (Preset("practical", steps_for, _claims, Trial(must_happen=EVENTS)),),
    kernel="wakeproof.impl.kernels.auction:auction",
    effort=lambda steps: 3 * steps,
    uses_epsilon=True,
)
