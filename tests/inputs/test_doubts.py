"""Numbers and attributes that could be misread."""

import io
import sys
from collections import deque

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.sparse import csr_array, dok_array

import mo_stream as mo

ROW = np.ma.array([1, 2], mask=[False, True])
FREE_ARC = [[0, 0, 4], [0, 0, 2], [0, 0, 0]]
GOODS = pd.DataFrame({"value": [10, 7, 6], "kg": [5, 3, 3]}, index=["tent", "stove", "rope"])


def with_weight(weight):
    return nx.Graph([(0, 1, {"weight": weight, "other": 1})])


@pytest.mark.parametrize(
    "make",
    [
        lambda: mo.Assignments([[[1, 2], [3, 4]], [[1, 2], ROW]]),
        lambda: mo.Assignments([[1, np.ma.masked], [3, 4]]),
        lambda: mo.Assignments(deque([deque([[1, 2], ROW])])),
        lambda: mo.Assignments([[1, 2], [3, 4]], unmatched=(1, [ROW])),
        lambda: mo.Subsets([[1], [2]], offsets=ROW),
        lambda: mo.rank_subsets([[1], [2]], lam=ROW),
        lambda: mo.Trees(with_weight(ROW)),
        lambda: mo.Trees(with_weight((1, np.ma.masked))),
        lambda: mo.Trees(with_weight(np.ma.masked), ["other", "weight"]),
        lambda: mo.Trees(with_weight(1), lambda u, v, data: ROW),
        lambda: mo.Flows(np.ones((2, 2)), capacity=[ROW, ROW]),
        lambda: mo.Flows(np.ones((2, 2)), capacity=np.ma.array([ROW, ROW])),
        lambda: mo.Flows(np.ones((2, 2)), demand=ROW),
    ],
)
def test_a_masked_value_is_refused_at_any_depth(make):
    with pytest.raises(mo.InvalidInput, match="masked"):
        make()


def test_tuples_beside_numpy_integers():
    zero, one, hub = np.int64(0), np.int64(1), ("hub", 1)
    graph = nx.Graph([(zero, one, {one: 7, hub: 2}), (one, hub, {one: 7, hub: 3})])
    best = next(mo.rank_paths(graph, [0], hub, weight=hub))
    assert (best.h, best.nodes, best.to_dict()["nodes"]) == (5, (0, 1, hub), [0, 1, ["hub", 1]])
    assert next(mo.rank_cuts(graph, hub, 0, weight=hub)).nodes == {hub, 1}
    with pytest.raises(mo.InvalidInput, match=r"the target \('hub', 2\) is not a node"):
        mo.Paths(graph, 0, ("hub", 2), weight=None)


@pytest.mark.parametrize("largest", [sys.maxsize, np.int64(sys.maxsize), sys.float_info.max])
@pytest.mark.parametrize("form", [lambda rows: rows, np.array, lambda rows: np.array(rows, object)])
def test_the_largest_number_forbids(largest, form):
    assert [s.h for s in mo.rank_assignments(form([[1, largest], [largest, 2]]))] == [3]
    assert [s.h for s in mo.rank_assignments(form([[1, -largest], [5, 2]]), maximize=True)] == [3]
    assert [s.h for s in mo.rank_assignments(form([[1, largest]]), unmatched=(5, 0))] == [1, 5]
    assert [s.h for s in mo.rank_assignments(form([[1, 2]]), unmatched=(largest, 0))] == [1, 2]
    with pytest.raises(mo.InvalidInput, match="only -inf may stand there"):
        mo.Subsets(form([1, largest]), maximize=True)


@pytest.mark.parametrize("largest", [sys.maxsize, sys.float_info.max])
@pytest.mark.parametrize("other", [2, 2.0])
def test_the_largest_number_is_no_limit(largest, other):
    net = nx.DiGraph([(0, 1, {"capacity": largest, "weight": 1}), (1, 2, {"capacity": other, "weight": 1})])
    assert [flow.h for flow in mo.rank_flows(net, source=0, target=2)] == [4]
    table = io.StringIO(f"from,to,capacity,cost\n0,1,{largest},1\n1,2,{other},1\n0,2,1,{largest}\n")
    assert [flow.h for flow in mo.rank(mo.read(table, "flows", source=0, target=2))] == [4]
    assert next(mo.rank_cuts(net, 0, 2)).h == 2
    net.nodes[0]["demand"] = largest
    with pytest.raises(mo.InvalidInput, match="demand of node 0 is beyond the limit"):
        mo.Flows(net)


def test_other_huge_numbers_are_not_infinite():
    assert [s.h for s in mo.rank_subsets([0.5, sys.maxsize], size=1)] == [0.5, 2.0**63]
    for huge in (sys.maxsize - 1, sys.maxsize + 1, 1e300):
        with pytest.raises(mo.InvalidInput, match="beyond the limit"):
            mo.Subsets([1, huge])


def arcs(**attributes):
    return nx.DiGraph([(0, 1, attributes), (1, 2, attributes)])


def supplying(net):
    net.nodes[0]["supply"] = 1
    return net


