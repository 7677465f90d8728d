"""Read a saved solution: JSON, a PACE solution, a table, or a plain list from any tool."""

import ast
import json
import os
import re
import warnings
from collections.abc import Iterator
from typing import Any

from wakeproof.formats.fields import natural
from wakeproof.formats.solutions.rows import Row, collect
from wakeproof.formats.solutions.tables import table_rows
from wakeproof.formats.text import Text, read_text, shown
from wakeproof.spec.errors import InputError
from wakeproof.spec.graph import Graph, plural
from wakeproof.spec.problems import PROBLEMS
from wakeproof.spec.specification import Specification
from wakeproof.spec.version import FORMAT

_PACE_KINDS = "|".join(problem.pace for problem in PROBLEMS.values())
_PACE_HEADER = re.compile(
    rf"(?:[ \t]*+(?:c(?:[ \t].*)?)?\n)*+[ \t]*(s[ \t]+(?:{_PACE_KINDS})[ \t].*)"
)
_BRACKETED = re.compile(r"\s*+([\[{]|set\(\))")
_MAX_LITERAL = 5_000_000  # characters; Python's parser needs a hundred times that in memory


def read_solution(
    path: str | os.PathLike[str], problem: Specification, graph: Graph[Any]
) -> tuple[list[Any], tuple[str, ...]]:
    """The solution in the graph's own labels, as `certify` takes it, and notes on the reading."""
    text = read_text(path)
    notes = [f"{text.name}: {note.partition('; --')[0]}" for note in text.notes]
    if header := _PACE_HEADER.match(text.content):
        numbers = {str(number): label for number, label in enumerate(graph.labels, 1)}
        rows = _pace_rows(text, header, problem, graph, notes)
        return collect(text, problem, numbers, rows, notes), tuple(notes)
    labels = {str(label): label for label in graph.labels}
    if (bracket := _BRACKETED.match(text.content)) is not None:
        try:
            document = _parsed(text)
        except InputError:
            if not any(label.startswith(bracket[1]) for label in labels):
                raise
        else:
            rows = _listed_rows(text, document, problem, graph, notes)
            return collect(text, problem, labels, rows, notes, "entry"), tuple(notes)
    rows = table_rows(text, problem, labels, notes)
    return collect(text, problem, labels, rows, notes), tuple(notes)


def numbered_from_one(graph: Graph[Any]) -> bool:
    """Whether each node's label is its number in a PACE file."""
    return all(str(label) == str(number) for number, label in enumerate(graph.labels, 1))


def _pace_rows(
    text: Text, header: re.Match[str], problem: Specification, graph: Graph[Any], notes: list[str]
) -> Iterator[Row]:
    line, fields = text.line_at(header.start(1)), header[1].split()
    if len(fields) != 4:
        raise text.error(line, f"expected 's {fields[1]} NODES SIZE', found {shown(header[1])}")
    nodes = natural(text, line, fields[2], "the number of nodes")
    declared = natural(text, line, fields[3], "the number of entries")
    if nodes != graph.n:
        raise text.error(line, f"this solves a graph of {plural(nodes, 'node')}, not {graph.n:,}")
    if fields[1] != problem.pace:
        notes.append(f"{text.name} was saved as {fields[1]!r}, and is judged as {problem}")
    if not numbered_from_one(graph):
        notes.append(f"{text.name} is a PACE solution: k stands for the k-th node in label order")
    count = 0
    for number, content in text.lines(text.end_of_line(header.start(1))):
        if (row := content.split()) and row[0] != "c":
            count += 1
            yield number, row
    if count != declared:
        cause = "; the file is truncated" if count < declared else ""
        raise text.error(line, f"the size is declared as {declared:,}, but {count:,} follow{cause}")


def _parsed(text: Text) -> Any:
    """JSON with its numbers as typed, or a list or set as Python prints one."""
    try:
        return json.loads(text.content, parse_int=str, parse_float=str, parse_constant=str)
    except RecursionError:
        raise text.error(None, "its brackets nest far too deep for a solution") from None
    except json.JSONDecodeError as error:
        failure = text.error(
            error.lineno,
            f"broken JSON at column {error.colno}: {error.msg}; nor is it a Python list or set",
        )
    if len(text.content) > _MAX_LITERAL:
        raise failure
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(text.content.strip())
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        raise failure from None


def _listed_rows(
    text: Text, document: Any, problem: Specification, graph: Graph[Any], notes: list[str]
) -> Iterator[Row]:
    if isinstance(document, dict) and "solution" in document:
        _check_origin(text, document, problem, graph, notes)
        document = document["solution"]
    elif isinstance(document, dict) and set(map(type, document)) == {tuple}:
        document = [(*edge, value) for edge, value in document.items()]
    elif problem.choose == "edges" and _names_mates(document):
        document = [(u, v) for u, v in document.items() if str(u) <= str(v)]
    if not isinstance(document, list | set | tuple):
        raise text.error(None, 'expected a list, or an object with a list under "solution"')
    for number, entry in enumerate(document, 1):
        fields = entry if isinstance(entry, list | tuple) else [entry]
        if not all(type(field) in (str, int, float) for field in fields):
            raise InputError(f"{text.name}, entry {number}: expected labels and numbers only")
        yield number, [str(field) for field in fields]


def _names_mates(document: object) -> bool:
    """Whether this is a dict with each pair in both directions."""
    return isinstance(document, dict) and all(
        type(mate) in (str, int) and document.get(mate) == node for node, mate in document.items()
    )


def _check_origin(
    text: Text,
    document: dict[str, Any],
    problem: Specification,
    graph: Graph[Any],
    notes: list[str],
) -> None:
    """Look at what `run` saves beside its solution."""
    stored = str(document.get("format", FORMAT))
    if "version" in document and stored != str(FORMAT):
        raise text.error(None, f"it has format {shown(stored)}, and this wakeproof reads {FORMAT}")
    if (saved := document.get("problem", problem.name)) != problem.name:
        notes.append(f"{text.name} was saved as {shown(str(saved))}, and is judged as {problem}")
    sizes = document.get("graph")
    if isinstance(sizes, dict) and any(
        str(sizes.get(key, ours)) != str(ours)
        for key, ours in (("nodes", graph.n), ("edges", graph.m))
    ):
        notes.append(f"{text.name} was saved for a graph of another size")
