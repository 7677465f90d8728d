"""Run a solver on a case: from outside its sandbox, or, many times faster, from within."""

from __future__ import annotations

import marshal
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from time import perf_counter

from wakeproof.checkers.graphs.cases import Case
from wakeproof.checkers.running.adapters import Attempt, FunctionSolver, Listed
from wakeproof.checkers.running.branches import traced
from wakeproof.checkers.running.sandbox import Sandbox, Stopped, announce
from wakeproof.checkers.search.subjects import Subject

JUDGING = b"judging"  # announced between runs, where the judge's time is limited too
_REMEMBERED = 20_000  # more than the runs of one task, at the default number of seeds


class Runner(Sandbox[[int, Case, bool], tuple[Attempt, list[int]]]):
    """One sandbox for several subjects, called once for each run.

    Attributes:
        met: the latest cases that it has run.
        known: attempts that were made already, and stand in for the next run on their case.
        hurried: the graphs are optional, so nobody waits long for a run or an optimum.
        tracing: keep the `branches` that each run takes.
    """

    def __init__(
        self, subjects: Sequence[Subject], timeout: float, *, hurried: bool = False
    ) -> None:
        trusted = all(subject.solver.trusted for subject in subjects)
        super().__init__(partial(_run, subjects), timeout, trusted=trusted)
        self._places = {id(subject): place for place, subject in enumerate(subjects)}
        self.met: deque[Case] = deque(maxlen=_REMEMBERED)
        self.known: dict[Case, Attempt] = {}
        self.hurried, self.tracing = hurried, False
        self.branches: list[int] = []
        self.slowest = 0.0  # seconds, of the runs that ended

    def attempt(self, subject: Subject, case: Case) -> Attempt:
        """One run, however it ends."""
        if self.known and case in self.known:
            return self.known.pop(case)
        if case.after:
            self.close()
            for earlier in case.after:
                self.attempt(subject, earlier.but(seed=case.seed, coins=case.coins))
        self.met.append(case)
        start = perf_counter()
        try:
            attempt, self.branches = self._once(subject, case)
            self.slowest = max(self.slowest, perf_counter() - start)
        except Stopped as stopped:
            attempt = Attempt(stopped.witness)
        return replace(attempt, output=self.printed + attempt.output) if self.printed else attempt

    def _once(self, subject: Subject, case: Case) -> tuple[Attempt, list[int]]:
        return self(self._places[id(subject)], case, self.tracing)


class Resident(Runner):
    """A runner that is in a sandbox already. It announces each case, for `announced_case`."""

    def reply(self, solver: FunctionSolver, case: Case) -> Attempt | Listed:
        """One run, with a plain answer left unread."""
        self.met.append(case)
        announce(marshal.dumps(vars(case), 2))
        start = perf_counter()
        reply = solver.reply(case)
        self.slowest = max(self.slowest, perf_counter() - start)
        announce(JUDGING * self.hurried)
        return reply

    def _once(self, subject: Subject, case: Case) -> tuple[Attempt, list[int]]:
        announce(marshal.dumps(vars(case), 2))
        result = _run([subject], 0, case, self.tracing)
        announce(JUDGING * self.hurried)
        return result


def announced_case(note: bytes) -> Case | None:
    """The case that a resident was running when it left `note`."""
    return None if note in (b"", JUDGING) else Case(**marshal.loads(note))


def _run(
    subjects: Sequence[Subject], place: int, case: Case, tracing: bool
) -> tuple[Attempt, list[int]]:
    solver = subjects[place].solver
    return traced(partial(solver, case)) if tracing else (solver(case), [])
