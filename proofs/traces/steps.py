"""Follow a traced run step by step, and evaluate on each step the relation that was proved for it.

Each function yields a round and rules. A rule's value is the place where it fails, or None.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any, TypeAlias

from wakeproof.impl.fractional.schedule import Ladder, Sampling
from wakeproof.impl.matching.budget import Phase, Timetable
from wakeproof.impl.matching.rounding import SampledRounding
from wakeproof.impl.mis.schedule import Schedule
from wakeproof.proofs.engine.model import Round
from wakeproof.proofs.engine.terms import OfArc, Rules, every_arc, implies, on_edges
from wakeproof.proofs.theorems import freezing, mis, paths
from wakeproof.proofs.theorems.rounding import agreed_matching, rounding
from wakeproof.proofs.traces.timeline import Timeline
from wakeproof.spec.fractional import within_capacity
from wakeproof.spec.logic import OfNode

Checks: TypeAlias = Iterator[tuple[int, Rules]]


def ghaffari_portmann(t: Timeline, schedule: Schedule) -> Checks:
    """Parts I, II and III, each in the rounds that the schedule gives it."""
    g, deadline = t.g, 2 * schedule.greedy_phases
    yield from _contests(t, range(0, deadline, 2), t.round(0).awake)
    old, now = _decisions(t, deadline - 1), t.round(deadline)
    rules = mis.announcement(g, old, _decisions(t, deadline), lambda v: False, now)
    yield deadline, rules | mis.roll_call(g, old, now.awake, "listens")
    for iteration in range(schedule.iterations):
        yield from _iteration(t, schedule.start_of(iteration), schedule.start_of(iteration + 1))
    yield from luby(t, None, schedule.start_of(schedule.iterations))


def luby(t: Timeline, _: None, start: int = 0) -> Checks:
    """Contests among all from `start` on, and what every round of an MIS program obeys."""
    g, first = t.g, _decisions(t, -1)
    yield -1, {"no member has a neighbour": every_arc(g, lambda u, v: not first.member(u))}
    yield -1, mis.rightly_dominated(g, first)
    yield from _contests(t, range(start, t.end + 1, 2), lambda v: True)
    for now in t.rounds:
        gone = [step.finished for step in t.after(now)].__getitem__
        yield now, mis.leaving(g, _decisions(t, now - 1), _decisions(t, now), gone, t.round(now))
    last = _decisions(t, t.end)
    decided = g.every_node(lambda v: not last.undecided(v) and t.outputs[v] == last.member(v))
    yield t.end, {"a node outputs its decision": decided}


def _decisions(t: Timeline, now: int) -> mis.Decisions:
    return mis.Decisions(*t.flags(now, "member", "dominated"))


def _contests(t: Timeline, starts: range, cohort: OfNode) -> Checks:
    for now in starts:
        old, new, ranks = _decisions(t, now - 1), _decisions(t, now + 1), t.said(now)
        rank = [ranks.get(v, 0) for v in t.nodes].__getitem__
        yield now, mis.contest(t.g, old, new, cohort, rank, t.round(now), t.round(now + 1))


def _iteration(t: Timeline, start: int, end: int) -> Checks:
    g, settled = t.g, _decisions(t, start - 1).member
    for now in range(start, end, 2):
        old, middle, new = (_decisions(t, now + offset) for offset in (-1, 0, 1))
        first, marked = t.round(now), t.said(now + 1).__contains__
        yield now, mis.announcement(g, old, middle, settled, first)
        yield now + 1, mis.marking(g, middle, new, marked, first.awake, t.round(now + 1))
    yield end - 2, mis.roll_call(g, old, first.awake, "listens")
    yield end - 1, mis.roll_call(g, middle, marked, "speaks")


def vanilla(t: Timeline, ladder: Ladder) -> Checks:
    """Step j is round j."""
    return chain(_steps(t, ladder, 0, 0), _outputs(t, ladder.one))


def appointments(t: Timeline, ladder: Ladder) -> Checks:
    """The same relation as vanilla's, a round later. Only the message None says "I freeze"."""
    return chain(_steps(t, ladder, 0, 1, lambda news: news is None), _outputs(t, ladder.one))


def sampled(t: Timeline, sampling: Sampling) -> Checks:
    """The estimates may be anything, so the relations start at the hand-over."""
    ladder, now = sampling.ladder, sampling.hand_over
    if not now:
        yield from vanilla(t, ladder)
        return
    told = t.said(now)
    own = [0 if told.get(v) is None else ladder.weights[told[v]] for v in t.nodes]
    yield now, freezing.hand_over(t.g, own.__getitem__, _values(t, now), t.round(now))
    yield from _steps(t, ladder, now, 1)
    yield from _outputs(t, ladder.one, settled=True)


def _values(t: Timeline, now: int) -> freezing.Values:
    values = t.by_port(step.state.get("values") for step in t.after(now))
    return freezing.Values(values, *t.flags(now, "frozen"))


