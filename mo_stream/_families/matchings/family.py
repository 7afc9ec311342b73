"""The matchings of a general graph, by the blossom solver of rustworkx."""

from functools import partial
from typing import Any

import numpy as np
from attrs import frozen

from ..._inputs.items import summable_limit
from ..._model.boxes import NEVER, Box, Ints, Mask
from ..._model.errors import Infeasible
from ..._model.family import Family, Optimum, Ranker
from ..._model.messages import listing
from ..._ranking.murty import Plan, free_elements, murty_ranker
from ..._support.usage import Usage
from ..flows.family import Network
from .alternating_cycles import cycle_bounds

_MOST_BOUNDED = 256  # edges of a cell that get a bound from the kernel, whose time is cubic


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
        # rustworkx works in 128 bits. Our own bounds add two paths of differences of weights.
        return summable_limit(4 * (len(self.names) + 2 * (not self.perfect)))

    def _uncovered(self, edges: Ints) -> Mask:
        uncovered = np.ones(len(self.names), bool)
        uncovered[self.tail[edges]] = uncovered[self.head[edges]] = False
        return uncovered

    def _joining(self, nodes: Mask, edges: Ints) -> Ints:
        return edges[nodes[self.tail[edges]] & nodes[self.head[edges]]]

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        forced = box.lower.nonzero()[0]
        uncovered = self._uncovered(forced)
        node_count = int(np.count_nonzero(uncovered))
        if node_count + 2 * len(forced) != len(self.names) or not box.upper[forced].all():
            return None
        edges = self._joining(uncovered, box.upper.nonzero()[0])
        matched = self._match(weights, uncovered, edges if self.perfect else edges[weights[edges] < 0])
        if self.perfect and 2 * len(matched) < node_count:
            return None
        return Optimum(Usage.of_elements(forced.tolist() + matched))

    def _match(self, weights: Ints, nodes: Mask, edges: Ints) -> list[int]:
        """A cheapest matching of `edges`, which join `nodes`; among the largest if it is to be perfect."""
        import rustworkx

        if not len(edges):
            return []
        edges = edges[np.argsort(-weights[edges], kind="stable")]
        number = nodes.cumsum() - 1
        gains = ((weights[edges[0]] + 1 if self.perfect else 0) - weights[edges]).tolist()
        # Of parallel edges the graph keeps the last, which is the lightest.
        graph = rustworkx.PyGraph(multigraph=False)
        ends = number[self.tail[edges]].tolist(), number[self.head[edges]].tolist()
        graph.extend_from_weighted_edge_list(list(zip(*ends, range(len(edges)), strict=True)))
        pairs = rustworkx.max_weight_matching(graph, max_cardinality=self.perfect, weight_fn=gains.__getitem__)
        return edges[[graph.get_edge_data(*pair) for pair in pairs]].tolist()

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
        largest = self._match(np.zeros(len(self.tail), np.int64), np.ones(count, bool), edges)
        left = [self.names[node] for node in np.flatnonzero(self._uncovered(np.array(largest)))]
        return f"every matching leaves at least {len(left)} nodes unmatched, such as {listing(left)}"

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        # What it costs at least, in any cell, to do without an edge of the best matching.
        losses, cost = np.zeros(len(weights), np.int64), first.usage.total(weights)
        for edge in first.usage.elements.tolist():
            without = self.cheapest(weights, self.box.narrowed(edge, 0, 0))
            losses[edge] = NEVER if without is None else without.usage.total(weights) - cost
        return murty_ranker(self.cheapest, self.box, weights, first.usage, partial(self._plan, losses, cost))

    def _plan(self, losses: Ints, least_cost: int, weights: Ints, box: Box, best: Usage) -> Plan:
        """The edges that are dearest to lose go first. They then stay fixed, and later solves are on small graphs."""
        dropped, others = free_elements(box, best)
        dropped = dropped[np.argsort(-losses[dropped], kind="stable")]
        spent = best.total(weights) - least_cost
        bounds = np.where(losses[dropped] == NEVER, NEVER, np.maximum(losses[dropped] - spent, 0))
        last, exposed = slice(-_MOST_BOUNDED, None), self._uncovered(best.elements)
        bounds[last] = np.maximum(bounds[last], self._cycle_bounds(weights, dropped[last], others, exposed))
        if self.perfect:
            return Plan(dropped, bounds)
        # None of these gains, or the best would have it.
        added = self._joining(exposed, others)
        added = added[np.argsort(-weights[added], kind="stable")]
        return Plan(np.concatenate([dropped, added]), np.concatenate([bounds, weights[added]]))

    def _cycle_bounds(self, weights: Ints, matched: Ints, others: Ints, exposed: Mask) -> Ints:
        number = np.where(exposed, 2 * len(matched), -1)
        number[self.tail[matched]] = 2 * np.arange(len(matched))
        number[self.head[matched]] = number[self.tail[matched]] + 1
        others = self._joining(number >= 0, others)
        bounds = cycle_bounds if self.perfect else _path_bounds
        return bounds(weights[matched], number[self.tail[others]], number[self.head[others]], weights[others])


def _path_bounds(matched_weights: Ints, tail: Ints, head: Ints, weights: Ints) -> Ints:
    """As `cycle_bounds`, but for alternating paths too. All unmatched nodes share the first number that is left.

    They become one more matched edge, which closes any path to a cycle. A path may also end anywhere for nothing.
    """
    hub = 2 * len(matched_weights)
    near, far = np.minimum(tail, head), np.maximum(tail, head)
    inner, way_out = far < hub, np.zeros(hub + 1, np.int64)
    np.minimum.at(way_out, near[~inner], weights[~inner])
    nodes = np.arange(hub)
    return cycle_bounds(
        np.append(matched_weights, 0),
        np.concatenate([near[inner], nodes, nodes]),
        np.concatenate([far[inner], np.full(hub, hub), np.full(hub, hub + 1)]),
        np.concatenate([weights[inner], way_out[:hub], way_out[:hub]]),
    )[:-1]


@frozen(eq=False, slots=False)
class TwoSided(Network):
    """The perfect matchings of a bipartite graph: each node on one side sends a unit to the other."""

    general: Blossoms

    def infeasible(self) -> Infeasible:
        return self.general.infeasible()


def as_network_if_bipartite(family: Blossoms) -> Family:
    """A network has a compiled ranker and min-max search."""
    import rustworkx

    graph, edges = rustworkx.PyGraph(), np.flatnonzero(family.box.upper)
    graph.add_nodes_from(range(len(family.names)))
    graph.add_edges_from_no_data(list(zip(family.tail[edges].tolist(), family.head[edges].tolist(), strict=True)))
    if (colours := rustworkx.two_color(graph)) is None:
        return family
    sends = np.array([colours[node] for node in range(len(family.names))], bool)
    tail = np.where(sends[family.tail], family.tail, family.head)
    return TwoSided(tail, family.tail + family.head - tail, np.where(sends, 1, -1), family.box, (), family)
