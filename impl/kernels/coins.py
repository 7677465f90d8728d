"""The seeded coins of `model.coins`, compiled."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from wakeproof.impl.jit import inline
from wakeproof.impl.model import coins

Word = Any  # numba's uint64


def stream(seed: int, purpose: str) -> Word:
    """The word behind all draws for `purpose`. In a fork, xor it with the fork's scope."""
    return np.uint64(coins.seed_word(seed) ^ coins.text_word(purpose))


@inline
def step(word: Word, index: int) -> Word:
    """`model.coins.step`; `step(scope, call)` is the scope of `Coins.fork(call)`."""
    x = np.uint64(word) + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


def _high_product(context: Any, a: Any, b: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        return builder.trunc(builder.lshr(product, ir.Constant(wide, 64)), ir.IntType(64))

    return types.int64(types.uint64, types.uint64), build


_scaled: Any = intrinsic(_high_product)


@inline
def below(word: Word, node: int, index: int, bound: int) -> int:
    """`Coins.below` for a bound under 2⁶³. `chance(a, b)` is `below(…, b) < a`."""
    value: int = _scaled(step(step(word, node), index), np.uint64(bound))
    return value
