"""What the conformance suites do not show of `constrain`, `rank_diverse` and `between`."""

import gc
import json
import math
import pickle
import re
import signal
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from itertools import islice, permutations
from unittest import mock

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.sparse import csr_array

import mo_stream as mo
from mo_stream import plot
from mo_stream._ranking import deadline
from mo_stream._ranking.best_lambda import ascend
from mo_stream._search import core, priced_ranking, ranking, rounds, workers

from ..cases import FAMILIES, identity, truths

ROADS = nx.Graph()
ROADS.add_edge("a", "b", weight=1, toll=0.1, name="High Street")
ROADS.add_edge("b", "c", weight=2, toll=0.2, name="Mill Lane")
ROADS.add_edge("a", "c", weight=4, toll=0.7, name="Bypass")
ROUTES = mo.Paths(ROADS, "a", "c")
ITEMS = mo.Subsets([1, 2, 4])
SHIFTS = pd.DataFrame([[1, 5], [3, 4]], index=["Ann", "Bo"], columns=["day", "night"])

few_examples = settings(max_examples=max(settings().max_examples // 10, 1))


def costs_of(problem):
    return [solution.h for solution in mo.rank(problem)]


def grid(side, seed=0):
    graph, rng = nx.grid_2d_graph(side, side), np.random.default_rng(seed)
    for *_, data in graph.edges(data=True):
        data.update(zip(["dry", "wet", "toll"], rng.integers(1, 20, 3).tolist(), strict=True))
    return graph


@pytest.mark.parametrize(
    ("problem", "weight", "limits", "message"),
    [
        (ROUTES, {("a", "z"): 1}, {"at_most": 1}, "('a', 'z'), which is not an element"),
        (ITEMS, {3: 1}, {"at_most": 1}, "names 3, which is not an element"),
        (mo.Assignments(SHIFTS), {(0, 0): 1}, {"at_most": 1}, "(0, 0), which is not an element"),
        (ROUTES, "tol", {"at_most": 1}, "no attribute 'tol'; did you mean 'toll'?"),
        (ROUTES, "name", {"at_most": 1}, "must be a number, but is 'High Street'"),
        (ITEMS, "toll", {"at_most": 1}, "give an array of the shape (3,)"),
        (ITEMS, [1, 2], {"at_most": 1}, "shape (3,) of one scenario's cost, but has (2,)"),
        (mo.Assignments(SHIFTS), [1, 2], {"at_most": 1}, "shape (2, 2)"),
        (mo.Assignments(SHIFTS), SHIFTS.T, {"at_most": 1}, "each column label"),
        (ROUTES, [1, 2, 3], {"at_most": 1}, "must be an attribute name"),
        (ROUTES, {("a", "c"): 1, ("a", "b"): (1, 2)}, {"at_most": 1}, "('a', 'b') must be one number"),
        (ROUTES, {("a", "b"): 1, ("b", "a"): 2}, {"at_most": 1}, "name the same element"),
        (ITEMS, [1, math.nan, 2], {"at_most": 1}, "weight[1] is NaN"),
        (ROUTES, {("a", "b"): math.nan}, {"at_most": 1}, "('a', 'b') is NaN"),
        (ROUTES, {("a", "b"): math.inf}, {"at_least": 1}, "is inf, which needs at_most"),
        (ITEMS, None, {"at_most": math.nan}, "at_most must be a number, but is nan"),
        (ITEMS, None, {"at_least": "1"}, "at_least must be a number, but is '1'"),
        (ITEMS, None, {}, "needs a limit"),
        (ITEMS, None, {"at_least": 2, "at_most": 1}, "2 is above 1"),
        (ITEMS, None, {"at_least": 2**60 + 1, "at_most": 2**60}, "at_least must not be above at_most"),
        (ROADS, None, {"at_most": 1}, "expected a problem"),
    ],
)
def test_a_bad_constraint_is_refused_with_its_cause(problem, weight, limits, message):
    with pytest.raises(mo.InvalidInput, match=re.escape(message)):
        mo.constrain(problem, weight, **limits)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"overlap": 1}, "less than 1"),
        ({"overlap": -0.1}, "at least 0"),
        ({"overlap": math.nan}, "but is nan"),
        ({"weight": {("a", "b"): -1}}, "('a', 'b') must be finite and not negative"),
        ({"weight": "tol"}, "no attribute 'tol'"),
    ],
)
def test_rank_diverse_refuses_at_the_call(options, message):
    with pytest.raises(mo.InvalidInput, match=re.escape(message)):
        mo.rank_diverse(ROUTES, **options)


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"at_most": 0.3}, [3]),
        ({"at_most": 0.2999999999}, []),
        ({"at_least": 0.1 + 0.2}, [3, 4]),
        ({"at_least": 0.1 + 0.2, "at_most": 0.3}, [3]),
        ({"at_least": Decimal("0.3"), "at_most": 0.3}, [3]),
        ({"at_least": Fraction(7, 10)}, [4]),
        ({"at_most": np.float32(0.7)}, [3, 4]),
        ({"at_most": math.inf}, [3, 4]),
    ],
)
def test_a_limit_that_is_met_exactly_holds(limits, expected):
    problem = mo.constrain(ROUTES, "toll", **limits)
    if expected:
        assert costs_of(problem) == expected
        assert mo.solve(problem).best.g == expected[0]
    else:
        with pytest.raises(mo.Infeasible):
            mo.solve(problem)


