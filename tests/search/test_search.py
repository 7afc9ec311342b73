"""The min-max search where it is most likely to go wrong. A generous time limit turns a hang into a failure."""

import math
from itertools import islice, pairwise, permutations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mo_stream as mo
from benchmarks.instances import assignment, flow, graph
from mo_stream._search.ranking_method import relevant_scenarios


def optimum(problem, **options):
    result = mo.solve(problem, time_limit=200, **options)
    assert result.status == "optimal"
    return result.best.g


def all_costs(cost):
    size = cost.shape[1]
    return cost[:, np.arange(size), np.array(list(permutations(range(size))))].sum(axis=2).T


def reweighted(net, scenarios_of):
    net = net.copy()
    for *_, data in net.edges(data=True):
        data["weight"] = scenarios_of(data["weight"])
    return net


def problems(scenarios_of):
    matrix = assignment(40, seed=1)
    yield mo.Assignments(np.moveaxis([[scenarios_of(cost) for cost in row] for row in matrix.tolist()], 2, 0))
    yield mo.Trees(reweighted(graph(41, 200, seed=1), scenarios_of))
    yield mo.Flows(reweighted(flow(40, 200, 1000, seed=1), scenarios_of))


def loops(costs, offsets, capacity=math.inf):
    net = nx.MultiDiGraph([(0, 1, {"weight": cost, "capacity": capacity}) for cost in costs])
    net.add_edge(1, 0)
    return mo.Flows(net, offsets=offsets)


def test_identical_and_dominant_scenarios():
    for plain, same, dominant in zip(
        problems(lambda cost: (cost,)),
        problems(lambda cost: (cost, cost, cost)),
        problems(lambda cost: (cost % 2, cost)),
        strict=True,
    ):
        for method in ("auto", "ranking"):
            assert optimum(same, method=method) == optimum(dominant, method=method) == next(mo.rank(plain)).h


def test_scenario_elimination_keeps_one_of_equal_constants():
    def relevant(cost):
        probes = with_return(relevant_scenarios(mo.Assignments(cost)), kept := [])
        assert all(probe.bound <= optimum(mo.Assignments(cost)) for probe in probes)
        return kept

    def with_return(generator, kept):
        kept += yield from generator

    assert relevant(np.ones((3, 2, 2), int)) == [0]
    assert relevant([[[1, 2], [2, 1]], [[5, 9], [9, 5]], [[9, 4], [4, 9]]]) == [1, 2]


@pytest.mark.parametrize("sign", [1, -1])
def test_the_ranking_method_reports_while_it_chooses_lambda(monkeypatch, sign):
    monkeypatch.setattr("mo_stream._search.ranking_method._SILENT_SECONDS", -1)
    problem = mo.Assignments(sign * assignment(7, seed=0, scenarios=4), maximize=sign < 0)
    steps = list(mo.search(problem, method="ranking"))
    assert steps[0].count == 0
    assert all(a.lower <= b.lower <= b.upper <= a.upper for a, b in pairwise(steps))
    assert steps[-1].lower == steps[-1].upper == optimum(problem)


def test_floats_with_a_common_step_are_as_easy_as_integers():
    cost = np.random.default_rng(0).integers(0, 10, (15, 15))
    assert optimum(mo.Assignments([cost * 0.1, (9 - cost) * 0.1])) == pytest.approx(6.8)
    assert optimum(loops([(w / 3, -w / 3) for w in (2, -4, 6)], (0, 1), 10**4)) == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    ("scenarios_of", "expected"),
    [
        (lambda cost: (cost, 1001 - cost), 20_020),
        (lambda cost: (2 * cost + 1, 2000 - 2 * cost + 1), 40_040),
        (lambda cost: (cost, cost**2 % 997, 2100 - cost - cost**2 % 997), 28_000),
        (lambda cost: (math.sqrt(cost), 32 - math.sqrt(cost)), 640),
    ],
)
def test_a_constant_sum_of_scenarios(scenarios_of, expected):
    for problem in islice(problems(scenarios_of), 2):
        assert optimum(problem) == pytest.approx(expected, rel=2e-9)


def test_parity_is_seen_without_enumerating_the_ties():
    matrix = 2 * assignment(40, seed=1)
    assert optimum(mo.Assignments([matrix, 2000 - matrix], offsets=(0, 2))) == 40_002


@pytest.mark.parametrize("unit", [1, 1 / 3])
def test_a_thousand_scenarios(unit):
    cost = assignment(6, seed=0, scenarios=1000) * unit
    expected = np.sort(all_costs(cost).max(axis=1))
    assert optimum(mo.Assignments(cost)) == pytest.approx(expected[0])
    assert [s.g for s in islice(mo.rank_minmax(mo.Assignments(cost)), 5)] == pytest.approx(expected[:5])


