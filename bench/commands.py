"""Whole commands, from start to exit."""

import subprocess
import sys
from functools import partial
from pathlib import Path

from bench.harness import Options, table, targets, timed

LIMITS = (("--help", 0.3, 5), ("verify", 90, 1), ("prove", 60, 1))  # argument, seconds, repeats


def measure(options: Options) -> str:
    command, checks, rows = Path(sys.executable).with_name("wakeproof"), [], []
    for argument, limit, repeats in LIMITS[:1] if options.quick else LIMITS:
        job = partial(subprocess.run, [command, argument], check=True, capture_output=True)
        seconds, _ = timed(job, repeats)
        rows.append((f"`wakeproof {argument}`", f"{seconds:.2f}"))
        target = f"`wakeproof {argument}` succeeds in under {limit} s"
        checks.append((target, f"{seconds:.2f} s", seconds < limit))
    targets(*checks)
    return "Wall-clock time of the whole process.\n\n" + table(("Command", "Seconds"), rows)
