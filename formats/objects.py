"""From the graph objects that callers hold to a `Graph`."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from wakeproof.spec.errors import InputError
from wakeproof.spec.graph import Graph, check_node_count, graph_from_ids

if TYPE_CHECKING:
    import typing_extensions

    L = typing_extensions.TypeVar("L", bound=Hashable, default=int)  # arrays label by int
else:
    L = TypeVar("L", bound=Hashable)

L_co = TypeVar("L_co", covariant=True)


class NetworkxGraph(Protocol[L_co]):
    """Any networkx graph, described without importing networkx."""

    def __iter__(self) -> Iterator[L_co]: ...

    def is_multigraph(self) -> bool: ...


class SparseMatrix(Protocol):
    """Any scipy sparse matrix or array, described without importing scipy."""

    def tocoo(self) -> object: ...


class Deferred(NamedTuple):
    """A graph that is read only when it is needed, so that bad options are refused first."""

    load: Callable[[], Graph[Any]]


GraphLike: TypeAlias = (
    Graph[L]
    | Deferred
    | NetworkxGraph[L]
    | Sequence[tuple[L, L]]
    | Set[tuple[L, L]]
    | Iterator[tuple[L, L]]
    | SparseMatrix
    | NDArray[np.integer[Any]]
)


def as_graph(graph: GraphLike[L]) -> Graph[L]:
    """The simple undirected graph behind `graph`; its notes say what was ignored."""
    given: Any = graph
    if isinstance(given, Graph):
        return given
    if isinstance(given, Deferred):
        return given.load()
    if hasattr(given, "is_multigraph"):
        converted = Graph(given.edges(), nodes=given)
        if given.is_directed():
            converted.notes = ("ignored the direction of the edges", *converted.notes)
        return converted
    if hasattr(given, "tocoo"):
        return _from_sparse(given)
    if isinstance(given, np.ndarray):
        return _from_edge_array(given)
    if isinstance(given, str | bytes | PathLike):
        raise InputError(f"graph={given!r} is a name, not a graph; open it with read_graph first")
    if isinstance(given, Iterable) and not hasattr(given, "keys"):
        return Graph(given)
    if type(given).__name__.endswith("EdgeView"):
        return Graph(list(given))
    raise InputError(
        f"graph is a {type(given).__name__}; pass a networkx graph, a scipy sparse matrix, "
        "an array or list of edges, or a wakeproof.Graph"
    )


def inputs_by_id(graph: Graph[L], inputs: Mapping[L, object] | None) -> list[object] | None:
    """Each node's input, as the simulator takes them."""
    try:
        return None if inputs is None else [inputs[label] for label in graph.labels]
    except KeyError as missing:
        raise InputError(f"inputs has no entry for node {missing}") from None


def _from_sparse(matrix: Any) -> Graph[Any]:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, and this one is {matrix.shape}")
    check_node_count(matrix.shape[0])
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    entries = entries != 0
    symmetric = (entries != entries.T).nnz == 0
    rows, columns = entries.nonzero()
    if symmetric:  # the two halves are one edge each, not repeats
        rows, columns = rows[rows <= columns], columns[rows <= columns]
    notes = () if symmetric else ("ignored the direction of the edges",)
    return graph_from_ids(range(matrix.shape[0]), rows, columns, notes=notes)


def _from_edge_array(edges: NDArray[Any]) -> Graph[Any]:
    if edges.size == 0:
        return Graph()
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise InputError(
            f"an edge array has the shape (edges, 2), not {edges.shape}; "
            "pass an adjacency matrix as a scipy sparse matrix"
        )
    if edges.dtype.kind in "USO":
        return Graph(edges.tolist())
    if edges.dtype.kind not in "iu":
        raise InputError(f"an edge array holds integers or labels, not {edges.dtype}")
    labels, ids = np.unique(edges, return_inverse=True)
    ids = ids.reshape(-1, 2)
    return graph_from_ids(labels.tolist(), ids[:, 0], ids[:, 1])
