"""The search for schedules of least g. Exchanges lower the upper bound, and packings raise the lower one.

Symmetry is used only on the way to the first optimum, to show that there is no schedule at all below it.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..._model.boxes import Ints
from ..._model.family import Finding, Findings
from ..._model.walks import Event
from ..._support.usage import Usage
from .exchanges import Exchanges
from .packing import Packing
from .shop import Grid, Shop

_FIRST_TURN, _LONGEST_TURN = 100_000, 3_000_000
_SMALL_ROUND = 2_000_000
_WORK_PER_SCHEDULE = 30_000
_ROUNDING = 2.0**-50


class _Bounds:
    """No schedule has g ≤ `cleared`, and only those with g ≤ `wanted` are better than the best one met."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.wanted, self.g = shop, math.inf, math.inf
        self.best = np.empty(0, np.int64)
        self.cleared: Any = shop.costs.just_below(shop.least_g())

    def take(self, machine_of: Ints) -> Usage:
        costs, usage = self.shop.costs, self.shop.usage(machine_of)
        totals = costs.of(usage)
        if max(totals) < self.g:
            self.best, self.g = machine_of, max(totals)
            # Half a tolerance, so that a schedule which ties, and has a tolerance of its own, is proved too.
            self.wanted = self.g - (1 if costs.exact else costs.step(usage, totals) / 2)
        return usage


def by_makespan(shop: Shop, wanted: Callable[[], Any]) -> Findings:
    """Better schedules and bounds until they meet, and then all other schedules, least g first."""
    # With many jobs on each of some unlike machines, the general search's linear bound is nearly as good, and cheaper.
    jobs, machines = shop.times.shape
    weight = min(max(jobs / machines / 24, 0.5), 1.5) ** 2 if shop.kinds[1].any() else 0.25
    weight = weight if shop.costs.sides is None else max(weight, 1.0)  # only the general search knows those
    return (finding._replace(work=finding.work * weight) for finding in _findings(shop, wanted))


def _findings(shop: Shop, wanted: Callable[[], Any]) -> Findings:
    bounds, origin = _Bounds(shop), max(shop.costs.offsets)
    starts = np.array([offset - origin for offset in shop.costs.offsets], np.float64)
    order = np.argsort(-shop.job_sizes, kind="stable")
    exchanges = Exchanges(shop.rough_times, starts, shop.speeds, order, shop.covers)
    yield Finding(bounds.take(exchanges.best()), bounds.cleared, 0)
    turn, rounds = _FIRST_TURN, _rounds(shop, bounds)
    while bounds.cleared < bounds.wanted:
        step = bounds.g - bounds.wanted
        improved, work = exchanges.run(float(bounds.wanted - origin), float(bounds.cleared - origin + step), step, turn)
        yield Finding(bounds.take(exchanges.best()) if improved else None, bounds.cleared, work)
        # Packings get the larger share, except while exchanges still gain.
        due, turn = work * (0.25 if improved else 2.0), min(turn * 3 // 2, _LONGEST_TURN)
        while due > 0 and bounds.cleared < bounds.wanted:
            if (finding := next(rounds, None)) is None:
                return
            due -= finding.work
            yield finding
    # Whoever still asks wants more than one schedule, or one that meets side constraints.
    ties, due = _ties(bounds, exchanges, float(bounds.g - origin)), 0.0
    for finding in _listing(shop, bounds, wanted):
        yield finding
        due += finding.work / 2
        while due > 0:
            yield (tie := next(ties))
            due -= tie.work


def _rounds(shop: Shop, bounds: _Bounds) -> Iterator[Finding]:
    """Each round asks for a schedule within a target, which falls whenever one is found, and so ends by clearing it.

    Ends early only if floats are so unlike in size that the grid cannot tell a better schedule from the best.
    """
    prices, earlier_work, share = shop.job_sizes.copy(), 0, 0.4
    while True:
        gap = (bounds.wanted - bounds.cleared) * share
        target = min(bounds.cleared + (math.ceil(gap) if shop.costs.exact else gap), bounds.wanted)
        target = target if target > bounds.cleared else bounds.wanted
        grid, earlier_g = Grid.between(shop, bounds.cleared, target), bounds.g
        packing = Packing(grid.times, shop.allowed, *shop.kinds, prices, shop.covers)
        event, total_work, aim = int(Event.PAUSED), 0, None
        while event != Event.DONE:
            if aim != (target := min(target, bounds.wanted)):
                aim, limits = target, grid.limits(target)
            event, work = packing.run(limits, min(_FIRST_TURN + total_work, _LONGEST_TURN))
            total_work, usage = total_work + work, None
            if event == Event.DONE:
                bounds.cleared = max(bounds.cleared, target)
            elif event == Event.FOUND:
                usage = bounds.take(packing.found())
                if bounds.wanted >= target:  # only rounding let it through
                    if bounds.g == earlier_g:
                        return
                    event = Event.DONE  # nothing is cleared, and the next grid may be finer
            yield Finding(usage, bounds.cleared, work + _WORK_PER_SCHEDULE)
        # Once a higher target costs little more than the last one, halving the gap again would only repeat the work.
        is_level = total_work < 2 * earlier_work and earlier_work > _SMALL_ROUND and packing.cells > 1
        share, earlier_work = 1.0 if is_level else 0.4, total_work if packing.cells > 1 else 0


def _listing(shop: Shop, bounds: _Bounds, wanted: Callable[[], Any]) -> Iterator[Finding]:
    """Each round reports every schedule within a target. No two jobs or machines count as alike here."""
    prices, kinds, top = shop.job_sizes.copy(), tuple(map(np.arange, shop.times.shape)), shop.largest_g()
    gap, earlier_work = max(bounds.g - bounds.wanted, float(np.median(prices)) / 256), 0
    while bounds.cleared < top:
        target = min(max(bounds.g, bounds.cleared + (math.ceil(gap) if shop.costs.exact else gap)), top)
        grid = Grid.between(shop, bounds.cleared, target)
        packing = Packing(grid.times, shop.allowed, kinds[0], kinds[1], prices, shop.covers)
        event, total_work, aim = int(Event.PAUSED), 0, None
        while event != Event.DONE and (target := min(target, wanted())) > bounds.cleared:
            if aim != target:
                aim, limits = target, grid.limits(target)
            event, work = packing.run(limits, _LONGEST_TURN)
            total_work, usage = total_work + work + _WORK_PER_SCHEDULE, None
            if event == Event.DONE:
                bounds.cleared = target
            elif event == Event.FOUND:
                usage = shop.usage(packing.found())
                packing.pass_over()
            yield Finding(usage, bounds.cleared, work + _WORK_PER_SCHEDULE)
        yield Finding(None, bounds.cleared, _WORK_PER_SCHEDULE)
        # A round lists the earlier schedules again, so it must do well more work than the one before.
        if event == Event.DONE:
            gap, earlier_work = gap * 2 if total_work < max(_SMALL_ROUND, 2 * earlier_work) else gap, total_work
    yield Finding(None, math.inf, 0)  # no schedule is above the top


def _ties(bounds: _Bounds, exchanges: Exchanges, g: float) -> Iterator[Finding]:
    """Optima at random, which soon lie far apart. Repeats do no harm."""
    exchanges.start_from(bounds.best)
    g += abs(g) * _ROUNDING
    while True:
        found, work = exchanges.run(g, g, 0.0, _LONGEST_TURN // 10)
        usage = bounds.shop.usage(exchanges.best()) if found else None
        yield Finding(usage, bounds.cleared, work + _WORK_PER_SCHEDULE)
        if found:
            exchanges.shake(bounds.shop.kinds[1])
