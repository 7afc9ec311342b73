import math
from itertools import islice, pairwise

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo
from benchmarks.instances import flow


def network(arcs, demands=None, kind=nx.DiGraph):
    net = kind(arcs)
    for node, demand in (demands or {}).items():
        net.add_node(node, demand=demand)
    return net


def second_best_by_the_paper(net, x):
    """The extra cost of a proper minimal cycle, by Theorems 5.2 and 5.3."""
    residual = nx.MultiDiGraph()
    for tail, head, data in net.edges(data=True):
        amount = x.get((tail, head), 0)
        if amount < data["capacity"]:
            residual.add_edge(tail, head, (tail, head), weight=data["weight"])
        if amount > data.get("lower", 0):
            residual.add_edge(head, tail, (tail, head), weight=-data["weight"])
    table, cycles = nx.floyd_warshall(residual), [math.inf]
    for tail, head, arc, cost in residual.edges(keys=True, data="weight"):
        if not residual.has_edge(head, tail, arc):
            cycles.append(cost + table[head][tail])
        else:
            without_reverse = residual.copy()
            without_reverse.remove_edge(head, tail, arc)
            cycles.append(cost + nx.single_source_bellman_ford_path_length(without_reverse, head).get(tail, math.inf))
    return min(cycles)


def ranking_by_the_paper(net, count):
    """Section 5 as it stands: split on one arc's bound, and find each half's second best from scratch."""

    def best(net):
        shifted = nx.DiGraph()
        shifted.add_nodes_from((node, {"demand": demand}) for node, demand in net.nodes(data="demand", default=0))
        for tail, head, data in net.edges(data=True):
            lower = data.get("lower", 0)
            shifted.add_edge(tail, head, weight=data["weight"], capacity=data["capacity"] - lower)
            shifted.nodes[tail]["demand"] += lower
            shifted.nodes[head]["demand"] -= lower
        amounts = nx.network_simplex(shifted)[1]
        return {(tail, head): amounts[tail][head] + lower for tail, head, lower in net.edges(data="lower", default=0)}

    def cost(x):
        return sum(net.edges[arc]["weight"] * amount for arc, amount in x.items())

    def halves(cell, x):
        for arc, amount in x.items():
            for own, other, step in (("capacity", "lower", 1), ("lower", "capacity", -1)):
                kept, taken = cell.copy(), cell.copy()
                kept.edges[arc][own], taken.edges[arc][other] = amount, amount + step
                try:
                    yield (kept, x), (taken, best(taken))
                except nx.NetworkXUnfeasible:
                    continue

    def entry(cell, x):
        return cost(x) + second_best_by_the_paper(cell, x), cell, x

    cells = [entry(net, best(net))]
    costs = [cost(cells[0][2])]
    while len(costs) < count:
        second, cell, x = cells.pop(min(range(len(cells)), key=lambda index: cells[index][0]))
        costs.append(second)
        cells += [entry(*half) for half in next(pair for pair in halves(cell, x) if cost(pair[1][1]) == second)]
    return costs


@pytest.mark.parametrize("seed", range(4))
def test_kernel_agrees_with_the_papers_algorithm(seed):
    net = flow(8, 18, 3, seed=seed)
    assert [s.h for s in islice(mo.rank_flows(net), 12)] == ranking_by_the_paper(net, 12)


@pytest.mark.parametrize("seed", range(3))
def test_long_stream_is_feasible_ordered_and_distinct(seed):
    net = flow(40, 200, 4, seed=seed)
    solutions = list(islice(mo.rank_flows(net), 1500))
    assert solutions[0].h == nx.network_simplex(net)[0]
    assert solutions[1].h - solutions[0].h == second_best_by_the_paper(net, solutions[0].x)
    assert all(earlier.h <= later.h for earlier, later in pairwise(solutions))
    amounts = np.array([s.to_numpy() for s in solutions])
    assert len(np.unique(amounts, axis=0)) == 1500
    assert (amounts @ [cost for *_, cost in net.edges(data="weight")]).tolist() == [s.h for s in solutions]
    assert (amounts <= [limit for *_, limit in net.edges(data="capacity")]).all()
    balance = amounts @ nx.incidence_matrix(net, oriented=True).toarray().T
    assert (balance == [demand for _, demand in net.nodes(data="demand", default=0)]).all()


def test_a_stream_without_end_is_fair_to_ties():
    net = network([(0, 0, {"weight": 0}), (1, 1, {"weight": 0})])
    amounts = [tuple(s.to_numpy()) for s in islice(mo.rank_flows(net), 200)]
    assert len(set(amounts)) == 200
    assert {(3, 0), (0, 3), (3, 3)} <= set(amounts)


