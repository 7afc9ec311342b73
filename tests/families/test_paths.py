import math
import random
from itertools import islice, pairwise, product

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo
from mo_stream._model.boxes import Box
from mo_stream._ranking.best_lambda import ascend
from mo_stream._search.core import Memory, core_for
from mo_stream._search.sweep import Cell, Sweep
from mo_stream._support.usage import Usage


def weighted(edges, kind=nx.DiGraph):
    graph = kind()
    graph.add_weighted_edges_from(edges)
    return graph


def random_weights(graph, seed, top):
    rng = random.Random(seed)
    nx.set_edge_attributes(graph, {edge: rng.randint(0, top) for edge in graph.edges}, "weight")
    return graph


def lengths(graph, paths):
    return [nx.path_weight(graph, list(path), "weight") for path in paths]


def test_a_5_by_5_grid_has_8512_paths_from_corner_to_corner():
    grid = nx.grid_2d_graph(5, 5)
    paths = list(mo.rank_paths(grid, (0, 0), (4, 4)))
    assert len(paths) == len({path.nodes for path in paths}) == 8512
    assert all(nx.is_simple_path(grid, path.nodes) for path in paths)
    assert [path.h for path in paths] == sorted(len(path.x) for path in paths)


@pytest.mark.parametrize(("directed", "top"), list(product([True, False], [1, 5, 1000])))
def test_whole_streams_equal_enumeration(directed, top):
    for seed in range(4):
        graph = nx.gnm_random_graph(11, 36 if directed else 20, seed, directed)
        nx.add_path(graph, range(11))
        paths = list(mo.rank_paths(random_weights(graph, seed, top), 0, 10))
        assert sorted(list(path.nodes) for path in paths) == sorted(nx.all_simple_paths(graph, 0, 10))
        assert [path.h for path in paths] == sorted(lengths(graph, (path.nodes for path in paths)))
        assert [path.h for path in paths] == lengths(graph, (path.nodes for path in paths))


@pytest.mark.parametrize("seed", range(3))
def test_negative_costs_give_the_order_of_yen_on_the_shifted_graph(seed):
    grid = random_weights(nx.grid_2d_graph(7, 7).to_directed(), seed, 20)
    source, target, rng = (1, 1), (4, 5), random.Random(seed)
    height = {node: rng.randint(0, 500) for node in grid}
    hilly = weighted((tail, head, cost + height[head] - height[tail]) for tail, head, cost in grid.edges(data="weight"))
    expected = lengths(hilly, islice(nx.shortest_simple_paths(grid, source, target, "weight"), 150))
    assert [path.h for path in islice(mo.rank_paths(hilly, source, target), 150)] == expected


def test_edges_come_in_path_order_and_in_the_direction_of_travel():
    graph = weighted([("a", "b", 1), ("a", "b", 2), ("c", "d", 1), ("b", "c", 1), ("b", "b", 0)], nx.MultiGraph)
    first, second = mo.rank_paths(graph, "d", "a")
    assert list(first.x) == [("d", "c", 0), ("c", "b", 0), ("b", "a", 0)]
    assert list(second.x) == [("d", "c", 0), ("c", "b", 0), ("b", "a", 1)]
    assert first.nodes == second.nodes == ("d", "c", "b", "a")
    assert second.to_numpy().tolist() == [0, 1, 1, 0, 1]
    assert second.to_networkx().size("weight") == second.h == 4


def test_a_node_has_one_empty_path_to_itself():
    (path,) = mo.rank_paths(nx.complete_graph(3), 1, 1, offsets=7)
    assert (path.h, dict(path.x), path.nodes, list(path.to_networkx())) == (7, {}, (1,), [1])


@pytest.mark.parametrize("scenarios", [1, 2])
def test_float_cycles_that_are_zero_up_to_rounding_are_no_obstacle(scenarios):
    grid, rng = nx.grid_2d_graph(4, 4).to_directed(), random.Random(1)
    height = {node: rng.random() * math.pi for node in grid}
    # With two opposed scenarios, nothing but rounding errors is left of their mean.
    climbs = {(tail, head): height[head] - height[tail] for tail, head in grid.edges}
    graph = weighted((*arc, (climb / 3, climb * (-1 / 3))[:scenarios]) for arc, climb in climbs.items())
    paths = list(mo.rank_paths(graph, (0, 0), (3, 3), lam=[1] * scenarios))
    total = (height[3, 3] - height[0, 0]) / 3
    assert len({path.nodes for path in paths}) == len(paths) == 184
    assert [path.f[0] for path in paths] == pytest.approx([total] * 184)
    result = mo.solve(mo.Paths(graph, (0, 0), (3, 3)))
    assert (result.status, result.best.g) == ("optimal", pytest.approx(total if scenarios == 1 else abs(total)))


