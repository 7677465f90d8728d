"""A node's private randomness, and the sources behind it.

A draw is named by its purpose and index, and asking again gives the same value. So the order in
which nodes run never matters, and a kernel can repeat any draw.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from hashlib import blake2b
from itertools import accumulate, pairwise
from typing import NamedTuple

from wakeproof.spec.claims import whole
from wakeproof.spec.errors import InputError, ModelViolation

MASK = 2**64 - 1
GOLDEN = 0x9E3779B97F4A7C15


def step(word: int, index: int) -> int:
    """Word number `index` of the SplitMix64 stream (Steele, Lea and Flood, 2014) from `word`."""
    x = word + (index + 1) * GOLDEN & MASK
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & MASK
    x = (x ^ x >> 27) * 0x94D049BB133111EB & MASK
    return x ^ x >> 31


@lru_cache(maxsize=1024)
def text_word(text: str) -> int:
    """A 64-bit hash that is the same in every process."""
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), "little")


def seed_word(seed: int) -> int:
    """The word that all draws under `seed` derive from."""
    return text_word(f"seed {seed}")


@lru_cache(maxsize=1024)
def _stream(word: int, purpose: str, node: int) -> int:
    return step(word ^ text_word(purpose), node)


class Draw(NamedTuple):
    """The name of one draw. `scope` tells apart the calls of one sub-program."""

    node: int
    scope: int
    purpose: str
    position: int


class CoinSource(ABC):
    """Where the draws of all nodes come from."""

    @abstractmethod
    def below(self, draw: Draw, bound: int) -> int:
        """One of 0 to bound-1, all equally likely."""

    @abstractmethod
    def bucket(self, draw: Draw, ends: Sequence[int]) -> int:
        """Bucket i with probability (ends[i] - ends[i-1]) / ends[-1]."""


class SeededCoins(CoinSource):
    """A stateless hash of seed, node and purpose."""

    def __init__(self, seed: int) -> None:
        self._word = seed_word(seed)

    def below(self, draw: Draw, bound: int) -> int:
        node, scope, purpose, position = draw
        word = step(_stream(self._word ^ scope, purpose, node), position)
        bits = 64
        while bound >> (bits - 1):
            word, bits = word << 64 | step(word, bits), bits + 64
        return word * bound >> bits

    def bucket(self, draw: Draw, ends: Sequence[int]) -> int:
        return bisect_right(ends, self.below(draw, ends[-1]))


class ChosenCoins(CoinSource):
    """Draws that somebody chooses: an adversary, Hypothesis, or an enumeration of all outcomes.

    A subclass is asked once for each draw, and only for outcomes that have a positive probability.
    """

    def __init__(self) -> None:
        self._chosen: dict[Draw, int] = {}
        self._asked: dict[Draw, object] = {}

    @abstractmethod
    def choose(self, draw: Draw, options: int, weights: Sequence[int] | None) -> int:
        """One of 0 to options-1. `weights` are their relative probabilities; None means equal."""

    def below(self, draw: Draw, bound: int) -> int:
        if self._is_new(draw, bound):
            self._chosen[draw] = self.choose(draw, bound, None) if bound > 1 else 0
        return self._chosen[draw]

    def bucket(self, draw: Draw, ends: Sequence[int]) -> int:
        if self._is_new(draw, tuple(ends)):
            weights = {i: b - a for i, (a, b) in enumerate(pairwise((0, *ends))) if b > a}
            choice = 0
            if len(weights) > 1:
                choice = self.choose(draw, len(weights), list(weights.values()))
            self._chosen[draw] = list(weights)[choice]
        return self._chosen[draw]

    def _is_new(self, draw: Draw, odds: object) -> bool:
        """An outcome that was chosen under other odds could be an impossible one under these."""
        if self._asked.setdefault(draw, odds) != odds:
            raise ModelViolation(
                f"the draw {draw.purpose!r} with index {draw.position} is asked for again with "
                "other odds; give each draw its own purpose or index"
            )
        return draw not in self._chosen


class ScriptedCoins(ChosenCoins):
    """Chosen outcomes first, then fair ones, so that a program that retries on a tie still ends."""

    def __init__(self, script: Sequence[int], seed: int) -> None:
        super().__init__()
        self._script, self._fair = iter(script), SeededCoins(seed)

    def choose(self, draw: Draw, options: int, weights: Sequence[int] | None) -> int:
        if (choice := next(self._script, None)) is not None:
            return choice % options
        if weights is None:
            return self._fair.below(draw, options)
        return self._fair.bucket(draw, list(accumulate(weights)))


class Coins:
    """One node's own coins. Give each draw its own `purpose` and `index`."""

    __slots__ = ("_node", "_scope", "_source")

    def __init__(self, source: CoinSource, node: int, scope: int = 0) -> None:
        self._source, self._node, self._scope = source, node, scope

    def below(self, bound: int, purpose: str, index: int = 0) -> int:
        """A uniform integer from 0 to bound-1."""
        return self._source.below(self._draw(purpose, index), whole("coins.below: bound", bound, 1))

    def chance(self, numerator: int, denominator: int, purpose: str, index: int = 0) -> bool:
        """True with probability numerator/denominator, which are two integers."""
        numerator = whole("coins.chance: numerator", numerator)
        denominator = whole("coins.chance: denominator", denominator)
        if denominator < 1 or not 0 <= numerator <= denominator:
            raise InputError(f"coins.chance: {numerator}/{denominator} is not a probability")
        return self._source.bucket(self._draw(purpose, index), (numerator, denominator)) == 0

    def weighted(self, weights: Sequence[int], purpose: str, index: int = 0) -> int:
        """Position i with probability weights[i] / sum(weights), which are integers."""
        if {*map(type, weights)} != {int}:
            weights = [whole("coins.weighted: weight", weight) for weight in weights]
        if not any(weights) or min(weights) < 0:
            raise InputError("coins.weighted: weights must be at least 0, and not all 0")
        return self._source.bucket(self._draw(purpose, index), list(accumulate(weights)))

    def fork(self, call: int) -> Coins:
        """Fresh coins for call number `call` of a sub-program."""
        return Coins(
            self._source, self._node, step(self._scope, whole("coins.fork: call", call, 0))
        )

    def _draw(self, purpose: str, index: int) -> Draw:
        if not isinstance(purpose, str):
            raise InputError(f"coins: purpose={purpose!r} is not a string")
        return Draw(self._node, self._scope, purpose, whole("coins: index", index))
