"""Which samples a node is in, and what that adds to its neighbours' estimates.

A node's draws are summed up in one small *token*, since a list of all its pairs (h, j) would not
fit a message (F4).
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from wakeproof.impl.fractional.schedule import CERTAIN, Sampling
from wakeproof.impl.model import coins as words
from wakeproof.impl.model.coins import Coins

SEEDS = 2**62


class Draws(Protocol):
    """One way to draw the samples S_h^j."""

    def draw(self, coins: Coins) -> tuple[int, int]:
        """This node's token, and the first h with a sample that holds it (else the hand-over)."""

    def share(self, token: int, freeze_step: int | None, step: int) -> int:
        """What a neighbour adds to the estimate of `step`: a gain for each h with it in A_h."""


class NestedDraws:
    """One number u a node, which is in every sample with p_h > u. The token is the first such h.

    Unlike the paper's draws, these leave most nodes asleep until shortly before the hand-over.
    """

    def __init__(self, sampling: Sampling) -> None:
        self._chances, self._gains_before = sampling.chances, sampling.gains_before

    def draw(self, coins: Coins) -> tuple[int, int]:
        weights = [after - before for before, after in pairwise((0, *self._chances, CERTAIN))]
        first = coins.weighted(weights, "sample")
        return first, first

    def share(self, token: int, freeze_step: int | None, step: int) -> int:
        last = step if freeze_step is None or step < freeze_step else freeze_step
        return self._gains_before[last + 1] - self._gains_before[token] if token <= last else 0


class IndependentDraws:
    """The paper's draws, one for each pair h ≤ j. The token is a seed that they are expanded from,
    so their independence rests on a pseudorandom generator."""

    def __init__(self, sampling: Sampling) -> None:
        self._chances, self._gains = sampling.chances, sampling.gains
        self._shares: dict[tuple[int, int | None], list[int]] = {}

    def draw(self, coins: Coins) -> tuple[int, int]:
        token = coins.below(SEEDS, "sample")
        sampled = np.flatnonzero(_expand(token, self._chances).any(axis=1))
        return token, int(sampled[0]) if len(sampled) else len(self._chances)

    def share(self, token: int, freeze_step: int | None, step: int) -> int:
        if (token, freeze_step) not in self._shares:
            shares = _shares(token, freeze_step, self._chances, self._gains)
            self._shares[token, freeze_step] = shares
        return self._shares[token, freeze_step][step]


@lru_cache(maxsize=512)  # all the neighbours of a node work out the same
def _shares(
    token: int, freeze_step: int | None, chances: tuple[int, ...], gains: tuple[int, ...]
) -> list[int]:
    active = slice(None if freeze_step is None else freeze_step + 1)
    shares: list[int] = (
        np.array(gains, np.int64)[active] @ _expand(token, chances)[active]
    ).tolist()
    return shares


@lru_cache(maxsize=32)
def _expand(token: int, chances: tuple[int, ...]) -> Any:
    """Entry [h, j] says whether the node with this token is in S_h^j."""
    step: Callable[[Any, Any], Any] = words.step  # works on arrays of words too
    steps = np.arange(len(chances), dtype=np.uint64)
    draws = step(step(token, steps)[:, None], steps) >> 32
    return np.triu(draws < np.array(chances, dtype=np.uint64)[:, None])
