"""Minimum-cost flows."""

from collections.abc import Hashable
from math import inf
from typing import Any

import numpy as np

from ..._inputs.attributes import Weight, edge_amounts, hidden_edges, node_values, read_weights
from ..._inputs.graph_forms import read_graph
from ..._inputs.graphs import EdgeLabels, Graph
from ..._model.boxes import NEVER, Box, Ints
from ..._model.costs import allowed_elements, make_costs, read_flag
from ..._model.errors import InvalidInput
from ..._model.messages import warn
from ..._model.numbers import read_whole
from ..._model.problem import Problem
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from .supplies import PlainNetwork, at_maximum, with_surplus

_LARGEST_TOTAL = 2**61
_LOOKALIKES = {
    "capacity": {"capacity", "cap", "capacities", "upper", "ub"},
    "demand": {"demand", "demands", "supply", "balance"},
}


class Flows(Problem):
    """The whole flows that meet the demands of a directed graph, within the bounds of its arcs.

    >>> import networkx as nx, mo_stream as mo
    >>> net = nx.DiGraph([("a", "b", {"weight": 3, "capacity": 5})])
    >>> nx.set_node_attributes(net, {"a": -2, "b": 2}, "demand")
    >>> dict(next(mo.rank(mo.Flows(net))).x)
    {('a', 'b'): 2}

    A negative demand supplies. An arc without a capacity is unlimited, and one without a lower bound has 0. With
    `surplus=True` supplies may stay partly unused. With a `source` and a `target`, the solutions are the maximum flows.
    """

    def __init__(
        self,
        net: Any,
        weight: Weight = "weight",
        *,
        capacity: Any = "capacity",
        lower: Any = "lower",
        demand: Any = "demand",
        surplus: bool = False,
        source: Hashable = None,
        target: Hashable = None,
        maximize: bool = False,
        offsets: Any = None,
    ) -> None:
        graph = read_graph(net, "Flows", directed=True)
        numbers = read_weights(graph, weight, default=0, bounds=(capacity, lower))
        allowed = allowed_elements(numbers, maximize, graph.describe)
        box = _read_bounds(graph, lower, capacity)
        demands = read_whole(
            node_values(graph, demand, "demand", 0), "demand", lambda at: f"the demand of node {graph.nodes[at[0]]!r}"
        )
        _warn_of_slips(graph, weight, capacity, lower, demand)
        _check_total(demands, box)
        if numbers.infinite is not None:
            if (hidden := hidden_edges(numbers)) is not None:
                box = Box(np.where(hidden, 0, box.lower), np.where(hidden, 0, box.upper))
            # A forbidden arc whose bounds exclude 0 is left with an empty range.
            lowest, highest = np.maximum(box.lower, 0), np.minimum(box.upper, 0)
            box = Box(np.where(allowed, box.lower, lowest), np.where(allowed, box.upper, highest))
        family = PlainNetwork(graph.tail, graph.head, -demands, box, graph.nodes)
        if surplus is not False or source is not None or target is not None:
            family = _with_open_supplies(family, graph, read_flag(surplus, "surplus"), source, target)
        costs = make_costs(numbers.finite, allowed, maximize, offsets, family.weight_limit, graph.describe)
        if added := len(family.tail) - len(graph.tail):
            costs = costs.padded(len(graph.tail), added)
        self._set_up(family, costs, EdgeLabels(graph, graph.edge_keys(), amount_attribute="flow"))


def rank_flows(
    net: Any,
    weight: Weight = "weight",
    *,
    capacity: Any = "capacity",
    lower: Any = "lower",
    demand: Any = "demand",
    surplus: bool = False,
    source: Hashable = None,
    target: Hashable = None,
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
    problem = Flows(
        net,
        weight,
        capacity=capacity,
        lower=lower,
        demand=demand,
        surplus=surplus,
        source=source,
        target=target,
        maximize=maximize,
        offsets=offsets,
    )
    return rank(problem, lam=lam)


def _with_open_supplies(network: PlainNetwork, graph: Graph, surplus: bool, source: Any, target: Any) -> PlainNetwork:
    if source is None and target is None:
        network = with_surplus(network) if surplus else network
    elif source is None or target is None:
        raise InvalidInput("a maximum flow needs both a source and a target")
    elif surplus:
        raise InvalidInput("a maximum flow takes no surplus; give the source an arc to each node that may supply")
    else:
        network = at_maximum(network, *graph.terminals(source, target, "a maximum flow"))
    _check_total(network.supply, network.box)
    return network


def _check_total(demands: Ints, box: Box) -> None:
    finite_bounds = np.concatenate([demands, box.lower, box.upper[box.upper != NEVER]])
    if np.abs(finite_bounds).sum(dtype=np.float64) >= _LARGEST_TOTAL:
        raise InvalidInput(
            "demands, lower bounds and capacities add up to more than the limit of 2^61; "
            "leave out the capacity of an unlimited arc"
        )


def _warn_of_slips(graph: Graph, weight: Any, capacity: Any, lower: Any, demand: Any) -> None:
    """Of attributes that nothing reads, though their names say that they were meant to count."""
    on_arcs, on_nodes = graph.edge_data.names, graph.node_data.names

    def is_unread(name: str) -> bool:
        given = (*(weight if isinstance(weight, list | tuple) else [weight]), capacity, lower)
        return not any(callable(one) or (isinstance(one, str) and one == name) for one in given)

    if "demand" in on_arcs and is_unread("demand"):
        warn("arcs have a 'demand', which counts only on nodes; for the least that an arc carries, set lower='demand'")
    for role, given, names in ("capacity", capacity, on_arcs), ("demand", demand, on_nodes):
        if type(given) is str and given == role and role not in names:
            for name in names:
                if isinstance(name, str) and name.lower() in _LOOKALIKES[role] and is_unread(name):
                    sign = ", and a negative one supplies" if role == "demand" else ""
                    warn(f"the attribute {name!r} is not read; the {role} is taken from {role!r}{sign}")


def _read_bounds(graph: Graph, lower: Any, capacity: Any) -> Box:
    least = read_whole(
        edge_amounts(graph, lower, "lower", 0), "lower", lambda at: f"the lower bound of {graph.describe(at[0])}"
    )
    most = read_whole(
        edge_amounts(graph, capacity, "capacity", inf),
        "capacity",
        lambda at: f"the capacity of {graph.describe(at[0])}",
        unlimited=True,
    )
    if (crossed := (least > most).nonzero()[0]).size:
        arc = int(crossed[0])
        raise InvalidInput(f"the lower bound {least[arc]} of {graph.describe(arc)} is above its capacity {most[arc]}")
    return Box(least, most)
