"""Edge lists as people save them give the right graph, a note, or a question."""

import re

import pytest

from wakeproof.spec.errors import InputError
from wakeproof.spec.graph import Graph

NUMBERS, WORDS = "1~2 & 2~3", "a~b & b~c"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("# Nodes: 3 Edges: 2 / # FromNodeId\tToNodeId / 1\t2 / 2\t3", NUMBERS),
        ("% sym unweighted / % 2 3 3 / 1 2 / 2 3", NUMBERS),
        ("  1   2   /  / 2\t3\t", NUMBERS),
        ("1\t2 / 2 3", NUMBERS),
        ("1\t\t2 / 2\t3", NUMBERS),
        ("1\u00a02 / 2 3", NUMBERS),
        ("1, 2 / 2 ,3", NUMBERS),
        ("1,\t2 / 2,\t3", NUMBERS),
        ("1|2 / 2|3", NUMBERS),
        (",1,2, / ,,, / ,2,3,", NUMBERS),
        ("1 2 # first, of two / 2 3 #second", NUMBERS),
        ("1,2 # first / 2,3", NUMBERS),
        ("1 2 {} / 2 3 {'size': 2, 'kind': 'x'}", NUMBERS),
        ("1 -> 2 / 2 -> 3", NUMBERS),
        ("sep=; / 1;2 / 2;3", NUMBERS),
        ("sep=: / 1:2 / 2:3", NUMBERS),
        ('"1","2" / "2" , "3"', NUMBERS),
        ("Source Node Target Node / 1 2 / 2 3", NUMBERS),
        ("a b / b c", WORDS),
        ("# 1 / 1 2 / # 2 / 2 3", NUMBERS),
        ("R1,R2 / R2,S1", "R1~R2 & R2~S1"),
        ("#source target / a b / b c", WORDS),
        ("SOURCE,TARGET / a,b / b,c", WORDS),
        (",source,target / 0,a,b / 1,b,c", WORDS),
        ("source,target / a,b / source,target / b,c", WORDS),
        ("'s-Gravenhage,Ulm", "Ulm~'s-Gravenhage"),
        ("u v / v w", "u~v & v~w"),
        ("source a / a target / source target", "a~source & a~target & source~target"),
        ("node1 node2 / node2 node3", "node1~node2 & node2~node3"),
        ('"New York" "Los Angeles" / "New York" Zürich', "Zürich~New York & New York~Los Angeles"),
        ("New York\tRome / Rome\tSan José", "Rome~New York & Rome~San José"),
        ('"Doe, J","say ""hi""" / "Doe, J",5" nail', 'Doe, J~5" nail & Doe, J~say "hi"'),
        ("source;target / Doe, J;Roe, K", "Doe, J~Roe, K"),
        ('"#a",C# / C#,100%', "#a~C# & C#~100%"),
        ("Flat # 5,b / b,c", "b~c & b~Flat # 5"),
        ("-1 1 / 1 -2", "1~-1 & 1~-2"),
        ("1.0e+01 1.1e+01", "1.0e+01~1.1e+01"),
        ("1 2 / 2 3 / # / 3 4", f"{NUMBERS} & 3~4"),
        ("1 99999999999999999999999", "1~99999999999999999999999"),
    ],
)
def test_a_plain_case_is_read_without_a_note(read, edges, content, expected):
    assert edges(content) == expected
    assert read(content).notes == ()


