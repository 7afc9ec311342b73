"""Changes that make a problem easier on the arithmetic, and keep every solution that the search still wants."""

from typing import Any, NamedTuple

import numpy as np

from .._model.boxes import NEVER, Box
from .._model.costs import Costs
from .._model.family import Family
from .._ranking.weights import room_for_lambda
from .._support.usage import Usage

_AMPLE_ROOM = 2**30
_HUGE = 2**10


class Stage(NamedTuple):
    """`box` holds every solution with g ≤ `ceiling`, and within it `costs` give the same totals as the problem's."""

    costs: Costs
    box: Box
    ceiling: Any


def without_huge_costs(family: Family, stage: Stage, known: Usage) -> Stage | None:
    """Ban the elements whose cost alone puts g above the ceiling, if they dwarf the rest, and forget those costs.

    A cost of 1e30 that stands for "forbidden" would otherwise take all the digits. `known` stays a solution.
    """
    costs, box, ceiling = stage
    if _leaves_room(family, costs) or costs.largest / _HUGE <= np.abs(costs.values[:, known.elements]).max(initial=0):
        return None
    values, lower, upper = costs.values, box.lower.astype(np.float64), np.where(box.upper == NEVER, 1e25, box.upper)
    least = np.minimum(np.minimum(values * lower, values * upper), 0).sum(axis=1)
    room = np.array([max(float(ceiling - offset), 0.0) for offset in costs.offsets]) - least
    banned = (values > 2 * room[:, np.newaxis]).any(axis=0) & (box.lower == 0) & (box.upper > 0)
    banned[known.elements] = False
    if not banned.any():
        return None
    smaller = Box(box.lower, np.where(banned, 0, box.upper))
    return Stage(costs.with_rows(np.where(banned, 0, values), costs.offsets), smaller, ceiling)


def levelled(family: Family, stage: Stage, known: Usage) -> Stage:
    """The same scenarios in smaller numbers, for integers so large that they leave λ few digits."""
    costs = stage.costs
    if not costs.exact or _leaves_room(family, costs):
        return stage
    values = np.array([family.levelled(row, stage.box) for row in costs.values])
    shifts = zip(costs.of(known), known.totals(values, (0,) * len(values)), strict=True)
    return stage._replace(costs=costs.with_rows(values, [total - rest for total, rest in shifts]))


def _leaves_room(family: Family, costs: Costs) -> bool:
    return costs.exact and room_for_lambda(costs, family.weight_limit) >= _AMPLE_ROOM
