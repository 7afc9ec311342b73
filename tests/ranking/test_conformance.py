"""The one suite that every family passes: whole streams, and the consumers on them, against brute force."""

import json
import pickle
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mo_stream as mo

from ..cases import KINDS, identity, truths

pytestmark = pytest.mark.parametrize("family", KINDS)


def lambdas(truth):
    shares = st.tuples(*[st.integers(0, 3)] * truth.setting.scenarios).filter(any)
    return st.none() | shares


@given(data=st.data())
def test_stream_equals_brute_force(family, data):
    truth = data.draw(truths(family))
    stream = mo.rank(truth.problem, lam=data.draw(lambdas(truth)))
    if not truth.f:
        with pytest.raises(mo.Infeasible):
            next(stream)
        return
    solutions = list(stream)
    assert [s.rank for s in solutions] == list(range(1, len(truth.f) + 1))
    assert {identity(s) for s in solutions} == set(truth.f)
    lam = [Fraction(share) for share in solutions[0].lam]
    assert sum(lam) == pytest.approx(1)
    rounding = 1e-12 * truth.setting.unit
    true_h = [sum(share * cost for share, cost in zip(lam, truth.f[identity(s)], strict=True)) for s in solutions]
    slack = truth.tolerance + (rounding if len(lam) > 1 else 0)
    assert all(truth.sign * (later - earlier) >= -slack for earlier, later in pairwise(true_h))
    assert all(truth.sign * later.h >= truth.sign * earlier.h for earlier, later in pairwise(solutions))
    for solution, h in zip(solutions, true_h, strict=True):
        assert all(map(truth.close, solution.f, truth.f[identity(solution)]))
        assert abs(Fraction(solution.h) - h) <= slack
        assert solution.g == truth.g(solution.f)
        assert truth.sign * solution.h <= truth.sign * solution.bound <= truth.sign * solution.g
        assert all(type(cost) is type(truth.setting.unit) for cost in solution.f) or not solution.x


@given(data=st.data())
def test_bounds_enclose_the_optimum_at_every_step(family, data):
    truth = data.draw(truths(family).filter(lambda truth: truth.f))
    optimum, lam = truth.sorted_g[0], data.draw(lambdas(truth))
    steps = list(mo.track(mo.rank(truth.problem, lam=lam)))
    assert [step.count for step in steps] == list(range(1, len(truth.f) + 1))
    assert all(step.lower - truth.tolerance <= optimum <= step.upper + truth.tolerance for step in steps)
    assert steps[-1].optimal
    result = mo.optimize(mo.rank(truth.problem, lam=lam))
    assert result.status == "optimal"
    assert truth.close(result.best.g, optimum)
    assert result.count == next(step.count for step in steps if step.optimal)


@given(data=st.data())
def test_problems_and_solutions_are_values(family, data):
    truth = data.draw(truths(family).filter(lambda truth: truth.f))
    twin = pickle.loads(pickle.dumps(truth.problem))
    for solution, again, _ in zip(mo.rank(truth.problem), mo.rank(twin), range(5), strict=False):
        assert solution == again == pickle.loads(pickle.dumps(solution))
        assert hash(solution) == hash(again)
        assert json.loads(json.dumps(solution.to_dict())) == solution.to_dict()
        assert solution.to_numpy().sum() == sum(solution.x.values())
        thawed = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(solution))))
        assert thawed.to_dict() == solution.to_dict()
        assert np.array_equal(thawed.to_numpy(), solution.to_numpy())
        assert drawn(thawed) == drawn(solution)


def drawn(solution):
    try:
        graph = solution.to_networkx()
    except mo.Error as error:
        return str(error)
    return type(graph), list(graph.nodes(data=True)), nx.to_dict_of_dicts(graph)
