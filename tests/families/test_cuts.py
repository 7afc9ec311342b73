from itertools import islice
from math import inf

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo

from ..cases.cuts import all_cuts


def with_capacities(graph, seed, top):
    capacities = np.random.default_rng(seed).integers(0, top, len(graph.edges)).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, capacities, strict=True)), "capacity")
    return graph


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("top", [2, 100, 2**54])
@pytest.mark.parametrize("edge_count", [14, 40])
def test_all_cuts_equal_brute_force(kind, top, edge_count):
    graph = kind(nx.gnm_random_graph(11, edge_count, seed=top, directed=kind is nx.MultiDiGraph))
    with_capacities(graph, edge_count, top)
    expected = {
        side: (sum(graph.edges[edge]["capacity"] for edge in edges), set(edges))
        for side, edges in all_cuts(graph, 0, 10)
    }
    solutions = list(mo.rank_cuts(graph, 0, 10))
    assert {s.nodes: (s.h, set(s.x)) for s in solutions} == expected
    assert [s.h for s in solutions] == sorted(value for value, _ in expected.values())


def test_a_cut_through_a_grid_agrees_with_networkx():
    graph = with_capacities(nx.grid_2d_graph(20, 20), 0, 100)
    graph.add_edges_from(edge for row in range(20) for edge in [("s", (row, 0)), ((row, 19), "t")])
    solutions = list(islice(mo.rank_cuts(graph, "s", "t"), 100))
    assert solutions[0].h == nx.minimum_cut_value(graph, "s", "t")
    assert len({s.nodes for s in solutions}) == 100
    assert all(nx.cut_size(graph, s.nodes, weight="capacity") == s.h for s in solutions)


@pytest.mark.parametrize("unit", [1 / 3, 1e-12 / 7, 1e15 / 7])
def test_float_capacities_give_the_right_partition(unit):
    graph = with_capacities(nx.gnm_random_graph(40, 200, seed=2, directed=True), 2, 1000)
    expected = [s.h * unit for s in islice(mo.rank_cuts(graph, 0, 39), 50)]
    for *_, data in graph.edges(data=True):
        data["capacity"] *= unit
    for solution, value in zip(mo.rank_cuts(graph, 0, 39), expected, strict=False):
        crossing = sum(capacity for *_, capacity in nx.edge_boundary(graph, solution.nodes, data="capacity"))
        assert [solution.h, crossing] == pytest.approx([value, value], rel=1e-9, abs=0)


def test_an_undirected_edge_is_written_from_the_source_side():
    graph = nx.Graph([("t", "a", {"capacity": 2}), ("a", "s", {"capacity": 5})])
    cut = next(mo.rank_cuts(graph, "s", "t"))
    assert (dict(cut.x), cut.nodes, cut.to_numpy().tolist()) == ({("a", "t"): 1}, frozenset("sa"), [1, 0])
    assert list(cut.to_networkx().edges(data="capacity")) == [("t", "a", 2)]


@pytest.mark.parametrize("data", [{}, {"capacity": inf}])
def test_an_edge_without_a_finite_capacity_is_never_cut(data):
    graph = nx.DiGraph([("s", "a", data), ("a", "t", {"capacity": 10**15 + 1}), ("t", "s", data)])
    assert [(s.h, s.nodes) for s in mo.rank_cuts(graph, "s", "t")] == [(10**15 + 1, {"s", "a"})]
    with pytest.raises(mo.Infeasible, match="every edge of the path 't', 's', 'a'"):
        next(mo.rank_cuts(graph, "t", "a"))


def test_partitions_with_the_same_edges_are_distinct():
    assert [(s.h, dict(s.x)) for s in mo.rank_cuts(nx.empty_graph(4), 0, 1)] == [(0, {})] * 4


@pytest.mark.parametrize(
    ("capacity", "arguments", "message"),
    [
        (-2, {}, r"capacity of edge \(0, 1\) is negative: -2"),
        (-inf, {}, "is negative: -inf"),
        ((1, -0.5), {}, "is negative: -0.5"),
        (1, {"target": 7}, "the target 7 is not a node"),
        (1, {"target": 0}, "must differ"),
        (1, {"maximize": True}, "NP-hard"),
        (1, {"weight": "capacty"}, "did you mean 'capacity'"),
    ],
)
def test_bad_input(capacity, arguments, message):
    with pytest.raises(mo.InvalidInput, match=message):
        mo.Cuts(nx.Graph([(0, 1, {"capacity": capacity})]), **{"source": 0, "target": 1, **arguments})


def test_weights_on_nodes_leave_the_bound_of_a_cut_true():
    """A tally of the search may count the nodes of the source side, which are elements too."""
    graph = nx.gnm_random_graph(6, 9, seed=1)
    nx.set_edge_attributes(graph, 1, "capacity")
    problem, rng = mo.Cuts(graph, 0, 5), np.random.default_rng(0)
    family, usages = problem._family, [s._usage for s in mo.rank(problem)]
    for least in [0, -9] * 20:
        weights = rng.integers(least, 10, len(family.box.upper))
        optimum = family.cheapest(weights, family.box)
        assert optimum.usage.total(weights) - optimum.slack <= min(usage.total(weights) for usage in usages)
