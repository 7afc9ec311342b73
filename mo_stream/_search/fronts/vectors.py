"""A changing set of cost vectors, searched by dominance."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .dominance import slots_beyond

Vector = tuple[Any, ...]


class Vectors:
    """Each lies in a numbered slot. Floats narrow a search down, since rounding keeps order; exact numbers decide."""

    def __init__(self, width: int) -> None:
        self.exact: list[Vector] = []
        self.floats = np.full((width, 16), np.nan)
        """A column for each slot, which begins with NaN while that is free."""
        self._free: list[int] = []

    def __len__(self) -> int:
        return len(self.exact) - len(self._free)

    def add(self, vector: Vector) -> int:
        if self._free:
            self.exact[slot := self._free.pop()] = vector
        else:
            if (slot := len(self.exact)) == self.floats.shape[1]:
                self.floats = np.hstack([self.floats, np.full_like(self.floats, np.nan)])
            self.exact.append(vector)
        self.floats[:, slot] = vector
        return slot

    def remove(self, slot: int) -> None:
        self.floats[0, slot] = np.nan
        self._free.append(slot)

    def at_least(self, vector: Sequence[Any]) -> list[int]:
        """The slots of those that are nowhere below `vector`."""
        return slots_beyond(self.floats, self.exact, vector, 1)

    def at_most(self, vector: Sequence[Any]) -> list[int]:
        return slots_beyond(self.floats, self.exact, vector, -1)
