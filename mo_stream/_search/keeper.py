"""The best solutions that a search has met."""

import math
from bisect import insort
from typing import Any, NamedTuple

from .._model.costs import Costs
from .._ranking.probes import Probe
from .._support.usage import Usage

_SPARE_QUOTA = 4  # so that a round seldom has to begin again because solutions were handed over


class Found(NamedTuple):
    """A solution, valued exactly and in inner units."""

    g: Any
    number: int
    totals: list[Any]
    usage: Usage
    step: Any
    """By how much another g must be lower to count as better."""


class Keeper:
    """Holds up to `capacity` solutions of least g that meet the side constraints, up to `cutoff` and not yet taken."""

    def __init__(self, costs: Costs, capacity: int = 1, cutoff: Any = math.inf) -> None:
        self.costs, self.capacity, self.cutoff = costs, capacity, cutoff
        self.kept: list[Found] = []
        self.known: set[bytes] = set()
        self.taken: list[Any] = []
        """The g of each solution that has been handed over."""
        self.count = 0

    @property
    def target(self) -> Any:
        """The largest g that is still of interest."""
        if len(self.kept) < self.capacity:
            return self.cutoff
        if self.costs.exact:
            return self.kept[-1].g - 1
        # Each float solution has a tolerance of its own, and all of them must be met.
        target = -math.inf
        for found in reversed(self.kept):
            if found.g <= target:
                break
            target = max(target, found.g - found.step)
        return target

    @property
    def quota(self) -> int:
        """A search that keeps this many of any solutions with the same costs has kept all that are wanted."""
        return 1 if self.capacity == 1 else _SPARE_QUOTA * (len(self.known) + self.capacity)

    def is_only_uneven(self, probe: Probe) -> bool:
        """Whether the best solution is as good in h as any, beside its gap or beside the cost of one element."""
        if not self.kept:
            return False
        best = self.kept[0]
        mean_cost = best.usage.size(self.costs.values, best.totals.index(best.g)) / (best.usage.units or 1)
        return bool(probe.weights.h(best.totals) - probe.bound <= max((best.g - probe.bound) / 16, mean_cost * 1e-5))

    def offer(self, usage: Usage) -> None:
        identity, sides = usage.identity(), self.costs.sides
        if identity in self.known or not (sides is None or sides.hold(usage)):
            return
        self.count += 1
        totals = self.costs.of(usage)
        if max(totals) <= self.cutoff and (len(self.kept) < self.capacity or max(totals) < self.kept[-1].g):
            self.known.add(identity)
            insort(self.kept, Found(max(totals), self.count, totals, usage, self.costs.step(usage, totals)))
            if len(self.kept) > self.capacity:
                self.known.remove(self.kept.pop().usage.identity())

    def take(self, cleared: Any) -> list[Found]:
        """Hand over the solutions that nothing can beat, given that all with g ≤ `cleared` have been offered."""
        count = next((index for index, found in enumerate(self.kept) if found.g - found.step > cleared), len(self.kept))
        taken = self.kept[:count]
        del self.kept[:count]
        self.taken += [found.g for found in taken]
        return taken