@pytest.mark.parametrize(
    ("content", "expected", "note"),
    [
        ("Roads, 2024 /  / Source;Target / a;b / b;c", WORDS, "title"),
        ("Our roads / source target / a b / b c", WORDS, "title"),
        ("Our roads,, / a,b, / b,c,", WORDS, "title"),
        ("Roads of the north / 1 2 / 2 3", NUMBERS, "title"),
        ("left,right / 1,2 / 2,3", NUMBERS, "--no-header"),
        ("who,whom,times / a,b,3 / b,c,4", WORDS, "--no-header"),
        ("protein1 protein2 / a b / b c", WORDS, "--no-header"),
        ("who,whom / a,b / b,c", f"{WORDS} & who~whom", "--header"),
        ("node1 node2 / node3 node4", "node1~node2 & node3~node4", "--header"),
        ("4 2 / 1 2 / 2 3", f"{NUMBERS} & 2~4", "--header"),
        ("1 2 0.5 / 2 3 7", NUMBERS, "--columns"),
        ("1 2 0,5 / 2 3 1,5", NUMBERS, "--columns"),
        ("1 2\t5 / 2 3\t7", NUMBERS, "--columns"),
        ("1;2;0,5 / 2;3;1,5", NUMBERS, "--columns"),
        ("1,2,2020-01-01 10:00 / 2,3,2020-01-02 11:00", NUMBERS, "--columns"),
        ("1 2 / 2 3 0.5", NUMBERS, "line 2 has 3 fields"),
        ("1 2 9 / 2 3 9 / 3 1 9", "1~2 & 1~3 & 2~3", "--radius"),
        ("a b / #c d / b c", WORDS, "--comments none"),
        ("source,target / #a,#b / %c,#a", "#a~#b & #a~%c", "--comments '#%'"),
        ("a,x;b,y / b,y;c,z", "a,x~b,y & b,y~c,z", "--delimiter"),
        ("# Nodes: 9 Edges: 8 / 1 2 / 2 3", NUMBERS, "truncated"),
        ("% bip unweighted / % 2 2 1 / 1 1 / 2 1", "L1~R1 & L2~R1", "bipartite"),
        ("1,2 / #N/A,4 / 2,3", NUMBERS, "--comments none"),
        ("1,2 / 2,3 / 3,x", f"{NUMBERS} & 3~x", "except 'x'"),
        ("1,2.0 / 2,3", "1~2.0 & 2~3", "'2' and '2.0' are two nodes"),
        ("a,é / a,e\u0301", "a~é & a~e\u0301", "are two nodes"),
        ("Our roads\t / \t / a\tb / b\tc", WORDS, "title"),
        ("source,target / source,a / a,sink", "a~sink & a~source", "--no-header"),
        ("Our roads 2024 / 1 2 7 / 2 3 7", NUMBERS, "--no-header"),
        ("0,1 / a,b / b,c", WORDS, "--no-header"),
        (",0,1 / 0,1,2 / 1,2,3 / 2,2,1", NUMBERS, "--no-header"),
        ('"","V1","V2" / "1","a","b" / "2","b","c"', WORDS, "--no-header"),
        ("1 x 2 / 2 y 1 / 1 y 5", "1~x & 1~y & 2~y", "--columns"),
        ("Column1,Column2 / a,b / b,c", WORDS, "--no-header"),
        ("5 5 2 / 1 2 1 / 2 3 1", NUMBERS, "--header"),
        ("source,target / 1,1.23457E+11", "1~1.23457E+11", "rounded"),
        ("# nothing", "", "no edges"),
        ("source,target", "", "no edges"),
        (b"", "", "no edges"),
    ],
)
def test_a_guess_leaves_a_note(read, edges, content, expected, note):
    assert edges(content) == expected
    assert note in " ".join(read(content).notes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2 / 3 / 4 5", "line 2: an edge needs two ends"),
        ("3 / 1 2", "line 1: an edge needs two ends"),
        ("a / b c", "line 1: an edge needs two ends"),
        ("a,b / c, / d,e", "line 2: an edge needs two ends"),
        ("a,b / c d", "line 2: an edge needs two ends"),
        ("1\t2\t5 / 2\t\t5", "line 2: an edge needs two ends"),
        ("Rome Paris / New York Rome", "line 2: 'New York Rome' has 3 fields"),
        ("source,target / Doe, J,b", "line 2: 'Doe,J,b' has 3 fields"),
        ("1 2 3 4 / 2 3 4 / 3 4", "line 3: '3 4' has 2 fields"),
        ('a,b / "c,d / e,f', "line 2: a quote"),
        ("(0, 0) (0, 1) / (0, 1) (1, 1)", "labels that hold"),
        ("'New York' 'Los Angeles'", "labels that hold spaces"),
        ("#a #b / c #a", "--comments none"),
        ("1: 2 3 / 2: 1 3", "lists of neighbours"),
        ("3 0 /  /  / ", "--format metis"),
        ("id,who,whom / 1,7,8 / 2,8,9", "--columns"),
        ("1 21.5 23 / 2 24 20", "--radius"),
        ("id,x,y / 1,2,3", "--radius"),
        ("0 1 1 / 1 0 0 / 1 0 0", "adjacency matrix"),
        (",a,b,c / a,0,2,5 / b,2,0,0 / c,5,0,0", "adjacency matrix"),
        ("% sym unweighted / % 3 3 3 / 1 2 / 2 3", "line 2: the file is truncated"),
        ("digraph g { / a -> b / }", "DOT"),
        ('{"nodes": [1, 2], / "links": []}', "JSON"),
        ("1 Ada / 2 Bo / # / 1 2", "Trivial Graph Format"),
        ("a binds b / b binds c", "--columns 1,3"),
        ('"from" "to" / "1" "a" "b" / "2" "b" "c"', "--columns 2,3"),
        ("Ada Byron E1 {} / Bo Peep E1 {}", "labels that hold spaces"),
        ("0 0 1 1 2 3 4 5 / 1 2 2 3 4 4 5 6", "a list of sources"),
        ("nodedef> name,label / a,A / edgedef> node1,node2 / a,a", "GDF"),
        ("Id,Label / 0,Ada / 1,Bo", "a table of nodes"),
        ("DL n=3 / format = edgelist1 / data: / 1 2", "UCINET DL"),
        ("dl / N = 2 / data: / 0 1 / 1 0", "UCINET DL"),
        ("*node data / ID name / a A / *tie data / from to / a a", "VNA"),
        ("# a / b / c / # b / c", "LGL"),
        ("# a / b 1.5 / c 2 / # b / c 3", "LGL"),
        ("t # 0 / v 0 5 / v 1 5 / e 0 1 2", "gSpan"),
        ("1 0 1 / 0 1 1 / 1 1 0 / 0 0 1", "adjacency matrix"),
        ("% sym dynamic / 1 2 5 10", "line 2: expected 'U V +1|-1 TIME'"),
    ],
)
def test_a_broken_or_ambiguous_list_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(content)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("who,whom / a,b / b,c", {"header": True}, WORDS),
        ("4 2 / 1 2 / 2 3", {"header": True}, NUMBERS),
        ("from,to / 1,2", {"header": False}, "1~2 & to~from"),
        ("id,who,whom / 1,a,b / 2,b,c", {"columns": "Who,whom"}, WORDS),
        ("id,who,whom / 7,1,2 / 8,2,3", {"columns": [2, 3]}, NUMBERS),
        ("1 2 3 4 / 2 3 4 / 3 2", {"columns": "1,2"}, NUMBERS),
        ("#a #b / c #a", {"comments": "none"}, "c~#a & #a~#b"),
        ("#a #b / c #a", {"comments": "#"}, "c~#a"),
        ("!1 4 / 1 2 / 2 3", {"comments": "!"}, NUMBERS),
        ("a,b,x;y / b,c,x;y", {"delimiter": ","}, WORDS),
        ("a binds b / b binds c", {"columns": "1,3"}, WORDS),
        ("from to / 1 a b / 2 b c", {"columns": "2,3"}, WORDS),
        ("1.1 1.2", {"format": "edgelist"}, "1.1~1.2"),
    ],
)
def test_the_option_that_a_message_names_settles_it(edges, content, options, expected):
    assert edges(content, **options) == expected


