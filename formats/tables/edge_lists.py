"""Edge lists: SNAP, KONECT, CSV and TSV. Each row names the two ends of an edge."""

import re
from collections.abc import Sequence

import numpy as np

from wakeproof.formats.fields import Fields, as_pairs
from wakeproof.formats.labels import LabelKeys, doubts_on_labels, ordered
from wakeproof.formats.tables.edge_columns import end_columns, recognise_ends
from wakeproof.formats.tables.rows import SPACE, Row, is_number, plain_block
from wakeproof.formats.tables.table import Table, TableOptions
from wakeproof.formats.text import Lines, Text, lines_of
from wakeproof.spec.graph import Counts, Graph, Ids, graph_from_ids, plural

_KONECT = re.compile(r"\s*+% *(sym|asym|bip)\b.*\n\s*(?:% *(\d{1,18})((?:[ \t]+\d{1,18}){2})\s)?")
_SNAP = re.compile(r"^# *Nodes: *(\d{1,18})\s+Edges: *(\d{1,18})\b", re.MULTILINE)


def read_edge_list(text: Text, options: TableOptions, *, insist: bool) -> Graph[str]:
    """The graph of an edge list. With `insist`, the table is not second-guessed."""
    table = Table(text, options, recognise_ends)
    reader = _Reader(table, end_columns(table, insist=insist))
    keys = reader.read()
    table.settle_comments(reader.keys.words, empty=len(keys) == 0)
    if len(keys) == 0:
        table.notes.append("the file holds no edges")
    elif options.header is None and table.header is None:
        table.notes += _doubts_on_first_row(table, keys, reader.keys.words)
    labels, ids = reader.keys.numbered(keys)
    table.notes += doubts_on_labels(labels, reader.keys.words)
    konect = _KONECT.match(text.content)
    if konect and konect[1] == "bip":
        labels, ids = _two_sides(labels, ids)
        table.notes.append("the file is bipartite: its two sides are labelled L1, ... and R1, ...")
    graph = graph_from_ids(labels, ids[:, 0], ids[:, 1], notes=table.notes)
    graph.notes += _against_declared_counts(text, graph, len(ids))
    return graph


class _Reader:
    """Turns rows into pairs of label keys, block by block."""

    def __init__(self, table: Table, columns: tuple[int, int]) -> None:
        self.keys = LabelKeys()
        self._table = table
        self._u, self._v = columns
        self._widths = {table.width}

    def read(self) -> Counts:
        table, parts = self._table, [as_pairs([])]
        for number, block in table.blocks():
            pairs = self._quickly(block)
            if pairs is None and '"' in block:  # a quoted field may run on into the next block
                parts.append(self._carefully(table.text.lines(table.text.start_of(number))))
                break
            parts.append(self._carefully(lines_of(number, block)) if pairs is None else pairs)
        return np.concatenate(parts)

    def _quickly(self, block: str) -> Counts | None:
        table = self._table
        if max(self._u, self._v) >= table.width or any(c in block for c in table.markers):
            return None
        plain = plain_block(block, table.delimiter)
        if plain is None:
            return None
        delimiter = None if table.delimiter == SPACE else table.delimiter
        fields = Fields.of(plain, delimiter)
        pairs = None if fields is None else fields.pairs(self._u, self._v, table.width)
        return self._words(plain, delimiter) if pairs is None else pairs

    def _words(self, block: str, delimiter: str | None) -> Counts | None:
        """A block of equal rows whose labels are not all numerals."""
        table, lines = self._table, block.removesuffix("\n").split("\n")
        if {len(line.split(delimiter)) for line in lines} != {table.width}:
            return None
        cells = table.delimiter.join(lines).split(delimiter)
        ends = [""] * (2 * len(lines))
        ends[0::2] = map(str.strip, cells[self._u :: table.width])
        ends[1::2] = map(str.strip, cells[self._v :: table.width])
        if not all(ends) or (table.header and all(name in block for name in table.header.fields)):
            return None
        return as_pairs(list(map(self.keys.__getitem__, ends)))

    def _carefully(self, lines: Lines) -> Counts:
        table, keys, u, v = self._table, self.keys, self._u, self._v
        last, width = max(u, v), table.width
        ends: list[int] = []
        for row in table.rows(lines):
            fields = row.fields
            if len(fields) <= last or not (fields[u] and fields[v]):
                raise table.text.error(
                    row.line,
                    f"an edge needs two ends, in columns {u + 1} and {v + 1}, "
                    f"and this row is {table.quote(row)}",
                )
            if len(fields) != width and table.options.columns is None:
                self._judge_ragged(row)
            ends += keys[fields[u]], keys[fields[v]]
        return as_pairs(ends)

    def _judge_ragged(self, row: Row) -> None:
        """Let a weight come and go, but not a label with spaces or a list of neighbours."""
        table = self._table
        if row.width <= table.width and (table.header or table.width <= len(row.fields)):
            return
        wordy = any(
            not is_number(fields[2]) and not (is_number(fields[0]) and is_number(fields[1]))
            for fields in (row.fields, *(first.fields for first in table.sample[:1]))
            if len(fields) > 2 and fields[2]
        )
        ragged = f"has {row.width} fields where line {table.width_line} has {table.width}"
        remedy = f"--columns {self._u + 1},{self._v + 1}"
        if table.header or wordy or len(self._widths | {row.width}) > 2:
            raise table.text.error(
                row.line,
                f"{table.quote(row)} {ragged}; a row is one edge, not a list of neighbours: quote "
                f"labels that hold the delimiter, or pass {remedy} to ignore the other fields",
            )
        if row.width not in self._widths:
            self._widths.add(row.width)
            table.notes.append(f"line {row.line} {ragged}; each row was read as by {remedy}")


