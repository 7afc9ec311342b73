"""The second best of a simple path: it leaves the best by one arc, and goes on as cheaply as it can.

A cell (see `ledger`) holds the paths that agree with its best up to the node that is the cell's position. Each arc
that leaves the best from there on is a branch. Lengths are reduced by the distances to the target, so the tree of
shortest paths is free, and a branch is estimated as if it could follow that tree. Only if the tree leads back into
the path so far is there a search, which on these lengths is A*.

A cell's vector holds each node's next arc, and then the length of its best. Arcs are numbered by tail, then length.
A cell lists only its few cheapest branches; an unplaced branch stands for the rest, and is the first of them.
"""

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .dijkstra import Labels, new_labels, reach, settle_next, start_at
from .distances import follow
from .heap import heapify, pop
from .jit import atomic_kernel, shared, step
from .ledger import (
    POSITION,
    ROOT,
    UNPLACED,
    Ledger,
    add_branch,
    assign,
    change,
    front,
    horizon,
    new_ledger,
    open_cell,
    return_branch,
    take_branch,
    visit,
)

_SHIFT = 30  # an unplaced branch is UNPLACED | (how many to list next) << _SHIFT | arc
_MASK = (1 << _SHIFT) - 1
_FIRST_BATCH = 2


@define
class Detours:
    ledger: Ledger
    labels: Labels
    start: Ints
    """The arcs out of node v are start[v]..start[v + 1]."""
    tail: Ints
    head: Ints
    lengths: Ints
    tree_arc: Ints
    source: int
    target: int
    candidates: Ints
    marks: Ints
    """`stamp` on the path so far, and `stamp + 1` where the tree is known to lead into it."""
    stamp: int


def new_detours(
    start: Ints, tail: Ints, head: Ints, lengths: Ints, tree_arc: Ints, source: int, target: int
) -> Detours:
    everything = np.array([UNPLACED | _FIRST_BATCH << _SHIFT])
    ledger = new_ledger(np.append(tree_arc, 0), np.zeros(1, np.int64), everything)
    ledger.cells[ROOT, POSITION] = source
    labels = new_labels(len(tree_arc), len(tail))
    candidates, marks = np.empty((len(tail) + 1, 2), np.int64), np.zeros(len(tree_arc), np.int64)
    return shared(Detours(ledger, labels, start, tail, head, lengths, tree_arc, source, target, candidates, marks, 0))


@atomic_kernel
def read_path(state: Detours, cell: int) -> Ints:
    visit(state.ledger, cell)
    return follow(state.ledger.vector, state.head, state.source, state.target)


@atomic_kernel
def advance(state: Detours, cell: int) -> tuple[int, int, int | None, int]:
    """See `Ranker.advance`."""
    ledger = state.ledger
    visit(ledger, cell)
    bound, listed = front(ledger, cell)
    if not listed:
        cell = _widened(state, cell)
    if front(ledger, cell)[0] > bound:
        return cell, front(ledger, cell)[0], None, NEVER
    limit = horizon(ledger, cell)
    arc = take_branch(ledger, cell)[1]
    extra, junction = _search(state, arc, limit)
    if extra > bound:
        return_branch(ledger, cell, extra, arc)
        return cell, front(ledger, cell)[0], None, NEVER
    _reroute(state, arc, junction, extra)
    taken = open_cell(ledger, state.head[arc], extra)
    _list_branches(state, taken, 0, 0, _FIRST_BATCH)
    return cell, front(ledger, cell)[0], taken, front(ledger, taken)[0]


@step
def _widened(state: Detours, cell: int) -> int:
    """A twin of the cell, with room for twice as many new branches as last time."""
    ledger = state.ledger
    first_key, rest = take_branch(ledger, cell)
    twin = open_cell(ledger, ledger.cells[cell, POSITION], 0)
    while front(ledger, cell)[0] < NEVER:
        key, arc = take_branch(ledger, cell)
        add_branch(ledger, key, arc)
    _list_branches(state, twin, first_key, rest & _MASK, 2 * (rest >> _SHIFT & _MASK))
    return twin


