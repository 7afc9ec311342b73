"""The same graph gives the same stream in every form, and a form that could be misread is refused."""

import io
import math
import sys
from itertools import combinations, islice, permutations

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import mo_stream as mo

INF = math.inf
KINDS = {
    "paths": (mo.Paths, {"source": 0, "target": 2}, [True, False]),
    "cuts": (mo.Cuts, {"source": 0, "target": 2}, [True, False]),
    "trees": (mo.Trees, {}, [False]),
    "matchings": (mo.Matchings, {"perfect": False}, [False]),
    "arborescences": (mo.Arborescences, {}, [True]),
    "flows": (mo.Flows, {"demand": {0: -1, 2: 1}}, [True]),
}


def stream(problem):
    try:
        return [(s.h, s.f, list(s.x.items()), s.nodes, s.to_numpy().tolist()) for s in islice(mo.rank(problem), 25)]
    except mo.Infeasible:
        return None


def as_networkx(size, directed, edges, name):
    graph = nx.empty_graph(size, nx.DiGraph if directed else nx.Graph)
    graph.add_edges_from((*ends, {name: costs}) for ends, costs in edges.items())
    return graph


def matrix_forms(size, edges, count, sides):
    """`sides` says whether an edge is written as it is, backward, or both ways."""
    entries = {ends[::step]: costs for ends, costs in edges.items() for step in sides}
    nested = [
        [[entries[u, v][q] if (u, v) in entries else INF for v in range(size)] for u in range(size)]
        for q in range(count)
    ]
    places = tuple(np.array(list(entries)).T)
    sparse = [sp.coo_array(([costs[q] for costs in entries.values()], places), (size, size)) for q in range(count)]
    dense = np.array(nested)
    lists = [nested, dense, list(dense), [pd.DataFrame(layer).iloc[:, ::-1] for layer in dense], sparse]
    lists += [[kind(layer) for layer in sparse] for kind in (sp.csr_array, sp.csc_matrix)]
    return lists + [layers[0] for layers in lists if count == 1]


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_every_form_gives_the_same_stream(kind, data):
    problem, options, directions = KINDS[kind]
    size, count = data.draw(st.integers(3, 5)), data.draw(st.integers(1, 3))
    directed, unit = data.draw(st.sampled_from(directions)), data.draw(st.sampled_from([1, 0.25]))
    if kind not in ("paths", "cuts", "flows"):
        options = options | {"maximize": data.draw(st.booleans())}
    pairs = list((permutations if directed else combinations)(range(size), 2))
    chosen = sorted({*data.draw(st.sets(st.sampled_from(pairs))), *((node, node + 1) for node in range(size - 1))})
    edges = {ends: tuple(data.draw(st.integers(0, 4)) * unit for _ in range(count)) for ends in chosen}
    name = "capacity" if kind == "cuts" else "weight"
    graph = as_networkx(size, directed, edges, name)
    expected = stream(problem(graph, **options))

    forms = [igraph.Graph(size, chosen, directed, edge_attrs={name: list(edges.values())})]
    for payload in (lambda costs: costs, lambda costs: {name: costs}):
        forms.append(rustworkx.PyDiGraph() if directed else rustworkx.PyGraph())
        forms[-1].add_nodes_from([None] * size)
        forms[-1].add_edges_from([(*ends[:: 1 if directed else -1], payload(costs)) for ends, costs in edges.items()])
    if directed or directions == [False]:
        for sides in [[1]] if directed else [[1], [-1], [1, -1]]:
            forms += matrix_forms(size, edges, count, sides)
    for form in forms:
        assert stream(problem(form, **options)) == expected, form

    functions = [lambda u, v, _, q=q: edges[u, v][q] for q in range(count)]
    for weight in (functions, lambda u, v, attributes: attributes[name]):
        assert stream(problem(graph, weight=weight, **options)) == expected

    # The first rows name the nodes in their order.
    rows = sorted(chosen, key=lambda ends: ends[1] - ends[0] != 1)
    table = pd.DataFrame([(*ends, *edges[ends]) for ends in rows], columns=["u", "v", *"abc"[:count]])
    graph = as_networkx(size, directed, {ends: edges[ends] for ends in rows}, name)
    expected = stream(problem(graph, **options))
    options = {"demands" if key == "demand" else key: value for key, value in options.items()}
    for form in (table, io.StringIO(table.to_csv(index=False))):
        assert stream(mo.read(form, kind, directed=directed, **options)) == expected


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_a_hidden_edge_is_not_there(kind, data):
    problem, options, directions = KINDS[kind]
    graph = nx.complete_graph(4, nx.DiGraph if data.draw(st.sampled_from(directions)) else nx.Graph)
    for _, _, attributes in graph.edges(data=True):
        attributes |= {"km": data.draw(st.integers(1, 9)), "capacity": 1}
    hidden = data.draw(st.sets(st.sampled_from(list(graph.edges)), max_size=5))
    nx.set_edge_attributes(graph, dict.fromkeys(hidden, 1), "lower")
    if kind not in ("paths", "cuts"):
        options = options | {"maximize": data.draw(st.booleans())}
    calls = []

    def km(u, v, attributes):
        calls.append((u, v))
        return None if (u, v) in hidden else attributes.pop("km")

    def solutions(*arguments, **more):
        try:
            return {(s.h, s.x, s.nodes) for s in mo.rank(problem(*arguments, **options, **more))}
        except mo.Infeasible:
            return None

    assert solutions(graph, weight=km) == solutions(nx.restricted_view(graph, [], hidden), weight="km")
    assert calls == list(graph.edges)


