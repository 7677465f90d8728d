"""Feedback: keep the graphs that bring a solver near a bound or into new code, and mutate them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from random import Random

from wakeproof.checkers.graphs.cases import Case
from wakeproof.checkers.running.adapters import Attempt
from wakeproof.checkers.search.judging import COSTS, bracket, ratio_of
from wakeproof.checkers.search.subjects import Subject
from wakeproof.spec.specification import Answer

_BY_RATIO = {"ratio", "no-augmenting-path", "delta-maximal"}


def has_slope(subject: Subject) -> bool:
    """Whether a run can come near to failing. At a ratio of 1 it is right until it is wrong."""
    return any(
        c.property in {*_BY_RATIO, *COSTS} and not (c.property == "ratio" and c.bound == 1)
        for c in subject.claims
    )


def pressure(subject: Subject, case: Case, attempt: Attempt, hurried: bool) -> float | None:
    """How near a run came to a bound."""
    assert isinstance(attempt.answer, Answer)
    bounded = {claim.property for claim in subject.claims}
    if bounded & _BY_RATIO:
        size = subject.problem.size(case.graph, attempt.answer)
        return min(ratio_of(subject.problem, case.graph, size, hurried), 1000.0)
    if "awake" in bounded:  # the mean breaks ties, which are common
        return max(attempt.awake, default=0) + sum(attempt.awake) / (100 * len(case.nodes) + 1)
    return min(attempt.rounds, 10**300) if "rounds" in bounded else None


class Worst:
    """The worst graph of each size.

    A tiny graph soon has a high ratio that no small change improves, so sizes compete apart. For
    a ratio the size is that of the optimum, which padding does not change.
    """

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._by_optimum = not subject.domain.weights and any(
            claim.property in _BY_RATIO for claim in subject.claims
        )
        self._kept: dict[int, tuple[float, Case]] = {}

    def learn(self, case: Case, attempt: Attempt, branches: Iterable[int]) -> None:
        """Keep `case` unless its size has a worse one. A tie replaces, which crosses plateaus."""
        size = len(case.nodes).bit_length()
        if self._by_optimum:
            size = int(bracket(self._subject.problem, case.graph, True)[1])
        score = pressure(self._subject, case, attempt, True) or 0.0
        if score >= self._kept.get(size, (0.0,))[0]:
            self._kept[size] = score, case

    def parent(self, random: Random) -> Case | None:
        """The worst of a few."""
        few = random.choices(list(self._kept.values()), k=4) if self._kept else [(0.0, None)]
        return max(few, key=lambda kept: kept[0])[1]


class Rarest:
    """For each branch of the solver, the latest graph that took it."""

    def __init__(self, subject: Subject) -> None:
        self._kept: dict[int, Case] = {}
        self._seen: Counter[int] = Counter()

    def learn(self, case: Case, attempt: Attempt, branches: Iterable[int]) -> None:
        """Keep `case` for each of its branches."""
        self._seen.update(branches)
        self._kept.update(dict.fromkeys(branches, case))

    def parent(self, random: Random) -> Case | None:
        """A graph that takes a branch which few have taken."""
        few = random.choices(list(self._kept), k=max(len(self._kept) // 4, 1)) if self._kept else ()
        return self._kept[min(few, key=self._seen.__getitem__)] if few else None
