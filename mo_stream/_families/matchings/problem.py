"""Matchings in a general graph, by the blossom solver of rustworkx."""

from functools import partial
from typing import Any

import numpy as np
from attrs import frozen

from ..._inputs.graphs import EdgeLabels, Weight, read_graph, read_weights
from ..._inputs.items import summable_limit
from ..._model.cells import NEVER, Box, Ints, Mask, Optimum, Ranker, Usage
from ..._model.costs import allowed_elements, make_costs
from ..._model.errors import Infeasible, InvalidInput
from ..._model.family import Family
from ..._model.messages import listing
from ..._model.problem import Problem
from ..._ranking.murty import Plan, free_elements, murty_ranker
from ..flows.family import Network

_MOST_BOUNDED = 256  # edges of a cell that get a bound from the kernel, whose time is cubic


class Matchings(Problem):
    """The perfect matchings of an undirected networkx graph, or with `perfect=False` all, the empty one included.

    >>> import networkx as nx, mo_stream as mo
    >>> square = nx.Graph()
    >>> square.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("c", "d", 5), ("a", "d", 3)])
    >>> [(s.h, list(s.x)) for s in mo.rank(mo.Matchings(square))]
    [(5, [('a', 'd'), ('b', 'c')]), (6, [('a', 'b'), ('c', 'd')])]
    """

    def __init__(
        self,
        graph: Any,
        weight: Weight = "weight",
        *,
        perfect: bool = True,
        maximize: bool = False,
        offsets: Any = None,
    ) -> None:
        if not isinstance(perfect, bool | np.bool_):
            raise InvalidInput(f"perfect must be True or False, but is {perfect!r}")
        copy = read_graph(graph, "Matchings", directed=False)
        numbers = read_weights(copy, weight, default=1)
        allowed = allowed_elements(numbers, maximize, copy.describe) & (copy.tail != copy.head)
        general = Blossoms(copy.tail, copy.head, Box.binary(allowed), copy.nodes, bool(perfect))
        family = _as_network_if_bipartite(general) if perfect else general
        costs = make_costs(numbers.finite, allowed, maximize, offsets, family.weight_limit, copy.describe)
        self._set_up(family, costs, EdgeLabels(copy))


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

    def ranker(self, weights: Ints, best: Optimum) -> Ranker:
        # What it costs at least, in any cell, to do without an edge of the best matching.
        losses, cost = np.zeros(len(weights), np.int64), best.usage.total(weights)
        for edge in best.usage.elements.tolist():
            without = self.cheapest(weights, self.box.narrowed(edge, 0, 0))
            losses[edge] = NEVER if without is None else without.usage.total(weights) - cost
        return murty_ranker(self.cheapest, self.box, weights, best.usage, partial(self._plan, losses, cost))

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
        from ..._kernels.alternating import cycle_bounds, path_bounds

        number = np.where(exposed, 2 * len(matched), -1)
        number[self.tail[matched]] = 2 * np.arange(len(matched))
        number[self.head[matched]] = number[self.tail[matched]] + 1
        others = self._joining(number >= 0, others)
        bounds = cycle_bounds if self.perfect else path_bounds
        return bounds(weights[matched], number[self.tail[others]], number[self.head[others]], weights[others])


@frozen(eq=False, slots=False)
class TwoSided(Network):
    """The perfect matchings of a bipartite graph: each node on one side sends a unit to the other."""

    general: Blossoms

    def infeasible(self) -> Infeasible:
        return self.general.infeasible()


def _as_network_if_bipartite(family: Blossoms) -> Family:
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
