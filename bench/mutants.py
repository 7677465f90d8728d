"""`python -m bench.mutants [WORD…]`: plant each fault in a copy of the package, and run `verify`.

A fault is noticed if `verify`, narrowed to the algorithm, ends with a verdict other than "holds".
A crash of `verify` itself does not count. The same commands must hold on the unchanged copy.
"""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import wakeproof
from bench.faults import FAULTS, Fault
from bench.harness import MISSED, Options, table, targets
from wakeproof.checkers.running.workers import usable_cores

PACKAGE = Path(wakeproof.__file__).parent
SHARE = 0.95


def planted(fault: Fault) -> str:
    """The text of the fault's file with the fault in it."""
    text = (PACKAGE / fault.file).read_text(encoding="utf-8")
    if (found := text.count(fault.old)) != 1:
        raise LookupError(f"{fault.name}: {fault.file} has {fault.old!r} {found} times, not once")
    return text.replace(fault.old, fault.new)


def verified(narrowed: str, fault: Fault | None = None) -> tuple[str, str]:
    """The verdict on a copy of the package, and the first claim or reason that spoils it."""
    problem, algorithm = narrowed.split()
    with TemporaryDirectory() as folder:
        shutil.copytree(PACKAGE, copy := Path(folder, "wakeproof"))
        if fault:
            (copy / fault.file).write_text(planted(fault), encoding="utf-8")
        options = f"--problem={problem}", f"--algorithm={algorithm}", "--workers=1", "--json"
        command = [sys.executable, "-m", "wakeproof", "verify", *options]
        environment = os.environ | {"PYTHONPATH": folder}
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if not done.stdout:
        return "inconclusive" if done.returncode == 3 else "crashed", done.stderr.splitlines()[-1]
    found = json.loads(done.stdout)
    if found["counterexample"]:
        return found["verdict"], found["counterexample"]["claim"]
    reasons = (claim["established"] for claim in found["claims"] if claim["verdict"] != "holds")
    return found["verdict"], next(reasons, "")


def is_noticed(fault: Fault) -> bool:
    verdict, reason = verified(fault.narrowed, fault)
    print(f"{verdict:12}  {fault.narrowed}: {fault.name}\n{'':16}{reason}", file=sys.stderr)
    return verdict in ("violated", "inconclusive")


def score(faults: Sequence[Fault]) -> str:
    """The faults noticed, by kind."""
    for fault in faults:
        planted(fault)
    commands = list(dict.fromkeys(fault.narrowed for fault in faults))
    with ThreadPoolExecutor(usable_cores()) as pool:
        for narrowed, (verdict, reason) in zip(commands, pool.map(verified, commands), strict=True):
            if verdict != "holds":
                pool.shutdown(cancel_futures=True)
                raise SystemExit(f"{narrowed} is {verdict} without any fault: {reason}")
        noticed = dict(zip(faults, pool.map(is_noticed, faults), strict=True))
    kinds = {f.kind: [noticed[g] for g in faults if g.kind == f.kind] for f in faults}
    rows = [(kind, len(seen), sum(seen)) for kind, seen in kinds.items()]
    total = sum(noticed.values())
    target = f"`verify` notices {SHARE:.0%} of the planted faults"
    targets((target, f"{total} of {len(faults)}", total >= SHARE * len(faults)))
    missed = "; ".join(f"{f.narrowed}: {f.name}" for f in faults if not noticed[f])
    return "\n".join(
        (
            "Each one-line fault of `bench/faults.py` is planted alone, and `verify` is narrowed "
            "to its algorithm. Noticed means a verdict other than “holds”. The bounds were set "
            "with such faults in mind, so the score is no estimate for faults of other kinds.\n",
            table(("Harms", "Planted", "Noticed"), [*rows, ("all", len(faults), total)]),
            f"Not noticed: {missed or 'none'}.\n",
        )
    )


def measure(options: Options) -> str:
    return score(FAULTS[-3:] if options.quick else FAULTS)


if __name__ == "__main__":
    words = sys.argv[1:] or [""]
    chosen = [f for f in FAULTS if any(word in " ".join(f[:3]) for word in words)]
    if not chosen:
        sys.exit(f"no fault's kind, name or algorithm has any of {words}")
    print(score(chosen))
    sys.exit(bool(MISSED))
