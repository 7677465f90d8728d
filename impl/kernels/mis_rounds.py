"""The rounds that the MIS kernels are made of.

A kernel takes the list of the nodes concerned and returns those still undecided, in the same
memory. A node that joins marks its neighbours COVERED at once; each of them acts on that only in
the round in which its program would hear of it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wakeproof.impl.jit import bit_length, inline, kernel
from wakeproof.impl.kernels.coins import Word, below
from wakeproof.impl.kernels.meters import BITS, MAX_BITS, MESSAGES, charge_awake, charge_round
from wakeproof.impl.kernels.prefetch import prefetch
from wakeproof.impl.mis.waves import MAX_CROWD, MAX_RANKS
from wakeproof.spec.graph import Counts, Ids, Mask

OPEN, COVERED, MEMBER = range(3)
SILENT = 2**32 - 1


class Field(NamedTuple):
    """The graph, each node's state, what it says in this round (a rank without the id), meters."""

    start: Counts
    ends: Ids
    state: NDArray[np.int8]
    said: NDArray[np.uint32]
    awake: Counts
    table: Counts


@inline
def _hear(start: Counts, ends: Ids, said: NDArray[np.uint32], v: int) -> tuple[int, bool]:
    """How many neighbours of v speak, and whether v's (said, id) is below all of theirs."""
    rivals, lowest = 0, np.int64(SILENT) << 31
    for arc in range(start[v], start[v + 1]):
        u = np.uint32(ends[np.uint64(arc)])  # unsigned, so numba adds no test for a negative index
        rivals += said[u] != SILENT
        lowest = min(lowest, np.int64(said[u]) << 31 | np.int64(u))
    return rivals, bool(np.int64(said[v]) << 31 | v < lowest)


@inline
def _look_ahead(start: Counts, ends: Ids, said: NDArray[np.uint32], nodes: Ids, i: int) -> None:
    """Start to load what the nodes soon after `nodes[i]` will hear, and from whom."""
    v = nodes[min(i + 4, len(nodes) - 1)]
    for arc in range(start[v], start[v + 1]):
        prefetch(said, np.int64(ends[np.uint64(arc)]))
    v = nodes[min(i + 12, len(nodes) - 1)]
    prefetch(ends, start[v])
    prefetch(ends, start[v + 1])
    prefetch(start, nodes[min(i + 32, len(nodes) - 1)])


@inline
def _join(start: Counts, ends: Ids, state: NDArray[np.int8], v: int) -> None:
    state[v] = MEMBER
    for arc in range(start[v], start[v + 1]):
        state[np.uint32(ends[np.uint64(arc)])] = COVERED


@kernel
def _charge(
    table: Counts, stage: int, first: int, last: int, awake: int, sent: int, bits: int, widest: int
) -> None:
    """The totals of some rounds. `widest` is a number as long as the largest message."""
    charge_awake(table, stage, first, last, awake)
    if sent:
        table[stage, MESSAGES] += sent
        table[stage, BITS] += bits
        table[stage, MAX_BITS] = max(table[stage, MAX_BITS], bit_length(widest))


@kernel
def contest_phase(
    field: Field, nodes: Ids, rivals: Ids, word: Word, ranks: int, draw: int, stage: int, at: int
) -> Ids:
    """Both rounds of one phase. `rivals[v]` is how many v heard in the phase before."""
    start, ends, state, said, awake, table = field
    n, sent, bits, widest, stayed, kept = len(state), 0, 0, 0, 0, 0
    for v in nodes:
        said[v] = below(word, v, draw, ranks)
        rank = np.int64(said[v]) * n + v
        sent, bits, widest = sent + rivals[v], bits + rivals[v] * bit_length(rank), widest | rank
    for i, v in enumerate(nodes):
        _look_ahead(start, ends, said, nodes, i)
        rivals[v], lowest = _hear(start, ends, said, v)
        awake[v] += 1 + (rivals[v] > 0)
        stayed += rivals[v] > 0
        if lowest:
            _join(start, ends, state, v)
            sent, bits = sent + rivals[v], bits + rivals[v]
    _charge(table, stage, at, at + (stayed > 0), len(nodes) + stayed, sent, bits, widest)
    for v in nodes:
        said[v], nodes[kept] = SILENT, v
        kept += state[v] == OPEN
    return nodes[:kept]


@kernel
def draw_waves(field: Field, nodes: Ids, word: Word, last_wave: int) -> tuple[Ids, Counts]:
    """`nodes` in order of wave, and where in that order each wave begins."""
    start, wave = field.start, np.empty(len(nodes), np.uint8)
    firsts, order = np.zeros(last_wave + 3, np.int64), np.empty(len(nodes), np.int32)
    for i, v in enumerate(nodes):
        earlier = bit_length(start[v + 1] - start[v]) - 1
        drawn = below(word, v, 0, 1 << earlier)
        wave[i] = last_wave - earlier + bit_length(drawn) - (drawn == 0)
        firsts[wave[i] + 2] += 1
    firsts = np.cumsum(firsts)
    for i, v in enumerate(nodes):
        order[firsts[wave[i] + 1]] = v
        firsts[wave[i] + 1] += 1
    return order, firsts


