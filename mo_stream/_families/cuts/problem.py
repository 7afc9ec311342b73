"""The cuts between two nodes.

The elements are the arcs that may leave the source side, and then, at no cost, the nodes on that side. An undirected
edge is two arcs, so that to force one into the cut says on which side each of its ends lies.
"""

from collections.abc import Hashable
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from attrs import frozen

from ..._inputs.graphs import Graph, Weight, read_graph, read_weights
from ..._model.cells import NEVER, Box, Ints, Mask, Optimum, Ranker, Usage
from ..._model.costs import allowed_elements, make_costs
from ..._model.errors import Infeasible, InvalidInput
from ..._model.family import Family
from ..._model.labels import Labels
from ..._model.messages import listing
from ..._model.numbers import first_index
from ..._model.problem import Problem

_WORK_BETWEEN_SIGNALS = 10_000_000


class Cuts(Problem):
    """The ways to split the nodes of a networkx graph into a side with `source` and a side with `target`.

    >>> import networkx as nx, mo_stream as mo
    >>> pipe = nx.DiGraph([("s", "a", {"capacity": 5}), ("a", "t", {"capacity": 2})])
    >>> [(s.h, sorted(s.nodes), list(s.x)) for s in mo.rank(mo.Cuts(pipe, "s", "t"))]
    [(2, ['a', 's'], [('a', 't')]), (5, ['s'], [('s', 'a')])]

    A cut pays for the edges that leave the source side. An edge with no capacity, or an infinite one, is never cut.
    """

    def __init__(
        self,
        graph: Any,
        source: Hashable,
        target: Hashable,
        weight: Weight = "capacity",
        *,
        maximize: bool = False,
        offsets: Any = None,
    ) -> None:
        if isinstance(maximize, bool | np.bool_) and maximize:
            raise InvalidInput("Cuts does not take maximize=True, since finding a largest cut is NP-hard")
        copy = read_graph(graph, "Cuts")
        terminals = copy.node_number(source, "source"), copy.node_number(target, "target")
        if terminals[0] == terminals[1]:
            raise InvalidInput(f"the source and the target of a cut must differ, but both are {source!r}")
        numbers = read_weights(copy, weight, default=inf, default_name="capacity")
        if (negative := (numbers.finite < 0) | (numbers.infinite < 0)).any():
            index = first_index(negative)
            value = numbers.finite[index].item() or -inf
            raise InvalidInput(f"the capacity of {copy.describe(index[1])} is negative: {value}")
        cuttable = allowed_elements(numbers, maximize, copy.describe) & (copy.tail != copy.head)
        family = _separations(copy, cuttable, *terminals)
        values = np.zeros((len(numbers.finite), len(family.box.upper)), numbers.finite.dtype)
        values[:, : len(family.arcs)] = numbers.finite[:, family.arcs >> 1]
        costs = make_costs(
            values,
            family.box.upper > 0,
            False,
            offsets,
            family.weight_limit,
            lambda arc: copy.describe(arc % len(cuttable)),
        )
        self._set_up(family, costs, CutLabels(copy, family.arcs))


def _separations(graph: Graph, cuttable: Mask, source: int, target: int) -> "Separations":
    along = 2 * np.arange(len(graph.tail))
    arcs = along if graph.directed else np.concatenate([along, along + 1])
    box = Box.binary(np.concatenate([cuttable[arcs >> 1], np.ones(len(graph.nodes), bool)]))
    box = box.narrowed(len(arcs) + source, 1, 1).narrowed(len(arcs) + target, 0, 0)
    return Separations(graph.tail, graph.head, arcs, box, graph.nodes, source, target)


@frozen(eq=False)
class CutLabels(Labels):
    graph: Graph
    arcs: Ints

    def _crossing(self, usage: Usage) -> Ints:
        return np.sort(self.arcs[usage.elements[usage.elements < len(self.arcs)]])

    def amounts(self, usage: Usage) -> dict[Hashable, int]:
        arcs = self._crossing(usage)
        return dict.fromkeys(self.graph.edges(arcs >> 1, backward=arcs & 1), 1)

    def to_numpy(self, usage: Usage) -> Ints:
        return Usage.of_elements(self._crossing(usage) >> 1).dense(len(self.graph.tail))

    def to_networkx(self, usage: Usage) -> Any:
        return self.graph.subgraph(self._crossing(usage) >> 1)

    def nodes(self, usage: Usage) -> frozenset[Any]:
        numbers = usage.elements[usage.elements >= len(self.arcs)] - len(self.arcs)
        return frozenset(map(self.graph.nodes.__getitem__, numbers.tolist()))


