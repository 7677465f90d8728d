"""A file's format: by what its content declares, else by its name, else an edge list."""

import math
import re
from pathlib import PurePath

from wakeproof.formats.building import Builder
from wakeproof.formats.graphs import dimacs
from wakeproof.formats.graphs.metis import read_metis
from wakeproof.formats.tables.headers import counts_up
from wakeproof.formats.text import Text
from wakeproof.spec.errors import InputError

_HEAD = 1 << 20  # characters
_SIGNATURES = {
    "mtx": r"^[ \t]*+%++[ \t]*+MatrixMarket\s",
    "gexf": r"\A\s*+(?:<[?!][^<]*+)*+<(?:\w+:)?gexf[\s>/]",
    "graphml": r"\A\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:graphml|html)[\s>])",
    "pajek": r"^[ \t]*+\*(?:vertices[ \t]++\d|network\s)",
    "dimacs": rf"^[ \t]*+p[ \t]++(?:{dimacs.KINDS}|{dimacs.OTHER_KINDS})[ \t]++-?\d"
    r"|\A(?:c\b.*\n|[ \t]*+\n)*+[ \t]*+(?:(?:p[ \t]++\w++|n[ \t]++e)(?:[ \t]++\d++){2}[ \t]*+$"
    r"|(?:[\d ]++\n)?[ep] \d++ \d++\s++[ep] \d++ \d)",
    "gml": r'^[ \t]*+(?:\w++ ++(?:"[^"\n]*+"|[\d.]++) *+){0,3}graph\s*+\[',
    "graph6": r"\A\s*+>>(?:graph6|sparse6)<<",
}
_UNREAD = {
    "a Graphviz DOT file": r"^[ \t]*+(?:strict\s++)?(?:di)?graph\b[^\n{,;]{0,80}\s*+\{(?![}'])",
    "JSON": r'\A\s*+(?:\{\s*+["}]|\[\s*+[\[{"\]])',
    "a UCINET DL file": r"\A\s*+dl(?:[\s,]++(?:n[rcm]?\s*+=|format\s*+=)|\s++n\s++\d++\s*+$)",
    "a NetDraw VNA file": r"^\*(?:node|tie) ++(?:data|properties)\b",
    "a Network Workbench file": r"^\*(?:un)?directededges\b|\A\*nodes\b",
    "a Tulip file": r"\A\s*+\(tlp\b",
    "a LEDA file": r"^LEDA\.GRAPH\b",
    "a SteinLib STP file": r"\A33D32945\b|^SECTION Graph\s++Nodes\b",
    "a TSPLIB file": r"^EDGE_(?:WEIGHT|DATA)_SECTION\b",
    "a gSpan file": r"\At[ \t].*\nv [01] .*\nv [12] ",
    "a Mermaid chart": r"\A\s*+(?:graph|flowchart) (?:TD|TB|BT|LR|RL);?$",
    "networkx's list of neighbours": r"\A#.*\n# GMT \w{3} \w{3} ",
    "a PACE tree decomposition": r"^s td(?: \d++){3}$",
    "a GDF file": r"\Anodedef>",
    "a Git LFS pointer, not the data": r"\Aversion https://git-lfs",
    "in nauty's format for directed graphs": r"\A(?:>>digraph6<<|&[?-~]++$)",
}
_CONVERT = "save it as an edge list or as GraphML"
_SUFFIXES = {
    "dimacs": (".col", ".clq", ".mis", ".dimacs", ".gr"),
    "metis": (".graph", ".metis", ".mgraph"),
    "mtx": (".mtx", ".mm"),
    "gml": (".gml",),
    "graphml": (".graphml",),
    "gexf": (".gexf",),
    "graph6": (".g6", ".s6", ".graph6", ".sparse6"),
    "edgelist": (".csv", ".tsv", ".edges", ".edgelist", ".el"),
}
_NAUTY_LINES = re.compile(r"\s*+(:?[?-~]++)(?:[ \t]*+\n\s*+:?[?-~]*+)*+\s*+")
_TRIVIAL = re.compile(r"((?:\d++(?: .*)?\n){2,}+)#\n(\d++) (\d++)")
_LGL_NODE = re.compile(r"# ?(\S++)[ \t]*+\n((?:(?:[^\s#,;|]++(?:[ \t]++[-+.\de]++)?)?[ \t]*+\n)*+)")
_METIS_HEADER = re.compile(
    r"(?:[ \t]*+(?:%.*)?\n)*+[ \t]*+(\d{1,9})[ \t]++(\d++)(?:[ \t]++\d++){0,2}[ \t]*+\n"
)


