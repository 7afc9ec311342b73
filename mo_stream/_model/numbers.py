"""Turn the caller's numbers into arrays, without losing a digit of an integer."""

import math
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .boxes import NEVER, Ints
from .errors import InvalidInput
from .messages import warn
from .scanning import plain_numbers

Describe = Callable[[tuple[int, ...]], str]
"""Names the number at an index, for an error message."""

_LARGEST_INT = 2**63 - 1
_DEEPEST_MASK = 8  # which ends the search in a list that holds itself


class Numbers(NamedTuple):
    """An array whose infinities are held apart, so that the rest can stay integers."""

    finite: NDArray[Any]
    """int64 or float64; 0 where the number is infinite."""
    infinite: NDArray[np.int8] | None
    """+1 or -1 where the number is infinite, and 0 elsewhere; None if there is no such number."""

    @property
    def infinities(self) -> NDArray[np.int8]:
        return np.zeros(self.finite.shape, np.int8) if self.infinite is None else self.infinite

    def arranged(self, arrange: Callable[[NDArray[Any]], NDArray[Any]]) -> "Numbers":
        """With both parts reshaped or reordered in the same way, and in C order."""
        infinite = None if self.infinite is None else np.ascontiguousarray(arrange(self.infinite))
        return Numbers(np.ascontiguousarray(arrange(self.finite)), infinite)


def first_index(mask: Any) -> tuple[int, ...]:
    return tuple(np.argwhere(mask)[0].tolist())


def read_numbers(data: Any, name: str, describe: Describe) -> Numbers:
    """Copy array-like `data`. NaN, other things than numbers, and integers beyond 2^62 are errors.

    The largest float is infinite, and so is the largest int64 among integers.
    """
    if (plain := plain_numbers(data)) is not None:
        return Numbers(*plain)
    finite, infinite = _read_any(data, name, describe)
    return Numbers(finite, infinite if infinite.any() else None)


def _read_any(data: Any, name: str, describe: Describe) -> tuple[NDArray[Any], NDArray[np.int8]]:
    parts = set(map(type, data)) if isinstance(data, list | tuple) else set()
    _check_unmasked_and_aligned(data, parts, name, describe)
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise InvalidInput(f"{name} must have rows and scenarios of equal length, but they differ") from error
    if array.dtype.kind in "biu":
        if array.size and max(int(array.max()), -int(array.min())) >= NEVER:
            return _read_huge_integers(array if array.dtype.kind == "i" else array.astype(object), describe)
        return array.astype(np.int64, order="C"), np.zeros(array.shape, np.int8)
    if array.dtype.kind != "f":
        return _read_objects(np.asarray(data, dtype=object), describe)
    finite, infinite = _read_floats(array, describe)
    # numpy also makes floats of a list of integers that holds inf, or both signed and unsigned ones, or nothing.
    is_listed = isinstance(data, list | tuple) and (parts != {float} or infinite.all())
    if (is_listed or isinstance(data, float)) and (finite == np.floor(finite)).all():
        return _read_objects(np.asarray(data, dtype=object), describe)
    return finite, infinite


def _check_unmasked_and_aligned(data: Any, parts: set[type], name: str, describe: Describe) -> None:
    """numpy would drop masks and labels without a word."""
    if (at := first_masked(data)) is not None:
        raise InvalidInput(f"{describe(at)} is masked; write inf to forbid an element")
    if any(kind.__name__ == "Series" for kind in parts):
        indexes = [part.index for part in data if type(part).__name__ == "Series" and hasattr(part, "index")]
        if not all(index.equals(indexes[0]) for index in indexes):
            raise InvalidInput(f"the Series in {name} must all have the same labels in the same order")
    if any(kind.__name__ == "DataFrame" for kind in parts):
        headers = [tuple(part.columns) for part in data if type(part).__name__ == "DataFrame"]
        if len(set(headers)) > len(set(map(frozenset, headers))):
            raise InvalidInput(f"the DataFrames in {name} have the same columns, which must then be in the same order")


def warn_of_labels(values: Any, name: str) -> None:
    """For one number a scenario: those have no labels to be matched by."""
    if hasattr(values, "axes") and list(values.axes[0]) != list(range(len(values))):
        warn(f"the labels of {name} are ignored; its values are taken in their order, which must be the scenarios'")


def first_masked(data: Any, depth: int = _DEEPEST_MASK) -> tuple[int, ...] | None:
    """The index of a masked value in an array, or in sequences of them."""
    if isinstance(data, np.ma.MaskedArray):
        return first_index(np.ma.getmaskarray(data)) if np.ma.is_masked(data) else None
    if depth and _may_hold_masks(type(data)) and any(map(_may_hold_masks, set(map(type, data)))):
        for place, part in enumerate(data):
            if (index := first_masked(part, depth - 1)) is not None:
                return place, *index
    return None


def _may_hold_masks(kind: type) -> bool:
    return issubclass(kind, Sequence | np.ma.MaskedArray) and not issubclass(kind, str | bytes | memoryview)


def is_infinite(value: Any) -> bool:
    """Whether one number is inf or -inf, or stands for it."""
    if isinstance(value, float):
        return abs(value) >= sys.float_info.max
    return isinstance(value, Integral) and int(value) in (_LARGEST_INT, -_LARGEST_INT, -_LARGEST_INT - 1)


