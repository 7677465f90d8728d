"""Compiled twins of the MIS programs. Python keeps the timetable; `mis_rounds` does the rounds."""

from collections.abc import Iterable
from itertools import count
from typing import Any

import numpy as np

from wakeproof.impl.kernels import mis_rounds as rounds
from wakeproof.impl.kernels.mis_rounds import MEMBER, OPEN, SILENT, Field
from wakeproof.impl.kernels.network import Network
from wakeproof.impl.mis.contest import rank_range
from wakeproof.impl.mis.ghaffari_portmann import (
    DECIDED,
    JOINED_ISOLATED,
    JOINED_MARKED,
    MISSED_DEADLINE,
    STAGES,
)
from wakeproof.impl.mis.schedule import Schedule
from wakeproof.impl.mis.waves import CROWD_ROUNDS, DOMINATED_ON_WAKING, MAX_RANKS, OUTLASTED
from wakeproof.impl.model.algorithm import Outcome
from wakeproof.spec.graph import Graph, Ids
from wakeproof.spec.specification import Answer

PART_ONE, PART_TWO, PART_THREE = range(len(STAGES))


def luby(graph: Graph[Any], _: None, seed: int) -> Outcome:
    """The twin of `mis.luby`."""
    net, field, nodes = _begin(graph, seed)
    _contest(net, field, nodes, count(1), redraw=True)
    return _outcome(net, field)


def greedy(graph: Graph[Any], _: None, seed: int) -> Outcome:
    """The twin of `mis.greedy`."""
    net, field, nodes = _begin(graph, seed)
    _contest(net, field, nodes, count(), redraw=False)
    return _outcome(net, field)


def waves(graph: Graph[Any], last_wave: int, seed: int) -> Outcome:
    """The twin of `mis.waves`."""
    net, field, nodes = _begin(graph, seed)
    wave = rounds.draw_waves(field, nodes, net.coins("wave"), last_wave)
    coins = net.coins("rank"), min(rank_range(graph.n), MAX_RANKS)
    crowd, nodes = graph.degrees.astype(np.int32), nodes[:0]
    for round in count():
        if round <= last_wave:
            woken = np.flatnonzero(wave == round).astype(np.int32)
            net.events[DOMINATED_ON_WAKING] += int(np.count_nonzero(field.state[woken]))
            nodes = np.concatenate((nodes, woken))
        elif not len(nodes):
            break
        by_crowd = round <= last_wave + CROWD_ROUNDS
        nodes = rounds.wave_round(field, nodes, crowd, by_crowd, *coins, round, last_wave)
        if round == last_wave:
            net.events[OUTLASTED] = len(nodes)
    return _outcome(net, field)


def ghaffari_portmann(graph: Graph[Any], schedule: Schedule, seed: int) -> Outcome:
    """The twin of `mis.ghaffari_portmann`."""
    net, field, nodes = _begin(graph, seed, STAGES)
    for event, part in zip(DECIDED, (_part_one, _part_two, _part_three), strict=True):
        entered = len(nodes)
        nodes = part(net, field, nodes, schedule)
        net.events[event] = entered - len(nodes)
    return _outcome(net, field)


def _part_one(net: Network, field: Field, nodes: Ids, schedule: Schedule) -> Ids:
    is_early = rounds.chances(nodes, net.coins("early"), schedule.one_in)
    early, phases = nodes[is_early], range(schedule.greedy_phases)
    missed = _contest(net, field, early.copy(), phases, redraw=False, stage=PART_ONE)
    net.events[MISSED_DEADLINE] = len(missed)
    awake = np.concatenate((nodes[~is_early], missed, early[field.state[early] == MEMBER]))
    return rounds.announcement(field, awake, PART_ONE, 2 * schedule.greedy_phases)


def _part_two(net: Network, field: Field, nodes: Ids, schedule: Schedule) -> Ids:
    marking, word = np.array(schedule.marking, dtype=np.int64), net.coins("mark")
    for iteration in range(schedule.iterations):
        draw, start = iteration * len(marking), schedule.start_of(iteration)
        closing = schedule.start_of(iteration + 1) - 2
        nodes, marked = rounds.marking_rounds(
            field, nodes, marking, word, draw, schedule.stay_awake, PART_TWO, start
        )
        survivors = rounds.announcement(field, nodes, PART_TWO, closing)
        nodes = rounds.join_if_alone(field, survivors, PART_TWO, closing + 1)
        net.events.update({JOINED_MARKED: marked, JOINED_ISOLATED: len(survivors) - len(nodes)})
    return nodes


def _part_three(net: Network, field: Field, nodes: Ids, schedule: Schedule) -> Ids:
    start = schedule.start_of(schedule.iterations)
    return _contest(net, field, nodes, count(1), redraw=True, stage=PART_THREE, at=start)


def _contest(
    net: Network,
    field: Field,
    nodes: Ids,
    phases: Iterable[int],
    *,
    redraw: bool,
    stage: int = 0,
    at: int = 0,
) -> Ids:
    """The twin of `mis.contest.contest`. Returns those still undecided."""
    word, ranks = net.coins("rank"), rank_range(net.graph.n)
    rivals = net.graph.degrees.astype(np.int32)
    for phase, round in zip(phases, count(at, 2)):
        draw = phase if redraw else 0
        nodes = rounds.contest_phase(field, nodes, rivals, word, ranks, draw, stage, round)
        if not len(nodes):  # tested last, so that the empty graph loads the machine code
            break
    return nodes


def _begin(
    graph: Graph[Any], seed: int, stages: tuple[str, ...] = ("main",)
) -> tuple[Network, Field, Ids]:
    """Nodes without a neighbour join unwoken; the others are returned."""
    net, connected = Network.whole(graph, seed, stages), graph.degrees > 0
    state = np.where(connected, np.int8(OPEN), np.int8(MEMBER))
    said = np.full(graph.n, SILENT, dtype=np.uint32)
    return net, Field(*graph.adjacency, state, said, net.awake, net.table), net.ids[connected]


def _outcome(net: Network, field: Field) -> Outcome:
    return net.outcome(Answer(field.state == MEMBER))
