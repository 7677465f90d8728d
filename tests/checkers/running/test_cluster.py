"""Against a real Dask scheduler and real workers, each a process of its own on 127.0.0.1."""

import csv
import json
import socket
import subprocess
import sys
import time
from itertools import count, islice

import pytest

from wakeproof.checkers.running import cluster as dask_side
from wakeproof.checkers.running.workers import map_unordered
from wakeproof.spec.errors import Inconclusive, InputError

distributed = pytest.importorskip("distributed", reason="Dask is not installed")


class Cluster:
    def __init__(self, folder):
        self.folder, self.workers = folder, {}
        file = folder / "scheduler.json"
        ports = ("--port=0", "--dashboard-address=127.0.0.1:0")
        self.scheduler = self.start("scheduler", *ports, f"--scheduler-file={file}")
        while not (file.exists() and file.read_text().rstrip().endswith("}")):
            assert self.scheduler.poll() is None
            time.sleep(0.05)
        self.address = json.loads(file.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False)

    def start(self, role, *options):
        module = f"distributed.cli.dask_{role}"
        command = [sys.executable, "-m", module, "--host=127.0.0.1", "--no-dashboard", *options]
        return subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL)

    def staff(self, size):
        while len(self.workers) < size:
            name = f"worker-{time.monotonic_ns()}"
            options = ("--no-nanny", "--nthreads=2", "--dashboard-address=127.0.0.1:0")
            self.workers[name] = self.start("worker", self.address, f"--name={name}", *options)
        self.client.wait_for_workers(size, timeout=120)

    def kill_the_busiest_worker(self):
        def busiest(dask_scheduler):
            return max(dask_scheduler.workers.values(), key=lambda w: len(w.processing)).name

        end(self.workers.pop(self.client.run_on_scheduler(busiest)))

    def close(self):
        for process in self.workers.values():
            end(process)
        self.client.close()
        end(self.scheduler)


def end(process):
    process.kill()
    process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    started = Cluster(tmp_path_factory.mktemp("dask"))
    yield started
    started.close()


@pytest.fixture
def killed_midway(cluster, monkeypatch):
    """Two workers, of which one is killed once the first result is in."""
    cluster.staff(2)
    results, delivered = dask_side._results, count()

    def interrupted(*arguments):
        for result in results(*arguments):
            if next(delivered) == 0:
                cluster.kill_the_busiest_worker()
            yield result

    monkeypatch.setattr(dask_side, "_results", interrupted)
    yield ("--scheduler", cluster.address)
    assert next(delivered) > 2, "the work was over before the kill"


def test_a_sweep_survives_a_killed_worker(cli, killed_midway, tmp_path):
    sweep = ("sweep", "mis", "--algorithm=luby", "--sizes=200", "--seeds=30", "--json", "--output")
    far = cli(*sweep, tmp_path / "far.csv", *killed_midway)
    near = cli(*sweep, tmp_path / "near.csv", "--workers=1")
    assert (far.status, far.json["groups"]) == (0, near.json["groups"])
    lines = csv.DictReader((tmp_path / "far.csv").read_text().splitlines())
    assert sorted(int(line["seed"]) for line in lines) == list(range(30))


def test_an_exhaustive_verify_survives_a_killed_worker(cli, killed_midway, tmp_path):
    verify = ("verify", "--algorithm=luby", "--max-nodes=6", "--examples=0", "--save", tmp_path)
    far, near = cli(*verify, "--json", *killed_midway), cli(*verify, "--json", "--workers=1")
    assert (far.status, far.json["verdict"]) == (0, "holds")
    assert far.json["graphs"] == near.json["graphs"] >= 209
    assert far.json["claims"] == near.json["claims"]


def test_equal_tasks_each_count_and_an_endless_stream_is_drawn_lazily(cluster):
    cluster.staff(1)
    assert list(map_unordered(sum, [(1, 2)] * 5, scheduler=cluster.address)) == [3] * 5
    tasks = count()
    results = map_unordered(abs, tasks, scheduler=cluster.address)
    assert len(set(islice(results, 10))) == 10
    results.close()
    assert next(tasks) <= 16


def test_a_task_raises_its_own_exception(cluster):
    cluster.staff(1)
    with pytest.raises(ValueError, match="invalid literal"):
        list(map_unordered(int, ["1", "x"], scheduler=cluster.address))


def test_a_worker_of_another_version_is_refused(cluster, monkeypatch):
    cluster.staff(1)
    monkeypatch.setattr(dask_side, "_installed", lambda: "0.0.1")
    with pytest.raises(InputError, match=r"not 0\.0\.1"):
        list(map_unordered(abs, [1], scheduler=cluster.address))


def test_a_cluster_without_workers_or_scheduler_is_inconclusive(tmp_path, monkeypatch):
    def tasks_that_kill_the_scheduler():
        yield 1
        end(empty.scheduler)

    empty = Cluster(tmp_path)
    empty.client.close()
    monkeypatch.setattr(dask_side, "CONNECT_SECONDS", 2)
    try:
        with monkeypatch.context() as patch, pytest.raises(Inconclusive, match="no worker"):  # noqa: PT012
            patch.setattr(dask_side, "IDLE_SECONDS", 0)
            list(map_unordered(abs, [1], scheduler=empty.address))
        with pytest.raises(Inconclusive, match="lost the Dask scheduler"):
            list(map_unordered(abs, tasks_that_kill_the_scheduler(), scheduler=empty.address))
    finally:
        empty.close()


def test_an_unreachable_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr(dask_side, "CONNECT_SECONDS", 0.1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach"):
            list(map_unordered(abs, [1], scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}"))
    with pytest.raises(InputError, match="empty"):
        list(map_unordered(abs, [1], scheduler=""))


def test_a_missing_dask_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="needs Dask"):
        list(map_unordered(abs, [1], scheduler="tcp://127.0.0.1:0"))
