"""Fronts that are too large for brute force, or endless, or hidden among ties."""

from itertools import islice, pairwise, permutations

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo
from benchmarks.instances import flow, graph
from benchmarks.models import limited, model_of
from benchmarks.solvers import highs
from mo_stream._search.fronts.archive import Archive


def undominated(vectors):
    kept = []
    for vector in sorted(set(map(tuple, vectors))):
        if not any(all(a <= b for a, b in zip(other, vector, strict=True)) for other in kept):
            kept.append(vector)
    return kept


def front(problem, count=None):
    solutions = list(islice(mo.rank_pareto(problem), count))
    assert all(abs(earlier.g) <= abs(later.g) for earlier, later in pairwise(solutions))
    return sorted(solution.f for solution in solutions)


def pipes(amount, *costs):
    net = nx.MultiDiGraph([(0, 1, {"weight": cost}) for cost in costs])
    nx.set_node_attributes(net, {0: -amount, 1: amount}, "demand")
    return net


@pytest.fixture
def points_met(monkeypatch):
    met, add = [], Archive.add
    monkeypatch.setattr(Archive, "add", lambda *given: met.append(1) or add(*given))
    return met


@pytest.mark.parametrize(("scenarios", "top"), [(2, 1000), (3, 1000), (3, 4), (4, 30), (5, 3), (7, 2)])
def test_fronts_of_many_bands(scenarios, top):
    cost = np.random.default_rng(scenarios).integers(0, top, (scenarios, 6, 6))
    expected = undominated(cost[:, range(6), order].sum(axis=1).tolist() for order in permutations(range(6)))
    assert front(mo.Assignments(cost)) == expected
    assert np.allclose(sorted(np.rint(np.multiply(front(mo.Assignments(cost * np.pi)), 1 / np.pi)).tolist()), expected)


