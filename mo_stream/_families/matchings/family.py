"""The matchings of a general graph."""

from typing import Any

import numpy as np
from attrs import evolve, frozen

from ..._inputs.items import summable_limit
from ..._model.boxes import Box, Ints
from ..._model.errors import Infeasible
from ..._model.family import Family, Optimum, Ranker
from ..._model.messages import listing
from ..flows.family import Network
from .best import cheapest_matching, two_sides
from .second_best import Augmentations


@frozen(eq=False, slots=False)
class Blossoms(Family):
    tail: Ints
    head: Ints
    box: Box
    names: list[Any]
    perfect: bool

    takes_any_weights = True

    @property
    def weight_limit(self) -> int:
        # Keeps the duals within the MOST_DRIFT of `augmenting.pxd`.
        return summable_limit(4 * (len(self.names) + 2 * (not self.perfect)))

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        found = cheapest_matching(self.tail, self.head, len(self.names), self.perfect, weights, box)
        return None if found is None else Optimum(*found)

    def infeasible(self) -> Infeasible:
        return Infeasible(f"there is no perfect matching: {self._obstacle()}")

    def _obstacle(self) -> str:
        import networkx as nx

        count, edges = len(self.names), np.flatnonzero(self.box.upper)
        if count % 2:
            return f"the graph has an odd number of nodes, {count}"
        graph = nx.empty_graph(count)
        graph.add_edges_from(zip(self.tail[edges].tolist(), self.head[edges].tolist(), strict=True))
        if odd := [part for part in nx.connected_components(graph) if len(part) % 2]:
            names = listing([self.names[node] for node in sorted(min(odd, key=len))])
            if min(map(len, odd)) == 1:
                return f"no allowed edge joins the node {names} to another"
            return f"the nodes {names} are odd in number, and no allowed edge joins them to the rest"
        largest = evolve(self, perfect=False).cheapest(np.full(len(self.tail), -1), self.box)
        assert largest is not None
        covered = {*self.tail[largest.usage.elements].tolist(), *self.head[largest.usage.elements].tolist()}
        left = [name for node, name in enumerate(self.names) if node not in covered]
        return f"every matching leaves at least {len(left)} nodes unmatched, such as {listing(left)}"

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        assert first.penalty is not None
        return Augmentations(self.tail, self.head, weights, first.penalty, *first.certificate)


@frozen(eq=False, slots=False)
class TwoSided(Network):
    """The perfect matchings of a bipartite graph: each node on one side sends a unit to the other."""

    general: Blossoms

    def infeasible(self) -> Infeasible:
        return self.general.infeasible()


def as_network_if_bipartite(family: Blossoms) -> Family:
    """A network has a faster ranker, and a walk of its own for the min-max search."""
    supply = two_sides(family.tail, family.head, len(family.names), family.box.upper)
    if supply is None:
        return family
    tail = np.where(supply[family.tail] > 0, family.tail, family.head)
    return TwoSided(tail, family.tail + family.head - tail, supply, family.box, (), family)