def test_a_huge_cycle_does_not_disturb_the_small_costs_on_it():
    huge = [("a", "x", 3e30), ("x", "y", -1e30), ("y", "s", -1e30)]
    graph = weighted([*huge, ("s", "a", 1 / 7), ("a", "t", 1 / 7), ("s", "t", 1 / 3), ("r", "s", 1 / 9)])
    for order in (list(graph), list(graph)[::-1]):
        reordered = nx.empty_graph(order, nx.DiGraph)
        reordered.update(graph)
        paths = list(mo.rank_paths(reordered, "r", "t"))
        assert [path.h for path in paths] == pytest.approx([1 / 9 + 2 / 7, 1 / 9 + 1 / 3])


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (weighted([(0, 1, 1), (1, 2, 2), (2, 1, -3)]), r"cycle (1, 2, 1|2, 1, 2) costs -1$"),
        (weighted([(0, 1, 1), (1, 2, -0.5)], nx.Graph), r"cycle (1, 2, 1|2, 1, 2) costs -1.0$"),
        (weighted([(0, 1, 1), (5, 5, -2)]), "cycle 5, 5 costs -2$"),
        (weighted([(0, 1, (1, 1)), (1, 0, (1, -2))]), "costs -1 in scenario 1$"),
        (weighted([(0, 1, -1e30), (2, 3, 1e-20), (3, 2, -2e-20)]), r"cycle (2, 3, 2|3, 2, 3) costs -1e-20$"),
    ],
)
def test_a_negative_cycle_is_named_at_the_call(graph, message):
    with pytest.raises(mo.InvalidInput, match=message):
        mo.rank_paths(graph, 0, 1)


def test_negative_cycles_are_those_that_networkx_finds():
    verdicts = set()
    for seed in range(150):
        graph = random_weights(nx.gnm_random_graph(12, 30, seed, directed=True), seed, 12)
        graph = weighted((tail, head, cost - 3) for tail, head, cost in graph.edges(data="weight"))
        source, target = next(iter(graph.edges))
        verdicts.add(negative := nx.negative_edge_cycle(graph))
        if negative:
            with pytest.raises(mo.InvalidInput, match=r"negative cycle.* costs -\d"):
                mo.Paths(graph, source, target)
        else:
            assert next(mo.rank_paths(graph, source, target)).h == nx.bellman_ford_path_length(graph, source, target)
    assert verdicts == {True, False}


def test_a_cycle_through_a_forbidden_arc_does_not_count():
    graph = weighted([(0, 1, (-1, 2)), (1, 0, (-5, math.inf))])
    assert [path.f for path in mo.rank_paths(graph, 0, 1)] == [(-1, 2)]


def test_other_errors_name_their_cause():
    graph = weighted([("a", "b", 1), ("b", "c", math.inf), ("c", "a", 1)])
    with pytest.raises(mo.InvalidInput, match="the source 'z' is not a node"):
        mo.rank_paths(graph, "z", "a")
    with pytest.raises(mo.InvalidInput, match="the target 'z' is not a node"):
        mo.rank_paths(graph, "a", "z")
    with pytest.raises(mo.InvalidInput, match="longest path is NP-hard"):
        mo.rank_paths(nx.DiGraph(graph.edges), "a", "b", maximize=True)
    with pytest.raises(mo.Infeasible, match=r"'c' cannot be reached from the source 'a'.* the nodes 'a', 'b'$"):
        next(mo.rank_paths(graph, "a", "c"))


@pytest.mark.parametrize("seed", range(20))
def test_the_solver_bounds_every_path_of_a_box(seed):
    graph, rng = nx.gnm_random_graph(7, 26, seed, directed=True), np.random.default_rng(seed)
    family, number = mo.Paths(graph, 0, 6)._family, {arc: index for index, arc in enumerate(graph.edges)}
    height = rng.integers(0, 9, 7)
    weights = rng.integers(0, 5, 26) + height[family.head] - height[family.tail]
    upper = family.box.upper * (rng.random(26) < 0.9)
    box = Box(upper * (rng.random(26) < 0.05), upper)
    paths = [[number[arc] for arc in pairwise(nodes)] for nodes in nx.all_simple_paths(graph, 0, 6)]
    paths = [Usage.of_elements(arcs).dense(26) for arcs in paths]
    inside = [path for path in paths if ((box.lower <= path) & (path <= box.upper)).all()]
    if (optimum := family.cheapest(weights, box)) is None:
        assert not inside
        return
    found = optimum.usage.dense(26)
    assert all(weights @ (path - found) >= optimum.penalty[path != found].max(initial=0) for path in inside)
    repaired = family.repair(optimum.usage).dense(26)
    assert any((repaired == path).all() for path in paths)
    assert (repaired <= found).all()
    assert box.lower.any() or (repaired == found).all()


