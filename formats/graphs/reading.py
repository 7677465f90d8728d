"""`read_graph`: from a file to a graph, through the reader of its format."""

import os
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction

from wakeproof.formats.graphs.detection import declared_format, guessed_format
from wakeproof.formats.graphs.dimacs import read_dimacs
from wakeproof.formats.graphs.gml import read_gml
from wakeproof.formats.graphs.graphml import read_graphml
from wakeproof.formats.graphs.matrix_market import read_matrix_market
from wakeproof.formats.graphs.metis import read_metis
from wakeproof.formats.graphs.nauty import read_nauty
from wakeproof.formats.tables.edge_lists import read_edge_list
from wakeproof.formats.tables.positions import as_radius, read_positions
from wakeproof.formats.tables.table import TableOptions
from wakeproof.formats.text import Text, read_text
from wakeproof.spec.errors import InputError
from wakeproof.spec.graph import Graph

_READERS: dict[str, Callable[[Text], Graph[str]]] = {
    "dimacs": read_dimacs,
    "pace": read_dimacs,
    "metis": read_metis,
    "mtx": read_matrix_market,
    "gml": read_gml,
    "graphml": read_graphml,
    "graph6": read_nauty,
    "sparse6": read_nauty,
}
FORMATS = ("edgelist", *_READERS, "positions")
_ALIASES = dict.fromkeys(("edges", "snap", "konect", "csv", "tsv"), "edgelist") | {
    "matrixmarket": "mtx",
    "g6": "graph6",
    "s6": "sparse6",
}


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    radius: float | str | Fraction | Decimal | None = None,
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    delimiter: str | None = None,
    comments: str | None = None,
    encoding: str | None = None,
) -> Graph[str]:
    """The simple undirected graph in a file, or on standard input for "-".

    Labels are strings as typed. The graph's `notes` say what was merged, dropped or guessed, and a
    file that is broken or ambiguous raises `InputError`. Options left out are detected:

    format:    edgelist, dimacs, pace, metis, mtx, gml, graphml, graph6, sparse6 or positions.
    radius:    the file holds positions; join those at most this far apart.
    header:    whether a table's first row names its columns.
    columns:   the columns to read, by name or number from 1: two ends, or id, x, y and perhaps z.
    delimiter: what separates columns: a character, "tab" or "space".
    comments:  the characters that start a comment line in a table, or "none".
    encoding:  the file's encoding, such as "cp1251".
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path is a {type(path).__name__}; pass the name of a file")
    chosen = None if format is None else _as_format(format)
    reach = None if radius is None else as_radius(radius)
    if chosen == "positions" and reach is None:
        raise InputError("--format positions needs --radius R, to join those at most R apart")
    columns = columns.split(",") if isinstance(columns, str) else columns
    options = TableOptions(header, columns, delimiter, comments)
    graph = _read(text := read_text(path, encoding=encoding), chosen, reach, options)
    graph.notes = text.notes + graph.notes
    return graph


def _as_format(given: str) -> str:
    name = given.lower().replace("-", "").replace("_", "")
    if name not in (*FORMATS, *_ALIASES):
        raise InputError(f"there is no format {given!r}; the formats are {', '.join(FORMATS)}")
    return _ALIASES.get(name, name)


def _read(
    text: Text, chosen: str | None, radius: Fraction | None, options: TableOptions
) -> Graph[str]:
    as_table = radius is not None or options != TableOptions()
    known = chosen or declared_format(text)
    format = known or ("edgelist" if as_table else guessed_format(text))
    if format in _READERS and as_table:
        raise text.error(
            None,
            "--radius, --header, --columns, --delimiter and --comments apply to tables, "
            f"and the format of this file is {format}",
        )
    if radius is not None:
        if chosen == "edgelist":
            raise InputError("--radius applies to positions, not to --format edgelist")
        return read_positions(text, options, radius)
    if format == "edgelist":
        return read_edge_list(text, options, insist=chosen is not None)
    try:
        return _READERS[format](text)
    except InputError as error:
        if known:
            raise
        raise InputError(f"{error} (taken for {format}; --format overrides)") from None