def test_many_units_on_one_cycle():
    net = network([(0, 1, {"weight": 2}), (1, 0, {"weight": 1})])
    last = next(islice(mo.rank_flows(net), 30_000, None))
    assert (last.h, dict(last.x)) == (90_000, {(0, 1): 30_000, (1, 0): 30_000})


@pytest.mark.parametrize("units", [1, 2])
def test_few_units_among_many_parallel_arcs(units):
    net = network(
        [(0, 1, {"weight": cost, "capacity": 1}) for cost in range(90)], {0: -units, 1: units}, nx.MultiDiGraph
    )
    expected = range(90) if units == 1 else sorted(a + b for a in range(90) for b in range(a))
    assert [s.h for s in mo.rank_flows(net)] == list(expected)


def test_totals_beyond_64_bits_are_exact():
    cost, amount = 2**55 + 1, 2**40 + 1
    net = network([(0, 1, {"weight": cost}), (0, 1, {"weight": cost + 1})], {0: -amount, 1: amount}, nx.MultiDiGraph)
    assert [s.h for s in islice(mo.rank_flows(net), 3)] == [cost * amount + extra for extra in range(3)]


def test_empty_and_one_node_networks_have_the_empty_flow():
    for net in (nx.DiGraph(), network([], {"a": 0})):
        assert [(s.h, dict(s.x)) for s in mo.rank_flows(net)] == [(0, {})]
        assert mo.solve(mo.Flows(net, offsets=7)).best.g == 7


def test_a_free_float_cycle_is_not_taken_for_a_negative_one():
    net = network([(0, 1, {"weight": 1 / 3}), (1, 2, {"weight": 1 / 7}), (2, 0, {"weight": -(1 / 3 + 1 / 7)})])
    assert [s.h for s in islice(mo.rank_flows(net), 3)] == pytest.approx([0, 0, 0], abs=1e-12)


def test_f_is_the_flows_own_cost_even_after_huge_ones():
    net = nx.MultiDiGraph()
    net.add_edge(0, 0, weight=(math.pi * 1e14, -math.pi * 1e14), lower=-1, capacity=1)
    net.add_edge(0, 0, weight=(-math.e * 1e14, math.e * 1e14), capacity=1)
    result = mo.solve(mo.Flows(net, offsets=0.04), method="ranking")
    assert (result.lower, result.best.f) == (0.04, (0.04, 0.04))


def test_attribute_names_may_be_tuples_or_come_in_an_array():
    net = network([(0, 0, {("cost", 1): 5, "a": 1, "b": 2, "lower": 1, "capacity": 1})])
    assert [next(mo.rank_flows(net, name)).f for name in [("cost", 1), ("a", "b"), np.array(["b", "a"])]] == [
        (5,),
        (1, 2),
        (2, 1),
    ]


def test_the_subgraph_has_the_flow_and_the_attributes():
    net = network([("a", "b", {"weight": 3, "capacity": 5.0}), ("b", "a", {"weight": 1})], {"a": -2.0, "b": 2})
    used = next(mo.rank_flows(net)).to_networkx()
    assert list(used.edges(data=True)) == [("a", "b", {"weight": 3, "capacity": 5.0, "flow": 2})]
    assert "flow" not in net.edges["a", "b"]


@pytest.mark.parametrize(
    ("arcs", "options", "message"),
    [
        ([("a", "b", {"weight": math.nan})], {}, r"'weight' of edge \('a', 'b'\) is NaN"),
        ([("a", "b", {"weight": "3"})], {}, r"edge \('a', 'b'\) must be a number"),
        ([("a", "b", {"weight": None})], {}, r"edge \('a', 'b'\) must be a number"),
        ([("a", "b", {"weight": -math.inf})], {}, r"edge \('a', 'b'\) is -inf"),
        ([("a", "b", {"weight": 2**61})], {}, "beyond the limit of"),
        ([("a", "b", {"weight": 2**70})], {}, r"beyond the limit of 2\^62"),
        ([("a", "b", {"cost": 1})], {"weight": "cots"}, "no attribute 'cots'; did you mean 'cost'"),
        ([("a", "b", {"cap": 1})], {"capacity": "cpa"}, "no attribute 'cpa'"),
        ([("a", "b")], {"demand": "need"}, "no node has an attribute 'need'"),
        ([("a", "b", {"weight": (1, 2)}), ("b", "a", {"weight": (1, 2, 3)})], {}, "same number of scenarios"),
        ([("a", "b", {"weight": (1, 2)}), ("b", "a", {"weight": 1})], {}, "same number of scenarios"),
        ([("a", "b", {"capacity": 2.5})], {}, r"capacity of edge \('a', 'b'\) must be a whole number"),
        ([("a", "b", {"capacity": 2**61})], {}, r"limit of 2\^61"),
        ([("a", "b", {"capacity": 2, "lower": 3})], {}, "lower bound 3 of edge .* is above its capacity 2"),
        ([("a", "b")], {"offsets": (1, 2)}, "offsets must be one number or 1"),
        ([("a", "b")], {"maximize": "yes"}, "maximize must be True or False"),
    ],
)
def test_bad_input_is_named_at_the_call(arcs, options, message):
    with pytest.raises(mo.InvalidInput, match=message):
        mo.rank_flows(network(arcs), **options)


