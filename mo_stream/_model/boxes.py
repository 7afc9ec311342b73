"""Constraint sets. A problem has elements 0..m-1, and a solution gives each a whole amount."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

NEVER = 1 << 62
"""Stands for infinity: the capacity of an unlimited arc, the cost of what cannot be done."""


class Box(NamedTuple):
    """The least and the greatest amount of each element. Its arrays are never written to."""

    lower: Ints
    upper: Ints

    @classmethod
    def binary(cls, allowed: Mask) -> "Box":
        return cls(np.zeros(len(allowed), np.int64), allowed.astype(np.int64))

    def near(self, origin: Ints, penalty: Ints, slack: int) -> "Box":
        """The amounts whose distance from `origin`, times their penalty, is within `slack`."""
        lower, upper, movable = origin.copy(), origin.copy(), (penalty <= slack).nonzero()[0]
        rate, start = penalty[movable], origin[movable]
        reach = np.where(rate > 0, slack // np.maximum(rate, 1), NEVER - 1)
        lower[movable], upper[movable] = start - reach, start + reach
        return Box(np.maximum(self.lower, lower), np.minimum(self.upper, upper))

    def narrowed(self, element: int, lower: int, upper: int) -> "Box":
        box = Box(self.lower.copy(), self.upper.copy())
        box.lower[element] = max(box.lower[element], lower)
        box.upper[element] = min(box.upper[element], upper)
        return box
