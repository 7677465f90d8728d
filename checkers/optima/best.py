"""A proved optimum, by the fastest sound route."""

from typing import Any

import numpy as np

from wakeproof.checkers.optima.certificates import certify
from wakeproof.spec.errors import Inconclusive, NoValidAnswer
from wakeproof.spec.graph import Graph
from wakeproof.spec.specification import Answer, Specification


def best_answer(problem: Specification, graph: Graph[Any], *, seconds: float = 60) -> Answer:
    """An optimal answer. Only a cover can be Inconclusive, if z3 needs more than `seconds`.

    >>> from wakeproof.spec.cover import COVER
    >>> best_answer(COVER, Graph([(0, 1), (1, 2), (0, 2)])).size
    Fraction(2, 1)
    """
    if problem.choose == "nodes":
        from wakeproof.checkers.optima import oracles

        if graph.n <= oracles.SHARED_UP_TO:
            return oracles.optimum(problem, graph)
    count = graph.n if problem.choose == "nodes" else graph.m
    trivial = np.full(count, problem.goal == "minimum", int if problem.choose == "values" else bool)
    found = certify(problem, graph, Answer(trivial), seconds=seconds)
    if found.optimum is None:
        low, high = sorted((found.bound, found.best.size))
        raise Inconclusive(f"after {seconds:g} s the best {problem} is between {low} and {high}")
    return found.best


def has_answer(problem: Specification, graph: Graph[Any], *, seconds: float = 60) -> bool:
    """Whether any answer is valid. A built-in problem always has one."""
    try:
        if problem.own:
            best_answer(problem, graph, seconds=seconds)
    except NoValidAnswer:
        return False
    return True
