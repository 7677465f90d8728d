"""Every theorem, in the order of its folder and file. A new module needs no entry here."""

from collections.abc import Sequence
from difflib import get_close_matches
from fnmatch import fnmatchcase
from importlib import import_module
from pkgutil import iter_modules

from wakeproof.proofs.engine.theorem import Theorem
from wakeproof.spec.errors import InputError

_FOLDERS = "theorems", "traces", "departures"
THEOREMS: dict[str, Theorem] = {
    found.name: found
    for folder in _FOLDERS
    for module in iter_modules(import_module(f"wakeproof.proofs.{folder}").__path__)
    for found in vars(import_module(f"wakeproof.proofs.{folder}.{module.name}")).values()
    if isinstance(found, Theorem)
}


def select(patterns: str | Sequence[str] | None) -> list[Theorem]:
    """The theorems that the names or shell patterns match, each departure followed by its repairs.

    No pattern means all. Case does not matter.
    """
    names: list[str] = []
    for pattern in [patterns] if isinstance(patterns, str) else patterns or ():
        matches = [name for name in THEOREMS if fnmatchcase(name.lower(), pattern.lower())]
        if not matches:
            close = get_close_matches(pattern, THEOREMS, n=1)
            hint = f"did you mean {close[0]!r}?" if close else "`wakeproof prove --list` shows all"
            raise InputError(f"no theorem is called {pattern!r}; {hint}")
        names += (each for name in matches for each in (name, *THEOREMS[name].repairs))
    return [THEOREMS[name] for name in dict.fromkeys(names or THEOREMS)]
