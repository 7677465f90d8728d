"""The vocabulary of the transition relations.

It adds arcs and a few connectives to `spec.logic`. A relation that is written in it once can be
proved for all graphs, searched for a smallest countermodel, and evaluated on the trace of a run.
An edge is a pair of nodes, and an edge *at* v is a pair (v, u).
"""

import threading
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import z3

from wakeproof.spec.logic import OfEdge, Structure, Term
from wakeproof.spec.symbolic import new_context

OfArc: TypeAlias = Callable[[Term, Term], Term]
"""Something about an edge as one end sees it: `sent(u, v)` need not equal `sent(v, u)`."""

Rules: TypeAlias = dict[str, Term]
"""Sentences by name: premises for a solver, or the places where they fail in a given graph."""


class Network(Structure[Any], Protocol):
    """A structure in which relations can be built step by step."""

    def shared(self, function: Callable[..., Term]) -> Callable[..., Term]:
        """The same function of nodes, computed once for each argument where that is possible."""


_thread = threading.local()


def context() -> Any:
    """The z3 context of this thread's proofs. The global one is the host program's."""
    if not hasattr(_thread, "context"):
        _thread.context = new_context()
    return _thread.context


def reals(names: str) -> list[Term]:
    """An unknown real number for each word."""
    return [z3.Real(name, context()) for name in names.split()]


def integers(names: str) -> list[Term]:
    """An unknown integer for each word."""
    return [z3.Int(name, context()) for name in names.split()]


class Formula(z3.BoolRef):  # type: ignore[misc]
    """A z3 formula whose connectives skip the coercions that take z3's Python layer ten times as
    long as making the formula does."""

    def __and__(self, other: Term) -> Term:
        return all_of((self, other))

    def __or__(self, other: Term) -> Term:
        return any_of((self, other))

    def __invert__(self) -> Term:
        return no(self)


def quick(term: Term) -> Term:
    """The same term, as a `Formula` if it is one."""
    return Formula(term.ast, term.ctx) if isinstance(term, z3.BoolRef) else term


def truth(value: bool) -> Term:
    """A truth value as a formula."""
    return quick(z3.BoolVal(value, context()))


def number(value: int | Fraction) -> Term:
    """A rational number as a term."""
    return z3.RealVal(str(value), context())


def no(a: Term) -> Term:
    """Negation. `~` would turn Python's True into -2."""
    return Formula(z3.Z3_mk_not(a.ctx.ref(), a.ast), a.ctx) if isinstance(a, z3.BoolRef) else not a


def implies(a: Term, b: Term) -> Term:
    """Implication, for formulas or truth values."""
    if not (isinstance(a, z3.BoolRef) or isinstance(b, z3.BoolRef)):
        return not a or b
    a, b = _formulas((a, b))
    return Formula(z3.Z3_mk_implies(a.ctx.ref(), a.ast, b.ast), a.ctx)


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    """If-then-else, for terms or values."""
    if isinstance(condition, z3.ExprRef):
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
    return _joined(z3.Z3_mk_and, _formulas(formulas) or [truth(True)])


def any_of(formulas: Iterable[Term]) -> Term:
    """A disjunction that is standard SMT-LIB even with fewer than two parts."""
    return _joined(z3.Z3_mk_or, _formulas(formulas) or [truth(False)])


def _formulas(terms: Iterable[Term]) -> list[Term]:
    return [term if isinstance(term, z3.ExprRef) else truth(term) for term in terms]


def _joined(connective: Callable[..., Any], parts: list[Term]) -> Term:
    if len(parts) == 1:
        return parts[0]
    ctx, asts = parts[0].ctx, (z3.Ast * len(parts))(*(part.ast for part in parts))
    return Formula(connective(ctx.ref(), len(parts), asts), ctx)


def total(terms: Iterable[Term]) -> Term:
    """A sum that is standard SMT-LIB even with fewer than two parts."""
    parts = list(terms)
    return z3.Sum(parts) if len(parts) > 1 else parts[0] if parts else number(0)


def has_quantifier(smtlib: str) -> bool:
    """Whether this text of a formula has one."""
    return "(forall " in smtlib or "(exists " in smtlib
