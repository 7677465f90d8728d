"""`wakeproof check` and `wakeproof verify`, as a user runs them."""

import io
import json
import shlex
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from wakeproof.impl import catalogue
from wakeproof.impl.matching.israeli_itai import ISRAELI_ITAI
from wakeproof.impl.mis.luby import LUBY, luby
from wakeproof.impl.model.algorithm import Preset, Trial
from wakeproof.spec.claims import VALID, Claim

FIXTURE = Path(__file__).with_name("counterexample-format1.json")
TINY = ("--max-nodes", 4, "--examples", 0, "--workers", 1)

NOISY = """
import os
print("importing"); os.write(1, b"importing")
def solve(graph):
    print("solving \\x1b[2J"); os.write(1, b"solving")
    return [min(edge) for edge in graph.edges][:1]
"""


def test_printing_does_not_reach_the_json(cli):
    Path("mine.py").write_text(NOISY)
    done = cli("check", "cover", "mine:solve", *TINY, "--json")
    assert done.status == 1
    assert done.json.keys() >= {"format", "version", "verdict", "graphs", "counterexample"}
    found = done.json["counterexample"]
    assert (found["nodes"], len(found["edges"])) == (3, 2)
    assert found["witness"]["kind"] == "uncovered-edge"
    assert "solving" in found["output"]
    assert "\x1b" not in cli("check", "cover", "mine:solve", *TINY).out


def test_the_replay_command_fails_until_the_solver_is_mended(cli):
    file = Path("it's here/$olver.py")
    file.parent.mkdir()
    file.write_text("def solve(graph): return [v for v in graph if graph.degree(v)]")
    done = cli("check", "cover", f"{file}:solve", "--ratio", 2, *TINY, "--save", "a b", "--json")
    _, *replay = shlex.split(done.json["counterexample"]["replay"])
    again = cli(*replay)
    assert again.status == 1
    assert "ratio 3, above 2" in again.out
    file.write_text("def solve(graph): return [max(graph, key=graph.degree)]")
    assert cli(*replay).status == 0


def test_saving_never_overwrites_another_file(cli):
    arguments = "check", "mis", "networkx:maximal_independent_set", "--workers", 1, "--json"
    first = Path(cli(*arguments).json["counterexample"]["file"])
    assert cli(*arguments).json["counterexample"]["file"] == str(first)
    first.write_text("my notes")
    assert cli(*arguments).json["counterexample"]["file"] != str(first)
    assert first.read_text() == "my notes"
    unsaved = cli(*arguments, "--save", first)
    assert unsaved.status == 1
    assert "not saved" in unsaved.json["counterexample"]["notes"][-1]


def test_a_counterexample_of_format_1_can_be_replayed(cli):
    assert cli("check", "matching", "networkx:maximal_matching", "--replay", FIXTURE).status == 1
    assert cli("check", "matching", "networkx:max_weight_matching", "--replay", FIXTURE).status == 0


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"format": 3}, "format 3"),
        ({"kind": "other"}, "not a counterexample"),
        ({"edges": [[0, 9]]}, "distinct pairs of its nodes"),
        ({"edges": 3}, "cannot replay"),
        ({"nodes": 10**12}, "node_order"),
        ({"seed": "x"}, "integers"),
        ({"claims": [{}]}, "is missing"),
        ({"problem": "cover"}, "for cover, not matching"),
    ],
)
def test_a_damaged_counterexample_is_refused(cli, change, complaint):
    Path("saved.json").write_text(json.dumps(json.loads(FIXTURE.read_text()) | change))
    done = cli("check", "matching", "networkx:maximal_matching", "--replay", "saved.json")
    assert done.status == 2
    assert complaint in done.err


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("check cover", "give one solver"),
        ("check cover a:b --command cat", "give one solver"),
        ("check cover nowhere:f", "No module named 'nowhere'"),
        ("check cover nowhere.py:f", "no file nowhere.py"),
        ("check cover math:nothing", "math has no 'nothing'"),
        ("check cover math:pi", "not a function"),
        ("check cover math:comb", "must take one graph"),
        ("check cover exits:f", "exited with status 0"),
        ("check cover broken:f", "SyntaxError"),
        ("check cover just_a_name", "MODULE:FUNCTION"),
        ("check cover --command ./nowhere", "cannot start"),
        ("check cover --command ./not-a-program --workers 1", "cannot start"),
        ('check cover --command "\'"', "cannot split"),
        ("check mis --command cat --ratio 2", "not a maximum one"),
        ("check cover --command cat --ratio 0.5", "from 1"),
        ("check cover --command cat --ratio nan", "not a finite number"),
        ("check cover --command cat --maximal", "about a matching"),
        ("check cover --command cat --in-expectation", "needs a ratio"),
        ("check cover --command cat --awake 3", "bounds a node program"),
        ("check cover --command cat --timeout 0", "timeout"),
        ("check cover --command cat --seeds 0", "seeds=0"),
        ("check mis networkx:maximal_independent_set --exact cycle:n=3", "only a node program"),
        ("verify --max-nodes -1", "max_nodes=-1"),
        ("verify --max-nodes 11", "graph6"),
        ("verify --algorithm nothing", "unknown algorithm"),
        ("verify --graphs nowhere.g6", "no such file"),
        ("verify --graphs empty.g6", "no graph"),
        ("verify --graphs broken.py", "broken.py, line 1"),
        ("verify --replay broken.py", "not JSON"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, arguments, complaint):
    Path("exits.py").write_text("import os; os._exit(0)")
    Path("broken.py").write_text("def f(:")
    Path("empty.g6").touch()
    Path("not-a-program").write_bytes(b"\0")
    Path("not-a-program").chmod(0o755)
    done = cli(*shlex.split(arguments))
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert complaint in done.err


