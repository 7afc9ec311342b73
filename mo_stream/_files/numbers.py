"""Numbers as people write them."""

import math
import re
from typing import TypeAlias

from .._model.messages import quote
from .text import Place, Text

Number: TypeAlias = int | float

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


def flow_bounds(text: Text, place: Place, lower: str, capacity: str, decimal: str | None = None) -> tuple[int, Number]:
    """An arc's lower bound and capacity; left empty, they are 0 and unlimited."""
    least = whole_number(text, place, "the lower bound", lower or "0", decimal)
    if not capacity or parse_number(capacity) == math.inf:
        return least, math.inf
    most = whole_number(text, place, "the capacity", capacity, decimal)
    if most < least:
        raise text.error(place, f"the capacity {most} is below the lower bound {least}; write inf for no limit")
    return least, most
