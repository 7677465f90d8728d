"""Users' text in CSV cells: a spreadsheet must show it, never evaluate it."""

import re

# A spreadsheet skips white space before a formula's first sign. A leading apostrophe is guarded
# too, so that taking one off always gives the original back.
_RISKY = re.compile(r"['\t\r\n]|\s*[=+\-@＝＋－＠]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def guard_cell(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet could take it for a formula.

    >>> print(guard_cell("=1+1"), guard_cell("-3"), guard_cell("Valjean"))
    '=1+1 -3 Valjean
    """
    return f"'{text}" if _RISKY.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def unguard_cell(cell: str) -> str:
    """The text that `guard_cell` turned into `cell`."""
    return cell[1:] if cell.startswith("'") and guard_cell(cell[1:]) == cell else cell