def test_exact_analysis_prints_fractions_or_is_inconclusive(cli):
    Path("edge.txt").write_text("a b\n")
    done = cli("check", "matching", "rounding/paper", "--exact", "edge.txt", "--json")
    assert (done.status, done.json["expected_size"]) == (0, "19/100")
    too_large = cli("check", "mis", "luby", "--exact", "cycle:n=50")
    assert too_large.status == 3
    assert "too large" in too_large.err


def test_verify_covers_every_preset_that_has_a_trial(cli):
    done = cli("verify", "--max-nodes", 2, "--examples", 0, "--json")
    assert (done.status, done.json["verdict"]) == (0, "holds")
    assert {(c["problem"], c["algorithm"], c["preset"]) for c in done.json["claims"]} == {
        (a.problem.name, a.name, p.name) for a in catalogue.CATALOGUE for p in a.presets if p.trial
    }
    assert {c["verdict"] for c in done.json["claims"]} == {"holds"}
    assert all("verdict" not in c and "worst_ratio" in c for c in done.json["measurements"])
    assert list(Path().iterdir()) == []


def test_verify_reads_graph6_from_a_file_or_a_stream(cli, monkeypatch):
    Path("two.g6").write_text("Bw\nIheA@GUAo\n")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"Bw\nIheA@GUAo\n")))
    for source in "two.g6", "-":
        done = cli("verify", "--algorithm", "vanilla", "--graphs", source, "--json")
        assert (done.status, done.json["graphs"]) == (0, 2)


def wrong_at_a_hub(node, _):
    return (yield from luby(node)) or node.degree > 9


def raises_on_an_edge(node, _):
    yield node.listen()
    return [True][node.degree]


def never_stops(node, _):
    while True:
        yield node.listen()


@pytest.mark.parametrize(
    ("program", "nodes"), [(wrong_at_a_hub, 11), (raises_on_an_edge, 2), (never_stops, 1)]
)
def test_a_broken_algorithm_gives_status_1_and_a_replay(cli, monkeypatch, program, nodes):
    monkeypatch.setattr(catalogue, "CATALOGUE", (replace(LUBY, program=program), ISRAELI_ITAI))
    done = cli("verify", "--max-nodes", 3, "--examples", 1, "--workers", 1, "--json")
    assert (done.status, done.json["counterexample"]["nodes"]) == (1, nodes)
    assert [c["verdict"] for c in done.json["claims"]] == ["violated", "holds", "holds", "holds"]
    _, *replay = shlex.split(done.json["counterexample"]["replay"])
    assert cli(*replay).status == 1
    monkeypatch.setattr(catalogue, "CATALOGUE", (LUBY,))
    assert cli(*replay).status == 0


def test_an_algorithm_that_hangs_between_rounds_is_reported_and_does_not_pass(cli, monkeypatch):
    def spins(node, _):
        while node.degree:
            pass
        return (yield from luby(node))

    monkeypatch.setattr(catalogue, "CATALOGUE", (replace(LUBY, program=spins),))
    done = cli("verify", *TINY, "--timeout", 1, "--json")
    assert (done.status, done.json["counterexample"]["edges"]) == (3, [[0, 1]])


def claiming(monkeypatch, claim, trial):
    preset = Preset("p", lambda bounds, _: None, lambda _: (VALID, claim), trial)
    monkeypatch.setattr(catalogue, "CATALOGUE", (replace(ISRAELI_ITAI, presets=(preset,)),))


def test_a_missed_aim_is_reported_and_never_shown_as_holding(cli, monkeypatch):
    claiming(monkeypatch, Claim("ratio", Fraction(1), "measured"), Trial(seeds=10))
    done = cli("verify", *TINY, "--report", "page.html")
    (row,) = (line.split() for line in done.out.splitlines() if "ratio ≤ 1" in line)
    assert (done.status, row[-1]) == (0, "measured")
    assert {"2.0000", "n=4"} <= set(row)
    assert "measured" in Path("page.html").read_text()


def test_an_event_that_never_happened_makes_the_default_search_inconclusive(cli, monkeypatch):
    claiming(monkeypatch, VALID, Trial(seeds=1, must_happen=("miracles",)))
    monkeypatch.setattr("wakeproof._verify._EXAMPLES", 2)
    done = cli("verify", "--workers", 1)
    assert done.status == 3
    assert "no run had any miracles" in done.out
    assert cli("verify", *TINY).status == 0


def test_the_option_seeds_multiplies_the_runs(cli):
    done = cli("verify", "--algorithm", "luby", *TINY, "--seeds", 5, "--json")
    assert done.json["claims"][0]["runs"] == 19 * (5 * LUBY.preset().trial.seeds + 2)


@pytest.mark.parametrize("command", ["verify", "check cover vanilla"])
@pytest.mark.parametrize("option", ["--graphs", "--replay"])
def test_a_report_never_replaces_an_input(cli, tmp_path, command, option):
    given = tmp_path / "given"
    given.write_text("A_\n")
    refused = cli(*command.split(), option, given, "--report", given)
    assert (refused.status, "would overwrite" in refused.err) == (2, True)
    assert given.read_text() == "A_\n"