def test_wrong_graphs_and_demands():
    with pytest.raises(mo.InvalidInput, match="needs a directed graph"):
        mo.rank_flows(nx.Graph())
    with pytest.raises(mo.InvalidInput, match="needs a networkx graph, but got dict"):
        mo.rank_flows({})
    with pytest.raises(mo.InvalidInput, match="demand of node 'a' must be a whole number"):
        mo.rank_flows(network([], {"a": 0.5}))


@pytest.mark.parametrize(
    ("net", "error", "message"),
    [
        (network([("a", "b")], {"a": -3, "b": 5}), mo.Infeasible, "3 is supplied in all, but 5 is demanded"),
        (network([("a", "b", {"capacity": 1})], {"a": -2, "b": 2}), mo.Infeasible, "'b' must receive a net 2.* 1 in"),
        (network([("a", "b", {"weight": math.inf, "lower": 1})]), mo.Infeasible, "forbidden by its infinite cost"),
        (network([("a", "b", {"weight": -2}), ("b", "a", {"weight": 1})]), mo.Unbounded, "cycle 'a', 'b', 'a'"),
        (network([("a", "a", {"weight": -2})], {"b": -1, "c": 1}), mo.Infeasible, "must receive a net 1"),
    ],
)
def test_no_best_flow(net, error, message):
    with pytest.raises(error, match=message):
        next(mo.rank_flows(net))
    with pytest.raises(error, match=message):
        mo.solve(mo.Flows(net))


@pytest.mark.parametrize("seed", range(10))
def test_the_first_maximum_flow_is_that_of_networkx(seed):
    net, rng = nx.gnm_random_graph(30, 150, seed, directed=True), np.random.default_rng(seed)
    for _, _, data in net.edges(data=True):
        data |= {"weight": int(rng.integers(9)), "capacity": int(rng.integers(20))}
    best = next(mo.rank_flows(net, source=0, target=1))
    used = best.to_networkx()
    assert best.h == nx.cost_of_flow(net, nx.max_flow_min_cost(net, 0, 1))
    assert used.out_degree(0, "flow") - used.in_degree(0, "flow") == nx.maximum_flow_value(net, 0, 1)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"source": "a"}, mo.InvalidInput, "needs both a source and a target"),
        ({"source": "a", "target": "a"}, mo.InvalidInput, "must differ"),
        ({"source": "a", "target": "z"}, mo.InvalidInput, "the target 'z' is not a node"),
        ({"source": "a", "target": "c", "surplus": True}, mo.InvalidInput, "takes no surplus"),
        ({"surplus": 1}, mo.InvalidInput, "surplus must be True or False"),
        ({"source": "a", "target": "c"}, mo.Unbounded, "no arc of the path 'a', 'b', 'c' has a capacity"),
        ({"source": "c", "target": "b", "demand": {"a": 1}}, mo.Infeasible, "'a' must receive a net 1"),
        ({"surplus": True, "demand": {"a": -1, "c": 2}}, mo.Infeasible, "1 is supplied in all, but 2 is demanded"),
        ({"surplus": True, "demand": {"a": 1, "c": -2}}, mo.Infeasible, "'a'.* must receive a net 1"),
    ],
)
def test_faults_of_open_supplies_are_named(options, error, message):
    with pytest.raises(error, match=message):
        next(mo.rank_flows(nx.DiGraph([("a", "b"), ("b", "c")]), **options))


@pytest.mark.parametrize(("unit", "amount"), [(1, 9), (2**55, 9), (2**55, 10**6)], ids=["small", "steps", "first"])
@pytest.mark.parametrize("sign", [1, -1])
def test_scenario_costs_are_exact_in_any_order_of_reading_and_beyond_64_bits(unit, amount, sign):
    costs = np.array([[1, 2, 3], [0, 7 * unit, -5 * unit]], object) * sign
    arcs = [(0, 1, {"weight": tuple(cost)}) for cost in costs.T] + [(1, 0, {"weight": (sign, sign * unit)})]
    costs = np.column_stack([costs, [sign, sign * unit]])
    net = network(arcs, {0: -amount, 1: amount}, nx.MultiDiGraph)
    flows = list(islice(mo.rank_flows(net, maximize=sign < 0, lam=(1, 0)), 3000))
    for found in (flows[100], *flows[:200], *flows[:-200:-1]):
        expected = tuple(costs @ found.to_numpy().astype(object))
        assert (found.g, found.f) == ((max if sign > 0 else min)(expected), expected)
