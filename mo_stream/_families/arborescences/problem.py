"""Spanning arborescences, with a given or a free root."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ..._inputs.graphs import EdgeLabels, Weight, read_graph, read_weights
from ..._model.cells import NEVER, Box, Ints, Mask, Optimum, Ranker, Usage
from ..._model.costs import allowed_elements, make_costs
from ..._model.errors import Infeasible
from ..._model.family import Family, Solver
from ..._model.labels import Labels
from ..._model.messages import listing
from ..._model.problem import Problem


class Arborescences(Problem):
    """The spanning trees of a directed networkx graph whose arcs all lead away from `root`, or from any one node.

    >>> import networkx as nx, mo_stream as mo
    >>> graph = nx.DiGraph()
    >>> graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("c", "a", 4)])
    >>> [s.h for s in mo.rank(mo.Arborescences(graph))]
    [3, 5, 6]
    >>> [list(s.x) for s in mo.rank(mo.Arborescences(graph, root="b"))]
    [[('b', 'c'), ('c', 'a')]]
    """

    def __init__(
        self,
        graph: Any,
        weight: Weight = "weight",
        *,
        root: Hashable = None,
        maximize: bool = False,
        offsets: Any = None,
    ) -> None:
        copy = read_graph(graph, "Arborescences", directed=True)
        node_count = len(copy.nodes)
        roots = np.arange(node_count) if root is None else np.array([copy.node_number(root, "root")])
        numbers = read_weights(copy, weight, default=1)
        allowed = allowed_elements(numbers, maximize, copy.describe)
        useful = allowed & (copy.tail != copy.head) & (copy.head != (-1 if root is None else roots[0]))
        tail, head = np.append(copy.tail, np.full_like(roots, node_count)), np.append(copy.head, roots)
        allowed, useful = (np.append(mask, np.ones(len(roots), bool)) for mask in (allowed, useful))
        family = RootedTrees(tail, head, Box.binary(useful), copy.nodes, len(copy.tail))
        values = np.pad(numbers.finite, [(0, 0), (0, len(roots))])
        costs = make_costs(values, allowed, maximize, offsets, family.weight_limit, copy.describe)
        self._set_up(family, costs, ArcLabels(EdgeLabels(copy, spanning=True)))


@frozen(eq=False, slots=False)
class RootedTrees(Family):
    """After the `arc_count` true arcs come those from a virtual node to each possible root. A solution has one."""

    tail: Ints
    head: Ints
    box: Box
    names: Sequence[Any]
    arc_count: int

    takes_any_weights = True

    @property
    def weight_limit(self) -> int:
        # Keeps all solutions within `edmonds.SPREAD` of each other.
        return 2**59 // (len(self.names) + 1)

    def unpriced(self) -> Mask:
        return np.arange(len(self.tail)) >= self.arc_count

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        return self.solver(box)(weights)

    def solver(self, box: Box) -> Solver:
        from ..._kernels import edmonds

        node_count, forced = len(self.names), box.lower > 0
        forced_into = np.bincount(self.head[forced], minlength=node_count)
        # Two forced arcs into one node shut each other out.
        arcs = np.flatnonzero((box.upper > 0) & (forced_into[self.head] == forced))
        price = (arcs >= self.arc_count) * edmonds.ROOT_PRICE
        priced, penalties = np.empty((2, len(arcs)), np.int64)
        state = edmonds.new_edmonds(self.tail[arcs], self.head[arcs], priced, np.full(node_count, -1), node_count + 1)

        def solve(weights: Ints) -> Optimum | None:
            np.add(weights[arcs], price, out=priced)
            if not edmonds.cheapest(state, penalties):
                return None
            arc_into = arcs[state.entry[:node_count]]
            if np.count_nonzero(arc_into >= self.arc_count) > 1:
                return None
            penalty = np.full(len(weights), NEVER)
            penalty[arcs] = penalties
            return Optimum(Usage.of_elements(arc_into), penalty, arc_into)

        return solve

    def infeasible(self) -> Infeasible:
        import networkx as nx

        arcs, roots = np.flatnonzero(self.box.upper[: self.arc_count]), self.head[self.arc_count :].tolist()
        graph = nx.empty_graph(len(self.names), nx.DiGraph)
        graph.add_edges_from(zip(self.tail[arcs].tolist(), self.head[arcs].tolist(), strict=True))

        def named(nodes: set[int]) -> str:
            return listing([self.names[node] for node in sorted(nodes)])

        if len(roots) == 1:
            apart = set(graph) - nx.descendants(graph, roots[0]) - {roots[0]}
            cause = f"the nodes {named(apart)} cannot be reached from the root {self.names[roots[0]]!r}"
        else:
            one, other, *_ = sorted(nx.attracting_components(graph.reverse(copy=False)), key=min)
            cause = f"no arc of finite cost leads into the nodes {named(one)}, and none into the nodes {named(other)}"
        return Infeasible(f"there is no spanning arborescence: {cause}")

    def ranker(self, weights: Ints, best: Optimum) -> Ranker:
        from ..._kernels import edmonds, ledger, swaps
        from ..._kernels.jit import bound

        assert best.penalty is not None
        reduced = best.penalty.copy()
        reduced[best.usage.elements] = -1  # these go first
        arcs = np.argsort(reduced, kind="stable")[: np.count_nonzero(reduced < NEVER)]
        number = np.empty(len(weights), np.int64)
        number[arcs] = np.arange(len(arcs))
        priced = weights[arcs] + (arcs >= self.arc_count) * edmonds.ROOT_PRICE
        state = swaps.new_swaps(self.tail[arcs], self.head[arcs], priced, reduced[arcs], number[best.certificate])
        read, size = bound(ledger.read_slots, state.ledger, 0, 0), len(self.names)
        return Ranker(
            ledger.ROOT, bound(swaps.advance, state, 0), lambda cell: Usage.of_elements(arcs[read(cell, size)])
        )

    def levelled(self, weights: Ints, box: Box) -> Ints:
        """Every solution has as many true arcs as any other, and one arc into each node."""
        allowed = box.upper > 0
        true = allowed & ~self.unpriced()
        shifted = np.where(true, weights - weights[true].min(initial=NEVER), weights)
        least = np.full(len(self.names), NEVER)
        np.minimum.at(least, self.head[allowed], shifted[allowed])
        levelled = np.where(allowed, shifted - least[self.head], 0)
        return levelled if levelled.max(initial=0) <= self.weight_limit else weights


@frozen(eq=False)
class ArcLabels(Labels):
    """Hides the virtual arc to the root."""

    edges: EdgeLabels

    def _true(self, usage: Usage) -> Usage:
        return Usage.of_elements(usage.elements[usage.elements < len(self.edges.graph.tail)])

    def amounts(self, usage: Usage) -> dict[Hashable, int]:
        return self.edges.amounts(self._true(usage))

    def to_numpy(self, usage: Usage) -> Ints:
        return self.edges.to_numpy(self._true(usage))

    def to_networkx(self, usage: Usage) -> Any:
        return self.edges.to_networkx(self._true(usage))
