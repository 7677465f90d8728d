"""Which two columns of a table hold the ends of the edges, and whether it lists edges at all."""

import re

from wakeproof.formats.tables.headers import Match, counts_up, simplified
from wakeproof.formats.tables.positions import recognise_axes
from wakeproof.formats.tables.rows import SPACE, is_number
from wakeproof.formats.tables.table import Table
from wakeproof.spec.errors import InputError

_THING = (
    "(?:node|vertex|id|name|label|user|gene|protein|actor|author|person|sensor|end|point|column)"
)
_ENDS = (  # the names of the two ends, and whether they are hardly ever labels
    (f"{_THING}*(?:source|src){_THING}*", f"{_THING}*(?:target|tgt|trg|dst|dest.*){_THING}*", True),
    (f"{_THING}*from{_THING}*", f"{_THING}*to{_THING}*", True),
    (f"{_THING}+[1a]{_THING}*", f"{_THING}+[2b]{_THING}*", False),
    ("origin|sender|parent", "destination|receiver|recipient|child", False),
    (f"(?:start|tail){_THING}*", f"(?:end|head){_THING}*", False),
    ("u|i|v1", "v|j|v2", False),
)
_SERIAL = ("", "id", "index", "edge", "edgeid", "no", "row", "unnamed0")
_NODE_TABLES = (["id", "label"], ["id", "name"])  # as Gephi saves one beside that of the edges
_ARROWS = ("->", "--", "<->", "-", "→", "=>")
_ATTRIBUTES = re.compile(r" \{(?:\}$|')")
_WIDE = 7  # fields; an edge seldom has more


def recognise_ends(names: list[str]) -> Match | None:
    """The columns with names like Source and Target."""
    simple = [simplified(name[:50]) for name in names[:200]]
    for source, target, sure in _ENDS:
        u, v = (
            next((place for place, name in enumerate(simple) if re.fullmatch(end, name)), None)
            for end in (source, target)
        )
        if u is not None and v is not None and u != v:
            return Match((u, v), sure)
    return None


def end_columns(table: Table, *, insist: bool) -> tuple[int, int]:
    """The two columns, from 0. Unless the user insists on edges, other tables are refused."""
    match table.chosen_columns():
        case int(u), int(v):
            return u, v
        case None:
            pass
        case _:
            raise InputError("--columns names the two ends of an edge, as in --columns 1,2")
    known = recognise_ends(table.names)
    if known and (known.sure or set(known.columns) == {0, 1}):
        u, v = (column or 0 for column in known.columns)
        return u, v
    if not insist:
        _refuse_other_tables(table)
    # Spreadsheets leave columns empty, and people draw arrows.
    filled = [
        column
        for column in range(min(table.width, 100))
        if any(row.fields[column : column + 1] not in ([], [""]) for row in table.sample)
        and not all(row.fields[column:][:1] in ([a] for a in _ARROWS) for row in table.sample)
    ]
    if len(filled) > 2 and table.names[:1] == [""] and counts_up(_column(table, 0)):
        del filled[0]  # the row numbers of pandas and R
    u, v, *others = filled if len(filled) >= 2 else (0, 1)
    if table.header and table.names and others and (known or simplified(table.names[u]) in _SERIAL):
        raise table.text.error(
            table.header.line,
            f"which of the columns {table.quote(table.header)} hold the two ends of an edge? "
            "Name them, as in --columns 2,3",
        )
    if others and not insist and _names_relations(table, u, v, others[0]):
        raise table.text.error(
            table.sample[0].line,
            f"in rows like {table.quote(table.sample[0])}, column {v + 1} seems to hold no nodes; "
            f"pass --columns {u + 1},{others[0] + 1} if it names a relation, or else "
            f"--columns {u + 1},{v + 1}",
        )
    if others:
        firsts = set(_column(table, 0))
        placed = len(others) <= 2 and len(firsts) == len(table.sample) > 2 and _is_numeric(table)
        table.notes.append(
            f"read columns {u + 1} and {v + 1} as the edges and ignored {len(others)} more; "
            f"--columns chooses others{', and --radius reads positions' if placed else ''}"
        )
    return u, v


