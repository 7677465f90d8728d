"""All graphs of 8 or 9 nodes, for whoever has pynauty but not geng."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from wakeproof.spec.graph import Graph, graph_from_ids


def with_one_more_node(n: int, all_smaller: Iterable[Graph[int]]) -> Iterator[Graph[int]]:
    """Extend each graph of n-1 nodes by a node, and let nauty's canonical form drop the repeats."""
    import pynauty

    tails, heads = np.triu_indices(n, 1)
    scratch = pynauty.Graph(n)
    distinct: dict[bytes, bytes] = {}
    for smaller in all_smaller:
        scratch.set_adjacency_dict(dict(enumerate(smaller.neighbours)))
        for matrix in _extensions(smaller):
            scratch.adjacency_dict[n - 1] = matrix[-1].nonzero()[0].tolist()
            form = pynauty.certificate(scratch)
            if form not in distinct:
                distinct[form] = matrix[tails, heads].tobytes()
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
