"""One input to a solver: a graph, the order in which it is presented, and the randomness."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from random import Random
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from wakeproof.spec.graph import Graph, graph_from_ids

if TYPE_CHECKING:
    import networkx as nx

Edge: TypeAlias = tuple[int, int]

SEEDS = 2**30  # a search draws its seeds below this; tests of an expectation take theirs above


@dataclass(frozen=True)
class Case:
    """The ids 0 to n-1 and the edges, both in the order in which a solver is given them.

    A node program's first draws are `coins`, each modulo its number of outcomes; `seed` decides
    the rest. `labels` names the nodes by id, where they are not named by their ids. A solver that
    keeps state may fail only `after` other graphs, which it meets under the same seed and coins.
    """

    nodes: tuple[int, ...]
    edges: tuple[Edge, ...]
    seed: int = 0
    coins: tuple[int, ...] = ()
    labels: tuple[Hashable, ...] | None = None
    after: tuple[Case, ...] = ()

    @staticmethod
    def of(n: int, edges: Iterable[Edge]) -> Case:
        """The graph with its nodes and edges in order."""
        return Case(tuple(range(n)), tuple(sorted({(min(e), max(e)) for e in edges})))

    @property
    def graph(self) -> Graph[Any]:
        """The graph itself, which knows no order of presentation."""
        return _graph(len(self.nodes), self.edges, self.labels)

    @property
    def size(self) -> tuple[int, int]:
        """What "smaller" means: fewer nodes, then fewer edges."""
        return len(self.nodes), len(self.edges)

    def with_seed(self, seed: int) -> Case:
        """The same input under another seed."""
        return Case(self.nodes, self.edges, seed, self.coins, self.labels, self.after)

    def in_order(self) -> Case:
        """The same graph, presented in order."""
        plain = Case.of(len(self.nodes), self.edges)
        return replace(self, nodes=plain.nodes, edges=plain.edges)

    def renumbered(self, ids: Sequence[int]) -> Case:
        """Node v becomes `ids[v]`, and keeps its place in the presentation."""
        edges = tuple((ids[u], ids[v]) for u, v in self.edges)
        return replace(self, nodes=tuple(ids[v] for v in self.nodes), edges=edges)

    def shuffled(self, random: Random) -> Case:
        """The same graph, with its nodes, its edges and their ends in a random order."""
        edges = [(u, v) if random.getrandbits(1) else (v, u) for u, v in self.edges]
        random.shuffle(edges)
        nodes = random.sample(self.nodes, len(self.nodes))
        return replace(self, nodes=tuple(nodes), edges=tuple(edges))

    def to_networkx(self) -> nx.Graph[Any]:
        """A fresh networkx graph, filled in the order of presentation."""
        import networkx as nx

        labels = self.labels or range(len(self.nodes))
        graph: nx.Graph[Any] = nx.Graph()
        graph.add_nodes_from(labels[v] for v in self.nodes)
        graph.add_edges_from((labels[u], labels[v]) for u, v in self.edges)
        return graph

    def to_pace(self) -> str:
        """The graph as a PACE .gr file, in which node v is called v+1."""
        lines = (f"{u + 1} {v + 1}\n" for u, v in self.edges)
        return f"p td {len(self.nodes)} {len(self.edges)}\n{''.join(lines)}"


@lru_cache(maxsize=16)
def _graph(n: int, edges: tuple[Edge, ...], labels: tuple[Hashable, ...] | None) -> Graph[Any]:
    pairs = np.array(edges, dtype=np.int64).reshape(-1, 2)
    return graph_from_ids(labels or range(n), pairs[:, 0], pairs[:, 1])
