"""Simple paths between two nodes, or between two sets of nodes."""

from typing import Any, Self

from ..._inputs.attributes import Weight, read_weights
from ..._inputs.edge_keys import EdgeKeys
from ..._inputs.graph_forms import read_graph
from ..._inputs.graphs import EdgeLabels, Graph
from ..._model.costs import Costs, allowed_elements, make_costs
from ..._model.errors import InvalidInput
from ..._model.messages import listing
from ..._model.problem import Problem
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from .best import Digraph
from .ends import Arcs, JoinedLabels, JoinedRoutes, PathLabels, arcs_between_nodes, routes_between
from .family import Routes
from .negative_costs import negative_cycle


class Paths(Problem):
    """The paths from `source` to `target` that repeat no node, in a directed or undirected graph.

    >>> import networkx as nx, mo_stream as mo
    >>> graph = nx.Graph()
    >>> graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("a", "c", 4)])
    >>> [(s.h, s.nodes) for s in mo.rank(mo.Paths(graph, "c", "a"))]
    [(3, ('c', 'b', 'a')), (4, ('c', 'a'))]

    A list or set as either end gives the paths of all those pairs. Costs may be negative as long as no scenario has a
    negative cycle; an undirected negative edge is one. With `maximize=True` and a positive cycle, the problem serves
    only `solve_bottleneck`, which gives the widest path.
    """

    _family: Routes
    _labels: EdgeLabels
    _arcs: Arcs

    def __init__(
        self,
        graph: Any,
        source: Any,
        target: Any,
        weight: Weight = "weight",
        *,
        maximize: bool = False,
        offsets: Any = None,
    ) -> None:
        copy = read_graph(graph, "Paths")
        sources, targets = copy.node_numbers(source, "source"), copy.node_numbers(target, "target")
        numbers, both_ways = read_weights(copy, weight, default=1), not copy.directed
        allowed, values = allowed_elements(numbers, maximize, copy.describe), numbers.finite
        if both_ways:
            allowed, values = allowed.repeat(2), values.repeat(2, axis=1)
        digraph, names, entrance = arcs_between_nodes(copy, allowed)
        limit = digraph.weight_limit
        costs = make_costs(values, allowed, maximize, offsets, limit, lambda arc: copy.describe(arc >> both_ways))
        has_gains = costs.values.size > 0 and costs.values.item(costs.values.argmin()) < 0  # quicker than min()
        refusal = _check_cycles(digraph, names, costs) if has_gains else None
        self.__dict__["_arcs"] = arcs = Arcs(digraph, names, entrance, has_gains, refusal)
        self._set_up(*_with_ends(arcs, costs, copy, copy.edge_keys(both_ways), sources, targets))

    def between(self, source: Any, target: Any) -> Self:
        """The same problem with other ends. With one of each, it shares all that grows with the graph.

        >>> import networkx as nx, mo_stream as mo
        >>> routes = mo.Paths(nx.cycle_graph(5), 0, 1)
        >>> [s.nodes for s in mo.rank(routes.between(4, 2))]
        [(4, 3, 2), (4, 0, 1, 2)]
        """
        graph, keys = self._labels.graph, self._labels.keys
        sources, targets = graph.node_numbers(source, "source"), graph.node_numbers(target, "target")
        family, costs, labels = _with_ends(self._arcs, self._costs, graph, keys, sources, targets)
        return self._with(_family=family, _costs=costs, _labels=labels)


def rank_paths(
    graph: Any,
    source: Any,
    target: Any,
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


def _with_ends(
    arcs: Arcs, costs: Costs, graph: Graph, keys: EdgeKeys, sources: list[int], targets: list[int]
) -> tuple[Routes, Costs, EdgeLabels]:
    routes = routes_between(arcs, sources, targets)
    if type(routes) is not JoinedRoutes:
        has_more = costs.values.shape[1] > keys.count
        return routes, costs.padded(keys.count, 0) if has_more else costs, PathLabels(graph, keys, sources)
    if costs.exact and costs.largest > routes.weight_limit:
        raise InvalidInput(
            f"a cost has the magnitude {abs(costs.outer(costs.largest))}, beyond the limit of "
            f"{abs(costs.outer(routes.weight_limit))} for paths with several ends in a graph of this size"
        )
    return routes, costs.padded(keys.count, len(sources + targets)), JoinedLabels(graph, keys, sources=tuple(sources))


def _check_cycles(graph: Digraph, names: list[Any], costs: Costs) -> str | None:
    """Refuse a negative cycle. A positive one when maximising leaves the widest path, so that refusal is put off."""
    for scenario, row in enumerate(costs.values):
        if cycle := negative_cycle(graph, row):
            nodes = listing([names[node] for node in graph.tail[[*cycle, cycle[0]]]], most=20)
            where = f" in scenario {scenario}" if costs.scenario_count > 1 else ""
            cause = f"the cycle {nodes} costs {costs.outer(sum(row[cycle].tolist()))}{where}"
            if costs.sign > 0:
                raise InvalidInput(f"Paths needs a graph without a negative cycle, but {cause}")
            return (
                f"finding a longest path is NP-hard where a cycle has a positive cost, and {cause}; "
                "solve_bottleneck gives the widest path in any graph"
            )
    return None
