"""Spanning trees."""

from typing import Any

from ..._inputs.attributes import Weight, read_weights
from ..._inputs.graph_forms import read_graph
from ..._inputs.graphs import EdgeLabels
from ..._model.boxes import Box
from ..._model.costs import allowed_elements, make_costs
from ..._model.problem import Problem
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from .family import Forests


class Trees(Problem):
    """The spanning trees of an undirected graph.

    >>> import networkx as nx, mo_stream as mo
    >>> graph = nx.Graph()
    >>> graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("a", "c", 4)])
    >>> [s.h for s in mo.rank(mo.Trees(graph))]
    [3, 5, 6]
    """

    def __init__(self, graph: Any, weight: Weight = "weight", *, maximize: bool = False, offsets: Any = None) -> None:
        copy = read_graph(graph, "Trees", directed=False)
        numbers = read_weights(copy, weight, default=1)
        allowed = allowed_elements(numbers, maximize, copy.describe)
        family = Forests(copy.tail, copy.head, Box.binary(allowed), copy.nodes, max(len(copy.nodes) - 1, 0))
        costs = make_costs(numbers.finite, allowed, maximize, offsets, family.weight_limit, copy.describe)
        self._set_up(family, costs, EdgeLabels(copy, copy.edge_keys(), range(len(copy.nodes))))


def rank_trees(
    graph: Any, weight: Weight = "weight", *, maximize: bool = False, offsets: Any = None, lam: Any = None
) -> Stream:
    """Yield the spanning trees of a graph, cheapest first; see `Trees`.

    >>> import networkx as nx, mo_stream as mo
    >>> sum(1 for _ in mo.rank_trees(nx.complete_graph(5)))
    125
    """
    return rank(Trees(graph, weight, maximize=maximize, offsets=offsets), lam=lam)
