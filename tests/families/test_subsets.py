import math
from itertools import combinations, islice

import numpy as np
import pytest

import mo_stream as mo


def test_powers_of_two_count_upward():
    assert [s.h for s in mo.rank_subsets(2 ** np.arange(10))] == list(range(1024))


@pytest.mark.parametrize("size", [0, 1, 5, 11, 12])
def test_selections_equal_brute_force(size):
    cost = np.random.default_rng(size).integers(-9, 9, 12)
    solutions = list(mo.rank_subsets(cost, size=size))
    assert [s.h for s in solutions] == sorted(map(sum, combinations(cost, size)))
    assert all(cost @ s.to_numpy() == s.h for s in solutions)
    assert {tuple(s.x) for s in solutions} == set(combinations(range(12), size))


def test_one_of_thousands_is_a_sort():
    cost = np.random.default_rng(0).integers(0, 10**6, 5000)
    assert [s.h for s in mo.rank_subsets(cost, size=1)] == sorted(cost)


def test_half_of_thousands_counts_the_partitions_of_each_number():
    extra = [s.h - sum(range(2500)) for s in islice(mo.rank_subsets(np.arange(5000), size=2500), 139)]
    assert np.bincount(extra).tolist() == [1, 1, 2, 3, 5, 7, 11, 15, 22, 30, 42]


@pytest.mark.parametrize("size", [-1, 1.5, "2", True, math.inf, [1]])
def test_a_bad_size(size):
    with pytest.raises(mo.InvalidInput, match="size"):
        mo.Subsets([1, 2], size=size)


@pytest.mark.parametrize(("cost", "cause"), [([1, 2], "there are only 2"), ([1, math.inf, 2], "only 2 of the 3")])
def test_too_large_a_size(cost, cause):
    with pytest.raises(mo.Infeasible, match=f"no subset has 3 elements: {cause}"):
        next(mo.rank_subsets(cost, size=3))
