"""Where paths start and end: at zones, which they may not pass through, and at any of several nodes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from ..._inputs.graphs import EdgeLabels, Graph, arcs_of
from ..._model.boxes import Box, Mask
from ..._model.errors import Infeasible, InvalidInput
from ..._model.labels import Subgraph
from ..._model.messages import listing
from ..._support.usage import Usage
from .best import Digraph
from .family import Routes


class Arcs(NamedTuple):
    """What the paths between any ends have in common."""

    graph: Digraph
    names: list[Any]
    entrance: dict[int, int]
    """The arcs into a zone lead to a node of their own, which nothing leaves."""
    has_gains: bool = False
    refusal: str | None = None


def arcs_between_nodes(graph: Graph, allowed: Mask) -> tuple[Digraph, list[Any], dict[int, int]]:
    """The first fields of `Arcs`."""
    (tail, head), count = arcs_of(graph), len(graph.nodes)
    if not graph.zones:
        return Digraph(tail, head, count, allowed), graph.nodes, {}
    entrance = {zone: count + index for index, zone in enumerate(graph.zones)}
    entered = np.arange(count)
    entered[list(entrance)] = list(entrance.values())
    names = graph.nodes + [graph.nodes[zone] for zone in entrance]
    return Digraph(tail, entered[head], len(names), allowed), names, entrance


def routes_between(arcs: Arcs, sources: list[int], targets: list[int]) -> Routes:
    graph, names, entrance, has_gains, refusal = arcs
    if entrance and not (len(sources) == 1 and sources == targets):
        # A route from such a zone back to its entrance would count as a path.
        if both := [names[node] for node in sorted(entrance.keys() & sources & set(targets))]:
            raise InvalidInput(f"among several ends, a zone cannot be both a source and a target: {listing(both)}")
        targets = [entrance.get(target, target) for target in targets]
    if len(sources) == len(targets) == 1:
        return Routes(graph, names, has_gains, sources[0], targets[0], refusal)
    start, end = graph.node_count, graph.node_count + 1
    tail = np.concatenate([graph.tail, [start] * len(sources), targets])
    head = np.concatenate([graph.head, sources, [end] * len(targets)])
    joined = Digraph(tail, head, end + 1, np.concatenate([graph.allowed, np.ones(len(sources + targets), bool)]))
    return JoinedRoutes(joined, [*names, "(the sources)", "(the targets)"], has_gains, start, end, refusal)


@frozen(eq=False, slots=False)
class JoinedRoutes(Routes):
    """The source is an added node with an arc to each true one, and likewise the target. Those arcs come last."""

    def unpriced(self) -> Mask:
        return (self.tail == self.source) | (self.head == self.target)

    def nonempty_parts(self, box: Box) -> Iterator[Box]:
        """One for each source, in which it is no target."""
        starts, ends = self.tail == self.source, self.head == self.target
        for arc in np.flatnonzero(starts).tolist():
            closed = (starts & (self.head != self.head[arc])) | (ends & (self.tail == self.head[arc]))
            yield Box(box.lower, np.where(closed, 0, box.upper))

    def infeasible(self) -> Infeasible:
        sources, targets = (
            listing([self.names[node] for node in nodes.tolist()])
            for nodes in (self.head[self.tail == self.source], self.tail[self.head == self.target])
        )
        return Infeasible(f"none of the targets {targets} can be reached from the sources {sources}")


@frozen(eq=False, slots=False)
class PathLabels(EdgeLabels):
    """The one node that is `always` there is the source."""

    has_nodes = True

    def nodes(self, usage: Usage) -> tuple[Any, ...]:
        return self.keys.nodes_along(self.always[0], usage)


@frozen(eq=False, slots=False)
class JoinedLabels(EdgeLabels):
    """For `JoinedRoutes`, whose paths start with the arc to their source and end with the one from their target."""

    sources: tuple[int, ...] = ()

    has_nodes = True

    def _source(self, usage: Usage) -> int:
        return self.sources[usage.elements[0] - self.keys.count]

    def nodes(self, usage: Usage) -> tuple[Any, ...]:
        return self.keys.nodes_along(self._source(usage), Usage(usage.elements[1:-1], usage.amounts[1:-1]))

    def subgraph(self, usage: Usage) -> Subgraph:
        return self.graph.subgraph(self._edges(usage), [self._source(usage)])
