"""A round without bounds: go through every solution whose h is within the target, and keep those that meet the rows.

A family that can list them takes nanoseconds for each, where a cell of a walk takes microseconds. That wins while at
least one in some thousands is wanted, as it is with few rows.
"""

import math
from collections.abc import Generator
from typing import TYPE_CHECKING, Any

import numpy as np

from .._model.boxes import Floats, Ints
from .._model.walks import CENSUS_ROWS, Census, Event
from .._ranking.best_lambda import ascend
from .._ranking.probes import Probe
from .core import Core, Memory, core_for, slack_of
from .stages import Stage

if TYPE_CHECKING:
    from .rounds import Search

_FIRST_CREDIT, _CREDIT_PER_SOLUTION = 30_000_000, 700_000
_WORK_PER_CENSUS, _WORK_PER_SOLUTION, _WORK_PER_STEP = 300_000, 20_000, 5_000_000
_LARGEST_SLACK = 2**59
_TELLING_SAMPLE = 100


class Censuses:
    """For one stage. Each may spend about as much as the keeper's solutions would have cost a walk."""

    def __init__(self, search: "Search", stage: Stage, probe: Probe) -> None:
        self._search, self._stage, self._probe = search, stage, probe
        self._lost = 0 if search.family.takes_censuses and probe.staying is None else math.inf

    @property
    def _credit(self) -> int:
        return _FIRST_CREDIT + _CREDIT_PER_SOLUTION * len(self._search.keeper.known)

    def take(self, target: Any) -> Generator[None, None, int | None]:
        """Clear `target`, or the search's own if that falls lower, and give the work; or None if it does not pay."""
        (costs, box, _), probe = self._stage, self._probe
        if self._search.keeper.capacity == 1 or self._credit < 4 * self._lost:
            return None
        priced = np.count_nonzero(probe.weights.lam) + np.count_nonzero(probe.prices)
        if priced > CENSUS_ROWS or (slack := slack_of(probe, target)) >= _LARGEST_SLACK:
            return None
        core = core_for(costs, box, probe, target, Memory.blank(costs), 1)
        rows = np.argsort(core.scenarios.lam == 0, kind="stable")[:CENSUS_ROWS]
        scenarios = core.scenarios._replace(costs=_padded(core.scenarios.costs[rows]))
        census = self._search.family.census(probe.optimum, scenarios, slack)
        work = yield from self._go_through(census, core, rows, min(target, self._search.target))
        if work is None:
            self._lost = self._credit
        elif (lam := _leaner(core, rows, census.moments(), min(target, self._search.cleared))) is not None:
            self._probe = next(ascend(self._search.family, costs, box, lam.tolist()))
        return work

    def _go_through(self, census: Census, core: Core, rows: Ints, target: Any) -> Generator[None, None, int | None]:
        search, known = self._search, _known_limits(core, rows, self._search.cleared)
        work, event, aim = _WORK_PER_CENSUS, Event.PAUSED.value, None
        while event != Event.DONE and search.cleared < target:
            if event == Event.FULL or work > self._credit:
                return None
            if aim != target:
                aim, slack, limits = target, slack_of(self._probe, target), _padded(core.limits(target)[rows])
            event, more = census.run(slack, limits, known, _WORK_PER_STEP)
            if event == Event.FOUND:
                search.keeper.offer(census.found())
                more += _WORK_PER_SOLUTION
            # The search's target rises again when solutions are handed over, so it is read before each pause.
            work, search.work, target = work + more, search.work + more, min(target, search.target)
            if (work - more) // _WORK_PER_STEP < work // _WORK_PER_STEP:
                yield
        search.end_round(self._stage, self._stage.box, target)
        yield
        return work


def _padded(rows: Floats) -> Floats:
    padded = np.zeros((CENSUS_ROWS, *rows.shape[1:]))
    padded[: len(rows)] = rows
    return padded


def _known_limits(core: Core, rows: Ints, cleared: Any) -> Floats:
    """Only exact sums of all scenarios can show that a solution has been offered before."""
    count = len(core.origin_totals)
    if cleared > -math.inf and core.scenarios.whole and np.count_nonzero(rows < count) == count:
        limits = _padded(core.limits(cleared)[rows])
        if np.abs(limits).max() < 2.0**52:
            return limits
    return np.full(CENSUS_ROWS, -np.inf)


def _leaner(core: Core, rows: Ints, moments: Floats, target: Any) -> Floats | None:
    """λ and prices under which the next census is likely to list fewer solutions. Any are valid.

    The list is shortest when its rows meet their limits on average, which they need not under the best bound. This is
    a step of Newton's method, for rows with a normal distribution and a count that grows exponentially in h.
    """
    lam, count = core.scenarios.lam.copy(), len(core.origin_totals)
    if moments[-1, -1] < _TELLING_SAMPLE or np.abs(moments).max() > 1e200:
        return None
    means = moments[-1, : len(rows)] / moments[-1, -1]
    excess, spread = means - core.limits(target)[rows], moments[: len(rows), : len(rows)] / moments[-1, -1]
    # The largest share stays put, which sets the scale.
    moving = ((lam[rows] > 0) | (excess > 0)) & (rows != lam[:count].argmax())
    if not moving.any() or not np.abs(excess).max() < 1e100:
        return None
    step = np.linalg.lstsq((spread - np.outer(means, means))[moving][:, moving], excess[moving], rcond=1e-9)[0]
    if not 0.1 < (gain := float(step @ excess[moving])) < 1e3:
        return None
    lam[rows[moving]] = (lam[rows[moving]] - step * float(lam[rows] @ excess) / max(math.sqrt(gain) / 2, 1)).clip(0)
    lam[count:] *= core.divisor
    return lam / lam[:count].sum() if lam[count:].max(initial=0) < 1e6 * lam[:count].sum() else None