def _column(table: Table, place: int) -> list[str]:
    return [field for row in table.sample for field in row.fields[place : place + 1]]


def _names_relations(table: Table, *places: int) -> bool:
    """Whether rows read like `a binds b`: the outer columns share labels, the middle one none."""
    left, middle, right = (set(_column(table, place)) - {""} for place in places)
    worded = not any(map(is_number, middle))
    few = len(middle) < len(right) and (len(middle) == 1 or not all(map(is_number, right)))
    return worded and few and middle.isdisjoint(left | right) and not left.isdisjoint(right)


def _is_numeric(table: Table) -> bool:
    """Whether every column after the first holds numbers."""
    return all(is_number(field) for row in table.sample for field in row.fields[1:] if field)


def _refuse_other_tables(table: Table) -> None:
    rows = [row.fields for row in table.sample]
    if not rows:
        return
    named = recognise_axes(table.names) is not None
    fractions = any(map(_is_fraction, _column(table, 1)))
    framed = len(rows) > 2 and rows[0][1:] == [row[0] for row in rows[1:]]
    if (framed and not rows[0][0]) or (_is_numeric(table) and _is_matrix(rows)):
        kind, remedy = "an adjacency matrix", "list its edges or save it as Matrix Market"
    elif named or (fractions and _is_numeric(table)):
        kind, remedy = "positions", "pass --radius R to join those at most R apart"
    elif [simplified(name) for name in (table.names or rows[0])[:2]] in _NODE_TABLES:
        kind, remedy = "a table of nodes", "name the table of edges"
    elif table.width > 2 and all(row[0].endswith(":") for row in rows):
        kind, remedy = "lists of neighbours", "write one edge a row"
    elif len(rows) == 2 and not table.header and min(map(len, rows)) > _WIDE:
        kind, remedy = "a list of sources above a list of targets", "write one edge a row"
    elif any(map(_splits_brackets, rows)) or _crowds_attributes(table):
        kind = f"labels that hold {'spaces' if table.delimiter == SPACE else 'the delimiter'}"
        remedy = "quote them or name the --delimiter"
    else:
        return
    raise table.text.error(
        table.sample[0].line,
        f"{table.quote(table.sample[0])} and the rows below look like {kind}; {remedy}, "
        "or pass --format edgelist to read the first two columns as edges",
    )


def _is_fraction(field: str) -> bool:
    """Whether `field` is a number but no whole one, as numpy's 1.100e+01 is."""
    return is_number(field) and float(field.replace(",", ".").replace("−", "-")) % 1 > 0


def _crowds_attributes(table: Table) -> bool:
    """Whether more than two words stand before the {…} with which networkx ends an edge."""
    _, line = next(table.text.lines(table.text.start_of(table.sample[0].line)))
    return table.delimiter == SPACE and table.width > 2 and _ATTRIBUTES.search(line) is not None


def _is_matrix(rows: list[list[str]]) -> bool:
    width = len(rows[0])
    if len(rows) < 3 or any(len(row) != width for row in rows):
        return False
    cells = [row[1:] for row in rows] if width == len(rows) + 1 else rows
    if len(cells[0]) == len(cells) and cells == [list(c) for c in zip(*cells, strict=True)]:
        return len({row[place] for place, row in enumerate(cells)}) == 1
    binary = all(field in ("0", "1", "0.0", "1.0") for row in rows for field in row[1:])
    return binary and width >= len(rows)


def _splits_brackets(row: list[str]) -> bool:
    """Whether the first field is the front half of a label such as (0, 1) or 'New York'."""
    closing = {"(": ")", "[": "]", "'": "'", "“": "”"}.get(row[0][:1])
    return closing is not None and closing not in row[0][1:] and closing in "".join(row[1:])
