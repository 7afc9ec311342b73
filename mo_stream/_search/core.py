"""The part of a problem that can hold a solution with g up to some target, in the form that walks take."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._model.boxes import NEVER, Box, Floats, Ints, Mask
from .._model.costs import Costs
from .._model.errors import InvalidInput
from .._model.walks import Scenarios
from .._ranking.probes import Probe
from .._support.usage import Usage
from .tallies import Tallies

FARTHEST = 2**49
"""Walks count in floats, which must hold twice this amount with a few digits to spare."""

_ALL_WATCHED = 32
_SMALL_TABLE = 200_000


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
    """The rows that walks are given. Sweeps add those that turn out to matter."""
    quota: int
    """How many solutions with the same costs are of interest."""
    grains: list[int] | None
    """For integers: each scenario's cost moves in multiples of this."""
    side_limits: Floats
    rounding: Floats | None
    """For each row, what may be lost because floats do not hold its integers; None if they hold all."""
    is_clipped: bool
    """Whether it leaves out amounts that are more than `FARTHEST` from the probe's."""
    tallies: Tallies | None = None

    def limits(self, target: Any) -> Floats:
        """What the rows of `scenarios` may add up to in a solution with g ≤ `target`, rounded upward."""
        if self.grains is None:
            limits = [target - total + 2 * math.ulp(total) for total in self.origin_totals]
        else:
            rooms = zip(self.origin_totals, self.grains, strict=True)
            whole = [float((target - total) // grain * (grain // self.divisor)) for total, grain in rooms]
            limits = [limit if abs(limit) < 2.0**53 else math.nextafter(limit, math.inf) for limit in whole]
        both = np.concatenate([limits, self.side_limits])
        return both if self.rounding is None else both + self.rounding + np.abs(both) * 2.0**-51 * (self.rounding > 0)


class Memory(NamedTuple):
    """What sweeps have learnt that helps later ones. It only ever affects speed."""

    experience: Floats
    watched: Mask

    @classmethod
    def blank(cls, costs: Costs) -> "Memory":
        (count, size), side_count = costs.values.shape, len(costs.sides or ())
        watched = [count <= _ALL_WATCHED] * count + [side_count <= _ALL_WATCHED] * side_count
        return cls(np.zeros((size, 4)), np.array(watched))


def slack_of(probe: Probe, target: Any) -> int:
    """A solution with g ≤ `target` weighs at most this much more than the probe's."""
    return max(math.floor(Fraction(target - probe.bound) / Fraction(probe.weights.unit)), 0)


def check_within_reach(probe: Probe, best: Usage, size: int) -> None:
    """For a clipped core. Since g is convex, a best solution well inside it is the best of all."""
    if np.abs(best.dense(size) - probe.optimum.usage.dense(size)).max() > FARTHEST // 2:
        raise InvalidInput(
            "the search would have to move more than 2^48 units on one arc, which is beyond its limit; "
            "count the amounts in larger units"
        )


def core_for(costs: Costs, box: Box, probe: Probe, target: Any, memory: Memory, quota: int) -> Core:
    """Fix every element whose penalty would lift the probe's bound, and so g, above `target`."""
    origin, penalty = probe.optimum.usage.dense(len(box.lower)), probe.optimum.penalty
    slack = slack_of(probe, target)
    if penalty is not None and slack < NEVER - 2**20:
        box = box.near(origin, penalty, slack)
    ranges = box.upper - box.lower
    if is_clipped := bool(ranges.max(initial=0) > FARTHEST):
        box = box.near(origin, np.ones_like(origin), FARTHEST)
    elements = ranges.nonzero()[0]
    if probe.staying is not None:
        leaves = (probe.staying > min(slack, NEVER)) & (box.lower < box.upper)
        box = Box(np.where(leaves, 1 - origin, box.lower), np.where(leaves, 1 - origin, box.upper))
    values, divisor, grains = costs.values.take(elements, axis=1), 1, None
    if costs.exact:
        grains = np.gcd.reduce(values[:, :32], axis=1).tolist()
        grains = [grain if grain == 1 else int(np.gcd.reduce(row)) for grain, row in zip(grains, values, strict=True)]
        divisor = math.gcd(*grains) or 1
        values, grains = values // divisor if divisor > 1 else values, [grain or divisor for grain in grains]
    values, lam, sides, side_limits = values.astype(np.float64), np.array(probe.weights.lam), costs.sides, np.empty(0)
    memory.watched[np.argsort(-lam, kind="stable")[: min(np.count_nonzero(lam), _ALL_WATCHED)]] = True
    if sides is not None:
        memory.watched[len(lam) :] |= (probe.prices > 0) | (len(sides) * len(elements) <= _SMALL_TABLE)
        values, lam = np.vstack([values, sides.dense(elements)]), np.concatenate([lam, probe.prices / divisor])
        side_limits = sides.room_from(probe.optimum.usage, box)
    largest_sum, rounding = np.abs(values).sum(axis=1).max(), None
    whole = costs.exact and (sides is None or sides.exact) and bool(largest_sum < 2.0**50)
    if largest_sum >= 2.0**53:
        rounding = _rounding_of_integers(costs, values, (box.upper - box.lower)[elements])
    step, experience = float(costs.step(probe.optimum.usage, probe.totals)), memory.experience[elements]
    scenarios = Scenarios(elements, values, origin[elements], lam, step, whole, experience, len(side_limits))
    return Core(box, scenarios, probe.totals, divisor, memory.watched, quota, grains, side_limits, rounding, is_clipped)


def _rounding_of_integers(costs: Costs, rows: Floats, ranges: Ints) -> Floats:
    """Huge weights may cancel, and then a walk sees only small numbers, and allows only for their rounding."""
    is_exact = [costs.exact] * costs.scenario_count + [row.exact for row in (costs.sides.rows if costs.sides else ())]
    sizes = np.abs(rows) * (np.array(is_exact) & (np.abs(rows).sum(axis=1) >= 2.0**53))[:, np.newaxis]
    return 2.0**-50 * (sizes @ ranges.astype(np.float64))
