"""Paths under lower limits, against all simple paths as networkx lists them."""

import math
from itertools import islice, pairwise
from random import Random

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo
from benchmarks.instances import grid
from mo_stream._search import own_search, ranking

COSTS = {
    "spread": lambda rng: rng.randint(1, 1000),
    "ties": lambda rng: rng.randint(0, 2),
    "floats": lambda rng: rng.random(),
}


def passing(problem, graph, nodes, count=1):
    return mo.constrain(problem, dict.fromkeys(graph.in_edges(nodes), 1), at_least=count)


def case(seed, draw):
    """A problem with up to three limits, and the cost vectors of its paths."""
    rng, count = Random(seed), 1 + seed % 3
    graph = nx.DiGraph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4)))
    graph.remove_edges_from(rng.sample(list(graph.edges), 3))
    for *_, data in graph.edges(data=True):
        data["weight"] = [draw(rng) for _ in range(count)]
    sources, offsets = [0, 5][: 1 + seed % 2], [rng.randint(0, 3) for _ in range(count)]
    problem = mo.Paths(graph, sources, 15, offsets=offsets)
    paths = [list(pairwise(nodes)) for source in sources for nodes in nx.all_simple_paths(graph, source, 15)]
    for _ in range(rng.randint(1, 3)):
        weight, least, most = rng.choice(
            [
                (dict.fromkeys(graph.in_edges(rng.randint(1, 14)), 1), 1, math.inf),
                (dict.fromkeys(graph.in_edges(rng.sample(range(1, 15), 4)), 1), 2, rng.choice([2, math.inf])),
                ({rng.choice(list(graph.edges)): 1}, 1, math.inf),
                ({arc: rng.random() for arc in rng.sample(list(graph.edges), 5)}, 0.6, math.inf),
                (dict.fromkeys(graph.edges, 1), 9, 12),
            ]
        )
        problem = mo.constrain(problem, weight, at_least=least, at_most=most)
        paths = [path for path in paths if least <= sum(weight.get(arc, 0) for arc in path) <= most]
    return problem, [np.sum([offsets, *(graph.edges[arc]["weight"] for arc in path)], axis=0) for path in paths]


@pytest.fixture(params=["first", "in turns"])
def on_floors(request, monkeypatch):
    monkeypatch.setattr(ranking, "_FIRST_CREDIT", 0)
    monkeypatch.setattr(own_search, "_HEAD_START", 10**8 if request.param == "first" else 0)


@pytest.mark.parametrize("draw", COSTS.values(), ids=COSTS)
def test_every_question_has_the_answer_of_brute_force(draw, on_floors):
    for seed in range(12):
        problem, costs = case(seed, draw)
        if not costs:
            with pytest.raises(mo.Infeasible, match=r"no solution meets|cannot be reached"):
                mo.solve(problem)
            continue
        worst = sorted(map(max, costs))
        assert mo.solve(problem).upper == pytest.approx(worst[0]), seed
        ranked = list(mo.rank_minmax(problem))
        assert [path.g for path in ranked] == pytest.approx(worst), seed
        assert len({path.nodes for path in ranked}) == len(costs), seed
        assert all(len(set(path.nodes)) == len(path.nodes) for path in ranked), seed
        lam = np.eye(len(costs[0]))[0]
        assert [path.h for path in mo.rank(problem, lam=lam)] == pytest.approx(sorted(costs @ lam)), seed
        front = {tuple(f) for f in costs if not ((costs <= f).all(axis=1) & (costs < f).any(axis=1)).any()}
        assert np.array(sorted(path.f for path in mo.rank_pareto(problem))) == pytest.approx(np.array(sorted(front)))


def test_a_node_to_pass_in_an_undirected_graph_is_two_disjoint_paths_from_it():
    graph, ends, via = grid(25, seed=1).to_undirected(), (0, 624), 576
    split = nx.DiGraph(((node, "in"), (node, "out"), {"capacity": 1}) for node in graph)
    for tail, head, weight in nx.DiGraph(graph).edges(data="weight"):
        split.add_edge((tail, "out"), (head, "in"), weight=weight)
    nx.set_node_attributes(split, {(via, "out"): -2, **{(end, "out"): 1 for end in ends}}, "demand")
    problem = mo.constrain(mo.Paths(graph, *ends), dict.fromkeys(graph.edges(via), 1), at_least=1)
    paths = list(islice(mo.rank(problem), 50))
    assert paths[0].h == mo.solve(problem).upper == nx.min_cost_flow_cost(split)
    assert all(via in path.nodes for path in paths) and len({path.nodes for path in paths}) == 50


def test_two_far_corners_are_passed():
    graph = grid(8, seed=1)
    result = mo.solve(passing(passing(mo.Paths(graph, 0, 63), graph, 49), graph, 14), time_limit=100)
    assert (result.status, result.upper) == ("optimal", 9516)  # as HiGHS proves with Miller-Tucker-Zemlin rows


def test_a_dead_end_cannot_be_passed():
    graph = grid(20, seed=0)
    graph.add_weighted_edges_from([(210, "yard", 1), ("yard", 210, 1)])
    with pytest.raises(mo.Infeasible, match="at least 1"):
        mo.solve(passing(mo.Paths(graph, 0, 399), graph, "yard"), time_limit=100)
