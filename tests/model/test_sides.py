"""The sparse rows of side constraints against a dense matrix."""

from itertools import product

import numpy as np
import pytest

from mo_stream._model.boxes import Box
from mo_stream._model.sides import Row, Sides, Unmet
from mo_stream._support.usage import Usage


def drawn(seed, unit):
    """Sides, with their matrix and limits in steps of `unit`."""
    rng = np.random.default_rng(seed)
    matrix, limits = rng.integers(-4, 5, (3, 4)) * (rng.random((3, 4)) < 0.6), rng.integers(-3, 6, 3)
    rows = zip(matrix, limits.tolist(), strict=True)
    sides = Sides(4, tuple(Row(row.nonzero()[0], row[row != 0] * unit, limit * unit, "") for row, limit in rows))
    return sides, matrix, limits


@pytest.mark.parametrize("unit", [1, 2**55 + 1, 1 / 7])
def test_rows_hold_exactly_where_the_matrix_says_and_tightening_loses_no_solution(unit):
    points = np.array(list(product(range(-1, 2), repeat=4)))
    for seed in range(20):
        sides, matrix, limits = drawn(seed, unit)
        holds = (points @ matrix.T <= limits).all(axis=1)
        assert [sides.hold(Usage.of_dense(point)) for point in points] == holds.tolist()
        try:
            box = sides.tightened(Box(np.full(4, -1), np.full(4, 1)))
        except Unmet:
            assert not holds.any()
        else:
            assert ((box.lower <= points[holds]) & (points[holds] <= box.upper)).all()


@pytest.mark.parametrize("seed", range(3))
def test_columns_and_prices(seed):
    sides, matrix, _ = drawn(seed, 1)
    prices, columns = np.array([0.5, 0, 3]), np.array([3, 0])
    assert sides.dense(columns).tolist() == matrix[:, columns].tolist()
    assert np.array(sides.priced(prices)).tolist() == [(prices @ matrix).tolist(), (prices @ abs(matrix)).tolist()]
