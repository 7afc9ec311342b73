"""How far above the bound each round aims. This decides the speed of the search, and nothing else."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._model.boxes import NEVER
from .._model.costs import Costs
from .._ranking.probes import Probe
from .sweep import WORK_PER_CELL

_GROWTH, _BAND_GROWTH = 4.0, 3.2
_TELLING_COUNT = 8
_SMALL_ROUND, _SHORT_WALK = 1_000_000, 150_000
_LARGEST_GAP = 1e305


def first_gap(costs: Costs, probe: Probe, per_row: int) -> float:
    """A gap within which just a few elements for each scenario or side constraint can change."""
    own_gap, penalty = abs(float(max(probe.totals) - probe.bound)), probe.optimum.penalty
    if penalty is not None and len(positive := penalty[(penalty > 0) & (penalty < NEVER)]):
        index = min(per_row * min(costs.scenario_count + int(np.count_nonzero(probe.prices)), 8), len(positive) - 1)
        positive.partition(index)
        return min(float(positive[index]) * float(probe.weights.unit), own_gap / 4 or math.inf)
    return own_gap * per_row / 256


def band_width(taken: Sequence[Any], earlier_count: int) -> float:
    """How far to go on for a few times as many solutions, given the g of those so far. 0 if that is not plain.

    Their number grows by about the same factor over equal steps.
    """
    if len(taken) < max(_TELLING_COUNT, 1.25 * earlier_count):
        return 0.0
    return float(taken[-1] - taken[int(len(taken) / _BAND_GROWTH)])


def next_gap(gap: float, work: int, earlier_gap: float, earlier_work: int) -> float:
    """Work grows like a power of the gap, which the last two rounds tell. The power itself tends to rise."""
    if not 0 < earlier_gap < gap:
        return min(gap * 2, _LARGEST_GAP)
    # Where the work does not grow, the target is not what ends the branches.
    if work - WORK_PER_CELL < min(1.15 * (earlier_work - WORK_PER_CELL), _SHORT_WALK):
        return min(gap * min(2 * gap / earlier_gap, 16), _LARGEST_GAP)
    if work < _SMALL_ROUND:
        return min(gap * 2, _LARGEST_GAP)
    if abs(work - earlier_work) < work / 10:
        return min(gap * (4 if gap > 1.9 * earlier_gap else 2), _LARGEST_GAP)
    power = math.log(work / earlier_work) / math.log(gap / earlier_gap) if earlier_work else 0.0
    return min(gap * _GROWTH ** (1 / min(max(1.3 * power, 3.0), 30.0)), _LARGEST_GAP)
