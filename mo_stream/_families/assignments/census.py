"""The assignments near an optimum, each as the disjoint cycles by which it differs.

The graph has a node for each element of the optimum that may go, and the pool as its hub. An arc brings in an element,
and leads from the one that this replaces in its row to the one that it replaces in its column.
"""

import numpy as np

from ..._model.family import Balances
from ..._model.walks import Census, Scenarios
from ..._support.usage import Usage
from .disjoint_cycles import DisjointCycles

_ROUNDING = 2.0**-50


def census_of(network: Balances, origin: Usage, scenarios: Scenarios, slack: int) -> Census:
    """The last node of `network` is the pool."""
    elements, pool = scenarios.elements, len(network.supply) - 1
    tail, head, is_used = network.tail[elements], network.head[elements], scenarios.origin > 0
    used = np.flatnonzero(is_used)
    hub, none = len(used), len(elements)
    node_of = np.full(pool + 1, -1)
    node_of[tail[used]] = node_of[head[used]] = np.arange(hub)
    node_of[pool] = hub
    # A used element at the pool gives an arc too, which brings nothing in: the pool need not replace it.
    starts, ends = node_of[np.where(is_used, head, tail)], node_of[np.where(is_used, tail, head)]
    arcs = np.flatnonzero((starts >= 0) & (ends >= 0) & (~is_used | (tail == pool) | (head == pool)))
    coming, going = np.where(is_used[arcs], none, arcs), np.append(used, none)[ends[arcs]]
    penalty = np.append(np.abs(network.reduced[elements]).clip(max=slack + 1), 0)
    costs = np.vstack([scenarios.costs.T, np.zeros(len(scenarios.costs))])
    rows = costs[coming] - costs[going]
    if not scenarios.whole:  # so that no sum is rounded up past a limit
        rows -= _ROUNDING * (hub + 2) * (np.abs(costs[coming]) + np.abs(costs[going]))
    graph = hub + 1, starts[arcs], ends[arcs], penalty[coming] + penalty[going], np.ascontiguousarray(rows)
    swaps = np.append(elements, -1)[np.column_stack([coming, going])]
    return DisjointCycles(*graph, swaps, origin, len(network.tail), slack)
