"""Distributed graph algorithms in the sleeping model, metered and checked.

Only the names exported here, and the modules `wakeproof.strategies` and `wakeproof.testing`, are
public. Each loads on first use, so that `import wakeproof` and `wakeproof --help` stay quick.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from wakeproof.spec.version import VERSION as _VERSION

__version__ = _VERSION

if TYPE_CHECKING:
    from wakeproof import strategies as strategies
    from wakeproof import testing as testing
    from wakeproof._exports import *  # noqa: F403
else:
    del TYPE_CHECKING

    def __getattr__(name: str) -> object:
        if name in ("strategies", "testing"):
            return _import_module(f"wakeproof.{name}")
        if name == "__all__" or not name.startswith("_"):
            exports = _import_module("wakeproof._exports")
            if name == "__all__" or name in exports.__all__:
                return getattr(exports, name)
        raise AttributeError(f"module 'wakeproof' has no attribute {name!r}")

    def __dir__() -> list[str]:
        names = _import_module("wakeproof._exports").__all__
        return [*names, "__version__", "strategies", "testing"]