@pytest.mark.parametrize(
    "options",
    [
        {"columns": "0,1"},
        {"columns": "1,3"},
        {"columns": "1,1"},
        {"columns": "1"},
        {"columns": "who,whom"},
        {"delimiter": "::"},
        {"format": "excel"},
        {"format": "positions"},
        {"format": "metis", "header": True},
        {"format": "edgelist", "radius": 1},
        {"encoding": "klingon"},
        {"encoding": "hex"},
    ],
)
def test_an_option_that_cannot_apply_is_refused(read, options):
    with pytest.raises(InputError, match=next(iter(options))):
        read("1 2 / 2 3", **options)


@pytest.mark.parametrize("content", ["10 2 / 2 9 / 100 9", "b 10 / 01 2 / 2 ab / 1 b"])
def test_a_file_numbers_its_nodes_as_the_same_graph_in_python_does(read, content):
    graph, same = read(content), Graph(edge.split() for edge in content.split(" / "))
    assert (graph.labels, graph.edges()) == (same.labels, same.edges())
    assert graph.id_of("10") == same.id_of("10")


@pytest.mark.parametrize(
    ("content", "n", "expected"),
    [
        ("% sym unweighted / % 1 3 3 / 1 2", 3, "1~2"),
        ("% bip unweighted / % 1 2 11 / 2 10", 13, "L2~R10"),
        ("% sym unweighted / % 1 3 3 / 0 1", 2, "0~1"),
        ("% sym dynamic / 1 2 +1 10 / 2 3 +1 20 / 1 2 -1 30", 3, "2~3"),
        ("% sym dynamic / % 3 3 3 / 1 2 +1 30 / 2 1 -1 20 / 1 2 +1 10", 3, "1~2"),
        ("% sym dynamic / 1 2 +1 10 / 2 1 -1 20", 2, ""),
        ("% asym dynamic / 1 2 +1 10 / 2 1 +1 20 / 2 1 -1 30", 2, "1~2"),
        ("% sym signed / 1 2 -1", 2, "1~2"),
    ],
)
def test_konect_keeps_its_isolated_nodes_and_its_last_state(read, edges, content, n, expected):
    assert (read(content).n, edges(content)) == (n, expected)


def test_names_are_not_taken_from_a_header_that_leaves_out_the_row_numbers(read):
    with pytest.raises(InputError, match="by number"):
        read("from to / 1 a b / 2 b c", columns="from,to")


@pytest.mark.parametrize(
    ("top", "filler", "bottom"),
    [
        ("", "# x", "1 2 / 3"),
        ("from,to", ",", "1,2 / 3"),
        ("p edge 2 1", "c", "e 1 2 / e 3"),
        ("%%MatrixMarket matrix coordinate pattern general", "%", "2 2 1 / 3"),
    ],
)
def test_lines_are_still_counted_across_long_idle_stretches(read, top, filler, bottom):
    with pytest.raises(InputError, match="line 300003: "):
        read(top + "\n" + f"{filler}\n\n" * 150_000 + bottom)
