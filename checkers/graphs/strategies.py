"""Hypothesis strategies for cases. Every choice is simplest at 0, so that examples shrink well."""

from dataclasses import replace
from random import Random

from hypothesis import strategies as st

from wakeproof.checkers.graphs.cases import SEEDS, Case, Edge
from wakeproof.checkers.graphs.families import SHAPES, side_by_side

_LONGEST_SCRIPT = 600

_RANDOMS = st.integers(0, 2**16).map(Random)


@st.composite
def cases(draw: st.DrawFn, min_nodes: int, max_nodes: int) -> Case:
    """Hard shapes side by side, with a few pairs flipped, perhaps renumbered and shuffled."""
    n = draw(st.integers(min_nodes, max_nodes))
    case = side_by_side(draw(_parts(n)))
    edges = set(case.edges)
    if n > 1 and (not edges or draw(st.booleans())):
        ends = st.integers(0, n - 1)
        pairs = draw(st.lists(st.tuples(ends, ends), max_size=3 * n))
        edges ^= {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}
    case = Case.of(n, edges)
    if draw(st.booleans()):
        case = case.renumbered(draw(_RANDOMS).sample(range(n), n)).in_order()
    return case.shuffled(draw(_RANDOMS)) if draw(st.booleans()) else case


@st.composite
def _parts(draw: st.DrawFn, n: int) -> list[tuple[int, list[Edge]]]:
    layout = draw(st.sampled_from(("one", "one", "several", "copies")))
    parts: list[tuple[int, list[Edge]]] = []
    while n:
        shape, random = draw(st.sampled_from(SHAPES)), draw(_RANDOMS)
        size = (
            n if layout == "one" else draw(st.integers(1, n if layout == "several" else min(n, 7)))
        )
        copies = n // size if layout == "copies" else 1
        parts += [(size, shape(size, random))] * copies
        n -= size * copies
    return parts


def coins() -> st.SearchStrategy[tuple[int, ...]]:
    """Outcomes for a program's first draws: a short pattern, repeated, so that ties are common.

    0 is a draw's first outcome, and -1 its last.
    """
    pattern = st.lists(st.integers(-2, 3), min_size=1, max_size=12)
    length = st.integers(0, 20) | st.integers(0, _LONGEST_SCRIPT)
    return st.builds(lambda some, k: tuple(some[i % len(some)] for i in range(k)), pattern, length)


def seeded_cases(max_nodes: int) -> st.SearchStrategy[Case]:
    """Cases with a seed and with chosen coins."""
    return st.builds(replace, cases(0, max_nodes), seed=st.integers(0, SEEDS - 1), coins=coins())