def test_integers_are_exact_beyond_floats_and_other_floats_have_a_tolerance():
    assert costs_of(mo.constrain(ITEMS, [2**60, 1, 2**60 + 1], at_least=2**60, at_most=2**60)) == [1]
    roots = np.sqrt([2, 3, 50])
    assert costs_of(mo.constrain(ITEMS, roots, at_most=roots[:2].sum() * (1 - 1e-12))) == [0, 1, 2, 3]
    assert costs_of(mo.constrain(ITEMS, roots, at_most=roots[:2].sum() * (1 - 1e-8))) == [0, 1, 2]


def test_every_way_to_give_a_weight():
    for weight in ["toll", lambda u, v, data: data["toll"], {("c", "a"): 1}, {("a", "c"): math.inf}]:
        assert costs_of(mo.constrain(ROUTES, weight, at_most=0.5)) == [3]
    first_pair = pd.DataFrame([[0, 0], [0, 1]], index=["Bo", "Ann"], columns=["night", "day"])
    for weight in [first_pair, [[1, 0], [0, 0]], csr_array([[1, 0], [0, 0]]), {("Ann", "day"): 1}]:
        assert costs_of(mo.constrain(mo.Assignments(SHIFTS), weight, at_most=0)) == [8]
    assert costs_of(mo.constrain(mo.Assignments(SHIFTS, unmatched=(0, 0)), None, at_least=1, at_most=1)) == [1, 3, 4, 5]
    parallel = mo.Paths(nx.MultiGraph([(0, 1, {"weight": 1}), (0, 1, {"weight": 2}), (0, 2), (2, 3), (3, 1)]), 0, 1)
    assert costs_of(mo.constrain(parallel, {(1, 0): 1}, at_most=0)) == [3]
    assert costs_of(mo.constrain(parallel, {(1, 0, 0): 1}, at_most=0)) == [2, 3]


def test_a_constrained_problem_is_a_value():
    sizes = np.array([3, 2, 2])
    problem = mo.constrain(mo.constrain(ITEMS, sizes, at_most=4), None, at_least=1)
    sizes[:] = 0
    assert type(problem) is mo.Subsets
    assert costs_of(problem) == costs_of(pickle.loads(pickle.dumps(problem))) == [1, 2, 4, 6]
    assert costs_of(ITEMS) == list(range(8))


