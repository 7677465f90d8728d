"""What the benchmarks share. Each is a module whose `measure(options)` returns Markdown."""

import csv
import resource
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Options:
    """`graphs` is a folder of real graph files, if there is one; plots go to `figures`."""

    graphs: Path | None
    figures: Path
    quick: bool  # small sizes, to try the benchmark itself


def timed(job: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The best wall-clock seconds of `repeats` calls, and the last result."""
    best = float("inf")
    for _ in range(repeats):
        start = perf_counter()
        result = job()
        best = min(best, perf_counter() - start)
    return best, result


def peak_bytes() -> int:
    """This process's largest resident size. On Linux, getrusage would count the parent's too."""
    if sys.platform == "linux":
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    else:  # noqa: RET505  (mypy skips only a whole branch)
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def manifest(folder: Path) -> list[dict[str, str]]:
    """The rows of the folder's manifest.tsv, one for each real graph file."""
    with (folder / "manifest.tsv").open(newline="") as rows:
        return list(csv.DictReader(rows, delimiter="\t", quoting=csv.QUOTE_NONE))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines) + "\n"


MISSED: list[str] = []


def targets(*rows: tuple[str, str, bool]) -> None:
    """Print each (target, what was measured, whether that meets it). A miss fails the run."""
    for target, measured, met in rows:
        print(f"{'met   ' if met else 'MISSED'}  {target}: {measured}", flush=True)
        MISSED.extend([f"{target}: {measured}"] * (not met))
