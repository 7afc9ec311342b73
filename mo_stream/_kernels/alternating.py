"""Lower bounds on what it costs to take an edge out of a matching, which spare most blossom solves.

Matched edge i has the nodes 2i and 2i + 1. A step from a node follows an unmatched edge and then a matched one, so
an alternating cycle is a cycle of steps at the same cost. A cycle of steps may also use an edge both ways, which is
why the shortest one is only a bound, and why some may be negative although the matching is the cheapest.
"""

import numpy as np

from .._model.cells import NEVER, Ints
from .jit import kernel, step


def cycle_bounds(matched_weights: Ints, tail: Ints, head: Ints, weights: Ints) -> Ints:
    """For each matched edge, a bound on the alternating cycles through it that use only later matched edges.

    `tail`, `head` and `weights` are those of the unmatched edges.
    """
    steps, distance = np.full((2, 2 * len(matched_weights), 2 * len(matched_weights)), NEVER)
    bounds = np.zeros(len(matched_weights), np.int64)
    _find_bounds(matched_weights, tail, head, weights, steps, distance, bounds)
    return bounds


def path_bounds(matched_weights: Ints, tail: Ints, head: Ints, weights: Ints) -> Ints:
    """As `cycle_bounds`, but for alternating paths too. All unmatched nodes share the first number that is left.

    They become one more matched edge, which closes any path to a cycle. A path may also end anywhere for nothing.
    """
    hub = 2 * len(matched_weights)
    near, far = np.minimum(tail, head), np.maximum(tail, head)
    inner, way_out = far < hub, np.zeros(hub + 1, np.int64)
    np.minimum.at(way_out, near[~inner], weights[~inner])
    nodes = np.arange(hub)
    return cycle_bounds(
        np.append(matched_weights, 0),
        np.concatenate([near[inner], nodes, nodes]),
        np.concatenate([far[inner], np.full(hub, hub), np.full(hub, hub + 1)]),
        np.concatenate([weights[inner], way_out[:hub], way_out[:hub]]),
    )[:-1]


@kernel
def _find_bounds(
    matched_weights: Ints, tail: Ints, head: Ints, weights: Ints, steps: Ints, distance: Ints, bounds: Ints
) -> None:
    """Floyd-Warshall, adding the nodes from the last on, until a negative cycle leaves the other bounds at 0."""
    for edge in range(len(weights)):
        for near, far in ((tail[edge], head[edge]), (head[edge], tail[edge])):
            steps[near, far ^ 1] = min(steps[near, far ^ 1], weights[edge] - matched_weights[far >> 1])
    for node in range(len(steps) - 1, -1, -1):
        cycle = _attach(steps, distance, node)
        if cycle < 0:
            return
        if node & 1:
            bounds[node >> 1] = cycle
        _shorten_through(distance, node)


@step
def _attach(steps: Ints, distance: Ints, node: int) -> int:
    """Set the distances between `node` and the later ones, and give its shortest cycle among them."""
    count, cycle = len(steps), steps[node, node]
    for other in range(node + 1, count):
        leaving, entering = steps[node, other], steps[other, node]
        if leaving < NEVER:
            for far in range(node + 1, count):
                if distance[other, far] < NEVER:
                    distance[node, far] = min(distance[node, far], leaving + distance[other, far])
        if entering < NEVER:
            for far in range(node + 1, count):
                if distance[far, other] < NEVER:
                    distance[far, node] = min(distance[far, node], distance[far, other] + entering)
    for other in range(node + 1, count):
        if distance[node, other] < NEVER and steps[other, node] < NEVER:
            cycle = min(cycle, distance[node, other] + steps[other, node])
    distance[node, node] = 0
    return cycle


@step
def _shorten_through(distance: Ints, node: int) -> None:
    for near in range(node + 1, len(distance)):
        inward = distance[near, node]
        if inward < NEVER:
            for far in range(node + 1, len(distance)):
                if distance[node, far] < NEVER:
                    distance[near, far] = min(distance[near, far], inward + distance[node, far])
