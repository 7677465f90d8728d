"""Greedy by id, with no node awake for more than ⌈log₂ n⌉ rounds.

After Dufoulon, Moses and Pandurangan, "Distributed MIS in O(log log n) Awake Complexity",
arXiv:2204.08359. The ids are the leaves of a binary tree that no node ever builds. Each inner
vertex names a round, the first id of its right half, in which members of its left half speak and
its right half listens. So u < v meet at their lowest common ancestor, in a round r with u < r ≤ v.
"""

from typing import Any

from wakeproof.impl.mis.contest import give_way, join
from wakeproof.impl.model.algorithm import Algorithm, Preset, Trial
from wakeproof.impl.model.node import Node, Program
from wakeproof.spec.claims import VALID, busiest_awake, mean_awake, rounds
from wakeproof.spec.mis import MIS


def virtual_tree(node: Node[Any], _: None = None) -> Program[bool]:
    """Listen up to round `node.id`; join if no member has spoken by then, and say so after it."""
    if node.degree == 0:
        return join(node)
    meetings = schedule(node.id, node.bounds.n)
    for round in meetings:
        if round <= node.id and (yield node.listen(at=round)):
            return give_way(node)
    join(node)
    for round in meetings:
        if round > node.id:
            yield node.broadcast(True, at=round)
    return True


def schedule(id: int, n: int) -> list[int]:
    """The rounds in which a node may be awake, in order."""
    return sorted(round for round, held in ancestors(id, n, n.bit_length()) if held)


def ancestors(id: Any, n: Any, levels: int) -> list[tuple[Any, Any]]:
    """From the leaf upward, each ancestor's round, and whether any id is there to listen in it.

    The theorems on the schedule call this on bit-vectors.
    """
    named = [(id >> level | 1) << level for level in range(levels)]
    return [(round, round < n) for round in named]


CLAIMS = (
    VALID,
    busiest_awake("⌈log(n)⌉", proved=True),
    mean_awake("⌈log(n)⌉", proved=True),
    rounds("n", "always", proved=True),
)

VIRTUAL_TREE: Algorithm[None] = Algorithm(
    MIS,
    "virtual-tree",
    "greedy by id, with no node awake for more than ⌈log₂ n⌉ rounds",
    virtual_tree,
    (Preset("practical", lambda bounds, epsilon: None, lambda epsilon: CLAIMS, Trial(seeds=1)),),
    kernel="wakeproof.impl.kernels.mis:virtual_tree",
    effort=lambda _: 10,
)
