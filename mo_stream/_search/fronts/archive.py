"""The points of a front that have been met so far, and the rule for what is new.

Among floats, a point covers what lies within half a tolerance of it, and stands in for points that lie within the other
half. Those halves never add up further, however many points replace one another.
"""

import math
from bisect import bisect_left, insort
from operator import ge, gt, lt
from typing import Any, NamedTuple

from ..._model.costs import Costs
from ..._model.sides import TOLERANCE
from ..._support.usage import Usage
from .vectors import Vector, Vectors


class Point(NamedTuple):
    """A solution, valued in inner units. It covers every solution that is above its `corner` in all scenarios."""

    g: Any
    number: int
    totals: Vector
    corner: Vector
    """The largest costs that count as lower than its own."""
    top: Any
    """Whatever covers it has no greater g."""
    usage: Usage
    lowest: Vector
    """In each scenario, the least cost of it and of all the points that it stands in for."""


class Archive:
    """Points wait here by ascending g, until one that covers them turns up or none can."""

    def __init__(self, costs: Costs) -> None:
        self.costs, self.taken = costs, 0
        self.waiting: list[Point] = []
        self.corners = Vectors(costs.scenario_count)
        """Of all points that were ever added, in that order."""
        self._waiting_totals = Vectors(costs.scenario_count)
        self._by_slot: dict[int, Point] = {}
        self._slots: dict[int, int] = {}

    def offer(self, usage: Usage) -> None:
        """Add a solution, unless it breaks a side constraint or is covered."""
        totals, corners = self.costs.of(usage), self.corners
        is_covered = any(all(map(lt, corners.exact[slot], totals)) for slot in corners.at_most(totals))
        if not is_covered and (self.costs.sides is None or self.costs.sides.hold(usage)):
            self.add(usage, totals)

    def add(self, usage: Usage, totals: list[Any]) -> Point:
        """For a solution that no point covers."""
        g = top = max(totals)
        if self.costs.exact:
            corner = tuple([total - 1 for total in totals])
        else:
            steps = [_half_tolerance(self.costs, usage, *pair) for pair in enumerate(totals)]
            corner = tuple([total - step for total, step in zip(totals, steps, strict=True)])
            top = max(total + step for total, step in zip(totals, steps, strict=True))
        own = lowest = tuple(totals)
        for slot in self._waiting_totals.at_least(corner):
            other = self._by_slot[slot]
            if all(map(ge, other.totals, own)) or all(map(gt, other.lowest, corner)):
                self._release(self.waiting.pop(bisect_left(self.waiting, other[:2])))
                lowest = tuple(map(min, lowest, other.lowest))
        point = Point(g, self.corners.add(corner), own, corner, top, usage, lowest)
        slot = self._slots[point.number] = self._waiting_totals.add(point.totals)
        self._by_slot[slot] = point
        insort(self.waiting, point)
        return point

    def take(self, cleared: Any) -> list[Point]:
        """Hand over the points that are final, given that every solution with g ≤ `cleared` is covered."""
        if not self.waiting or self.waiting[0].top > cleared:
            return []
        count = next((index for index, point in enumerate(self.waiting) if point.top > cleared), len(self.waiting))
        taken, self.taken = self.waiting[:count], self.taken + count
        del self.waiting[:count]
        for point in taken:
            self._release(point)
        return taken

    def take_final(self, totals: Vector | None) -> list[Point]:
        """Hand over the point with these costs, if one waits, given that nothing dominates it or has a lower g."""
        taken = [] if totals is None else [point for point in self.waiting if point.totals == totals]
        for point in taken:
            self.waiting.remove(point)
            self._release(point)
            self.taken += 1
        return taken

    def _release(self, point: Point) -> None:
        self._waiting_totals.remove(slot := self._slots.pop(point.number))
        del self._by_slot[slot]


def _half_tolerance(costs: Costs, usage: Usage, scenario: int, total: float) -> float:
    """Half of `Costs.tolerance`, for one scenario."""
    if not (size := usage.size(costs.values, scenario)):
        row = abs(costs.values[scenario])
        size = float(row[row > 0].min(initial=costs.largest or 1.0))
    return max(TOLERANCE / 2 * size, 2 * math.ulp(total))