@frozen(eq=False, slots=False)
class Separations(Family):
    tail: Ints
    head: Ints
    arcs: Ints
    """The residual arc of each element that is not a node: 2e along edge e, and 2e + 1 against it."""
    box: Box
    names: list[Any]
    source: int
    target: int

    @property
    def weight_limit(self) -> int:
        return 2**60 // max(len(self.tail), 1)

    @cached_property
    def _graph(self) -> tuple[Ints, Ints, Ints]:
        from ..._kernels.maxflow import adjacency

        return adjacency(self.tail, self.head, len(self.names))

    @cached_property
    def _arc_ends(self) -> tuple[Ints, Ints]:
        ends = self._graph[0]
        return ends[self.arcs], ends[self.arcs ^ 1]

    def unpriced(self) -> Mask:
        return np.arange(len(self.box.upper)) >= len(self.arcs)

    def _capacity(self, weights: Ints, box: Box) -> Ints:
        capacity, count = np.zeros(2 * len(self.tail), np.int64), len(self.arcs)
        capacity[self.arcs] = np.where(box.upper[:count] > 0, weights[:count], NEVER)
        return capacity

    def _usage(self, side: Ints) -> Usage:
        tails, heads = self._arc_ends
        return Usage.of_dense(np.concatenate([side[tails] > side[heads], side]))

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        count, (tails, heads) = len(self.arcs), self._arc_ends
        forced = np.flatnonzero(box.lower[:count])
        with_source, with_target = box.lower[count:].copy(), 1 - box.upper[count:]
        with_source[tails[forced]] = with_target[heads[forced]] = 1
        if (with_source & with_target).any():
            return None
        capacity = self._capacity(weights, box)
        if (found := self._minimum_cut(capacity, with_source, with_target)) is None:
            return None
        side, flow = found
        # Another cut costs more by the room on the arcs that cross it.
        penalty = np.zeros(len(weights), np.int64)
        penalty[:count] = np.minimum(_room(capacity, flow)[self.arcs], NEVER)
        return Optimum(self._usage(side), penalty, found)

    def _minimum_cut(self, capacity: Ints, with_source: Ints, with_target: Ints) -> tuple[Ints, Ints] | None:
        """The side of each node, and a maximum flow."""
        from ..._kernels.maxflow import LARGEST_CUT, new_residual, push_from_source_side

        residual = new_residual(self._graph, capacity, np.zeros(len(self.tail), np.int64), with_source, with_target)
        room, finished = LARGEST_CUT, False
        while not finished:
            pushed, finished = push_from_source_side(residual, room, _WORK_BETWEEN_SIGNALS)
            room -= pushed
        return None if room < 0 else ((residual.level >= 0).astype(np.int64), residual.flow)

    def infeasible(self) -> Infeasible:
        import networkx as nx

        uncuttable = self.box.upper[: len(self.arcs)] == 0
        tails, heads = (ends[uncuttable].tolist() for ends in self._arc_ends)
        path = nx.shortest_path(nx.DiGraph(zip(tails, heads, strict=True)), self.source, self.target)
        nodes = listing([self.names[node] for node in path], most=20)
        return Infeasible(f"there is no cut: every edge of the path {nodes} has no capacity, or an infinite one")

    def ranker(self, weights: Ints, best: Optimum) -> Ranker:
        from ..._kernels import ledger, sides
        from ..._kernels.jit import bound

        side, flow = best.certificate
        capacity = self._capacity(weights, self.box)
        state = sides.new_sides(self._graph, capacity, flow, side, self._easiest_first(side, _room(capacity, flow)))
        read = bound(ledger.read_slots, state.ledger, 0, 0)
        return Ranker(ledger.ROOT, bound(sides.advance, state, 0), lambda cell: self._usage(read(cell, len(side))))

    def _easiest_first(self, side: Ints, room: Ints) -> Ints:
        """The inner nodes, by what it costs to move each alone. Any order is right; this one keeps cells small."""
        node = self._graph[0]
        arcs = np.arange(len(node))
        held = np.where(side[node] == side[node[arcs ^ 1]], room[arcs ^ side[node]], 0)
        order = np.argsort(np.bincount(node, held, len(side)), kind="stable")
        return order[(order != self.source) & (order != self.target)]


def _room(capacity: Ints, flow: Ints) -> Ints:
    return capacity - np.column_stack([flow, -flow]).ravel()
