"""`python -m bench`: measure everything, and rewrite the figures in docs/benchmarks.md.

Each target is printed as met or missed, and a miss fails the run.
"""

import argparse
import os
import platform
import re
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from tempfile import mkdtemp

from bench.harness import MISSED, Options

DOCS = Path(__file__).resolve().parent.parent / "docs"
PAGE = DOCS / "benchmarks.md"
SECTION = re.compile(r"<!-- bench:([\w.]+) -->\n.*?<!-- end -->", re.DOTALL)


def machine() -> str:
    """The hardware and the versions that the figures depend on."""
    cpu = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpu.read_text()) if cpu.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "z3-solver"))
    return (
        f"Measured on {os.cpu_count()} cores of {named[1] if named else platform.machine()}, "
        f"{platform.system()}, Python {platform.python_version()}, {libraries}.\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("names", nargs="*", help="modules of bench/ (default: all on the page)")
    parser.add_argument("--graphs", type=Path, help="the folder of real graph files")
    parser.add_argument("--quick", action="store_true", help="small sizes; leaves the docs alone")
    given = parser.parse_args()
    figures = Path(mkdtemp()) if given.quick else DOCS / "figures"
    figures.mkdir(exist_ok=True)
    options = Options(given.graphs, figures, given.quick)
    for name in given.names or SECTION.findall(PAGE.read_text()):
        print(f"measuring {name}", file=sys.stderr)
        text = machine() if name == "machine" else import_module(f"bench.{name}").measure(options)
        print(text, flush=True)
        if not given.quick:
            rewrite(name, text)
    if MISSED and not given.quick:  # small sizes meet no target of speed
        sys.exit("\n".join(f"missed: {target}" for target in MISSED))


def rewrite(name: str, text: str) -> None:
    """Replace one section of the page."""
    section = f"<!-- bench:{name} -->\n{text.rstrip()}\n<!-- end -->"
    PAGE.write_text(
        SECTION.sub(lambda old: section if old[1] == name else old[0], PAGE.read_text())
    )


if __name__ == "__main__":
    main()
