"""One pass over a core: a stack of cells, each walked depth first by the family's walk."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._model.boxes import Box, Floats
from .._model.family import Family
from .._model.walks import Decision, Event, Scenarios, Walk
from .._support.usage import Usage
from .core import Core
from .tallies import tallied_walk
from .walks import EmptyWalk, walk_of

_WORK_PER_STEP = 10_000_000
_WIDE, _DEAR = 10_000, 1e8
_FALSE_ALARMS = 12
WORK_PER_CELL = 300_000
_WORK_PER_SOLUTION = 30_000


class Cell(NamedTuple):
    """An immutable constraint set: the core's box under the first `depth` decisions of a shared path, and `last`."""

    path: Any = ()
    depth: int = 0
    last: tuple[Decision, ...] = ()

    def constraints(self) -> list[Decision]:
        """Only the last decision on each side of an element binds, so there are few however deep the cell lies."""
        decisions = (*self.path[: self.depth], *self.last)
        return list({(decision.element, decision.above): decision for decision in decisions}.values())


def _box_of(box: Box, decisions: list[Decision], first: int = 0) -> Box:
    """Under the decisions on its own elements, whose numbers start at `first`."""
    lower, upper = box.lower.copy(), box.upper.copy()
    for element, amount, above in decisions:
        if not 0 <= (own := element - first) < len(lower):
            continue
        if above:
            lower[own] = max(lower[own], amount + 1)
        else:
            upper[own] = min(upper[own], amount)
    return Box(lower, upper)


def _split_on_dear(scenarios: Scenarios, box: Box) -> list[list[Decision]] | None:
    """Halves of a box in which a walk has gone unit by unit through a wide range, if a dear element may be the cause.

    While that is free, the walk's tolerances follow its cost, and hide what cheap elements do.
    """
    ranges = (box.upper - box.lower)[scenarios.elements]
    costs = np.abs(scenarios.costs[: len(scenarios.lam) - scenarios.side_count]).max(axis=0)
    cheapest_wide = costs[ranges > _WIDE].min(initial=np.inf)
    if (dearness := costs * (ranges > 0)).max(initial=0) < _DEAR * max(cheapest_wide, scenarios.step):
        return None
    element = int(scenarios.elements[dearness.argmax()])
    middle = (int(box.lower[element]) + int(box.upper[element])) // 2
    return [[Decision(element, middle, above)] for above in (True, False)]


class Sweep:
    """Meets every solution with g ≤ target in `cells`. The last cell is walked first."""

    def __init__(self, family: Family, core: Core, cells: list[Cell], work_per_step: int | None = None) -> None:
        self.family, self.core, self.cells = family, core, cells
        self.work, self._work_per_step = 0, work_per_step or _WORK_PER_STEP
        self._rows, self._false_alarms = np.flatnonzero(core.watched), 0
        self._walk: Walk | None = None
        self._decisions: list[Decision] = []
        self._aim: tuple[Any, ...] = (None, None)

    @property
    def finished(self) -> bool:
        return self._walk is None and not self.cells

    def step(self, target: Any, worth: Any) -> Iterator[Usage]:
        """Walk on for a few milliseconds at most, or up to a solution with g ≤ `worth` that may be new."""
        if self._aim[:2] != (target, worth):
            self._aim = target, worth, self.core.limits(target), self.core.limits(worth)
        walk = self._walk = self._walk or self._open(self.cells.pop())
        limits, worth_limits = self._aim[2:]
        event, work = walk.run(limits[self._rows], worth_limits[self._rows], min(self._work_per_step, 2 * self.work))
        self.work += work
        if event == Event.DONE:
            self._walk = None
        elif event == Event.FULL:
            self._make_room()
        elif event == Event.FOUND:
            self.work += _WORK_PER_SOLUTION
            found = walk.found()
            repaired = self.family.repair(found)
            if repaired.count < found.count:
                self._split_on(np.setdiff1d(found.elements, repaired.elements).tolist())
            if len(self._rows) == len(limits) or self._passes_all(repaired, worth_limits):
                yield repaired

    def _passes_all(self, usage: Usage, limits: Floats) -> bool:
        """Check the rows that the walk was not given, and give it those that often decide."""
        scenarios, count = self.core.scenarios, len(self.core.origin_totals)
        change = Usage.of_dense(usage.dense(len(self.core.box.lower))[scenarios.elements] - scenarios.origin)
        excess = np.array(change.totals(scenarios.costs, (0.0,) * len(limits))) - limits
        suspects = [int(excess[:count].argmax()), *(count + np.flatnonzero(excess[count:] > 0)).tolist()]
        if not (broken := [row for row in suspects if excess[row] > change.size(scenarios.costs, row) * 2.0**-40]):
            return True
        self._false_alarms += len(broken)
        self.core.watched[broken] = True
        if self._false_alarms > _FALSE_ALARMS and self.core.watched.sum() > len(self._rows):
            self.hand_back()
        return False

    def _make_room(self) -> None:
        box, scenarios = _box_of(self.core.box, self._decisions), self.core.scenarios
        if self.core.tallies is not None:  # twins must lie in the same cell
            scenarios = self.core.tallies.as_rows_of(scenarios)
        parts = self.family.split_without_twins(scenarios, box, self.core.quota)
        parts = _split_on_dear(scenarios, box) if parts is None else parts
        if parts is None:
            self.hand_back()
        else:
            self.cells += [Cell(self._decisions, len(self._decisions), tuple(part)) for part in parts]
            self._walk = None

    def _open(self, cell: Cell) -> Walk:
        self.work += WORK_PER_CELL
        self._decisions = cell.constraints()
        box, scenarios = _box_of(self.core.box, self._decisions), self.core.scenarios
        if (box.lower > box.upper).any():
            return EmptyWalk()
        if len(self._rows) < len(scenarios.lam):
            self._rows, self._false_alarms = np.flatnonzero(self.core.watched), 0
            lam, count = scenarios.lam[self._rows], np.searchsorted(self._rows, len(self.core.origin_totals))
            lam, costs = lam / lam[:count].sum(), scenarios.costs[self._rows]
            scenarios = scenarios._replace(costs=costs, lam=lam, side_count=len(lam) - int(count))
        if (tallies := self.core.tallies) is None:
            return walk_of(self.family, scenarios, box)
        ranges = _box_of(tallies.box, self._decisions, len(box.lower))
        if (ranges.lower > ranges.upper).any():
            return EmptyWalk()
        return tallied_walk(self.family, scenarios, box, tallies.within(self._rows, ranges))

    def hand_back(self) -> None:
        """Turn what is left of the open cell into cells on the stack."""
        if self._walk is None:
            return
        frontier, start = self._walk.frontier(), len(self._decisions)
        path = (*self._decisions, *(decision for decision, _ in frontier))
        for depth, (decision, sibling_open) in enumerate(frontier, start):
            if sibling_open:
                self.cells.append(Cell(path, depth, (decision._replace(above=not decision.above),)))
        self.cells.append(Cell(path, len(path)))
        self._walk = None

    def _split_on(self, elements: list[int]) -> None:
        """Leave out of the current cell whatever uses all of `elements`: part i is the first not to use element i."""
        self.hand_back()
        decisions = self.cells.pop().constraints()
        box = _box_of(self.core.box, decisions)
        free = [element for element in elements if box.lower[element] == 0]
        path = (*decisions, *(Decision(element, 0, True) for element in free))
        for depth, element in enumerate(free, len(decisions)):
            self.cells.append(Cell(path, depth, (Decision(element, 0, False),)))
