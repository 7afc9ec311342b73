"""The numbers of a whole column at once, each with the value that `parse_number` gives it."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._model.boxes import Ints, Mask
from .cells import Cells
from .numbers import MAX_DIGITS, Number

# An array holds objects where a float would lose digits. Whole numbers beside inf are floats until `exact` is called.
Values: TypeAlias = "list[Number] | NDArray[Any]"

_POWERS_OF_TEN = 10 ** np.arange(19)
_FLOAT_DIGITS = 15  # a whole number of so many is exact as a float
_LONG_DIGITS = 18 if np.finfo(np.longdouble).nmant in (63, 112) else _FLOAT_DIGITS
_BATCH = 2**14  # the work arrays of so many cells stay in the processor's cache


def read_values(cells: Cells, decimal: str, read_one: Callable[[int, str], Number]) -> NDArray[Any]:
    """The values of many cells. `read_one(position, word)` reads, or refuses, each that is not plainly a number."""
    batches = (cells.take(slice(start, start + _BATCH)) for start in range(0, len(cells) or 1, _BATCH))
    values, is_read = map(np.concatenate, zip(*(_short_numbers(batch, decimal) for batch in batches), strict=True))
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


def digits(cells: Cells, most: int = _FLOAT_DIGITS) -> tuple[Ints, Mask]:
    """The value of each word, and whether it is up to `most` digits. Eight digits take three multiplications."""
    values, is_read = np.zeros(len(cells), np.uint64), cells.sizes <= most
    for scale, octet in zip((1, 10**8, 10**16), cells.octets(ord("0")), strict=False):
        # Adding 0x76 sets the top bit of a byte above 9.
        is_read &= (octet + np.uint64(0x7676767676767676) | octet) & np.uint64(0x8080808080808080) == 0
        for width, mask in [(1, 0x00FF00FF00FF00FF), (2, 0x0000FFFF0000FFFF), (4, 0xFFFFFFFF)]:
            octet *= np.uint64(10**width * 256**width + 1)  # each group of digits joins its neighbour
            octet >>= np.uint64(8 * width)
            octet &= np.uint64(mask)
        values += octet if scale == 1 else octet * np.uint64(scale)
    return values.view(np.int64), is_read


def _short_numbers(cells: Cells, decimal: str) -> tuple[NDArray[Any], Mask]:
    """The values of words such as `-12.5`, and which words are such."""
    if not len(cells):
        return np.zeros(0, np.int64), np.zeros(0, bool)
    if cells[0].isdecimal():
        values, is_read = digits(cells)
        if (is_read := is_read & (cells.sizes > 0)).all():
            return values, is_read
    is_negative = cells.starts_with(b"-")
    start = cells.start + is_negative
    mark = np.maximum(cells.find(decimal), start)
    whole, is_read = digits(Cells(cells.data, start, mark))
    is_read &= mark > start
    np.negative(whole, out=whole, where=is_negative)
    if (mark == cells.stop).all():
        return whole, is_read
    decimals = Cells(cells.data, np.minimum(mark + 1, cells.stop), cells.stop)
    fraction, is_fraction = digits(decimals, _LONG_DIGITS)
    scale = _POWERS_OF_TEN.take(decimals.sizes, mode="clip")
    np.negative(fraction, out=fraction, where=is_negative)
    count = np.where(whole, mark - start, 0) + decimals.sizes
    is_read &= is_fraction & (count <= _LONG_DIGITS)
    if (count <= _FLOAT_DIGITS).all():  # both numbers are exact as floats, so their quotient is rounded correctly
        return (whole * scale + fraction) / scale, is_read
    # Rounding twice, through a long double, can only go wrong where that lies halfway between two floats.
    quotient = (whole * scale + fraction).astype(np.longdouble) / scale
    rounded = quotient.astype(np.float64)
    error = (quotient - rounded).astype(np.float64)
    return rounded, is_read & ((error == 0) | (rounded + 2 * error - rounded != 2 * error))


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
