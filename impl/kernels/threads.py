"""One kernel on several cores. Its threads end with each call, so that a later fork is safe."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np

from wakeproof.impl.kernels.meters import charge_table, new_table
from wakeproof.spec.graph import Ids

R = TypeVar("R")

THREADS = min(os.cpu_count() or 1, 8)  # beyond that they only wait for memory
NODES_A_THREAD = 10_000  # fewer are done sooner than a thread starts


def spread(kernel: Callable[..., R], state: Any, nodes: Ids, *arguments: object) -> list[R]:
    """The results of `kernel(state, part, *arguments)` for consecutive parts of `nodes`.

    No part may write what another reads. Each meters into a table of its own, and the first stage
    of `state.table` gets the sum. So neither answers nor meters depend on the number of threads.
    """
    count = min(THREADS, len(nodes) // NODES_A_THREAD)
    if count < 2:
        return [kernel(state, nodes, *arguments)]
    states = [state._replace(table=new_table(["main"])) for _ in range(count)]
    parts = zip(states, np.array_split(nodes, count), strict=True)
    with ThreadPoolExecutor(count) as pool:
        results = [pool.submit(kernel, own, part, *arguments) for own, part in parts]
    for own in states:
        charge_table(state.table, 0, own.table, 0)
    return [result.result() for result in results]
