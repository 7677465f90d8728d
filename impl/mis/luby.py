"""Luby's algorithm (SIAM J. Computing, 1986) in its strong form, with fresh random ranks."""

from itertools import count
from typing import Any

from wakeproof.impl.mis.contest import contest, join
from wakeproof.impl.model.algorithm import Algorithm, Preset
from wakeproof.impl.model.node import Node, Program
from wakeproof.spec.claims import VALID
from wakeproof.spec.mis import MIS


def luby(node: Node[Any], _: None = None) -> Program[bool]:
    """Two rounds a phase; a node stops as soon as it is decided or alone."""
    if node.degree == 0:
        return join(node)
    return (yield from luby_from(node, node.round))


def luby_from(node: Node[Any], start: int) -> Program[bool]:
    """Luby's algorithm as a last stage. It ends, for the lowest rank of every phase joins."""
    # Draw 0 is left to the stages before, whose leftovers are just those with unlucky ranks.
    return bool((yield from contest(node, count(1), redraw=True, at=start)))


LUBY: Algorithm[None] = Algorithm(
    MIS,
    "luby",
    "Luby's algorithm with random ranks",
    luby,
    (Preset("practical", lambda bounds, epsilon: None, lambda epsilon: (VALID,)),),
    kernel="wakeproof.impl.kernels.mis:luby",
)