@pytest.mark.parametrize("family", FAMILIES)
@few_examples
@given(data=st.data())
def test_the_search_takes_over_from_the_filter_without_a_gap(family, data):
    """Small problems are over before the quicker ways run dry, and have too few rows for a walk to leave out any."""
    truth = data.draw(truths(f"{family}, constrained").filter(lambda truth: truth.f))
    credit = data.draw(st.sampled_from([0, 4, 5000]))
    with (
        mock.patch.multiple(ranking, _FIRST_CREDIT=0, _CREDIT_PER_HIT=0),
        mock.patch.multiple(priced_ranking, _FIRST_CREDIT=credit, _CREDIT_PER_HIT=0, _READ_AT_ONCE=2),
        mock.patch.object(rounds, "_WORK_BEFORE_TALLIES", 0),
        mock.patch.multiple(core, _ALL_WATCHED=1, _SMALL_TABLE=0),
    ):
        solutions = list(mo.rank(truth.problem, lam=[1] * truth.setting.scenarios))
    assert sorted(map(identity, solutions), key=hash) == sorted(truth.f, key=hash)
    expected = sorted((sum(f) / len(f) for f in truth.f.values()), reverse=truth.setting.maximize)
    slack = truth.tolerance + 1e-12 * truth.setting.unit
    assert all(abs(Fraction(solution.h) - h) <= slack for solution, h in zip(solutions, expected, strict=True))


@pytest.mark.parametrize("limit", [None, 250])
def test_an_oracle_with_positive_costs_and_upper_limits_gets_no_negative_weight(limit, monkeypatch):
    monkeypatch.setattr(rounds, "_WORK_BEFORE_TALLIES", 0)
    rng, least = np.random.default_rng(0), []

    def five_of(weights, include, exclude):
        least.append(weights.min())
        free = [index for index in weights.argsort().tolist() if index not in include | exclude]
        return [*include, *free[: 5 - len(include)]] if len(include) <= 5 <= len(include) + len(free) else None

    cost = rng.integers(95, 105, (2, 12)) * [[1, 0] * 6, [0, 1] * 6]
    problems = [mo.Custom(cost, five_of), mo.Subsets(cost, size=5)]
    if limit:
        sizes = rng.integers(1, 100, 12)
        problems = [mo.constrain(problem, sizes, at_most=limit) for problem in problems]
    assert len({mo.solve(problem).best.g for problem in problems}) == 1
    assert min(least) >= 0


def test_cuts_lose_no_solution_to_a_tally_of_their_nodes():
    arcs = [  # the ends, three costs and a size
        (0, 8, 28, 9, 5, 5), (1, 7, 29, 18, 0, 8), (1, 6, 1, 7, 19, 16), (1, 4, 20, 18, 25, 9), (2, 10, 26, 27, 2, 13),
        (2, 5, 10, 6, 13, 8), (2, 4, 1, 18, 12, 15), (3, 2, 3, 12, 4, 15), (4, 3, 24, 23, 2, 17),
        (5, 8, 17, 17, 24, 12), (5, 10, 8, 15, 17, 2), (5, 2, 5, 16, 11, 15), (5, 4, 12, 27, 8, 5),
        (5, 6, 25, 0, 21, 15), (6, 4, 14, 7, 13, 18), (7, 6, 10, 8, 28, 14), (9, 7, 25, 2, 13, 0), (9, 3, 26, 18, 4, 0),
        (10, 4, 16, 1, 3, 5), (10, 7, 0, 9, 5, 12),
    ]
    graph = nx.empty_graph(11, nx.DiGraph)
    graph.add_edges_from((u, v, {"capacity": costs, "size": size * math.e}) for u, v, *costs, size in arcs)
    cuts, limit = mo.Cuts(graph, 0, 9), 15 * math.e
    allowed = [s.g for s in mo.rank(cuts) if sum(graph.edges[arc]["size"] for arc in s.x) <= limit + 1e-9]
    assert [s.g for s in mo.rank_minmax(mo.constrain(cuts, "size", at_most=limit))] == sorted(allowed)