def scenario_grid(side, scenarios, seed, unit=1):
    """Some costs are negative, and no cycle is."""
    grid, rng = nx.grid_2d_graph(side, side).to_directed(), np.random.default_rng(seed)
    height = {node: rng.integers(0, 30, scenarios) for node in grid}
    return weighted((u, v, (rng.integers(0, 50, scenarios) + height[v] - height[u]) * unit) for u, v in grid.edges)


@pytest.mark.parametrize("unit", [1, 1 / 7])
@pytest.mark.parametrize("seed", range(3))
def test_a_search_that_is_handed_back_at_every_step_meets_each_path_once(monkeypatch, seed, unit):
    monkeypatch.setattr("mo_stream._search.sweep._WORK_PER_STEP", 300)
    monkeypatch.setattr("mo_stream._model.whole_floats.common_divisor", lambda *_: None)
    problem = mo.Paths(scenario_grid(4, 3, seed, unit), (0, 1), (3, 2))
    family, costs, paths = problem._family, problem._costs, list(mo.rank(problem))
    target = sorted(path.g for path in paths)[40] + (0 if unit == 1 else unit / 2)
    probe = next(ascend(family, costs, family.box))
    sweep, met = Sweep(family, core_for(costs, family.box, probe, target, Memory.blank(costs), 1), [Cell()]), []
    while not sweep.finished:
        met += [usage.identity() for usage in sweep.step(target, target)]
        sweep.hand_back()
    assert sorted(met) == sorted(path._usage.identity() for path in paths if path.g <= target)


@pytest.mark.parametrize("credit", [0, 2000, 10**6])
def test_the_search_agrees_with_ranking_whenever_the_flows_take_over(monkeypatch, credit):
    monkeypatch.setattr("mo_stream._families.paths.paths_first._FIRST_CREDIT", credit)
    for seed in range(4):
        problem = mo.Paths(scenario_grid(8, 4, seed), (0, 0), (7, 7))
        assert mo.solve(problem).best.g == mo.solve(problem, method="ranking").best.g


