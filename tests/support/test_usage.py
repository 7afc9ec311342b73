import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mo_stream._support.usage import Usage

WHOLE = st.integers(-3, 3) | st.integers(-(2**62) + 1, 2**62 - 1)


@given(st.lists(st.tuples(WHOLE, WHOLE), max_size=12), st.integers(-(2**80), 2**80))
def test_integer_totals_are_those_of_python_however_large(terms, offset):
    amounts, weights = np.array(terms, np.int64).reshape(-1, 2).T.copy()
    usage, total = Usage.of_dense(amounts), sum(amount * weight for amount, weight in terms)
    assert usage.total(weights) == total
    assert usage.totals(np.array([weights, -weights]), (offset, 0)) == [offset + total, -total]


@given(st.lists(WHOLE, max_size=12))
def test_a_usage_holds_the_nonzero_amounts(amounts):
    usage = Usage.of_dense(np.array(amounts, np.int64))
    assert usage.elements.tolist() == np.flatnonzero(amounts).tolist()
    assert usage.amounts.tolist() == [amount for amount in amounts if amount]
    assert usage.dense(len(amounts)).tolist() == amounts
    assert pickle.loads(pickle.dumps(usage)).identity() == usage.identity()
    assert Usage.of_dense(np.array([*amounts, 1], np.int64)).identity() != usage.identity()


def test_float_totals_lose_nothing_to_cancellation():
    weights = [1e16, 0.1, -1e16, 0.2]
    assert Usage.of_elements(range(4)).totals(np.array([weights]), (0.0,)) == [float(sum(map(Fraction, weights)))]


def test_too_few_weights_are_refused():
    with pytest.raises((IndexError, ValueError)):
        Usage.of_elements([3]).total(np.zeros(3, np.int64))