def test_hundreds_of_sparse_rows():
    rng = np.random.default_rng(0)
    cost, orders = rng.integers(1, 100, (2, 7, 7)), np.array(list(permutations(range(7))))
    problem, allowed = mo.Assignments(cost), np.ones(len(orders), bool)
    for _ in range(300):
        rows, columns = rng.choice(7, 3, replace=False), rng.choice(7, 3, replace=False)
        problem = mo.constrain(problem, dict.fromkeys(zip(rows.tolist(), columns.tolist(), strict=True), 1), at_most=2)
        allowed &= (orders[:, rows] == columns).sum(axis=1) <= 2
    f = cost[:, range(7), orders[allowed]].sum(axis=2)
    assert 100 < allowed.sum() < len(orders) / 2
    assert [s.f[0] for s in islice(mo.rank(problem, lam=(1, 0)), 100)] == sorted(f[0])[:100]
    assert [s.g for s in islice(mo.rank_minmax(problem), 20)] == sorted(f.max(axis=0))[:20]


def test_a_limit_that_a_filter_would_never_reach():
    graph = nx.grid_2d_graph(10, 10)
    graph.add_edge((0, 0), (9, 9), weight=1000)
    assert [s.nodes for s in mo.rank(mo.constrain(mo.Paths(graph, (0, 0), (9, 9)), None, at_most=17))] == [
        ((0, 0), (9, 9))
    ]


QUESTIONS = {
    "rank": lambda problem: next(mo.rank(problem)),
    "solve": mo.solve,
    "ranking": lambda problem: mo.solve(problem, method="ranking"),
    "rank_minmax": lambda problem: next(mo.rank_minmax(problem)),
    "rank_diverse": lambda problem: next(mo.rank_diverse(problem)),
    "regret": mo.regret,
    "bottleneck": mo.solve_bottleneck,
}
each_question = pytest.mark.parametrize("ask", QUESTIONS.values(), ids=QUESTIONS)


@each_question
def test_infeasible_names_the_constraints(ask):
    short = mo.constrain(mo.Paths(ROADS, "a", "c", ["weight", "toll"]), None, at_most=1)
    with pytest.raises(mo.Infeasible, match=r"number of elements at most 1; the total of 'toll' at most 0\.5"):
        ask(mo.constrain(short, "toll", at_most=0.5))
    with pytest.raises(mo.Infeasible, match=re.escape("weight #2 on ('a', 'b') at least 2")):
        ask(mo.constrain(short, {("a", "b"): 1}, at_least=2))


@each_question
def test_infeasible_is_found_without_going_through_the_paths(ask):
    with pytest.raises(mo.Infeasible, match="number of elements at most 37"):
        ask(mo.constrain(mo.Paths(grid(20), (0, 0), (19, 19), ["dry", "wet"]), None, at_most=37))


@each_question
def test_a_problem_that_has_no_solution_anyway_says_why(ask):
    with pytest.raises(mo.Infeasible, match="cannot be reached"):
        ask(mo.constrain(mo.Paths(nx.empty_graph(2), 0, 1), None, at_most=1))


def needle(scenarios=2, maximize=False):
    """Equations that a planted subset meets, and in all likelihood no other; and the g of that subset."""
    rng = np.random.default_rng(0)
    cost, planted = rng.integers(1, 100, (scenarios, 80)), rng.integers(0, 2, 80)
    problem = mo.Subsets(cost, maximize=maximize)
    for weight in rng.integers(0, 1000, (10, 80)):
        problem = mo.constrain(problem, weight, at_least=weight @ planted, at_most=weight @ planted)
    return problem, (min if maximize else max)(cost @ planted)


RUNS = {
    "solve": mo.solve,
    "pareto": lambda problem, **limit: mo.solve(problem, pareto=True, rel_gap=1, **limit),
    "ranking": lambda problem, **limit: mo.solve(problem, method="ranking", **limit),
    "rank": lambda problem, **limit: mo.optimize(mo.rank(problem), **limit),
    "rank_minmax": lambda problem, **limit: mo.optimize(mo.rank_minmax(problem), **limit),
    "rank_diverse": lambda problem, **limit: mo.optimize(mo.rank_diverse(problem), **limit),
}


