"""Vertex cover: a set of nodes that touches every edge."""

from typing import Any

from wakeproof.spec.graph import Graph
from wakeproof.spec.logic import Concrete, OfNode, S, Structure
from wakeproof.spec.specification import Answer, Specification
from wakeproof.spec.witness import Witness, witness_at


def covering(g: Structure[S], member: OfNode) -> S:
    """Every edge has an end in the set."""
    return g.every_edge(lambda e, u, v: member(u) | member(v))


def _explain(graph: Graph[Any], answer: Answer) -> Witness[int] | None:
    covered = covering(Concrete(graph), answer.values.__getitem__)
    return witness_at("uncovered-edge", covered, "not a cover: it has neither end of edge {0}–{1}")


COVER = Specification(
    "cover",
    choose="nodes",
    valid=covering,
    goal="minimum",
    title="Vertex cover",
    noun="cover",
    pace="vc",
    explain=_explain,
    finder="wakeproof.checkers.optima.finders:cover",
)