@pytest.mark.parametrize("capacity", [10**9, math.inf])
@pytest.mark.parametrize(
    ("costs", "offsets", "expected"),
    [
        ([(3, -2)], (0, 10**9), 600_000_000),
        ([(2, -2), (-4, 4), (6, -6)], (0, 10**9 + 2), 500_000_002),
        ([(1, -2), (-1, 2)], (0, 100), 34),
        ([(1 / 3, -2 / 7), (-1 / 3, 2 / 7)], (0, 100), 54),
        ([(1, 1, -2), (-1, -1, 2), (1, -2, 1), (-1, 2, -1)], (0, 1, -1), 1),
    ],
)
def test_cycles_of_huge_capacity(costs, offsets, expected, capacity):
    assert optimum(loops(costs, offsets, capacity)) == pytest.approx(expected, rel=1e-10)


def test_h_may_be_unbounded_where_g_is_not():
    bounded = loops([(1, -2), (-1, 2)], (0, 100))
    assert next(mo.rank(bounded)).lam == (2 / 3, 1 / 3)
    with pytest.raises(mo.Unbounded, match="under lam"):
        next(mo.rank(bounded, lam=(1, 1)))
    with pytest.raises(mo.Unbounded, match="scenario 0 has no optimum"):
        mo.regret(bounded)
    with pytest.raises(mo.Unbounded, match="every scenario can be improved at once"):
        mo.solve(loops([(1, -2), (-2, 1)], (0, 100)))
    with pytest.raises(mo.Unbounded, match="every optimum is dominated"):
        mo.solve(loops([(0, -1)], (0, 0)), pareto=True)
    assert [s.g for s in islice(mo.rank_minmax(loops([(2, -3)], (0, 10))), 5)] == [4, 6, 7, 8, 10]


@given(st.lists(st.tuples(*[st.integers(-3, 3)] * 3), min_size=1, max_size=3), st.tuples(*[st.integers(-9, 9)] * 3))
def test_unlimited_cycles_against_a_wide_box(costs, offsets):
    amounts = np.array(list(product(range(41), repeat=len(costs))))
    gains = amounts @ costs
    if (gains.max(axis=1) < 0).any():
        with pytest.raises(mo.Unbounded):
            mo.solve(loops(costs, offsets))
    else:
        assert optimum(loops(costs, offsets)) == (gains + offsets).max(axis=1).min()


@pytest.mark.parametrize("huge", [10**12, 1e30])
@pytest.mark.parametrize("share", [0.1, 0.35])
def test_huge_costs_beside_small_ones(huge, share):
    rng = np.random.default_rng(5)
    cost = assignment(7, seed=2, scenarios=3) * (1 if isinstance(huge, int) else 1 / 7) + huge * (
        rng.random((3, 7, 7)) < share
    )
    expected = np.sort(all_costs(cost).max(axis=1))
    tolerance = 0 if isinstance(huge, int) else 1e-9
    assert optimum(mo.Assignments(cost)) == pytest.approx(expected[0], rel=tolerance, abs=0)
    first = [s.g for s in islice(mo.rank_minmax(mo.Assignments(cost)), 30)]
    assert first == pytest.approx(expected[:30].tolist(), rel=tolerance, abs=0)


def test_a_large_common_cost_changes_nothing():
    cost = assignment(25, seed=0, scenarios=3)
    assert optimum(mo.Assignments(cost + 10**16)) == optimum(mo.Assignments(cost)) + 25 * 10**16


def test_a_relaxation_that_rounds_two_ways_still_ends():
    rng = np.random.default_rng(0)
    for _ in range(20):
        cost = rng.integers(1, 4, (7, 7)) * 2**48 + rng.integers(0, 3, (7, 7))
        assert optimum(mo.Subsets(cost, size=1, maximize=True)) == cost.min(axis=0).max()


@pytest.mark.parametrize(
    "problem",
    [mo.Assignments(assignment(20, seed=0, scenarios=4)), mo.Trees(graph(20, 70, seed=0, scenarios=4))],
    ids=repr,
)
def test_rank_minmax_equals_a_sorted_ranking(problem):
    first = [s.g for s in islice(mo.rank_minmax(problem), 12)]
    below = []
    for solution in mo.rank(problem):
        if solution.bound > first[-1]:
            break
        below.append(solution.g)
    assert first == sorted(below)[:12]


def test_a_stopped_search_has_a_solution_and_true_bounds():
    cost = assignment(14, seed=0, scenarios=10)
    problem = mo.Assignments(cost)
    best = optimum(problem)
    for result in (
        mo.solve(problem, time_limit=0),
        mo.solve(problem, stop=mo.stop.after(12)),
        mo.solve(problem, rel_gap=0.1),
    ):
        assert result.status in ("stopped", "within_gap")
        assert result.lower <= best <= result.upper == (cost * result.best.to_numpy()).sum(axis=(1, 2)).max()


