"""`strategies.graphs` in a user's own test: it finds, shrinks, prints, and stays in its class."""

import networkx as nx
import pytest
from hypothesis import Phase, given, seed, settings

from wakeproof.strategies import graphs


@pytest.mark.parametrize(("start", "only"), [(0, ()), (1, "connected"), (2, "bipartite")])
def test_a_failing_graph_is_the_least_one_and_prints_as_code(start, only):
    tried = []

    @seed(start)
    @settings(phases=[Phase.generate, Phase.shrink])
    @given(graphs(only=only))
    def one_end_is_within_2(graph):
        tried.append(graph)
        assert len({min(edge) for edge in graph.edges}) <= 2 * len(nx.max_weight_matching(graph))

    with pytest.raises(AssertionError) as failure:
        one_end_is_within_2()
    assert nx.is_isomorphic(tried[-1], nx.star_graph(3))
    printed = failure.value.__notes__[0].partition(":")[2]
    pasted = eval(printed.strip(), {"nx": nx, "one_end_is_within_2": lambda graph: graph})
    assert nx.utils.graphs_equal(pasted, tried[-1])
    assert list(pasted.edges) == list(tried[-1].edges)


@settings(max_examples=40)
@given(graphs(only=["bipartite", "connected", lambda g: len(g) % 2], max_degree=3, min_nodes=4))
def test_graphs_stay_in_their_class(graph):
    assert nx.is_connected(graph)
    assert len(graph) in range(5, 31, 2)
    assert max(degree for _, degree in graph.degree) <= 3
    assert all(
        graph.nodes[u]["bipartite"] + graph.nodes[v]["bipartite"] == 1 for u, v in graph.edges
    )
