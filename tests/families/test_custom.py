import math
import runpy
from itertools import count, islice
from pathlib import Path

import numpy as np
import pytest
from more_itertools import powerset

import mo_stream as mo


def any_subset(weights, include, exclude):
    return include | set(np.flatnonzero(weights < 0).tolist()) - exclude


def calls_for(cost, lam=None, **options):
    calls = []

    def oracle(weights, include, exclude):
        calls.append((weights.copy(), include, exclude))
        chosen = any_subset(weights, include, exclude)
        weights[:] = 0  # the array is the oracle's own
        return chosen

    return list(mo.rank(mo.Custom(cost, oracle, **options), lam=lam)), calls


@pytest.mark.parametrize("cost", [[3, -1, 2**55 + 1], [0.1, -2.5, 7.0]])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_oracle_gets_the_costs_of_one_scenario_as_they_are(cost, sign):
    solutions, calls = calls_for(cost, maximize=sign < 0)
    assert [s.h for s in solutions] == pytest.approx(sorted(map(sum, powerset(cost)), reverse=sign < 0))
    for weights, include, exclude in calls:
        assert weights.tolist() == [sign * value for value in cost]
        assert weights.dtype == np.array(cost).dtype
        assert type(include) is type(exclude) is frozenset


@pytest.mark.parametrize("unit", [1, 1e-9 / 3, 1e12 / 7])
@pytest.mark.parametrize("lam", [None, (1, 2), (math.pi, 1)])
def test_blended_weights_are_floats_of_the_size_of_the_costs(unit, lam):
    _, calls = calls_for(np.array([[30, -10, 20], [-5, 25, 10]]) * unit, lam)
    for weights, _, _ in calls:
        assert weights.dtype == np.float64
        assert 15 * unit < np.abs(weights).max() < 60 * unit


def test_a_forbidden_element_is_always_excluded():
    solutions, calls = calls_for([1, math.inf, -2])
    assert [s.h for s in solutions] == [-2, -1, 0, 1]
    assert all(1 in exclude and 1 not in include for _, include, exclude in calls)


def test_dear_elements_cost_no_calls():
    calls = count()
    problem = mo.Custom(np.arange(1, 2001), lambda *arguments: (next(calls), any_subset(*arguments))[1])
    assert [s.h for s in islice(mo.rank(problem), 10)] == [0, 1, 2, 3, 3, 4, 4, 5, 5, 5]
    assert next(calls) < 30


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (7, "neither a collection"),
        ("01", "neither a collection"),
        ({0: 1, 1: 0}, "neither a collection"),
        ((3.5, [0]), "expected the indices"),
        ([0.0], "holds a float"),
        (np.array([True, False, True]), "holds a bool"),
        ([1, 0, 1], "not a 0/1 vector"),
        ([3], r"outside range\(3\)"),
        ([-1], r"outside range\(3\)"),
        (count(), r"outside range\(3\)"),
        ([0], "has 0 of exclude"),
        ([], "lacks 0 of include"),
    ],
)
def test_a_wrong_answer_is_named(answer, message):
    with pytest.raises(mo.InvalidInput, match=message):
        list(mo.rank(mo.Custom([1, 2, 3], lambda weights, include, exclude: answer)))


@pytest.mark.parametrize("cost", [[2, 1], [10**15 + 1, 10**15], [0.7, 1 / 3]])
def test_an_oracle_that_misses_the_optimum_is_caught(cost):
    def first_that_fits(weights, include, exclude):
        return next((option for option in ({0}, {1}) if include <= option and not exclude & option), None)

    with pytest.raises(mo.InvalidInput, match=r"returned \[0\] and then, under more constraints, the cheaper \[1\]"):
        list(mo.rank(mo.Custom(cost, first_that_fits)))


@pytest.mark.parametrize("oracle", [None, lambda weights: []])
def test_the_oracle_is_checked_at_the_call(oracle):
    with pytest.raises(mo.InvalidInput, match=r"function of \(weights, include, exclude\)"):
        mo.Custom([1], oracle)


def test_no_solution():
    with pytest.raises(mo.Infeasible, match="without the forbidden elements 1"):
        next(mo.rank(mo.Custom([1, math.inf], lambda weights, include, exclude: None)))


def test_the_knapsack_example_agrees_with_brute_force(capsys):
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "knapsack.py"), run_name="__main__")
    sizes, values = np.array(example["SIZES"]), np.array(example["VALUES"])
    loads = [list(load) for load in powerset(range(len(sizes))) if sizes[list(load)].sum() <= example["ROOM"]]
    worth = sorted(tuple(values[:, load].sum(axis=1).tolist()) for load in loads)
    assert capsys.readouterr().out.endswith(f"worth {max(worth, key=min)}\n")
    assert sorted(s.f for s in mo.rank(mo.Custom(values, example["pack"], maximize=True))) == worth