@pytest.mark.parametrize(("scenarios", "maximize"), [(1, False), (2, False), (2, True)])
@pytest.mark.parametrize("run", RUNS.values(), ids=RUNS)
def test_a_time_limit_holds_before_the_first_solution(run, scenarios, maximize, monkeypatch):
    monkeypatch.setattr(deadline, "_GRACE", 0)
    problem, planted = needle(scenarios, maximize)
    result = run(problem, time_limit=0.005)
    assert (result.status, result.best, result.optimal, result.gap) == ("stopped", None, False, math.inf)
    assert result.lower <= planted <= result.upper


def test_a_result_without_a_solution_can_be_shown_and_stored():
    result = mo.solve(needle()[0], stop=mo.stop.reached(0) | mo.stop.stalled(1) | (lambda step: step.lower > 0))
    record = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert [record[key] for key in ("status", "lower", "upper", "best")] == ["stopped", result.lower, None, None]
    assert f"{result.lower} <= optimum <= inf" in str(result)
    assert "best=None" in repr(result) and "stopped" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_bounds_are_drawn_before_the_first_solution():
    ax = plot.bounds(islice(mo.search(needle()[0]), 3), ax=Figure().subplots())
    assert re.fullmatch(r"Optimum between [\d,]+ and inf", ax.get_title())
    assert np.isfinite(ax.get_ylim()).all()
    with pytest.raises(mo.InvalidInput, match="got NoneType"):
        plot.costs(mo.solve(needle()[0], time_limit=0).best)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer that sends a signal")
@each_question
def test_ctrl_c_ends_the_wait_for_a_first_solution(ask):
    problem, planted = needle()
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    gc.disable()  # Python discards an interrupt in the collector's hooks, and in the finalisers of other tests' garbage
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.02)
            ask(problem)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
        gc.enable()
    assert mo.solve(problem, time_limit=0).lower <= planted


def test_a_constraint_bounds_an_unbounded_flow():
    net = nx.DiGraph([(0, 1, {"dry": -1, "wet": -3, "fuel": 2}), (1, 0, {"dry": 0, "wet": 1, "fuel": 1})])
    endless = mo.Flows(net, ["dry", "wet"])
    for problem in (endless, mo.constrain(endless, "fuel", at_least=10)):
        for ask in (QUESTIONS["solve"], QUESTIONS["rank"]):
            with pytest.raises(mo.Unbounded, match="cycle"):
                ask(problem)
    bounded = mo.constrain(endless, "fuel", at_most=10)
    for stream in (mo.rank(bounded), mo.rank_minmax(bounded)):
        assert [s.f for s in stream] == [(-3, -6), (-2, -4), (-1, -2), (0, 0)]
    assert mo.solve(bounded, method="ranking").best.g == -3
    assert mo.solve(mo.regret(bounded)).best.f == (0, 0)
    assert mo.solve(mo.constrain(endless, "fuel", at_most=3 * 10**12 + 2)).best.g == -(10**12)


def test_regret_and_the_bottleneck_keep_to_the_constraints():
    problem = mo.Subsets([[1, 4, 6], [1, 7, 5]], size=1)
    without_first = mo.constrain(problem, {0: 1}, at_most=0)
    assert [s.f for s in mo.rank(mo.regret(without_first), lam=(1, 0))] == [(0, 2), (2, 0)]
    assert [s.f for s in mo.rank(mo.constrain(mo.regret(problem), {0: 1}, at_most=0), lam=(1, 0))] == [(3, 6), (5, 4)]
    assert mo.solve_bottleneck(without_first).best.f == (6, 5)


def test_an_executor_finds_the_same_optimum(monkeypatch):
    rng = np.random.default_rng(1)
    problem = mo.Assignments(rng.integers(1, 1000, (4, 14, 14)))
    for weight in rng.integers(1, 1000, (3, 14, 14)):
        problem = mo.constrain(problem, weight, at_most=5500)
    optimum = mo.solve(problem).best.g
    monkeypatch.setattr(rounds, "_WORK_BEFORE_SENDING", -1)
    monkeypatch.setattr(workers, "_SLICE", 0.001)

    class Pickling(ThreadPoolExecutor):
        """Sends a task the way that a pool of processes does."""

        tasks = 0

        def submit(self, *task):
            self.tasks += 1
            return super().submit(*pickle.loads(pickle.dumps(task)))

    with Pickling(2) as pool:
        result = mo.solve(problem, executor=pool)
        assert (result.status, result.best.g) == ("optimal", optimum)
        assert pool.tasks
        assert mo.solve(needle()[0], executor=pool, time_limit=0.02).best is None


