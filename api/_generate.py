"""The graphs that a command's GRAPH can name without a file."""

from typing import Any

from wakeproof.formats.generators import families
from wakeproof.formats.objects import as_graph
from wakeproof.formats.sources import BUILT_IN
from wakeproof.spec.errors import InputError
from wakeproof.spec.graph import Graph


def generate(source: str) -> Graph[Any]:
    """A generator's graph, or a built-in one such as "karate". One text always gives one graph.

    >>> generate("grid:n=12,columns=4")
    <Graph with 12 nodes and 17 edges>
    """
    if not isinstance(source, str):
        raise InputError(f"source={source!r} is not a text such as 'disk:n=1e4,degree=10'")
    if source not in BUILT_IN:
        if source.partition(":")[0] not in families.GENERATORS:
            names = ", ".join((*families.GENERATORS, *BUILT_IN))
            raise InputError(f"no graph is called {source!r}; choose from {names}")
        return families.generate(source)
    import networkx

    return as_graph(getattr(networkx, BUILT_IN[source])())
