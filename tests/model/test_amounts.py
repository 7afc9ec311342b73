"""`Solution.x` against a dict."""

import pickle
from collections.abc import Mapping

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mo_stream._model.amounts import ListedKeys
from mo_stream._support.usage import Usage

KEYS = ["a", ("b", 1), 7, None, 2.5]


@given(st.lists(st.integers(-2, 300), min_size=7, max_size=7))
def test_amounts_read_like_a_dict(amounts):
    """The last two elements have no key, and only serve the model."""
    x = ListedKeys(KEYS).amounts(Usage.of_dense(np.array(amounts)))
    twin = {key: amount for key, amount in zip(KEYS, amounts, strict=False) if amount}
    assert isinstance(x, Mapping) and len(x) == len(twin) and repr(x) == repr(twin)
    assert [list(x), list(x.values()), list(x.items())] == [list(twin), list(twin.values()), list(twin.items())]
    assert x == twin == dict(x) and x != {**twin, "other": 1}
    assert x.keys() - {"a"} == twin.keys() - {"a"}
    for key in [*KEYS, "other"]:
        assert (key in x, x.get(key), x.get(key, 0)) == (key in twin, twin.get(key), twin.get(key, 0))
    again = pickle.loads(pickle.dumps(x))
    assert again == x and hash(again) == hash(x)


def test_amounts_are_read_only():
    x = ListedKeys(KEYS).amounts(Usage.of_elements([0]))
    with pytest.raises(KeyError):
        x[7]
    with pytest.raises(TypeError):
        x["a"] = 2
