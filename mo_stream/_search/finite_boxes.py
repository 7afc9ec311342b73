"""Limits for unlimited elements, which walks and prices need, and which must cut off no solution that is wanted."""

import math
from typing import Any

import numpy as np

from .._model.boxes import NEVER, Box
from .._model.costs import Costs
from .._model.errors import Infeasible, InvalidInput
from .._model.family import ENDLESS_REACH, Family
from .._model.sides import Unmet
from .._ranking.best_lambda import ascend
from .._support.usage import Usage
from .keeper import Keeper

_GROWTH, _MOST_REACH = 2**4, 2**52
_ROUGHNESS, _ROUNDING = 1e-5, 2.0**-44


def finite_box(family: Family, keeper: Keeper, box: Box, start: Usage | None) -> Box:
    """`box` without unlimited elements, but with as many of the best solutions as the keeper's quota."""
    if box.upper.max(initial=0) < NEVER:
        return box
    costs = keeper.costs
    # A priced probe lies in such a box already, and often at its far end.
    reach = 0 if start is None or costs.sides else int(np.abs(start.amounts).max(initial=0))
    if (key := (finite_box, costs.sides, box.lower.tobytes(), box.upper.tobytes())) not in costs.derived:
        costs.derived[key] = _needed_reach(family, costs, box)
    return _limited(family, costs, box, reach + costs.derived[key], keeper.quota)


def _limited(family: Family, costs: Costs, box: Box, reach: int, count: int) -> Box:
    rows, sides = costs.values, costs.sides
    if sides is not None:
        rows, reach = np.vstack([rows, sides.least_weights()]), reach + sides.reach()
    upper = family.finite_box(rows, reach, count + int((box.lower - family.box.lower).sum())).upper
    return Box(box.lower, np.where(box.upper == NEVER, np.maximum(upper, box.lower), box.upper))


def _needed_reach(family: Family, costs: Costs, box: Box) -> int:
    """How much more than usual must go round cycles that gain in some row, for the relaxation to be at its best.

    Its value is convex in that reach, so once a wider box is no better, none is.
    """
    usual = _limited(family, costs, box, 0, 1)
    is_open = not np.array_equal(usual.upper, _limited(family, costs, box, 1, 1).upper)
    if not is_open or (most := _most_needed(costs, box, usual)) <= ENDLESS_REACH:
        return 0
    reach, needed, least = ENDLESS_REACH, 0, _relaxed(family, costs, usual)[0]
    while reach < min(most, _MOST_REACH):
        reach *= _GROWTH
        value, doubt = _relaxed(family, costs, _limited(family, costs, box, reach, 1))
        if value + doubt + _ROUNDING * reach * costs.largest < least:
            needed, least = reach, value
        elif least < math.inf:
            break
    if needed == _MOST_REACH:
        raise InvalidInput(
            "the best flow may send more than 2^48 units round a cycle without a capacity, which is beyond the limit "
            "of the search; count the amounts in larger units, or give the cycle a capacity"
        )
    return needed + max(needed, ENDLESS_REACH)  # since a small gain may have been taken for a rounding error


def _most_needed(costs: Costs, box: Box, usual: Box) -> float:
    """As in Cramer's rule, each row may multiply the amounts by the sum of its weights over the least of them."""
    amounts = np.abs(box.lower).sum(dtype=np.float64) + box.upper[box.upper < NEVER].sum(dtype=np.float64)
    amounts += float((usual.upper - box.lower)[box.upper == NEVER].max() - ENDLESS_REACH)
    rows = [*costs.values, *(row.weights for row in costs.sides.rows)] if costs.sides else list(costs.values)
    most, spread = float(amounts) + 1, float(max(costs.offsets) - min(costs.offsets))
    for row in rows:
        if len(sizes := np.abs(row[row != 0])):
            least = 1.0 if row.dtype.kind == "i" else float(sizes.min()) / 2**10
            most = (most * float(sizes.sum(dtype=np.float64)) + spread) / least
    return most


def _relaxed(family: Family, costs: Costs, box: Box) -> tuple[Any, float]:
    """The value of the relaxation, or inf if it has no solution; and by how much the dual may have fallen short."""
    try:
        bounds = [probe.bound for probe in ascend(family, costs, box, polish=False)]
    except (Unmet, Infeasible):
        return math.inf, 0
    return max(bounds), _ROUGHNESS * float(max(bounds) - bounds[0])
