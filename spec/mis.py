"""Maximal independent set: no edge inside the set, and no node that could be added."""

from typing import Any

from wakeproof.spec.graph import Graph
from wakeproof.spec.logic import Concrete, OfNode, S, Structure, Term
from wakeproof.spec.specification import Answer, Specification
from wakeproof.spec.witness import Witness, witness_at


def independent(g: Structure[S], member: OfNode) -> S:
    """No edge has both ends in the set."""
    return g.every_edge(lambda e, u, v: ~(member(u) & member(v)))


def dominating(g: Structure[S], member: OfNode) -> S:
    """Every node is in the set or next to it. For an independent set, this is maximality."""
    return g.every_node(lambda v: member(v) | g.some_neighbour(v, member))


def maximal_independent(g: Structure[Term], member: OfNode) -> Term:
    """Both at once."""
    return independent(g, member) & dominating(g, member)


def _explain(graph: Graph[Any], answer: Answer) -> Witness[int] | None:
    g, member = Concrete(graph), answer.values.__getitem__
    inside = "not independent: {0} and {1} are adjacent members"
    addable = "not maximal: neither {0} nor any neighbour of it is a member"
    return witness_at("edge-inside-set", independent(g, member), inside) or witness_at(
        "undominated-node", dominating(g, member), addable
    )


MIS = Specification(
    "mis",
    choose="nodes",
    valid=maximal_independent,
    title="Maximal independent set",
    pace="mis",
    properties=("maximal",),
    explain=_explain,
)
