import multiprocessing
import os
import signal
import subprocess
import sys
import time
from itertools import count, islice

import pytest

from wakeproof.checkers.running.workers import map_unordered
from wakeproof.spec.errors import Inconclusive, InputError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="relies on fork and signals")

# No main guard. The second task holds the GIL for ever, as compiled code may.
BUSY = """
import ctypes, os, time
from wakeproof.checkers.running.workers import map_unordered
def task(hold):
    os.write(1, b"started\\n")
    ctypes.PyDLL(None).sleep(600) if hold else time.sleep(600)
try:
    list(map_unordered(task, [False, True], workers=2))
except KeyboardInterrupt:
    pass
"""


@pytest.mark.parametrize("workers", [None, 1, 3])
def test_each_task_gives_one_result(workers):
    assert sorted(map_unordered(abs, range(-200, 0), workers=workers)) == list(range(1, 201))
    assert list(map_unordered(abs, [], workers=workers)) == []


def test_one_worker_is_the_caller_and_more_are_other_processes():
    assert set(map_unordered(lambda _: os.getpid(), range(9), workers=1)) == {os.getpid()}
    others = set(map_unordered(lambda _: os.getpid(), range(9), workers=3))
    assert len(others - {os.getpid()}) == 3


def test_large_tasks_and_results_do_not_deadlock():
    results = map_unordered(bytes.upper, [b"a" * 2**20] * 5, workers=2)
    assert list(results) == [b"A" * 2**20] * 5


def test_an_endless_stream_is_drawn_lazily_and_closing_ends_the_workers():
    tasks = count()
    results = map_unordered(abs, tasks, workers=2)
    assert len(list(islice(results, 50))) == 50
    results.close()
    assert next(tasks) <= 52
    assert multiprocessing.active_children() == []


def test_an_exception_keeps_its_type_and_its_traceback():
    with pytest.raises(ZeroDivisionError) as caught:
        list(map_unordered(lambda x: 1 / x, [1, 0, 2], workers=2))
    assert "1 / x" in caught.value.__notes__[0]


def test_an_exception_that_cannot_be_pickled_still_arrives():
    def fail(_):
        raise ValueError("cause", lambda: None)

    with pytest.raises(RuntimeError, match=r"ValueError.*cause"):
        list(map_unordered(fail, [1], workers=2))


@pytest.mark.parametrize(
    ("die", "message"),
    [(lambda: os._exit(7), "status 7"), (lambda: os.kill(os.getpid(), 9), "signal 9")],
)
def test_a_dead_worker_is_inconclusive(die, message):
    with pytest.raises(Inconclusive, match=message):
        list(map_unordered(lambda x: die() if x else time.sleep(600), [0, 1], workers=2))
    assert multiprocessing.active_children() == []


@pytest.mark.parametrize(
    ("send", "number"), [(os.kill, signal.SIGKILL), (os.killpg, signal.SIGINT)]
)
def test_a_killed_or_interrupted_parent_leaves_no_worker_and_no_traceback(send, number, tmp_path):
    (script := tmp_path / "busy.py").write_text(BUSY)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, script], start_new_session=True, **pipes) as parent:
        assert [parent.stdout.readline() for _ in range(2)] == [b"started\n"] * 2
        send(parent.pid, number)
        # The pipes close only once every worker has ended too.
        assert parent.communicate(timeout=60) == (b"", b"")


def test_a_count_of_workers_is_checked_before_any_work():
    with pytest.raises(InputError, match="at least 1"):
        map_unordered(abs, [1], workers=0)
    with pytest.raises(InputError, match="leave it out"):
        map_unordered(abs, [1], workers=2, scheduler="tcp://127.0.0.1:0")
