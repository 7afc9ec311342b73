"""Costs that come in lumps: the search branches on tallies, and stays exact."""

from itertools import compress, islice, product

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo
from mo_stream._search import rounds
from mo_stream._search.lumps import lumps_in

STYLES = {
    "one scenario": lambda rng, own: own * rng.integers(950, 1050, own.shape),
    "floats": lambda rng, own: own * (95 + 10 * rng.random(own.shape)),
    "two levels": lambda rng, own: np.where(own, 3000, 1000) + rng.integers(0, 50, own.shape),
    "few values": lambda rng, own: rng.choice([0, 130, 290, 470], own.shape),
    "penalties": lambda rng, own: rng.integers(1, 100, own.shape) + 10**9 * own,
    "float penalties": lambda rng, own: rng.random(own.shape) + 1e5 * own,
    "float32": lambda rng, own: (rng.integers(1, 30, own.shape) / 10).astype(np.float32),
    "both signs": lambda rng, own: rng.integers(0, 9, own.shape) + 10**5 * rng.integers(-2, 3, own.shape),
}


def lumpy(style, rng, count, size):
    return STYLES[style](rng, rng.integers(count, size=size) == np.arange(count)[:, None])


def weighted(net, cost):
    nx.set_edge_attributes(net, dict(zip(net.edges, cost.T, strict=True)), "weight")
    return net


def small_flow(draw):
    net = weighted(nx.DiGraph(nx.complete_graph(5).edges), draw(10))
    nx.set_edge_attributes(net, 4, "capacity")
    nx.set_node_attributes(net, {0: -5, 4: 5}, "demand")
    return mo.Flows(net)


PROBLEMS = {
    "subsets": lambda draw: mo.Subsets(draw(12), size=5),
    "assignments": lambda draw: mo.Assignments(draw(36).reshape(-1, 6, 6), maximize=True),
    "flows": small_flow,
    "trees": lambda draw: mo.Trees(weighted(nx.complete_graph(6), draw(15))),
    "arborescences": lambda draw: mo.Arborescences(weighted(nx.complete_graph(5, nx.DiGraph), draw(20))),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("family", PROBLEMS)
def test_tallies_lose_no_solution(family, style, monkeypatch):
    monkeypatch.setattr(rounds, "_WORK_BEFORE_TALLIES", 0)
    monkeypatch.setattr("mo_stream._search.rank_minmax._HEAD_START", float("inf"))
    rng = np.random.default_rng(7)
    for count in (2, 3):
        problem = PROBLEMS[family](lambda size, count=count: lumpy(style, rng, count, size))
        expected = sorted((s.g for s in mo.rank(problem)), reverse=family == "assignments")
        assert mo.solve(problem).best.g == pytest.approx(expected[0], rel=2e-9)
        assert [s.g for s in islice(mo.rank_minmax(problem), 15)] == pytest.approx(expected[:15], rel=2e-9)
        if isinstance(expected[0], int):
            assert mo.solve(problem).best.g == expected[0]


def test_items_that_cost_about_the_same():
    cost = lumpy("one scenario", np.random.default_rng(0), 2, 70)
    first, second = (np.sort(row[row > 0]) for row in cost)
    optimum = min(max(first[:count].sum(), second[: 25 - count].sum()) for count in range(26))
    assert mo.solve(mo.Subsets(cost, size=25)).upper == optimum


def test_lumps_leave_little_of_a_row():
    row = np.array([3, 1002, 2001, 5, 998, 0, 2004.0])
    ((size, counts),) = lumps_in(row, 1)
    assert counts.tolist() == [0, 1, 2, 0, 1, 0, 2] and np.abs(row - size * counts).max() < 20
    assert not list(lumps_in(np.random.default_rng(0).integers(1, 1000, 200).astype(float), 1))


def test_a_rounding_error_is_not_multiplied_by_unlimited_room():
    def transport(**limit):
        rng, net = np.random.default_rng(51), nx.DiGraph()
        need = rng.integers(1, 1000, 8)
        short = need.sum() // 5
        demands = [*-rng.multinomial(need.sum() - short, [0.25] * 4), *need, -short]
        net.add_nodes_from((node, {"demand": int(demand)}) for node, demand in enumerate(demands))
        for store in range(4, 12):
            net.add_weighted_edges_from([(plant, store, rng.random(4) * 100) for plant in range(4)], **limit)
            net.add_edge(12, store, weight=[1e9] * 4, **limit)
        return mo.Flows(net)

    capped = mo.solve(transport(capacity=8000)).upper
    assert mo.solve(transport()).upper == pytest.approx(capped, rel=2e-9)
    assert next(mo.rank_minmax(transport())).g == pytest.approx(capped, rel=2e-9)


def test_constraints_may_leave_no_element_to_tally(monkeypatch):
    monkeypatch.setattr(rounds, "_WORK_BEFORE_TALLIES", 0)
    problem = mo.constrain(mo.Subsets([[8, 9, 6, 4], [4, 6, 9, 8]]), [6, 1, 4, 2], at_least=13)
    assert [s.f for s in mo.rank_minmax(problem)] == [(27, 27)]


@pytest.mark.parametrize("seed", range(12))
def test_huge_weights_that_cancel_keep_their_last_digits(seed, monkeypatch):
    monkeypatch.setattr(rounds, "_WORK_BEFORE_TALLIES", 0)
    rng, net = np.random.default_rng(seed), nx.gnm_random_graph(6, 9, seed=seed)
    cost, weight = rng.integers(0, 20, 9), rng.integers(-1, 2, 9) * 2**55 + rng.integers(-3, 4, 9)
    chosen = (np.array(used) for used in product((0, 1), repeat=9))
    matchings = [used for used in chosen if nx.is_matching(net, set(compress(net.edges, used)))]
    total = min((int(used @ weight) for used in matchings if used @ (np.abs(weight) > 3)), key=abs)
    problem = mo.Matchings(weighted(net, cost[np.newaxis]), perfect=False)
    problem = mo.constrain(problem, dict(zip(net.edges, weight.tolist(), strict=True)), at_least=total, at_most=total)
    assert mo.solve(problem).upper == min(used @ cost for used in matchings if used @ weight == total)
