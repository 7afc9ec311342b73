"""The bases of each kind of matroid."""


import numpy as np
from attrs import frozen

from ..._inputs.items import summable_limit
from ..._model.boxes import NEVER, Box, Ints, Mask
from ..._model.errors import Infeasible
from ..._model.family import Family, Optimum, Ranker
from ..._support.usage import Usage
from ..trees.family import Forests
from .independence import Acyclic, Blocks, Matroid, Tested, no_base
from .partition_bases import BlockBases
from .second_best import exchange_ranker


def family_of(matroid: Matroid, box: Box) -> Family:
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

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        return exchange_ranker(self.matroid, weights, _lightest_first(weights, self.box), first.usage)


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
