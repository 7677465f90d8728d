"""Whatever a solver does, it is reported with its graph, and the checker survives."""

import ctypes
import itertools
import os
import random
import shlex
import signal
import subprocess
import sys
from fractions import Fraction
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import wakeproof as wp
from wakeproof.checkers.running import memory
from wakeproof.checkers.search import shrinking
from wakeproof.testing import assert_solution, assert_solves

TINY = {"max_nodes": 3, "examples": 0, "workers": 1}


def raises_midway(graph):
    yield from graph
    raise KeyError("{0}")


def interrupts(graph):
    raise KeyboardInterrupt


def hangs_in_c(graph):
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    sum(itertools.count())


def prints_for_ever(graph):
    while True:
        print("still here")


@pytest.mark.parametrize(
    ("misdeed", "kind", "verdict"),
    [
        (lambda g: 1 / 0, "raised", "violated"),
        (raises_midway, "raised", "violated"),
        (interrupts, "raised", "violated"),
        (lambda g: sys.exit(0), "raised", "violated"),
        (lambda g: os._exit(0), "crashed", "violated"),
        (lambda g: ctypes.string_at(0), "crashed", "violated"),
        (lambda g: input(), "raised", "violated"),
        (lambda g: g.remove_edges_from(list(g.edges)) or [], "changed-input", "violated"),
        (lambda g: g.add_node("x") or list(range(len(g) - 1)), "changed-input", "violated"),
        (lambda g: nx.set_node_attributes(g, 1, "seen") or list(g), "changed-input", "violated"),
        (lambda g: itertools.cycle(g), "repeated-node", "violated"),
        (hangs_in_c, "timed-out", "inconclusive"),
        (prints_for_ever, "timed-out", "inconclusive"),
    ],
)
def test_a_misdeed_is_reported_with_the_smallest_graph(misdeed, kind, verdict):
    def solver(graph):
        return misdeed(graph) if graph.edges else []

    timeout = 1 if kind == "timed-out" else 10
    result = wp.check(solver, problem="cover", timeout=timeout, **TINY)
    assert (result.verdict, result.counterexample.witness.kind) == (verdict, kind)
    assert result.counterexample.edges == [(0, 1)]
    assert not result


@pytest.mark.parametrize(
    ("problem", "answer", "complaint"),
    [
        ("cover", None, "returned None, not a collection of nodes"),
        ("cover", "1", "returned '1'"),
        ("cover", {0: "a", 1: "b"}, "not a collection of nodes"),
        ("cover", [1.0], "1.0, which is not a node"),
        ("cover", [True, 0], "True, which is not a node"),
        ("cover", [float("nan")], "nan, which is not a node"),
        ("cover", [[1]], r"\[1\], which is not a node"),
        ("cover", [1, -1], "-1, which is not a node"),
        ("cover", [1, 1], "lists 1 twice"),
        ("cover", np.array(1), "not a collection"),
        ("matching", {0: 1}, "does not give 1 the mate 0"),
        ("matching", {0: 0}, "0–0 is not an edge"),
        ("matching", [(0, 2)], "0–2 is not an edge"),
        ("matching", [(0, 1), (1, 0)], "lists edge 0–1 twice"),
        ("matching", [0, 1], "0, not a pair"),
        ("matching", [(0, 1, 2)], "not a pair"),
        ("fractional-matching", {(0, 1): float("nan")}, "not a finite number"),
        ("fractional-matching", {(0, 1): float("inf")}, "not a finite number"),
        ("fractional-matching", {(0, 1): "1"}, "not a finite number"),
        ("fractional-matching", {(0, 1): -1}, "negative"),
        ("fractional-matching", {(0, 1): 1, (1, 2): 1e-300}, "above 1"),
    ],
)
def test_junk_is_no_answer(problem, answer, complaint):
    with pytest.raises(AssertionError, match=complaint):
        assert_solution(answer, problem=problem, graph=nx.path_graph(3))


