"""A problem's costs as a table of jobs by machines, and that table in the whole numbers that a proof needs."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from ..._model.boxes import Floats, Ints, Mask
from ..._model.costs import Costs
from ..._support.usage import Usage

_MOST_ROOM = 2**61
_GRID_BITS = 60


@frozen(eq=False, slots=False)
class Shop:
    """A schedule has g ≤ T if each machine's times add up to at most T less its offset."""

    costs: Costs
    times: NDArray[Any]
    """Jobs by machines, in inner units and of one sign; 0 where the pair is forbidden."""
    element: Ints
    """Of each pair; -1 where it is forbidden."""
    covers: bool
    """Whether times are negative, as when maximising: each machine then has a demand to cover, not a room to fill."""

    @classmethod
    def of(cls, elements: Ints, job: Ints, machine: Ints, costs: Costs) -> "Shop | None":
        """None unless each scenario is the load of its machine, and the times have one sign."""
        if costs.scenario_count <= max(machine.max(), 1):
            return None
        own, shape = costs.values[machine, elements], (job[-1] + 1, costs.scenario_count)
        if np.count_nonzero(own) != np.count_nonzero(costs.values, axis=0)[elements].sum() or own.min() < 0 < own.max():
            return None
        times, element = np.zeros(shape, own.dtype), np.full(shape, -1, np.int64)
        times[job, machine], element[job, machine] = own, elements
        return cls(costs, times, element, bool(own.min() < 0))

    @cached_property
    def allowed(self) -> Mask:
        return self.element >= 0

    def usage(self, machine_of: Ints) -> Usage:
        return Usage.of_elements(self.element[np.arange(len(machine_of)), machine_of])

    @cached_property
    def rough_times(self) -> Floats:
        """In floats, and inf where the pair is forbidden."""
        return np.where(self.allowed, self.times, np.inf)

    @cached_property
    def speeds(self) -> Floats:
        """Roughly the worth of a unit of each machine's time, at most 1. It is exact for proportional machines."""
        sizes = np.abs(self.times).astype(np.float64)
        usual = np.sort(sizes, axis=None)[-(np.count_nonzero(sizes) * 3 // 4 or 1)] or 1.0
        # A huge time that stands for "forbidden" says nothing about its machine.
        counted = self.allowed & (sizes <= 1000 * usual)
        means = np.maximum(sizes.sum(axis=0, where=counted) / np.maximum(counted.sum(axis=0), 1), usual / 1000)
        return np.asarray(means.min() / means)

    @cached_property
    def job_sizes(self) -> Floats:
        """The worth of the time that each job takes where it is best placed."""
        return np.abs((self.rough_times * self.speeds).min(axis=1))

    @cached_property
    def kinds(self) -> tuple[Ints, Ints]:
        """A number for each job and for each machine, the same for those whose times are all the same."""
        marked = np.where(self.allowed, np.abs(self.times), -1)
        return _kinds(marked), _kinds(marked.T)

    def least_g(self) -> Any:
        """A lower bound: the machines cannot end, on average, before the jobs at their quickest are done."""
        offsets = self.costs.offsets
        quickest = self.times.min(axis=1, where=self.allowed, initial=self.times.max()).tolist()
        if self.costs.exact:
            mean = -(-(sum(quickest) + sum(offsets)) // len(offsets))
        else:
            mean = math.nextafter(math.fsum([*quickest, *offsets]) / len(offsets), -math.inf)
            mean -= 2 * math.ulp(mean)
        return mean if self.covers else max(mean, *offsets)

    def largest_g(self) -> Any:
        """An upper bound on every schedule's g."""
        start, load = max(self.costs.offsets), np.maximum(self.times, 0).sum(axis=0).max().item()
        return start + load if self.costs.exact else start + 2 * load + 2 * math.ulp(start)


def _kinds(rows: NDArray[Any]) -> Ints:
    first: dict[bytes, int] = {}
    return np.array([first.setdefault(row.tobytes(), index) for index, row in enumerate(rows)], np.int64)


@frozen(eq=False)
class Grid:
    """Times as multiples of a unit, rounded down: whatever has g ≤ T keeps to `limits(T)`, for T in some range."""

    shop: Shop
    unit: Any
    times: Ints

    @classmethod
    def between(cls, shop: Shop, floor: Any, target: Any) -> "Grid":
        if shop.costs.exact:
            grain = int(np.gcd.reduce(shop.times, axis=None)) or 1
            return cls(shop, grain, shop.times // grain)
        # A time beyond `reach` overfills a machine, or covers it alone, so its size does not matter.
        rooms = [g - offset for offset in shop.costs.offsets for g in (floor, target)]
        reach = 2 * max(map(abs, rooms)) + math.ulp(0.0)
        unit = math.ldexp(1.0, max(math.frexp(reach)[1] - _GRID_BITS + len(shop.times).bit_length(), -1074))
        times = np.floor(np.clip(shop.times, -reach, reach) / unit).astype(np.int64)
        return cls(shop, Fraction(unit), np.where(shop.times < 0, np.minimum(times, -1), times))

    def limits(self, target: Any) -> Ints:
        exactly: Any = int if self.shop.costs.exact else Fraction
        rooms = [(exactly(target) - exactly(offset)) // self.unit for offset in self.shop.costs.offsets]
        return np.array([min(max(room, -_MOST_ROOM), _MOST_ROOM) for room in rooms], np.int64)