def _read_huge_integers(integers: NDArray[Any], describe: Describe) -> tuple[NDArray[Any], NDArray[np.int8]]:
    above, below = integers == _LARGEST_INT, (integers == -_LARGEST_INT) | (integers == -_LARGEST_INT - 1)
    finite = np.where(above | below, 0, integers)
    if (too_large := np.asarray((finite >= NEVER) | (finite <= -NEVER), dtype=bool)).any():
        raise InvalidInput(f"{describe(first_index(too_large))} is beyond the limit of 2^62 for an integer")
    return finite.astype(np.int64, order="C"), np.asarray(np.subtract(above, below, dtype=np.int8), order="C")


def _read_floats(array: NDArray[Any], describe: Describe) -> tuple[NDArray[Any], NDArray[np.int8]]:
    with np.errstate(over="ignore"):
        finite = array.astype(np.float64, order="C")
    infinite = np.zeros(array.shape, np.int8)
    odd = ~(np.abs(finite) < sys.float_info.max)
    if odd.any():
        if np.isnan(finite).any():
            raise InvalidInput(f"{describe(first_index(np.isnan(finite)))} is NaN")
        if (overflowed := odd & (array != finite)).any():
            raise InvalidInput(f"{describe(first_index(overflowed))} is beyond the limit of a float")
        infinite[odd] = np.sign(finite[odd])
        finite[odd] = 0
    return finite, infinite


def _read_objects(array: NDArray[Any], describe: Describe) -> tuple[NDArray[Any], NDArray[np.int8]]:
    items = array.ravel().tolist()
    kinds = set(map(type, items))
    if strange := {kind for kind in kinds if not issubclass(kind, Real | Decimal | np.bool_) or kind is np.timedelta64}:
        index = first_index(np.array([type(item) in strange for item in items]).reshape(array.shape))
        raise InvalidInput(f"{describe(index)} must be a number, but is {array[index]!r}")
    if kinds & {Fraction, Decimal}:
        items = list(map(_whole_if_it_is, items))
        array, kinds = np.array(items, dtype=object).reshape(array.shape), set(map(type, items))
    whole_kinds = {kind for kind in kinds if issubclass(kind, Integral | np.bool_)}
    whole = np.array([type(item) in whole_kinds for item in items], dtype=bool).reshape(array.shape)
    floats, infinite = _read_floats(np.where(whole, 0, array), describe)
    integers = np.where(whole, array, 0)
    if (whole | (infinite != 0)).all():
        finite, largest = _read_huge_integers(integers, describe)
        return finite, np.asarray(infinite + largest, order="C")
    if (too_large := np.asarray((integers >= 1 << 1000) | (integers <= -1 << 1000), dtype=bool)).any():
        raise InvalidInput(f"{describe(first_index(too_large))} is beyond the limit of 2^62 for an integer")
    return np.asarray(floats + integers.astype(np.float64), order="C"), infinite


def _whole_if_it_is(number: Any) -> Any:
    """A Fraction or Decimal as an int if that loses nothing. One too large for a float becomes an int to be refused."""
    if isinstance(number, Fraction) or (isinstance(number, Decimal) and number.is_finite()):
        huge = not -1e300 < number < 1e300
        return 2**1001 if huge else int(number) if number == int(number) else number
    return number


def read_whole(data: Sequence[Any], name: str, describe: Describe, *, unlimited: bool = False) -> Ints:
    """Whole amounts, such as capacities; 3.0 counts. With `unlimited`, inf becomes NEVER."""
    numbers = read_numbers(data, name, describe)
    finite = numbers.finite
    if finite.ndim != 1:
        raise InvalidInput(f"{describe((0,))} must be one number, but is {data[0]!r}")
    if finite.dtype.kind == "i" and numbers.infinite is None:
        return finite
    infinite = numbers.infinities
    if unlimited and (largest := finite == float(_LARGEST_INT)).any():  # as it comes out beside floats
        finite, infinite = np.where(largest, 0, finite), infinite + largest
    wrong = (infinite < 0 if unlimited else infinite != 0) | (
        finite != np.floor(finite) if finite.dtype.kind == "f" else False
    )
    if wrong.any():
        index = first_index(wrong)
        if infinite[index] and abs(data[index[0]]) != math.inf:
            raise InvalidInput(f"{describe(index)} is beyond the limit of 2^62")
        raise InvalidInput(f"{describe(index)} must be a whole number, but is {data[index[0]]!r}")
    if (np.abs(finite) >= NEVER).any():
        raise InvalidInput(f"{describe(first_index(np.abs(finite) >= NEVER))} is beyond the limit of 2^62")
    amounts = finite.astype(np.int64)
    if finite.dtype.kind == "f":
        for position in np.flatnonzero(np.abs(finite) >= 2**53).tolist():
            amounts[position] = int(data[position])
    amounts[infinite > 0] = NEVER
    return amounts


def read_amount(value: Any, name: str) -> float:
    """An option that is a number from zero up."""
    is_number = type(value) in (int, float) or (isinstance(value, Real) and not isinstance(value, bool))
    if not (is_number and value >= 0):
        raise InvalidInput(f"{name} must be a number of at least 0, but is {value!r}")
    return math.inf if value > 1e300 else int(value) if isinstance(value, int | Integral) else float(value)
