"""Minimum-cost flows in a networkx graph."""

from collections.abc import Hashable
from math import inf
from typing import Any

import numpy as np

from ..._inputs.attributes import Weight, edge_values, node_values, read_weights
from ..._inputs.graphs import EdgeLabels, Graph, read_graph
from ..._model.boxes import NEVER, Box
from ..._model.costs import allowed_elements, make_costs
from ..._model.errors import InvalidInput
from ..._model.numbers import read_whole
from ..._model.problem import Problem
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from .family import Network

_LARGEST_TOTAL = 2**61


class Flows(Problem):
    """The whole flows that meet the demands of a directed networkx graph, within the bounds of its arcs.

    >>> import networkx as nx, mo_stream as mo
    >>> net = nx.DiGraph([("a", "b", {"weight": 3, "capacity": 5})])
    >>> nx.set_node_attributes(net, {"a": -2, "b": 2}, "demand")
    >>> dict(next(mo.rank(mo.Flows(net))).x)
    {('a', 'b'): 2}

    A negative demand supplies. An arc without a capacity is unlimited, and one without a lower bound has 0.
    """

    def __init__(
        self,
        net: Any,
        weight: Weight = "weight",
        *,
        capacity: Hashable = "capacity",
        lower: Hashable = "lower",
        demand: Hashable = "demand",
        maximize: bool = False,
        offsets: Any = None,
    ) -> None:
        graph = read_graph(net, "Flows", directed=True)
        numbers = read_weights(graph, weight, default=0)
        allowed = allowed_elements(numbers, maximize, graph.describe)
        box = _read_bounds(graph, lower, capacity)
        demands = read_whole(
            node_values(graph, demand, "demand", 0), "demand", lambda at: f"the demand of node {graph.nodes[at[0]]!r}"
        )
        finite_bounds = np.concatenate([demands, box.lower, box.upper[box.upper != NEVER]])
        if np.abs(finite_bounds).sum(dtype=np.float64) >= _LARGEST_TOTAL:
            raise InvalidInput(
                "demands, lower bounds and capacities add up to more than the limit of 2^61; "
                "leave out the capacity of an unlimited arc"
            )
        if not allowed.all():
            # A forbidden arc whose bounds exclude 0 is left with an empty range.
            lowest, highest = np.maximum(box.lower, 0), np.minimum(box.upper, 0)
            box = Box(np.where(allowed, box.lower, lowest), np.where(allowed, box.upper, highest))
        family = PlainNetwork(graph.tail, graph.head, -demands, box, graph.nodes)
        costs = make_costs(numbers.finite, allowed, maximize, offsets, family.weight_limit, graph.describe)
        self._set_up(family, costs, EdgeLabels(graph, graph.edge_keys(), amount_attribute="flow"))


def rank_flows(
    net: Any,
    weight: Weight = "weight",
    *,
    capacity: Hashable = "capacity",
    lower: Hashable = "lower",
    demand: Hashable = "demand",
    maximize: bool = False,
    offsets: Any = None,
    lam: Any = None,
) -> Stream:
    """Yield the whole flows of a network, cheapest first; see `Flows`.

    >>> import networkx as nx, mo_stream as mo
    >>> loop = nx.DiGraph([("a", "b", {"weight": 3, "capacity": 2}), ("b", "a", {"weight": -5})])
    >>> [s.h for s in mo.rank_flows(loop)]
    [-4, -2, 0]
    """
    problem = Flows(net, weight, capacity=capacity, lower=lower, demand=demand, maximize=maximize, offsets=offsets)
    return rank(problem, lam=lam)


class PlainNetwork(Network):
    takes_any_weights = True


def _read_bounds(graph: Graph, lower: Hashable, capacity: Hashable) -> Box:
    least = read_whole(
        edge_values(graph, lower, "lower", 0), "lower", lambda at: f"the lower bound of {graph.describe(at[0])}"
    )
    most = read_whole(
        edge_values(graph, capacity, "capacity", inf),
        "capacity",
        lambda at: f"the capacity of {graph.describe(at[0])}",
        unlimited=True,
    )
    if (crossed := np.flatnonzero(least > most)).size:
        arc = int(crossed[0])
        raise InvalidInput(f"the lower bound {least[arc]} of {graph.describe(arc)} is above its capacity {most[arc]}")
    return Box(least, most)
