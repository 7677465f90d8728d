"""What the commands print. Results go to standard output, notes and progress to standard error."""

import codecs
import io
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any, Protocol, TypeVar

EXIT_STATUS = {"holds": 0, "violated": 1, "inconclusive": 3}

_IN_ASCII = {"ε": "eps", "Δ": "Delta", "≤": "<=", "≥": ">=", "±": "+-", "–": "-", "∞": "inf"}
_IN_ASCII |= {"·": "*", "−": "-", "²": "^2", "³": "^3", "⁴": "^4", "⌈": "ceil(", "⌉": ")"}
_IN_ASCII |= dict.fromkeys("“”", '"')


class _Documented(Protocol):
    def to_json(self) -> Mapping[str, object]: ...


D = TypeVar("D", bound=_Documented)


def prepare_streams() -> None:
    """Let printing work on a stream that was closed, or whose encoding lacks our symbols."""
    codecs.register_error("wakeproof", _spelled_in_ascii)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # else `print` would mix the notes into standard output
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="wakeproof")
    if (
        os.name == "posix"
        and sys.stderr is sys.__stderr__
        and isinstance(old := sys.stderr, io.TextIOWrapper)
    ):
        remarks = _Remarks(old.fileno(), "w", closefd=False)
        sys.stderr = io.TextIOWrapper(remarks, old.encoding, "wakeproof", write_through=True)


class _Remarks(io.FileIO):
    """Standard error. If it is full or closed, the remarks are lost, but never the verdict."""

    def write(self, data: Any, /) -> int:
        with suppress(OSError):
            return super().write(data)
        return len(data)


def _spelled_in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return _IN_ASCII.get(character, ascii(character)[1:-1]), error.start + 1


def printable(text: str) -> str:
    """`text` with control characters escaped, so that a label cannot steer the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def show(result: D, as_text: Callable[[D], None], *, as_json: bool) -> None:
    """Print a result, as its JSON document or as text."""
    if as_json:
        print_json(result.to_json())
    else:
        as_text(result)


def note(*remarks: str) -> None:
    """A line on standard error for each remark."""
    for text in remarks:
        print(f"note: {printable(text)}", file=sys.stderr)


def print_json(document: Mapping[str, object]) -> None:
    """One JSON document on one line."""
    print(json.dumps(document, allow_nan=False))


def print_fields(fields: Mapping[str, str]) -> None:
    """Names and values in two columns."""
    width = max(map(len, fields))
    for name, value in fields.items():
        print(f"{name:<{width}}  {printable(value)}")


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], *, right: Iterable[int] = ()
) -> None:
    """A table of plain text that is never cut short; the columns `right` hold numbers."""
    from rich.box import SIMPLE_HEAD
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    colours = {"holds": "green", "violated": "bold red", "inconclusive": "yellow"}
    table = Table(box=SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    numeric = set(right)
    for column, name in enumerate(header):
        table.add_column(
            Text(name), justify="right" if column in numeric else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(printable(cell), colours.get(cell, "")) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 500)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


@contextmanager
def progress() -> Iterator[Callable[[str, int, int | None], None]]:
    """A function `(task, done, total)`: a bar on a terminal, elsewhere a line every few seconds."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            line = bar.add_task("", total=None)
            yield lambda task, done, total: bar.update(
                line, description=escape(printable(task)), completed=done, total=total
            )
        return

    due = 0.0

    def report(task: str, done: int, total: int | None) -> None:
        nonlocal due
        if monotonic() >= due:
            due = monotonic() + 5
            of_total = "" if total is None else f" of {total:,}"
            print(f"{printable(task)}: {done:,}{of_total}", file=sys.stderr)

    yield report
