"""The GRAPH argument, through the command."""

import pytest

from wakeproof.formats.sources import BUILT_IN, load_graph

TWO_NODES = '<node id="a"/><node id="b"/>'
EDGE = '<edge source="a" target="b"/>'


@pytest.fixture
def run(cli):
    return lambda *arguments: cli("run", "mis", *arguments, "--algorithm", "luby", "--json")


@pytest.mark.parametrize(
    ("content", "nodes", "edges", "notes"),
    [
        ("1 2 / 2 10", 3, 2, []),
        ("0 1 / 1 0 / 2 2", 3, 1, ["1 repeated edge", "1 loop"]),
        ("01 1", 2, 1, []),
        ("Source;Target / a;b", 2, 1, []),
        ("p edge 4 2 / e 1 2 / e 2 1", 4, 1, ["1 repeated edge"]),
        ('graph [ node [ id 1 label "x" ] node [ id 2 label "x" ] ]', 2, 0, []),
        (f"<graphml><graph>{TWO_NODES}{EDGE}{EDGE}</graph></graphml>", 2, 1, ["1 repeated edge"]),
        (b"", 0, 0, ["no edges"]),
    ],
)
def test_small_files_give_their_counts_and_notes(run, write, content, nodes, edges, notes):
    finished = run(write(content))
    assert (finished.json["graph"]["nodes"], finished.json["graph"]["edges"]) == (nodes, edges)
    assert all(note in finished.err for note in notes)


def test_labels_come_back_as_typed(run, write):
    assert sorted(run(write("01 01 / 1 1")).json["solution"]) == ["01", "1"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p edge 2 1 / e 1 3", "line 2"),
        ("%%MatrixMarket matrix coordinate pattern general / 3 3 3 / 1 2 / 2 3", "truncated"),
        ("p edge 1000000000000 1", "limit of 100,000,000 nodes"),
        ("1 2 / 3", "line 2"),
        ("Bw / Bg", "holds 2 graphs"),
    ],
)
def test_a_broken_file_ends_in_one_line_and_status_2(run, write, content, message):
    finished = run(write(content))
    assert (finished.status, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert message in finished.err


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("lesmiserables", "did you mean les-miserables?"),
        ("gpn:n=9", "did you mean gnp:n=9?"),
        ("road.csv", "did you mean roads.csv?"),
        ("data/karate.txt", "no such file: data/karate.txt"),
        ("zzz", "the built-in graphs are"),
        (".", "cannot read ."),
    ],
)
def test_a_name_that_stands_for_nothing_gets_a_hint(run, write, monkeypatch, source, message):
    monkeypatch.chdir(write("1,2", "roads.csv").parent)
    finished = run(source)
    assert finished.status == 2
    assert message in finished.err


def test_the_reading_options_reach_the_reader(run, write):
    path = write("!c / n:e:w / 0:0:я / 3:4:ю".replace(" / ", "\n").encode("cp1251"))
    options = "--radius 5 --format positions --header --columns w,n,e --delimiter : --comments !"
    assert run(path, *options.split(), "--encoding", "cp1251").json["solution"] in (["я"], ["ю"])
    assert "--radius applies to files" in run("karate", "--radius", "5").err


def test_built_in_graphs_load_and_a_file_of_the_same_name_wins(write, monkeypatch):
    assert [load_graph(name).m for name in BUILT_IN] == [254, 78, 20, 89, 15]
    monkeypatch.chdir(write("1 2", "karate").parent)
    assert load_graph("karate").m == 1
