"""The paths that meet lower limits, by ascending g: a search on the floors of `floors.py`.

A way through the floors may pass a node of the graph twice, on two of them. Each node where that happens gets a side
constraint of one visit, and the search starts again (Boland, Dethridge and Dumitrescu 2006; Righini and Salani 2008).
No true path is ever lost, so each of these searches gives true bounds.
"""

import math
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import evolve

from ..._model.boxes import Box
from ..._model.costs import Costs
from ..._model.errors import Infeasible
from ..._model.family import Finding, Findings
from ..._model.sides import Row, Sides
from ..._search.bands import in_bands
from ..._search.endless import checked_steps
from ..._search.keeper import Found, Keeper
from ..._search.rounds import Search
from ..._support.usage import Usage
from .floors import Floors, floors_for

if TYPE_CHECKING:
    from .family import Routes

_MOST_ENTRIES = 12_000_000  # in the arrays that grow with the floors
_WORK_PER_ARC = 100
_WORK_PER_STEP, _WORK_PER_STEP_AND_ARC = 30_000, 5
_SHARE_PER_FLOOR, _MOST_SHARE = 16, 0.25


def climb(routes: "Routes", costs: Costs, box: Box, wanted: Callable[[], Any]) -> Findings | None:
    """None without a lower limit, or if the floors would be too many."""
    rows = costs.sides.rows if costs.sides else ()
    if not (limits := [row for row in rows if row.is_lower_limit]) or not len(arcs := np.flatnonzero(box.upper)):
        return None
    width = 4 + costs.scenario_count + sum(len(row.elements) for row in rows) // len(arcs)
    floors = floors_for(limits, arcs, _MOST_ENTRIES // width // max(len(arcs), len(routes.names)))
    if floors is None:
        return None
    # With few floors the general search seldom wins, and on a large graph its relaxation is a slow flow problem.
    share = min(floors.floor_count * _SHARE_PER_FLOOR / len(arcs), _MOST_SHARE)
    findings = _Climb(routes, costs, box, floors).findings(wanted)
    return (finding._replace(work=finding.work * share) for finding in findings)


class _Climb:
    """Every path with g ≤ `cleared` has come out of `_steps`."""

    def __init__(self, routes: "Routes", costs: Costs, box: Box, floors: Floors) -> None:
        self.routes, self.costs, self.floors = routes, costs, floors
        self.forced = set(np.flatnonzero(box.lower).tolist())
        self.size = floors.floor_count * len(floors.arcs)
        self.cleared: Any = -math.inf
        self.met: set[bytes] = set()
        self.visits: dict[int, Row] = {}

    def findings(self, wanted: Callable[[], Any]) -> Findings:
        """A path above `wanted()` may have been dropped, so it is reported again before its g is cleared."""
        yield Finding(None, -math.inf, _WORK_PER_ARC * self.size)  # ahead, since the general search may need less
        owed: list[Found] = []
        for found, work in chain(self._steps(), repeat((None, _WORK_PER_STEP))):
            owed += [found] if found else []
            wanted()
            yield from (Finding(path.usage, -math.inf, _WORK_PER_STEP) for path in owed)
            lowest = wanted()
            owed = [path for path in owed if path.g > lowest]
            below = (self.costs.just_below(path.g) for path in owed)
            yield Finding(None, min((self.cleared, *below)), work)

    def _steps(self) -> Iterator[tuple[Found | None, float]]:
        routes, costs = self.routes.on_floors(self.floors), self.costs
        assert costs.sides is not None
        if costs.exact and costs.largest > routes.weight_limit:
            return
        rows = [self.floors.copied(row) for row in costs.sides.rows if not row.is_lower_limit]
        costs = costs.with_rows(np.tile(costs.values[:, self.floors.arcs], self.floors.floor_count), costs.offsets)
        is_over = False
        with suppress(Infeasible):
            while not is_over:
                sides = Sides(self.size, (*rows, *self.visits.values())) if rows or self.visits else None
                is_over = yield from self._search(Search(routes, Keeper(evolve(costs, sides=sides))))
        # Where there is no path whatever the limits, the general search says why.
        if self.met or self.routes.start_ranking(np.zeros_like(self.routes.tail)):
            self.cleared = math.inf

    def _search(self, search: Search) -> Generator[tuple[Found | None, float], None, bool]:
        """Gives whether it has met all paths. Otherwise another search is to go on from here."""
        keeper, is_first, work, repeats = search.keeper, not self.met, 0, 0
        search.cleared = self.cleared
        keeper.known.update(self.met)
        for found in _best(search) if is_first else in_bands(search):
            first = [found] if found else keeper.kept[:1]
            self.cleared = max(self.cleared, min([search.cleared, *(way.g - way.step for way in first)]))
            if found and self._limit_visits(found.usage):
                found, repeats = None, repeats + 1
            earlier, work = work, search.total_work
            spent = work - earlier + _WORK_PER_STEP + _WORK_PER_STEP_AND_ARC * self.size * (not found)
            yield found and self._as_path(found), spent
            # A new search meets the earlier paths again, so it must be worth that.
            if 4 * repeats > len(self.met):
                return False
        return not is_first

    def _limit_visits(self, way: Usage) -> bool:
        """Whether the way passes some node twice."""
        nodes = np.sort(self.routes.head[self.floors.originals(way.elements)])
        repeated = set(nodes[1:][nodes[1:] == nodes[:-1]].tolist())
        for node in sorted(repeated - self.visits.keys()):
            entering = np.flatnonzero(self.routes.head == node)
            self.visits[node] = self.floors.copied(Row(entering, np.ones_like(entering), 1, ""))
        return bool(repeated)

    def _as_path(self, found: Found) -> Found | None:
        """None if it lies outside the box."""
        self.met.add(found.usage.identity())
        arcs = self.floors.originals(found.usage.elements)
        return found._replace(usage=Usage(arcs, found.usage.amounts)) if self.forced <= set(arcs.tolist()) else None


def _best(search: Search) -> Iterator[Found | None]:
    """As `in_bands`, but only the first, which label setting finds far sooner."""
    yield from checked_steps(search)
    yield search.keeper.kept[0]
