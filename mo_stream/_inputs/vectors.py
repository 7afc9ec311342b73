"""Costs that come as a plain vector, and solutions that are sets of its indices."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from attrs import frozen

from .._model.cells import Ints, Usage
from .._model.errors import InvalidInput
from .._model.labels import Labels
from .._model.numbers import Numbers, read_numbers


def describe_index(index: int) -> str:
    return f"element {index}"


def read_vector(cost: Any) -> Numbers:
    """Q × m costs from m numbers, or from Q rows of them."""
    finite, infinite = read_numbers(cost, "cost", lambda at: f"cost{list(at)}")
    if finite.ndim not in (1, 2):
        raise InvalidInput(f"cost must be a vector, or one for each scenario, but has the shape {finite.shape}")
    return Numbers(np.atleast_2d(finite), np.atleast_2d(infinite))


@frozen(eq=False)
class IndexLabels(Labels):
    """The first `size` elements are the caller's; any others only serve the model."""

    size: int

    def amounts(self, usage: Usage) -> dict[Hashable, int]:
        return dict.fromkeys(usage.elements[usage.elements < self.size].tolist(), 1)

    def to_numpy(self, usage: Usage) -> Ints:
        return Usage.of_elements(list(self.amounts(usage))).dense(self.size)
