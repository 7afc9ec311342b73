"""Meeting in the middle, where nearly all solutions tie in h."""

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo
from mo_stream._search import halves, labelled, rounds

STYLES = {
    "floats": lambda shares: shares,
    "float32": lambda shares: shares.astype(np.float32).astype(float),
    "whole": lambda shares: np.diff(np.rint(10**4 * shares.cumsum(axis=1)).astype(int), prepend=0),
    "few values": lambda shares: np.diff(np.rint(7 * shares.cumsum(axis=1)).astype(int), prepend=0) * 10 + 1,
    "both signs": lambda shares: shares - 0.4,
}


def weighted(net, cost):
    nx.set_edge_attributes(net, dict(zip(net.edges, cost.tolist(), strict=True)), "weight")
    return net


def grid(draw, side=6):
    net = nx.DiGraph(nx.grid_2d_graph(side, side).edges)
    return mo.Paths(weighted(net, draw(net.size())), (0, 0), (side - 1, side - 1))


def ladder(draw):
    """An arc may skip nodes, and then costs as much as that many."""
    net = nx.DiGraph((node, node + step) for node in range(11) for step in (1, 2, 3) if node + step < 12)
    return mo.Paths(weighted(net, draw(net.size()) * np.diff(list(net.edges))), 0, 11)


PROBLEMS = {
    "grid": grid,
    "ladder": ladder,
    "subsets": lambda draw: mo.Subsets(draw(11).T, size=5),
    "blocks": lambda draw: mo.Bases(draw(12).T, mo.partition_matroid([0, 1, 2] * 4, 2)),
    "limited": lambda draw: mo.constrain(mo.Subsets(draw(11).T, size=5), np.arange(11), at_most=24),
    "maximised": lambda draw: mo.Subsets(draw(11).T, size=5, maximize=True, offsets=draw(1)[0]),
}


@pytest.mark.parametrize("room", [8, 10**4], ids=["sampled", "whole"])
@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("name", PROBLEMS)
def test_halves_find_the_optimum_of_brute_force(name, style, room, monkeypatch):
    monkeypatch.setattr(halves, "_WORK_PER_ROOM", 0)
    monkeypatch.setattr(halves, "_FIRST_ROOM", room)
    monkeypatch.setattr(halves, "_PAIRS_AT_ONCE", 16)
    monkeypatch.setattr(labelled.Labelled, "start", lambda _: None)
    monkeypatch.setattr(rounds.Keeper, "is_only_uneven", lambda keeper, _: bool(keeper.kept))
    for scenarios in (2, 3, 4):
        rng = np.random.default_rng(scenarios)
        problem = PROBLEMS[name](lambda count, r=rng, q=scenarios: STYLES[style](r.dirichlet(np.ones(q), count)))
        best = (max if name == "maximised" else min)(solution.g for solution in mo.rank(problem))
        result = mo.solve(problem)
        assert result.optimal
        assert result.best.g == pytest.approx(best, abs=1e-8)


def test_ten_million_paths_with_a_constant_sum():
    side, rng = 14, np.random.default_rng(0)
    shares = rng.random(2 * side * (side - 1))
    net = weighted(nx.DiGraph(nx.grid_2d_graph(side, side).edges), np.c_[shares, 1 - shares])
    totals = {(0, 0): np.zeros(1)}
    for node in sorted(net)[1:]:
        totals[node] = np.concatenate([totals[tail] + cost[0] for tail, _, cost in net.in_edges(node, data="weight")])
        totals.pop((node[0] - 1, node[1]), None)
    best = side - 1 + np.abs(totals[node] - (side - 1)).min()
    assert mo.solve(mo.Paths(net, (0, 0), node)).upper == pytest.approx(best, rel=1e-9)
