"""A solve that would run past the time limit, on a clock that only the tests move."""

from itertools import count

import numpy as np
import pytest

import mo_stream as mo
from benchmarks.instances import assignment, flow, graph
from mo_stream._ranking import deadline
from mo_stream._search import ranking_method
from mo_stream._support.slices import checking

PROBLEMS = [
    mo.Flows(flow(12, 40, 5, seed=0, scenarios=3)),
    mo.Assignments(assignment(6, seed=0, scenarios=3)),
    mo.Matchings(graph(10, 30, seed=0, scenarios=3)),
    mo.Cuts(graph(10, 30, seed=0, scenarios=3), 0, 9, "weight"),
]


@pytest.mark.parametrize("problem", PROBLEMS, ids=repr)
def test_a_check_reaches_into_the_solve(problem):
    with checking(lambda: 1 / 0), pytest.raises(ZeroDivisionError):
        next(mo.rank(problem, lam=(1, 1, 1)))


@pytest.mark.parametrize("problem", PROBLEMS, ids=repr)
@pytest.mark.parametrize("slices", [0, 2, 4])
def test_a_solve_that_is_cut_short_leaves_a_solution_and_true_bounds(problem, slices, monkeypatch):
    optimum, ticks = mo.solve(problem).best.g, count()
    monkeypatch.setattr(deadline, "perf_counter", lambda: 0 if next(ticks) <= slices else 10**6)
    result = mo.solve(problem, method="ranking", time_limit=1000)
    assert next(ticks) <= slices + 2
    assert result.lower <= optimum <= result.upper == result.best.g
    assert result.status == ("optimal" if result.lower == result.upper else "stopped")


def test_scenarios_that_compete_need_no_dearest_solution(monkeypatch):
    monkeypatch.delattr(ranking_method, "_greatest")
    problem = mo.Assignments(np.random.default_rng(0).integers(1, 100, (3, 8, 8)))
    assert mo.solve(problem, method="ranking").best.g == mo.solve(problem).best.g