def _doubts_on_first_row(table: Table, keys: Counts, words: list[str]) -> list[str]:
    """A note if the first edge could be an unknown header, or the counts of nodes and edges."""
    first, rest = keys[0], keys[1:]
    named = [key for key in first.tolist() if key < 0 and not is_number(words[~key])]
    if len(rest) == 0 or not table.sample:
        return []
    row = table.sample[0]
    sizes = row.fields[1:3] if first[0] == first[1] else row.fields[1:2]  # N N M, or N M
    if named and len(named) in (2, len(words)) and not np.isin(named, rest).any():
        doubt = "its words appear in no other row"
    elif not words and len(rest) > 1 and str(len(rest)) in sizes and rest.max() <= first[0]:
        doubt = "it could count the nodes and the edges"
    else:
        return []
    return [
        f"read line {row.line}, {table.quote(row)}, as an edge though {doubt}; --header skips it"
    ]


def _two_sides(labels: Sequence[str], ids: Ids) -> tuple[Sequence[str], Ids]:
    """KONECT numbers each side of a bipartite graph from 1."""
    sided, inverse = np.unique(ids * 2 + np.array([0, 1], np.int32), return_inverse=True)
    names, places = ordered([f"{'LR'[key % 2]}{labels[key // 2]}" for key in sided.tolist()])
    return names, places[inverse.reshape(-1, 2)]


def _against_declared_counts(text: Text, graph: Graph[str], rows: int) -> tuple[str, ...]:
    """KONECT's counts are exact, so missing rows are an error; SNAP's are a comment."""
    if (konect := _KONECT.match(text.content)) and konect[2]:
        left, right = map(int, konect[3].split())
        n, m = left + right if konect[1] == "bip" else max(left, right), int(konect[2])
        if rows < m:
            raise text.error(
                text.line_at(konect.start(2)),
                f"the file is truncated: this line declares {plural(m, 'edge')} "
                f"and the file holds {rows:,}",
            )
    elif snap := _SNAP.search(text.content, 0, 4096):
        n, m = int(snap[1]), int(snap[2])
    else:
        return ()
    if n == graph.n and m in (rows, graph.m, 2 * graph.m):
        return ()
    cut = "; it may be truncated" if rows < m else ""
    return (
        f"the file declares {plural(n, 'node')} and {plural(m, 'edge')}, "
        f"but lists {graph.n:,} and {rows:,}{cut}",
    )
