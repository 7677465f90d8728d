"""The constants of the fractional matching algorithms, all derived from n, Δ and ε."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise, takewhile
from typing import Any

from wakeproof.impl.model.node import Bounds
from wakeproof.spec.errors import InfeasibleBudget

CERTAIN = 2**32  # probabilities are integers over this
MAX_STEPS = 1_000_000
MAX_INDEPENDENT_STEPS = 2_000  # a node draws once for each pair of sampled steps

# `ladder_for` has at most 1 + STEPS weights, since 1/ln(1+x) ≤ 1/x + 1/2.
DOUBLING = "(1.4/ε + 1.1)"
STEPS = f"{DOUBLING}·log(Δ)"


def inner_epsilon(epsilon: Any) -> Any:
    """The paper's ε for a final ratio of 2+`epsilon`: it solves 2/(1−ε) = 2+epsilon."""
    return epsilon / (2 + epsilon)


@dataclass(frozen=True)
class Ladder:
    """The weight of an active edge in each step, as integers over `one`.

    Floats would not do (F5): Δ copies of 1/Δ can exceed 1. Each weight is (1+ε) times the one
    before, rounded down, so a load below `tight` is at most `one` a step later.
    """

    epsilon: Fraction
    one: int
    tight: int  # a node freezes at this load, 1−ε rounded up
    weights: tuple[int, ...]  # from 1/Δ to the first that is tight by itself

    def scaled(self, value: Fraction) -> int:
        """`value` as an integer over `one`, rounded up."""
        return math.ceil(value * self.one)

    @cached_property
    def divisor(self) -> int:
        """About 1/ε. A load below `tight` is at most `one` once each of its Δ edges is `grown`."""
        max_degree = self.one // self.weights[0]
        return self.tight // (self.one - self.tight - max_degree) + 1

    def grown(self, value: int) -> int:
        """The next value of an edge that has left the weights. Even 0 grows."""
        return value + value // self.divisor + 1


@lru_cache(maxsize=64)
def ladder(max_degree: int, epsilon: Fraction) -> Ladder:
    """The weights for the paper's own ε."""
    steps = math.ceil(Fraction(math.log(max(max_degree, 2))) / epsilon)
    if steps > MAX_STEPS:
        raise InfeasibleBudget(
            f"this epsilon needs about 10^{math.log10(steps):.1f} rounds, above the limit of "
            f"{MAX_STEPS:,}; choose a larger epsilon"
        )
    unit = 1 << math.ceil(256 / epsilon).bit_length()  # rounding costs under 1/256 of the growth
    one = max(max_degree, 1) * unit
    tight = math.ceil((1 - epsilon) * one)
    weights = [unit]
    while weights[-1] < tight:
        weights.append(weights[-1] + weights[-1] * epsilon.numerator // epsilon.denominator)
    return Ladder(epsilon, one, tight, tuple(weights))


def ladder_for(bounds: Bounds, epsilon: Fraction) -> Ladder:
    """The weights that give the final ratio 2+`epsilon`."""
    return ladder(bounds.max_degree, inner_epsilon(epsilon))


@dataclass(frozen=True)
class Sampling:
    """When and how loads are estimated from samples instead of known (F2)."""

    ladder: Ladder
    chances: tuple[int, ...]  # p_h over CERTAIN, never falling, for each step before the hand-over
    threshold: int  # a node freezes once its estimate reaches this
    light: int  # a frozen node whose true load is below this froze too early
    nested: bool = True  # one draw a node; otherwise one for each pair (h, j), as in the paper
    scale_heavy: bool = (
        True  # scale a heavy node's edges down; otherwise zero them, as in the paper
    )

    @property
    def hand_over(self) -> int:
        """The first step that runs as in the vanilla algorithm."""
        return len(self.chances)

    @property
    def rounds(self) -> int:
        """A round a step and, with sampling, one to hand over and one to settle heavy nodes.

        Topping up follows, where the ratio matters.
        """
        return len(self.ladder.weights) + (2 if self.chances else 0)

    @cached_property
    def gains(self) -> tuple[int, ...]:
        """(w_h − w_{h−1}) / p_h: what a sampled active neighbour adds to an estimate.

        The sum starts at h = 0 with w_{−1} = 0; without that term every estimate is short (F1).
        """
        steps = zip(pairwise((0, *self.ladder.weights)), self.chances, strict=False)
        return tuple((after - before) * CERTAIN // chance for (before, after), chance in steps)

    @cached_property
    def gains_before(self) -> tuple[int, ...]:
        """The sum of the gains of the steps before each step."""
        return (0, *accumulate(self.gains))


def unsampled(weights: Ladder) -> Sampling:
    """Hand over at once, which is the vanilla algorithm."""
    return Sampling(weights, (), weights.tight, weights.tight)


def proportional(weights: Ladder, samples: Fraction, *, nested: bool = True) -> Sampling:
    """p_h = `samples`·w_h until that reaches 1: a tight node hears about `samples` neighbours."""
    chances = (math.ceil(samples * w * CERTAIN / weights.one) for w in weights.weights[:-1])
    sampled = tuple(takewhile(lambda chance: chance < CERTAIN, chances))
    if not nested and len(sampled) > MAX_INDEPENDENT_STEPS:
        raise InfeasibleBudget(
            f"independent draws allow {MAX_INDEPENDENT_STEPS:,} sampled rounds, and this epsilon "
            f"needs {len(sampled):,}; choose a larger epsilon or nested draws"
        )
    slack = 1 - weights.epsilon
    return Sampling(weights, sampled, weights.scaled(slack**2), weights.scaled(slack**4), nested)


def phased(weights: Ladder, n: int, least_log: float) -> Sampling:
    """The paper's phases, with C = 1: p_i = 1/(log⁽ⁱ⁾ n)⁴ while w_j ≤ 1/(log⁽ⁱ⁾ n)⁵.

    Sampling ends at the first phase whose log⁽ⁱ⁾ n is below `least_log`, which is above 1.
    """
    chances: list[int] = []
    log = math.log2(max(n, 2))
    for weight in weights.weights[:-1]:
        while log >= least_log and weight * Fraction(log) ** 5 > weights.one:
            log = math.log2(log)
        if log < least_log:
            break
        chances.append(math.ceil(CERTAIN / log**4))
    threshold, light = (weights.scaled(1 - k * weights.epsilon) for k in (10, 20))
    return Sampling(weights, tuple(chances), threshold, light, nested=False, scale_heavy=False)


def printed(bounds: Bounds, epsilon: Fraction) -> Sampling:
    """The constants as printed, which sample only once n is above 2^(10⁸) (F2).

    Below that the algorithm is the vanilla one, and takes the vanilla algorithm's ε.
    """
    vanilla = ladder_for(bounds, epsilon)
    inner = min(epsilon / 100, Fraction(1, 1000))  # the analysis gives 2+100ε, for ε ≤ 1/1000
    least_log = 1000 / (inner * math.log2(1 + inner))
    if math.log2(max(bounds.n, 2)) < least_log:
        return unsampled(vanilla)
    return phased(ladder(bounds.max_degree, inner), bounds.n, least_log)
