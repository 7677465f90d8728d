"""The solvers of faulty.py by name, and a folder for counterexamples to land in."""

import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest


@pytest.fixture(scope="session")
def faulty():
    return SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("faulty.py"))))


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
