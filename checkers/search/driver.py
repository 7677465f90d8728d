"""Run the stages of a search on all cores, and conclude. The result is the same on any number."""

from __future__ import annotations

import pickle
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from time import perf_counter
from typing import TypeAlias

from wakeproof.checkers.graphs.cases import SEEDS, Case
from wakeproof.checkers.running.workers import Progress, map_unordered
from wakeproof.checkers.search.conclusions import conclude
from wakeproof.checkers.search.findings import FindingsRecord
from wakeproof.checkers.search.judging import Runner
from wakeproof.checkers.search.means import MOST_RUNS
from wakeproof.checkers.search.plans import Extent, Stage, smallest_cases
from wakeproof.checkers.search.shrinking import minimise
from wakeproof.checkers.search.subjects import Subject
from wakeproof.checkers.search.tally import Tally, in_expectation
from wakeproof.checkers.search.tasks import Test, Work, perform

_Job: TypeAlias = tuple[Stage, Work, Sequence[int]]

REPEATS = 500  # runs of a replay whose failure did not recur on every run


@dataclass
class Search:
    """One search, for several subjects at once. It leaves each at its first failure."""

    subjects: Sequence[Subject]
    timeout: float
    scheduler: str | None = None
    workers: int | None = None
    progress: Progress | None = None
    _tallies: list[Tally] = field(default_factory=list)
    _done: dict[str, int] = field(default_factory=dict)  # graphs, by the name of the stage

    def run(self, stages: Sequence[Stage], extent: Extent) -> FindingsRecord:
        """Try the stages, test the claims in expectation, and shrink what failed.

        A search on its own graphs always tests the smallest, where a claim is most often tight.
        """
        start = perf_counter()
        self._tallies = [Tally() for _ in self.subjects]
        self._work_off((stage, work, self._standing()) for stage in stages for work in stage.work)
        scope = tuple(
            f"{stage.name} ({done:,}{_of(done, stage)})"
            for stage in stages
            if (done := self._done.get(stage.name))
        )
        graphs = sum(self._done.values())
        tests = list(self._tests(smallest_cases(extent.max_nodes) if extent.graphs is None else []))
        stage = Stage("testing claims in expectation", (), len(tests))
        self._work_off((stage, test, [i]) for test, i in tests if not self._tallies[i].fault)
        for subject, tally in zip(self.subjects, self._tallies, strict=True):
            if tally.fault:
                self._tell(f"shrinking a counterexample to {subject.name}", 0, None)
                tally.fault = minimise(subject, tally.fault, tally.before_fault, self.timeout)
        claims = [
            c for pair in zip(self.subjects, self._tallies, strict=True) for c in conclude(*pair)
        ]
        return FindingsRecord(tuple(claims), graphs, scope, perf_counter() - start)

    def _tell(self, task: str, done: int, total: int | None) -> None:
        if self.progress:
            self.progress(task, done, total)

    def _standing(self) -> list[int]:
        return [place for place, tally in enumerate(self._tallies) if not tally.fault]

    def _tests(self, smallest: list[Case]) -> Iterator[tuple[Test, int]]:
        """The suspects, each under seeds that no run has had before."""
        for place in self._standing():
            for claim in in_expectation(self.subjects[place]):
                suspects = [case for _, case in self._tallies[place].suspects.get(claim, ())]
                cases = dict.fromkeys(case.with_seed(0) for case in smallest + suspects)
                for number, case in enumerate(sorted(cases, key=lambda case: case.size)):
                    yield Test(claim, case.with_seed(SEEDS + number * MOST_RUNS)), place

    def _work_off(self, jobs: Iterable[_Job]) -> None:
        """Take in results in the order of their jobs, so that the first failure is the smallest."""
        stages: dict[int, Stage] = {}
        early: dict[int, dict[int, Tally]] = {}

        def tasks() -> Iterator[tuple[int, Work, Sequence[int]]]:
            for number, (stage, work, places) in enumerate(jobs):
                stages[number] = stage
                yield number, work, places

        do, due = partial(perform, self.subjects, self.timeout), 0
        workers = self.workers if self.scheduler or _reaches_workers(do) else 1
        results = map_unordered(do, tasks(), scheduler=self.scheduler, workers=workers)
        with closing(results):
            for number, tallies in results:
                early[number] = tallies
                while due in early:
                    self._absorb(stages.pop(due), early.pop(due))
                    due += 1
                    if not self._standing():
                        return

    def _absorb(self, stage: Stage, tallies: dict[int, Tally]) -> None:
        counts = [tally.graphs or 1 for i, tally in tallies.items() if not self._tallies[i].fault]
        self._done[stage.name] = self._done.get(stage.name, 0) + max(counts, default=0)
        for place, tally in tallies.items():
            self._tallies[place].absorb(tally)
        self._tell(stage.name, self._done[stage.name], stage.size)


def retry(
    subject: Subject, case: Case, timeout: float, *, repeatable: bool = True
) -> FindingsRecord:
    """Try exactly `case`, and nothing else."""
    start, tally = perf_counter(), Tally(graphs=1)
    with Runner([subject], timeout) as runner:
        while not tally.fault and tally.runs < (1 if repeatable else REPEATS):
            tally.try_run(runner, subject, case)
        for claim in in_expectation(subject):
            if not tally.fault:
                fair = replace(case, coins=())
                Test(claim, fair).run(runner, [(subject, tally)])
    if not repeatable:
        tally.unsettled = f"the failure was erratic, and did not recur in {tally.runs} runs"
    return FindingsRecord(
        tuple(conclude(subject, tally)), 1, ("one graph",), perf_counter() - start
    )


def _of(done: int, stage: Stage) -> str:
    return f" of {stage.size:,}" if stage.size and done < stage.size else ""


def _reaches_workers(function: object) -> bool:
    """Workers are forked only on Linux. Elsewhere a lambda has to stay in this process."""
    try:
        return sys.platform == "linux" or bool(pickle.dumps(function))
    except Exception:
        return False
