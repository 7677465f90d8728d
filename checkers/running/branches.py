"""Which branches of a Python solver a run takes, and roughly how often."""

import sys
from collections import defaultdict
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

R = TypeVar("R")

_PLUMBING = "wakeproof.", "networkx.classes", "numpy", "random", "fractions", "collections"


def traced(call: Callable[[], R]) -> tuple[R, list[int]]:
    """The result, and a number for each step from line to line with the log of its count."""
    counts: defaultdict[int, int] = defaultdict(int)
    last = 0

    def on_line(frame: FrameType, event: str, _: object) -> Any:
        nonlocal last
        line = frame.f_lineno or 0
        counts[last << 16 | line] += 1
        last = line
        return on_line

    def on_call(frame: FrameType, event: str, _: object) -> Any:
        return None if frame.f_globals.get("__name__", "").startswith(_PLUMBING) else on_line

    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        result = call()
    finally:
        sys.settrace(before)
    return result, [step << 5 | count.bit_length() for step, count in counts.items()]
