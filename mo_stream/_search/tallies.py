"""Branching on how much of a cluster is used, where costs come in lumps.

If many elements cost about the same in a row, the relaxation takes half a lump, and no decision on one element stops
it: a near twin steps in. A tally counts the lumps of a solution, from the origin's. It is whole, so a cell can be split
on it as on an element, and two side rows hold the walk to the cell's range. The solutions stay the same.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from .._model.boxes import Box, Floats, Ints, Mask
from .._model.family import Family
from .._model.walks import Decision, Event, Scenarios, Walk
from .._support.usage import Usage
from .lumps import lumps_in
from .walks import SolverWalk, walk_of

_MOST_TALLIES, _LEAST_MEMBERS = 24, 3
_BRANCH_FIRST = (1e60, 1e60, 1e6, 1e6)
"""As experience: vast gains on both sides, seen many times."""
_WORK_BEFORE_HALVING = 200_000


class Tallies(NamedTuple):
    """In decisions, they are numbered on from the elements."""

    counts: Floats
    """For each tally, the lumps of each column of the scenarios."""
    sizes: Floats
    """For each row of the scenarios, what a lump of each tally costs in it, if that can be taken out exactly."""
    spreads: Floats
    """For each row with one lump that dwarfs the rest, how far that rest can move. For the other rows, 0."""
    box: Box

    def as_rows_of(self, scenarios: Scenarios) -> Scenarios:
        return _with_ties(scenarios, scenarios.costs, self.counts, np.zeros(len(self.counts)))

    def within(self, rows: Ints, box: Box) -> "Tallies":
        return Tallies(self.counts, self.sizes[rows], self.spreads[rows], box)

    def shrunk_sizes(self) -> Floats:
        """A walk takes an amount for whole if it is off by a millionth, which of a huge lump is too much.

        Any size that outweighs the rest of the row lets the same solutions through, under `shrunk_limits`.
        """
        return np.where(self.spreads[:, np.newaxis] > 0, 3 * self.spreads[:, np.newaxis] * (self.sizes > 0), self.sizes)

    def shrunk_limits(self, limits: Floats, whole: bool) -> Floats:
        if not (rows := (self.spreads > 0) & (np.abs(limits) < (2.0**52 if whole else 2.0**52 * self.spreads))).any():
            return limits
        size, spread, limit, shrunk = self.sizes[rows].sum(axis=1), self.spreads[rows], limits[rows], limits.copy()
        # With fewer lumps than this any rest is within the limit, and with more none is.
        lumps = np.rint(limit / size)
        rounding = 0 if whole else 2.0**-48 * (np.abs(limit) + 3 * spread * (np.abs(lumps) + 1))
        shrunk[rows] = 3 * spread * lumps + np.clip(limit - size * lumps, -1.5 * spread, 1.5 * spread) + rounding
        return shrunk


def tallies_for(scenarios: Scenarios, box: Box, watched: Mask) -> Tallies | None:
    """One for each kind of lump in the watched rows, if there are any."""
    if not len(scenarios.elements):  # the constraints have fixed them all
        return None
    first_side = len(scenarios.lam) - scenarios.side_count
    found: dict[bytes, tuple[Floats, Floats]] = {}
    for row in sorted(np.flatnonzero(watched), key=lambda row: -scenarios.lam[row]):
        step = scenarios.step if row < first_side else float((scenarios.costs[row] % 1 == 0).all())
        for size, lumps in lumps_in(scenarios.costs[row], step):
            if np.count_nonzero(lumps) >= _LEAST_MEMBERS and len(found) < _MOST_TALLIES:
                _, sizes = found.setdefault(lumps.tobytes(), (lumps.astype(np.float64), np.zeros(len(watched))))
                sizes[row] += np.rint(size) if scenarios.whole else _in_few_digits(size)
    if not found:
        return None
    counts, sizes = (np.array(part, np.float64) for part in zip(*found.values(), strict=True))
    down, up = (side[scenarios.elements] - scenarios.origin for side in box)
    least, most = (extreme(counts * down, counts * up).sum(axis=1) for extreme in (np.minimum, np.maximum))
    reach = np.maximum(-down, up).clip(1).astype(np.float64)
    if (np.abs(counts) @ reach).max() > 2.0**45:
        return None
    rests = np.abs(scenarios.costs - sizes.T @ counts) @ reach
    spreads = 2 * np.ceil(rests / 2 + 1) if scenarios.whole else rests + np.abs(sizes).sum(axis=0) * 2.0**-12
    spreads *= (np.count_nonzero(sizes, axis=0) == 1) & (sizes.sum(axis=0) > 4 * spreads)
    # A float less a number that is near it is exact too.
    sizes *= np.abs(sizes).T @ np.abs(counts) @ reach < 2.0**49 if scenarios.whole else spreads > 0
    return Tallies(counts, sizes.T, spreads * sizes.any(axis=0), Box(least.astype(np.int64), most.astype(np.int64)))


def _in_few_digits(size: float) -> float:
    """So that its multiples are exact."""
    mantissa, exponent = math.frexp(size)
    return math.ldexp(round(mantissa * 2**32), exponent - 32)


def tallied_walk(family: Family, scenarios: Scenarios, box: Box, tallies: Tallies) -> Walk:
    """Through the solutions of `box` whose tallies lie in their own."""
    wider = family.with_counters(tallies.box)
    if wider is None:
        return HalvingWalk(family, scenarios, box, tallies)
    return CountingWalk(wider, scenarios, box, tallies)


def _with_ties(scenarios: Scenarios, costs: Floats, ties: Floats, prices: Floats) -> Scenarios:
    lam = np.concatenate([scenarios.lam, np.maximum(prices, 0), np.maximum(-prices, 0)])
    return scenarios._replace(
        costs=np.vstack([costs, ties, -ties]), lam=lam, side_count=scenarios.side_count + 2 * len(ties)
    )


class CountingWalk:
    """For a family that can take the tallies as elements, and so branches on them itself.

    They bear the cost of the lumps. Once they are settled, all the digits are left for the rest of the costs.
    """

    def __init__(self, wider: Family, scenarios: Scenarios, box: Box, tallies: Tallies) -> None:
        counts, ranges, sizes = tallies.counts, tallies.box, tallies.shrunk_sizes()
        self._size, self._shrunk = len(box.lower), partial(tallies.shrunk_limits, whole=scenarios.whole)
        costs = np.hstack([scenarios.costs - tallies.sizes @ counts, sizes])
        ties = np.hstack([counts, -np.eye(len(counts))])
        scenarios = _with_ties(scenarios, costs, ties, scenarios.lam @ sizes)._replace(
            elements=np.append(scenarios.elements, self._size + np.arange(len(counts))),
            origin=np.append(scenarios.origin, 0 * ranges.lower),
            experience=np.vstack([scenarios.experience, np.zeros((len(counts), 4))]),
        )
        self._tie_limits = np.zeros(2 * len(counts))
        self._walk = walk_of(wider, scenarios, Box(*map(np.append, box, ranges)))
        # Only now, so that the walk does not take this for typical of the other elements.
        scenarios.experience[-len(counts) :] = _BRANCH_FIRST

    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]:
        limits, worth = (np.append(self._shrunk(own), self._tie_limits) for own in (limits, worth))
        return self._walk.run(limits, worth, budget)

    def found(self) -> Usage:
        found = self._walk.found()
        return Usage.of_dense(found.dense(self._size + len(self._tie_limits))[: self._size])

    def frontier(self) -> list[tuple[Decision, bool]]:
        return self._walk.frontier()


class HalvingWalk:
    """For any family. A cell that does not end at once is given up for the two halves of a tally."""

    def __init__(self, family: Family, scenarios: Scenarios, box: Box, tallies: Tallies) -> None:
        counts, (least, most), sizes = tallies.counts, tallies.box, tallies.shrunk_sizes()
        self._shrunk = partial(tallies.shrunk_limits, whole=scenarios.whole)
        first, settled = int((least < most).argmax()), sizes * (least == most)
        self._halving = Decision(len(box.lower) + first, int(least[first] + most[first]) // 2, False)
        self._settled, self._tie_limits = settled @ least, np.append(most, -least).astype(np.float64)
        costs = scenarios.costs - tallies.sizes @ counts + (sizes - settled) @ counts
        self._walk = walk_of(family, _with_ties(scenarios, costs, counts, scenarios.lam @ settled), box)
        # It grows with each tally that is settled, or many tallies would make more cells than the walk would.
        growth = 2 ** int((least == most).sum()) * (10 if isinstance(self._walk, SolverWalk) else 1)
        self._patience = (_WORK_BEFORE_HALVING + 1000 * len(scenarios.elements)) * growth
        self._patience = self._patience if (least < most).any() else math.inf

    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]:
        limits, worth = (np.append(self._shrunk(own) - self._settled, self._tie_limits) for own in (limits, worth))
        event, work = self._walk.run(limits, worth, int(max(min(budget, self._patience), 1)))
        self._patience -= work
        return Event.FULL if event == Event.PAUSED and self._patience <= 0 else event, work

    def found(self) -> Usage:
        return self._walk.found()

    def frontier(self) -> list[tuple[Decision, bool]]:
        return [(self._halving, True)] if self._patience <= 0 else self._walk.frontier()
