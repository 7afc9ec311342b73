"""Floats that are whole multiples of one step become integers, which tie exactly and let bounds be rounded up."""

from fractions import Fraction

import numpy as np

from .boxes import Floats
from .scanning import decimal_divisor

_FEW_ULPS = 2.0**-50


def whole_divisor(values: Floats, offsets: tuple[float, ...], limit: int) -> int | float | None:
    """A divisor that makes the Q × m costs and their offsets whole, if there is one."""
    # Several scenarios need digits to spare for λ, and only they gain from a step that is not a decimal.
    if len(offsets) == 1:
        return decimal_divisor(values, offsets, min(limit, 2**50))
    largest = min(limit, 2**32)
    return decimal_divisor(values, offsets, largest) or common_divisor(values, np.array(offsets), largest)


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