@pytest.mark.parametrize(
    ("family", "made"),
    [
        ("flows", flow(9, 20, 2, seed=1, scenarios=2)),
        ("trees", graph(7, 10, seed=1, scenarios=2)),
        ("assignments", np.random.default_rng(1).integers(0, 20, (2, 10, 10))),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_epsilon_constraint_loop_gives_the_same_front(family, made):
    region, cost = model_of(family, made)
    found, limit = [], 10**6
    while (amounts := highs(limited(region, cost[1:], [limit]), cost[:1], 60).amounts) is not None:
        found.append((cost @ amounts).tolist())
        limit = found[-1][1] - 1
    assert front(getattr(mo, family.title())(made)) == undominated(found)


@pytest.mark.parametrize("scenarios", [2, 3, 5])
def test_a_vast_number_of_solutions_with_one_cost_vector_is_not_read(scenarios):
    cost = np.ones((scenarios, 30, 30), int)
    cost[0, 0, 0], cost[1, 0, 0] = 0, 3
    assert front(mo.Assignments(cost)) == [(29, 32) + (30,) * (scenarios - 2), (30,) * scenarios]


def test_the_first_points_of_a_vast_front_come_without_the_others(points_met):
    half = 10**9
    steps = range(-50, 51)
    assert front(mo.Flows(pipes(2 * half, (1, 2), (2, 1))), 101) == [(3 * half + k, 3 * half - k) for k in steps]
    assert len(points_met) < 3000


@pytest.mark.parametrize("has_earlier_point", [False, True])
def test_a_vast_number_of_points_with_one_g_streams(has_earlier_point):
    net = pipes(10**9, (0, -1, -2), (0, -2, -1))
    if has_earlier_point:
        net.add_edges_from([(0, 2, {"weight": (-5, 10**8, 10**8), "capacity": 1}), (2, 1, {"weight": (0, 0, 0)})])
    problem = mo.Flows(net)
    if has_earlier_point:  # the arc that lowers g leaves no choice among the others
        problem = mo.constrain(problem, {(0, 2): 10**9, (0, 1, 0): 1}, at_most=10**9)
    solutions = list(islice(mo.rank_pareto(problem), 50))
    assert [s.g for s in solutions] == [-5] * has_earlier_point + [0] * (50 - has_earlier_point)
    assert len({s.f for s in solutions}) == 50


def test_a_loose_scenario_is_not_lowered_one_step_at_a_time(points_met):
    net = pipes(10**9, (0, 0, 1), (0, 0, 0))
    net.add_nodes_from([("a", {"demand": -3}), ("b", {"demand": 3})])
    net.add_edges_from([("a", "b", {"weight": (0, 10**10, 0)}), ("a", "b", {"weight": (10**10, 0, 0)})])
    problem = mo.constrain(mo.Flows(net), {(0, 1, 0): 1}, at_least=5)
    assert front(problem) == [(k * 10**10, (3 - k) * 10**10, 5) for k in range(4)]
    assert len(points_met) < 500


@pytest.mark.parametrize("unit", [1, np.pi])
@pytest.mark.parametrize("is_constrained", [False, True])
def test_an_endless_front_streams(unit, is_constrained):
    net = nx.DiGraph([(0, 1, {"weight": (2 * unit, -unit)}), (1, 0, {"weight": (0, 0)})])
    problem = mo.constrain(mo.Flows(net), {(0, 1): 1}, at_least=3) if is_constrained else mo.Flows(net)
    rounds = range(3 * is_constrained, 3 * is_constrained + 20)
    assert np.allclose(front(problem, 20), [(2 * k * unit, -k * unit) for k in rounds])


def test_a_front_ends_though_its_solutions_do_not():
    net = pipes(2, (1, 2), (2, 1))
    net.add_edges_from([(1, 0, {"weight": (0, 0)}), (0, 0, {"weight": (0, 0)})])
    assert front(mo.Flows(net)) == [(2, 4), (3, 3), (4, 2)]


@pytest.mark.parametrize("cost", [(-1, 0), (-1, -1), (0, 0, 0, -2)])
def test_a_cycle_that_dominates_everything_is_named(cost):
    net = nx.DiGraph([("a", "b", {"weight": cost}), ("b", "a", {"weight": (0,) * len(cost)})])
    with pytest.raises(mo.Unbounded, match="'a', 'b', 'a'"):
        next(mo.rank_pareto(mo.Flows(net)))


def test_costs_far_apart_and_huge_offsets():
    assert front(mo.Subsets([[1e30, 1 / 3, 2 / 3], [0, 1e-30, 1e40]], size=1)) == [(1 / 3, 1e-30), (1e30, 0)]
    far = 10**40
    assert front(mo.Subsets([[1, 2, 3], [3, 2, 2]], size=1, offsets=(far, 0))) == [(far + 1, 3), (far + 2, 2)]


def test_what_is_no_problem_is_refused_at_the_call():
    with pytest.raises(mo.InvalidInput, match="expected a problem"):
        mo.rank_pareto([[1, 2]])


@pytest.mark.parametrize("weights", [[(-2, 1), (1, -2)], [(-1, 1, 0), (1, -1, -1)]])
def test_a_cycle_with_parallel_arcs_is_named_once(weights):
    net = nx.MultiDiGraph([("a", "b", {"weight": weight}) for weight in weights])
    net.add_edge("b", "a", weight=(0,) * len(weights[0]))
    with pytest.raises(mo.Unbounded) as error:
        next(mo.rank_pareto(mo.Flows(net)))
    assert str(error.value).count("the cycle 'a', 'b', 'a'") == 1


@pytest.mark.parametrize("spacing", [0.2e-9, 0.6e-9])
def test_steps_within_the_tolerance_do_not_add_up(spacing):
    costs = np.array([(np.pi * (200 - k), 1000 * 2**0.5 * (1 + spacing * k)) for k in range(200)])
    points = np.array(front(mo.Subsets(costs.T, size=1)))
    assert all((points <= f * (1 + 1e-9)).all(axis=1).any() for f in costs)


def test_a_float_front_of_a_million_near_ties_starts_at_the_optimum():
    cheap, dear = np.float32([1.41, 271.88]).tolist(), np.float32([3.14, 271.83]).tolist()
    assert next(mo.rank_pareto(mo.Flows(pipes(10**6, cheap, dear)))).g == pytest.approx(dear[1] * 10**6, rel=1e-9)


def test_scenarios_of_unlike_scale_are_not_crept_through(points_met):
    net = pipes(10**7, (5, 300, 2), (1, 500, 1), (5, 900, 0))
    for key, share in enumerate([45, 78, 40]):
        net.edges[0, 1, key]["capacity"] = share * 10**5
    tolled = mo.constrain(mo.Flows(net), {(0, 1, 0): 1, (0, 1, 1): 2, (0, 1, 2): -2}, at_most=85 * 10**5)
    assert front(tolled, 2) == [(35_000_000, 4_800_000_000, 12_750_000), (35_000_004, 4_800_000_400, 12_749_999)]
    assert len(points_met) < 600
