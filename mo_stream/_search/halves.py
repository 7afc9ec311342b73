"""Meet in the middle (Horowitz and Sahni 1974), where a core's solutions are the paths through some layers.

When a vast number of solutions tie in h, as when the scenarios add up to a constant, no bound tells them apart. But a
million first halves and a million second halves hold 10^11 solutions, and sorting finds the few within the target. If
the halves are too many, a sample of them still gives a far more even solution than a walk would meet.
"""

from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from .._model.boxes import Box, Floats, Ints
from .._ranking.probes import Probe
from .._support.usage import Usage
from .core import Core, Memory, core_for
from .half_paths import Half, halves_of, spread
from .stages import Stage

if TYPE_CHECKING:
    from .rounds import Search

_FIRST_ROOM, _MOST_ROOM = 2**14, 2**20
_WORK_PER_ROOM, _TALLIES_TO_HALVES = 300, 8
_MOST_ROWS = 8
_PAIRS_AT_ONCE, _PAIRS_PER_ROOM = 2**17, 64
_MOST_FALSE_ALARMS = 50


class Halves:
    """Tries with ever more room, as the search's own work grows."""

    def __init__(self, search: "Search") -> None:
        self._search, self._room, self._due_at = search, _FIRST_ROOM, _FIRST_ROOM * _WORK_PER_ROOM

    def is_due(self, probe: Probe, *, has_tallies: bool) -> bool:
        """A sweep with tallies has a way of its own through its ties, so there halves get less."""
        keeper, work = self._search.keeper, self._search.work / (_TALLIES_TO_HALVES if has_tallies else 1)
        return work >= self._due_at and keeper.capacity == 1 and keeper.is_only_uneven(probe)

    def meet(self, stage: Stage, probe: Probe) -> Iterator[None]:
        """Offer better solutions, and clear the target if that has gone through all halves."""
        search, room, costs = self._search, self._room, stage.costs
        self._room = min(8 * room, _MOST_ROOM)
        self._due_at = max(self._room * _WORK_PER_ROOM, 2 * search.work)
        if costs.scenario_count + len(costs.sides or ()) > _MOST_ROWS:
            return
        target = min(search.target, stage.ceiling)
        core = core_for(costs, stage.box, probe, target, Memory.blank(costs), 1)
        if not (layers := search.family.layers(core.box)):
            return
        rows = np.zeros((len(core.box.lower) + 1, len(core.scenarios.lam)))  # the last is for "no element"
        rows[core.scenarios.elements] = core.scenarios.costs.T
        largest = np.abs(core.scenarios.costs) @ (core.scenarios.origin + core.box.lower[core.scenarios.elements])
        for layer in layers:
            largest += np.abs(rows[layer.element]).max(axis=0)
        meeting = _Meeting(search, core, target, 2.0**-50 * (len(layers) + len(core.scenarios.elements)) * largest)
        lam, is_whole = core.scenarios.lam, core.scenarios.whole
        first, second = yield from halves_of(layers, rows, lam, meeting.most_h(), room, is_whole, search.work)
        if (yield from meeting.go_through(first, second, _PAIRS_PER_ROOM * room)) and first.share == second.share == 1:
            search.clear(meeting.target)


class _Meeting:
    """Offers the best of the solutions that two halves make. `error` is the most that rounding adds to each row."""

    def __init__(self, search: "Search", core: Core, target: Any, error: Floats) -> None:
        self.search, self.core, self.target, self.error = search, core, target, error
        self.scenario_count, self.false_alarms = len(core.origin_totals), 0
        scenarios = core.scenarios
        self.row = int(scenarios.lam[: self.scenario_count].argmax())
        # The sums count from the box's lower bounds, and a core's limits from its origin.
        self.shift = scenarios.costs @ (scenarios.origin - core.box.lower[scenarios.elements])
        self.shift += error * (not scenarios.whole)

    def limits(self) -> Floats:
        return self.core.limits(self.target) + self.shift

    def most_h(self) -> float:
        """The limits under λ, with room for the rounding of any such sum."""
        limits = self.limits()
        return float(self.core.scenarios.lam @ (limits + 4 * self.error + 2.0**-48 * np.abs(limits)))

    def go_through(self, first: Half, second: Half, most_pairs: int) -> Generator[None, None, bool]:
        """Whether all pairs within the limits were met."""
        lam, row = self.core.scenarios.lam, self.row
        firsts = first.by_node()
        yield
        seconds = second.by_node()
        for node in sorted(firsts.keys() & seconds.keys(), key=lambda node: -len(firsts[node])):
            ours = firsts[node][first.sums[firsts[node], row].argsort()]
            theirs = seconds[node][second.sums[seconds[node], row].argsort()]
            least_h = (first.sums[ours] @ lam).min() + (second.sums[theirs] @ lam).min()
            keys = second.sums[theirs, row]
            while len(ours) and self.search.cleared < self.target:
                # No pair weighs less than `least_h`, so one that is far below this row's limit breaks another.
                depth, batch = (self.most_h() - least_h) / lam[row], ours[: _PAIRS_AT_ONCE // 8]
                highest = self.limits()[row] - first.sums[batch, row]
                starts, ends = keys.searchsorted(highest - depth), keys.searchsorted(highest, "right")
                count = int((ends - starts).clip(0).cumsum().searchsorted(_PAIRS_AT_ONCE)) + 1
                own, other = spread(starts[:count], ends[:count])
                self.offer_best(first, batch[own], second, theirs[other])
                ours, most_pairs = ours[min(count, len(batch)) :], most_pairs - len(own)
                if most_pairs < 0 or self.false_alarms > _MOST_FALSE_ALARMS:
                    return False
                yield
        return True

    def offer_best(self, first: Half, ours: Ints, second: Half, theirs: Ints) -> None:
        sums = first.sums[ours] + second.sums[theirs]
        pairs = np.arange(len(sums))
        while len(pairs := pairs[(sums[pairs] <= self.limits()).all(axis=1)]):
            best = (sums[pairs] - self.limits())[:, : self.scenario_count].max(axis=1).argmin()
            pair, pairs = pairs[best], np.delete(pairs, best)
            usage = _usage(self.core.box, [*first.elements(ours[pair]), *second.elements(theirs[pair])])
            self.search.keeper.offer(self.search.family.repair(usage))
            self.false_alarms += self.search.target >= self.target
            self.target = min(self.target, self.search.target)
            if self.false_alarms > _MOST_FALSE_ALARMS:
                return


def _usage(box: Box, elements: list[int]) -> Usage:
    amounts = box.lower.copy()
    amounts[[element for element in elements if element >= 0]] = 1
    return Usage.of_dense(amounts)
