"""Numba's decorators, typed, with the options that all compiled code shares."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numba.extending
from numba.cpython.unsafe.numbers import leading_zeros

from wakeproof.spec.errors import InputError

F = TypeVar("F", bound=Callable[..., Any])

DISABLED = bool(cast(Any, numba.config).DISABLE_JIT)  # kernels cannot run as plain Python

_njit: Any = numba.njit
_leading_zeros: Any = leading_zeros


def kernel(function: F) -> F:
    """Compile on first use, and keep the machine code on disk."""
    return _compile(function, nogil=True)


def inline(function: F) -> F:
    """A small helper, compiled into its callers."""
    return _compile(function, forceinline=True)


def callable_from_kernels(function: Callable[..., object]) -> None:
    """Let compiled code call a function that also stays plain Python."""
    cast(Any, numba.extending).register_jitable(function)


def _compile(function: F, **options: bool) -> F:
    if DISABLED:
        return cast(F, _refuse)
    compiled: F = _njit(error_model="numpy", **options)(function)
    with suppress(RuntimeError):  # no folder is writable: compile anew in each process
        cast(Any, compiled).enable_caching()
    return compiled


def _refuse(*_: object, **__: object) -> None:
    raise InputError("NUMBA_DISABLE_JIT turns the compiled engine off; use engine 'reference'")


@inline
def bit_length(value: int) -> int:
    """`model.messages.message_bits` of an int64 that is at least 0."""
    bits: int = 64 - _leading_zeros(value | 1)
    return bits