@pytest.mark.parametrize("seed", range(30))
def test_the_widest_path_in_any_graph(seed):
    rng = np.random.default_rng(seed)
    graph = nx.gnm_random_graph(7, 12, seed, directed=seed % 2)
    nx.add_path(graph, range(7))
    for edge in graph.edges:
        graph.edges[edge]["weight"] = tuple((rng.integers(1, 20, 2) * (1, 0.1)[seed % 3 == 0]).tolist())
    sources, targets = [([0], [6]), ([0, 1], [5, 6]), ([0, 3], [3, 6])][seed // 10]
    paths = [path for one in sources for path in nx.all_simple_paths(graph, one, set(targets) - {one})]
    widest = max(min(min(graph.edges[edge]["weight"]) for edge in pairwise(path)) for path in paths)
    best = mo.solve_bottleneck(mo.Paths(graph, sources, targets, maximize=True)).best
    assert best.g == pytest.approx(widest) and list(best.nodes) in paths


def test_the_widest_path_among_all_pairs_takes_no_search():
    grid = nx.grid_2d_graph(8, 8)
    nx.set_edge_attributes(grid, 5, "weight")
    grid.add_edge("far", "away", weight=1)
    ends = [(0, 0), "far", "away"]
    assert mo.solve_bottleneck(mo.Paths(grid, ends, ends, maximize=True)).best.g == 1


@pytest.mark.parametrize("call", [mo.rank, mo.solve, mo.search, mo.rank_minmax, mo.regret])
def test_sums_over_a_positive_cycle_are_refused_at_the_call(call):
    problem = mo.Paths(weighted([(0, 1, 2), (1, 2, 1), (2, 1, 1), (2, 3, 1)]), 0, 3, maximize=True)
    for twin in (problem, problem.between([0, 1], 3)):
        with pytest.raises(mo.InvalidInput, match=r"NP-hard.* the cycle \d, \d, \d costs 2; solve_bottleneck"):
            call(twin)


def test_several_ends():
    pair = frozenset("ab")
    graph = weighted([("a", "b", 1), ("b", "c", 2), (pair, "c", 9)])
    assert [path.nodes for path in mo.rank_paths(graph, pair, "c")] == [(pair, "c")]
    routes = mo.Paths(graph, frozenset("abc"), np.array(["c"]))
    assert [list(path.to_networkx()) for path in mo.rank(routes)] == [["c"], ["b", "c"], ["a", "b", "c"]]
    assert [path.h for path in mo.rank(routes.between("a", "b"))] == [1]
    with pytest.raises(mo.InvalidInput, match="the source 'z' is not a node"):
        routes.between(["a", "z"], "c")
    with pytest.raises(mo.InvalidInput, match="the target must be a node or several, but is empty"):
        routes.between("a", [])
    with pytest.raises(mo.Infeasible, match="none of the targets 'a', 'b' can be reached from the sources 'c'"):
        next(mo.rank(routes.between("c", ["a", "b"])))


@pytest.mark.parametrize("seed", range(10))
def test_constraints_hold_for_widest_paths_and_for_other_ends(seed):
    width, toll = np.random.default_rng(seed).integers(1, 20, (2, 6, 6))
    graph = nx.complete_graph(6, nx.DiGraph)
    paths = [tuple(path) for source in (0, 1) for path in nx.all_simple_paths(graph, source, {4, 5})]
    steps = {path: (path[:-1], path[1:]) for path in paths if toll[path[:-1], path[1:]].sum() <= 20}
    widest = mo.constrain(mo.Paths(width, 2, 3, maximize=True), toll, at_most=20).between([0, 1], [4, 5])
    assert mo.solve_bottleneck(widest).best.g == max(width[step].min() for step in steps.values())
    shortest = mo.constrain(mo.Paths(width, [0, 1], [4, 5]), toll, at_most=20)
    assert {path.nodes for path in mo.rank(shortest)} == set(steps)
    assert {path.nodes for path in mo.rank(shortest.between(0, 5))} == {p for p in steps if (p[0], p[-1]) == (0, 5)}


LENGTHS = {
    "alike": lambda rng, count: rng.integers(1, 100, count),
    "zeros": lambda rng, count: rng.integers(0, 2, count),
    "tiny beside the median": lambda rng, count: np.where(rng.random(count) < 0.4, rng.integers(0, 999, count), 10**9),
    "all magnitudes": lambda rng, count: (2 ** rng.uniform(0, 40, count)).astype(np.int64),
}


@pytest.mark.parametrize("style", LENGTHS)
@pytest.mark.parametrize("degree", [2, 30])
def test_shortest_paths_equal_those_of_networkx_whatever_the_spread_of_the_lengths(style, degree):
    net = nx.gnm_random_graph(400, 400 * degree, seed=degree, directed=True)
    lengths = LENGTHS[style](np.random.default_rng(0), net.size()).tolist()
    nx.set_edge_attributes(net, dict(zip(net.edges, lengths, strict=True)), "weight")
    target = max(nx.strongly_connected_components(net), key=len).pop()
    problem = mo.Paths(net, target, target)
    for source, distance in nx.shortest_path_length(net, target=target, weight="weight").items():
        path = next(mo.rank(problem.between(source, target)))
        assert path.h == distance == nx.path_weight(net, path.nodes, "weight")


def test_the_stream_ends_beside_a_hub_whose_arcs_only_lead_back():
    net, count = nx.DiGraph([("s", "hub"), ("hub", "t")]), 30_000
    for node in range(count):
        net.add_edges_from([("hub", node), (node, "hub"), (node, (node + 1) % count)])
    assert [path.nodes for path in mo.rank_paths(net, "s", "t")] == [("s", "hub", "t")]


@pytest.mark.parametrize("seed", range(12))
def test_dead_ends_behind_several_gates_lose_no_path(seed):
    rng, net = random.Random(seed), nx.gnm_random_graph(8, 22, seed=seed, directed=True)
    for pocket in "ab":
        nx.add_cycle(net, inside := [(pocket, index) for index in range(5)])
        for _ in range(3):
            net.add_edges_from([(rng.randrange(8), rng.choice(inside)), (rng.choice(inside), rng.randrange(1, 4))])
    nx.set_edge_attributes(net, {edge: rng.randrange(5) for edge in net.edges}, "weight")
    expected = sorted(nx.path_weight(net, path, "weight") for path in nx.all_simple_paths(net, 0, 7))
    assert [path.h for path in mo.rank_paths(net, 0, 7)] == expected
