"""Dinic's maximum flow on integers, from the flow that is there, and only as far into the graph as it must go.

Every node is on a side of a cut, and no residual arc from the source side to the other has room. To move some nodes
across, push flow between them and the pinned nodes of the side that they leave. What is pushed is the extra cost of
the cheapest such cut, and the nodes that can then still be reached move too.

Residual arcs are known by number: 2e along edge e, and 2e + 1 against it.
"""

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .jit import kernel, shared, step

TARGET_SIDE, SOURCE_SIDE = 0, 1
LARGEST_CUT = 1 << 60
"""No cut costs more unless it cannot be made. Flows stay so far below NEVER that they never fill such a capacity."""


@define
class Residual:
    ends: Ints
    """Residual arc a runs from ends[a] to ends[a ^ 1]."""
    first_out: Ints
    out: Ints
    capacity: Ints
    flow: Ints
    """Along each edge, or negative if against it."""
    side: Ints
    position: Ints
    """A search pins the nodes after some position."""
    level: Ints
    """-1 except on the nodes reached."""
    reached: Ints
    """The nodes to be moved, and then the others that the latest search reached."""
    reached_count: int
    next_out: Ints
    path: Ints
    flow_before: Ints
    """NEVER except on the `touched` edges."""
    touched: Ints
    touched_count: int
    work: int


def adjacency(tail: Ints, head: Ints, node_count: int) -> tuple[Ints, Ints, Ints]:
    """The `ends`, `first_out` and `out` of a graph."""
    ends = np.column_stack([tail, head]).ravel()
    out = np.argsort(ends, kind="stable")
    return ends, np.searchsorted(ends[out], np.arange(node_count + 1)), out


def new_residual(graph: tuple[Ints, Ints, Ints], capacity: Ints, flow: Ints, side: Ints, position: Ints) -> Residual:
    node_count, edge_count = len(side), len(flow)
    return shared(
        Residual(
            *graph,
            capacity=capacity,
            flow=flow,
            side=side,
            position=position,
            level=np.full(node_count, -1),
            reached=np.empty(node_count, np.int64),
            reached_count=0,
            next_out=np.empty(node_count, np.int64),
            path=np.empty(node_count, np.int64),
            flow_before=np.full(edge_count, NEVER),
            touched=np.empty(edge_count, np.int64),
            touched_count=0,
            work=0,
        )
    )


@kernel
def push_from_source_side(residual: Residual, room: int, work: int) -> tuple[int, bool]:
    """Push toward the nodes after position 0, for about `work` steps; give the amount, and whether that is all.

    The search ends once the amount exceeds `room`. If it does not, the nodes with a level are the new source side.
    """
    forget_levels(residual)
    starts = 0
    for node in range(len(residual.side)):
        if residual.side[node] == SOURCE_SIDE:
            residual.reached[starts] = node
            starts += 1
    residual.work, total = 0, 0
    while residual.work < work:
        pushed = phase(residual, starts, TARGET_SIDE, 0, room - total, False)
        total += pushed
        if pushed == 0 or total > room:
            return total, True
    return total, False


@step
def phase(residual: Residual, starts: int, side: int, pinned_after: int, room: int, nearest_only: bool) -> int:
    """Fill the shortest paths between the first `starts` of `reached` and the pinned nodes of `side`.

    Gives the amount, which is at most `room` + 1, and 0 if there is no path. With `nearest_only` the search stays
    small; without it the paths through every last node are filled at once, which takes far fewer phases.
    """
    depth = _find_levels(residual, starts, side, pinned_after, nearest_only)
    total = 0
    if depth < NEVER:
        for index in range(starts):
            total += _fill_paths(residual, residual.reached[index], depth, side, pinned_after, room + 1 - total)
    return total


@step
def spare(capacity: Ints, flow: Ints, arc: int) -> int:
    return capacity[arc] + flow[arc >> 1] if arc & 1 else capacity[arc] - flow[arc >> 1]


@step
def forget_levels(residual: Residual) -> None:
    level, reached = residual.level, residual.reached
    for index in range(residual.reached_count):
        level[reached[index]] = -1
    residual.reached_count = 0


@step
def _find_levels(residual: Residual, starts: int, side: int, pinned_after: int, nearest_only: bool) -> int:
    """Search breadth first, against the arcs on the source side; give the last level that meets a pinned node."""
    ends, first_out, out = residual.ends, residual.first_out, residual.out
    capacity, flow, sides, position = residual.capacity, residual.flow, residual.side, residual.position
    level, reached, next_out = residual.level, residual.reached, residual.next_out
    for index in range(residual.reached_count):
        level[reached[index]] = -1
    for index in range(starts):
        level[reached[index]], next_out[reached[index]] = 0, first_out[reached[index]]
    count, index, depth = starts, 0, NEVER
    while index < count and not (nearest_only and depth < NEVER):
        node = reached[index]
        index += 1
        residual.work += first_out[node + 1] - first_out[node] + 1
        for slot in range(first_out[node], first_out[node + 1]):
            far = ends[out[slot] ^ 1]
            if level[far] < 0 and sides[far] == side and spare(capacity, flow, out[slot] ^ side) > 0:
                if position[far] > pinned_after:
                    depth = level[node]
                else:
                    level[far], next_out[far], reached[count] = level[node] + 1, first_out[far], far
                    count += 1
    residual.reached_count = count
    return depth


@step
def _fill_paths(residual: Residual, start: int, depth: int, side: int, pinned_after: int, most: int) -> int:
    """Push up to `most` from `start` down the levels as far as `depth`, and on to any pinned node."""
    ends, first_out, out = residual.ends, residual.first_out, residual.out
    capacity, flow, sides, position = residual.capacity, residual.flow, residual.side, residual.position
    level, next_out, path = residual.level, residual.next_out, residual.path
    node, length, total = start, 0, 0
    while total < most:
        if next_out[node] == first_out[node + 1]:
            if length == 0:
                break
            length -= 1
            node = ends[path[length] ^ side]
            next_out[node] += 1
            continue
        arc, far = out[next_out[node]] ^ side, ends[out[next_out[node]] ^ 1]
        arrives = level[far] < 0 and sides[far] == side and position[far] > pinned_after
        if not (arrives or length + 1 == level[far] <= depth) or spare(capacity, flow, arc) == 0:
            next_out[node] += 1
            continue
        path[length] = arc
        node, length = far, length + 1
        if arrives:
            total += _augment(residual, length, most - total)
            node, length = start, 0
    return total


@step
def _augment(residual: Residual, length: int, most: int) -> int:
    capacity, flow, path, flow_before = residual.capacity, residual.flow, residual.path, residual.flow_before
    amount = most
    for index in range(length):
        amount = min(amount, spare(capacity, flow, path[index]))
    for index in range(length):
        edge = path[index] >> 1
        if flow_before[edge] == NEVER:
            flow_before[edge], residual.touched[residual.touched_count] = flow[edge], edge
            residual.touched_count += 1
        flow[edge] += -amount if path[index] & 1 else amount
    residual.work += length
    return amount
