"""Numbers as people write them."""

import math
import re
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._model.messages import quote
from .cells import Cells
from .text import Place, Text

Number: TypeAlias = int | float
# A list where an array would lose something: integers beside inf, or too large for it.
Values: TypeAlias = "list[Number] | NDArray[Any]"

MAX_DIGITS = 100

_INFINITY = re.compile(r"[+-]?(inf|infinity|∞)", re.IGNORECASE | re.ASCII)
_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₽₩]|USD|EUR|GBP|CHF|JPY|kr\.?|zł)"
_AMOUNT = re.compile(rf"[-+(]?{_CURRENCY}? ?(.*?) ?(?:{_CURRENCY}|[%‰]|[kcm]?m|mi|k?g|t|h|hrs?|mins?|m?s|kWh|k)?\)?")


def _pattern(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"|[1-9]\d\d?(?:[{separators}]\d{{3}})+|[1-9](?:[{separators}]\d{{3}})+" if separators else ""
    return re.compile(rf"([+-]?)(?=[{mark}]?\d)(\d*{grouped})(?:[{mark}](\d*))?([eE][+-]?\d+)?")


# By decimal mark. Without one the number was written by a program: a point, and no separators of thousands.
_PATTERNS = {None: _pattern(".", ""), ".": _pattern(".", ", '’"), ",": _pattern(",", ". '’")}


def parse_number(word: str, decimal: str | None = None) -> Number | None:
    """The value of a word, an exact int where it is whole; None if it is no number.

    >>> parse_number("12.0"), parse_number("1.234,5", ","), parse_number("-inf"), parse_number("nan")
    (12, 1234.5, -inf, None)
    """
    if len(word) > MAX_DIGITS:
        return None
    if word.isdecimal():
        return int(word)
    word = word.replace("−", "-")
    match = _PATTERNS[decimal].fullmatch(word)
    if match is None:
        return (-math.inf if word[0] == "-" else math.inf) if _INFINITY.fullmatch(word) else None
    sign, whole, fraction, exponent = match.groups("")
    if not whole.isdecimal():
        whole = "".join(filter(str.isdecimal, whole)) or "0"
    if not exponent and not fraction.strip("0"):
        return int(sign + whole)
    value = float(f"{sign}{whole}.{fraction}{exponent}")
    if math.isinf(value):
        return None  # an overflow must not pass for "forbidden"
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def is_number(word: str) -> bool:
    return parse_number(word, ".") is not None or parse_number(word, ",") is not None


def is_amount(word: str) -> bool:
    """Whether a word is meant as a number, though it may carry a currency, a unit or an accountant's brackets.

    >>> [is_amount(word) for word in ("9", "$9", "10%", "9,5 €", "(5)", "A1", "2024-01-31")]
    [True, True, True, True, True, False, False]
    """
    match = _AMOUNT.fullmatch(word) if len(word) <= MAX_DIGITS else None
    return match is not None and is_number(match[1])


def number(text: Text, place: Place, what: str, word: str, decimal: str | None = None, hint: str = "") -> Number:
    """The value of a word that has to be a number; `what` is its role, for the message."""
    value = parse_number(word, decimal)
    if value is not None:
        return value
    if not word:
        raise text.error(place, f"{what} is empty{hint}")
    if len(word) > MAX_DIGITS:
        raise text.error(place, f"{what} is longer than the limit of {MAX_DIGITS} characters for a number")
    if decimal and is_number(word):
        raise text.error(place, f"{what} is {quote(word)}, but the decimal mark of this file is {decimal!r}")
    raise text.error(place, f"{what} is {quote(word)}, not a number{hint}")


def whole_number(text: Text, place: Place, what: str, word: str, decimal: str | None = None) -> int:
    value = number(text, place, what, word, decimal)
    if isinstance(value, float) and not value.is_integer():
        raise text.error(place, f"{what} is {quote(word)}, not a whole number")
    return int(value)


def plain_numbers(cells: Cells, decimal: str) -> NDArray[Any] | None:
    """Words of digits, signs, exponents and the decimal mark, all at once; None if one is wrong or may be inexact."""
    line = cells.joined[:-1].translate(bytes.maketrans(b"\0" + decimal.encode(), b" .")).decode()
    is_whole = not any(mark in line for mark in ".eE")
    if cells.sizes.max() > (18 if is_whole else MAX_DIGITS):
        return None
    try:
        values = np.loadtxt([line], np.int64 if is_whole else np.float64, delimiter=" ", ndmin=1)
    except ValueError:
        return None
    if is_whole:
        return values
    if np.abs(values).max() >= 2**53:
        return None
    return values.astype(np.int64) if (values == np.floor(values)).all() else values + 0.0  # which makes -0.0 zero


def numbers(cells: Cells, decimal: str, read_one: Callable[[int, str], Number]) -> Values:
    """The values of many cells. `read_one(position, word)` reads, or refuses, each that is not plainly a number."""
    is_plain = cells.made_of(b"0123456789+-eE" + decimal.encode())
    plain = plain_numbers(cells if is_plain.all() else cells.take(is_plain), decimal) if is_plain.any() else None
    if plain is not None and len(plain) == len(cells):
        return plain
    values = np.empty(len(cells), object)
    if plain is None:
        is_plain[:] = False
    else:
        values[is_plain] = plain
    known: dict[str, Number] = {}
    others = zip(np.flatnonzero(~is_plain).tolist(), cells.take(~is_plain), strict=True)
    values[~is_plain] = [
        known[word] if word in known else known.setdefault(word, read_one(at, word)) for at, word in others
    ]
    return values.tolist()


def as_list(values: Any) -> list[Any]:
    return values.tolist() if isinstance(values, np.ndarray) else list(values)


def taken(values: Any, indices: NDArray[np.int64]) -> Any:
    """Some entries of a list or an array, as the same."""
    return values[indices] if isinstance(values, np.ndarray) else list(map(values.__getitem__, indices.tolist()))


def flow_bounds(text: Text, place: Place, lower: str, capacity: str, decimal: str | None = None) -> tuple[int, Number]:
    """An arc's lower bound and capacity; left empty, they are 0 and unlimited."""
    least = whole_number(text, place, "the lower bound", lower or "0", decimal)
    if not capacity or parse_number(capacity) == math.inf:
        return least, math.inf
    most = whole_number(text, place, "the capacity", capacity, decimal)
    if most < least:
        raise text.error(place, f"the capacity {most} is below the lower bound {least}; write inf for no limit")
    return least, most
