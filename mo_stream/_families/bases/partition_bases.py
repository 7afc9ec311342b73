"""The bases of a partition matroid: from each block, as many elements as its capacity."""

from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from attrs import frozen

from ..._model.boxes import NEVER, Box, Ints
from ..._model.errors import Infeasible
from ..._model.family import Optimum, PlainRanker, Ranker
from ..._model.walks import MOST_LAYER_ARCS, Layer
from ..._support.usage import Usage
from ..flows.family import Network
from .independence import Blocks, no_base


@frozen(eq=False, slots=False)
class BlockBases(Network):
    """As a network, each block sends its capacity to one sink, over an arc for each of its elements."""

    matroid: Blocks

    @classmethod
    def of(cls, matroid: Blocks, box: Box) -> "BlockBases":
        sink = np.full(len(matroid.block), len(matroid.capacity))
        return cls(matroid.block, sink, np.append(matroid.capacity, -matroid.rank), box, (), matroid)

    def infeasible(self) -> Infeasible:
        return no_base(self.matroid, self.box)

    def layers(self, box: Box) -> list[Layer] | None:
        """One for each free element. A node is the number that its block has yet to pick, which is 0 between blocks."""
        free = np.flatnonzero(box.lower < box.upper)
        wanted = self.matroid.capacity - np.bincount(self.tail, box.lower, len(self.matroid.capacity)).astype(np.int64)
        if int((wanted[self.tail[free]] + 50).sum()) > MOST_LAYER_ARCS // 2:
            return None
        layers = []
        for block, picks in enumerate(wanted.tolist()):
            own, nodes = free[self.tail[free] == block] if picks else free[:0], np.array([picks])
            if not 0 <= picks <= len(own):
                return None
            for index, element in enumerate(own.tolist()):
                taking, leaving = nodes[nodes > 0], nodes[nodes < len(own) - index]
                tail, head = np.r_[taking, leaving] * (index > 0), np.r_[taking - 1, leaving]
                layers.append(Layer(tail, head, np.where(np.arange(len(tail)) < len(taking), element, -1)))
                nodes = np.unique(head)
        return layers

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        """Takes constant time for a solution, where the network's own ranker would scan the parallel arcs."""
        used, allowed = first.usage.dense(len(weights)), np.flatnonzero(self.box.upper)
        row = allowed[np.lexsort((-used[allowed], weights[allowed], self.tail[allowed]))]
        edges = np.searchsorted(self.tail[row], np.arange(len(self.matroid.capacity) + 1))
        spans = np.column_stack([edges[:-1], edges[:-1] + self.matroid.capacity - 1, edges[1:]])
        spans = spans[(spans[:, 0] <= spans[:, 1]) & (spans[:, 1] + 1 < spans[:, 2])]
        first_step = weights[row[spans[:, 1] + 1]] - weights[row[spans[:, 1]]]
        return _shift_ranker(row, weights[row].tolist(), spans[np.argsort(first_step, kind="stable")].tolist(), used)


class _Shift(NamedTuple):
    """The solution `earlier`, with the pick at `origin` moved to `place`, from where it may go on to before `limit`."""

    earlier: "_Shift | None"
    block: int
    origin: int
    place: int
    limit: int


_Cell = tuple[_Shift | None, tuple[tuple[int, _Shift], ...]]
"""A solution, and the successors that have not been split off, each with its extra cost, cheapest first."""


def _shift_ranker(row: Ints, costs: list[int], spans: list[list[int]], used: Ints) -> Ranker:
    """Each block lies in `row` by ascending cost, and the best solution picks its first places.

    Every other solution is reached in just one way by moving picks to the right, block after block and the last pick
    first. `spans` has each block's first place, last pick and end, in the order of the cost of its first move.
    """

    def first_move(earlier: _Shift | None, block: int) -> tuple[int, _Shift]:
        _, last, end = spans[block]
        return costs[last + 1] - costs[last], _Shift(earlier, block, last, last + 1, end)

    def successors(shift: _Shift) -> Iterator[tuple[int, _Shift]]:
        earlier, block, origin, place, limit = shift
        start, last, _ = spans[block]
        if place + 1 < limit:
            yield costs[place + 1] - costs[place], _Shift(earlier, block, origin, place + 1, limit)
        if origin > start:
            yield costs[origin] - costs[origin - 1], _Shift(shift, block, origin - 1, origin, place)
        if block + 1 < len(spans):
            yield first_move(shift, block + 1)
            if place == last + 1 and origin == last:  # the next block moves instead of this one
                cost, instead = first_move(earlier, block + 1)
                yield cost - (costs[place] - costs[origin]), instead

    def advance(cell: _Cell) -> tuple[_Cell, int, _Cell | None, int]:
        shift, waiting = cell
        if not waiting:  # the root, before its bound is known
            waiting = (first_move(None, 0),) if spans else ()
            return (None, waiting), _bound(waiting), None, NEVER
        second, rest = waiting[0][1], waiting[1:]
        following = tuple(sorted(successors(second), key=itemgetter(0)))
        return (shift, rest), _bound(rest), (second, following), _bound(following)

    def usage(cell: _Cell) -> Usage:
        shift, amounts = cell[0], used.copy()
        while shift is not None:
            amounts[row[shift.origin]] -= 1
            amounts[row[shift.place]] += 1
            shift = shift.earlier
        return Usage.of_dense(amounts)

    return PlainRanker((None, ()), advance, usage)


def _bound(waiting: tuple[tuple[int, _Shift], ...]) -> int:
    return waiting[0][0] if waiting else NEVER
