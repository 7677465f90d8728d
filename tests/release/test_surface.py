"""Every name, argument, flag, JSON key and seeded answer that was released is still there."""

import runpy
from pathlib import Path


def test_nothing_that_was_promised_is_gone():
    surface = runpy.run_path(str(Path(__file__).with_name("surface.py")))
    today = {line for part in surface["PARTS"] for line in part()}
    promised = surface["PINNED"].read_text().splitlines()
    assert len(promised) > 700
    assert [line for line in promised if line not in today] == []
