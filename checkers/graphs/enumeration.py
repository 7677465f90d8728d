"""Every small graph, once for each isomorphism class."""

from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec

import numpy as np
from numpy.typing import NDArray

from wakeproof.spec.errors import Inconclusive, InputError
from wakeproof.spec.graph import Graph, graph_from_ids, numbered_graph

GRAPH_COUNTS = (1, 1, 2, 4, 11, 34, 156, 1_044, 12_346, 274_668)
"""The number of graphs of 0, 1, 2, … nodes (OEIS A000088)."""

ATLAS_NODES = 7


def graphs_with(n: int) -> Iterator[Graph[int]]:
    """The graphs of exactly n nodes, in a fixed order, fewest edges first.

    >>> [graph.m for graph in graphs_with(3)]
    [0, 1, 2, 3]
    """
    check_enumerable(n)
    return iter(_atlas()[n]) if n <= ATLAS_NODES else _beyond_atlas(n)


def check_enumerable(n: int) -> None:
    """Refuse a size that `graphs_with` cannot supply, before any work on smaller ones."""
    if not 0 <= n < len(GRAPH_COUNTS):
        raise InputError(
            f"graphs are enumerated from 0 to {len(GRAPH_COUNTS) - 1} nodes, not {n}; "
            "for more, give a graph6 file such as nauty's geng writes"
        )
    if n > ATLAS_NODES and find_spec("pynauty") is None:
        raise InputError(
            f"enumerating graphs of more than {ATLAS_NODES} nodes needs pynauty, which is optional "
            "because it is under the GPL: pip install pynauty, or give a graph6 file"
        )


@cache
def _atlas() -> list[list[Graph[int]]]:
    from networkx import graph_atlas_g

    by_size: list[list[Graph[int]]] = [[] for _ in range(ATLAS_NODES + 1)]
    for graph in graph_atlas_g():
        by_size[len(graph)].append(numbered_graph(len(graph), graph.edges))
    return by_size


def _beyond_atlas(n: int) -> Iterator[Graph[int]]:
    """Extend each graph of n-1 nodes by a node, and let nauty's canonical form drop the repeats."""
    import pynauty

    tails, heads = np.triu_indices(n, 1)
    scratch = pynauty.Graph(n)
    distinct: dict[bytes, bytes] = {}
    for smaller in graphs_with(n - 1):
        scratch.set_adjacency_dict(dict(enumerate(smaller.neighbours)))
        for matrix in _extensions(smaller):
            scratch.adjacency_dict[n - 1] = matrix[-1].nonzero()[0].tolist()
            form = pynauty.certificate(scratch)
            if form not in distinct:
                distinct[form] = matrix[tails, heads].tobytes()
    if len(distinct) != GRAPH_COUNTS[n]:
        raise Inconclusive(
            f"found {len(distinct):,} of the {GRAPH_COUNTS[n]:,} graphs of {n} nodes"
        )
    for pairs in sorted(distinct.values(), key=sum):
        present = np.frombuffer(pairs, dtype=np.bool_)
        yield graph_from_ids(range(n), tails[present], heads[present])


def _extensions(graph: Graph[int]) -> NDArray[np.int8]:
    """The adjacency matrices of `graph` plus one node that ranks lowest in the result.

    Nodes rank by degree, then by the sum of their neighbours' degrees. Every graph has a lowest
    node, and deleting it leaves some smaller graph, so no graph is missed.
    """
    k = graph.n
    matrices = np.zeros((2**k, k + 1, k + 1), dtype=np.int8)
    matrices[:, graph.tails, graph.heads] = 1
    matrices[:, :k, k] = np.arange(2**k)[:, None] >> np.arange(k) & 1
    matrices = matrices | matrices.transpose(0, 2, 1)
    degrees = np.einsum("guv->gu", matrices)
    ranks = degrees.astype(np.int64) * (k + 1) ** 2 + np.einsum("guv,gv->gu", matrices, degrees)
    lowest: NDArray[np.int8] = matrices[ranks[:, k] == ranks.min(axis=1)]
    return lowest
