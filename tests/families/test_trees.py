import math
from itertools import islice

import networkx as nx
import pytest

import mo_stream as mo
from benchmarks.instances import graph


def test_agrees_with_networkx():
    net = graph(12, 25, seed=0)
    expected = [tree.size(weight="weight") for tree in islice(nx.SpanningTreeIterator(net), 60)]
    solutions = list(islice(mo.rank_trees(net), 60))
    assert [s.h for s in solutions] == expected
    assert all(nx.is_tree(s.to_networkx()) and s.to_networkx().size(weight="weight") == s.h for s in solutions)


def test_counts_follow_cayleys_formula():
    assert len({s.x for s in mo.rank_trees(nx.complete_graph(7))}) == 7**5


def test_labels_need_only_be_hashable():
    nodes = [frozenset("a"), (1, "b"), 2.5]
    assert {frozenset(map(frozenset, s.x)) for s in mo.rank_trees(nx.path_graph(nodes))} == {
        frozenset([frozenset(nodes[:2]), frozenset(nodes[1:])])
    }


def test_views_are_read_as_they_look():
    view = nx.subgraph_view(nx.complete_graph(5), filter_node=lambda node: node != 2)
    assert sum(1 for _ in mo.rank_trees(view)) == 16


def test_empty_and_one_node_graphs_have_the_empty_tree():
    for net in (nx.Graph(), nx.empty_graph(1)):
        assert [(s.h, dict(s.x), len(s.to_networkx())) for s in mo.rank_trees(net)] == [(0, {}, len(net))]


def test_errors():
    with pytest.raises(mo.InvalidInput, match="needs an undirected graph"):
        mo.rank_trees(nx.DiGraph())
    with pytest.raises(mo.Infeasible, match="nodes 'd' are cut off"):
        next(mo.rank_trees(nx.Graph([("a", "b"), ("b", "c"), ("c", "d", {"weight": math.inf})])))
