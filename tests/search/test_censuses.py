"""Censuses of assignments, against the plain ranking, which shares no code with them."""

from itertools import islice, takewhile

import numpy as np
import pytest

import mo_stream as mo
from mo_stream._model.walks import CENSUS_ROWS, Event
from mo_stream._ranking.probes import prober
from mo_stream._search import censuses, priced_ranking, ranking
from mo_stream._search.core import Memory, core_for, slack_of

SHAPES = [(1, 1, None), (5, 5, None), (4, 7, None), (7, 4, None), (5, 4, (9, 4)), (30, 30, None), (70, 75, (900, 0))]


def matrix(rng, rows, columns, top):
    cost = rng.integers(0, top, (rows, columns)).astype(float)
    cost[(rng.random(cost.shape) < 0.1) & ~np.eye(rows, columns, dtype=bool)] = np.inf
    return cost


@pytest.mark.parametrize("top", [8, 1000], ids=["ties", "spread"])
@pytest.mark.parametrize(("rows", "columns", "unmatched"), SHAPES)
def test_a_census_lists_each_solution_within_the_slack_once(rows, columns, unmatched, top):
    cost = matrix(np.random.default_rng(rows), rows, columns, top if rows < 10 else 1000 * top)
    problem = mo.Assignments(cost, unmatched=unmatched)
    first = list(islice(mo.rank(problem), 6000))
    last = first[-1].h - (len(first) == 6000)
    family, costs = problem._family, problem._costs
    probe, target = prober(family, costs, family.box)([1.0]), round(last * costs.divisor)
    scenarios = core_for(costs, family.box, probe, target, Memory.blank(costs), 1).scenarios
    rows_of_zeros = np.zeros((CENSUS_ROWS, len(scenarios.elements)))
    census = family.census(probe.optimum, scenarios._replace(costs=rows_of_zeros), slack := slack_of(probe, target))
    listed = []
    while (event := census.run(slack, np.zeros(CENSUS_ROWS), -np.ones(CENSUS_ROWS), 2000)[0]) != Event.DONE:
        assert event != Event.FULL
        listed += [census.found().identity()] if event == Event.FOUND else []
    assert sorted(listed) == sorted(s._usage.identity() for s in takewhile(lambda s: s.h <= last, first))


@pytest.mark.parametrize("credit", [10**5, 10**9], ids=["gives up", "goes on"])
@pytest.mark.parametrize("unit", [1, 2**-0.5], ids=["whole", "floats"])
@pytest.mark.parametrize(("size", "budgets", "unmatched"), [(12, 3, None), (11, 2, (150, 150)), (12, 6, None)])
def test_ranking_by_censuses_equals_a_filter(size, budgets, unmatched, unit, credit, monkeypatch):
    monkeypatch.setattr(ranking, "_FIRST_CREDIT", 0)
    monkeypatch.setattr(priced_ranking, "_FIRST_CREDIT", 0)
    monkeypatch.setattr(censuses, "_FIRST_CREDIT", credit)
    monkeypatch.setattr(censuses, "_CREDIT_PER_SOLUTION", 5000)
    monkeypatch.setattr(censuses, "_TELLING_SAMPLE", 3)
    cost, *uses = np.random.default_rng(size).integers(1, 1000, (1 + budgets, size, size)) * unit
    problem = plain = mo.Assignments(cost, unmatched=unmatched)
    limits = [(0.9 if budgets < 4 else 1.1) * (use * next(mo.rank(plain)).to_numpy()).sum() + 0.5 for use in uses]
    for use, limit in zip(uses, limits, strict=True):
        problem = mo.constrain(problem, use, at_most=limit)
    passed = (s.h for s in mo.rank(plain) if (np.tensordot(uses, s.to_numpy()) <= limits).all())
    found = list(islice(mo.rank(problem), 300))
    assert [s.h for s in found] == pytest.approx(list(islice(passed, 300)), rel=1e-9)
    assert len({s.x for s in found}) == 300


@pytest.mark.parametrize("top", [5, 100])
def test_rank_minmax_by_censuses_equals_sorting(top):
    problem = mo.Assignments(np.random.default_rng(top).integers(0, top, (3, 7, 7)))
    assert [s.g for s in mo.rank_minmax(problem)] == sorted(s.g for s in mo.rank(problem))
