"""Potentials that make every arc's cost at least 0: Bellman-Ford with Tarjan's subtree disassembly.

A node's potential is the weight of its path in a tree under an extra top node. An arc that would close a cycle in
that tree shows a negative cycle and is passed over, so the run ends within n rounds whatever the weights are.
"""

import numpy as np
from attrs import define

from .._model.cells import Ints, Mask
from .jit import kernel, shared, step

SETTLED, UNFINISHED = -1, -2
_DETACHED = -1
_WORK_BETWEEN_SIGNALS = 10_000_000


@define
class Relaxation:
    start: Ints
    leaving: Ints
    """The arcs out of node v are leaving[start[v]:start[v + 1]]."""
    tail: Ints
    head: Ints
    weights: Ints
    potential: Ints
    via: Ints
    depth: Ints
    following: Ints
    preceding: Ints
    """With `following`, a ring of the tree's nodes in preorder."""
    queue: Ints
    queued: Mask
    queue_start: int
    queue_size: int
    shortfall: Ints
    """For each arc, the most that was lacking on a negative cycle of which it is the largest arc."""


def new_relaxation(start: Ints, leaving: Ints, tail: Ints, head: Ints, weights: Ints) -> Relaxation:
    count = len(start) - 1
    ring = np.arange(count + 1)
    return shared(
        Relaxation(
            start=start,
            leaving=leaving,
            tail=tail,
            head=head,
            weights=weights,
            potential=np.zeros(count, np.int64),
            via=np.full(count, -1),
            depth=(ring < count).astype(np.int64),
            following=(ring + 1) % (count + 1),
            preceding=(ring - 1) % (count + 1),
            queue=np.arange(count),
            queued=np.ones(count, bool),
            queue_start=0,
            queue_size=count,
            shortfall=np.zeros(len(weights), np.int64),
        )
    )


@kernel
def relax(state: Relaxation) -> int:
    """Go on until an arc closes a negative cycle with the tree, and give that arc, or SETTLED or UNFINISHED."""
    start, leaving, head, weights, potential = state.start, state.leaving, state.head, state.weights, state.potential
    work, closing = 0, UNFINISHED
    while closing == UNFINISHED and work < _WORK_BETWEEN_SIGNALS:
        if state.queue_size == 0:
            return SETTLED
        node = _dequeue(state)
        if state.depth[node] == _DETACHED:
            continue  # its potential is about to fall again
        for index in range(start[node], start[node + 1]):
            arc = leaving[index]
            gain = potential[head[arc]] - potential[node] - weights[arc]
            if gain > 0 and _is_below(state, node, head[arc]):
                closing = arc
                _note_shortfall(state, arc, gain)
            elif gain > 0:
                potential[head[arc]] -= gain
                _hang_by(state, arc)
                _enqueue(state, head[arc])
        work += 1 + start[node + 1] - start[node]
    return closing


@step
def _dequeue(state: Relaxation) -> int:
    node = state.queue[state.queue_start]
    state.queue_start = (state.queue_start + 1) % len(state.queue)
    state.queue_size -= 1
    state.queued[node] = False
    return node


@step
def _enqueue(state: Relaxation, node: int) -> None:
    if not state.queued[node]:
        state.queue[(state.queue_start + state.queue_size) % len(state.queue)] = node
        state.queue_size += 1
        state.queued[node] = True


@step
def _is_below(state: Relaxation, node: int, top: int) -> bool:
    depth, following = state.depth, state.following
    if depth[top] == _DETACHED:
        return False
    inner = top
    while inner != node:
        inner = following[inner]
        if depth[inner] <= depth[top]:
            return False
    return True


@step
def _hang_by(state: Relaxation, arc: int) -> None:
    """Make the arc's head a leaf under its tail. The nodes below it leave the tree."""
    depth, following, preceding = state.depth, state.following, state.preceding
    parent, node = state.tail[arc], state.head[arc]
    if depth[node] != _DETACHED:
        after = following[node]
        while depth[after] > depth[node]:
            depth[after] = _DETACHED
            after = following[after]
        following[preceding[node]], preceding[after] = after, preceding[node]
    after = following[parent]
    following[parent], preceding[node], following[node], preceding[after] = node, parent, after, node
    state.via[node], depth[node] = arc, depth[parent] + 1


@step
def _note_shortfall(state: Relaxation, closing: int, amount: int) -> None:
    tail, weights, via = state.tail, state.weights, state.via
    largest = arc = closing
    while tail[arc] != state.head[closing]:
        arc = via[tail[arc]]
        if abs(weights[arc]) > abs(weights[largest]):
            largest = arc
    state.shortfall[largest] = max(state.shortfall[largest], amount)
