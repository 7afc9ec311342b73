from itertools import islice
from math import inf

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo

from ..cases.matchings import matchings_among


def weighted(graph, seed, top):
    costs = np.random.default_rng(seed).integers(-top, top, len(graph.edges)).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, costs, strict=True)), "weight")
    return graph


@pytest.mark.parametrize(
    ("graph", "perfect", "count"),
    [
        (nx.complete_graph(6), True, 15),
        (nx.complete_graph(6), False, 76),
        (nx.petersen_graph(), True, 6),
        (nx.grid_2d_graph(4, 6), True, 281),
        (nx.path_graph(10), False, 89),
        (nx.MultiGraph([(0, 1), (0, 1), (0, 0)]), True, 2),
        (nx.Graph([(0, 0)]), False, 1),
        (nx.Graph(), True, 1),
    ],
)
def test_known_counts(graph, perfect, count):
    matchings = [s.x for s in mo.rank_matchings(graph, perfect=perfect)]
    assert len(matchings) == len(set(matchings)) == count


@pytest.mark.parametrize("top", [2, 50, 2**54])
@pytest.mark.parametrize("seed", range(3))
def test_the_order_equals_brute_force_among_odd_cycles(seed, top):
    graph = weighted(nx.gnm_random_graph(12, 36, seed=seed), seed, top)
    perfect = [edges for edges in matchings_among(list(graph.edges(data="weight"))) if len(edges) == 6]
    assert [s.h for s in mo.rank_matchings(graph)] == sorted(sum(edge[2] for edge in edges) for edges in perfect)


@pytest.mark.parametrize("top", [2, 50])
def test_matchings_of_any_size_equal_brute_force(top):
    graph = weighted(nx.gnm_random_graph(11, 20, seed=top), top, top)
    expected = sorted(sum(edge[2] for edge in edges) for edges in matchings_among(list(graph.edges(data="weight"))))
    assert [s.h for s in mo.rank_matchings(graph, perfect=False)] == expected


@pytest.mark.parametrize("perfect", [True, False])
def test_the_best_agrees_with_networkx(perfect):
    graph = weighted(nx.gnm_random_graph(60, 300, seed=0), 0, 1000)
    expected = sum(graph.edges[edge]["weight"] for edge in nx.max_weight_matching(graph, maxcardinality=perfect))
    solutions = list(islice(mo.rank_matchings(graph, perfect=perfect, maximize=True), 50))
    assert solutions[0].h == expected
    assert all(nx.is_matching(graph, set(s.x)) and s.to_networkx().size("weight") == s.h for s in solutions)


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.complete_graph(5), "an odd number of nodes, 5"),
        (nx.Graph([("a", "b"), ("b", "c"), ("c", "d", {"weight": inf})]), "joins the node 'd' to another"),
        (nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(3)), "nodes 5, 6, 7 are odd in number"),
        (nx.star_graph(3), "at least 2 nodes unmatched"),
    ],
)
def test_no_perfect_matching(graph, cause):
    with pytest.raises(mo.Infeasible, match=f"no perfect matching: .*{cause}"):
        next(mo.rank_matchings(graph))


def test_bad_input():
    with pytest.raises(mo.InvalidInput, match="needs an undirected graph"):
        mo.Matchings(nx.DiGraph([(0, 1)]))
    with pytest.raises(mo.InvalidInput, match="perfect must be True or False"):
        mo.Matchings(nx.path_graph(2), perfect="no")
