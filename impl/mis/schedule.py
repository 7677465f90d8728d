"""The timetable of the paper's MIS, which every node computes from the bounds on n and Δ."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil

from wakeproof.impl.mis.contest import log_n
from wakeproof.impl.model.node import Bounds
from wakeproof.spec.errors import InfeasibleBudget

PROOF_CONSTANT = 881  # the least C with (63/64)^(C·x²) ≤ 2^(−5(x+1)²) for all x ≥ 1 (M5)
NODE_ROUNDS_LIMIT = 10**10


@dataclass(frozen=True)
class Schedule:
    """The constants. They change the cost of a run, never its validity (M4, M5).

    Attributes:
        one_in: a node takes part in Part I with probability 1/one_in.
        greedy_phases: the deadline of Part I, in phases of two rounds.
        log_d: Part II expects degrees below d = 2^log_d, and has log_d ≥ 1 phases an iteration.
        c: the paper's C. A phase has at least one round, however small C is.
        iterations: of Part II.
        stay_awake: whether a node, once marked, is awake to the end of the iteration as in the
            paper. If not, it sleeps wherever it has nothing to say or decide; the set is the same.
    """

    one_in: int
    greedy_phases: int
    log_d: int
    c: Fraction
    iterations: int
    stay_awake: bool

    @cached_property
    def marking(self) -> tuple[int, ...]:
        """For each round of an iteration, the k such that a node is marked with probability 1/k.

        M3: phase i has C(log d − i + 1)² rounds at probability 2^(i−1)/d. As printed, the last
        phase has no rounds, and with d = 2 there is no other.
        """
        return tuple(2**x for x in range(self.log_d, 0, -1) for _ in range(ceil(self.c * x * x)))

    @cached_property
    def iteration_rounds(self) -> int:
        """Two sub-rounds for each round of marking, and the two closing exchanges of M1."""
        return 2 * len(self.marking) + 2

    def start_of(self, iteration: int) -> int:
        """The first round of an iteration. Part III starts where one more iteration would."""
        return 2 * self.greedy_phases + 1 + iteration * self.iteration_rounds


def practical(bounds: Bounds, epsilon: Fraction) -> Schedule:
    """The paper's growth rates with tuned constants: p = 3/log n, d = log² n / 16, C = 1/16."""
    log = log_n(bounds)
    one_in, log_d = max(ceil(log / 3), 2), _log_d(bounds, Fraction(1, 16))
    return Schedule(one_in, log, log_d, Fraction(1, 16), _log(log), stay_awake=False)


def faithful(bounds: Bounds, epsilon: Fraction) -> Schedule:
    """The paper's shape, at a cost that can be run: p = 1/log n, d = log² n, C = 1."""
    log = log_n(bounds)
    return Schedule(log, log, _log_d(bounds, Fraction(1)), Fraction(1), _log(log), stay_awake=True)


def paper(bounds: Bounds, epsilon: Fraction) -> Schedule:
    """The constants that the paper prints or its proofs need. It gives none for the deadline."""
    log = log_n(bounds)
    log_d = _log_d(bounds, Fraction(10))
    schedule = Schedule(log, 4 * log, log_d, Fraction(PROOF_CONSTANT), _log(log), stay_awake=True)
    if bounds.n * schedule.iteration_rounds > NODE_ROUNDS_LIMIT:
        raise InfeasibleBudget(
            f"preset 'paper' takes {schedule.iteration_rounds:,} rounds for each iteration of "
            f"Part II, too many to run on {bounds.n:,} nodes; use preset 'practical'"
        )
    return schedule


def stress(bounds: Bounds, epsilon: Fraction) -> Schedule:
    """So little time that even tiny graphs miss the deadline of Part I and outlast Part II."""
    return Schedule(2, 1, min(_log(bounds.max_degree + 1), 2), Fraction(1, 4), 1, stay_awake=True)


def _log_d(bounds: Bounds, factor: Fraction) -> int:
    """M4: d is min(Δ + 1, factor · log² n), rounded up to a power of two that is at least 2."""
    return _log(min(bounds.max_degree + 1, ceil(factor * log_n(bounds) ** 2)))


def _log(x: int) -> int:
    return max((x - 1).bit_length(), 1)