@step
def _mark_path(state: Detours, last: int) -> int:
    """Mark the visited path as far as the node `last`, and give the length of its remainder."""
    next_arc, head, lengths, marks = state.ledger.vector, state.head, state.lengths, state.marks
    state.stamp += 2
    node, remainder, stamp = state.source, next_arc[len(marks)], state.stamp
    while node != last:
        marks[node] = stamp
        remainder -= lengths[next_arc[node]]
        node = head[next_arc[node]]
    marks[last] = stamp
    return remainder


@step
def _list_branches(state: Detours, cell: int, first_key: int, first_arc: int, batch: int) -> None:
    """Give the newest cell its next `batch` branches in the order of (estimate, arc), from the given one on."""
    ledger, candidates = state.ledger, state.candidates
    count = _gather(state, ledger.cells[cell, POSITION], first_key, first_arc, batch + 1)
    heapify(candidates, 0, count)
    for index in range(min(count, batch + 1)):
        key, arc = pop(candidates, 0, count - index)
        add_branch(ledger, key, arc if index < batch else UNPLACED | batch << _SHIFT | arc)


@step
def _gather(state: Detours, node: int, first_key: int, first_arc: int, wanted: int) -> int:
    """Collect candidates from `node` on, among which are the `wanted` first, and count them."""
    next_arc, start, head, lengths = state.ledger.vector, state.start, state.head, state.lengths
    remainder = _mark_path(state, node)
    marks, stamp, candidates, target = state.marks, state.stamp, state.candidates, state.target
    # Every full group of `wanted` candidates caps the keys that are still of interest.
    count, cap, group_largest = 0, NEVER, 0
    while node != target:
        marks[node] = stamp
        for arc in range(start[node], start[node + 1]):
            key = max(lengths[arc] - remainder, 0)
            if key > cap:
                break
            is_new = key > first_key or (key == first_key and arc >= first_arc)
            if is_new and arc != next_arc[node] and marks[head[arc]] != stamp:
                candidates[count, 0], candidates[count, 1] = key, arc
                count, group_largest = count + 1, max(group_largest, key)
                if count % wanted == 0:
                    cap, group_largest = group_largest, 0
        remainder -= lengths[next_arc[node]]
        node = head[next_arc[node]]
    return count


@step
def _leads_clear(state: Detours, origin: int) -> bool:
    """Whether the tree leads from `origin` to the target without meeting the marked path."""
    tree_arc, head, marks, stamp, target = state.tree_arc, state.head, state.marks, state.stamp, state.target
    node = origin
    while marks[node] < stamp:
        if node == target:
            return True
        node = head[tree_arc[node]]
    while origin != node:
        marks[origin] = stamp + 1
        origin = head[tree_arc[origin]]
    return False


@step
def _search(state: Detours, first_arc: int, limit: int) -> tuple[int, int]:
    """The extra cost of a branch, and the node where its best joins the tree. Beyond `limit`, only a lower bound."""
    labels, start, head, lengths, marks = state.labels, state.start, state.head, state.lengths, state.marks
    start_at(labels, head[first_arc], lengths[first_arc] - _mark_path(state, state.tail[first_arc]))
    distance, stamp = labels.distance, state.stamp
    node = settle_next(labels, NEVER)
    while node >= 0:
        # No node on the way here led clear, so the tree does not lead back to one of those either.
        if distance[node] > limit or _leads_clear(state, node):
            return distance[node], node
        for arc in range(start[node], start[node + 1]):
            if marks[head[arc]] != stamp:
                reach(labels, head[arc], distance[node] + lengths[arc], arc)
        node = settle_next(labels, NEVER)
    return NEVER, -1


@step
def _reroute(state: Detours, first_arc: int, junction: int, extra: int) -> None:
    """Change the visited path into the one that the last search found."""
    ledger, tail, head, tree_arc, via = state.ledger, state.tail, state.head, state.tree_arc, state.labels.via
    next_arc, target = ledger.vector, state.target
    change(ledger, len(tree_arc), extra)
    assign(ledger, tail[first_arc], first_arc)
    node = junction
    while node != head[first_arc]:
        assign(ledger, tail[via[node]], via[node])
        node = tail[via[node]]
    node = junction
    while node != target:
        if next_arc[node] != tree_arc[node]:
            assign(ledger, node, tree_arc[node])
        node = head[tree_arc[node]]
