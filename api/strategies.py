"""Hypothesis strategies for your own tests: hard graphs that shrink well, and hostile coins."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wakeproof.checkers.graphs import strategies as _strategies
from wakeproof.checkers.graphs.cases import Case as _Case
from wakeproof.checkers.search.subjects import at_least as _at_least

if TYPE_CHECKING:
    import networkx as nx
    from hypothesis.strategies import SearchStrategy

__all__ = ["coins", "graphs"]


def graphs(*, min_nodes: int = 0, max_nodes: int = 30) -> SearchStrategy[nx.Graph[int]]:
    """Simple networkx graphs on the nodes 0 to n-1.

    They are built from stars, odd cycles, blossoms, long paths, cliques with pendants, crowns,
    hubs, random graphs and more, alone or side by side, with a few pairs flipped. The ids and the
    order of insertion are often permuted. They shrink toward few nodes and few edges, in order.
    """
    _at_least(0, min_nodes=min_nodes)
    _at_least(min_nodes, max_nodes=max_nodes)
    return _strategies.cases(min_nodes, max_nodes).map(_Case.to_networkx)


def coins() -> SearchStrategy[tuple[int, ...]]:
    """Outcomes for a node program's first draws, to pass to `assert_solves`.

    Ties are common, and so are runs in which every chance comes true or none does. They shrink
    toward no chosen draw at all.
    """
    return _strategies.coins()
