"""Zones, several ends, maximum flows and weight functions, for problems that come from files."""

import io
import pickle
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo

ZONES = {1, 2, 3}
PIPES = "from,to,capacity,cost\ns,a,2,1\na,t,5,3\ns,t,1,9\n"


def tntp(graph):
    links = "".join(f"{u} {v} 1 {minutes} ;\n" for u, v, minutes in graph.edges(data="minutes"))
    return io.StringIO(f"<FIRST THRU NODE> 4\n~ init_node term_node capacity free_flow_time ;\n{links}")


def town(seed, directed=True):
    graph = nx.relabel_nodes(nx.gnm_random_graph(6, 14 if directed else 7, seed, directed), lambda node: node + 1)
    nx.add_cycle(graph, range(1, 7))
    minutes = np.random.default_rng(seed).integers(1, 9, len(graph.edges)).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, minutes, strict=True)), "minutes")
    return graph


def routes(graph, sources, targets):
    found = []
    for source, target in product(sources, targets):
        for path in [[source]] if source == target else nx.all_simple_paths(graph, source, target):
            if ZONES.isdisjoint(path[1:-1]):
                found.append((sum(graph.edges[edge]["minutes"] for edge in pairwise(path)), tuple(path)))
    return sorted(found)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_no_path_passes_through_a_zone_whatever_its_ends(seed, directed):
    graph = town(seed, directed)
    problem = pickle.loads(pickle.dumps(mo.read(tntp(graph), "paths", source=1, target=2, directed=directed)))
    for sources, targets in [*product([[node] for node in graph], repeat=2), ([1, 2, 4], [3, 4, 5])]:
        if expected := routes(graph, sources, targets):
            assert sorted((path.h, path.nodes) for path in mo.rank(problem.between(sources, targets))) == expected
            assert mo.solve(problem.between(sources, targets)).best.g == expected[0][0]
        else:
            with pytest.raises(mo.Infeasible):
                next(mo.rank(problem.between(sources, targets)))
    with pytest.raises(mo.InvalidInput, match="a zone cannot be both a source and a target: 2"):
        problem.between([1, 2], [2, 3])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("weight", [None, lambda u, v, data: 1])
def test_no_maximum_flow_passes_through_a_zone(seed, weight):
    graph = town(seed)
    best = next(mo.rank(mo.read(tntp(graph), "flows", source=1, target=3, weight=weight)))
    nx.set_edge_attributes(graph, 1, "capacity")
    graph.remove_node(2)
    assert sum(amount for (tail, _), amount in best.x.items() if tail == 1) == nx.maximum_flow_value(graph, 1, 3)


@pytest.mark.parametrize("source", [["1", 2], {1, 2}, range(1, 3), np.array([1, 2]), "1,2", "2, 1"])
def test_several_ends_are_matched_by_spelling(source):
    problem = mo.read(io.StringIO("from,to,km\n1,2,1\n2,3,2\n"), "paths", source=source, target=3)
    assert [path.nodes for path in mo.rank(problem)] == [(2, 3), (1, 2, 3)]


def test_a_name_with_a_comma_is_one_end():
    roads = 'from,to,km\n"a,b",c,1\na,c,2\nb,c,3\n'
    assert [path.h for path in mo.rank(mo.read(io.StringIO(roads), "paths", source="a,b", target="c"))] == [1]
    with pytest.raises(mo.InvalidInput, match="the source 'z' is none of the nodes"):
        mo.read(io.StringIO(roads), "paths", source=["a", "z"], target="c")


def test_flows_with_open_supplies(caplog):
    assert [flow.h for flow in mo.rank(mo.read(io.StringIO(PIPES), "flows", source="s", target="t"))] == [17]
    assert [flow.h for flow in mo.rank(mo.read(io.StringIO(PIPES), demands={"s": -7, "t": 2}, surplus=True))] == [8, 13]
    dimacs = io.StringIO("p max 3 3\nn 1 s\nn 3 t\na 1 2 2\na 2 3 5\na 1 3 1\n")
    assert [flow.x for flow in mo.rank(mo.read(dimacs, "flows"))] == [{(1, 2): 2, (2, 3): 2, (1, 3): 1}]
    assert not caplog.records


def test_a_weight_function_gets_the_columns():
    problem = mo.read(io.StringIO(PIPES), "trees", weight=lambda u, v, data: data["cost"] * data["capacity"])
    assert [tree.h for tree in mo.rank(problem)] == [11, 17, 24]
    with pytest.raises(mo.InvalidInput, match="needs a graph"):
        mo.read(io.StringIO("1,2\n3,4\n"), weight=lambda u, v, data: 1)
