"""The exact search for solutions of least g.

The Lagrangian dual gives a bound, a λ and first solutions. Then come rounds. Each guesses a target a little above the
bound, fixes every element that cannot change within it, and sweeps the small core that is left, depth first. A round
that finds nothing proves the target a lower bound, and the next aims higher; one that finds a solution lowers its
target as it goes, and ends with the proof. Rounds grow by a fixed factor in work, so all of them together cost little
more than the last, and memory stays that of one depth-first walk.
"""

import math
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from fractions import Fraction
from typing import Any

import numpy as np

from .._model.boxes import NEVER, Box
from .._model.costs import Costs
from .._model.family import Family
from .._ranking.best_lambda import Probe, ascend
from .._support.usage import Usage
from .core import Memory, core_for, largest_g, levelled, without_huge_costs
from .keeper import Keeper
from .neighbourhoods import Neighbourhoods
from .sweep import Cell, Sweep
from .workers import Workers

_GROWTH = 4.0
_SMALL_ROUND = 1_000_000
_WORK_BEFORE_SENDING = 50_000_000
_ROUGH_DUAL = 0.05
_WIDER_CEILING = 2**16


class Engine:
    """Feeds a keeper. Every solution with g ≤ `cleared` has been offered to it."""

    def __init__(
        self,
        family: Family,
        keeper: Keeper,
        lam: Sequence[Any] | None = None,
        executor: Executor | None = None,
        allowed_gap: Callable[[Any], Any] = lambda g: 0,
    ) -> None:
        self.family, self.keeper, self.allowed_gap = family, keeper, allowed_gap
        self.lam = lam
        self.cleared: Any = -math.inf
        self.work = 0
        self.workers = None if executor is None else Workers(executor, keeper.costs)
        self._memory = Memory.blank(keeper.costs)
        self._neighbourhoods = Neighbourhoods(
            family, keeper, Memory.blank(keeper.costs)._replace(watched=self._memory.watched)
        )

    @property
    def target(self) -> Any:
        """The largest g that must still be looked for."""
        target, kept = self.keeper.target, self.keeper.kept
        if kept and (gap := self.allowed_gap(kept[0].g)):
            gap = min(gap, 1e300)
            return min(target, kept[0].g - (math.floor(gap) + 1 if self.keeper.costs.exact else gap * (1 - 1e-6)))
        return target

    def steps(self) -> Generator[None, None, None]:
        """Yields every few milliseconds, and ends when `cleared` has reached the target."""
        try:
            first = next(ascend(self.family, self.keeper.costs, self.family.box, self.lam))
            self._note(self.keeper.costs, first, math.inf)
            yield
            usage, g = first.optimum.usage, max(first.totals)
            span = _WIDER_CEILING * (abs(g - first.bound) + self.keeper.costs.step(usage, first.totals))
            while self.cleared < self.target:
                ceiling = g + self._whole(span) if self.target == math.inf else max(self.target, g)
                yield from self._search_below(ceiling, first)
                span *= _WIDER_CEILING
                yield
        finally:
            if self.workers is not None:
                self.workers.cancel()

    def _whole(self, value: Any) -> Any:
        return math.floor(value) if self.keeper.costs.exact else min(float(value), 1e305)

    def _note(self, costs: Costs, probe: Probe, ceiling: Any) -> None:
        self.keeper.offer(self.family.repair(probe.optimum.usage))
        self.lam = self.lam or probe.lam
        self.cleared = max(self.cleared, min(math.ceil(probe.bound) - 1 if costs.exact else probe.bound, ceiling))

    def _search_below(self, ceiling: Any, first: Probe) -> Iterator[None]:
        """Clear everything up to `ceiling`, or all the way if no element had to be banned for that."""
        family, costs, box, probe = self.family, self.keeper.costs, self.family.box, first
        while (smaller := without_huge_costs(family, costs, box, probe.optimum.usage, ceiling))[1] is not box:
            costs, box = smaller
            probe = next(ascend(family, costs, box, self.lam))
            self._note(costs, probe, ceiling)
            ceiling = min(ceiling, max(self.target, max(probe.totals)))
            yield
        if box is family.box:
            ceiling = math.inf
        costs = levelled(family, costs, box, probe.optimum.usage)
        probe = yield from self._ascend(costs, box, ceiling)
        yield from self._rounds(costs, box, probe, ceiling)

    def _ascend(self, costs: Costs, box: Box, ceiling: Any) -> Generator[None, None, Probe]:
        best: Any = None
        unlimited = bool((box.upper == NEVER).any())
        for probe in ascend(self.family, costs, box, self.lam, polish=False):
            self._note(costs, probe, ceiling)
            if best is None or probe.bound > best.bound:
                best, self.lam = probe, probe.lam
            yield
            # The walks finish the dual on a far smaller problem, so a λ that fixes as much will do.
            rough = probe.ceiling is not None and probe.ceiling - best.bound < _ROUGH_DUAL * _first_gap(costs, best, 8)
            if self.cleared >= self.target or (rough and not unlimited):
                break
        return best

    def _rounds(self, costs: Costs, box: Box, probe: Probe, ceiling: Any) -> Iterator[None]:
        base, history = probe.bound, (0.0, 0)
        step = costs.step(probe.optimum.usage, probe.totals)
        gap = max(_first_gap(costs, probe, 2), float(self.cleared - base), step / 4)
        while self.cleared < min(self.target, ceiling):
            target = max(self._whole(base + Fraction(gap)), self.cleared + step if costs.exact else self.cleared)
            gap = max(gap, float(target - base))
            work = yield from self._sweep(costs, box, probe, min(target, ceiling), ceiling)
            if self.cleared >= target:
                gap, history = _next_gap(gap, work, *history), (gap, work)

    def _sweep(self, costs: Costs, box: Box, probe: Probe, target: Any, ceiling: Any) -> Generator[None, None, int]:
        """Meet every solution up to `target`, and give the work done."""
        keeper, workers, most_known = self.keeper, self.workers, NEVER
        twins = 1 if keeper.capacity == 1 else len(keeper.known) + keeper.capacity + 1
        if (box.upper - box.lower > 1).any() and keeper.capacity > 1:
            # Cutting down unlimited arcs and twins keeps just so many solutions; one more calls for a new round.
            most_known = twins - 1
        if (box.upper == NEVER).any():
            finite = self.family.finite_box(keeper.costs.values, probe.optimum.usage, twins)
            box = Box(box.lower, np.minimum(box.upper, finite.upper))
        target, worth = min(target, self.target), self.target
        sweep = Sweep(self.family, core_for(costs, box, probe, target, self._memory, twins), [Cell()])
        while self.cleared < target and len(keeper.known) <= most_known:
            earlier_work, share = sweep.work, 1.0
            worth = max(target, min(worth, self.target)) if keeper.capacity == 1 and worth < math.inf else target
            found: Iterable[Usage] = []
            if sweep.finished and not (workers and workers.running):
                self.cleared = ceiling if self.target == math.inf and target >= largest_g(costs, box) else target
            elif keeper.capacity == 1 and keeper.kept and self._neighbourhoods.is_due:
                found = self._neighbourhoods.step(costs, box, probe)
            elif workers and workers.available and sweep.work > _WORK_BEFORE_SENDING:
                found, share = workers.step(sweep, target, worth), 1 / max(workers.slots, 1)
            else:
                found = sweep.step(target, worth)
            for usage in found:
                keeper.offer(usage)
            target = min(target, self.target)
            self.work += sweep.work - earlier_work
            self._neighbourhoods.earn((sweep.work - earlier_work) * share)
            yield
        if workers:
            workers.cancel()
        self._memory.experience[sweep.core.scenarios.elements] = sweep.core.scenarios.experience
        return sweep.work


def _first_gap(costs: Costs, probe: Probe, per_scenario: int) -> float:
    """A gap within which just a few elements for each scenario can change."""
    own_gap, penalty = float(max(probe.totals) - probe.bound), probe.optimum.penalty
    if penalty is not None and len(positive := penalty[(penalty > 0) & (penalty < NEVER)]):
        index = min(per_scenario * min(costs.scenario_count, 8), len(positive) - 1)
        return min(float(np.partition(positive, index)[index] * probe.weights.unit), own_gap / 4 or math.inf)
    return own_gap * per_scenario / 256


def _next_gap(gap: float, work: int, earlier_gap: float, earlier_work: int) -> float:
    """Work grows like a power of the gap, which the last two rounds tell. The power itself tends to rise."""
    if work < _SMALL_ROUND or not 0 < earlier_gap < gap:
        return min(gap * 2, 1e305)
    power = math.log(work / earlier_work) / math.log(gap / earlier_gap) if earlier_work else 0.0
    return min(gap * _GROWTH ** (1 / min(max(1.3 * power, 3.0), 30.0)), 1e305)
