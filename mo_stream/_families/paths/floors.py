"""A graph in floors, which counts what a path has collected toward its lower limits, such as a node to be passed.

A price on such a limit rewards cycles, and a flow may meet it with one that never touches the path. On floors it
cannot: there is a copy of the graph for each amount collected, and a path must climb from the first to the last.
"""

from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._model.boxes import Ints
from ..._model.sides import TOLERANCE, Row

_MOST_FLOORS = 1024


class Counter(NamedTuple):
    gains: NDArray[Any]
    """Of each arc. Every path that meets the counter's row gains as much as the last of `totals`, at least."""
    totals: NDArray[Any]
    """All that a path can have collected, ascending. More than the last counts as the last."""


class Floors(NamedTuple):
    """A floor for each combination of totals. Node v on floor k has the number k × (the nodes of one floor) + v."""

    arcs: Ints
    """Those of the graph that each floor has a copy of."""
    counters: list[Counter]

    @property
    def floor_count(self) -> int:
        return prod(len(counter.totals) for counter in self.counters)

    def originals(self, copies: Ints) -> Ints:
        return self.arcs[copies % len(self.arcs)]

    def ends(self, tail: Ints, head: Ints, node_count: int) -> tuple[Ints, Ints]:
        """The tails and heads of all copies, floor after floor."""
        after = np.zeros((1, len(self.arcs)), np.int64)
        for gains, totals in self.counters:
            ranks = np.searchsorted(totals, np.minimum(totals[:, np.newaxis] + gains, totals[-1]))
            after = (after[:, np.newaxis] * len(totals) + ranks).reshape(-1, len(self.arcs))
        before = np.arange(self.floor_count)[:, np.newaxis]
        return (before * node_count + tail[self.arcs]).ravel(), (after * node_count + head[self.arcs]).ravel()

    def copied(self, row: Row) -> Row:
        _, own, places = np.intersect1d(row.elements, self.arcs, assume_unique=True, return_indices=True)
        copies = np.arange(self.floor_count)[:, np.newaxis] * len(self.arcs) + places
        return row._replace(elements=copies.ravel(), weights=np.tile(row.weights[own], self.floor_count))


def floors_for(limits: list[Row], arcs: Ints, most_floors: int) -> Floors | None:
    """None if there would be more than `most_floors`."""
    counters, room = [], min(most_floors, _MOST_FLOORS)
    for row in limits:
        if (counter := _counter(row, arcs, room)) is None:
            return None
        counters.append(counter)
        room //= len(counter.totals)
    return Floors(arcs, counters)


def _counter(row: Row, arcs: Ints, most_totals: int) -> Counter | None:
    need = -row.limit if row.exact else -row.limit * (1 - 4 * TOLERANCE)
    if most_totals < 2 or (row.exact and need >= 2**62):
        return None
    _, own, places = np.intersect1d(row.elements, arcs, assume_unique=True, return_indices=True)
    gains = np.zeros(len(arcs), row.weights.dtype)
    gains[places] = -np.maximum(row.weights[own], -need)
    steps, totals, latest = np.unique(gains).tolist(), {0, need}, [0]
    for total in latest:
        latest += (further := {min(total + step, need) for step in steps} - totals)
        totals |= further
        if len(totals) > most_totals:
            return None
    return Counter(gains, np.array(sorted(totals)))
