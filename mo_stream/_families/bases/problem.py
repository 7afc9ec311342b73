"""The bases of one matroid."""

from bisect import insort
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from ..._inputs.items import ItemProblem, read_items, summable_limit
from ..._model.cells import NEVER, Box, Ints, Mask, Optimum, Ranker, Usage
from ..._model.errors import Infeasible
from ..._model.family import Family
from ..trees.problem import Forests
from .independence import Acyclic, Blocks, Matroid, Tested, no_base, read_matroid
from .partition_bases import BlockBases


class Bases(ItemProblem):
    """The bases of a matroid: a built-in one, or any function `independent(frozenset of indices) -> bool`.

    >>> import mo_stream as mo
    >>> one_of_each = mo.partition_matroid(["soup", "soup", "main", "main"])
    >>> [(s.h, list(s.x)) for s in mo.rank(mo.Bases([4, 5, 12, 9], one_of_each))]
    [(13, [0, 3]), (14, [1, 3]), (16, [0, 2]), (17, [1, 2])]

    A base has the rank of all elements, so forbidding too many leaves none.
    """

    def __init__(self, cost: Any, matroid: Any, *, maximize: bool = False, offsets: Any = None) -> None:
        items = read_items(cost, maximize)
        family = _family_of(read_matroid(matroid, items.size, "matroid"), items.box)
        self._set_up_items(family, items.costs(offsets, family.weight_limit))


def _family_of(matroid: Matroid, box: Box) -> Family:
    if isinstance(matroid, Blocks):
        return BlockBases.of(matroid, box)
    if isinstance(matroid, Acyclic):
        return GraphicBases(matroid.tail, matroid.head, box, range(matroid.node_count), matroid.rank, matroid)
    assert isinstance(matroid, Tested)
    return TestedBases(matroid, box)


@frozen(eq=False, slots=False)
class GraphicBases(Forests):
    matroid: Acyclic

    def infeasible(self) -> Infeasible:
        return no_base(self.matroid, self.box)


@frozen(eq=False, slots=False)
class TestedBases(Family):
    matroid: Tested
    box: Box

    takes_any_weights = True

    @property
    def weight_limit(self) -> int:
        return summable_limit(2)

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        forced, free = np.flatnonzero(box.lower), _lightest_first(weights, box)
        if (box.lower > box.upper).any() or len(forced) > self.matroid.rank:
            return None
        base = self.matroid.greedy(np.concatenate([forced, free]))
        if box.upper.all():
            self.matroid.check_base(base)
        if len(base) < self.matroid.rank or not np.array_equal(base[: len(forced)], forced):
            return None
        penalty = np.full(len(weights), NEVER)
        penalty[free] = _exchange_bounds(weights[free], np.isin(free, base))
        return Optimum(Usage.of_elements(base), penalty)

    def infeasible(self) -> Infeasible:
        return no_base(self.matroid, self.box)

    def ranker(self, weights: Ints, best: Optimum) -> Ranker:
        return _exchange_ranker(self.matroid, weights, _lightest_first(weights, self.box), best.usage)


def _lightest_first(weights: Ints, box: Box) -> Ints:
    free = np.flatnonzero(box.lower < box.upper)
    return free[np.argsort(weights[free], kind="stable")]


def _exchange_bounds(weights: Ints, used: Mask) -> Ints:
    """In the greedy order, an element of the base can only give way to a later one that is not."""
    inside, outside = np.flatnonzero(used), np.flatnonzero(~used)
    bounds = np.full(len(weights), NEVER)
    following, preceding = np.searchsorted(outside, inside), np.searchsorted(inside, outside) - 1
    can_leave, can_enter = following < len(outside), preceding >= 0
    bounds[inside[can_leave]] = weights[outside[following[can_leave]]] - weights[inside[can_leave]]
    bounds[outside[can_enter]] = weights[outside[can_enter]] - weights[inside[preceding[can_enter]]]
    return bounds


class _Exchange(NamedTuple):
    """The cheapest untried exchange of an element; both elements are given by their place in the greedy order."""

    extra_cost: int
    leaving: int
    entering: int


class _Cell(NamedTuple):
    """The bases without the `banned` elements that keep every element of `base` that has no entry in `exchanges`."""

    base: frozenset[int]
    banned: frozenset[int]
    exchanges: tuple[_Exchange, ...]


def _exchange_ranker(matroid: Tested, weights: Ints, order: Ints, best: Usage) -> Ranker:
    """A second best is one exchange away, so try the exchanges from the cheapest up: one test for each step."""
    elements, costs = order.tolist(), weights[order].tolist()

    def next_exchange(base: frozenset[int], banned: frozenset[int], leaving: int, after: int) -> _Exchange | None:
        for place in range(after + 1, len(elements)):
            if elements[place] not in base and elements[place] not in banned:
                return _Exchange(costs[place] - costs[leaving], leaving, place)
        return None

    def new_cell(base: frozenset[int], banned: frozenset[int], free: list[int]) -> _Cell:
        exchanges: list[_Exchange] = []
        for place in sorted(free):
            # Neighbours in the base share their first candidate, which need not be sought again.
            latest = exchanges[-1].entering - 1 if exchanges else place
            if (exchange := next_exchange(base, banned, place, max(place, latest))) is None:
                break
            exchanges.append(exchange)
        return _Cell(base, banned, tuple(sorted(exchanges)))

    def bound(cell: _Cell) -> int:
        return cell.exchanges[0].extra_cost if cell.exchanges else NEVER

    def advance(cell: _Cell) -> tuple[_Cell, int, _Cell | None, int]:
        # The root waits under the bound 0, which may be below that of its first exchange.
        if cell is root:
            cell = new_cell(root.base, root.banned, np.flatnonzero(np.isin(order, best.elements)).tolist())
            return cell, bound(cell), None, NEVER
        (_, leaving, entering), *others = cell.exchanges
        base, taken = cell.base ^ {elements[leaving], elements[entering]}, None
        if matroid.accepts(base):
            taken = new_cell(base, cell.banned | {elements[leaving]}, [entering, *(other.leaving for other in others)])
        elif exchange := next_exchange(cell.base, cell.banned, leaving, entering):
            insort(others, exchange)
        kept = _Cell(cell.base, cell.banned, tuple(others))
        return kept, bound(kept), taken, NEVER if taken is None else bound(taken)

    root = _Cell(frozenset(best.elements.tolist()), frozenset(), ())
    return Ranker(root, advance, lambda cell: Usage.of_elements(list(cell.base)))
