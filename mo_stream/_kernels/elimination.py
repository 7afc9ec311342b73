"""For every node of a small graph at once, the cheapest cycle on which it is the last node.

This is Gaussian elimination with (min, +): nodes leave in order, and each path through one becomes an arc. When a
node's turn comes, its loop is its answer. Costs are not negative, and whatever is above a limit is dropped, which keeps
the graph sparse.
"""

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .jit import shared, tiny_step, unsigned

_OUT, _IN = 0, 1


@define
class Elimination:
    """Empty again once every node that has arcs is eliminated."""

    cost: Ints
    later: Ints
    """For each node, the later nodes that it has arcs to, and from."""
    later_count: Ints


def new_elimination(node_count: int) -> Elimination:
    cost, later = np.full((node_count, node_count), NEVER), np.empty((node_count, 2, node_count), np.int64)
    return shared(Elimination(cost, later, np.zeros((node_count, 2), np.int64)))


@tiny_step
def add_arc(graph: Elimination, tail: int, head: int, cost: int) -> None:
    known = graph.cost[unsigned(tail), unsigned(head)]
    graph.cost[unsigned(tail), unsigned(head)] = min(known, cost)
    node, side = unsigned(min(tail, head)), unsigned(tail > head)
    count = graph.later_count[node, side]
    graph.later[node, side, unsigned(count)] = max(tail, head)
    graph.later_count[node, side] = count + ((known == NEVER) & (tail != head))


@tiny_step
def eliminate(graph: Elimination, node: int, limit: int) -> tuple[int, int]:
    """Take out the first node left. Gives its cheapest cycle, and the least cost that was dropped; NEVER for none."""
    cost, later, at, dropped = graph.cost, graph.later, unsigned(node), NEVER
    out_count = graph.later_count[at, _OUT]
    for before in range(graph.later_count[at, _IN]):
        tail = later[at, _IN, before]
        for after in range(out_count):
            head = later[at, _OUT, after]
            through = cost[unsigned(tail), at] + cost[at, unsigned(head)]
            if through <= limit:
                add_arc(graph, tail, head, through)
            else:
                dropped = min(dropped, through)
        cost[unsigned(tail), at] = NEVER
    for after in range(out_count):
        cost[at, unsigned(later[at, _OUT, after])] = NEVER
    cycle, cost[at, at] = cost[at, at], NEVER
    graph.later_count[at, _OUT] = graph.later_count[at, _IN] = 0
    return cycle, dropped
