"""The benchmarks' instances, peers and tables, and a short differential run."""

import subprocess
import sys
from itertools import islice
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo
from benchmarks import stream_peers as peers
from benchmarks.differential.case import Fault
from benchmarks.differential.run import FAMILIES, FAMILIES_BY_KIND, run_case
from benchmarks.instances import MINMAX_CLASSES, assignment, costs, flow, graph, grid, instance_class
from benchmarks.table import Table, Target, agreement, show
from benchmarks.timing import ranked_costs


def weights(made):
    return made.tolist() if isinstance(made, np.ndarray) else list(made.edges(data=True))


@pytest.mark.parametrize("kind", MINMAX_CLASSES, ids=lambda kind: kind.name)
def test_an_instance_depends_on_its_seed_alone(kind):
    assert weights(kind.make(1)) == weights(kind.make(1)) != weights(kind.make(2))


def test_cost_styles_keep_their_ranges():
    uniform, opposed, alike = (costs(np.random.default_rng(0), 9000, 3, s) for s in ("uniform", "opposed", "alike"))
    assert (uniform.min(), uniform.max()) == (1, 1000)
    assert 1003 <= opposed.sum(axis=0).min() <= opposed.sum(axis=0).max() <= 1600
    assert np.ptp(alike, axis=0).max() == 250


def test_networks_have_their_shape():
    net = flow(16, 20, 7, seed=0)
    assert sorted(nx.get_node_attributes(net, "demand").values()) == [-7] * 4 + [7] * 4
    assert nx.is_strongly_connected(net.edge_subgraph(e for e in net.edges if net.edges[e]["capacity"] == 28))
    assert nx.is_connected(graph(30, 5, seed=0))
    assert nx.shortest_path_length(grid(4, seed=0), 0, 15) == 6


@pytest.mark.parametrize(
    ("kind", "peer", "count"),
    [
        (instance_class("flows", flow, 16, 60, 9), peers.network_simplex, 1),
        (instance_class("assignments", assignment, 8), peers.scipy_assignment, 1),
        (instance_class("trees", graph, 7, 10), peers.tree_iterator, 20),
        (instance_class("arborescences", graph, 5, 6, both_ways=True), peers.tree_iterator, 10),
        (instance_class("matchings", graph, 8, 20), peers.lawler_matchings, 20),
        (instance_class("matchings", graph, 8, 20), peers.rustworkx_matching, 1),
        (instance_class("cuts", graph, 8, 12), peers.lawler_cuts, 20),
    ],
    ids=lambda value: getattr(value, "family", ""),
)
def test_peers_rank_the_same_problem(kind, peer, count):
    made = kind.make(0)
    assert peer(made, count)() == ranked_costs(kind, made, count)


def test_a_table_shows_missed_targets_and_fails_on_differing_answers(capsys):
    rows = [(*Target(100, 30, at_most=True).cells(50), agreement(False))]
    assert not show(Table("Title", ("Must", "Aim", "Answers"), rows))
    assert "|---|---|---|\n| ≤ 100: met | ≤ 30: MISSED | DIFFER |" in capsys.readouterr().out


@pytest.mark.parametrize("family", FAMILIES)
def test_a_short_differential_run_finds_no_fault(family):
    verdicts = [run_case(family, seed, eager=seed % 2 == 1).name for seed in range(40)]
    assert verdicts.count("agreed") >= 20


@pytest.mark.parametrize(
    ("kind", "family"), [(kind, family) for kind in ("constrained", "structured") for family in FAMILIES_BY_KIND[kind]]
)
def test_the_other_kinds_of_differential_run_find_no_fault(kind, family, monkeypatch):
    monkeypatch.setattr("benchmarks.differential.race.OUR_SECONDS", 0.05)
    verdicts = [run_case(family, seed, kind, patience=0.3).name for seed in range(6 if kind == "constrained" else 2)]
    assert "agreed" in verdicts


@pytest.mark.parametrize("slip", [-1, 1], ids=["too strict", "too lax"])
def test_the_differential_run_notices_a_limit_that_is_one_off(slip, monkeypatch):
    def slipped(problem, weight, *, at_least, at_most, constrain=mo.constrain):
        return constrain(problem, weight, at_least=at_least, at_most=at_most + slip if at_least is None else at_most)

    monkeypatch.setattr(mo, "constrain", slipped)
    with pytest.raises(Fault):
        for seed in range(100):
            run_case("subsets", seed, "constrained")


@pytest.mark.parametrize(
    "spoil",
    [lambda stream: islice(stream, 2), lambda stream: islice(stream, 1, None), lambda s: [*islice(s, 2)] * 2],
    ids=["ends early", "loses the best", "repeats"],
)
def test_the_differential_run_notices_a_spoilt_stream(spoil, monkeypatch):
    rank_minmax = mo.rank_minmax
    monkeypatch.setattr(mo, "rank_minmax", lambda problem: spoil(rank_minmax(problem)))
    with pytest.raises(Fault):
        for seed in range(100):
            run_case("assignments", seed)


def test_the_command_lists_its_tables():
    command = [sys.executable, "-m", "benchmarks", "--help"]
    assert "parallel" in subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True).stdout
