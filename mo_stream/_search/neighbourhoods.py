"""Better solutions early: short sweeps in which only the best solution's elements, and a few more, may change.

They prove nothing. They give a stopped search a good answer, and on a vast face of ties they find the balanced
solution that ends it.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from .._model.boxes import Box, Mask
from .._model.costs import Costs
from .._model.family import Family
from .._ranking.probes import Probe
from .._support.usage import Usage
from .balancing import balanced
from .core import Memory, core_for
from .keeper import Keeper
from .stages import Stage
from .sweep import Cell, Sweep

_SHARE = 0.08
_WORK_PER_TRY = 4_000_000
_WORK_PER_BALANCING = 10_000_000
_FREE_WORK = 20_000_000


class Neighbourhoods:
    """Spends a share of the search's work, and more while it pays."""

    def __init__(self, family: Family, keeper: Keeper, watched: Mask) -> None:
        self.family, self.keeper, self.watched = family, keeper, watched
        self._credit = -_SHARE * _FREE_WORK
        self._size, self._tries = 16.0, 0
        self._sweep: Sweep | None = None
        self._dive_target: Any = None
        self.has_lumps = False

    @cached_property
    def memory(self) -> Memory:
        return Memory.blank(self.keeper.costs)._replace(watched=self.watched)

    @cached_property
    def _random(self) -> "np.random.Generator":
        return np.random.default_rng(0)

    def earn(self, work: float) -> None:
        self._credit += _SHARE * work

    @property
    def is_due(self) -> bool:
        return self.keeper.capacity == 1 and (self._credit > 0 or self._sweep is not None)

    def step(self, stage: Stage, probe: Probe, round_target: Any) -> Iterator[Usage]:
        costs, box, target = stage.costs, stage.box, self.keeper.target
        if not self.keeper.kept:
            yield from self._dive(stage, probe, round_target)
            return
        if self._dive_target is not None:
            self._sweep = self._dive_target = None
        if self._sweep is None and self._balancing_is_due(costs, box, probe):
            core = core_for(costs, box, probe, target, self.memory, 1)
            best, bound = self.keeper.kept[0].usage.dense(len(box.lower)), probe.bound
            limits = core.limits(math.ceil(bound) if costs.exact else bound)
            yield from balanced(self.family, core, best, limits, self._random)
            self._pay(_WORK_PER_BALANCING, target)
            return
        sweep = self._sweep = self._sweep or self._next_sweep(costs, box, probe)
        earlier_work = sweep.work
        yield from sweep.step(target, target)
        self._pay(sweep.work - earlier_work, target)
        if sweep.finished or sweep.work > _WORK_PER_TRY:
            self._size = min(self._size * 1.6, len(box.lower)) if sweep.finished else max(self._size / 1.15, 4)
            self._sweep = None

    def _dive(self, stage: Stage, probe: Probe, round_target: Any) -> Iterator[Usage]:
        """Side constraints can make any solution hard to find. Look for one well above the round's target."""
        if self._sweep is None:
            self._tries += 1
            gap = max(float(round_target - probe.bound), float(stage.costs.step(probe.optimum.usage, probe.totals)))
            aim = min(round_target + gap * 2 ** (1 + self._tries % 8), self.keeper.target, 1e300)
            self._dive_target = math.floor(aim) if stage.costs.exact else aim
            core = core_for(stage.costs, stage.box, probe, self._dive_target, self.memory, 1)
            self._sweep = Sweep(self.family, core, [Cell()], _WORK_PER_TRY // 2)
        sweep, earlier_work = self._sweep, self._sweep.work
        yield from sweep.step(self._dive_target, self._dive_target)
        self._credit -= (sweep.work - earlier_work) / 4
        if sweep.finished or sweep.work > _WORK_PER_TRY * self._tries:
            self._sweep = None

    def _pay(self, work: int, earlier_target: Any) -> None:
        reward = 3 * _WORK_PER_TRY if self.keeper.target < earlier_target else 0
        self._credit = min(self._credit + reward - work, 6 * _WORK_PER_TRY)

    def _balancing_is_due(self, costs: Costs, box: Box, probe: Probe) -> bool:
        """Every few tries, if the best solution is as good in h as any, and only its scenarios are uneven."""
        self._tries += 1
        if self._tries % 3 or costs.sides or not self.family.ranks_fast or costs.scenario_count > 6:
            return False
        if self.has_lumps or box.upper.max() > 1:
            return False
        return self.keeper.is_only_uneven(probe) and box.lower.min() >= 0

    def _next_sweep(self, costs: Costs, box: Box, probe: Probe) -> Sweep:
        best = np.clip(self.keeper.kept[0].usage.dense(len(box.lower)), box.lower, box.upper)
        free = best != box.lower
        free[probe.optimum.usage.elements[probe.optimum.usage.amounts != best[probe.optimum.usage.elements]]] = True
        penalty = np.zeros(len(best)) if probe.optimum.penalty is None else probe.optimum.penalty
        # Cheap elements are the likeliest picks, but those within the gap all stand a chance.
        gap = float((self.keeper.kept[0].g - probe.bound) / probe.weights.unit)
        keys = np.where(free, np.inf, (penalty + gap / 16 + 1) * self._random.random(len(best)))
        free[np.argpartition(keys, min(int(self._size), len(keys) - 1))[: int(self._size)]] = True
        core = core_for(costs, box, probe, self.keeper.target, self.memory, 1)
        near = Box(*(np.where(free, side, best) for side in core.box))
        near = Box(np.maximum(near.lower, core.box.lower), np.minimum(near.upper, core.box.upper))
        return Sweep(self.family, core._replace(box=near), [Cell()], _WORK_PER_TRY // 2)
