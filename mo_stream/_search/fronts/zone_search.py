"""The front of any family, band by band in g and zone by zone.

A zone is first tried by a ranking under the λ that faces it. That is the two-phase method: a ranking that has passed
the zone's corner has met all that lies in it, and in many zones near it. Where too many solutions tie or break a
constraint for that, the min-max search takes the zone, with its corner as the origin.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Generator, Iterator
from operator import le
from typing import Any

import numpy as np
from attrs import evolve

from ..._model.boxes import Floats
from ..._model.costs import Costs
from ..._model.errors import Unbounded
from ..._model.family import Family, Ranker, Ray
from ..._ranking.murty import murty_ranker
from ..._ranking.probes import Probe, probe_of
from ..._ranking.weights import solve_weighted, weigh
from ..._support.usage import Usage
from ..endless import checked_steps
from ..keeper import Keeper
from ..rounds import Search
from ..undominated import check_some_undominated, improvements
from .archive import Archive
from .dominance import Sieve
from .hull import Hull
from .vectors import Vector
from .zones import OPEN, WATCHED, Zones

_FIRST_BAND = 32
_MANY_TIES = 16
_GAIN = 0.05
_LEAST_TRUST = 0.02
_SAME_LAMBDA = 1e-4
_MOST_WATCHED = 48
_ROUNDING = 2.0**-46
_WORK_PER_POINT = 60_000
_WORK_PER_RANKED, _WORK_PER_SLOWLY_RANKED = 2000, 200_000
_WORK_PER_SEARCH, _WORK_PER_PROBE, _WORK_PER_ELEMENT = 2_000_000, 300_000, 20


class ZoneSearch:
    """Every solution with g ≤ `cleared` is covered by a point of the archive."""

    def __init__(self, family: Family, archive: Archive) -> None:
        self.family, self.archive, self.costs = family, archive, archive.costs
        self.cleared: Any = -math.inf
        self.has_begun = False
        """Whether it has added a min-max optimum to the archive."""
        self.final: Vector | None = None
        """For one step: costs that nothing dominates, with the next g after `cleared`. They need not wait for ties."""
        self._zones, self._split_count, self._work, self._band = Zones(self.costs.scenario_count), 0, 0, _FIRST_BAND
        self._hull, self._values = Hull(self.costs.scenario_count), np.empty(0)
        self._reach: Any = 0
        """How far a band goes past the last, once the front has turned out to be vast or endless."""
        self._is_dense = False
        """Whether the next band starts with that reach. After an empty one it has none, since the front may end."""
        self._trust = 1.0
        """The share of a search's work that a ranking may take first. It falls while they fail."""
        size = self.costs.values.shape[1]
        self._probe_work = _WORK_PER_PROBE + _WORK_PER_ELEMENT * size
        self._search_work = _WORK_PER_SEARCH + 10 * _WORK_PER_ELEMENT * size
        self._streak, self._latest = 0, [-math.inf]

    @property
    def work(self) -> int:
        """With a guess at the next split, which with many scenarios can take longer than all before it."""
        return self._work + self._zones.work + self._zones.latest_work * self.costs.scenario_count

    def steps(self) -> Iterator[None]:
        """Yields every few milliseconds, and ends with the front."""
        first = yield from self._first_point()
        if self.costs.scenario_count > 1:
            self._hull.add(self.costs.of(first))
            self._values = np.ascontiguousarray(self.costs.values.T, np.float64)
            yield from self._catch_up()
            while self._zones.corners:
                for _ in self._clear_band():
                    yield
                    yield from self._catch_up()
        self.cleared = math.inf
        yield

    def _first_point(self) -> Generator[None, None, Usage]:
        """A min-max optimum. One more search makes it final, but among floats only a band has the right tolerances."""
        search = Search(self.family, Keeper(self.costs))
        yield from self._paced(search, checked_steps(search))
        best, self.cleared = search.keeper.kept[0].usage, search.keeper.target
        if self.costs.scenario_count > 1:
            check_some_undominated(self.family, self.costs)
            if self.costs.exact:
                best = yield from self._lowered(best)
                self.final = tuple(self.costs.of(best))
        self.archive.offer(best)
        self.has_begun = True
        yield
        self.final = None
        return best

    def _lowered(self, usage: Usage) -> Generator[None, None, Usage]:
        best = usage
        for best in improvements(self.family, self.costs, usage):  # noqa: B007
            self._work += self._probe_work
            yield
        return best

    def _paced(self, search: Search, steps: Generator[None, None, None]) -> Iterator[None]:
        earlier = self._work
        for count, _ in enumerate(steps, 1):
            self._work = earlier + search.total_work + count * self._probe_work // 2
            yield

    def _clear_band(self) -> Iterator[None]:
        """The ceiling falls as points turn up, so that the number that wait is in proportion to the number taken."""
        zones, archive, floor = self._zones, self.archive, self.cleared
        # Wide bands save rankings. They save no searches, and keep the caller waiting.
        growth = 2 if self._trust == 1 else 0.5
        self._band = max(int(growth * archive.taken), _FIRST_BAND) if archive.taken else 1
        zones.reopen(floor + self._reach if self._is_dense else math.inf)
        self._lower_ceiling()
        searched = 0
        while (slot := zones.innermost()) is not None:
            corner, count = zones.corners.exact[slot], len(archive.corners)
            lam = yield from self._rank_toward(slot)
            is_stuck = len(archive.corners) == count and self._is_open(slot, corner)
            self._trust = max(self._trust * 0.7, _LEAST_TRUST) if is_stuck else min(self._trust * 2, 1)
            if self._is_flooded(count):
                self._keep_near()
            if is_stuck or (self._is_flooded(count) and (slot := zones.innermost()) is not None):
                count = len(archive.corners)
                yield from self._search(slot, lam)
                # Where scenarios differ in scale, the deepest solution of a zone is only a short step further in.
                if (searched := searched + (len(archive.corners) > count)) > self._band + _FIRST_BAND:
                    self._keep_near()
            yield from self._drain_ties()
            yield
        count = bisect_left(archive.waiting, (zones.ceiling, math.inf))
        if self._reach and zones.ceiling < math.inf:
            self._reach = 2 * max(zones.ceiling - floor, 0) if 2 * count > self._band else 4 * self._reach
        self._is_dense = bool(self._reach and count)
        self.cleared = max(self.cleared, zones.ceiling)
        yield

    def _drain_ties(self) -> Iterator[None]:
        """More points may share one g than a band can ever finish. So they are made final one by one."""
        waiting = self.archive.waiting
        while self.costs.exact and len(waiting) >= _MANY_TIES and waiting[_MANY_TIES - 1].g <= self.cleared + 1:
            best = yield from self._lowered(waiting[0].usage)
            self._offer(best)
            self.final = tuple(self.costs.of(best))
            yield
            self.final = None

    def _keep_near(self) -> None:
        """The front is too long to work inward from its ends. From now on, bands are widened from the inside."""
        self._reach = self._reach or self.costs.largest
        self._zones.ceiling = min(self._zones.ceiling, self.cleared + self._reach)

    def _is_flooded(self, count: int) -> bool:
        """Whether far more points have come since there were `count` than the band wants.

        A ranking can walk inward along millions of them, where a search goes straight to the middle of a zone.
        """
        return len(self.archive.corners) - count > 4 * self._band

    def _is_open(self, slot: int, corner: Vector) -> bool:
        return self._zones.corners.exact[slot] is corner and self._zones.states[slot] == OPEN

    def _catch_up(self) -> Iterator[None]:
        """Split the zones by the points that others have added to the archive. All other steps rely on that."""
        while self._split_count < len(self.archive.corners):
            self._split_by_next()
            yield

    def _split_by_next(self) -> None:
        self._zones.split(self.archive.corners.exact[self._split_count])
        self._split_count += 1
        self._lower_ceiling()

    def _lower_ceiling(self) -> None:
        zones, waiting = self._zones, self.archive.waiting
        if len(waiting) >= self._band:
            ceiling = max(waiting[0].top, waiting[self._band - 1].top)
            # A band ends before a large tie, which then has a band of its own.
            beyond = self._band + _MANY_TIES
            if self.costs.exact and len(waiting) > beyond and waiting[beyond].g == ceiling > self.cleared + 1:
                ceiling -= 1
            zones.ceiling = min(zones.ceiling, ceiling)

    def _offer(self, usage: Usage) -> bool:
        """As the archive's own, but quicker: what is new lies in one of the zones, which are far fewer than points."""
        totals, sides = self.costs.of(usage), self.costs.sides
        self._work += _WORK_PER_POINT // 4
        if not (sides is None or sides.hold(usage)) or not self._zones.corners.at_least(totals):
            return False
        self.archive.add(usage, totals)
        self._work += _WORK_PER_POINT
        self._split_by_next()
        return True

    def _offer_if_near(self, usage: Usage) -> bool:
        """On a vast front, a point far beyond the band would only make zones that every band must clear again."""
        is_far = self._reach and max(self.costs.of(usage)) > self._zones.ceiling + 4 * self._reach
        return not is_far and self._offer(usage)

    def _rank_toward(self, slot: int) -> Generator[None, None, Floats]:
        """Find the λ that faces a zone, and read its ranking unless the way there has split the zone. Gives that λ."""
        zones, family, costs = self._zones, self.family, self.costs
        corner, clipped = zones.corners.exact[slot], zones.clipped(np.array([slot]))[0]
        while True:
            lam = self._hull.facing(clipped)
            self._work += self._probe_work
            try:
                first, weights = solve_weighted(
                    family.start_ranking, costs, weigh(costs, lam.tolist(), family.weight_limit)
                )
            except Ray:
                return lam
            assert first is not None
            probe = probe_of(costs, weights, first, lambda: family.box)
            is_new = self._hull.extend(probe.totals, lam)
            self._offer(first.usage)
            if is_new and not self._is_open(slot, corner):
                return lam
            if not is_new or _levels(clipped[np.newaxis], lam)[0] < float(probe.bound):
                yield from self._read(probe, clipped, lam)
                return lam
            yield

    def _read(self, probe: Probe, aim: Floats, lam: Floats) -> Iterator[None]:
        """Read a ranking for as long as that pays: each point found and each zone cleared saves a part of a probe.

        What is left of the zone at `aim` and faces `lam` has no better ranking, so there it saves a part of a search.
        """
        zones, weights = self._zones, probe.weights
        unit, bound = float(weights.unit), math.nextafter(float(probe.bound), -math.inf)
        self._watch_near(probe, aim)
        price = _WORK_PER_RANKED if self.family.ranks_fast else _WORK_PER_SLOWLY_RANKED
        sieve, level, hits, point_count = None, bound, 0, len(self.archive.corners)
        credit, patience, shares = 0.0, self._trust * self._search_work, np.array(weights.lam)
        while True:
            cleared, highest = zones.clear_watched(shares, level)
            if highest is None or self._is_flooded(point_count):
                break
            if sieve is not None:
                credit = min(credit + (hits + cleared) * _GAIN * self._probe_work, self._probe_work / 2)
                patience += (hits + cleared) * self._search_work // 2
            if credit <= 0:
                if patience <= 0 or (nearest := self._nearest_within(aim, shares)) is None:
                    break
                if sieve and np.abs(self._hull.facing(nearest) - lam).max() > _SAME_LAMBDA:
                    break
                credit = min(self._probe_work / 2 + (sieve.count * price / 4 if sieve else 0), patience)
            if sieve is None:
                first = probe.optimum
                own = self.family.ranker(weights.values, first)
                ranker = own or murty_ranker(self.family.cheapest, self.family.box, weights.values, first.usage)
                sieve = Sieve(ranker, first.usage, self._values, probe.totals, self.costs.exact)
            count, last_extra = sieve.count, int(min((highest - bound) / unit, 2.0**62))
            last_count = count + max(min(count // 8, 2000), self._probe_work // 8 // price, 1)
            hits, misses = self._sift(sieve, ranker, last_extra, last_count)
            self._work += (sieve.count - count) * price
            spent = (sieve.count - count) * price + misses * _WORK_PER_POINT // 4
            credit, patience = credit - spent, patience - spent
            level = math.inf if sieve.extra is None else _rounded_sum(bound, sieve.extra * unit)
            yield
        zones.states[zones.states == WATCHED] = OPEN

    def _watch_near(self, probe: Probe, aim: Floats) -> None:
        """The zones within `aim`, and those that a ranking will pass first."""
        zones, slots = self._zones, self._zones.slots(OPEN)
        corners = zones.clipped(slots)
        levels = _levels(corners, np.array(probe.weights.lam))
        is_near: Any = (corners <= aim).all(axis=1)
        is_near[np.argsort(levels)[: np.count_nonzero(levels < float(probe.bound)) + _MOST_WATCHED]] = True
        zones.states[slots[is_near & (levels < math.inf)]] = WATCHED

    def _nearest_within(self, aim: Floats, lam: Floats) -> Floats | None:
        """The corner of least h among the watched zones within `aim`."""
        corners = self._zones.clipped(self._zones.slots(WATCHED))
        corners = corners[(corners <= aim).all(axis=1)]
        return corners[_levels(corners, lam).argmin()] if len(corners) else None

    def _sift(self, sieve: Sieve, ranker: Ranker, last_extra: int, last_count: int) -> tuple[int, int]:
        """Offer what lies in the watched zones. Gives the number of new points, and of solutions that were none."""
        zones, hits, misses = self._zones, 0, 0
        while sieve.count < last_count:
            sieve.watch(zones.corners.floats, zones.states, WATCHED, zones.ceiling)
            if (cell := sieve.next_within(last_extra, last_count)) is None:
                break
            is_new = self._offer(ranker.usage(cell))
            hits, misses = hits + is_new, misses + (not is_new)
            if zones.latest_work > self._probe_work:
                break
        return hits, misses

    def _search(self, slot: int, lam: Floats) -> Iterator[None]:
        """Find the solution that lies deepest in a zone, or else clear that."""
        zones, costs, earlier = self._zones, self.costs, self._work
        corner, ceiling = zones.corners.exact[slot], zones.ceiling
        rows = [row for row, limit in enumerate(corner) if min(limit, ceiling) < math.inf]
        shifted = costs if len(rows) == len(corner) else costs.only(rows)
        offsets = tuple(costs.offsets[row] - min(corner[row], ceiling) for row in rows)
        keeper = _Sharing(evolve(shifted, offsets=offsets), self._offer_if_near)
        shares = lam[rows] + _ROUNDING
        search = Search(self.family, keeper, (shares / shares.sum()).tolist())
        try:
            yield from self._paced(search, checked_steps(search))
        except Unbounded:
            self._keep_near()
            return
        self._search_work += (self._work - earlier - self._search_work) // 8
        if self._is_open(slot, corner):
            zones.clear(slot, ceiling)
        elif keeper.kept and self._is_creeping(keeper.kept[0].usage):
            self._offer((yield from self._lowered(keeper.kept[0].usage)))

    def _is_creeping(self, usage: Usage) -> bool:
        """Whether the last two searches each ended with a solution that dominates the one before.

        The deepest solution of a zone may be loose in all scenarios but one, and millions of steps from the front.
        """
        totals = self.costs.of(usage)
        self._streak = self._streak + 1 if all(map(le, totals, self._latest)) else 0
        self._latest = totals
        return self._streak > 1


class _Sharing(Keeper):
    """Keeps the deepest solution of a zone, and passes on all that it meets, since many lie in other zones."""

    def __init__(self, costs: Costs, share: Callable[[Usage], bool]) -> None:
        super().__init__(costs, cutoff=0)
        self._share = share

    def offer(self, usage: Usage) -> None:
        super().offer(usage)
        self._share(usage)


def _levels(corners: Floats, lam: Floats) -> Floats:
    """Roughly the h of each row, of which a part without a share may be infinite."""
    return corners @ lam if lam.all() else corners[:, lam > 0] @ lam[lam > 0]


def _rounded_sum(first: float, second: float) -> float:
    return first + second - _ROUNDING * (abs(first) + abs(second))