@pytest.mark.parametrize(
    ("problem", "answer"),
    [
        ("cover", np.array([1])),
        ("cover", nx.empty_graph([1]).nodes),
        ("matching", {0: 1, 1: 0, 2: None}),
        ("matching", {frozenset((1, 2))}),
        ("matching", np.array([[1, 0]])),
        ("matching", nx.path_graph(2).edges),
        ("matching", nx.path_graph(3).edge_subgraph([(0, 1)])),
        ("fractional-matching", {(0, 1): 1}.items()),
        ("fractional-matching", {(1, 0): 0.5, (1, 2): Fraction(1, 2)}),
        ("fractional-matching", [(0, 1, np.int64(1))]),
    ],
)
def test_every_plain_form_of_an_answer_is_read(problem, answer):
    assert_solution(answer, problem=problem, graph=nx.path_graph(3), ratio=1)


def test_a_failure_by_randomness_of_its_own_is_reported():
    def solver(graph):
        return [] if random.SystemRandom().random() < 0.5 else list(graph)

    result = wp.check(solver, problem="cover", max_nodes=0, examples=5, example_nodes=6)
    assert result.verdict == "violated"
    assert result.counterexample.edges == [(0, 1)]


def run_pasted_test(found, solver):
    names = {"solver": solver}
    exec(found.test, names)
    (test,) = (value for name, value in names.items() if name.startswith("test_"))
    test()


def test_the_test_for_an_erratic_failure_repeats_the_run():
    def solver(graph):
        return None if random.SystemRandom().random() < 0.1 else graph.nodes

    found = wp.check(solver, problem="cover", seeds=30, **TINY).counterexample
    assert "does not recur" in found.notes[-1]
    with pytest.raises(AssertionError, match="returned None"):
        run_pasted_test(found, solver)


def caches_by_size(graph, cache={}):  # noqa: B006
    return cache.setdefault((len(graph), len(graph.edges)), {min(e) for e in graph.edges})


def fails_on_call_21(graph, calls=itertools.count()):  # noqa: B008
    return None if next(calls) == 20 else graph.nodes


@pytest.mark.parametrize(
    ("stateful", "nodes", "after"),
    [(caches_by_size, 3, "1 earlier call"), (fails_on_call_21, 0, "20 earlier calls")],
)
def test_a_failure_by_kept_state_comes_with_the_calls_that_it_needs(stateful, nodes, after):
    solver = partial(stateful)
    found = wp.check(solver, problem="cover", save=".", **TINY).counterexample
    assert (found.nodes, found.repeatable) == (nodes, True)
    assert f"after {after}:" in str(found)
    assert wp.check(solver, problem="cover", replay=found.file).verdict == "violated"
    assert wp.check(list, problem="cover", replay=found.file)
    with pytest.raises(AssertionError):
        run_pasted_test(found, solver)


def test_a_failure_on_rare_seeds_is_shrunk_past_the_graph_that_it_came_on(monkeypatch):
    def solver(graph, seed):
        return [] if (seed + 20 * len(graph)) % 101 == 0 else graph.nodes

    monkeypatch.setattr(shrinking, "_MANY_SEEDS", 100)
    found = wp.check(solver, problem="cover", graphs=[nx.path_graph(3)], seeds=600).counterexample
    assert (found.nodes, found.seed) == (2, 61)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the memory in use")
def test_a_solver_is_stopped_before_it_uses_up_the_memory(monkeypatch):
    def hog(graph):
        if graph.edges:
            held = b"x" * 2**27
            signal.pause()
            return held
        return []

    assert memory._available() > 0
    monkeypatch.setattr(memory, "_available", lambda: 2**24)
    result = wp.check(hog, problem="cover", **TINY)
    assert (result.verdict, result.counterexample.witness.kind) == ("inconclusive", "out-of-memory")
    assert result.counterexample.edges == [(0, 1)]


@pytest.mark.parametrize(
    "solver",
    [
        lambda *, graph, seed: [*graph] if seed == 7 else None,
        lambda graph, seed, /: [*graph] if seed == 7 else None,
        lambda seed, graph: [*graph] if seed == 7 else None,
        lambda graph, other=0, seed=0: [*graph] if (other, seed) == (0, 7) else None,
    ],
)
def test_the_graph_and_the_seed_are_passed_as_the_signature_asks(solver):
    assert_solves(solver, problem="cover", graph=[(0, 1)], seed=7)


