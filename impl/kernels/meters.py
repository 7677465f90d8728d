"""The simulator's meters for kernels: one row of integers for each stage."""

from collections.abc import Sequence

import numpy as np

from wakeproof.impl.jit import inline, kernel
from wakeproof.impl.model.meters import Meters, StageCost
from wakeproof.spec.graph import Counts

FIRST_ROUND, LAST_ROUND, AWAKE, MESSAGES, BITS, MAX_BITS = range(6)


def new_table(stages: Sequence[str]) -> Counts:
    """An empty row for each stage, holding the fields of StageCost."""
    table = np.zeros((len(stages), 6), dtype=np.int64)
    table[:, FIRST_ROUND] = np.iinfo(np.int64).max
    return table


@inline
def charge_awake(table: Counts, stage: int, first: int, last: int, awake: int) -> None:
    """`awake` awake rounds, the earliest in round `first` and the latest in round `last`."""
    if awake > 0:
        table[stage, FIRST_ROUND] = min(table[stage, FIRST_ROUND], first)
        table[stage, LAST_ROUND] = max(table[stage, LAST_ROUND], last)
        table[stage, AWAKE] += awake


@inline
def charge_messages(table: Counts, stage: int, messages: int, bits_each: int) -> None:
    """`messages` messages of one size."""
    if messages > 0:
        table[stage, MESSAGES] += messages
        table[stage, BITS] += messages * bits_each
        table[stage, MAX_BITS] = max(table[stage, MAX_BITS], bits_each)


@inline
def charge_round(
    awake: Counts, table: Counts, stage: int, node: int, at: int, messages: int, bits_each: int
) -> None:
    """One node's awake round, in which it sends `messages` messages of one size."""
    awake[node] += 1
    charge_awake(table, stage, at, at, 1)
    charge_messages(table, stage, messages, bits_each)


@inline
def charge_rounds(
    awake: Counts, table: Counts, stage: int, node: int, first: int, stop: int, stride: int
) -> None:
    """One node's awake rounds `range(first, stop, stride)`."""
    count = max(stop - first + stride - 1, 0) // stride
    awake[node] += count
    charge_awake(table, stage, first, first + (count - 1) * stride, count)


@kernel
def charge_table(table: Counts, stage: int, inner: Counts, start: int) -> None:
    """All stages of a sub-program whose round 0 is round `start`."""
    for row in inner:
        if row[AWAKE]:
            first, last = start + row[FIRST_ROUND], start + row[LAST_ROUND]
            charge_awake(table, stage, first, last, row[AWAKE])
            table[stage, MESSAGES] += row[MESSAGES]
            table[stage, BITS] += row[BITS]
            table[stage, MAX_BITS] = max(table[stage, MAX_BITS], row[MAX_BITS])


def read_meters(awake: Counts, table: Counts, stages: Sequence[str]) -> Meters:
    """The meters as the simulator would have returned them."""
    rows = sorted(zip(stages, table.tolist(), strict=True), key=lambda row: row[1][FIRST_ROUND])
    used = {name: StageCost(*row) for name, row in rows if row[AWAKE]}
    return Meters(awake.astype(np.int64, copy=False), used)
