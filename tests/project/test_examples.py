"""Each example runs as a script, and what it prints is checked against brute force or a peer."""

import json
import math
import re
import runpy
import sys
from collections import Counter
from itertools import combinations, permutations, product
from pathlib import Path

import matplotlib
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.stats import multivariate_normal

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def run(capsys, monkeypatch):
    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
        monkeypatch.syspath_prepend(EXAMPLES)
        return runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__"), capsys.readouterr().out

    return run


def min_max_flow(net, weights, budget=None):
    """By a general solver: minimise z, the last variable, subject to z >= each scenario."""
    costs = np.array([[data[name] for *_, data in net.edges(data=True)] + [-1] for name in weights])
    balance = np.c_[nx.incidence_matrix(net, oriented=True).toarray(), np.zeros(len(net))]
    demands = [demand for _, demand in net.nodes(data="demand", default=0)]
    constraints = [LinearConstraint(costs, ub=0), LinearConstraint(balance, demands, demands)]
    if budget is not None:
        constraints.append(LinearConstraint([toll for *_, toll in net.edges(data="toll")] + [0], ub=budget))
    upper = [capacity for *_, capacity in net.edges(data="capacity", default=1)] + [np.inf]
    objective = np.eye(len(upper))[-1]
    return round(milp(objective, constraints=constraints, integrality=1 - objective, bounds=(0, upper)).fun)


def test_robust_shipping(run):
    names, out = run("robust_shipping")
    assert f"is optimal: no plan has a worst case below {min_max_flow(names['network'](), names['WEATHER'])}." in out


def test_paper_example(run):
    _, out = run("paper_example")
    assert re.findall(r"g = (\d+)", out) == ["30", "45", "8"]
    assert "min-max: 1-3' 2-1' 3-2'" in out


def test_unknown_lot_sizes(run):
    names, out = run("unknown_lot_sizes")
    costs = np.array(list(names["UNIT_COSTS"].values()))
    optimum = min(costs[:, range(4), order].sum(axis=1).max() for order in permutations(range(4)))
    assert re.findall(r"at worst (\d+)", out)[1] == str(optimum)


def test_print_shop(run):
    names, out = run("print_shop")
    plans = np.array(list(product(range(3), repeat=8)))[:, :, None] == range(3)
    makespans = (np.where(plans, names["MINUTES"].to_numpy(), 0).sum(axis=1) + names["FREE_AT"]).max(axis=1)
    optima = [makespans.min(), makespans[plans[:, :, 2].sum(axis=1) <= 2].min()]
    assert list(map(int, re.findall(r"after (\d+) minutes, optimal", out))) == optima


def test_expert_scenarios(run):
    names, out = run("expert_scenarios")
    estimates = names["ESTIMATES"]
    trees = [edges for edges in combinations(estimates, 4) if nx.is_tree(nx.Graph(edges))]
    totals = np.array([np.sum([estimates[edge] for edge in edges], axis=0) for edges in trees])
    printed = np.array(re.findall(r"geologist (\d+), builder (\d+), lawyer (\d+)", out), int)
    assert printed.max(axis=1).tolist() == [totals.max(axis=1).min(), (totals - totals.min(axis=0)).max(axis=1).min()]


def test_tracking_hypotheses(run):
    names, out = run("tracking_hypotheses")
    seen, clutter = names["DETECTION_PROBABILITY"], names["CLUTTER_DENSITY"]

    def likelihood_ratio(track, detection):
        if detection == "missed":
            return 1 - seen
        squared = math.dist(names["PREDICTED"][track], names["DETECTED"][int(detection)]) ** 2
        return (squared <= names["GATE"]) * seen * math.exp(-squared / 2) / (2 * math.pi) / clutter

    weights = {
        choice: math.prod(likelihood_ratio(*pair) for pair in enumerate(choice))
        for choice in product(["0", "1", "2", "3", "missed"], repeat=3)
        if all(choice.count(detection) < 2 for detection in "0123")
    }
    likely = {choice: weight for choice, weight in weights.items() if 1000 * weight > max(weights.values())}
    printed = {tuple(choice): float(share) for share, *choice in map(str.split, out.splitlines()[1:])}
    assert printed == pytest.approx(
        {choice: weight / sum(likely.values()) for choice, weight in likely.items()}, abs=6e-4
    )


