"""Side rows that are small knapsacks get a bound of their own."""

from itertools import islice, product

import numpy as np
import pytest

import mo_stream as mo
from mo_stream._search import knapsack_bounds, rounds
from mo_stream._search.knapsacks import Knapsacks


@pytest.mark.parametrize("seed", range(20))
def test_knapsacks_against_every_subset(seed):
    rng = np.random.default_rng(seed)
    weights, profits, room = rng.integers(1, 12, 7), rng.integers(-3, 9, 7).astype(float), int(rng.integers(0, 25))
    subsets = np.array([subset for subset in product((0, 1), repeat=7) if weights @ subset <= room])
    totals, knapsacks = subsets @ profits, Knapsacks(np.array([0, 7]), weights, np.array([room]))
    (best,), packed = knapsacks.pack(profits)
    assert best == totals.max() == packed @ profits and packed @ weights <= room
    losses = [[best - totals[column == amount].max(initial=-np.inf) for column in subsets.T] for amount in (0, 1)]
    assert knapsacks.losses(profits).tolist() == losses


@pytest.mark.parametrize("scenarios, scale", [(1, 1), (2, 1), (1, np.pi)])
def test_generalised_assignments_against_every_choice(scenarios, scale, monkeypatch):
    jobs, agents, stronger = 8, 3, []

    def watched(*arguments):
        stronger.append((yield from knapsack_bounds.with_knapsack_rows(*arguments)))
        return stronger[-1]

    monkeypatch.setattr(rounds, "_WORK_BEFORE_KNAPSACKS", 0)
    monkeypatch.setattr(rounds, "with_knapsack_rows", watched)
    choices = np.eye(agents, dtype=int)[list(product(range(agents), repeat=jobs))].reshape(-1, jobs * agents)
    for seed in range(8):
        rng = np.random.default_rng(seed)
        cost = rng.integers(10, 50, (scenarios, jobs * agents)) * scale
        rows = rng.integers(5, 25, jobs * agents) * (np.arange(jobs * agents) % agents == np.arange(agents)[:, None])
        problem = mo.Bases(cost, mo.partition_matroid(np.repeat(range(jobs), agents).tolist()))
        for row in rows:
            problem = mo.constrain(problem, row, at_most=40)
        expected = np.sort((choices[(choices @ rows.T <= 40).all(axis=1)] @ cost.T).max(axis=1))
        assert mo.solve(problem).upper == pytest.approx(expected[0])
        assert [s.g for s in islice(mo.rank_minmax(problem), 20)] == pytest.approx(expected[:20].tolist())
    assert any(stronger)
