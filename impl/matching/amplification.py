"""(1+ε) matching on general graphs (Theorem 4.24): augment within random bipartitions.

Each bipartition starts from the current matching and only augments it, a fixed number of times
(A7). The two ends of a matched edge always take opposite sides, so no matched edge is set aside,
and a path with k matched edges survives a uniform bipartition with probability 2^−(k+1).
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from wakeproof.impl.matching import budget
from wakeproof.impl.matching.budget import Budget, Timetable
from wakeproof.impl.matching.delta_maximal import BlackBox, boxed
from wakeproof.impl.matching.israeli_itai import MAXIMAL_CLAIMS, match_maximally
from wakeproof.impl.matching.layers import take_side
from wakeproof.impl.matching.proposals import Proposals
from wakeproof.impl.matching.rounding import SampledRounding, bold, cautious
from wakeproof.impl.matching.search import augment_phase
from wakeproof.impl.model.algorithm import Algorithm, Preset, Report, Trial
from wakeproof.impl.model.node import Bounds, Node, Program
from wakeproof.spec.claims import VALID, Claim
from wakeproof.spec.errors import InputError
from wakeproof.spec.matching import MATCHING

_REPETITIONS = 6  # of a black box that leaves a constant share unmatched


def amplify(node: Node[Any], timetable: Timetable) -> Program[int | None]:
    """Improve the empty matching, one bipartition after another."""
    if node.degree == 0:
        return None
    mate = None
    for bipartition, phases in enumerate(timetable.phases):
        me = take_side(node, mate, bipartition, timetable.contrary(bipartition))
        for phase in phases:
            if not me.removed:
                yield from augment_phase(node, me, phase)
        mate = me.mate
        node.reveal(**{f"left in {bipartition}": me.left})
    if mate is None and timetable.clean_up:
        node.stage = "clean-up"
        free = yield node.broadcast(True, at=timetable.rounds)
        mate = yield from match_maximally(node, free)
    return mate


def _chain(bounds: Bounds, epsilon: Fraction) -> Timetable:
    return Timetable(
        budget.practical(bounds.n, epsilon, _REPETITIONS), boxed(bold(bounds, bipartite=True))
    )


def _chain_printed(bounds: Bounds, epsilon: Fraction) -> Timetable:
    return Timetable(budget.printed(epsilon), boxed(cautious(bounds, Fraction(1))))


def _chain_stress(bounds: Bounds, epsilon: Fraction) -> Timetable:
    truncated = Budget(bipartitions=4, phases=3, spare_steps=1)
    return Timetable(truncated, boxed(bold(bounds, samples=2, bipartite=True)))


def _augment(bounds: Bounds, epsilon: Fraction) -> Timetable:
    box = boxed(Proposals(min(max(bounds.max_degree, 1), 6)))
    return Timetable(budget.practical(bounds.n, epsilon, repetitions=1), box, clean_up=True)


def _augment_proved(bounds: Bounds, epsilon: Fraction) -> Timetable:
    return Timetable(budget.proved(bounds.n, epsilon), boxed(Proposals(max(bounds.max_degree, 1))))


def customised(
    algorithm: Algorithm[Any], timetable: object, box: BlackBox | None, spend: Budget | None
) -> tuple[Algorithm[Any], Timetable]:
    """The algorithm and timetable with a caller's own black box or budget."""
    if not isinstance(timetable, Timetable):
        raise InputError(
            f"{algorithm.name} takes no black_box or budget; augment and ghaffari-portmann do"
        )
    if not isinstance(box, BlackBox | None):
        raise InputError(f"black_box={box!r} is not a wakeproof.BlackBox(program, rounds)")
    if not isinstance(spend, Budget | None):
        raise InputError(f"budget={spend!r} is not a wakeproof.Budget")
    algorithm = replace(algorithm, uses_epsilon=spend is None)
    if box is None:
        return algorithm, replace(timetable, budget=spend or timetable.budget)
    spend = spend or replace(timetable.budget, repetitions=_REPETITIONS)
    return replace(algorithm, kernel=None), replace(timetable, budget=spend, box=box)


def _report(timetable: Timetable, events: Mapping[str, int]) -> Report:
    details = {
        "bipartitions": timetable.budget.bipartitions,
        "longest_path": max(2 * timetable.budget.phases - 1, 0),
    }
    for event in ("paths flipped", "backtracks", "nodes removed", "edges removed"):
        details[event.replace(" ", "_")] = events.get(event, 0)
    if isinstance(program := timetable.box.program, SampledRounding):
        details["rounds_sampled"] = program.sampling.hand_over
        details["heavy_nodes"] = events.get("heavy nodes", 0)
        details["light_nodes"] = events.get("light nodes", 0)
    return Report(details)


def _amplified(name: str, summary: str, *presets: Preset[Timetable]) -> Algorithm[Timetable]:
    return Algorithm(
        MATCHING,
        name,
        summary,
        amplify,
        presets,
        kernel="wakeproof.impl.kernels.amplification:amplify",
        report=_report,
        effort=lambda timetable: 2 * timetable.budget.bipartitions * timetable.budget.phases,
        uses_epsilon=True,
    )


def _measured(epsilon: Fraction) -> Claim:
    return Claim("ratio", 1 + epsilon, "measured")


def _in_expectation(epsilon: Fraction) -> tuple[Claim, ...]:
    return VALID, Claim("ratio", 1 + epsilon, "in expectation")


_RARE = ("sampled broadcasts", "heavy nodes", "backtracks", "nodes removed", "edges removed")

PAPER_CHAIN = _amplified(
    "ghaffari-portmann",
    "the paper's chain: sampled, rounded, δ-maximal, amplified",
    Preset(
        "practical",
        _chain,
        lambda epsilon: (VALID, _measured(epsilon)),
        Trial(Fraction(1, 4), seeds=1, must_happen=("paths flipped",)),
    ),
    Preset("paper", _chain_printed, _in_expectation, None),
    Preset("stress", _chain_stress, lambda epsilon: (VALID,), Trial(seeds=1, must_happen=_RARE)),
)

AUGMENT = _amplified(
    "augment",
    "the paper's amplification over proposals, then a maximal matching on what is left",
    Preset(
        "practical",
        _augment,
        lambda epsilon: (*MAXIMAL_CLAIMS, _measured(epsilon)),
        Trial(seeds=1, must_happen=("paths flipped",)),
    ),
    Preset("proved", _augment_proved, _in_expectation, Trial(Fraction(1), 1)),
)
