"""What the problems over a plain vector of costs have in common."""

import inspect
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.cells import NEVER, Box, Mask
from .._model.costs import Costs, allowed_elements, make_costs
from .._model.errors import InvalidInput
from .._model.family import Family
from .._model.numbers import read_whole
from .._model.problem import Problem
from .vectors import IndexLabels, describe_index, read_vector


class Items(NamedTuple):
    values: NDArray[Any]
    allowed: Mask
    maximize: bool

    @property
    def size(self) -> int:
        return len(self.allowed)

    @property
    def box(self) -> Box:
        return Box.binary(self.allowed)

    def costs(self, offsets: Any, limit: int) -> Costs:
        return make_costs(self.values, self.allowed, self.maximize, offsets, limit, describe_index)


def read_items(cost: Any, maximize: bool) -> Items:
    numbers = read_vector(cost)
    return Items(numbers.finite, allowed_elements(numbers, maximize, describe_index), maximize)


class ItemProblem(Problem):
    """A problem whose solutions are sets of indices into its costs."""

    def _set_up_items(self, family: Family, costs: Costs) -> None:
        self._set_up(family, costs, IndexLabels(costs.values.shape[1]))


def summable_limit(count: int) -> int:
    """The largest weight of which `count` stay below NEVER."""
    return (NEVER - 1) // max(count, 2)


def read_count(value: Any, name: str) -> int:
    if isinstance(value, bool | np.bool_) or (count := int(read_whole([value], name, lambda _: name)[0])) < 0:
        raise InvalidInput(f"{name} must be a whole number of at least 0, but is {value!r}")
    return count


def check_function(function: Any, name: str, *parameters: str) -> None:
    expected = f"{name} must be a function of ({', '.join(parameters)})"
    if not callable(function):
        raise InvalidInput(f"{expected}, but is {function!r}")
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):  # compiled functions may have none
        return
    try:
        signature.bind(*parameters)
    except TypeError:
        raise InvalidInput(f"{expected}, but takes {signature}") from None
