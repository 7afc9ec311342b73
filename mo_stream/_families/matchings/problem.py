"""Matchings in a general graph."""

from typing import Any

import numpy as np

from ..._inputs.attributes import Weight, read_weights
from ..._inputs.graph_forms import read_graph
from ..._inputs.graphs import EdgeLabels
from ..._model.boxes import Box
from ..._model.costs import allowed_elements, make_costs
from ..._model.errors import InvalidInput
from ..._model.problem import Problem
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from .family import Blossoms, as_network_if_bipartite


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
        family = as_network_if_bipartite(general) if perfect else general
        costs = make_costs(numbers.finite, allowed, maximize, offsets, family.weight_limit, copy.describe)
        self._set_up(family, costs, EdgeLabels(copy, copy.edge_keys()))


def rank_matchings(
    graph: Any,
    weight: Weight = "weight",
    *,
    perfect: bool = True,
    maximize: bool = False,
    offsets: Any = None,
    lam: Any = None,
) -> Stream:
    """Yield the matchings of a graph, cheapest first; see `Matchings`.

    >>> import networkx as nx, mo_stream as mo
    >>> sum(1 for _ in mo.rank_matchings(nx.complete_graph(6)))
    15
    """
    return rank(Matchings(graph, weight, perfect=perfect, maximize=maximize, offsets=offsets), lam=lam)
