"""KONECT's edge lists: `% sym|asym|bip KIND`, then perhaps `% EDGES NODES NODES`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wakeproof.formats.fields import are_nodes, sizes
from wakeproof.formats.labels import Numerals, TwoSides
from wakeproof.formats.tables.rows import is_number
from wakeproof.formats.tables.table import Table
from wakeproof.formats.text import Text
from wakeproof.spec.graph import Ids, plural

_HEADER = re.compile(
    r"\s*+% *(sym|asym|bip)\b[ \t]*+(\w*+).*\n\s*+"
    r"(?:% *(\d{1,18})[ \t]++(\d{1,18})[ \t]++(\d{1,18})(?:\s|\Z))?",
    re.ASCII,
)


class Konect(NamedTuple):
    """What the comments at the top declare. Without counts, `line` is 0."""

    shape: str
    kind: str
    line: int = 0
    m: int = 0
    left: int = 0
    right: int = 0

    @property
    def n(self) -> int:
        return self.left + self.right if self.shape == "bip" else max(self.left, self.right)


def konect_header(text: Text) -> Konect | None:
    """The declarations of a KONECT file, or None for any other."""
    found = _HEADER.match(text.content)
    if found is None or found[3] is None:
        return found and Konect(found[1], found[2])
    header = Konect(found[1], found[2], text.line_at(found.start(3)), *map(int, found.groups()[2:]))
    sizes(text, header.line, str(header.n), found[3])
    return header


def declared_nodes(
    text: Text, header: Konect, labels: Sequence[str], ids: Ids, *, two_sided: bool
) -> tuple[Sequence[str], Ids] | None:
    """All the nodes that the header counts, isolated or not, if the rows keep to its ranges."""
    if len(ids) < header.m:
        raise text.error(
            header.line,
            f"the file is truncated: this line declares {plural(header.m, 'edge')} "
            f"and the file holds {len(ids):,}",
        )
    if not header.line or not isinstance(labels, Numerals):
        return None
    numbers = np.asarray(labels.numbers)[ids]
    counts = (header.left, header.right) if header.shape == "bip" else (header.n, header.n)
    if not all(map(are_nodes, numbers.T, counts)):
        return None
    places = numbers.astype(np.int32) - 1
    if not two_sided:
        return Numerals(range(1, header.n + 1)), places
    sizes(text, header.line, str(sum(counts)), "0")
    sided = TwoSides(*counts)
    return sided, sided.ids(places)


def edges_at_the_end(table: Table, ids: Ids, *, directed: bool) -> Ids:
    """In a dynamic network, a row `U V ±1 TIME` adds or removes an edge. The last one decides."""
    added, times = [], []
    for row in table.rows():
        sign, time = row.field(2) or "1", row.field(3) or "0"
        if sign not in ("+1", "1", "-1") or not is_number(time):
            raise table.text.error(row.line, f"expected 'U V +1|-1 TIME', found {table.quote(row)}")
        added.append(sign != "-1")
        times.append(
            int(time) if time.isdigit() else float(time.replace(",", ".").replace("−", "-"))
        )
    pairs = (ids if directed else np.sort(ids)).astype(np.int64)
    latest_first = np.argsort(times, kind="stable")[::-1]
    _, places = np.unique((pairs[:, 0] << 32 | pairs[:, 1])[latest_first], return_index=True)
    last = latest_first[places]
    kept = last[np.array(added, dtype=np.bool_)[last]]
    table.notes.append(
        f"the file lists changes over time: read its last state, without the "
        f"{plural(len(last) - len(kept), 'edge')} that it removes"
    )
    return ids[kept]
