"""Try one subject on one graph, and keep count of what its runs have shown."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from random import Random

from wakeproof.checkers.graphs.cases import SEEDS, Case
from wakeproof.checkers.running.adapters import Attempt
from wakeproof.checkers.search.findings import Counterexample
from wakeproof.checkers.search.judging import Runner, breach, fault_in, on_every_run, ratio_of
from wakeproof.checkers.search.means import Evidence, Tested, cost_of
from wakeproof.checkers.search.subjects import Subject
from wakeproof.spec.claims import Claim
from wakeproof.spec.errors import Inconclusive
from wakeproof.spec.specification import Answer

SUSPECTS = 24  # the graphs kept for the test of each claim in expectation
_SCREENING_RUNS = 32
_EXTREME_COINS = (0,) * 32, (-1,) * 32  # ranks tie, and every chance comes true or none does


@dataclass
class Tally:
    """What some graphs showed of one subject."""

    graphs: int = 0
    runs: int = 0
    events: set[str] = field(default_factory=set)
    worst: tuple[float, Case] | None = None  # the worst ratio of a single run
    missed: Counter[Claim] = field(default_factory=Counter)  # runs, for measured claims
    suspects: dict[Claim, list[tuple[float, Case]]] = field(default_factory=dict)
    tested: dict[Claim, list[Tested]] = field(default_factory=dict)
    unsettled: str | None = None  # why some run could not be judged
    fault: Counterexample | None = None
    before_fault: tuple[Case, ...] = ()  # what the failing process had been given until then

    def absorb(self, later: Tally) -> None:
        """Add what later graphs showed, unless the subject had failed before them."""
        if self.fault:
            return
        self.graphs += later.graphs
        self.runs += later.runs
        self.events |= later.events
        self.missed += later.missed
        if later.worst:
            self.note_ratio(*later.worst)
        for claim, suspects in later.suspects.items():
            self._suspect(claim, suspects)
        for claim, tested in later.tested.items():
            self.tested.setdefault(claim, []).extend(tested)
        self.unsettled = self.unsettled or later.unsettled
        self.fault, self.before_fault = later.fault, later.before_fault

    def note_ratio(self, ratio: float, case: Case) -> None:
        """Keep the worst ratio, with the smallest graph that has it."""
        if not self.worst or (-ratio, case.size) < (-self.worst[0], self.worst[1].size):
            self.worst = ratio, case

    def try_graph(self, runner: Runner, subject: Subject, case: Case) -> float | None:
        """Run on `case`, then renumbered and shuffled under other seeds, then with chosen coins.

        Returns how near the subject came to a bound, for a search to steer by.
        """
        self.graphs += 1
        fair = replace(case, coins=()) if case.coins else case
        runs = [fair]
        if subject.seeds > 1:
            random, n = Random(case.seed), len(case.nodes)
            for _ in range(subject.seeds - 1):
                other = fair.renumbered(random.sample(range(n), n))
                other = other.in_order() if subject.solver.has_coins else other.shuffled(random)
                runs.append(other.with_seed(random.randrange(SEEDS)))
        if subject.solver.has_coins:
            scripts = [case.coins, *_EXTREME_COINS * (len(case.nodes) <= 4)]
            runs += [replace(case, coins=script) for script in scripts if script]
        try:
            attempts = []
            for run in runs:
                attempts.append(self.try_run(runner, subject, run))
                if self.fault:
                    return None
            for claim in in_expectation(subject):
                self._screen(runner, subject, claim, fair, attempts[0])
            return _pressure(subject, fair, attempts[0])
        except Inconclusive as error:
            self.unsettled = self.unsettled or str(error)
            return None

    def try_run(self, runner: Runner, subject: Subject, case: Case) -> Attempt:
        """Run once on exactly `case`."""
        attempt = runner.attempt(subject, case)
        self.runs += 1
        self.events.update(attempt.events)
        self.fault = fault_in(subject, case, attempt)
        if self.fault and not subject.solver.trusted:
            self.before_fault = tuple(runner.met)[:-1]
        if self.fault or not isinstance(attempt.answer, Answer):
            return attempt
        for claim in subject.claims:
            measured = claim.mode == "measured" and not case.coins  # chosen coins measure nothing
            if measured and breach(subject.problem, claim, case.graph, attempt):
                self.missed[claim] += 1
            if claim.property == "ratio" and claim.mode != "in expectation" and not case.coins:
                self.note_ratio(ratio_of(subject.problem, case.graph, attempt.answer.size), case)
        return attempt

    def _screen(
        self, runner: Runner, subject: Subject, claim: Claim, case: Case, first: Attempt
    ) -> None:
        """Rank `case` for the real test: run it for as long as its mean is above the bound."""
        cost = cost_of(subject.problem, claim, case.graph)
        evidence = Evidence(cost.bound)
        evidence.add(cost.of(first))
        while evidence.exceeds and evidence.runs < _SCREENING_RUNS and not self.fault:
            attempt = self.try_run(
                runner, subject, case.with_seed((case.seed + evidence.runs) % SEEDS)
            )
            if not self.fault:
                evidence.add(cost.of(attempt))
        if case.edges or claim.property != "ratio" or evidence.exceeds:
            self._suspect(claim, [(evidence.strength, case)])

    def _suspect(self, claim: Claim, more: list[tuple[float, Case]]) -> None:
        both = [*self.suspects.get(claim, ()), *more]
        self.suspects[claim] = sorted(both, key=lambda one: (-one[0], one[1].size))[:SUSPECTS]


def in_expectation(subject: Subject) -> list[Claim]:
    """The claims that need a statistical test."""
    return [c for c in subject.claims if c.mode == "in expectation" and not on_every_run(c)]


def _pressure(subject: Subject, case: Case, attempt: Attempt) -> float | None:
    assert isinstance(attempt.answer, Answer)
    bounded = {claim.property for claim in subject.claims}
    if bounded & {"ratio", "no-augmenting-path", "delta-maximal"}:
        return min(ratio_of(subject.problem, case.graph, attempt.answer.size), 1000.0)
    if "awake" in bounded:
        return max(attempt.awake, default=0)
    return min(attempt.rounds, 10**300) if "rounds" in bounded else None
