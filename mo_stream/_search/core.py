"""The part of a problem that can hold a solution with g up to some target, in the form that walks take."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._model.boxes import NEVER, Box, Floats, Mask
from .._model.costs import Costs
from .._model.family import Family
from .._model.walks import Scenarios
from .._ranking.best_lambda import Probe
from .._ranking.weights import room_for_lambda
from .._support.usage import Usage

_AMPLE_ROOM = 2**30
_ALL_WATCHED = 32
_HUGE = 2**10


def without_huge_costs(family: Family, costs: Costs, box: Box, known: Usage, ceiling: Any) -> tuple[Costs, Box]:
    """Ban the elements whose cost alone puts g above `ceiling`, if they dwarf the rest, and forget those costs.

    A cost of 1e30 that stands for "forbidden" would otherwise take all the digits.
    """
    values, largest = costs.values, costs.largest
    if largest / _HUGE <= np.abs(values[:, known.elements]).max(initial=0) or (
        costs.exact and room_for_lambda(costs, family.weight_limit) >= _AMPLE_ROOM
    ):
        return costs, box
    lower, upper = box.lower.astype(np.float64), np.where(box.upper == NEVER, 1e25, box.upper)
    least = np.minimum(np.minimum(values * lower, values * upper), 0).sum(axis=1)
    room = np.array([max(float(ceiling - offset), 0.0) for offset in costs.offsets]) - least
    banned = (values > 2 * room[:, np.newaxis]).any(axis=0) & (box.lower == 0) & (box.upper > 0)
    banned[known.elements] = False
    if not banned.any():
        return costs, box
    return costs.with_rows(np.where(banned, 0, values), costs.offsets), Box(box.lower, np.where(banned, 0, box.upper))


def levelled(family: Family, costs: Costs, box: Box, known: Usage) -> Costs:
    """The same scenarios in smaller numbers, for integers so large that they leave λ few digits."""
    if not costs.exact or room_for_lambda(costs, family.weight_limit) >= _AMPLE_ROOM:
        return costs
    values = np.array([family.levelled(row, box) for row in costs.values])
    shifts = zip(costs.of(known), known.totals(values, (0,) * len(values)), strict=True)
    return costs.with_rows(values, [total - rest for total, rest in shifts])


def largest_g(costs: Costs, box: Box) -> float:
    """No solution of a finite box has a g above this."""
    most = np.maximum(np.abs(box.lower), np.abs(box.upper)).astype(np.float64)
    return (
        float(max(costs.offsets)) + 1.001 * (float((np.abs(costs.values) @ most).max()) + abs(max(costs.offsets))) + 1
    )


class Core(NamedTuple):
    box: Box
    scenarios: Scenarios
    origin_totals: list[Any]
    divisor: int
    watched: Mask
    """The scenarios that walks are given. Sweeps add those that turn out to matter."""
    twins: int
    """How many solutions with the same costs are of interest."""
    grains: list[int] | None
    """For integers: each scenario's cost moves in multiples of this."""

    def limits(self, target: Any) -> Floats:
        """What `scenarios` may add up to in a solution with g ≤ `target`, rounded upward."""
        if self.grains is None:
            return np.array([target - total + 2 * math.ulp(total) for total in self.origin_totals])
        rooms = zip(self.origin_totals, self.grains, strict=True)
        limits = np.array([(target - total) // grain * (grain // self.divisor) for total, grain in rooms], np.float64)
        return np.where(np.abs(limits) < 2.0**53, limits, np.nextafter(limits, np.inf))


class Memory(NamedTuple):
    """What sweeps have learnt that helps later ones. It only ever affects speed."""

    experience: Floats
    watched: Mask

    @classmethod
    def blank(cls, costs: Costs) -> "Memory":
        count, size = costs.values.shape
        return cls(np.zeros((size, 4)), np.full(count, count <= _ALL_WATCHED))


def core_for(costs: Costs, box: Box, probe: Probe, target: Any, memory: Memory, twins: int) -> Core:
    """Fix every element whose penalty under the probe's λ would lift h, and so g, above `target`."""
    origin, penalty = probe.optimum.usage.dense(len(box.lower)), probe.optimum.penalty
    slack = Fraction(target - probe.bound) / Fraction(probe.weights.unit)
    if penalty is not None and slack < NEVER - 2**20:
        reach = np.where(penalty > 0, max(math.floor(slack), 0) // np.maximum(penalty, 1), NEVER - 1)
        box = Box(np.maximum(box.lower, origin - reach), np.minimum(box.upper, origin + reach))
    elements = np.flatnonzero(box.lower < box.upper)
    values, divisor, grains = costs.values[:, elements], 1, None
    if costs.exact:
        grains = np.gcd.reduce(values[:, :32], axis=1).tolist()
        grains = [grain if grain == 1 else int(np.gcd.reduce(row)) for grain, row in zip(grains, values, strict=True)]
        divisor = math.gcd(*grains) or 1
        values, grains = values // divisor if divisor > 1 else values, [grain or divisor for grain in grains]
    values = np.ascontiguousarray(values, np.float64)
    whole = costs.exact and bool(np.abs(values).sum(axis=1).max() < 2.0**50)
    lam = np.array(probe.weights.lam)
    memory.watched[np.argsort(-lam, kind="stable")[: min(np.count_nonzero(lam), _ALL_WATCHED)]] = True
    step = float(costs.step(probe.optimum.usage, probe.totals))
    scenarios = Scenarios(elements, values, origin[elements], lam, step, whole, memory.experience[elements])
    return Core(box, scenarios, probe.totals, divisor, memory.watched, twins, grains)
