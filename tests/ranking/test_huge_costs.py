"""A huge cost that every solution pays leaves the choice among the small ones sharp."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest

import mo_stream as mo


@pytest.mark.parametrize("huge", [float(2**63), 1e30, -1e200])
@pytest.mark.parametrize("maximize", [False, True])
def test_assignments_with_a_huge_row(huge, maximize):
    rng = np.random.default_rng(0)
    for scenarios in (1, 2):
        small = rng.random((scenarios, 4, 4))
        small[:, 0] = 0
        cost, sign = small.copy(), -1 if maximize else 1
        cost[:, 0] = huge
        problem = mo.Assignments(cost, maximize=maximize)
        totals = np.array([sign * small[:, range(4), columns].sum(axis=1) for columns in permutations(range(4))])

        def small_costs(solution, small=small, sign=sign):
            return sign * (small * solution.to_numpy()).sum(axis=(1, 2))

        ranked = list(mo.rank(problem, lam=[1] * scenarios))
        assert [small_costs(s).sum() for s in ranked] == pytest.approx(sorted(totals.sum(axis=1)))
        assert all(s.h == s.g == huge for s in ranked)
        result = mo.solve(problem)
        assert result.optimal and small_costs(result.best).max() == pytest.approx(totals.max(axis=1).min())


def test_paths_over_one_of_two_huge_bridges():
    net = nx.DiGraph()
    net.add_weighted_edges_from([(0, 1, 1e30), (0, 2, 1e30), (1, 3, 0.7), (2, 3, 0.2), (1, 2, 0.3), (0, 3, 2e30)])
    assert [s.nodes for s in mo.rank_paths(net, 0, 3)] == [(0, 2, 3), (0, 1, 2, 3), (0, 1, 3), (0, 3)]
