"""graph6, and the enumeration of all small graphs."""

import sys
from collections import Counter
from io import BytesIO, StringIO

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wakeproof.checkers.graphs import enumeration, graph6
from wakeproof.checkers.graphs.enumeration import graphs_with
from wakeproof.spec.errors import InputError

from support import from_networkx, small_graphs, to_networkx


def test_graph6_is_written_and_read_as_networkx_does():
    larger = [from_networkx(nx.gnp_random_graph(n, 0.3, seed=n)) for n in (12, 62, 63, 64, 130)]
    for graph in [*small_graphs(5), *larger]:
        line = nx.to_graph6_bytes(to_networkx(graph)).decode()
        assert f">>graph6<<{graph6.encode(graph)}\n" == line
        assert (graph6.decode(line).n, graph6.decode(line).edges()) == (graph.n, graph.edges())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "empty"),
        ("D?", "5 nodes takes 2 characters after its node count, not 1"),
        ("Bw?", "not 2"),
        ("Bx", "unused bits"),
        ("B w", "' ' is outside"),
        ("Bé", "'é' is outside"),
        (":Fa@x^", "sparse6"),
        (">>sparse6<<:Fa@x^", "sparse6"),
        ("&DI?AO?", "digraph6"),
        ("~?", "cut short"),
        ("~~~~~~~~", "68,719,476,735 nodes takes"),
    ],
)
def test_a_broken_line_is_refused_with_its_cause(line, cause):
    with pytest.raises(InputError, match=cause):
        graph6.decode(line)


@given(st.text(st.characters(min_codepoint=62, max_codepoint=70), max_size=4))
def test_whatever_is_read_as_graph6_is_written_back_the_same(line):
    try:
        graph = graph6.decode(line)
    except InputError:
        return
    assert graph6.encode(graph) == line


@pytest.mark.parametrize("stream", [StringIO, lambda text: BytesIO(text.encode())])
def test_a_stream_is_read_lazily_and_its_bad_line_is_named(stream):
    graphs = graph6.read(stream("\ufeff>>graph6<<A_\r\n\r\nBw\nB\n"), "mine.g6")
    assert [next(graphs).m, next(graphs).m] == [1, 3]
    with pytest.raises(InputError, match=r"mine\.g6, line 4: not graph6"):
        next(graphs)


def test_the_counts_are_the_known_sequence():
    assert [len(list(graphs_with(n))) for n in range(8)] == [1, 1, 2, 4, 11, 34, 156, 1044]


def test_nauty_gives_the_graphs_of_eight_nodes_fewest_edges_first():
    pytest.importorskip("pynauty")
    graphs = list(graphs_with(8))
    sizes = [graph.m for graph in graphs]
    assert len(graphs) == 12_346
    assert sizes == sorted(sizes)
    assert all(count == sizes.count(28 - m) for m, count in Counter(sizes).items())  # complements
    assert sum(nx.is_tree(to_networkx(graph)) for graph in graphs if graph.m == 7) == 23


def test_extending_by_a_node_finds_the_graphs_of_the_atlas():
    pytest.importorskip("pynauty")
    found = [to_networkx(graph) for graph in enumeration.with_one_more_node(5, graphs_with(4))]
    for graph in map(to_networkx, graphs_with(5)):
        assert sum(nx.is_isomorphic(graph, other) for other in found) == 1


def test_without_nauty_the_refusal_comes_at_once_and_names_the_remedy(monkeypatch):
    monkeypatch.setitem(sys.modules, "pynauty", None)
    monkeypatch.setattr(enumeration, "_program", lambda name: None)
    with pytest.raises(InputError, match="pip install passagemath-nauty"):
        graphs_with(8)


@pytest.mark.parametrize("n", [-1, 11])
def test_a_size_out_of_range_is_refused(n):
    with pytest.raises(InputError, match="from 0 to 10 nodes"):
        graphs_with(n)
