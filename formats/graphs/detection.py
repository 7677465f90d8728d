"""A file's format: by what its content declares, else by its name, else an edge list."""

import math
import re
from pathlib import PurePath

from wakeproof.formats.graphs import dimacs
from wakeproof.formats.graphs.metis import read_metis
from wakeproof.formats.tables.headers import counts_up
from wakeproof.formats.text import Text
from wakeproof.spec.errors import InputError

_HEAD = 1 << 20  # characters
_KINDS = "|".join(dimacs.KINDS + dimacs.OTHER_KINDS)
_SIGNATURES = {
    "mtx": r"^[ \t]*+%++[ \t]*+MatrixMarket\s",
    "graphml": r"\A\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:graphml|gexf|html)[\s>])",
    "dimacs": rf"^[ \t]*+p[ \t]++(?:{_KINDS})[ \t]++-?\d"
    r"|\A(?:c\b.*\n)*(?:p \w+ \d+ \d+ *$|e \d+ \d+\s+e \d+ \d+)",
    "gml": r'^[ \t]*+(?:\w++ ++(?:"[^"\n]*+"|[\d.]++) *+){0,3}graph\s*+\[',
    "graph6": r"\A\s*+>>(?:graph6|sparse6)<<",
}
_UNREAD = {
    "a Graphviz DOT file": r"^[ \t]*+(?:strict\s++)?(?:di)?graph\b[^\n{,;]{0,80}\s*+\{(?![}'])",
    "JSON": r'\A\s*+(?:\{\s*+["}]|\[\s*+[\[{"\]])',
    "a Pajek file": r"^\*(?:vertices|network)\s",
    "a GDF file": r"\Anodedef>",
    "a Git LFS pointer, not the data": r"\Aversion https://git-lfs",
    "in nauty's format for directed graphs": r"\A(?:>>digraph6<<|&[?-~]++$)",
}
_SUFFIXES = {
    "dimacs": (".col", ".clq", ".mis", ".dimacs", ".gr"),
    "metis": (".graph", ".metis", ".mgraph"),
    "mtx": (".mtx", ".mm"),
    "gml": (".gml",),
    "graphml": (".graphml",),
    "graph6": (".g6", ".s6", ".graph6", ".sparse6"),
    "edgelist": (".csv", ".tsv", ".edges", ".edgelist", ".el"),
}
_NAUTY_LINES = re.compile(r"\s*+(:?[?-~]++)(?:[ \t]*+\n\s*+:?[?-~]*+)*+\s*+")
_TRIVIAL = re.compile(r"((?:\d++(?: .*)?\n){2,}+)#\n(\d++) (\d++)")
_METIS_HEADER = re.compile(
    r"(?:[ \t]*+(?:%.*)?\n)*+[ \t]*+(\d{1,9})[ \t]++(\d++)(?:[ \t]++\d++){0,2}[ \t]*+\n"
)


def declared_format(text: Text) -> str | None:
    """The format that the content shows beyond doubt, if any."""
    head = text.content[:_HEAD]
    if kind := _unread_format(text):
        raise text.error(
            None,
            f"this is {kind}, which cannot be read; use an edge list or GraphML "
            "(--format edgelist reads it as it stands)",
        )
    for name, pattern in _SIGNATURES.items():
        if re.search(pattern, head, re.MULTILINE | re.IGNORECASE | re.ASCII):
            return name
    return None


def guessed_format(text: Text) -> str:
    """The format of a file that declares none."""
    name = re.sub(r"\.(gz|bz2|xz)$", "", text.name.lower())
    for format, suffixes in _SUFFIXES.items():
        if PurePath(name).suffix in suffixes:
            return format
    return "graph6" if _is_nauty(text) else "metis" if _is_metis(text) else "edgelist"


def _unread_format(text: Text) -> str | None:
    for kind, pattern in _UNREAD.items():
        if re.search(pattern, text.content[:4096], re.MULTILINE | re.IGNORECASE):
            return kind
    return "in the Trivial Graph Format" if _is_trivial_format(text) else None


def _is_trivial_format(text: Text) -> bool:
    """Whether numbered nodes come first, then a bare #, then an edge, as yEd saves them."""
    parts = _TRIVIAL.match(text.content, 0, _HEAD)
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
        graph = read_metis(text)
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
