"""A problem as a value: what an answer chooses, the formula that it must meet, and the goal."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from math import lcm
from typing import Any, Literal, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from wakeproof.spec.claims import Property
from wakeproof.spec.graph import Graph
from wakeproof.spec.logic import Concrete
from wakeproof.spec.witness import Witness, witness_at

Problem: TypeAlias = Literal["mis", "matching", "cover", "fractional-matching"]


@dataclass(frozen=True, eq=False)
class Answer:
    """A candidate answer, by id.

    `values` is a mask of the chosen nodes or edges, or each edge's numerator over `denominator`.
    """

    values: NDArray[Any]
    denominator: int = 1

    @staticmethod
    def of_fractions(values: list[Fraction]) -> Answer:
        """The fractional answer with these values, edge by edge."""
        one = lcm(*{value.denominator for value in values})
        numerators = [value.numerator * (one // value.denominator) for value in values]
        return Answer(exactly_summable(np.array(numerators, dtype=object), 1), one)

    @property
    def size(self) -> Fraction:
        """The number of chosen nodes or edges, or the sum of the values."""
        if self.values.dtype == np.bool_:
            return Fraction(int(np.count_nonzero(self.values)))
        return Fraction(
            int(exactly_summable(self.values, len(self.values)).sum()), self.denominator
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Answer) and np.array_equal(
            self.values.astype(object) * other.denominator,
            other.values.astype(object) * self.denominator,
        )


def exactly_summable(values: NDArray[Any], terms: int) -> NDArray[Any]:
    """`values` in a type in which no sum of `terms` of them overflows."""
    largest = max(int(values.max(initial=0)), -int(values.min(initial=0)))
    return values.astype("int64" if largest * max(terms, 1) < 2**63 else object, copy=False)


@dataclass(frozen=True, repr=False)
class Specification:
    """One problem. The checks, the oracles, the files and the pages all ask it what to do.

    Attributes:
        choose: an answer is a set of "nodes", a set of "edges", or "values" on the edges.
        valid: the formula `(g, chosen)`, in the vocabulary of `spec.logic`. With "values" it
            takes a third argument, the number that stands for 1.
        goal: which size is best; None if any valid answer is as good as another.
        title, noun: the wording of a page's heading, and of an answer in its legend.
        pace: the word on the line `s WORD n k` of a saved solution.
        properties: what can be claimed of an answer, beyond validity, costs and a ratio.
        explain: words the witness of an answer that `valid` has rejected.
        finder: as "module:function", what proposes a best answer and proves a bound.
    """

    name: str
    _: KW_ONLY
    choose: Literal["nodes", "edges", "values"]
    valid: Callable[..., Any]
    goal: Literal["minimum", "maximum"] | None = None
    title: str = ""
    noun: str = "set"
    pace: str = ""
    properties: tuple[Property, ...] = ()
    explain: Callable[[Graph[Any], Answer], Witness[int] | None] | None = None
    finder: str = ""

    def check(self, graph: Graph[Any], answer: Answer) -> Witness[int] | None:
        """Why `answer` is not valid, or None."""
        if self.choose == "values":
            values = exactly_summable(answer.values, graph.max_degree)
            sentence = self.valid(Concrete(graph), values.__getitem__, answer.denominator)
        else:
            sentence = self.valid(Concrete(graph), answer.values.__getitem__)
        if sentence.fails_at is None:
            return None
        worded = self.explain and self.explain(graph, answer)
        return worded or witness_at("formula-fails", sentence, "the formula fails at {all}")

    def rows(self, graph: Graph[Any], answer: Answer) -> list[Any]:
        """The answer by label, in order of id: nodes, pairs (u, v), or triples (u, v, Fraction)."""
        labels = graph.labels
        if self.choose == "nodes":
            return [labels[v] for v in np.flatnonzero(answer.values).tolist()]
        if self.choose == "edges":
            ends = graph.tails[answer.values].tolist(), graph.heads[answer.values].tolist()
            return [(labels[u], labels[v]) for u, v in zip(*ends, strict=True)]
        numerators = answer.values.tolist()
        value = {x: Fraction(x, answer.denominator) for x in set(numerators)}
        edges = zip(graph.edges(), numerators, strict=True)
        return [(labels[u], labels[v], value[x]) for (u, v), x in edges]

    @property
    def sign(self) -> int:
        """Times a size, this is smaller for the better answer."""
        return 1 if self.goal == "minimum" else -1

    def within(self, size: Any, optimum: Any, bound: Any) -> Any:
        """Whether `size` is within the factor `bound` of `optimum`, for numbers or z3 terms."""
        return size <= bound * optimum if self.goal == "minimum" else optimum <= bound * size

    def ratio(self, size: Fraction, optimum: Fraction) -> Fraction | None:
        """The least bound that `size` is within; None if there is none, as for 0 against 1."""
        larger, smaller = (size, optimum) if self.goal == "minimum" else (optimum, size)
        if smaller == 0:
            return Fraction(1) if larger == 0 else None
        return Fraction(larger) / smaller

    def check_ratio(self, size: Fraction, best: Fraction, bound: Fraction) -> Witness[int] | None:
        """The two sizes, if they are further apart than `bound` allows."""
        if self.within(size, best, bound):
            return None
        found = self.ratio(size, best)
        times = "unbounded" if found is None else f"{float(found):.4g}"
        sizes = f"size {size} against a {self.goal} of {best}"
        return Witness("ratio-exceeded", (), f"{sizes}: ratio {times}, above {float(bound):.4g}")

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<Specification of {self.name}>"


@dataclass(frozen=True, eq=False, repr=False)
class About:
    """A result about one problem, which users know by its name."""

    _problem: Specification

    @property
    def problem(self) -> Problem:
        """The name of the problem."""
        return cast(Problem, self._problem.name)
