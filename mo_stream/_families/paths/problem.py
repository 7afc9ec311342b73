"""Simple paths between two nodes."""

from collections.abc import Hashable
from typing import Any, Self

from attrs import frozen

from ..._inputs.attributes import Weight, read_weights
from ..._inputs.graphs import EdgeLabels, arcs_of, read_graph
from ..._model.costs import Costs, allowed_elements, make_costs, read_sign
from ..._model.errors import InvalidInput
from ..._model.messages import listing
from ..._model.problem import Problem
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from ..._support.usage import Usage
from .best import Digraph
from .family import Routes
from .negative_costs import negative_cycle


class Paths(Problem):
    """The paths from `source` to `target` that repeat no node, in a directed or undirected networkx graph.

    >>> import networkx as nx, mo_stream as mo
    >>> graph = nx.Graph()
    >>> graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("a", "c", 4)])
    >>> [(s.h, s.nodes) for s in mo.rank(mo.Paths(graph, "c", "a"))]
    [(3, ('c', 'b', 'a')), (4, ('c', 'a'))]

    Costs may be negative as long as no scenario has a negative cycle; an undirected negative edge is one.
    """

    _family: Routes
    _labels: "PathLabels"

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
        if read_sign(maximize) < 0:
            raise InvalidInput("Paths does not take maximize=True, since finding a longest path is NP-hard")
        numbers, both_ways = read_weights(copy, weight, default=1), not copy.directed
        allowed, values = allowed_elements(numbers, maximize, copy.describe), numbers.finite
        if both_ways:
            allowed, values = allowed.repeat(2), values.repeat(2, axis=1)
        arcs = Digraph(*arcs_of(copy), len(copy.nodes), allowed)
        limit = arcs.weight_limit
        costs = make_costs(values, allowed, False, offsets, limit, lambda arc: copy.describe(arc >> both_ways))
        if has_gains := costs.values.size > 0 and bool(costs.values.min() < 0):
            _refuse_negative_cycles(arcs, copy.nodes, costs)
        labels = PathLabels(copy, copy.edge_keys(both_ways), (first,))
        self._set_up(Routes(arcs, copy.nodes, has_gains, first, last), costs, labels)

    def between(self, source: Hashable, target: Hashable) -> Self:
        """The same problem with other ends. It shares all that grows with the graph.

        >>> import networkx as nx, mo_stream as mo
        >>> routes = mo.Paths(nx.cycle_graph(5), 0, 1)
        >>> [s.nodes for s in mo.rank(routes.between(4, 2))]
        [(4, 3, 2), (4, 0, 1, 2)]
        """
        family, graph = self._family, self._labels.graph
        first, last = graph.node_number(source, "source"), graph.node_number(target, "target")
        routes = Routes(family.graph, family.names, family.has_gains, first, last)
        return self._with(_family=routes, _labels=PathLabels(graph, self._labels.keys, (first,)))


def rank_paths(
    graph: Any,
    source: Hashable,
    target: Hashable,
    weight: Weight = "weight",
    *,
    maximize: bool = False,
    offsets: Any = None,
    lam: Any = None,
) -> Stream:
    """Yield the simple paths between two nodes, shortest first; see `Paths`.

    >>> import networkx as nx, mo_stream as mo
    >>> [s.nodes for s in mo.rank_paths(nx.cycle_graph(5), 0, 3)]
    [(0, 4, 3), (0, 1, 2, 3)]
    """
    return rank(Paths(graph, source, target, weight, maximize=maximize, offsets=offsets), lam=lam)


def _refuse_negative_cycles(graph: Digraph, names: list[Any], costs: Costs) -> None:
    for scenario, row in enumerate(costs.values):
        if cycle := negative_cycle(graph, row):
            nodes = listing([names[node] for node in graph.tail[[*cycle, cycle[0]]]], most=20)
            where = f" in scenario {scenario}" if costs.scenario_count > 1 else ""
            raise InvalidInput(
                f"Paths needs a graph without a negative cycle, but the cycle {nodes} "
                f"costs {costs.outer(sum(row[cycle].tolist()))}{where}"
            )


@frozen(eq=False, slots=False)
class PathLabels(EdgeLabels):
    """The one node that is `always` there is the source."""

    has_nodes = True

    def nodes(self, usage: Usage) -> tuple[Any, ...]:
        return self.keys.nodes_along(self.always[0], usage)
