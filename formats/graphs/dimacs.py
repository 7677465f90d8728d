"""DIMACS and PACE: a line `p KIND NODES EDGES`, then an edge a line between nodes 1 to n.

DIMACS starts an edge with `e` (or an arc with `a`), PACE with nothing. Both start comments with c.
"""

from wakeproof.formats.fields import Fields, are_nodes, as_pairs, ids_of, node, sizes
from wakeproof.formats.labels import Numerals
from wakeproof.formats.text import Lines, Text, lines_of, shown
from wakeproof.spec.graph import Counts, Graph, graph_from_ids, plural

KINDS = ("edge", "edges", "col", "clq", "sp", "max", "min", "td", "tw", "vc", "ds", "cep", "tdp")
OTHER_KINDS = ("cnf", "wcnf", "hs", "htd")  # formulas and hypergraphs

_COMMENTS = ("c", "#", "%")
_IDLE = f"[{''.join(_COMMENTS)}].*"
_DESCRIPTORS = ("n", "d", "v", "x")  # node weights, dimension, coordinates and parameters
_COINCIDENCE = 100  # edges; a larger file is hardly ever cut at exactly its half


def read_dimacs(text: Text) -> Graph[str]:
    """The graph of a DIMACS or a PACE file."""
    line, n, m = _problem(text)
    blocks = []
    for number, block in text.blocks(text.start_of(line + 1), _IDLE):
        pairs = _quickly(block, n)
        blocks.append(_carefully(text, lines_of(number, block), n) if pairs is None else pairs)
    ids = ids_of(blocks)
    graph = graph_from_ids(Numerals(range(1, n + 1)), ids[:, 0], ids[:, 1])
    declared = f"declares {plural(m, 'edge')} and the file holds {len(ids):,}"
    if m == 2 * len(ids) and graph.m == len(ids) >= _COINCIDENCE:
        graph.notes += (f"line {line} {declared}: it seems to count each in both directions",)
    elif len(ids) < m:
        raise text.error(line, f"the file is truncated: this line {declared}")
    elif m not in (len(ids), graph.m):
        graph.notes += (f"line {line} {declared}; all were read",)
    return graph


def _problem(text: Text) -> tuple[int, int, int]:
    """The number of the problem line, and the counts of nodes and edges on it."""
    for number, line in text.lines(idle=_IDLE):
        fields = line.lower().split(maxsplit=5)
        if not fields or fields[0].startswith(_COMMENTS):
            continue
        if fields[0] == "p" and len(fields) > 1 and fields[1] in OTHER_KINDS:
            raise text.error(number, f"'p {fields[1]}' declares no graph but another structure")
        if fields[0] != "p" or len(fields) != 4:
            raise text.error(number, f"expected 'p edge NODES EDGES', found {shown(line)}")
        return number, *sizes(text, number, fields[2], fields[3])
    raise text.error(None, "the line 'p edge NODES EDGES' is missing")


def _quickly(block: str, n: int) -> Counts | None:
    fields = Fields.of(block)
    if fields is None:
        return None
    width = int(fields.per_line.max())
    if width == 2:
        pairs = fields.pairs(0, 1, width)
    elif width in (3, 4) and any(fields.are(slice(0, None, width), letter) for letter in "ea"):
        pairs = fields.pairs(1, 2, width)
    else:
        return None
    return pairs if pairs is not None and are_nodes(pairs, n) else None


def _carefully(text: Text, lines: Lines, n: int) -> Counts:
    ends: list[int] = []
    for number, line in lines:
        fields = line.lower().split(maxsplit=6)
        if not fields or fields[0].startswith(_COMMENTS) or fields[0] in _DESCRIPTORS:
            continue
        if fields[0] == "p":
            raise text.error(number, "a second 'p' line: the file holds several graphs")
        if len(fields) >= 3 and len(fields) <= {"e": 4, "a": 6}.get(fields[0], 0):
            fields = fields[1:3]  # weights and capacities may follow
        elif len(fields) != 2 or fields[0] in ("e", "a"):
            raise text.error(number, f"expected an edge, 'e U V' or 'U V', found {shown(line)}")
        ends += (node(text, number, field, n) for field in fields)
    return as_pairs(ends)
