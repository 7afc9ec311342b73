"""The numbers of a whole column at once, each with the value that `parse_number` gives it."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._model.boxes import Ints
from .cells import Cells
from .numbers import MAX_DIGITS, Number

# An array holds objects where a float would lose digits. Whole numbers beside inf are floats until `exact` is called.
Values: TypeAlias = "list[Number] | NDArray[Any]"


def read_values(cells: Cells, decimal: str, read_one: Callable[[int, str], Number]) -> NDArray[Any]:
    """The values of many cells. `read_one(position, word)` reads, or refuses, each that is not plainly a number."""
    values, is_read = cells.short_numbers(decimal)
    if not is_read.all():
        rest = np.flatnonzero(~is_read)
        plain = rest[cells.take(rest).made_of(b"0123456789+-eE" + decimal.encode())]
        if len(plain) and (floats := _floats(cells.take(plain), decimal)) is not None:
            values = values.astype(np.float64)
            values[plain], is_read[plain] = floats, True
    if is_read.all():
        return values
    rest = np.flatnonzero(~is_read)
    firsts = rest[cells.take(rest).first_equal()]
    distinct = rest[firsts == rest]
    others = list(map(read_one, distinct.tolist(), cells.take(distinct)))
    if any(2**53 <= abs(value) < math.inf for value in others):
        values = np.array(as_list(np.where(is_read, values, 0)), object)
    else:
        values = values.astype(np.float64)
    values[distinct] = others
    values[rest] = values[firsts]
    return values


def _floats(cells: Cells, decimal: str) -> NDArray[np.float64] | None:
    """Words of digits, signs, exponents and the decimal mark; None if one is wrong or may be an inexact integer."""
    line = cells.joined[:-1].translate(bytes.maketrans(b"\0" + decimal.encode(), b" .")).decode()
    try:
        values = np.loadtxt([line], np.float64, delimiter=" ", ndmin=1)
    except ValueError:
        return None
    # Adding zero turns -0.0 into 0.0.
    return values + 0.0 if cells.sizes.max() <= MAX_DIGITS and np.abs(values).max() < 2**53 else None


def exact(values: Values) -> Values:
    """The values as a problem should get them: integers if all that are finite are whole, and no array of objects."""
    if not isinstance(values, np.ndarray) or values.dtype.kind == "i":
        return values
    if values.dtype == object:
        return values.tolist()
    if (values != np.floor(values)).any():
        return values
    infinite = np.flatnonzero(np.isinf(values))
    if not len(infinite):
        return values.astype(np.int64)
    listed = np.where(np.isinf(values), 0, values).astype(np.int64).tolist()
    for index, value in zip(infinite.tolist(), values[infinite].tolist(), strict=True):
        listed[index] = value
    return listed


def as_list(values: Values) -> list[Number]:
    values = exact(values)
    return values.tolist() if isinstance(values, np.ndarray) else values


def taken(values: Any, indices: Ints) -> Any:
    """Some entries of an array as an array, or of another sequence as a list."""
    return values[indices] if isinstance(values, np.ndarray) else list(map(values.__getitem__, indices.tolist()))
