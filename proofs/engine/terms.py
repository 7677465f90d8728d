"""The vocabulary of the transition relations.

It adds arcs and a few connectives to `spec.logic`. A relation that is written in it once can be
proved for all graphs, searched for a smallest countermodel, and evaluated on the trace of a run.
An edge is a pair of nodes, and an edge *at* v is a pair (v, u).
"""

from collections.abc import Callable, Iterable
from typing import Any, Protocol, TypeAlias

import z3

from wakeproof.spec.logic import OfEdge, Structure, Term

OfArc: TypeAlias = Callable[[Term, Term], Term]
"""Something about an edge as one end sees it: `sent(u, v)` need not equal `sent(v, u)`."""

Rules: TypeAlias = dict[str, Term]
"""Sentences by name: premises for a solver, or the places where they fail in a given graph."""


class Network(Structure[Any], Protocol):
    """A structure in which relations can be built step by step."""

    def shared(self, function: Callable[..., Term]) -> Callable[..., Term]:
        """The same function of nodes, computed once for each argument where that is possible."""


def no(a: Term) -> Term:
    """Negation. `~` would turn Python's True into -2."""
    return z3.Not(a) if z3.is_expr(a) else not a


def implies(a: Term, b: Term) -> Term:
    """Implication, for formulas or truth values."""
    return z3.Implies(a, b) if z3.is_expr(a) or z3.is_expr(b) else not a or b


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    """If-then-else, for terms or values."""
    if z3.is_expr(condition):
        return z3.If(condition, then, otherwise)
    return then if condition else otherwise


def every_arc(g: Network, holds: OfArc) -> Term:
    """`holds(u, v)` in both directions of every edge."""
    return g.every_edge(lambda e, u, v: holds(u, v) & holds(v, u))


def on_edges(relation: OfArc) -> OfEdge:
    """A symmetric relation as the function of an edge that the definitions in `spec` take."""
    return lambda e: relation(*e)


def all_of(formulas: Iterable[Term]) -> Term:
    """A conjunction that is standard SMT-LIB even with fewer than two parts."""
    parts = list(formulas)
    return z3.And(parts) if len(parts) > 1 else parts[0] if parts else z3.BoolVal(True)


def any_of(formulas: Iterable[Term]) -> Term:
    """A disjunction that is standard SMT-LIB even with fewer than two parts."""
    parts = list(formulas)
    return z3.Or(parts) if len(parts) > 1 else parts[0] if parts else z3.BoolVal(False)


def total(terms: Iterable[Term]) -> Term:
    """A sum that is standard SMT-LIB even with fewer than two parts."""
    parts = list(terms)
    return z3.Sum(parts) if len(parts) > 1 else parts[0] if parts else z3.RealVal(0)
