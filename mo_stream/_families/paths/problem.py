"""Simple paths between two nodes."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
from attrs import frozen

from ..._inputs.graphs import Graph, Weight, read_graph, read_weights
from ..._model.cells import NEVER, Box, Ints, Mask, Optimum, Ranker, Usage
from ..._model.costs import Costs, allowed_elements, make_costs
from ..._model.errors import Infeasible, InvalidInput
from ..._model.explorer import Explorer, Scenarios
from ..._model.family import Solver
from ..._model.labels import Labels
from ..._model.messages import listing
from ..._model.problem import Problem
from ..flows.family import Network
from .digraph import Digraph, Star, negative_cycle
from .explorer import path_explorer


class Paths(Problem):
    """The paths from `source` to `target` that repeat no node, in a directed or undirected networkx graph.

    >>> import networkx as nx, mo_stream as mo
    >>> graph = nx.Graph()
    >>> graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("a", "c", 4)])
    >>> [(s.h, s.nodes) for s in mo.rank(mo.Paths(graph, "c", "a"))]
    [(3, ('c', 'b', 'a')), (4, ('c', 'a'))]

    Costs may be negative as long as no scenario has a negative cycle; an undirected negative edge is one.
    """

    def __init__(
        self,
        graph: Any,
        source: Hashable,
        target: Hashable,
        weight: Weight = "weight",
        *,
        maximize: bool = False,
        offsets: Any = None,
    ) -> None:
        copy = read_graph(graph, "Paths")
        first, last = copy.node_number(source, "source"), copy.node_number(target, "target")
        if isinstance(maximize, bool | np.bool_) and maximize:
            raise InvalidInput("Paths does not take maximize=True, since finding a longest path is NP-hard")
        numbers = read_weights(copy, weight, default=1)
        allowed, values = allowed_elements(numbers, maximize, copy.describe), numbers.finite
        tail, head = copy.tail, copy.head
        if not copy.directed:
            tail, head = np.append(tail, head), np.append(head, tail)
            allowed, values = np.tile(allowed, 2), np.tile(values, 2)
        family = _routes(tail, head, allowed, copy.nodes, first, last)
        # An error names the first arc at fault, and that has the number of its edge.
        costs = make_costs(values, allowed, maximize, offsets, family.weight_limit, copy.describe)
        _refuse_negative_cycles(family, costs, allowed)
        self._set_up(family, costs, PathLabels(copy, family))


def _routes(tail: Ints, head: Ints, allowed: Mask, names: list[Any], source: int, target: int) -> "Routes":
    supply = np.zeros(len(names), np.int64)
    supply[source] += 1
    supply[target] -= 1
    useful = allowed & (tail != head) & (head != source) & (tail != target) & (source != target)
    return Routes(tail, head, supply, Box.binary(useful), names, source, target, Digraph.of(tail, head, len(names)))


def _refuse_negative_cycles(routes: "Routes", costs: Costs, allowed: Mask) -> None:
    for scenario, row in enumerate(costs.values):
        if cycle := negative_cycle(routes.graph, row, allowed):
            nodes = listing([routes.names[node] for node in routes.tail[[*cycle, cycle[0]]]], most=20)
            where = f" in scenario {scenario}" if costs.scenario_count > 1 else ""
            raise InvalidInput(
                f"Paths needs a graph without a negative cycle, but the cycle {nodes} "
                f"costs {costs.outer(sum(row[cycle].tolist()))}{where}"
            )


@frozen(eq=False, slots=False)
class Routes(Network):
    """Paths as flows of one unit. Where arcs are forced, `cheapest` may add cycles to the path."""

    source: int
    target: int
    graph: Digraph

    def solver(self, box: Box) -> Solver:
        from ..._kernels.distances import walk_penalties

        if box.lower.any():
            return Network.solver(self, box)
        allowed = box.upper > 0

        def solve(weights: Ints) -> Optimum | None:
            tree = self.graph.tree_to(self.target, weights, allowed)
            if (shortest := tree.distance[self.source]) == NEVER:
                return None
            from_source = self.graph.distances_from(self.source, tree.lengths)
            penalty = walk_penalties(self.tail, self.head, tree.lengths, from_source, tree.distance, shortest)
            return Optimum(Usage.of_elements(tree.path_from(self.source)), penalty, tree)

        return solve

    def explorer(self, scenarios: Scenarios, box: Box) -> Explorer:
        over_flows = partial(Network.explorer, self, scenarios)
        return path_explorer(self.graph, self.source, self.target, scenarios, box, over_flows)

    def infeasible(self) -> Infeasible:
        reached = np.flatnonzero(self.graph.distances_from(self.source, np.where(self.box.upper > 0, 0, NEVER)) == 0)
        return Infeasible(
            f"the target {self.names[self.target]!r} cannot be reached from the source {self.names[self.source]!r}: "
            f"no edge of finite cost leads out of the nodes {listing([self.names[node] for node in reached.tolist()])}"
        )

    def in_order(self, usage: Usage) -> Ints:
        """The arcs of a simple path within a unit flow, from the source on."""
        unused: dict[int, list[int]] = {}
        for arc, tail in zip(usage.elements.tolist(), self.tail[usage.elements].tolist(), strict=True):
            unused.setdefault(tail, []).append(arc)
        # Following the last exit from each node of a trail skips the trail's cycles.
        last_exit, node = {}, self.source
        while node != self.target:
            last_exit[node] = arc = unused[node].pop()
            node = self.head.item(arc)
        path, node = [], self.source
        while node != self.target:
            path.append(last_exit[node])
            node = self.head.item(path[-1])
        return np.array(path, np.int64)

    def repair(self, usage: Usage) -> Usage:
        path = self.in_order(usage)
        return usage if len(path) == len(usage.elements) else Usage.of_elements(path)

    def ranker(self, weights: Ints, best: Optimum) -> Ranker:
        from ..._kernels import detours, ledger
        from ..._kernels.jit import bound

        assert best.penalty is not None
        tree, arcs = best.certificate, np.flatnonzero(best.penalty < NEVER)
        reduced = tree.detours()[arcs]
        order = np.lexsort((reduced, self.tail[arcs]))
        arcs, reduced = arcs[order], reduced[order]
        number = np.full(len(weights) + 1, -1)  # so that "no arc", -1, maps to itself
        number[arcs] = np.arange(len(arcs))
        tail, head = self.tail[arcs], self.head[arcs]
        start = Star.of(tail, len(self.names)).start
        state = detours.new_detours(start, tail, head, reduced, number[tree.next_arc], self.source, self.target)
        read = bound(detours.read_path, state, 0)
        return Ranker(ledger.ROOT, bound(detours.advance, state, 0), lambda cell: Usage.of_elements(arcs[read(cell)]))


@frozen(eq=False)
class PathLabels(Labels):
    """Of m undirected edges, edge e is the arc e, and backward the arc m + e."""

    graph: Graph
    routes: Routes

    def _edges(self, arcs: Ints) -> tuple[Ints, Mask]:
        backward = arcs >= len(self.graph.tail)
        return arcs - backward * len(self.graph.tail), backward

    def amounts(self, usage: Usage) -> dict[Hashable, int]:
        return dict.fromkeys(self.graph.edges(*self._edges(self.routes.in_order(usage))), 1)

    def nodes(self, usage: Usage) -> tuple[Any, ...]:
        later = self.routes.head[self.routes.in_order(usage)].tolist()
        return tuple(map(self.graph.nodes.__getitem__, [self.routes.source, *later]))

    def to_numpy(self, usage: Usage) -> Ints:
        return Usage.of_elements(self._edges(usage.elements)[0]).dense(len(self.graph.tail))

    def to_networkx(self, usage: Usage) -> Any:
        return self.graph.subgraph(self._edges(usage.elements)[0], [self.routes.source])