def test_tracker_step(run):
    names, out = run("tracker_step")
    seen, clutter = names["DETECTION_PROBABILITY"], names["CLUTTER_DENSITY"]

    def likelihood_ratio(expected, detection):
        if detection == "missed":
            return 1 - seen
        return seen * multivariate_normal(expected).pdf(names["DETECTED"][int(detection)]) / clutter

    exact, total = Counter(), 0
    for weight, tracks in names["PRIORS"]:
        for choice in product(["0", "1", "2", "missed"], repeat=len(tracks)):
            if all(choice.count(detection) < 2 for detection in "012"):
                total += (likelihood := weight * math.prod(map(likelihood_ratio, tracks.values(), choice)))
                exact.update(dict.fromkeys(zip(tracks, choice, strict=True), likelihood))
    printed = {(track, detection): float(share) for track, detection, share in map(str.split, out.splitlines()[1:])}
    assert {pair: printed.get(pair, 0) for pair in exact} == pytest.approx(
        {pair: likelihood / total for pair, likelihood in exact.items()}, abs=1e-4
    )


def test_toll_budget(run):
    names, out = run("toll_budget")
    net, budget = names["city"]().to_directed(), names["BUDGET"]
    nx.set_node_attributes(net, {names["START"]: -1, names["END"]: 1}, "demand")
    minutes, tolls = np.array(re.findall(r"(\d+) minutes, toll (\d+)", out), int).T.tolist()
    assert minutes[0] == min_max_flow(net, ["morning"]) < minutes[1] == min_max_flow(net, ["morning"], budget)
    assert minutes[1:6] == sorted(minutes[1:6])
    assert minutes[6] == min_max_flow(net, ["morning", "evening"], budget)
    assert tolls[0] > budget >= max(tolls[1:])


def test_alternative_routes(run, tmp_path):
    matplotlib.use("agg")
    names, out = run("alternative_routes", tmp_path / "routes.png")
    roads = names["road_map"]()
    routes = [list(map(int, nodes.split(","))) for nodes in re.findall(r"by \((.*)\)", out)]

    def shared(first, second):
        edges = nx.intersection(nx.path_graph(first), nx.path_graph(second)).edges
        return sum(roads.edges[edge]["minutes"] for edge in edges) / nx.path_weight(roads, first, "minutes")

    assert len(routes) == 8 and (tmp_path / "routes.png").exists()
    assert nx.path_weight(roads, routes[4], "minutes") == nx.shortest_path_length(roads, 0, 1, "minutes")
    assert shared(*routes[:2]) > names["OVERLAP"] >= max(shared(*pair) for pair in combinations(routes[4:], 2))


def test_one_root_parse(run):
    names, out = run("one_root_parse")
    scores = names["SCORES"]
    parses = [
        (sum(scores[word][head] for word, head in zip(scores, heads, strict=True)), heads.count("ROOT"))
        for heads in product(*scores.values())
        if nx.is_arborescence(nx.DiGraph(zip(heads, scores, strict=True)))
    ]
    one_root = sorted((score for score, roots in parses if roots == 1), reverse=True)
    assert max(parses)[1] == 2
    assert list(map(int, re.findall(r"score (\d+)", out))) == [max(parses)[0], *one_root[:3]]


def test_pipeline(run, tmp_path):
    names, _ = run("pipeline", tmp_path / "trees.jsonl")
    costs = [json.loads(line)["h"] for line in (tmp_path / "trees.jsonl").read_text().splitlines()]
    assert len(costs) == 20 and costs == sorted(set(costs))
    assert costs[0] == nx.minimum_spanning_tree(names["sites"]()).size("weight")


def test_pictures(run, tmp_path):
    matplotlib.use("agg")
    run("pictures", tmp_path)
    drawn = {path.name: path.read_bytes()[:4] for path in tmp_path.iterdir()}
    assert drawn == {path.name: b"\x89PNG" for path in (EXAMPLES.parent / "docs" / "images").iterdir()}


def test_cost_and_emissions(run):
    names, out = run("cost_and_emissions")
    net, (first, second) = names["shipping"](), names["GOALS"]
    printed = [tuple(map(int, pair)) for pair in re.findall(r"(\d+) euros +(\d+) kg", out)]
    assert printed[0][0] == nx.min_cost_flow_cost(net, weight=first)
    assert printed[-1][1] == nx.min_cost_flow_cost(net, weight=second)
    nx.set_edge_attributes(net, nx.get_edge_attributes(net, second), "toll")
    assert all(min_max_flow(net, [first], emissions) == cost for cost, emissions in printed)
