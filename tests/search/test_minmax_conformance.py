"""Every min-max variant of every family, against brute force."""

from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mo_stream as mo

from ..cases import KINDS, drawn_weights, either_way, identity, truths

pytestmark = pytest.mark.parametrize("family", KINDS)


def feasible(family):
    return truths(family).filter(lambda truth: truth.f)


def assert_optimal(truth, result):
    assert result.status == "optimal"
    assert result.lower == result.upper == result.best.g
    assert all(map(truth.close, result.best.f, truth.f[identity(result.best)]))
    assert truth.close(result.best.g, truth.sorted_g[0])


@given(data=st.data())
def test_solve_and_search(family, data):
    truth = data.draw(truths(family))
    for method in ("auto", "ranking"):
        if not truth.f:
            with pytest.raises(mo.Infeasible):
                mo.solve(truth.problem, method=method)
            continue
        assert_optimal(truth, mo.solve(truth.problem, method=method))
        steps = list(mo.search(truth.problem, method=method))
        assert all(step.lower - truth.tolerance <= truth.sorted_g[0] <= step.upper + truth.tolerance for step in steps)
        assert [step.optimal for step in steps] == [False] * (len(steps) - 1) + [True]


@given(data=st.data())
def test_a_gap_is_honoured(family, data):
    truth = data.draw(feasible(family))
    eps = data.draw(st.integers(1, 4)) * truth.setting.unit
    result = mo.solve(truth.problem, eps=eps)
    assert result.status in ("optimal", "within_gap")
    assert result.gap <= eps
    assert result.lower - truth.tolerance <= truth.sorted_g[0] <= result.upper + truth.tolerance


@given(data=st.data())
def test_rank_minmax(family, data):
    truth = data.draw(feasible(family))
    solutions = list(mo.rank_minmax(truth.problem))
    assert sorted(map(identity, solutions), key=hash) == sorted(truth.f, key=hash)
    assert [s.rank for s in solutions] == list(range(1, len(solutions) + 1))
    assert all(truth.close(s.g, g) for s, g in zip(solutions, truth.sorted_g, strict=True))
    assert all(truth.sign * earlier.g <= truth.sign * later.g for earlier, later in pairwise(solutions))


@given(data=st.data())
def test_pareto(family, data):
    truth = data.draw(feasible(family))
    result = mo.solve(truth.problem, pareto=True)
    assert_optimal(truth, result)
    for other in truth.f.values():
        gains = [truth.sign * (mine - its) for mine, its in zip(truth.f[identity(result.best)], other, strict=True)]
        assert min(gains) < -truth.tolerance or max(gains) <= truth.tolerance


@given(data=st.data())
def test_regret(family, data):
    truth = data.draw(feasible(family))
    optima = [(max if truth.setting.maximize else min)(costs) for costs in zip(*truth.f.values(), strict=True)]
    shifted = {key: tuple(cost - best for cost, best in zip(f, optima, strict=True)) for key, f in truth.f.items()}
    problem = mo.regret(truth.problem)
    assert type(problem) is type(truth.problem)
    assert_optimal(truth._replace(f=shifted), mo.solve(problem))


@given(data=st.data())
def test_bottleneck(family, data):
    truth = data.draw(feasible(family))
    worst, offsets = min if truth.setting.maximize else max, truth.setting.offsets or [0] * truth.setting.scenarios
    f = {
        key: tuple(
            Fraction(offset) + worst((Fraction(costs[q]) * amount for costs, amount in terms), default=0)
            for q, offset in enumerate(offsets)
        )
        for key, terms in truth.terms.items()
    }
    assert_optimal(truth._replace(f=f), mo.solve_bottleneck(truth.problem))


@given(data=st.data())
def test_each_diverse_solution_is_the_best_that_differs_enough(family, data):
    truth = data.draw(truths(family).filter(lambda truth: truth.f))
    weight, weight_of = drawn_weights(data.draw, [dict(x) for x, _ in truth.f], 0)
    overlap, left, ended = data.draw(st.sampled_from([0, 0.3, 0.5, 0.9])), dict(truth.f), False
    for rank, solution in enumerate(mo.rank_diverse(truth.problem, overlap, weight=weight), 1):
        assert (solution.rank, ended) == (rank, False)
        assert truth.close(truth.g(left[identity(solution)]), truth._replace(f=left).sorted_g[0])
        assert truth.close(solution.g, truth.g(left[identity(solution)]))
        is_undirected = getattr(truth.problem._labels.keys, "both_ways", False)
        same = either_way if is_undirected else lambda key: key
        used, total = set(map(same, solution.x)), sum(weight_of(key) * amount for key, amount in solution.x.items())
        left = {
            found: f
            for found, f in left.items()
            if sum(weight_of(key) * amount for key, amount in found[0] if same(key) in used)
            <= Fraction(str(overlap)) * total
        }
        ended = total <= 0
    assert ended or not left
