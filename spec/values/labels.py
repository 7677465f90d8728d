"""An order on arbitrary hashable labels, so that ids never depend on PYTHONHASHSEED."""

import dataclasses
from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Any, TypeVar

L = TypeVar("L", bound=Hashable)


def in_label_order(labels: Iterable[L]) -> list[L]:
    """Sort labels of any mix of types. Those with nothing to sort by keep their given order."""
    return sorted(labels, key=_key)


def _key(label: object) -> tuple[Any, ...]:
    if isinstance(label, str):
        return (1, len(label), label)  # shorter first, so that "2" precedes "10"
    if isinstance(label, int) or (isinstance(label, Real) and label == label):
        return (0, label)
    if isinstance(label, tuple):
        return (2, [_key(part) for part in label])
    if isinstance(label, frozenset):
        return (3, sorted(_key(part) for part in label))
    kind = type(label).__qualname__
    if dataclasses.is_dataclass(label) and not isinstance(label, type):
        compared = [field.name for field in dataclasses.fields(label) if field.compare]
        return (4, kind, [_key(getattr(label, name)) for name in compared])
    text = repr(label)
    if " at 0x" not in text:
        return (5, kind, text)
    # The default repr shows an address, which differs from run to run: use plain attributes.
    attributes = getattr(label, "__dict__", {}).values()
    return (6, kind, [_key(value) for value in attributes if isinstance(value, str | Real)])
