"""Floats that are whole multiples of one step become integers, which tie exactly and let bounds be rounded up."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .cells import Floats

_MOST_DECIMALS = 9
_FEW_ULPS = 2.0**-50
_LARGEST_OFFSET = 2**50


class Scaled(NamedTuple):
    values: Any
    offsets: tuple[Any, ...]
    divisor: int | float


def as_whole(values: Floats, offsets: tuple[float, ...], limit: int) -> Scaled:
    """The Q × m costs and their offsets times a divisor that makes them whole; unchanged if there is none."""
    # Several scenarios need digits to spare for λ, and only they gain from a step that is not a decimal.
    largest, shifts = min(limit, 2**50 if len(values) == 1 else 2**32), np.array(offsets)
    divisor = _decimal_divisor(values, shifts, largest)
    if divisor is None and len(values) > 1:
        divisor = common_divisor(values, shifts, largest)
    if divisor is None:
        return Scaled(values, offsets, 1)
    whole_shifts = np.rint(shifts * divisor).astype(np.int64).tolist()
    return Scaled(np.rint(values * divisor).astype(np.int64), tuple(whole_shifts), divisor)


def _decimal_divisor(values: Floats, shifts: Floats, largest: int) -> int | float | None:
    parts = [(values.ravel()[:16], largest), (shifts, _LARGEST_OFFSET), (values, largest)]
    for divisor in (10**digits for digits in range(_MOST_DECIMALS + 1)):
        if all(_is_decimal(part, divisor, most) for part, most in parts):
            return divisor
    return None


def _is_decimal(values: Floats, divisor: int, largest: int) -> bool:
    scaled = np.rint(values * divisor)
    return bool((scaled / divisor == values).all() and np.abs(scaled).max(initial=0) <= largest)


def common_divisor(values: Floats, shifts: Floats, largest: int) -> float | None:
    """For costs such as k × 0.1 or k / 3, which miss their step's multiples by a rounding error at most."""
    magnitudes = np.abs(np.append(values, shifts))
    magnitudes = magnitudes[magnitudes > 0]
    if not len(magnitudes) or (smallest := float(magnitudes.min())) < 1e-280:
        return None
    parts = 1
    while magnitudes.max() * parts <= largest * smallest:
        scaled = magnitudes * (parts / smallest)
        misfits = np.abs(scaled - np.rint(scaled)) > _FEW_ULPS * scaled
        if not misfits.any():
            return parts / smallest
        misfit = float(scaled[misfits.argmax()])
        simple = Fraction(misfit).limit_denominator(2**16)
        if simple.denominator == 1 or abs(simple - misfit) > _FEW_ULPS * misfit:
            break
        parts *= simple.denominator
    return None