def test_igraph_has_names_parallel_edges_and_gaps_in_attributes():
    graph = igraph.Graph([(0, 1), (1, 2), (0, 1)], True, vertex_attrs={"name": list("abc"), "demand": [-3, None, 3]})
    graph.es["weight"], graph.es["capacity"] = [5, 1, 2], [None, None, 1]
    best = next(mo.rank_flows(graph))
    assert best.x == {("a", "b", 0): 2, ("b", "c", 0): 3, ("a", "b", 1): 1}
    assert best.to_numpy().tolist() == [2, 3, 1]
    assert best.to_networkx().edges["a", "b", 1] == {"weight": 2, "capacity": 1, "flow": 1}
    graph.vs["name"] = list("aba")
    with pytest.raises(mo.InvalidInput, match=r"a name of its own.*'a'"):
        mo.Flows(graph)


def test_rustworkx_keeps_its_indices_and_hands_payloads_to_a_function():
    graph = rustworkx.PyGraph()
    graph.add_nodes_from("abcd")
    graph.add_edges_from([(0, 1, "x"), (0, 2, "long road"), (3, 2, "lane"), (0, 3, "way")])
    graph.remove_node(1)
    paths = mo.rank_paths(graph, 0, 2, lambda u, v, name: len(name))
    assert [(path.h, path.nodes) for path in paths] == [(7, (0, 3, 2)), (9, (0, 2))]
    with pytest.raises(mo.InvalidInput, match="must be a number, but is 'long road'"):
        mo.Trees(graph)


def test_a_matrix_takes_its_bounds_and_demands_as_arrays():
    cost, capacity = sp.csr_array([[0, 1, 4], [0, 0, 2], [0, 0, 0]]), [[0, 1, INF], [0, 0, 5], [0, 0, 0]]
    for form in (capacity, np.array(capacity), sp.csr_matrix(capacity), sp.csr_array(capacity), pd.DataFrame(capacity)):
        for demand in ([-2, 0, 2], np.array([-2, 0, 2]), {0: -2, 2: 2}, pd.Series({2: 2, 0: -2})):
            assert [flow.h for flow in mo.rank_flows(cost, capacity=form, demand=demand)] == [7, 8]
    with pytest.raises(mo.InvalidInput, match="3 by 3 matrix"):
        mo.Flows(cost, capacity=np.ones((2, 2)))
    with pytest.raises(mo.InvalidInput, match="one for each of the 3 nodes"):
        mo.Flows(cost, demand=[-2, 2])