@kernel
def send_ranks(
    field: Field, nodes: Ids, fan: Ids, crowd: Ids, by_crowd: bool, word: Word, at: int
) -> Ids:
    """Each of `nodes` sends the rank of `waves` on `fan` ports. Returns those next to no member."""
    _, _, state, said, awake, table = field
    n, sent, bits, widest, count = len(state), 0, 0, 0, 0
    ranks, hopeful = min(n * n, MAX_RANKS), np.empty(len(nodes), np.int32)
    for v in nodes:
        said[v] = min(crowd[v], MAX_CROWD) * by_crowd * ranks + below(word, v, at, ranks)
        rank = np.int64(said[v]) * n + v
        sent, bits, widest = sent + fan[v], bits + fan[v] * bit_length(rank), widest | rank
        awake[v] += 1
        hopeful[count] = v
        count += state[v] == OPEN
    _charge(table, 0, at, at, len(nodes), sent, bits, widest)
    return hopeful[:count]


@kernel
def compare_ranks(field: Field, nodes: Ids, fan: Ids, crowd: Ids, at: int, until: int) -> Ids:
    """The lowest join, and are charged at once for saying so to rivals and up to round `until`."""
    start, ends, state, said, awake, table = field
    spent, last, sent, kept = 0, at, 0, 0
    for i, v in enumerate(nodes):
        _look_ahead(start, ends, said, nodes, i)
        crowd[v], lowest = _hear(start, ends, said, v)
        if lowest:
            _join(start, ends, state, v)
            rounds = max(until - at, int(crowd[v] > 0))
            awake[v] += rounds
            spent, last, sent = spent + rounds, max(last, at + rounds), sent + rounds * fan[v]
        else:
            nodes[kept], kept = v, kept + 1
    _charge(table, 0, at, last, spent, sent, sent, 1)
    return nodes[:kept]


@kernel
def fall_silent(field: Field, nodes: Ids) -> None:
    """The end of a round in which `nodes` spoke."""
    said = field.said
    for v in nodes:
        said[v] = SILENT


@kernel
def greedy_by_id(field: Field, nodes: Ids) -> None:
    """All of `virtual-tree`: a node listens until its first meeting with an earlier member."""
    start, ends, state, _, awake, table = field
    n = len(state)
    for v in nodes:
        heard = n
        for u in ends[start[v] : start[v + 1]]:
            if u < v and state[u] == MEMBER:
                level = bit_length(u ^ v) - 1
                heard = min(heard, v >> level << level)
        state[v] = MEMBER if heard == n else COVERED
        for level in range(bit_length(n)):
            at = (v >> level | 1) << level
            if at <= min(heard, n - 1):
                charge_round(awake, table, 0, v, at, (at > v) * (start[v + 1] - start[v]), 1)


@kernel
def chances(nodes: Ids, word: Word, one_in: int) -> Mask:
    """For each of `nodes`, its coin with probability 1/one_in."""
    drawn = np.empty(len(nodes), np.bool_)
    for i, v in enumerate(nodes):
        drawn[i] = below(word, v, 0, one_in) == 0
    return drawn


@kernel
def announcement(field: Field, nodes: Ids, stage: int, at: int) -> Ids:
    """One round in which the members among `nodes` speak and the others listen."""
    start, _, state, _, awake, table = field
    sent = kept = 0
    for v in nodes:
        awake[v] += 1
        sent += (state[v] == MEMBER) * (start[v + 1] - start[v])
        nodes[kept] = v
        kept += state[v] == OPEN
    _charge(table, stage, at, at, len(nodes), sent, sent, 1)
    return nodes[:kept]


@kernel
def join_if_alone(field: Field, nodes: Ids, stage: int, at: int) -> Ids:
    """One round in which all of `nodes` speak, and those that hear nobody join."""
    start, ends, state, said, awake, table = field
    sent = kept = 0
    for v in nodes:
        said[v] = 0
    for i, v in enumerate(nodes):
        _look_ahead(start, ends, said, nodes, i)
        awake[v] += 1
        sent += start[v + 1] - start[v]
        if _hear(start, ends, said, v)[0] == 0:
            _join(start, ends, state, v)
    _charge(table, stage, at, at, len(nodes), sent, sent, 1)
    for v in nodes:
        said[v], nodes[kept] = SILENT, v
        kept += state[v] == OPEN
    return nodes[:kept]


@kernel
def marking_rounds(
    field: Field,
    nodes: Ids,
    marking: Counts,
    word: Word,
    draw: int,
    stay_awake: bool,
    stage: int,
    first: int,
) -> tuple[Ids, int]:
    """An iteration up to its closing exchanges: who is still undecided, and how many joined."""
    start, _, state, _, awake, table = field
    closing, joined = first + 2 * len(marking), 0
    woken, speakers = np.zeros(len(state), np.bool_), np.empty(len(nodes), np.int32)
    for round, one_in in enumerate(marking):
        at, listened, stayed, count, kept = first + 2 * round, 0, 0, 0, 0
        for v in nodes:
            if state[v] == MEMBER:
                continue
            marked = below(word, v, draw + round, one_in) == 0
            if marked or woken[v]:
                woken[v], listened = stay_awake, listened + 1
                awake[v] += 1
                if state[v] == COVERED:
                    continue
                stayed += not marked
                awake[v] += not marked
                if marked:
                    speakers[count], count = v, count + 1
            nodes[kept], kept = v, kept + 1
        nodes = nodes[:kept]
        charge_awake(table, stage, at, at + (stayed > 0), listened + stayed)
        join_if_alone(field, speakers[:count].copy(), stage, at + 1)
        speaks = (closing - at) // 2
        spent = 2 * speaks - 1 if stay_awake else speaks
        for v in speakers[:count]:
            if state[v] == MEMBER:
                awake[v] += spent
                sent, joined = speaks * (start[v + 1] - start[v]), joined + 1
                _charge(table, stage, at + 2, closing, spent, sent, sent, 1)
    kept = 0
    for v in nodes:
        nodes[kept] = v
        kept += state[v] != MEMBER
    return nodes[:kept], joined
