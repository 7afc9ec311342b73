"""Trees of shortest paths by Dijkstra's algorithm. Lengths are at least 0, and NEVER on a closed arc."""

import numpy as np

from .._model.cells import NEVER, Ints
from .heap import pop, push
from .jit import kernel


@kernel
def shortest_tree(start: Ints, arcs: Ints, far_end: Ints, lengths: Ints, origin: int) -> tuple[Ints, Ints]:
    """Each node's distance and the arc that reaches it, where node v has the arcs[start[v]:start[v + 1]]."""
    distance, via = np.empty(len(start) - 1, np.int64), np.empty(len(start) - 1, np.int64)
    for node in range(len(distance)):
        distance[node], via[node] = NEVER, -1
    heap = np.empty((len(arcs) + 1, 2), np.int64)
    distance[origin], heap[0, 0], heap[0, 1], size = 0, 0, origin, 1
    while size > 0:
        reached, node = pop(heap, 0, size)
        size -= 1
        if reached > distance[node]:
            continue
        for index in range(start[node], start[node + 1]):
            arc = arcs[index]
            further, other = reached + lengths[arc], far_end[arc]
            if further < distance[other]:
                distance[other], via[other] = further, arc
                push(heap, 0, size, further, other)
                size += 1
    return distance, via


@kernel
def follow(next_arc: Ints, head: Ints, source: int, target: int) -> Ints:
    """The arcs of the path that leaves each node by its `next_arc`."""
    count, node = 0, source
    while node != target:
        count, node = count + 1, head[next_arc[node]]
    path, node = np.empty(count, np.int64), source
    for index in range(count):
        path[index], node = next_arc[node], head[next_arc[node]]
    return path


@kernel
def walk_penalties(tail: Ints, head: Ints, lengths: Ints, from_source: Ints, to_target: Ints, shortest: int) -> Ints:
    """By how much the shortest walk through each arc exceeds `shortest`."""
    penalty = np.empty(len(lengths), np.int64)
    for arc in range(len(lengths)):
        before, after = from_source[tail[arc]], to_target[head[arc]]
        is_open = max(before, lengths[arc], after) < NEVER
        penalty[arc] = min(before - shortest + lengths[arc] + after, NEVER) if is_open else NEVER
    return penalty
