"""What GML and GraphML share: nodes declared by id, and edges that refer to them."""

import numpy as np

from wakeproof.formats.generators.geometry import Floats
from wakeproof.formats.labels import ordered
from wakeproof.formats.text import Text, shown
from wakeproof.spec.graph import Graph, graph_from_ids

_AXES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"))
COORDINATES = frozenset(name for pair in _AXES for name in pair)


class Declarations:
    """Collects nodes and edges in any order. A node's label is its id; other names may repeat."""

    def __init__(self, text: Text) -> None:
        self.directed = False
        self._text = text
        self._nodes: dict[str, dict[str, str]] = {}
        self._keys: dict[str, int] = {}  # of each id that an edge names, in order of first use
        self._first_use: list[int] = []
        self._ends: list[int] = []

    def add_node(self, line: int, name: str | None, attributes: dict[str, str]) -> None:
        """Declare a node. Its attributes, by lower-case name, may be filled in later."""
        if name is None:
            raise self._text.error(line, "this node has no id")
        if name in self._nodes:
            raise self._text.error(line, f"a second node has the id {shown(name)}")
        self._nodes[name] = attributes

    def add_edge(self, line: int, source: str | None, target: str | None) -> None:
        """Declare an edge, perhaps before its ends."""
        if source is None or target is None:
            raise self._text.error(line, "this edge lacks its source or its target")
        for name in (source, target):
            if name not in self._keys:
                self._keys[name] = len(self._keys)
                self._first_use.append(line)
            self._ends.append(self._keys[name])

    def graph(self, *notes: str) -> Graph[str]:
        """The graph declared so far."""
        for name, line in zip(self._keys, self._first_use, strict=True):
            if name not in self._nodes:
                raise self._text.error(line, f"this edge ends at {shown(name)}, the id of no node")
        labels, places = ordered(list(self._keys | self._nodes))
        ids = places[np.array(self._ends, dtype=np.int64)]
        if self.directed:
            notes += ("ignored the direction of the edges",)
        positions = self._positions(labels)
        return graph_from_ids(labels, ids[0::2], ids[1::2], notes=notes, positions=positions)

    def _positions(self, labels: list[str]) -> Floats | None:
        for axes in _AXES:
            try:
                points = np.array([[float(self._nodes[v][axis]) for axis in axes] for v in labels])
            except (KeyError, ValueError):
                continue
            if labels and np.all(np.abs(points) < 1e100) and np.ptp(points, axis=0).any():
                return points
        return None
