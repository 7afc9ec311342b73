"""The cuts between two nodes.

The elements are the arcs that may leave the source side, and then, at no cost, the nodes on that side. An undirected
edge is two arcs, so that to force one into the cut says on which side each of its ends lies.
"""

from functools import cached_property

import numpy as np
from attrs import frozen

from ..._inputs.graphs import Graph, arcs_of
from ..._model.boxes import Box, Ints, Mask
from ..._model.errors import Infeasible
from ..._model.family import Family, Optimum, Ranker
from ..._model.messages import listing
from .best import CutGraph
from .second_best import Sides


@frozen(eq=False, slots=False)
class Separations(Family):
    graph: CutGraph
    names: list[object]
    arcs: tuple[Ints, Ints]
    allowed: Mask
    """The arcs that can be cut, and all nodes."""
    source: int
    target: int

    @classmethod
    def of(cls, graph: Graph, cuttable: Mask, source: int, target: int) -> "Separations":
        allowed = np.concatenate([cuttable.repeat(2 - graph.directed), np.ones(len(graph.nodes), bool)])
        adjacency = CutGraph(graph.tail, graph.head, len(graph.nodes), not graph.directed)
        return cls(adjacency, graph.nodes, arcs_of(graph), allowed, source, target)

    @cached_property
    def box(self) -> Box:
        box, count = Box.binary(self.allowed), len(self.arcs[0])
        box.lower[count + self.source], box.upper[count + self.target] = 1, 0
        return box

    @property
    def weight_limit(self) -> int:
        return 2**60 // max(self.graph.edge_count, 1)

    def unpriced(self) -> Mask:
        return np.arange(len(self.allowed)) >= len(self.arcs[0])

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        arc_count = len(self.arcs[0])
        if weights.min(initial=0) >= 0 and not weights[arc_count:].any():
            found = self.graph.minimum_cut(weights, box)
            return None if found is None else Optimum(*found)
        # The prices of side constraints and tallies can make weights negative, and can weigh nodes. A maximum flow sees
        # neither, so any cut might do as well on those as the box allows.
        unseen = np.concatenate([np.minimum(weights[:arc_count], 0), weights[arc_count:]])
        optimum, least = self.cheapest(weights - unseen, box), unseen @ np.where(unseen < 0, box.upper, box.lower)
        return optimum and optimum._replace(slack=optimum.usage.total(unseen) - int(least))

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        return Sides(self.graph, weights, self.box, *first.certificate)

    def infeasible(self) -> Infeasible:
        import networkx as nx

        tails, heads = (ends[~self.allowed[: len(ends)]].tolist() for ends in self.arcs)
        path = nx.shortest_path(nx.DiGraph(zip(tails, heads, strict=True)), self.source, self.target)
        nodes = listing([self.names[node] for node in path], most=20)
        return Infeasible(f"there is no cut: every edge of the path {nodes} has no capacity, or an infinite one")