def declared_format(text: Text) -> str | None:
    """The format that the content shows beyond doubt, if any."""
    if text.binary:
        return "dimacs"
    head = text.content[:_HEAD]
    for kind, pattern in _UNREAD.items():
        if re.search(pattern, head[:4096], re.MULTILINE | re.IGNORECASE):
            raise text.error(None, f"this is {kind}, which cannot be read; {_CONVERT}")
    for name, pattern in _SIGNATURES.items():
        if re.search(pattern, head, re.MULTILINE | re.IGNORECASE | re.ASCII):
            return name
    return None


def guessed_format(text: Text) -> str:
    """The format of a file that declares none."""
    name = re.sub(r"\.(gz|bz2|xz)$", "", text.name.lower())
    trivial = _is_trivial_format(text.content[:_HEAD])
    if trivial or name.endswith(".lgl") or _is_lgl(text.content[:65536]):
        raise text.error(
            None,
            f"this seems to be {'the Trivial Graph Format' if trivial else 'LGL'}, which cannot be "
            f"read; {_CONVERT}, or name its --format if it is something else",
        )
    for format, suffixes in _SUFFIXES.items():
        if PurePath(name).suffix in suffixes:
            return format
    return "graph6" if _is_nauty(text) else "metis" if _is_metis(text) else "edgelist"


def _is_lgl(head: str) -> bool:
    """Whether each line `# NODE` is followed by a line for each neighbour, or its weight too."""
    lists, offset, head = {}, 0, f"{head.lstrip()}\n"
    while node := _LGL_NODE.match(head, offset):
        lists[node[1]], offset = [row.split() for row in node[2].splitlines()], node.end()
    rows = [(name, row) for name, below in lists.items() for row in below if row]
    if not rows or head[offset:].count("\n") > 1:
        return False
    if all(len(row) == 1 for _, row in rows):
        return True
    # With weights, it could be an edge list with comments, but those would name no other rows.
    return any(row[0] in lists for _, row in rows) and all(name != row[0] for name, row in rows)


def _is_trivial_format(head: str) -> bool:
    """Whether numbered nodes come first, then a bare #, then an edge, as yEd saves them."""
    parts = _TRIVIAL.match(head)
    if parts is None:
        return False
    nodes = [line.split(maxsplit=1)[0] for line in parts[1].split("\n")[:-1]]
    return counts_up(nodes) and {parts[2], parts[3]} <= set(nodes)


def _is_nauty(text: Text) -> bool:
    """Whether each line is one word of nauty's characters, the first as long as it says."""
    words = _NAUTY_LINES.fullmatch(text.content[:_HEAD])
    if words is None:
        return False
    first = words[1]
    return first[0] in ":~" or len(first) == 1 + (math.comb(ord(first[0]) - 63, 2) + 5) // 6


def _is_metis(text: Text) -> bool:
    """METIS has no mark, but lists that agree with each other and their header are no accident."""
    header = _METIS_HEADER.match(text.content, 0, _HEAD)
    if header is None:
        return False
    body = text.content[header.end() :]
    lines = body.rstrip().count("\n") + 1 - body.count("\n%") - body.startswith("%")
    n, breaks = int(header[1]), body.count("\n")
    if not lines <= n <= breaks + 1 or (header[2] == "0" and not 3 <= n == breaks):
        return False
    try:
        graph = read_metis(Builder(text))
    except InputError:
        return False
    if graph.m != int(header[2]):  # loops or repeats, which METIS forbids
        return False
    if all(len(line.split()) in (0, 2) or "%" in line for _, line in text.lines()):
        raise text.error(
            None,
            f"this is a valid edge list, and a valid METIS file of {graph.n:,} nodes too; "
            "pass --format edgelist or --format metis",
        )
    return True