@pytest.mark.parametrize(
    ("make", "warning"),
    [
        (lambda: mo.Paths(arcs(length=1.5, name="A1"), 0, 2), "attribute 'weight', but all have 'length';"),
        (lambda: mo.Arborescences(arcs(costs=(1, 2))), "but all have 'costs'"),
        (lambda: mo.Cuts(arcs(weight=1), 0, 2), "no edge has the attribute 'capacity', but all have 'weight'"),
        (lambda: mo.Flows(arcs(cost=np.float32(1), capacity=1)), "but all have 'cost';"),
        (lambda: mo.Flows(arcs(weight=1, demand=2)), "arcs have a 'demand'"),
        (lambda: mo.Flows(arcs(weight=1, Capacity=2)), "'Capacity' is not read"),
        (lambda: mo.Flows(supplying(arcs(weight=1))), "'supply' is not read"),
        (lambda: mo.Paths(arcs(length="1.5"), 0, 2), "but all have 'length'"),
        (lambda: mo.Flows(arcs(weight=1), demand=pd.Series({0: 1, 2: -1}, name="supply")), "taken as demands"),
        (lambda: mo.Cuts(np.array([[0, np.inf], [0, 0]]), 0, 1), "inf in a full matrix is no edge"),
        (lambda: mo.Flows(csr_array(FREE_ARC), capacity=csr_array([[0, 1, 5], [0, 0, 1], [0, 0, 0]])), "(0, 1), which"),
        (lambda: mo.Paths(csr_array([[0, 1], [0, 0]]).tobsr((2, 2)), 0, 1), "the zeros in the blocks"),
        (lambda: mo.Assignments(pd.DataFrame({"Unnamed: 0": [0, 1], "x": [1, 2]})), "a saved index"),
        (lambda: mo.Subsets(GOODS), "each row of the DataFrame is taken as a scenario"),
        (lambda: mo.constrain(mo.Subsets(GOODS.value), GOODS.kg.rename(str.upper), at_most=1), "taken in its order"),
        (lambda: mo.Subsets([[1], [2]], offsets=pd.Series({"wet": 9, "dry": 0})), "the labels of offsets are ignored"),
        (lambda: mo.rank_subsets([[1], [2]], lam=pd.Series({"wet": 1, "dry": 0})), "the labels of lam are ignored"),
        (lambda: mo.Bases(GOODS.value, mo.partition_matroid(GOODS.kg.sort_values())), "in another order"),
        (lambda: mo.Bases(GOODS.value, mo.partition_matroid(GOODS.kg), offsets=pd.Series([1])), None),
        (lambda: mo.Cuts(np.array([[0, 1], [np.inf, 0]]), 0, 1), None),
        (lambda: mo.Flows(csr_array(FREE_ARC), capacity=np.full((3, 3), 5)), None),
        (lambda: mo.constrain(mo.Subsets(GOODS.value), pd.Series([5, 3, 3]), at_most=1), None),
        (lambda: mo.Paths(arcs(length=1.5), 0, 2, weight=None), None),
        (lambda: mo.Paths(arcs(name="A1", oneway=True), 0, 2), None),
        (lambda: mo.Paths(nx.DiGraph([(0, 1, {"km": 1}), (1, 2)]), 0, 2), None),
        (lambda: mo.Flows(arcs(most=3, demand=0), capacity="most", lower="demand"), None),
    ],
)
def test_a_likely_slip_gets_a_warning(make, warning, caplog):
    make()
    assert [warning in record.message for record in caplog.records] == [True] * bool(warning)


@pytest.mark.parametrize("goods", [GOODS, GOODS.reset_index(drop=True)], ids=["named", "numbered"])
def test_a_series_of_weights_is_matched_to_the_items_by_label(goods):
    for loads in (
        mo.Subsets(goods.value, maximize=True),
        mo.Subsets([goods.value, goods.value], maximize=True),
        mo.read(goods, "subsets", weight="value", maximize=True),
    ):
        assert list(mo.solve(mo.constrain(loads, goods.kg.sort_values(), at_most=6)).best.x) == [1, 2]


def test_the_columns_of_polars_are_never_mixed_up():
    cost, swapped = pl.DataFrame({"x": [1, 5], "y": [5, 2]}), pl.DataFrame({"y": [1, 0], "x": [9, 1]})
    with pytest.raises(mo.InvalidInput, match="must then be in the same order"):
        mo.Assignments([cost, swapped])
    for problem in (mo.Assignments(cost), mo.read(cost)):
        assert [pairs.h for pairs in mo.rank(mo.constrain(problem, swapped, at_most=3))] == [10]
    assert mo.solve(mo.Subsets([cost["x"], cost["y"]], size=1)).upper == 5


def test_a_matrix_that_is_a_dict_is_no_mapping_of_elements():
    routes = mo.Paths(csr_array([[0, 1, 4], [0, 0, 2], [0, 0, 0]]), 0, 2)
    assert [path.h for path in mo.rank(mo.constrain(routes, dok_array(np.eye(3, k=1)), at_most=1))] == [4]