def test_exact_analysis_refuses_a_program_with_a_generator_of_its_own():
    def program(node):
        yield node.listen()
        return np.random.default_rng().random() < 0.5

    with pytest.raises(wp.Inconclusive, match="same coins differ"):
        wp.exact_analysis(program, [(0, 1)], problem="cover")


def test_the_global_generators_are_seeded_so_that_a_failure_recurs():
    def solver(graph):
        return [] if random.random() < 0.5 and np.random.rand() < 0.5 else list(graph)

    found = wp.check(solver, problem="cover", seeds=8, **TINY).counterexample
    assert found.repeatable
    with pytest.raises(AssertionError, match="not a cover"):
        assert_solves(solver, problem="cover", graph=found.edges, seed=found.seed)


def test_generators_of_nodes_and_node_programs_are_told_apart(faulty):
    def silent(node):
        return node.degree > 0
        yield

    for program in faulty.luby, lambda n: faulty.luby(n), partial(faulty.luby, tie_break=True):
        assert wp.check(program, problem="mis", awake=100, **TINY)
    assert wp.check(silent, problem="cover", awake=0, **TINY)
    with pytest.raises(wp.InputError, match="bounds a node program"):
        wp.check(faulty.greedy_mis, problem="mis", awake=100)
    with pytest.raises(wp.InputError, match="gets no seed"):
        wp.check(lambda node, seed: faulty.luby(node), problem="mis")


def test_a_node_program_that_never_stops_is_a_violation():
    def insomniac(node):
        while True:
            yield node.listen()

    result = wp.check(insomniac, problem="mis", timeout=60, **TINY)
    assert result.verdict == "violated"
    assert "has not stopped" in str(result.counterexample)


ALL_NODES = "read p td n m; echo c all; echo s vc $n $n; seq $n"


def shell(script):
    return shlex.join(["sh", "-c", script])


def test_a_command_may_print_a_pace_solution_or_plain_lines():
    assert wp.check(command=shell(ALL_NODES), problem="cover", **TINY)
    windows = r"printf '\357\273\277c---\r\n\r\n'; sed '1d; s/$/\r/; 2q'"
    assert wp.check(command=shell(windows), problem="matching", ratio=1, **TINY)
    assert wp.check(command="sed -n 2p", problem="matching", ratio=1, **TINY)
    assert wp.check(command="sed '1d; s|$| 1/2|'", problem="fractional-matching", ratio=2, **TINY)


@pytest.mark.parametrize(
    ("script", "complaint", "nodes"),
    [
        ("true", "not a cover", 2),
        ("echo 0", "printed '0', which is no node of a graph without nodes", 0),
        ("read p td n m; echo s vc $n 0; seq $n", "header", 1),
        ("echo oops >&2; exit 4", "exited with status 4", 0),
        ("echo cannot open", "printed 'cannot'", 0),
        ("kill -SEGV $$", "signal 11", 0),
        ("printf '\\377'", "no node", 0),
        ("yes", "printed 16 MiB", 0),
    ],
)
def test_a_misbehaving_command_is_reported(script, complaint, nodes):
    found = wp.check(command=shell(script), problem="cover", **TINY).counterexample
    assert complaint in str(found.witness)
    assert found.nodes == nodes
    assert ("oops" in found.output) == ("oops" in script)


def test_a_command_is_not_given_to_a_shell():
    assert not wp.check(command="echo ; touch made $(touch made)", problem="cover", **TINY)
    assert not Path("made").exists()


def holds_the_pipe():
    """A command that hangs with a named pipe open, whose reader sees an end once it is gone."""
    os.mkfifo("pipe")
    return shell("exec 3>pipe; sleep 600 & sleep 600")


def test_a_time_out_ends_all_that_the_command_started():
    command = holds_the_pipe()
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    assert wp.check(command=command, problem="cover", timeout=0.3, **TINY).verdict == "inconclusive"
    os.set_blocking(reader, True)
    assert os.read(reader, 1) == b""
    os.close(reader)


def test_the_death_of_the_checker_ends_the_solver():
    arguments = ["check", "cover", "--command", holds_the_pipe(), "--workers", "1"]
    command = [sys.executable, "-m", "wakeproof", *arguments]
    with subprocess.Popen(command) as checker, open("pipe", "rb") as pipe:
        checker.kill()
        assert pipe.read() == b""
