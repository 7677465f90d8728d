"""Numbers without rounding or overflow."""

from fractions import Fraction
from typing import Any

from numpy.typing import NDArray

from wakeproof.spec.errors import InputError


def exact(name: str, value: float | Fraction | str) -> Fraction:
    """The number that the user wrote: 0.1 is 1/10, not the float next to it."""
    text = str(value)
    try:
        if len(text.lower().partition("e")[2]) > 4:  # 1e999999999 would take minutes to expand
            raise ValueError
        return Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{name}={value!r} is not a finite number") from None


def exactly_summable(values: NDArray[Any], terms: int) -> NDArray[Any]:
    """`values` in a type in which no sum of `terms` of them overflows."""
    largest = max(int(values.max(initial=0)), -int(values.min(initial=0)))
    return values.astype("int64" if largest * max(terms, 1) < 2**63 else object, copy=False)
