"""Labels as typed, without a Python string for each node of a large numeric file."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import overload
from unicodedata import category, normalize

import numpy as np

from wakeproof.formats.fields import is_numeral
from wakeproof.formats.text import shown
from wakeproof.spec.graph import Counts, Ids
from wakeproof.spec.labels import in_label_order

_STRAYS = 3  # words among numerals; more are a convention, not an accident
_WHOLE = re.compile(r"\+?[0-9]{1,15}(?:\.0+)?|[0-9](?:\.[0-9]+)?[eE]\+0?[0-9]")
_ROUNDED = re.compile(r"[1-9](?:[.,][0-9]{1,5})?E\+[1-9][0-9]")


class Numerals(Sequence[str]):
    """Numbers that read as strings. In rising order they are in label order too."""

    def __init__(self, numbers: range | Counts) -> None:
        self._numbers = numbers

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...

    @overload
    def __getitem__(self, index: slice) -> Numerals: ...

    def __getitem__(self, index: int | slice) -> str | Numerals:
        if isinstance(index, slice):
            return Numerals(self._numbers[index])
        return str(self._numbers[index])

    def __iter__(self) -> Iterator[str]:
        numbers = self._numbers
        return map(str, numbers if isinstance(numbers, range) else numbers.tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Numerals | list) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"[{', '.join(map(repr, self[:20]))}{', ...' if len(self) > 20 else ''}]"


class LabelKeys(dict[str, int]):
    """An integer for each label: a numeral's own value, and a negative one for any other word."""

    def __init__(self) -> None:
        self.words: list[str] = []

    def __missing__(self, label: str) -> int:
        if is_numeral(label):
            self[label] = int(label)
        else:
            self[label] = ~len(self.words)
            self.words.append(label)
        return self[label]

    def numbered(self, keys: Counts) -> tuple[Sequence[str], Ids]:
        """The labels that occur in `keys`, in label order, and `keys` as ids into them."""
        distinct, ids = _ranked(keys)
        if not self.words:
            return Numerals(distinct), ids
        labels, places = ordered(
            [self.words[~key] if key < 0 else str(key) for key in distinct.tolist()]
        )
        return labels, places[ids]


def doubts_on_labels(labels: Sequence[str], words: list[str]) -> list[str]:
    """A note if one node seems to be spelled in two ways, or a number rounded or missing."""
    if not words:
        return []
    if rounded := next(filter(_ROUNDED.fullmatch, words), None):
        return [f"a spreadsheet seems to have rounded labels such as {rounded!r}, merging nodes"]
    spellings: dict[str, str] = {}
    for label in labels:
        if (other := spellings.setdefault(_looks(label), label)) != label:
            return [f"labels are kept as typed: {other[:40]!a} and {label[:40]!a} are two nodes"]
    if 2 * len(words) < len(labels) and len(words) <= _STRAYS:
        return [f"the labels are plain numbers except {shown(', '.join(words))}, read as typed"]
    return []


def _looks(label: str) -> str:
    """What a reader sees: no case, no invisible character, and a whole number in one spelling."""
    if not label.isascii():
        label = "".join(c for c in normalize("NFKC", label) if category(c) != "Cf")
    if _WHOLE.fullmatch(label):
        label = f"{float(label):.15g}"
    return label.casefold()


def ordered(labels: list[str]) -> tuple[list[str], Ids]:
    """Distinct labels in label order, and the place in it of each as given."""
    in_order = in_label_order(labels)
    place = {label: v for v, label in enumerate(in_order)}
    return in_order, np.array([place[label] for label in labels], dtype=np.int32)


def _ranked(keys: Counts) -> tuple[Counts, Ids]:
    """`np.unique` with its inverse; by a table in place of a sort, where the keys are dense."""
    low, high = int(keys.min(initial=0)), int(keys.max(initial=0))
    if high - low > 4 * keys.size:
        distinct, ids = np.unique(keys, return_inverse=True)
        return distinct, ids.astype(np.int32).reshape(keys.shape)
    slots = keys - low if low else keys
    present = np.zeros(high - low + 1, dtype=np.bool_)
    present[slots] = True
    return np.flatnonzero(present) + low, (np.cumsum(present, dtype=np.int32) - 1)[slots]
