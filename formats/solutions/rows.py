"""What all solution formats share: rows of text become nodes, pairs, or pairs with values."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import Any, TypeAlias

from wakeproof.formats.labels import label_of
from wakeproof.formats.text import Text, shown
from wakeproof.spec.claims import exact
from wakeproof.spec.errors import InputError
from wakeproof.spec.graph import plural
from wakeproof.spec.specification import Specification

Row: TypeAlias = tuple[int, Sequence[str]]
"""The number of a line or of a list's entry, and its fields."""

WIDTH = {"nodes": 1, "edges": 2, "values": 3}
_SHAPES = {1: "one node", 2: "a pair of nodes", 3: "two nodes and a value"}

# All values are held over one denominator. Any list of floats stays far below this limit.
_MAX_BITS = 4_000


def collect(
    text: Text,
    problem: Specification,
    labels: Mapping[str, Any],
    rows: Iterable[Row],
    notes: list[str],
    unit: str = "line",
) -> list[Any]:
    """Nodes, pairs or triples, each once. `labels` gives the node that each name stands for."""
    width, repeats, denominator = WIDTH[problem.choose], 0, 1
    entries: dict[object, tuple[Any, ...]] = {}
    for number, fields in rows:
        try:
            if len(fields) != width:
                found = shown(" ".join(fields))
                raise InputError(f"expected {_SHAPES[width]} for {problem}, found {found}")
            names = [label_of(name, labels) for name in fields[:2]]
            entry = *map(labels.__getitem__, names), *map(_value, fields[2:])
            earlier = entries.setdefault((min(names), max(names)), entry)
            repeats += earlier is not entry
            if earlier[2:] != entry[2:]:
                raise InputError("this edge already has another value")
            if width == 3:
                denominator = lcm(denominator, entry[2].denominator)
                if max(denominator.bit_length(), entry[2].numerator.bit_length()) > _MAX_BITS:
                    raise InputError(f"the values exceed the limit of {_MAX_BITS:,} bits")
        except InputError as error:
            unmatched = width == 2 and fields[-1:] in (["-1"], ["None"], [""])
            hint = "; if that stands for no mate, pass --answer mates" if unmatched else ""
            raise InputError(f"{text.name}, {unit} {number}: {error}{hint}") from None
    if repeats:
        notes.append(f"merged {plural(repeats, 'repeat')} in {text.name}")
    return [entry[0] if width == 1 else entry for entry in entries.values()]


@lru_cache(maxsize=1024)
def _value(field: str) -> Fraction:
    try:
        numerator, slash, denominator = field.partition("/")
        return exact("value", numerator) / exact("value", denominator if slash else 1)
    except (InputError, ZeroDivisionError):
        raise InputError(f"expected a value such as 0.5 or 1/2, found {shown(field)}") from None
