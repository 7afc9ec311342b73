"""Spanning trees, and the spanning forests that are the bases of a graphic matroid."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ..._model.boxes import NEVER, Box, Ints
from ..._model.errors import Infeasible
from ..._model.family import Family, Optimum, Ranker
from ..._model.messages import listing
from ..._model.walks import Scenarios, Walk
from ..._search.walks import EmptyWalk, free_columns
from .best import cheapest_forest, components
from .second_best import Exchanges
from .walk import ForestWalk


@frozen(eq=False, slots=False)
class Forests(Family):
    """The sets of `edge_count` edges without a cycle, where no larger set is without one."""

    tail: Ints
    head: Ints
    box: Box
    names: Sequence[Any]
    edge_count: int

    takes_any_weights = ranks_fast = True

    @property
    def weight_limit(self) -> int:
        return 2**60

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        found = cheapest_forest(self.tail, self.head, len(self.names), self.edge_count, weights, box)
        return None if found is None else Optimum(*found)

    def infeasible(self) -> Infeasible:
        component = components(self.tail, self.head, len(self.names), np.flatnonzero(self.box.upper))[0]
        apart = [self.names[node] for node in np.flatnonzero(component != np.bincount(component).argmax()).tolist()]
        return Infeasible(f"the graph is not connected: the nodes {listing(apart)} are cut off from the rest")

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        assert first.penalty is not None
        return Exchanges(self.tail, self.head, weights, first.penalty, first.certificate)

    def walk(self, scenarios: Scenarios, box: Box) -> Walk:
        forced = box.lower.nonzero()[0]
        component, joins = components(self.tail, self.head, len(self.names), forced)
        if joins < len(forced):
            return EmptyWalk()
        columns = free_columns(scenarios, box)
        edges = scenarios.elements[columns]
        left = component[self.tail[edges]], component[self.head[edges]], len(self.names) - joins
        return ForestWalk(scenarios, columns, box.lower, self.weight_limit, *left, self.edge_count - joins)

    def levelled(self, weights: Ints, box: Box) -> Ints:
        free = box.lower < box.upper
        levelled = np.where(free, weights - weights[free].min(initial=NEVER), 0)
        return levelled if levelled.max(initial=0) <= self.weight_limit else weights