def test_the_search_is_the_same_on_every_run():
    problem = mo.Assignments(assignment(30, seed=0, scenarios=4) % 7)
    assert len({(result.best, result.count) for result in (mo.solve(problem) for _ in range(3))}) == 1


def test_bad_options():
    problem = mo.Assignments([[1]])
    with pytest.raises(mo.InvalidInput, match="method must be"):
        mo.search(problem, method="fast")
    with pytest.raises(mo.InvalidInput, match="executor must be"):
        mo.solve(problem, executor=4)


def test_small_gains_beside_a_huge_cost_are_not_rounded_away():
    assert optimum(mo.Subsets([[-1 / 3, -1 / 7, 1e30], [-1 / 7, -1 / 3, 1e30]])) == pytest.approx(-10 / 21)


def test_float_ties_with_unequal_tolerances_are_all_ranked():
    cost = np.random.default_rng(0).integers(-1, 2, (20, 5, 7)) * (1e12 / 7)
    assert [sum(1 for _ in mo.rank_minmax(mo.Subsets(one, size=3))) for one in cost] == [35] * 20


def test_huge_floats_of_both_signs_are_all_ranked():
    net = nx.MultiDiGraph([(1, 0, {"weight": (0.5239, -1 / 3, 0.15), "lower": 1, "capacity": 3})])
    nx.set_node_attributes(net, {0: -1, 1: 1}, "demand")
    net.add_edge(0, 1, weight=(-1e12, 0.5278, -0.3665), capacity=2)
    net.add_edge(0, 1, weight=(0.2, 0.81, -0.2187), capacity=2)
    net.add_edge(0, 1, weight=(-1e12, -1e12, 0.4994), lower=1, capacity=3)
    net.add_edge(0, 0, weight=(0.66, 1e12, 0.67), capacity=2)
    assert {s.x for s in mo.rank_minmax(mo.Flows(net))} == {s.x for s in mo.rank_flows(net)}


def test_pareto_with_costs_too_large_to_add_up():
    cost = np.random.default_rng(0).integers(0, 3, (12, 3, 3)) * 2**55
    best, every = mo.solve(mo.Assignments(cost), pareto=True).best, all_costs(cost)
    assert best.g == every.max(axis=1).min()
    assert not ((every <= best.f).all(axis=1) & (every < best.f).any(axis=1)).any()


def test_the_best_single_element_of_many_is_the_max_min_bottleneck():
    values = np.random.default_rng(0).integers(1, 10**6, (2, 20_000))
    assert mo.solve_bottleneck(mo.Subsets(values, maximize=True)).best.g == values.min(axis=0).max()


def evening_cycle(unit=1):
    """Each unit round the cycle takes one off the second scenario, and adds it to the first."""
    arcs = [(0, 1, (0, 1000 * unit)), (1, 2, (unit, -unit)), (2, 1, (0, 0))]
    net = nx.MultiDiGraph([(tail, head, {"weight": cost}) for tail, head, cost in arcs])
    nx.set_node_attributes(net, {0: -(10**8), 1: 10**8}, "demand")
    return net


def test_an_unlimited_cycle_carries_as_much_as_evens_the_scenarios_out():
    problem, half = mo.Flows(evening_cycle()), 5 * 10**10
    assert optimum(problem) == next(mo.rank_minmax(problem)).g == next(mo.rank_pareto(problem)).g == half
    assert optimum(mo.constrain(problem, {(0, 1): 1}, at_most=10**9)) == half
    assert optimum(mo.Flows(evening_cycle(), offsets=(0, 10**12))) == half + 5 * 10**11
    assert optimum(mo.Flows(evening_cycle(math.pi))) == pytest.approx(half * math.pi, rel=2e-9)


def test_an_optimum_beyond_the_reach_of_the_search_is_refused():
    net = nx.MultiDiGraph([(0, 1, {"weight": (1, 2)}), (0, 1, {"weight": (2, 1)})])
    nx.set_node_attributes(net, {0: -3 * 10**15, 1: 3 * 10**15}, "demand")
    for ask in (mo.solve, lambda problem: next(mo.rank_minmax(problem))):
        with pytest.raises(mo.InvalidInput, match=r"more than 2\^48 units"):
            ask(mo.Flows(net))
    nx.set_node_attributes(net, {0: -30, 1: 30}, "demand")
    nx.set_edge_attributes(net, 10**17, "capacity")
    assert optimum(mo.Flows(net)) == 45


def test_a_pareto_optimum_is_found_though_a_float_bound_equals_the_limit():
    short, middle, long = 0.23796462709189137, 0.36995516654807925, 0.5442292252959519
    starts = [0.5526044627063799, 0.00392437765598197, 0.8220594052206508]
    problem = mo.Schedules([[short, middle, long], [short, long, middle], [long, short, middle]], offsets=starts)
    loads = (starts[0] + short, starts[1] + middle + short, starts[2])
    assert mo.solve(problem, method="ranking", pareto=True).best.f == pytest.approx(loads)
