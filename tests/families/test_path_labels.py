"""Label setting, on graphs with more paths than brute force can list, against label correcting in plain Python."""

import pickle
from unittest import mock

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo
from benchmarks.instances import ends, grid
from mo_stream._families.paths import labelling
from mo_stream._search import labelled


def plain_front(net, source, target):
    kept, waiting = {node: set() for node in net}, [(source, (0,) * len(next(iter(net.edges.values()))["weight"]))]
    for node, costs in waiting:
        if not any(all(map(int.__le__, other, costs)) for other in kept[node]):
            kept[node] = {other for other in kept[node] if not all(map(int.__le__, costs, other))} | {costs}
            waiting += [(far, tuple(map(int.__add__, costs, data["weight"]))) for far, data in net[node].items()]
    return sorted(kept[target])


def named(net, unit=1):
    for *_, data in net.edges(data=True):
        data.update(zip("abc", (cost * unit for cost in data["weight"]), strict=False))
    return net


@pytest.fixture(scope="module")
def known():
    return {count: (net := grid(side, seed=3, scenarios=count, style="opposed"), plain_front(net, *ends(net)))
            for count, side in [(2, 10), (3, 5)]}


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("most_bytes", [labelling._MOST_BYTES, 2000], ids=["ample memory", "labels given up"])
def test_the_front(known, count, most_bytes):
    net, expected = known[count]
    with mock.patch.object(labelling, "_MOST_BYTES", most_bytes):
        paths = list(mo.rank_pareto(mo.Paths(net, *ends(net))))
    assert sorted(path.f for path in paths) == expected
    assert [path.g for path in paths] == sorted(map(max, expected))
    assert all(nx.is_simple_path(net, path.nodes) for path in paths)


@pytest.mark.parametrize("unit", [1, np.pi])
@pytest.mark.parametrize("head_start", [10**9, 0], ids=["alone", "guided"])
def test_min_max_and_budgets(known, unit, head_start):
    net, points = named(known[3][0], unit), np.array(known[3][1])
    start = mock.patch.multiple(labelling, _HEAD_START_PER_ARC=0, _LEAST_HEAD_START=head_start)
    with start, mock.patch.object(labelled, "_SHARE", 1000):
        for limits in points[:: len(points) // 12]:
            for count in (1, 2, 3):
                problem = mo.Paths(net, *ends(net), list("abc"[:count]), offsets=[-500 * unit, 0, 70 * unit][:count])
                for name, limit in zip("abc"[count:], limits[count:].tolist(), strict=True):
                    problem = mo.constrain(problem, name, at_most=limit * unit)
                allowed = points[(points[:, count:] <= limits[count:]).all(axis=1)] + np.array([-500, 0, 70])
                result = mo.solve(problem)
                assert result.optimal and result.upper == pytest.approx(allowed[:, :count].max(axis=1).min() * unit)


def test_regret_leaves_its_trees_to_one_query_and_one_target(known):
    net, points = known[2][0], np.array(known[2][1])
    problem, least = mo.regret(mo.Paths(net, *ends(net))), points.min(axis=0)
    elsewhere = mo.solve(problem.between(3, 40)).upper
    assert elsewhere == (plain_front(net, 3, 40) - least).max(axis=1).min()
    for same in (pickle.loads(pickle.dumps(problem)), problem, problem):
        assert mo.solve(same).upper == (points - least).max(axis=1).min()


def test_a_lower_limit_makes_cycles_negative_and_is_still_met():
    net = named(grid(3, seed=0, scenarios=2))
    paths = [path for path in nx.all_simple_paths(net, 0, 8) if len(path) > 6]
    problem = mo.constrain(mo.Paths(net, 0, 8, "a"), None, at_least=6)
    assert mo.solve(problem).upper == min(nx.path_weight(net, path, "a") for path in paths)


@pytest.mark.parametrize("huge_count", [1, 12])
def test_a_front_beside_huge_float_costs_equals_brute_force(huge_count):
    for seed in range(10):
        rng, net = np.random.default_rng(seed), nx.DiGraph(nx.grid_2d_graph(5, 5).edges)
        cost = rng.random((net.size(), 2))
        cost[rng.integers(len(cost), size=huge_count), 0] = 1e30 * 3.0 ** np.arange(huge_count)
        nx.set_edge_attributes(net, dict(zip(net.edges, cost.tolist(), strict=True)), "weight")
        paths = map(nx.utils.pairwise, nx.all_simple_paths(net, (0, 0), (4, 4)))
        totals = sorted(tuple(np.sum([net.edges[edge]["weight"] for edge in path], axis=0)) for path in paths)
        front = []
        for total in sorted(totals, key=lambda total: (float(f"{total[0]:.9e}"), total[1])):
            front += [total] if not front or total[1] < front[-1][1] else []
        found = sorted(path.f for path in mo.rank_pareto(mo.Paths(net, (0, 0), (4, 4))))
        assert np.array(found) == pytest.approx(np.array(front), rel=1e-8)
