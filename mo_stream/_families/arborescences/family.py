"""The spanning arborescences of a graph, as those from one virtual node."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ..._model.boxes import NEVER, Box, Ints, Mask
from ..._model.errors import Infeasible
from ..._model.family import Family, Optimum, Ranker
from ..._model.messages import listing
from .best import cheapest_arborescence
from .second_best import Swaps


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
        # Keeps all solutions within the SPREAD of `edmonds.pxd` of each other.
        return 2**59 // (len(self.names) + 1)

    def unpriced(self) -> Mask:
        return np.arange(len(self.tail)) >= self.arc_count

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        found = cheapest_arborescence(self.tail, self.head, len(self.names), weights, box)
        return None if found is None else Optimum(*found)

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

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        assert first.penalty is not None
        return Swaps(self.tail, self.head, weights, first.penalty, first.certificate)

    def levelled(self, weights: Ints, box: Box) -> Ints:
        """Every solution has as many true arcs as any other, and one arc into each node."""
        allowed = box.upper > 0
        true = allowed & ~self.unpriced()
        shifted = np.where(true, weights - weights[true].min(initial=NEVER), weights)
        least = np.full(len(self.names), NEVER)
        np.minimum.at(least, self.head[allowed], shifted[allowed])
        levelled = np.where(allowed, shifted - least[self.head], 0)
        return levelled if levelled.max(initial=0) <= self.weight_limit else weights
