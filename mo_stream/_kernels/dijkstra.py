"""Scratch space for many short runs of Dijkstra's algorithm on one graph."""

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .heap import pop, push
from .jit import shared, tiny_step, unsigned


@define
class Labels:
    """A distance is NEVER unless the node is in `reached`, so a run costs only as much as it explores."""

    distance: Ints
    via: Ints
    reached: Ints
    reached_count: int
    heap: Ints
    heap_size: int


def new_labels(node_count: int, most_pushes: int) -> Labels:
    distance, via, reached = (
        np.full(node_count, NEVER),
        np.zeros(node_count, np.int64),
        np.zeros(node_count + 1, np.int64),
    )
    return shared(Labels(distance, via, reached, 0, np.empty((most_pushes + 1, 2), np.int64), 0))


@tiny_step
def start_at(labels: Labels, node: int, distance: int) -> None:
    """Forget the last run, and begin one with `node` alone in the heap."""
    distances, reached = labels.distance, labels.reached
    for index in range(labels.reached_count):
        distances[reached[index]] = NEVER
    distances[node], reached[0], labels.reached_count = distance, node, 1
    labels.heap[0, 0], labels.heap[0, 1], labels.heap_size = distance, node, 1


@tiny_step
def reach(labels: Labels, node: int, distance: int, via: int) -> None:
    """Note a way to `node`, if it is the shortest so far."""
    at = unsigned(node)
    if distance < labels.distance[at]:
        labels.reached[unsigned(labels.reached_count)] = node
        labels.reached_count += labels.distance[at] == NEVER
        labels.distance[at], labels.via[at] = distance, via
        push(labels.heap, 0, labels.heap_size, distance, node)
        labels.heap_size += 1


@tiny_step
def settle_next(labels: Labels, cutoff: int) -> int:
    """The nearest node not yet settled, or -1 if there is none within `cutoff`."""
    while labels.heap_size > 0 and labels.heap[0, 0] <= cutoff:
        distance, node = pop(labels.heap, 0, labels.heap_size)
        labels.heap_size -= 1
        if distance == labels.distance[unsigned(node)]:
            return node
    return -1
