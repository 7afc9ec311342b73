import math
from decimal import Decimal
from fractions import Fraction
from itertools import islice, permutations

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import mo_stream as mo

EXAMPLE = [[[1, 15, 2], [4, 1, 15], [15, 2, 1]], [[10, 1, 3], [2, 10, 1], [1, 3, 10]]]


def test_example_1_1_of_the_paper():
    assert next(mo.rank_assignments(EXAMPLE, lam=(1, 0))).g == 30
    assert next(mo.rank_assignments(EXAMPLE, lam=(0, 1))).g == 45
    result = mo.solve(mo.Assignments(EXAMPLE), method="ranking")
    assert (result.status, result.best.g, sorted(result.best.x)) == ("optimal", 8, [(0, 2), (1, 0), (2, 1)])


@pytest.mark.parametrize("shape", [(7, 7), (5, 7), (7, 5)])
@pytest.mark.parametrize("top", [3, 1000])
def test_whole_streams_of_thousands(shape, top):
    cost = np.random.default_rng(top).integers(0, top, shape)
    wide = cost if shape[0] <= shape[1] else cost.T
    every = np.array(list(permutations(range(wide.shape[1]), len(wide))))
    solutions = list(mo.rank_assignments(cost))
    assert [s.h for s in solutions] == sorted(wide[np.arange(len(wide)), every].sum(axis=1).tolist())
    assert len({s.x for s in solutions}) == len(every)


@pytest.mark.parametrize("shape", [(60, 60), (30, 80), (300, 300), (320, 200)])
def test_large_matrices_agree_with_scipy_and_with_their_own_costs(shape):
    cost = np.random.default_rng(1).integers(-50, 1000, shape)
    solutions = list(islice(mo.rank_assignments(cost), 300))
    assert solutions[0].h == cost[linear_sum_assignment(cost)].sum()
    assert [(cost * s.to_numpy()).sum() for s in solutions] == sorted(s.h for s in solutions)
    assert len({s.x for s in solutions}) == 300


def test_sparse_matrices_allow_their_stored_pairs_even_zeros():
    cost = sparse.coo_array(([0, 4, 1, 2], ([0, 0, 1, 1], [0, 2, 0, 1])), shape=(2, 3))
    assert [(s.h, sorted(s.x)) for s in mo.rank_assignments(cost.tocsr())] == [
        (2, [(0, 0), (1, 1)]),
        (5, [(0, 2), (1, 0)]),
        (6, [(0, 2), (1, 1)]),
    ]
    other = sparse.csc_matrix(np.array([[7, 0, 1], [0, 1, 0]]))
    assert sorted(s.f for s in mo.rank_assignments([cost, other])) == [(2, 8), (6, 2)]


def test_data_frames_are_matched_by_label():
    first = pd.DataFrame([[1, 5], [3, 4]], index=["ann", "bo"], columns=["x", "y"])
    best = next(mo.rank_assignments([first, (first * 10).iloc[::-1, ::-1]]))
    assert (dict(best.x), best.f) == ({("ann", "x"): 1, ("bo", "y"): 1}, (5, 50))
    prices = pd.Series({"bo": 0, "ann": 9})
    assert dict(next(mo.rank_assignments(first, unmatched=(prices, 0))).x) == {("ann", "x"): 1}
    for per_scenario in ([prices, prices], pd.DataFrame([prices, prices])):
        assert dict(next(mo.rank_assignments([first, first], unmatched=(per_scenario, 0))).x) == {("ann", "x"): 1}
    with pytest.raises(mo.InvalidInput, match="labels 'z' are not in the first"):
        mo.Assignments([first, first.rename(columns={"y": "z"})])


def test_integers_stay_exact_beside_inf():
    big = 2**55 + 1
    assert [s.h for s in mo.rank_assignments([[big, math.inf], [1, big + 2]])] == [2 * big + 2]


@pytest.mark.parametrize("kind", [np.uint64, Fraction, Decimal])
def test_whole_numbers_of_any_type_stay_exact(kind):
    assert [s.f for s in mo.rank_assignments([[kind(2**53 + 1), np.int64(2**53), -1]])] == [
        (-1,),
        (2**53,),
        (2**53 + 1,),
    ]


def test_empty_matrices_have_the_empty_assignment():
    for cost in ([], np.zeros((0, 3), int), np.zeros((3, 0), int)):
        assert [(s.h, dict(s.x)) for s in mo.rank_assignments(cost)] == [(0, {})]
    assert [s.h for s in mo.rank_assignments(np.zeros((2, 0), int), unmatched=(4, 1))] == [8]


def test_infeasibility_names_the_rows():
    cost = [[1, math.inf, math.inf], [1, math.inf, math.inf], [1, 1, 1]]
    with pytest.raises(mo.Infeasible, match=r"rows 0, 1 can be matched with only the columns 0|columns 1, 2 .* rows 2"):
        next(mo.rank_assignments(cost))


@pytest.mark.parametrize(
    ("cost", "options", "message"),
    [
        ([[1, math.nan]], {}, r"cost\[0, 1\] is NaN"),
        ([[1, "a"]], {}, r"cost\[0, 1\] must be a number"),
        ([[1, 2], [3]], {}, "equal length"),
        ([1, 2], {}, "must be a matrix"),
        ([np.ma.array([[0, 5]], mask=[[0, 1]])] * 2, {}, r"cost\[0, 0, 1\] is masked"),
        ([pd.Series({"a": 1, "b": 2}), pd.Series({"b": 1, "a": 2})], {}, "same labels in the same order"),
        ([[Decimal("1e400")]], {}, "beyond the limit"),
        ([[Fraction(10**400, 3)]], {}, "beyond the limit"),
        ([[np.timedelta64(1, "s"), 2]], {}, "must be a number"),
        (np.zeros((0, 2, 2)), {}, "at least one scenario"),
        ([[1, math.inf]], {"maximize": True}, r"pair \(0, 1\) is inf"),
        ([[1]], {"unmatched": 3}, "must be a pair"),
        ([[1]], {"unmatched": ([1, 2], 0)}, "one for each of the 1 rows"),
        (EXAMPLE, {"lam": (1,)}, "each of the 2 scenarios"),
        (EXAMPLE, {"lam": (1, -1)}, "at least 0"),
        (EXAMPLE, {"lam": (0, 0)}, "not all 0"),
        (EXAMPLE, {"lam": (1, math.nan)}, "NaN"),
    ],
)
def test_bad_input_is_named_at_the_call(cost, options, message):
    with pytest.raises(mo.InvalidInput, match=message):
        mo.rank_assignments(cost, **options)