def test_diverse_routes_share_a_road_whichever_way_they_take_it():
    graph, ends = grid(4), [(0, 0), (3, 3)]
    left = [{frozenset(edge) for edge in path} for path in nx.all_simple_edge_paths(graph, *ends)]

    def total(edges, name):
        return sum(graph.edges[tuple(edge)][name] for edge in edges)

    for route in mo.rank_diverse(mo.Paths(graph, *ends, "dry"), 0.4, weight="toll"):
        used = set(map(frozenset, route.x))
        assert used in left and route.g == min(total(edges, "dry") for edges in left)
        left = [edges for edges in left if 10 * total(edges & used, "toll") <= 4 * total(used, "toll")]
    assert not left and route.rank > 3


@pytest.mark.parametrize("sign", [1, -1])
def test_costs_that_forbid_may_serve_as_weights(sign):
    cost = [3, sign * math.inf, 2, 4]
    problem = mo.Subsets(cost, size=1, maximize=sign < 0)
    assert [s.g for s in mo.rank_diverse(problem, weight=cost)] == [2, 3, 4][::sign]
    assert costs_of(mo.constrain(problem, cost, at_least=3)) == [3, 4][::sign]


def test_h_means_the_same_throughout_a_diverse_stream():
    solutions = list(mo.rank_diverse(mo.Assignments(np.random.default_rng(0).integers(1, 99, (2, 4, 4))), 0))
    assert len(solutions) > 2
    assert [s.h for s in solutions] == pytest.approx([np.dot(solutions[0].lam, s.f) for s in solutions])


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", [mo.Paths, mo.Cuts])
@pytest.mark.parametrize("limits", [None, {"at_most": 40}, {"at_least": 25, "at_most": 45}])
def test_between_is_the_problem_with_other_ends(kind, directed, limits):
    graph = grid(3).subgraph((row, column) for row in range(2) for column in range(3))
    graph = graph.to_directed() if directed else graph

    def build(source, target):
        problem = kind(graph, source, target, ["dry", "wet"], offsets=(1, 0))
        return mo.constrain(problem, "toll", **limits) if limits else problem

    def answers(problem):
        try:
            return {identity(s): s.f for s in mo.rank(problem, lam=(1, 1))}, mo.solve(problem).best.g
        except mo.Infeasible as error:
            return str(error)

    first = build((0, 0), (1, 2))
    before = answers(first)
    for source, target in [((1, 2), (0, 0)), ((0, 1), (1, 0)), ((0, 0), (0, 1)), ((1, 1), (0, 2))]:
        moved = first.between(source, target)
        assert type(moved) is kind
        assert answers(moved) == answers(build(source, target))
    assert answers(pickle.loads(pickle.dumps(moved))) == answers(moved)
    assert answers(first) == before


def test_between_checks_its_ends():
    cuts = mo.Cuts(ROADS, "a", "c", "weight")
    for problem in (ROUTES, cuts):
        with pytest.raises(mo.InvalidInput, match="the target 'z' is not a node"):
            problem.between("a", "z")
    with pytest.raises(mo.InvalidInput, match="must differ"):
        cuts.between("b", "b")
    assert [s.nodes for s in mo.rank(ROUTES.between("b", "b"))] == [("b",)]


