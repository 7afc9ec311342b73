"""Shortest paths in a directed graph of numbered nodes and arcs, whose costs may be negative."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._model.cells import NEVER, Ints, Mask
from ..._ranking.weights import grid_unit

_FLOAT_ERROR = 2.0**-40  # a cycle of floats may fall short of 0 by this share of its size
_SCALE_STEP = 2.0**-10
_MENDING_ROUNDS = 16


class Star(NamedTuple):
    """Arcs grouped by one of their ends: node v has the arcs[start[v]:start[v + 1]]."""

    start: Ints
    arcs: Ints

    @classmethod
    def of(cls, ends: Ints, node_count: int) -> "Star":
        start = np.append(0, np.cumsum(np.bincount(ends, minlength=node_count)))
        return cls(start, np.argsort(ends, kind="stable"))


class Digraph(NamedTuple):
    tail: Ints
    head: Ints
    node_count: int
    leaving: Star
    entering: Star

    @classmethod
    def of(cls, tail: Ints, head: Ints, node_count: int) -> "Digraph":
        return cls(tail, head, node_count, Star.of(tail, node_count), Star.of(head, node_count))

    @property
    def weight_limit(self) -> int:
        return 2**60 // (self.node_count + 1)

    def distances_from(self, source: int, lengths: Ints) -> Ints:
        from ..._kernels.distances import shortest_tree

        return shortest_tree(*self.leaving, self.head, lengths, source)[0]

    def tree_to(self, target: int, weights: Ints, allowed: Mask) -> "TreeToTarget":
        from ..._kernels.distances import shortest_tree

        lengths = np.where(allowed, weights, NEVER)
        if lengths.min(initial=0) < 0:
            lengths = np.where(allowed, _nonnegative(self, lengths), NEVER)
        return TreeToTarget(self, target, lengths, *shortest_tree(*self.entering, self.tail, lengths, target))


class TreeToTarget(NamedTuple):
    """A shortest path from every node that has one."""

    graph: Digraph
    target: int
    lengths: Ints
    """From 0 up, and NEVER on a closed arc. They shift the weights of all paths between two nodes by one constant."""
    distance: Ints
    next_arc: Ints

    def path_from(self, source: int) -> Ints:
        from ..._kernels.distances import follow

        return follow(self.next_arc, self.graph.head, source, self.target)

    def detours(self) -> Ints:
        """What each arc adds to the shortest way from its tail, or NEVER."""
        before, after = self.distance[self.graph.tail], self.distance[self.graph.head]
        return np.where(np.maximum(self.lengths, after) < NEVER, self.lengths - before + after, NEVER)


def negative_cycle(graph: Digraph, costs: NDArray[Any], allowed: Mask) -> list[int]:
    """The arcs of a negative cycle, in order; none if there is no such cycle."""
    for weights in _whole_views(costs, allowed, graph.weight_limit):
        relaxation = _relaxation(graph, weights)
        for closing in _closing_arcs(relaxation):
            cycle = [closing]
            while graph.tail[cycle[-1]] != graph.head[closing]:
                cycle.append(int(relaxation.via[graph.tail[cycle[-1]]]))
            return cycle[::-1]
    return []


def _whole_views(costs: NDArray[Any], allowed: Mask, limit: int) -> Iterator[Ints]:
    """Whole weights that may have a negative cycle. Floats are rounded up, on one scale after another."""
    while (costs[allowed] < 0).any():
        if costs.dtype.kind == "i":
            yield np.where(allowed, costs, NEVER)
            return
        costs = np.where(allowed, costs, 0)
        sizes = np.abs(costs)
        scaled = (costs + sizes * _FLOAT_ERROR) / grid_unit(float(sizes.max()) / limit)
        vanished = (costs > 0) & (scaled == 0)
        yield np.where(allowed, np.ceil(scaled).astype(np.int64) + vanished, NEVER)
        allowed = allowed & (sizes <= sizes.max() * _SCALE_STEP)


def _nonnegative(graph: Digraph, lengths: Ints) -> Ints:
    """The lengths reduced by potentials.

    No scenario has a negative cycle, so one in `lengths` comes from rounding or cutting off floats. Then negative
    arcs are rounded up. What a cycle still lacks is added to its largest arc, which has the largest error.
    """
    relaxation = _relaxation(graph, lengths)
    if next(_closing_arcs(relaxation), None) is not None:
        raised_by = np.ceil(np.maximum(-lengths, 0) * (2 * _FLOAT_ERROR)).astype(np.int64)
        for _ in range(_MENDING_ROUNDS):
            lengths = lengths + raised_by
            relaxation = _relaxation(graph, lengths)
            if not list(_closing_arcs(relaxation)):
                break
            raised_by = relaxation.shortfall
    return np.maximum(lengths + relaxation.potential[graph.tail] - relaxation.potential[graph.head], 0)


def _relaxation(graph: Digraph, weights: Ints) -> Any:
    from ..._kernels.bellman_ford import new_relaxation

    return new_relaxation(*graph.leaving, graph.tail, graph.head, weights)


def _closing_arcs(relaxation: Any) -> Iterator[int]:
    from ..._kernels.bellman_ford import SETTLED, UNFINISHED, relax

    while (arc := relax(relaxation)) != SETTLED:
        if arc != UNFINISHED:
            yield arc
