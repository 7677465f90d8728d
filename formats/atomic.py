"""Write a file whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from stat import S_ISREG
from typing import BinaryIO

from wakeproof.spec.errors import InputError


def _check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a destination that cannot be written, before the work that would fill it."""
    target = Path(path)
    if os.path.isdir(target):
        raise InputError(f"cannot write {target}: it is a folder")
    if not os.path.isdir(target.parent):
        raise InputError(f"cannot write {target}: the folder {target.parent} does not exist")
    if not os.access(target if os.path.exists(target) else target.parent, os.W_OK):
        raise InputError(f"cannot write {target}: permission denied")


def check_destinations(*inputs: str | Path | None, **options: Path | None) -> None:
    """Refuse the files that these options name if one is unwritable, an input, or another's."""
    taken = {_identity(source): "an input" for source in inputs if source is not None}
    for name, path in options.items():
        if path:
            _check_writable(path)
            if (owner := taken.setdefault(_identity(path), f"--{name}")) != f"--{name}":
                raise InputError(f"--{name} {path} would overwrite the file of {owner}")


def _identity(path: str | Path) -> object:
    """The same for all names of a file, "-" too if standard input is redirected from it."""
    with suppress(OSError, ValueError):
        status = os.stat(0 if path == "-" else path)
        if S_ISREG(status.st_mode):
            return status.st_dev, status.st_ino
    return os.path.realpath(path)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose content replaces `path` only once the block has ended without an error."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
            with target.open("wb") as stream:
                yield stream
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name[:40]}.{os.getpid()}.tmp")
        try:
            with draft.open("wb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Replace `path` with `text` in UTF-8."""
    with replacing(path) as stream:
        stream.write(text.encode(errors="backslashreplace"))