def test_an_equation_on_a_billion_units():
    """CP-SAT proves the same optimum."""
    net, units = nx.MultiDiGraph(), 10**9
    net.add_nodes_from([("s", {"demand": -units}), ("t", {"demand": units})])
    for cost, use, tenths in [(12, 15, 6), (2, 4, 3), (6, 15, 4), (5, 17, 3), (17, 19, 6)]:
        net.add_edge("s", "t", weight=cost, use=use, capacity=tenths * units // 10)
    problem = mo.constrain(mo.Flows(net), "use", at_least=14 * units + 1, at_most=14 * units + 1)
    assert mo.solve(problem).upper == next(mo.rank(problem)).h == 6_045_454_560


@pytest.mark.parametrize(("amount", "ratio"), [(10**9, 10), (10**7, 10**5)])
def test_a_ratio_can_call_for_far_more_flow_round_a_cycle_than_is_supplied(amount, ratio):
    net = nx.DiGraph([("s", "t", {"weight": 1}), ("a", "b", {"weight": 0}), ("b", "a", {"weight": -1})])
    nx.set_node_attributes(net, {"s": -amount, "t": amount}, "demand")
    share = {("b", "a"): 1, ("s", "t"): -ratio}
    assert mo.solve(mo.constrain(mo.Flows(net), share, at_most=0)).upper == amount - ratio * amount
    net.edges["b", "a"]["weight"] = 1
    assert next(mo.rank(mo.constrain(mo.Flows(net), share, at_least=0))).h == amount + ratio * amount


def two_way(demand, arcs):
    net = nx.MultiDiGraph()
    net.add_nodes_from([(0, {"demand": -demand}), (1, {"demand": demand})])
    net.add_edges_from(arcs)
    return net


def test_the_default_lambda_keeps_h_bounded_within_the_constraints():
    back = [(1, 0, {"weight": cost, "toll": toll}) for cost, toll in [((-2, 0), -3), ((-4, 2), 3), ((1, 3), -1)]]
    problem = mo.constrain(mo.Flows(two_way(3, [(0, 1, {"weight": (0, 0), "toll": 0}), *back])), "toll", at_most=2)
    assert next(mo.rank(problem)).bound == mo.solve(problem, method="ranking").upper == 0


def test_a_constrained_stream_goes_on_through_floats_that_tie():
    arcs = [
        (1, 0, {"weight": (4.871971127935434, -4.991302416382781), "toll": 0}),
        (0, 1, {"weight": (2.774660936820746, -8.439587362688343), "toll": 3}),
        (1, 0, {"weight": (2.2024638075973852, 3.83142564858899), "toll": 3, "lower": -(10**9)}),
    ]
    problem = mo.constrain(mo.Flows(two_way(-473851732, arcs), offsets=[-3447199991, 0]), "toll", at_least=1771712199)
    assert len({tuple(flow.to_numpy()) for flow in islice(mo.rank(problem), 400)}) == 400


def test_the_tolerance_of_a_huge_flow_does_not_lift_the_bound_past_a_small_optimum():
    costs = [
        (5.001022002161967, -2.5247121790472136),
        (9.229914154223817, -2.995621054361452),
        (0.6288999482530828, 9.079907167885008),
    ]
    net = two_way(-196631, [(1, 0, {"weight": costs[0]}), *((0, 1, {"weight": cost}) for cost in costs[1:])])
    problem = mo.constrain(mo.Flows(net, offsets=(0, 5543083)), {(0, 1, 1): 1}, at_least=1)
    optimum = mo.solve(problem).upper
    assert max(flow.bound for flow in islice(mo.rank(problem), 300)) <= optimum


def test_prices_are_found_where_amounts_are_in_the_billions():
    """The relaxation is scale-free, so its value with small amounts tells that with large ones."""
    for seed in range(20):
        rng = np.random.default_rng(seed)
        costs, tolls = rng.integers(-9, 10, (6, 3)).tolist(), rng.integers(-3, 6, (2, 6))
        bounds = []
        for scale in (100, 10**12):
            arcs = [(index % 2, 1 - index % 2, {"weight": cost, "capacity": scale}) for index, cost in enumerate(costs)]
            problem = mo.Flows(net := two_way(0, arcs), offsets=(0, 3 * scale, 5 * scale))
            for toll in tolls:
                problem = mo.constrain(problem, dict(zip(net.edges, toll.tolist(), strict=True)), at_most=scale)
            probes = ascend(problem._family, problem._costs, problem._family.box)
            bounds.append(max(probe.bound for probe in probes) / scale)
        assert float(bounds[1]) == pytest.approx(float(bounds[0]), abs=1e-4), seed
