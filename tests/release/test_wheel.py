"""The package as users get it: a wheel built from the sdist, installed outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FOLDERS = ("api", "checkers", "cli", "formats", "impl", "proofs", "reports", "spec")


def test_the_wheel_is_whole_typed_and_works_on_its_own(tmp_path):
    wheel = build_wheel(tmp_path)
    sources = {
        f"wakeproof/{path.relative_to(ROOT).as_posix().removeprefix('api/')}"
        for folder in FOLDERS
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert {n for n in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in n} == sources

    python = install(wheel, tmp_path / "env")
    for arguments in ("run mis les-miserables", "verify --max-nodes 3 --examples 0"):
        output = run(python.with_name("wakeproof"), *arguments.split(), "--json", cwd=tmp_path)
        assert json.loads(output.stdout)["format"] == 1
    where = run(python, "-c", "import wakeproof.spec as s; print(s.__file__)", cwd=tmp_path)
    assert where.stdout.startswith(str(tmp_path))

    script = Path(shutil.copy(Path(__file__).with_name("integrator.py"), tmp_path))
    mypy = run(
        sys.executable,
        "-m",
        "mypy",
        "--strict",
        "--python-executable",
        python,
        script.name,
        cwd=tmp_path,
        check=False,
    )
    flagged = {int(line) for line in re.findall(r"^integrator.py:(\d+): error", mypy.stdout, re.M)}
    lines = enumerate(script.read_text().splitlines(), 1)
    assert flagged == {i for i, line in lines if line.endswith("# misuse")}, mypy.stdout


def run(*command, cwd, check=True):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    if check and result.returncode:
        pytest.fail(result.stdout + result.stderr)
    return result


def build_wheel(folder):
    source = folder / "source"
    for name in FOLDERS:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, source, cwd=folder)
    return next(folder.glob("*.whl"))


def install(wheel, environment):
    """A new environment that borrows this one's dependencies, but not its editable wakeproof."""
    venv.create(environment, symlinks=True)
    python = environment / "bin" / "python"
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        "--no-index",
        wheel,
        cwd=environment,
    )
    site = next(environment.glob("lib/*/site-packages"))
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return python
