"""The plain values in which families, the partition and the search talk to each other.

A problem has elements 0..m-1, and a solution gives each a whole amount.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import Unbounded

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

NEVER = 1 << 62
"""Stands for infinity: the capacity of an unlimited arc, the cost of what cannot be done."""


class Usage(NamedTuple):
    """A solution: its elements in ascending order, and their nonzero amounts."""

    elements: Ints
    amounts: Ints

    @classmethod
    def of_elements(cls, elements: Any) -> "Usage":
        ordered = np.sort(np.asarray(elements, dtype=np.int64))
        return cls(ordered, np.ones_like(ordered))

    @classmethod
    def of_dense(cls, amounts: NDArray[Any]) -> "Usage":
        elements = np.flatnonzero(amounts != 0).astype(np.int64, copy=False)
        return cls(elements, amounts[elements].astype(np.int64, copy=False))

    def dense(self, size: int) -> Ints:
        amounts = np.zeros(size, np.int64)
        amounts[self.elements] = self.amounts
        return amounts

    def identity(self) -> bytes:
        return self.elements.tobytes() + self.amounts.tobytes()

    def totals(self, rows: Ints) -> list[int]:
        """The exact sum of weight × amount under each row of weights, however large."""
        used = rows[:, self.elements]
        largest = int(np.abs(used).max(initial=0)) * int(np.abs(self.amounts).max(initial=0))
        if largest * len(self.elements) < NEVER:
            return (used @ self.amounts).tolist()
        return (used.astype(object) @ self.amounts.astype(object)).tolist()

    def total(self, weights: Ints) -> int:
        return self.totals(weights[np.newaxis])[0]


class Box(NamedTuple):
    """A constraint set: the least and the greatest amount of each element. Its arrays are never written to."""

    lower: Ints
    upper: Ints

    @classmethod
    def binary(cls, allowed: Mask) -> "Box":
        return cls(np.zeros(len(allowed), np.int64), allowed.astype(np.int64))

    def narrowed(self, element: int, lower: int, upper: int) -> "Box":
        box = Box(self.lower.copy(), self.upper.copy())
        box.lower[element] = max(box.lower[element], lower)
        box.upper[element] = min(box.upper[element], upper)
        return box


class Optimum(NamedTuple):
    """A cheapest solution in a box, with what its solver learnt on the way."""

    usage: Usage
    penalty: Ints | None = None
    """Any solution in the box that differs by k in element e costs at least k × penalty[e] more."""
    certificate: Any = None
    """Whatever the family's own ranker starts from, such as duals."""


class Ranker(NamedTuple):
    """The second-best step of a family, for one stream. Cells are opaque, and each knows its best solution."""

    root: Any
    advance: Callable[[Any], tuple[Any, int, Any, int]]
    """`advance(cell)` gives `(kept, kept_bound, taken, taken_bound)`.

    A cell's bound is a lower bound on how much more its second best costs than its best: 0 for the root at first,
    NEVER when there is no second best. If the bound last given for `cell` is the true value, the cell may be split
    into `kept`, which has its best, and `taken`, whose best is that second best. Otherwise `taken` is None and
    `kept` is the same set, better known.
    """
    usage: Callable[[Any], Usage]
    """The best solution of a cell."""


class Ray(Unbounded):
    """Raised by a solver that found a direction of negative cost which every solution can follow without end."""

    def __init__(self, message: str, direction: Usage) -> None:
        super().__init__(message, direction)
        self.direction = direction

    def __str__(self) -> str:
        return self.args[0]
