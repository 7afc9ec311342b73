"""Where new points can still lie: the local upper bounds of the points so far (Klamroth, Lacour, Vanderpooten 2015).

A zone is all cost vectors at or below its corner. Every solution that no point covers lies in some zone. A new point
splits each zone that it lies in, and a zone that is shown to hold no solution is dropped.
"""

import math
from operator import gt, le
from typing import Any

import numpy as np

from ..._model.boxes import Floats, Ints
from .dominance import slots_below
from .vectors import Vector, Vectors

FREE, RESTING, OPEN, WATCHED = range(4)
"""A zone rests while it is known to be empty up to the ceiling. A watched one is open, and a ranking is being read of
which no solution so far lies in it."""

_WORK_PER_PAIR = 600
_WORK_PER_ZONE = 3000


class Zones:
    """Only the part of each up to the `ceiling` on g is searched at one time."""

    def __init__(self, width: int) -> None:
        self.corners, self.states = Vectors(width), np.zeros(16, np.int8)
        self.ceiling: Any = math.inf
        self.work = self.latest_work = 0
        self._add((math.inf,) * width, OPEN)

    def reopen(self, ceiling: Any) -> None:
        self.states[self.states == RESTING], self.ceiling = OPEN, ceiling

    def slots(self, state: int) -> Ints:
        return (self.states == state).nonzero()[0]

    def clipped(self, slots: Ints) -> Floats:
        """A row for each: its corner up to the ceiling, to the nearest floats."""
        return np.minimum(self.corners.floats.T.take(slots, axis=0), float(self.ceiling))

    def innermost(self) -> int | None:
        """The open zone that ends soonest in the order of g."""
        slots = self.slots(OPEN)
        return int(slots[self.corners.floats.take(slots, axis=1).max(axis=0).argmin()]) if len(slots) else None

    def clear(self, slot: int, ceiling: Any) -> None:
        """The zone holds no solution with g ≤ `ceiling`, which is no less than the present one."""
        if max(self.corners.exact[slot]) <= ceiling:
            self._remove(slot)
        else:
            self.states[slot] = RESTING

    def clear_watched(self, lam: Floats, level: float) -> tuple[int, float | None]:
        """For a ranking that has passed `level`. Gives how many that clears, and the level that would clear all."""
        slots, highest = slots_below(self.corners.floats, self.states, WATCHED, self.ceiling, lam, level)
        for slot in slots:
            self.clear(slot, self.ceiling)
        return len(slots), highest

    def split(self, corner: Vector) -> None:
        """Take out whatever is above `corner` in all scenarios."""
        exact, near = self.corners.exact, self.corners.at_least(corner)
        cut, touching, earlier = [], [], self.work
        for slot in near:
            if all(map(gt, exact[slot], corner)):
                cut.append((exact[slot], self.states[slot]))
                self._remove(slot)
            else:
                touching.append(exact[slot])
        for scenario, limit in enumerate(corner):
            parts = {(*old[:scenario], limit, *old[scenario + 1 :]): state for old, state in cut}
            wider = [other for other in touching if other[scenario] == limit]
            # In this order, a part comes after all that contain it.
            for part in sorted(parts, reverse=True):
                if not (wider and any(all(map(le, part, other)) for other in wider)):
                    wider.append(part)
                    self._add(part, parts[part])
            self.work += len(parts) * (_WORK_PER_ZONE + _WORK_PER_PAIR * len(wider))
        self.latest_work = self.work - earlier

    def _add(self, corner: Vector, state: int) -> None:
        if (slot := self.corners.add(corner)) == len(self.states):
            self.states = np.concatenate([self.states, np.zeros_like(self.states)])
        self.states[slot] = state

    def _remove(self, slot: int) -> None:
        self.corners.remove(slot)
        self.states[slot] = FREE
