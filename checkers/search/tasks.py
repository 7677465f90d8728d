"""The pieces of a search. Each runs in any process, and gives a tally for each of its subjects."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeAlias

from wakeproof.checkers.graphs.cases import Case
from wakeproof.checkers.search.judging import Runner
from wakeproof.checkers.search.means import decide
from wakeproof.checkers.search.subjects import Subject
from wakeproof.checkers.search.tally import Tally
from wakeproof.spec.claims import Claim
from wakeproof.spec.errors import Inconclusive

Tallied: TypeAlias = Sequence[tuple[Subject, Tally]]


@dataclass(frozen=True)
class Sweep:
    """Given cases, in order. All subjects meet a graph together, and share its optima."""

    cases: tuple[Case, ...]

    def run(self, runner: Runner, tallied: Tallied) -> None:
        """Fill the tallies."""
        for case in self.cases:
            for subject, tally in tallied:
                if not tally.fault:
                    tally.try_graph(runner, subject, case)


@dataclass(frozen=True)
class Hunt:
    """Cases that Hypothesis draws, steered toward each subject's worst ratio or cost."""

    examples: int
    max_nodes: int
    seed: int

    def run(self, runner: Runner, tallied: Tallied) -> None:
        """Fill the tallies. Hypothesis never sees a failure, so a flaky one cannot upset it."""
        import hypothesis

        from wakeproof.checkers.graphs.strategies import seeded_cases

        @hypothesis.seed(self.seed)
        @hypothesis.settings(
            max_examples=self.examples,
            phases=(hypothesis.Phase.generate, hypothesis.Phase.target),
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
            database=None,
            deadline=None,
            derandomize=False,
        )
        @hypothesis.given(seeded_cases(self.max_nodes))
        def explore(case: Case) -> None:
            for place, (subject, tally) in enumerate(tallied):
                if not tally.fault and (score := tally.try_graph(runner, subject, case)):
                    hypothesis.target(float(score), label=str(place))

        with _no_files_left_behind():
            explore()


@dataclass(frozen=True)
class Test:
    """The test of one subject's claim in expectation, on one graph."""

    claim: Claim
    case: Case

    def run(self, runner: Runner, tallied: Tallied) -> None:
        """Fill the tally."""
        for subject, tally in tallied:
            try:
                tested = decide(runner, subject, self.claim, self.case)
            except Inconclusive as error:
                tally.unsettled = str(error)
                continue
            tally.tested.setdefault(self.claim, []).append(tested)
            tally.runs += tested.runs
            tally.fault = tested.counterexample


Work: TypeAlias = Sweep | Hunt | Test


def perform(
    subjects: Sequence[Subject], timeout: float, task: tuple[int, Work, Sequence[int]]
) -> tuple[int, dict[int, Tally]]:
    """Do task number `number` for the subjects at `places`."""
    number, work, places = task
    tallies = {place: Tally() for place in places}
    with Runner(subjects, timeout) as runner:
        work.run(runner, [(subjects[place], tally) for place, tally in tallies.items()])
    return number, tallies


@contextmanager
def _no_files_left_behind() -> Iterator[None]:
    """Even without a database, Hypothesis keeps caches in the current folder."""
    from hypothesis.configuration import set_hypothesis_home_dir

    with tempfile.TemporaryDirectory() as folder:
        set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            set_hypothesis_home_dir(None)
