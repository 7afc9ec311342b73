"""The built-in matroids, `Bases` and `CommonBases`."""

import pickle
from collections import defaultdict
from itertools import islice
from math import inf, nan

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from more_itertools import powerset

import mo_stream as mo

from ..cases.bases import has_no_cycle


def hidden(matroid):
    return lambda elements: matroid(elements)


def costs_of(stream, count=None):
    return [s.h for s in islice(stream, count)]


either_way = pytest.mark.parametrize("given", [lambda matroid: matroid, hidden], ids=["built in", "function"])


@pytest.mark.parametrize(
    "make", [lambda: mo.uniform_matroid(1), lambda: mo.partition_matroid("aab"), lambda: mo.graphic_matroid(["ab"] * 3)]
)
def test_built_in_matroids_are_values(make):
    matroid = make()
    assert len({matroid, make(), pickle.loads(pickle.dumps(matroid))}) == 1
    assert matroid(frozenset({0})) is True
    assert matroid(frozenset({0, 1})) is False
    with pytest.raises(AttributeError):
        matroid.rank = 3


def test_a_graphic_matroid_follows_the_order_of_the_edges():
    graph = nx.MultiGraph([(2, 1), (0, 1), (2, 1), (3, 3), (0, 2), (3, 0)])
    edges = list(graph.edges())
    for matroid in map(mo.graphic_matroid, (graph, edges, np.array(edges))):
        assert all(matroid(frozenset(chosen)) == has_no_cycle(edges, chosen) for chosen in powerset(range(6)))
    assert mo.graphic_matroid(nx.path_graph(3).edges) == mo.graphic_matroid([(0, 1), (1, 2)])


@pytest.mark.parametrize("capacity", [[2, 1], {1: 1, 0: 2, 9: 4}, np.array([2, 1]), pd.Series([1, 2], index=[1, 0])])
def test_capacities_go_by_block(capacity):
    matroid = mo.partition_matroid(np.array([1, 1, 0, 0]), capacity)
    assert [list(s.x) for s in mo.rank_bases([1, 2, 3, 4], matroid)] == [[0, 2, 3], [1, 2, 3]]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: mo.uniform_matroid(-1), "rank must be a whole number"),
        (lambda: mo.partition_matroid(3), "must be a sequence"),
        (lambda: mo.partition_matroid({0: "a", 1: "a"}), "must be a sequence"),
        (lambda: mo.partition_matroid([[0, 1], [2]]), "block must be hashable"),
        (lambda: mo.partition_matroid([1, nan]), "block is NaN"),
        (lambda: mo.partition_matroid("ab", defaultdict(int, a=1)), "no entry for the block 'b'"),
        (lambda: mo.partition_matroid([0, -1], [1, 1]), "no entry for the block -1"),
        (lambda: mo.partition_matroid([0], [0.5]), "capacity of the block 0 must be a whole number"),
        (lambda: mo.partition_matroid([0])(frozenset({-1})), "-1 is not one"),
        (lambda: mo.graphic_matroid([(0, 1), (1, 2, 3)]), "edge 1 must be a pair"),
        (lambda: mo.Bases([1, 2], mo.partition_matroid("abc")), "matroid has 3 elements, but cost has 2"),
        (lambda: mo.CommonBases([1], mo.uniform_matroid(1), mo.graphic_matroid([])), "second has 0 elements"),
        (lambda: mo.Bases([1], "graphic"), "matroid must be a function"),
        (lambda: mo.Bases([1], lambda chosen: None), "must return True or False"),
        (lambda: mo.Bases([1, 2], lambda chosen: len(chosen) == 2), "not a matroid: it calls the empty set dependent"),
        (lambda: mo.Bases([1] * 3, lambda chosen: sum([2, 1, 1][e] for e in chosen) <= 2), "nothing can be added"),
        (lambda: mo.Bases([1] * 2, lambda chosen: chosen in (set(), {0}, {0, 1})), "not a matroid"),
        (lambda: mo.Bases([1] * 4, lambda chosen: chosen <= {0, 1} or chosen <= {2, 3}), "no element of the larger"),
    ],
)
def test_bad_input_is_named_at_the_call(make, message):
    with pytest.raises(mo.InvalidInput, match=message):
        make()


@either_way
def test_k6_has_1296_graphic_bases(given):
    bases = [frozenset(s.x) for s in mo.rank_bases(np.arange(15) % 4, given(mo.graphic_matroid(nx.complete_graph(6))))]
    assert len(bases) == len(set(bases)) == 6**4


def test_a_function_ranks_like_the_built_in_matroid():
    rng = np.random.default_rng(0)
    cost = rng.integers(0, 100, 80)
    for matroid in mo.graphic_matroid(rng.integers(0, 25, (80, 2))), mo.partition_matroid(rng.integers(0, 9, 80), 3):
        assert costs_of(mo.rank_bases(cost, hidden(matroid)), 2000) == costs_of(mo.rank_bases(cost, matroid), 2000)


@either_way
@pytest.mark.parametrize("top", [3, 100])
def test_two_partition_matroids_rank_like_assignments(given, top):
    cost = np.random.default_rng(top).integers(-top, top, (5, 5))
    rows, columns = (given(mo.partition_matroid(index.ravel())) for index in np.indices(cost.shape))
    assert costs_of(mo.rank_common_bases(cost.ravel(), rows, columns)) == costs_of(mo.rank_assignments(cost))


@either_way
def test_a_graphic_and_a_partition_matroid_rank_like_arborescences(given):
    graph = nx.gnm_random_graph(12, 60, seed=1, directed=True)
    graph.remove_edges_from(list(graph.in_edges(0)))
    cost = np.random.default_rng(1).integers(0, 20, len(graph.edges)).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, cost, strict=True)), "weight")
    forests, heads = mo.graphic_matroid(graph), mo.partition_matroid([head for _, head in graph.edges])
    expected = costs_of(mo.rank_arborescences(graph, root=0), 150)
    assert costs_of(mo.rank_common_bases(cost, given(forests), heads), 150) == expected


@either_way
@pytest.mark.parametrize("matroid", [mo.partition_matroid("aab"), mo.graphic_matroid([(0, 1), (0, 1), (1, 2)])])
def test_forbidden_elements_may_not_lower_the_rank(given, matroid):
    cause = "has 2 elements, but at most 1 allowed ones are independent; it would take forbidden ones, such as 2$"
    with pytest.raises(mo.Infeasible, match=cause):
        next(mo.rank_bases([inf, 1, inf], given(matroid)))
    with pytest.raises(mo.Infeasible, match=f"the second matroid {cause}"):
        next(mo.rank_common_bases([1, 1, inf], mo.uniform_matroid(2), given(matroid)))


@either_way
def test_common_bases_need_equal_ranks(given):
    with pytest.raises(mo.Infeasible, match="the first matroid has the rank 1, and the second 2"):
        next(mo.rank_common_bases([1, 2, 3], given(mo.uniform_matroid(1)), mo.uniform_matroid(2)))


def test_no_common_base_of_equal_ranks():
    rows, columns = mo.partition_matroid("aabc"), mo.partition_matroid("xyzz")
    with pytest.raises(mo.Infeasible, match=r"blocks 'x', 'y' of the second matroid need 2 elements, .* at most 1"):
        next(mo.rank_common_bases([1] * 4, rows, columns))
    with pytest.raises(mo.Infeasible, match="a base has 3 elements, but at most 2 allowed ones"):
        next(mo.rank_common_bases([1] * 4, hidden(rows), columns))
