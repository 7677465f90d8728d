"""A crash in a fork counts against the solver only if a new process confirms it."""

import os

import pytest

import wakeproof as wp
from wakeproof.checkers.running.adapters import Attempt
from wakeproof.checkers.running.sandbox import TIMED_OUT
from wakeproof.checkers.search import forks
from wakeproof.spec.witness import Witness


@pytest.mark.parametrize(
    ("afresh", "verdict"), [(TIMED_OUT, "inconclusive"), ("crashed", "violated")]
)
def test_a_slow_start_in_a_new_process_confirms_no_crash(monkeypatch, afresh, verdict):
    monkeypatch.setattr(forks, "host_has_threads", lambda: True)
    monkeypatch.setattr(forks, "_attempt", lambda *_: Attempt(Witness(afresh, (), "stopped")))
    found = wp.check(lambda _: os._exit(9), problem="cover", max_nodes=1, examples=0, workers=1)
    assert found.verdict == verdict
