"""Each format against its specification, and against what other libraries write."""

import gzip
import io
import re

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from wakeproof.spec.errors import InputError

PATH = "1~2 & 2~3"
MM = "%%MatrixMarket matrix"


def graphml(body):
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{body}</graphml>'


def gexf(body):
    return f'<?xml version="1.0"?><gexf xmlns="http://gexf.net/1.3"><graph>{body}</graph></gexf>'


def binary_dimacs(graph):
    preamble = f"c é\np edge {len(graph)} {len(graph.edges)}\n".encode("latin-1")
    rows = (np.packbits([graph.has_edge(u, v) for u in range(v + 1)]).tobytes() for v in graph)
    return b"%d\n%b%b" % (len(preamble), preamble, b"".join(rows))


NODES = '<node id="1"/><node id="2"/><node id="3"/>'
LINKS = '<edge source="1" target="2"/><edge source="3" target="2"/>'
GML_PATH = "edge [ source 1 target 2 ] edge [ target 2 source 3 ]"


@pytest.mark.parametrize(
    ("content", "n"),
    [
        ("c / c hello / p edge 4 2 / n 1 7 / e 1 2 / c mid /  / e 2 3 5", 4),
        ("p col 3 2 / e 01 2 / e 2 3 / e 2 1 / e 3 2", 3),
        ("p edge 3 2 / e 1 2 / f 1 1 2 / e 2 3", 3),
        ("p col 3 2 / p 1 2 / p 2 3", 3),
        ("n e 3 2 / p 1 2 / p 2 3", 3),
        ("p ocr 1 2 2 / 1 2 / 2 3", 3),
        ("p ocr 2 2 2 1 / 1 / 3 / 2 / 4 / 1 2 / 2 3", 4),
        (b"11\np edge 4 2\n\x00\x80\x40\x00", 4),
        (f"{MM} coordinate unsigned-integer general / 3 3 2 / 1 2 1 / 2 3 1", 3),
        (f"graph [ node [ id 01 ] node [ id +2 ] node [ id 3 ] node [ x 1 ] {GML_PATH} ]", 4),
        (gexf(f"<nodes>{NODES}</nodes><edges>{LINKS}</edges>"), 3),
        (
            gexf(
                f'<nodes><node id="g"><nodes>{NODES}</nodes></node></nodes><edges>{LINKS}</edges>'
            ),
            4,
        ),
        ('% c / *Network n / *vertices 4 / *Arcs :1 "a" / 1 2 / *EDGES / 2 3 [1-5]', 4),
        ('*Vertices 3 / 1 "x y" / 2 "x y" / 3 z / *Edgeslist / 2 1 3 / 3', 3),
        ("*Vertices 3 / *Matrix / 0 1 0 / 0 0 / -1 0 0.0 0", 3),
        ("*Vertices 3 / *Edges / 1 2 / 2 3 / *Partition p / *Vertices 3 / 1 / 1 / 2", 3),
        ("p sp 3 2 / a 1 2 9 / a 2 3 9", 3),
        ("c x / p td 5 2 / 1 2 / c y / 2 3", 5),
        ("% c / 4 2 / 2 / % c / 1 3 / 2 / ", 4),
        ("3 2 1 / 2 9 / 1 9 3 0.5 / 2 0.5", 3),
        ("3 2 10 / 9 2 / 9 1 3 / 9 2", 3),
        ("3 2 011 2 / 8 9 2 7 / 8 9 1 7 3 7 / 8 9 2 7", 3),
        ("4 2 110 / 8 9 2 / 8 9 1 3 / 8 9 2 / 8 9", 4),
        (f"{MM} coordinate pattern symmetric / % c /  / 4 4 2 / 2 1 / 3 2", 4),
        (f"{MM.upper()} Coordinate Real General / 3 3 3 / 1 2 -1e-3 / 2 3 1D0 / 1 3 0.0", 3),
        (f"{MM} coordinate complex hermitian / 3 3 3 / 2 1 0 1 / 3 2 1 0 / 3 1 0 0", 3),
        (f"{MM} array real skew-symmetric / 3 3 / 1 / 0 / 1", 3),
        (f"graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] {GML_PATH} {GML_PATH} ]", 3),
        (
            f'Creator "a ] # [" / graph / [ {GML_PATH} # note / node [ id 3 label "x / y" ] '
            'node [ id 1 label "x / y" more [ id 9 ] ] node [ id "&#50;" ] ]',
            3,
        ),
        (graphml(f"<graph>{LINKS}{NODES}{LINKS}</graph>"), 3),
        (graphml(f'<graph><node id="g"><graph>{NODES}</graph></node>{LINKS}</graph>'), 4),
        (graphml(f'<graph>{NODES}<data key="k"><node id="no"/></data>{LINKS}</graph>'), 3),
        (
            ' / <?xml version="1.0" encoding="UTF-16"?>'
            + graphml(f"<graph>{NODES}{LINKS}</graph>"),
            3,
        ),
    ],
)
def test_a_format_is_known_by_its_content_alone(read, edges, content, n):
    assert (edges(content), read(content).n) == (PATH, n)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.col", "p edge 3 2 / e 1 2", "line 1: the file is truncated"),
        ("g.col", "p edge 3 1 / e 0 1", "line 2: node 0 is outside"),
        ("g.col", "p edge 3 1 / e 1", "line 2: expected an edge"),
        ("g.col", "p edge 3 1 / e 1 x", "line 2: expected a node's number"),
        ("g.col", "p edge 2 1 / e 1 2 / p edge 2 0", "line 3: a second 'p' line"),
        ("g.txt", "e 1 2 / e 2 3", "line 1: expected 'p edge"),
        ("g.txt", "p cnf 2 1 / 1 -2 0", "declares no graph"),
        ("g.gr", "p td 3 1 / 1 2 3", "line 2: expected an edge"),
        ("g.gr", "1 2", "--format"),
        ("g.graph", "3 2 / 2 / 1 3", "line 1: the file is truncated"),
        ("g.graph", "3 2 / 2 3 / 1 3 / ", "line 2: node 1 lists 3, but node 3 does not list 1"),
        ("g.graph", "2 5 / 2 / 1", "line 1: this line declares 5 edges"),
        ("g.graph", "2 1 /  / 2 / 1", "line 4: one line too many"),
        ("g.graph", "2 1 1 / 2 / 1 4", "line 2: a weight"),
        ("g.graph", "2 1 2 / 2 / 1", "line 1: FMT"),
        ("g.graph", "2 1 1 2 / 2 1 / 1 1", "line 1: NCON"),
        ("g.txt", "3 3 / 2 3 / 1 3 / 1 2", "--format edgelist or --format metis"),
        ("g.mtx", f"{MM} coordinate pattern symmetric / 2 3 1 / 1 3", "line 2: a symmetric matrix"),
        ("g.mtx", f"{MM} coordinate pattern general / 2 2 1 / 1 2 / 2 1", "too long"),
        ("g.mtx", f"{MM} coordinate real general / 2 2 1 / 1 2", "line 3: the banner asks"),
        ("g.mtx", f"{MM} coordinate real general / 2 2 1 / 1 2 x", "line 3: the value"),
        ("g.mtx", f"{MM} array real general / 2 2 / 1", "truncated"),
        ("g.mtx", "2 2 1 / 1 2", "line 1: expected a banner"),
        ("g.mtx", b"", "expected a banner"),
        ("g.gml", "graph [ / node [ id 1 ]", "line 1: the file is truncated"),
        ("g.gml", "graph [ / node [ id 1 ] / node [ id 1 ] ]", "line 3: a second node"),
        ("g.gml", "graph [ node [ id 1 ] / edge [ source 1 target 2 ] ]", "line 2: this edge ends"),
        ("g.gml", "graph [ edge [ source 1 ] ]", "lacks its source or its target"),
        ("g.gml", 'graph [ / label "x ]', "line 2: this string is never closed"),
        ("g.gml", "graph [ ] node [ id 1 ]", "not directly in a graph"),
        ("g.gml", "graph [ node [ id 1 ] ] graph [ node [ id 1 ] ]", "2 graphs"),
        ("g.xml", graphml(f"<graph>{NODES}</graph>" * 2), "2 graphs"),
        ("g.xml", graphml(f"<graph>{NODES}</graph>")[:-25], "truncated"),
        ("g.xml", graphml(f"<graph> / {LINKS}</graph>"), "line 2: this edge ends at '1'"),
        ("g.xml", graphml("<graph><hyperedge/></graph>"), "<hyperedge>"),
        ("g.xml", '<?xml version="1.0"?><svg/>', "not GraphML or GEXF"),
        ("g.xml", gexf(f"<edges> / {LINKS}</edges>"), "line 2: this edge ends at '1'"),
        ("g.xml", gexf(f"<nodes>{NODES}</nodes>")[:-20], "truncated"),
        ("g.xml", '<!DOCTYPE g [<!ENTITY a "b">]><gexf/>', "entity"),
        ("g.txt", "p edge 2 1 / q 1 2", "line 1: the file is truncated"),
        ("g.txt", "3 2 / e 1 2 / e 2 3", "line 1: expected 'p edge"),
        ("g.txt", "p 1 2 / p 2 3", "line 1: expected 'p edge"),
        ("g.b", b"11\np edge 4 2\n\x00\x80\x40", "truncated: 4 nodes take 4 bytes"),
        ("g.b", b"11\np edge 2 1\n\x00\x80\x40", "too long"),
        ("g.net", "*Vertices 2 / *Edges / 1 3", "line 3: node 3 is outside"),
        ("g.net", "*Vertices 2 / *Edges / 1", "line 3: expected a node's number"),
        ("g.net", "*Vertices 2 / 1 a / 1 b", "line 3: a second node"),
        ("g.net", "*Vertices 2 / *Matrix / 0 1 / 1", "line 2: the file is truncated"),
        ("g.net", "*Vertices 1 / *Matrix / 0 1", "line 3: the matrix is longer"),
        ("g.net", "*Vertices 2 / *Vertices 2", "several graphs"),
        ("g.net", "*Vertices 2 / *Events", "line 2: Pajek's section"),
        ("g.xml", '<!DOCTYPE g [<!ENTITY a "b">]>' + graphml("<graph/>"), "entity"),
        ("g.g6", "Bw / Bg / A_", "3 graphs"),
        ("g.g6", "Bww", "line 1: not graph6"),
        ("g.s6", ":B~~~", "sparse6"),
    ],
)
def test_a_broken_file_is_refused_with_its_line_and_cause(read, name, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(content, name)


def test_the_name_or_the_option_tells_metis_from_an_edge_list(edges):
    triangle = "3 3 / 2 3 / 1 3 / 1 2"
    assert edges(triangle, "g.graph") == edges(triangle, format="metis") == "1~2 & 1~3 & 2~3"
    assert edges("4 2 / 2 / 1 3 / 2", "stripped.graph") == PATH
    assert edges("1 2 / 2 3", "g.graph", format="edgelist") == PATH


def test_counts_that_disagree_without_loss_leave_a_note(read):
    assert "all were read" in read("p edge 3 1 / e 1 2 / e 2 3").notes[0]
    doubled = read("p edge 101 200" + "".join(f" / e {v} 101" for v in range(1, 101)))
    assert doubled.m == 100
    assert "both directions" in doubled.notes[0]


@pytest.mark.parametrize("n", [0, 1, 2, 3, 4, 7, 8, 16, 17, 63, 70])
@pytest.mark.parametrize("kind", ["graph6", "sparse6", "gml", "graphml", "gexf", "pajek"])
def test_what_networkx_writes_comes_back(read, kind, n):
    for seed in range(3):
        graph, file = nx.gnp_random_graph(n, 0.05 + 0.2 * seed, seed), io.BytesIO()
        getattr(nx, "write_graphml_xml" if kind == "graphml" else f"write_{kind}")(graph, file)
        back = read(file.getvalue().removeprefix(b">>graph6<<" if seed else b""))
        assert (back.labels, back.edges()) == (list(map(str, graph)), sorted(graph.edges))


@pytest.mark.parametrize("n", [0, 1, 7, 8, 9, 16, 17, 70])
def test_binary_dimacs_comes_back(read, n):
    graph = nx.gnp_random_graph(n, 0.5, n)
    for data in (binary_dimacs(graph), gzip.compress(binary_dimacs(graph))):
        assert (read(data).n, read(data).edges(), read(data).notes) == (n, sorted(graph.edges), ())


def test_labels_that_differ_from_the_ids_get_a_note_and_an_option(read, edges):
    gml = " / ".join(nx.generate_gml(nx.path_graph([1, 2, 3])))
    assert (edges(gml), edges(gml, labels=True)) == ("0~1 & 1~2", PATH)
    assert "--labels" in read(gml).notes[0]
    assert read(gml, labels=False).notes == ()
    with pytest.raises(InputError, match="line 2: this node shares the label '2'"):
        read(gml.replace('"1"', '"2"'), labels=True)
    pajek = "*Vertices 2 / 1 b / 2 a / *Edges / 1 2"
    assert (edges(pajek), edges(pajek, labels=False)) == ("a~b", "1~2")
    assert "--no-labels" in read(pajek).notes[0]


def test_a_pajek_matrix_of_two_modes_joins_its_rows_to_its_columns(read, edges):
    content = "*Vertices 3 1 / *Matrix / 0 1"
    assert (edges(content), read(content).sides.tolist()) == ("1~3", [False, True, True])


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_what_scipy_writes_comes_back(read, form, symmetry):
    upper = np.triu(np.random.default_rng(0).integers(0, 2, (9, 9)), 1) * 0.25
    matrix = upper + upper.T * {"general": 0, "symmetric": 1, "skew-symmetric": -1}[symmetry]
    scipy.io.mmwrite(file := io.BytesIO(), form(matrix), symmetry=symmetry)
    assert read(file.getvalue()).edges() == list(zip(*upper.nonzero(), strict=True))


def test_coordinates_become_positions_only_if_every_node_has_them(read):
    placed = "node [ id 2 graphics [ x 3 y 4.5 ] ] node [ id 1 x 1 y 2 ]"
    assert read(f"graph [ {placed} ]").positions.tolist() == [[1, 2], [3, 4.5]]
    assert read(f"graph [ {placed} node [ id 3 ] ]").positions is None
    keys = '<key id="a" attr.name="Latitude"/><key id="o" attr.name="Longitude"/>'
    nodes = "".join(
        f'<node id="{v}"><data key="a">{v}</data><data key="o">-{v}</data></node>' for v in "21"
    )
    assert read(graphml(f"{keys}<graph>{nodes}</graph>")).positions.tolist() == [[-1, 1], [-2, 2]]
