"""What the problems over a plain vector of costs have in common."""

import inspect
import math
from collections.abc import Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from .._model.amounts import Keys
from .._model.boxes import NEVER, Box, Ints, Mask
from .._model.costs import Costs, allowed_elements, make_costs
from .._model.errors import InvalidInput
from .._model.family import Family
from .._model.labels import Labels
from .._model.messages import warn
from .._model.numbers import Numbers, read_numbers, read_whole
from .._model.problem import Problem
from .._support.usage import Usage
from .tables import is_pandas


class Items(NamedTuple):
    values: NDArray[Any]
    allowed: Mask
    maximize: bool
    names: Sequence[Any] | None

    @property
    def size(self) -> int:
        return len(self.allowed)

    @property
    def box(self) -> Box:
        return Box.binary(self.allowed)

    def costs(self, offsets: Any, limit: int) -> Costs:
        return make_costs(self.values, self.allowed, self.maximize, offsets, limit, _describe_index)


def read_items(cost: Any, maximize: bool) -> Items:
    """From m costs, or from Q rows of them."""
    numbers = read_numbers(cost, "cost", lambda at: f"cost{list(at)}")
    if numbers.finite.ndim not in (1, 2):
        raise InvalidInput(f"cost must be a vector, or one for each scenario, but has the shape {numbers.finite.shape}")
    numbers = numbers.arranged(np.atleast_2d)
    if type(cost).__name__ == "DataFrame" and cost.shape[0] > cost.shape[1]:
        warn("each row of the DataFrame is taken as a scenario; if the rows are items, transpose it or use mo.read")
    names = labels_of(cost[0] if isinstance(cost, list | tuple) and cost else cost)
    return Items(numbers.finite, allowed_elements(numbers, maximize, _describe_index), maximize, names)


def labels_of(values: Any) -> list[Any] | None:
    """Those of a Series, or of a DataFrame's columns."""
    return values.axes[-1].tolist() if hasattr(values, "axes") else None


def _describe_index(index: int) -> str:
    return f"element {index}"


@frozen(eq=False, slots=False)
class IndexLabels(Labels):
    keys: Keys
    names: Sequence[Any] | None = None
    """The labels that the costs came with, by which a Series of weights is matched to them."""

    def to_numpy(self, usage: Usage) -> Ints:
        return usage.dense(self.keys.count)

    def read_weights(self, weight: Any) -> Numbers:
        numbers = read_array(weight, (self.keys.count,))
        if self.names is None or not is_pandas(weight, "Series"):
            return numbers
        given, own = list(map(str, weight.index)), list(map(str, self.names))
        if len(place := {label: index for index, label in enumerate(given)}) == len(own) and place.keys() == set(own):
            return numbers.arranged(lambda part: part[[place[label] for label in own]])
        if given not in (own, list(map(str, range(len(own))))):
            warn("the labels of weight are not those of the items, so it is taken in its order")
        return numbers

    def elements_named(self, key: Any) -> Sequence[int] | None:
        return [int(key)] if isinstance(key, Integral) and 0 <= int(key) < self.keys.count else None


def read_array(weight: Any, shape: tuple[int, ...]) -> Numbers:
    """The weights of a side constraint."""
    if isinstance(weight, str) or callable(weight):
        raise InvalidInput(f"a name or a function is a weight only on a graph; give an array of the shape {shape}")
    numbers = read_numbers(weight, "weight", lambda at: f"weight{list(at)}")
    if numbers.finite.shape != shape and not numbers.finite.size == math.prod(shape) == 0:
        raise InvalidInput(f"weight must have the shape {shape} of one scenario's cost, but has {numbers.finite.shape}")
    return numbers.arranged(lambda part: part.reshape(shape))


class ItemProblem(Problem):
    """A problem whose solutions are sets of indices into its costs."""

    def _set_up_items(self, family: Family, costs: Costs, names: Sequence[Any] | None = None) -> None:
        self._set_up(family, costs, IndexLabels(Keys(costs.values.shape[1]), names))


def summable_limit(count: int) -> int:
    """The largest weight of which `count` stay below NEVER."""
    return (NEVER - 1) // max(count, 2)


def read_count(value: Any, name: str) -> int:
    if type(value) is int and 0 <= value < NEVER:
        return value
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
