"""Make a counterexample small, whichever stage of a search found it.

Hypothesis shrinks the choices behind a graph; this works on the graph itself. So it also serves
graphs from a file, and a solver that fails only now and then does not upset it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, count, islice
from time import monotonic
from typing import TypeAlias

from wakeproof.checkers.graphs.cases import SEEDS, Case
from wakeproof.checkers.search.findings import Counterexample
from wakeproof.checkers.search.judging import Runner, fault_in, on_every_run
from wakeproof.checkers.search.means import MOST_RUNS, MOST_TESTS, decide
from wakeproof.checkers.search.subjects import Subject
from wakeproof.spec.errors import Inconclusive

_Trial: TypeAlias = Callable[[Case], Counterexample | None]

_SECONDS = 60.0
_CONFIRMATIONS = 7
_FEW = 16  # earlier graphs
_SOME_SEEDS, _MANY_SEEDS = 48, 4096  # on each candidate, when the failure depends on the seed
_IMPATIENT = 0.25  # seconds: while shrinking a hang, a run that takes longer is taken to hang


def minimise(
    subject: Subject, found: Counterexample, before: Sequence[Case], timeout: float
) -> Counterexample:
    """A counterexample to the same claim from which no node and no edge can be deleted.

    If it needs some of the graphs that the solver had met `before`, it comes with those.
    """
    with Runner([subject], timeout) as runner:
        if not on_every_run(found.claim):
            return shrink(found, _refuter(runner, subject, found))
        trials = _Trials(runner, subject, found)
        if found._unfinished:
            return _shrink_unfinished(trials, found)
        if trials.confirm(found).repeatable:
            small = trials.confirm(_shrink_by(trials.once, found))
            if small.repeatable:
                return small
        past = tuple(Case(case.nodes, case.edges) for case in before)
        whole = trials.confirm(replace(found, _case=replace(found._case, after=past)))
        if whole.repeatable:
            small = trials.confirm(_shrink_on_seeds(trials.afresh, whole, 1))
            if small.repeatable:
                return small
        return trials.confirm(_shrink_on_seeds(trials.once, found, _SOME_SEEDS))


@dataclass(frozen=True)
class _Trials:
    """Ways to see whether a case fails as `original` did."""

    runner: Runner
    subject: Subject
    original: Counterexample

    def once(self, case: Case) -> Counterexample | None:
        fault = fault_in(self.subject, case, self.runner.attempt(self.subject, case))
        wanted = self.original.claim, self.original._unfinished
        return fault if fault and (fault.claim, fault._unfinished) == wanted else None

    def afresh(self, case: Case) -> Counterexample | None:
        """In a new process: what the solver remembers of other calls is no part of a replay."""
        self.runner.close()
        return self.once(case)

    def confirm(self, found: Counterexample) -> Counterexample:
        """`found` as a replay will see it, or marked as not repeatable."""
        again = self.afresh(found._case)
        if again and all(self.once(found._case) for _ in range(_CONFIRMATIONS)):
            return replace(again, notes=found.notes)
        return replace(found, repeatable=False)


def _shrink_unfinished(trials: _Trials, found: Counterexample) -> Counterexample:
    """Shrink without patience, then give the result its full time."""
    timeout = trials.runner.timeout
    trials.runner.timeout = min(timeout, _IMPATIENT)
    small = _shrink_by(trials.once, found)
    trials.runner.timeout = timeout
    again = small._case.with_seed(found.seed) != found._case and trials.afresh(small._case)
    return replace(again, notes=small.notes) if again else found


def _shrink_by(once: _Trial, found: Counterexample) -> Counterexample:
    """The rarer a failure is among the seeds, the more of them each candidate gets."""

    def failures(fault: Counterexample, seeds: int) -> int:
        return sum(bool(once(fault._case.with_seed(seed))) for seed in range(seeds))

    if failures(found, 4) == 4:
        return _shrink_on_seeds(once, found, 1)
    small = _shrink_on_seeds(once, found, _SOME_SEEDS)
    if small.notes or small._unfinished or failures(small, _SOME_SEEDS) >= 4:
        return small
    return _shrink_on_seeds(once, small, _MANY_SEEDS, seconds=_SECONDS / 4)


def _shrink_on_seeds(
    once: _Trial, found: Counterexample, seeds: int, seconds: float = _SECONDS
) -> Counterexample:
    deadline = monotonic() + seconds

    def fails(case: Case) -> Counterexample | None:
        for seed in dict.fromkeys((*range(seeds), case.seed)):
            if monotonic() > deadline:
                raise Inconclusive
            if fault := once(case.with_seed(seed)):
                return fault
        return None

    with suppress(Inconclusive):
        found = fails(found._case) or found
    return shrink(found, fails)


def _refuter(runner: Runner, subject: Subject, found: Counterexample) -> _Trial:
    """Tests with seeds of their own, within the half of the error budget kept for shrinking."""
    tests, deadline = count(MOST_TESTS // 2), monotonic() + _SECONDS

    def fails(case: Case) -> Counterexample | None:
        if (test := next(tests)) >= MOST_TESTS or monotonic() > deadline:
            raise Inconclusive
        fresh = case.with_seed(SEEDS + test * MOST_RUNS)
        fault = decide(runner, subject, found.claim, fresh, patience=48).counterexample
        return fault if fault and fault.claim == found.claim else None

    return fails


def shrink(best: Counterexample, fails: _Trial) -> Counterexample:
    """Take simpler cases that `fails` accepts, until none is left or it raises Inconclusive."""
    tried, start = set(), None
    try:
        while start is not best:
            start = best
            for simplify in _PASSES:
                place = 0
                candidates = simplify(best._case)
                while (case := next(candidates, None)) is not None:
                    if (plain := case.with_seed(0)) not in tried and (smaller := fails(case)):
                        best = smaller
                        candidates = islice(simplify(best._case), place, None)
                    else:
                        place += 1
                    tried.add(plain)
    except Inconclusive:
        return replace(best, notes=("shrinking stopped early, so a smaller graph may fail too",))
    return best


def _shorter_past(case: Case) -> Iterator[Case]:
    """Fewer earlier graphs, then smaller ones: all at once, or one of a few."""
    after = case.after
    for span in _spans(len(after)):
        if len(after) > _FEW * len(span):  # a long past that is all needed would take for ever
            break
        yield replace(case, after=after[: span.start] + after[span.stop :])
    if any(earlier.nodes for earlier in after):
        yield replace(case, after=(Case((), ()),) * len(after))
    for place, earlier in enumerate(after if len(after) <= _FEW else ()):
        for simpler in chain(_tidier(earlier), _fewer_nodes(earlier), _fewer_edges(earlier)):
            yield replace(case, after=(*after[:place], simpler, *after[place + 1 :]))


def _tidier(case: Case) -> Iterator[Case]:
    plain = case.in_order()
    simpler = plain, replace(case, nodes=plain.nodes), replace(case, edges=plain.edges)
    return (other for other in simpler if other != case)


def _fewer_nodes(case: Case) -> Iterator[Case]:
    n = len(case.nodes)
    for gone in chain(_spans(n), case.edges if case.size[1] <= 2 * n else ()):
        yield (smaller := _merged(case, dict.fromkeys(gone)))
        if 0 < len(case.after) <= _FEW:  # a cache may confuse only graphs of the same size
            after = tuple(_merged(earlier, dict.fromkeys(gone)) for earlier in case.after)
            yield replace(smaller, after=after)
        if case.coins:  # the first draws are usually one a node, in order of id
            coins = tuple(coin for v, coin in enumerate(case.coins) if v not in gone)
            yield replace(smaller, coins=coins)


def _shorter_paths(case: Case) -> Iterator[Case]:
    """Contract two edges at a time, which keeps the parity of paths and cycles, or else one."""
    for v, ends in enumerate(case.graph.neighbours):
        if len(ends) == 2:
            yield _merged(case, {v: ends[0], ends[1]: ends[0]})
            yield _merged(case, {v: ends[1], ends[0]: ends[1]})
    for u, v in case.edges:
        yield _merged(case, {v: u})


def _fewer_edges(case: Case) -> Iterator[Case]:
    for span in _spans(len(case.edges)):
        yield replace(case, edges=case.edges[: span.start] + case.edges[span.stop :])


def _plainer_coins(case: Case) -> Iterator[Case]:
    coins = case.coins
    if len(set(coins)) > 1:
        yield from (replace(case, coins=(coin,) * len(coins)) for coin in dict.fromkeys(coins))
    for span in _spans(len(coins)):
        yield replace(case, coins=coins[: span.start] + coins[span.stop :])
    for place, coin in enumerate(coins):
        if coin:
            yield replace(case, coins=(*coins[:place], 0, *coins[place + 1 :]))


def _spans(length: int) -> Iterator[range]:
    """All of `length` places, then halves, quarters and so on down to single ones."""
    width = length
    while width:
        yield from (range(max(end - width, 0), end) for end in range(length, 0, -width))
        width //= 2


def _merged(case: Case, into: Mapping[int, int | None]) -> Case:
    """Each node of `into` is merged into another, or deleted. The others keep their order."""
    kept = (v for v in range(len(case.nodes)) if v not in into)
    ids = {v: place for place, v in enumerate(kept)}
    nodes = tuple(ids[v] for v in case.nodes if v in ids)
    ids |= {v: ids[u] for v, u in into.items() if u is not None}
    pairs = ((ids[u], ids[v]) for u, v in case.edges if u in ids and v in ids)
    edges = {frozenset(pair): pair for pair in pairs if pair[0] != pair[1]}
    return replace(case, nodes=nodes, edges=tuple(edges.values()))


_PASSES = (_shorter_past, _tidier, _fewer_nodes, _fewer_edges, _shorter_paths, _plainer_coins)
