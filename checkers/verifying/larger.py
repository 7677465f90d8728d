"""The stage of larger graphs: screen each with a few runs, then test the suspects at length."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from math import log
from typing import TypeVar

from wakeproof.checkers.graphs.cases import SEEDS
from wakeproof.checkers.running.workers import Progress, map_unordered
from wakeproof.checkers.search.findings import Counterexample
from wakeproof.checkers.search.judging import on_every_run
from wakeproof.checkers.search.runners import Runner
from wakeproof.checkers.search.shrinking import minimise
from wakeproof.checkers.search.subjects import Subject
from wakeproof.checkers.verifying.bounds import Reading, Series, describe, run_series
from wakeproof.checkers.verifying.graphs import Specimen
from wakeproof.spec.claims import Claim

T = TypeVar("T")
R = TypeVar("R")

_SCREENING_RUNS = 6
_TEST_RUNS = 16, 2048  # the least that clear a suspect, and the most
_BLATANT = 1.25  # times the bound: such a suspect is tested before any larger graph is run


def only_for_larger(claim: Claim) -> bool:
    """A mean that is calibrated, or that depends on n and Δ, is not tested on small graphs."""
    return claim.mode == "in expectation" and bool(claim.formula or claim.tested)


@dataclass(frozen=True)
class Candidate:
    """A subject, the nodes of its largest graph, and the events without which a pass is void."""

    subject: Subject
    nodes: int
    must_happen: tuple[str, ...] = ()

    def meets(self, specimen: Specimen) -> bool:
        """Whether it is to be run on this graph."""
        problem = self.subject.problem
        needs_best_nodes = problem.choose == "nodes" and problem.goal is not None
        return len(specimen.case.nodes) <= self.nodes and not (
            specimen.tangled and needs_best_nodes
        )


@dataclass
class Record:
    """What the larger graphs showed of one candidate."""

    candidate: Candidate
    series: dict[Specimen, Series] = field(default_factory=dict)  # the latest on each graph
    tested: set[Specimen] = field(default_factory=set)
    runs: int = 0
    fault: Counterexample | None = None
    unsettled: str | None = None

    @property
    def standing(self) -> bool:
        """Whether it can still pass."""
        return not (self.fault or self.unsettled)

    def add(self, specimen: Specimen, series: Series) -> None:
        """Take in more runs, unless the candidate had failed before them."""
        if self.standing:
            series.events |= self.series.get(specimen, series).events
            self.series[specimen] = series
            self.runs += series.runs
            self.fault, self.unsettled = series.fault, series.unsettled

    def readings(self, claim: Claim) -> list[Reading]:
        """The claim's figure on each graph."""
        return [s.readings[claim] for s in self.series.values() if claim in s.readings]

    def suspects(self, share: float) -> list[Specimen]:
        """The untested graphs with a mean above `share` of its bound, the cheapest first."""
        cost = {
            specimen: sum(specimen.case.size) / log(most)
            for specimen, series in self.series.items()
            if specimen not in self.tested and (most := _most_used(series)) > share
        }
        return sorted(cost, key=cost.__getitem__)


def _most_used(series: Series) -> float:
    return max((reading.share for reading in series.readings.values()), default=0)


@dataclass(frozen=True)
class Examination:
    """How the stage is run. It leaves a candidate at its first failure, on any number of cores."""

    timeout: float
    seeds: int = 1
    scheduler: str | None = None
    workers: int | None = None
    progress: Progress | None = None

    def run(self, candidates: Sequence[Candidate], tiers: Iterable[list[Specimen]]) -> list[Record]:
        """One record for each candidate."""
        records = [Record(candidate) for candidate in candidates]
        for tier in tiers:
            jobs = [(s, [r for r in records if r.standing and r.candidate.meets(s)]) for s in tier]
            tasks = [(specimen, [r.candidate.subject for r in met]) for specimen, met in jobs]
            largest = max((len(specimen.case.nodes) for specimen in tier), default=0)
            screen = partial(_screen, self.timeout, self.seeds)
            results = self._map(f"larger graphs of up to {largest:,} nodes", screen, tasks)
            for (specimen, met), all_series in zip(jobs, results, strict=True):
                for record, series in zip(met, all_series, strict=True):
                    record.add(specimen, series)
            self._test_suspects(records, _BLATANT)
        self._test_suspects(records, 1)
        for record in records:
            if (fault := record.fault) and on_every_run(fault.claim) and not fault._unfinished:
                record.fault = minimise(record.candidate.subject, fault, (), self.timeout)
        return records

    def retry(self, candidate: Candidate, specimen: Specimen) -> Record:
        """The long test on exactly this graph, under the seeds from its own on."""
        record = Record(candidate)
        record.add(specimen, _test(self.timeout, (specimen, candidate.subject)))
        return record

    def _test_suspects(self, records: Sequence[Record], share: float) -> None:
        """Under fresh seeds, since those of the screening had a part in the choice of the graph."""
        while due := [(r, s[0]) for r in records if r.standing and (s := r.suspects(share))]:
            tasks = [
                (replace(s, case=s.case.with_seed(s.case.seed + 2 * SEEDS)), r.candidate.subject)
                for r, s in due
            ]
            results = self._map("testing means at length", partial(_test, self.timeout), tasks)
            for (record, specimen), series in zip(due, results, strict=True):
                record.tested.add(specimen)
                record.add(specimen, series)

    def _map(self, title: str, function: Callable[[T], R], tasks: Sequence[T]) -> list[R]:
        results: dict[int, R] = {}
        numbered = partial(_numbered, function)
        workers = self.workers if self.scheduler or len(tasks) > 1 else 1
        for place, result in map_unordered(
            numbered, enumerate(tasks), scheduler=self.scheduler, workers=workers
        ):
            results[place] = result
            if self.progress:
                self.progress(title, len(results), len(tasks))
        return [results[place] for place in range(len(tasks))]


def _numbered(function: Callable[[T], R], task: tuple[int, T]) -> tuple[int, R]:
    return task[0], function(task[1])


def _screen(timeout: float, seeds: int, task: tuple[Specimen, list[Subject]]) -> list[Series]:
    """All subjects meet a graph together, and share its optima."""
    specimen, subjects = task
    with Runner(subjects, timeout) as runner:
        return [run_series(runner, s, specimen, seeds, seeds + _SCREENING_RUNS) for s in subjects]


def _test(timeout: float, task: tuple[Specimen, Subject]) -> Series:
    specimen, subject = task
    with Runner([subject], timeout) as runner:
        series = run_series(runner, subject, specimen, *_TEST_RUNS)
    above = [claim for claim, reading in series.readings.items() if reading.share > 1]
    if above and not (series.fault or series.unsettled):
        series.unsettled = (
            f"on {describe(specimen)}, the mean of {series.runs:,} runs is beyond “{above[0]}”, "
            "but not by enough to refute it"
        )
    return series
