"""What holds for streams whatever the family: numbers, λ, independence and start-up."""

import inspect
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import islice, pairwise, permutations

import attrs
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import mo_stream as mo
from benchmarks.instances import assignment, flow, graph


def exact_costs(cost):
    return sorted(
        sum(Fraction(row[column]) for row, column in zip(cost, order, strict=True))
        for order in permutations(range(len(cost)))
    )


@pytest.mark.parametrize("scale", [1e-300, 1e-9, 1.0, 1e12, 1e250])
def test_floats_of_any_scale(scale):
    cost = np.random.default_rng(0).normal(size=(5, 5)) * scale
    found = [s.h for s in mo.rank_assignments(cost)]
    assert found == sorted(found)
    assert found == pytest.approx([float(total) for total in exact_costs(cost)], rel=0, abs=1e-12 * scale)


def test_decimals_tie_exactly():
    assert [s.h for s in mo.rank_assignments([[0.1, 0.3], [0.0, 0.2]])] == [0.3, 0.3]


@pytest.mark.parametrize("huge", [1e12, 1e30, 1e200])
def test_a_huge_cost_does_not_blur_the_small_ones(huge):
    cost = np.random.default_rng(0).random((5, 5)) * 1e-9
    cost[np.random.default_rng(1).random((5, 5)) < 0.3] = huge
    solutions = list(mo.rank_assignments(cost))
    assert len({s.x for s in solutions}) == 120
    assert [s.rank for s in solutions] == list(range(1, 121))
    assert [s.h for s in solutions] == pytest.approx([float(total) for total in exact_costs(cost)], rel=1e-9, abs=0)


def test_small_floats_keep_their_digits_after_a_huge_one():
    assert [s.f for s in mo.rank_assignments([[1e12, 1 / 3, 1 / 7]], maximize=True)] == [(1e12,), (1 / 3,), (1 / 7,)]


@pytest.mark.parametrize(("size", "scenarios"), [(12, 2), (10, 5), (6, 40)])
@pytest.mark.parametrize("unit", [1, 1 / 3])
def test_the_default_lambda_reaches_the_linear_programming_bound(size, scenarios, unit):
    cost = assignment(size, seed=0, scenarios=scenarios) * unit
    sums = np.vstack([np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))])
    relaxed = linprog(
        np.append(np.zeros(size**2), 1),
        np.column_stack([cost.reshape(scenarios, -1), -np.ones(scenarios)]),
        np.zeros(scenarios),
        np.column_stack([sums, np.zeros(2 * size)]),
        np.ones(2 * size),
    )
    assert next(mo.rank_assignments(cost)).h == pytest.approx(relaxed.fun, rel=1e-9)


def test_a_given_lambda_is_normalised_or_refused():
    cost = assignment(4, seed=0, scenarios=2)
    assert next(mo.rank_assignments(cost, lam=(0.3, 0.9))).lam == (0.25, 0.75)
    assert next(mo.rank_assignments(cost * 2**44, lam=(1, 3))).lam == (0.25, 0.75)
    with pytest.raises(mo.InvalidInput, match="within the limit of"):
        mo.rank_assignments(cost * 2**44, lam=(1, 3000))


def test_later_changes_to_the_input_do_not_reach_the_stream():
    net, cost = graph(8, 14, seed=0), assignment(5, seed=0)
    expected = list(mo.rank_trees(net.copy())), list(mo.rank_assignments(cost.copy()))
    streams = mo.rank_trees(net), mo.rank_assignments(cost)
    for *_, data in net.edges(data=True):
        data["weight"] = 0
    net.clear()
    cost[:] = 0
    assert tuple(map(list, streams)) == expected


@pytest.mark.parametrize(
    "problem",
    [
        mo.Flows(flow(20, 80, 5, seed=0, scenarios=2)),
        mo.Assignments(assignment(9, seed=0, scenarios=3)),
        mo.Trees(graph(12, 30, seed=0, scenarios=2)),
    ],
    ids=repr,
)
def test_streams_of_one_problem_do_not_disturb_each_other(problem):
    def start(_=None):
        return list(islice(mo.rank(problem), 150))

    alone = start()
    assert all(a == b == c for a, b, c in zip(mo.rank(problem), mo.rank(problem), alone, strict=False))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(start, range(4))) == [alone] * 4
        assert list(pool.map(lambda s: s.x, islice(mo.rank(problem), 150))) == [s.x for s in alone]
    assert all(earlier.h <= later.h for earlier, later in pairwise(alone))


def test_values_are_frozen_and_streams_are_generators():
    problem = mo.Assignments([[1]])
    assert inspect.isgenerator(mo.rank(problem))
    solution = next(mo.rank(problem))
    for value, name in [(problem, "_costs"), (solution, "h"), (solution, "f"), (solution, "other")]:
        with pytest.raises(attrs.exceptions.FrozenInstanceError):
            setattr(value, name, 0)
    with pytest.raises(TypeError):
        solution.x[0, 0] = 2
    with pytest.raises(mo.InvalidInput, match="expected a problem"):
        mo.rank([[1]])


def python(code, **environment):
    done = subprocess.run([sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_import_loads_nothing_heavy():
    heavy = "{'scipy', 'networkx', 'pandas', 'matplotlib'}"
    assert python(f"import sys, mo_stream; print({heavy} & set(sys.modules))") == "set()"


def test_large_gains_are_never_cut_off():
    net = nx.MultiDiGraph()
    net.add_weighted_edges_from(
        [(0, 3, 1 / 3), (0, 3, 10 / 7), (0, 3, 1e30), (0, 1, 1e6), (1, 2, 1e6), (2, 3, 0.5 - 2e6)]
    )
    assert [s.h for s in mo.rank_paths(net, 0, 3)] == pytest.approx([1 / 3, 0.5, 10 / 7, 1e30])


def test_small_floats_come_in_order_after_a_huge_gain():
    small = np.random.default_rng(0).random(6) * 1e-9
    assert [s.h for s in mo.rank_subsets([-1e12, *small], size=1)] == [-1e12, *sorted(small)]


def test_a_pickled_solution_does_not_grow_with_its_problem():
    def sizes(count):
        line, diagonal = nx.path_graph(count, nx.DiGraph), np.where(np.eye(count), 1.0, np.inf)
        nx.set_edge_attributes(line, 1, "capacity")
        problems = [
            mo.Paths(line, 0, 3),
            mo.Paths(line, [0, 1], 3),
            mo.Cuts(line, 0, 1),
            mo.Flows(line, demand={0: -1, 2: 1}),
            mo.Assignments(diagonal[:3]),
            mo.Subsets(np.arange(count), size=2),
        ]
        return np.array([len(pickle.dumps(mo.solve(problem).best)) for problem in problems])

    assert (sizes(1000) < sizes(10) + 20).all()


@pytest.mark.parametrize("solutions", [mo.rank, mo.rank_minmax, lambda problem: iter([mo.solve(problem).best])])
def test_the_default_lambda_has_no_stray_digits(solutions):
    for seed in range(40):
        costs = np.random.default_rng(seed).integers(1, 12, (2 + seed % 2, 4, 4))
        lam = next(solutions(mo.Assignments(costs / 10 if seed % 3 else costs))).lam
        assert not any(0 < abs(share - round(share, 4)) < 1e-9 for share in lam), lam