def test_an_edge_that_one_scenario_lacks_is_forbidden_or_free_to_cut():
    layers = [[[INF, 1, 4], [INF, INF, 2], [INF] * 3], [[INF, 1, INF], [INF, INF, 3], [INF] * 3]]
    for form in (layers, [sp.csr_array(np.where(np.isinf(layer), 0, layer)) for layer in layers]):
        assert [path.f for path in mo.rank_paths(form, 0, 2)] == [(3, 4)]
        assert sorted(cut.f for cut in mo.rank_cuts(form, 0, 2)) == [(5, 1), (6, 3)]


def test_a_distance_matrix_is_a_complete_graph():
    km = np.array([[0, 1, 4], [1, 0, 2], [4, 2, 0]])
    assert [tree.h for tree in mo.rank_trees(km)] == [3, 5, 6]
    assert [tree.h for tree in mo.rank_trees(np.where(np.tri(3), -INF, km), maximize=True)] == [6, 5, 3]
    assert [path.h for path in mo.rank_paths(np.where(km == 1, sys.maxsize, km), 0, 2)] == [4]
    labelled = pd.DataFrame(km, list("abc"), list("abc"))
    assert [path.nodes for path in mo.rank_paths(labelled, "c", "a")] == [tuple("cba"), tuple("ca")]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        ([[0, 1, 0], [1, 0, 2], [0, 2, 0]], r"row 0, column 2 .* ambiguous.*csr_array.*inf on the diagonal"),
        ([[0, 1, 4], [1, 0, 2], [5, 2, 0]], "symmetric or triangular matrix, but 0 to 2 differs from 2 to 0"),
        (sp.csr_array([[0, 1, 0], [0, 0, 2], [4, 0, 0]]), "symmetric or triangular"),
        (np.ones((4, 3)), "square matrix, but this one is 4 by 3"),
        (sp.csr_array(np.ones((2, 3))), "square matrix"),
        ([(1, 2, 5), (2, 3, 3), (1, 3, 4)], "may be edges or the rows of a matrix"),
        (pd.DataFrame({"u": [1, 2, 1], "v": [2, 3, 3], "km": [5, 3, 4]}), "see mo.read"),
        ([sp.csr_array(np.eye(2)), np.eye(2)], "of one kind"),
        ([sp.csr_array(np.eye(2)), sp.csr_array(np.eye(3))], "of one shape"),
        (sp.csr_array([[0, math.nan], [0, 0]]), r"graph\[0, 1\] is NaN"),
        (np.ma.masked_equal([[0, 1], [1, 0]], 1), r"graph\[0, 1\] is masked"),
        ([[0, -INF], [-INF, 0]], "only inf may stand there"),
        ([nx.path_graph(2)] * 2, "needs a networkx graph, but got list"),
        (igraph.Graph([(0, 1)], True), "needs an undirected graph"),
    ],
)
def test_what_is_no_graph_is_named(graph, message):
    with pytest.raises(mo.InvalidInput, match=message):
        mo.Trees(graph)


def test_the_callers_matrix_stays_as_it_is_and_can_change_afterwards():
    sparse = sp.coo_array(([1, 2, 4, 1], ([1, 0, 0, 1], [2, 1, 2, 2])), (3, 3))
    problem = mo.Paths(sparse, 0, 2, maximize=True)
    assert sparse.data.tolist() == [1, 2, 4, 1]
    sparse.data[:] = 0
    assert [path.h for path in mo.rank(problem)] == [4, 4]


@pytest.mark.parametrize(
    ("weight", "message"),
    [
        (lambda data: 1, r"function of \(u, v, data\), but takes \(data\)"),
        (lambda u, v, data: "far", r"of edge \(0, 1\) must be a number"),
        (lambda u, v, data: (1,) * v, "the same number of scenarios"),
        ([lambda u, v, data: 1, "km"], "has no attribute 'km'"),
    ],
)
def test_a_faulty_weight_function_is_named(weight, message):
    with pytest.raises(mo.InvalidInput, match=message):
        mo.Trees(nx.path_graph(3), weight)
