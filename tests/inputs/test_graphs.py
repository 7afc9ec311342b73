"""The copy of a graph against networkx's own view of it."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mo_stream as mo

NODES = st.sampled_from([0, 1, "a", (0, 1), 2.5])


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@given(lone=st.lists(NODES, min_size=1, max_size=2), edges=st.lists(st.tuples(NODES, NODES), max_size=10))
def test_nodes_edges_and_attributes_keep_the_order_of_networkx(kind, lone, edges):
    graph = kind()
    graph.add_nodes_from(lone)
    graph.add_edges_from((u, v, {"number": number}) for number, (u, v) in enumerate(edges))
    expected = list(graph.edges), [number for *_, number in graph.edges(data="number")]
    copy = mo.Paths(graph, lone[0], lone[0])._labels.graph
    assert copy.nodes == list(graph)
    for *_, data in graph.edges(data=True):
        data["number"] = None
    keys = copy.edge_keys()
    assert (list(map(keys.key, range(keys.count))), list(copy.edge_data.column("number", None))) == expected
