"""Spanning trees, and the spanning forests that are the bases of a graphic matroid."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ..._inputs.graphs import EdgeLabels, Weight, read_graph, read_weights
from ..._model.cells import NEVER, Box, Ints, Optimum, Ranker, Usage
from ..._model.costs import allowed_elements, make_costs
from ..._model.errors import Infeasible
from ..._model.explorer import Explorer, Scenarios
from ..._model.family import Family
from ..._model.messages import listing
from ..._model.problem import Problem
from ..._search.explorers import EmptyCell, Walk, free_part, totals_at


class Trees(Problem):
    """The spanning trees of an undirected networkx graph.

    >>> import networkx as nx, mo_stream as mo
    >>> graph = nx.Graph()
    >>> graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("a", "c", 4)])
    >>> [s.h for s in mo.rank(mo.Trees(graph))]
    [3, 5, 6]
    """

    def __init__(self, graph: Any, weight: Weight = "weight", *, maximize: bool = False, offsets: Any = None) -> None:
        copy = read_graph(graph, "Trees", directed=False)
        numbers = read_weights(copy, weight, default=1)
        allowed = allowed_elements(numbers, maximize, copy.describe)
        family = Forests(copy.tail, copy.head, Box.binary(allowed), copy.nodes, max(len(copy.nodes) - 1, 0))
        costs = make_costs(numbers.finite, allowed, maximize, offsets, family.weight_limit, copy.describe)
        self._set_up(family, costs, EdgeLabels(copy, spanning=True))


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

    def _grown(self, order: Ints) -> tuple[Any, int]:
        from ..._kernels.kruskal import grow, new_forest

        forest = new_forest(self.tail, self.head, len(self.names))
        return forest, grow(forest, order)

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        from ..._kernels.kruskal import price

        forced, free = np.flatnonzero(box.lower > 0), np.flatnonzero(box.lower < box.upper)
        order = np.concatenate([forced, free[np.argsort(weights[free], kind="stable")]])
        forest, count = self._grown(order)
        if count < self.edge_count or not forest.chosen[forced].all():
            return None
        penalty = np.full(len(weights), NEVER)
        price(forest, order, len(forced), weights, penalty)
        return Optimum(Usage.of_dense(forest.chosen), penalty, forest.parent_edge)

    def _components(self, edges: Ints) -> tuple[Ints, int]:
        """A leader for each node's component under some edges, and how many of them join two components."""
        forest, joins = self._grown(edges)
        leader = forest.leader
        while (leader[leader] != leader).any():
            leader = leader[leader]
        return leader, joins

    def infeasible(self) -> Infeasible:
        leader = self._components(np.flatnonzero(self.box.upper))[0]
        apart = [self.names[node] for node in np.flatnonzero(leader != np.bincount(leader).argmax()).tolist()]
        return Infeasible(f"the graph is not connected: the nodes {listing(apart)} are cut off from the rest")

    def ranker(self, weights: Ints, best: Optimum) -> Ranker:
        from ..._kernels import exchanges, ledger
        from ..._kernels.jit import bound

        assert best.penalty is not None
        order = np.argsort(best.penalty, kind="stable")
        position = np.full(len(order) + 1, -1)  # so that "no edge", -1, maps to itself
        position[order] = np.arange(len(order))
        penalty = best.penalty[order[: np.count_nonzero(best.penalty < NEVER)]]
        tree = position[best.certificate]
        state = exchanges.new_exchanges(self.tail[order], self.head[order], weights[order], penalty, tree)
        read = bound(ledger.read_slots, state.ledger, 0, 0)

        def usage(cell: int) -> Usage:
            edges = read(cell, len(tree))
            return Usage.of_elements(order[edges[edges >= 0]])

        return Ranker(ledger.ROOT, bound(exchanges.advance, state, 0), usage)

    def explorer(self, scenarios: Scenarios, box: Box) -> Explorer:
        from ..._kernels import forest_walk
        from ..._kernels.jit import bound, shared
        from ..._kernels.kruskal import new_forest
        from ..._kernels.oracle_walk import new_oracle_walk

        forced = np.flatnonzero(box.lower)
        component, joins = self._components(forced)
        if joins < len(forced):
            return EmptyCell()
        part, hand_back = free_part(scenarios, box)
        nodes, number = np.unique(component, return_inverse=True)
        contracted = new_forest(number[self.tail[part.elements]], number[self.head[part.elements]], len(nodes))
        walk = new_oracle_walk(part, -totals_at(scenarios, box.lower), self.weight_limit)
        state = shared(forest_walk.ForestWalk(walk, contracted, self.edge_count - joins, np.empty_like(part.elements)))
        run = bound(forest_walk.run, state, part.lam, part.lam, 0)
        return Walk(run, walk.path.decisions, walk.reported, part.elements, box.lower, hand_back)

    def levelled(self, weights: Ints, box: Box) -> Ints:
        free = box.lower < box.upper
        levelled = np.where(free, weights - weights[free].min(initial=NEVER), 0)
        return levelled if levelled.max(initial=0) <= self.weight_limit else weights