def _steps(
    t: Timeline, ladder: Ladder, first: int, lag: int, only: Callable[[Any], bool] = bool
) -> Checks:
    old = _values(t, first + lag - 1)
    yield first + lag - 1, freezing.invariant(t.g, old)
    for now, weight in enumerate(ladder.weights[first:], first + lag):
        new = _values(t, now)
        yield now, freezing.step(t.g, old, new, t.round(now, only=only), weight, ladder.tight)
        old = new
    last = _values(t, t.end)
    same = every_arc(t.g, lambda u, v: 0 < last.value(u, v) == old.value(u, v))
    yield t.end, {"every edge is frozen after the last step, and stays": same}


def _outputs(t: Timeline, one: int, *, settled: bool = False) -> Checks:
    g, last, output = t.g, _values(t, t.end), t.by_port(share.values for share in t.outputs)
    load = g.shared(lambda v: g.sum_at(v, on_edges(last.value)))

    def as_frozen(u: int, v: int) -> Any:
        if settled and max(load(u), load(v)) > one:
            return 0 <= output(u, v) == output(v, u) <= last.value(u, v)
        return output(u, v) == last.value(u, v)

    rules = {
        "a node outputs its frozen values, or less next to a heavy node": every_arc(g, as_frozen),
        "no load is above 1": within_capacity(g, on_edges(output), one),
        "the cover is the frozen nodes": g.every_node(
            lambda v: t.outputs[v].in_cover == last.frozen(v)
        ),
    }
    yield t.end, rules


def rounded(t: Timeline, program: SampledRounding) -> Checks:
    """The two rounds after the fractional matching."""
    now = program.sampling.rounds
    yield now, rounding(t.g, t.round(now), t.round(now + 1), t.naming(t.outputs))


def amplified(t: Timeline, timetable: Timetable) -> Checks:
    """Each phase. Only the matching is revealed; the search is read off the messages alone."""
    mate = _mates(t, -1)
    for phase in chain.from_iterable(timetable.phases):
        new_mate = _mates(t, phase.flip - 1)
        yield from _phase(t, phase, mate, new_mate)
        mate = new_mate
    output = t.naming(t.outputs)

    def as_found(u: int, v: int) -> Any:
        if timetable.clean_up:  # which is not replayed, and may only add edges
            return implies(mate(u, v), output(u, v))
        return mate(u, v) == output(u, v)

    yield t.end, {"a node outputs its mate": every_arc(t.g, as_found)}
    yield t.end, agreed_matching(t.g, output)


def _mates(t: Timeline, now: int) -> OfArc:
    return t.naming(step.state.get("mate") for step in t.after(now))


def _phase(t: Timeline, phase: Phase, mate: OfArc, new_mate: OfArc) -> Checks:
    g, layers = t.g, range(1, phase.last_layer + 1)
    layer = {v: i for i in layers for v in t.said(phase.sweep - i)}
    arc = t.round(*(phase.sweep - i for i in layers)).heard
    layer |= {u: 0 for u in t.nodes if u not in layer and g.some_neighbour(u, partial(arc, u))}
    h = paths.Layers(
        mate,
        arc,
        left=lambda v: layer.get(v, 1) % 2 == 0,
        root=lambda v: layer.get(v) == 0,
        last=lambda v: layer.get(v) == phase.last_layer,
    )
    yield phase.sweep, paths.layered(g, h)
    state = paths.Search.start(g, h, False)
    for start in phase.steps if layer else ():
        pick = _picks(t, phase, start, h.left)
        yield start, _offers(state, t.round(start + 1)) | paths.black_box(g, state.offered, pick)
        state = state.after(pick)
        yield start, paths.invariant(state)

    def flips(u: int) -> Any:
        return g.some_neighbour(u, lambda v: mate(u, v) != new_mate(u, v))

    back = t.round(*(phase.flip - i for i in layers))
    due = [t.round(phase.flip - i).awake for i in range(1, phase.last_layer + 2)]
    word = Round(lambda u: u in layer and due[layer[u]](u), back.sent, back.heard)
    yield phase.flip - 1, paths.flip(state, word, flips, new_mate)


def _offers(state: paths.Search, replies: Round) -> Rules:
    same = every_arc(state.g, lambda u, v: replies.heard(u, v) == state.offered(u, v))
    return {"the box gets the edges from heads to nodes that are neither dead nor on a path": same}


def _picks(t: Timeline, phase: Phase, start: int, left: OfNode) -> OfArc:
    """The edges that both ends confirmed after one call of the box."""
    repetition, first = phase.repetition, start + 2 + phase.repetition.box.rounds
    calls = [t.round(first + call * repetition.period) for call in range(repetition.calls)]
    return lambda u, v: left(u) and any(now.sent(u, v) and now.heard(u, v) for now in calls)
