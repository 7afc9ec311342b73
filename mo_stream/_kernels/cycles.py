"""The second best of a flow: the best one, with a unit sent round a proper minimal cycle.

A flow is fixed by its amounts on the arcs outside a spanning tree, so only these get positions (see `ledger`), in the
order of their cheapest cycle in the first flow's residual graph. A branch raises, or lowers, the arc at one position
and holds those after it. Its best flow follows from a shortest path that closes the cycle without that arc.

Residual arcs are known by number: 2e along arc e, and 2e + 1 against it. A cell's vector holds the flow on each arc
and then a potential for each node, under which no residual arc of the cell has a negative cost.
"""

from typing import Any

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .dijkstra import Labels, new_labels, reach, settle_next, start_at
from .jit import atomic_kernel, shared, signed, step, tiny_step
from .ledger import (
    CHANGES_END,
    ESTIMATED,
    FLAGS,
    PARENT,
    POSITION,
    UNPLACED,
    Ledger,
    add_branch,
    change,
    front,
    horizon,
    is_unsettled,
    new_ledger,
    open_cell,
    return_branch,
    take_branch,
    visit,
)

_PLACED, _ALL = 0, 1  # the two sets of adjacency lists
_MANY_BRANCHES = 64
_LARGEST_POTENTIAL = 1 << 61


@define
class Cycles:
    ledger: Ledger
    labels: Labels
    ends: Ints
    """Residual arc a runs from ends[a] to ends[a ^ 1]."""
    lower: Ints
    upper: Ints
    reduced: Ints
    parent: Ints
    upward: Ints
    """The residual arc from a node to its parent in the tree, or -1 below the artificial root."""
    depth: Ints
    placed: Ints
    placed_count: int
    usable_from: Ints
    """The first position whose cycles may use the arc. The lists of placed arcs are in this order."""
    first_out: Ints
    next_out: Ints
    last_out: Ints
    linked: Ints
    linked_count: int
    degree: Ints
    """Scratch: the open residual arcs out of each node, and into it."""
    cycle: Ints
    cycle_length: int
    merged: Ints
    """All zero between uses."""


def new_cycles(tail: Ints, head: Ints, box: Any, flow: Ints, reduced: Ints, tree: Any) -> Cycles:
    """`tree` has the `parent`, `arc` and `depth` of each node in an optimal basis; arc -1 is artificial."""
    arc_count, node_count = len(tail), len(tree.parent)
    ends = np.column_stack([tail, head]).ravel()
    real = np.flatnonzero(tree.arc >= 0)
    upward = np.full(node_count, -1)
    upward[real] = 2 * tree.arc[real] + (tail[tree.arc[real]] != real)
    movable = box.lower < box.upper
    movable[tree.arc[real]] = False
    arcs = np.flatnonzero(movable)
    vector = np.concatenate([flow, np.zeros(node_count, np.int64)])
    cycles = shared(
        Cycles(
            ledger=new_ledger(vector, np.abs(reduced[arcs]), UNPLACED + 2 * arcs + (flow[arcs] > box.lower[arcs])),
            labels=new_labels(node_count, 2 * arc_count),
            ends=ends,
            lower=box.lower,
            upper=box.upper,
            reduced=reduced,
            parent=tree.parent,
            upward=upward,
            depth=tree.depth,
            placed=np.empty(arc_count, np.int64),
            placed_count=0,
            usable_from=np.full(arc_count, NEVER),
            first_out=np.full((2, node_count), -1),
            next_out=np.full((2, 2 * arc_count), -1),
            last_out=np.full(node_count, -1),
            linked=np.empty(arc_count, np.int64),
            linked_count=0,
            degree=np.zeros((node_count, 2), np.int64),
            cycle=np.empty(node_count + 1, np.int64),
            cycle_length=0,
            merged=np.zeros(len(vector), np.int64),
        )
    )
    _link_all(ends, cycles.first_out[_ALL], cycles.next_out[_ALL])
    return cycles


@atomic_kernel
def _link_all(ends: Ints, first_out: Ints, next_out: Ints) -> None:
    for residual in range(len(ends) - 1, -1, -1):
        next_out[residual], first_out[ends[residual]] = first_out[ends[residual]], residual


@atomic_kernel
def advance(cycles: Cycles, cell: int) -> tuple[int, int, int | None, int]:
    """See `Ranker.advance`. A placed branch is 2 × position, plus 1 if it lowers the arc."""
    ledger = cycles.ledger
    visit(ledger, cell)
    if not front(ledger, cell)[1]:
        return cell, _settle(cycles, cell), None, NEVER
    cost, branch = take_branch(ledger, cell)
    kept_bound = _settle(cycles, cell)
    taken = _split_off(cycles, branch, cost)
    return cell, kept_bound, taken, _settle(cycles, taken)


@step
def _settle(cycles: Cycles, cell: int) -> int:
    """Work on the visited cell until its second best is known, or known to be far off; give its bound."""
    ledger = cycles.ledger
    limit = horizon(ledger, cell)
    cutoff = limit + min(limit, NEVER - 1 - limit)
    while is_unsettled(ledger, cell, limit):
        branch = take_branch(ledger, cell)[1]
        number = branch & ~FLAGS
        if branch & UNPLACED:
            cost = _shortest_cycle(cycles, number, NEVER, cutoff)
            # Positions must follow the cost, so an arc waits while another may be cheaper.
            if cost <= min(cutoff, front(ledger, cell)[0]):
                branch = ESTIMATED + 2 * _place(cycles, number >> 1) + (number & 1)
        else:
            cost = _shortest_cycle(cycles, 2 * cycles.placed[number >> 1] + (number & 1), number >> 1, cutoff)
            branch = number if cost <= cutoff else branch
        return_branch(ledger, cell, cost, branch)
    return front(ledger, cell)[0]


@step
def _place(cycles: Cycles, arc: int) -> int:
    """Give an arc the next position, and make the tree arcs of its fundamental cycle usable from there on."""
    position = cycles.placed_count
    cycles.placed[position], cycles.placed_count = arc, position + 1
    node, other = cycles.ends[2 * arc], cycles.ends[2 * arc + 1]
    while node != other:
        if cycles.depth[node] < cycles.depth[other]:
            node, other = other, node
        if cycles.upward[node] >= 0 and cycles.usable_from[cycles.upward[node] >> 1] == NEVER:
            _link(cycles, cycles.upward[node] >> 1, position)
        node = cycles.parent[node]
    _link(cycles, arc, position + 1)
    return position


@step
def _link(cycles: Cycles, arc: int, position: int) -> None:
    cycles.usable_from[arc], cycles.linked[cycles.linked_count] = position, arc
    cycles.linked_count += 1
    for residual in range(2 * arc, 2 * arc + 2):
        node = cycles.ends[residual]
        if cycles.last_out[node] < 0:
            cycles.first_out[_PLACED, node] = residual
        else:
            cycles.next_out[_PLACED, cycles.last_out[node]] = residual
        cycles.last_out[node] = residual


@tiny_step
def _residual_cost(residual: int, vector: Ints, ends: Ints, lower: Ints, upper: Ints, reduced: Ints) -> int:
    """The cost of a unit on a residual arc under the visited cell's potentials; NEVER if it has no room."""
    arc, potentials = residual >> 1, len(reduced)
    gain = vector[potentials + ends[residual]] - vector[potentials + ends[residual ^ 1]]
    if residual & 1:
        return gain - reduced[arc] if vector[arc] > lower[arc] else NEVER
    return gain + reduced[arc] if vector[arc] < upper[arc] else NEVER


@step
def _follow_tree(cycles: Cycles, closing: int) -> bool:
    """Try to close the cycle through the tree at no cost, which no path can beat."""
    vector, ends, lower, upper, reduced = cycles.ledger.vector, cycles.ends, cycles.lower, cycles.upper, cycles.reduced
    parent, upward, depth, cycle = cycles.parent, cycles.upward, cycles.depth, cycles.cycle
    rising, falling, length = ends[closing ^ 1], ends[closing], 0
    while rising != falling:
        if depth[rising] >= depth[falling]:
            residual, rising = upward[rising], parent[rising]
        else:
            residual, falling = upward[falling] ^ 1, parent[falling]
        if residual < 0 or _residual_cost(residual, vector, ends, lower, upper, reduced) != 0:
            return False
        cycle[length] = residual
        length += 1
    cycles.cycle_length = length
    return True


@step
def _shortest_cycle(cycles: Cycles, closing: int, position: int, cutoff: int) -> int:
    """The cost of the cheapest proper cycle through `closing`; above `cutoff`, only a lower bound on it.

    The path that closes it lies in `cycle` if `cycle_length` is at least 0, and otherwise in the labels.
    """
    vector, ends, lower, upper, reduced = cycles.ledger.vector, cycles.ends, cycles.lower, cycles.upper, cycles.reduced
    start_cost = _residual_cost(closing, vector, ends, lower, upper, reduced)
    if _follow_tree(cycles, closing):
        return start_cost
    cycles.cycle_length = -1
    labels, lists, usable_from = cycles.labels, _ALL if position == NEVER else _PLACED, cycles.usable_from
    first_out, next_out, goal, beyond = cycles.first_out, cycles.next_out, ends[closing], NEVER
    start_at(labels, ends[closing ^ 1], start_cost)
    while True:
        node = settle_next(labels, min(cutoff, labels.distance[goal] - 1))
        if node < 0:
            return min(labels.distance[goal], beyond)
        residual, cost = first_out[lists, node], labels.distance[node]
        while residual >= 0 and usable_from[residual >> 1] <= position:
            arc_cost = _residual_cost(residual, vector, ends, lower, upper, reduced)
            if arc_cost < NEVER and residual >> 1 != closing >> 1:
                if cost + arc_cost <= cutoff:
                    reach(labels, ends[residual ^ 1], cost + arc_cost, residual)
                elif labels.distance[ends[residual ^ 1]] == NEVER:
                    beyond = min(beyond, cost + arc_cost)
            residual = next_out[lists, residual]


@step
def _split_off(cycles: Cycles, branch: int, cost: int) -> int:
    """Make a branch of the visited cell a cell of its own, and visit that."""
    ledger, position = cycles.ledger, branch >> 1
    closing = 2 * cycles.placed[position] + (branch & 1)
    _shortest_cycle(cycles, closing, position, cost)
    if cycles.cycle_length < 0:
        _adopt_labels(cycles, closing, cost)
    cycle = cycles.cycle
    cycle[cycles.cycle_length] = closing
    for index in range(cycles.cycle_length + 1):
        change(ledger, cycle[index] >> 1, 1 - 2 * (cycle[index] & 1))
    repeats = ledger.cells[ledger.visited, POSITION] == position
    taken = open_cell(ledger, position, cost)
    if repeats:
        _skip_parent(cycles, taken)
    _add_branches(cycles, branch)
    return taken


@step
def _adopt_labels(cycles: Cycles, closing: int, cost: int) -> None:
    """Lower the potentials so that the shortest path costs nothing either way, and put it in `cycle`."""
    ledger, labels, ends = cycles.ledger, cycles.labels, cycles.ends
    for index in range(labels.reached_count):
        node = labels.reached[index]
        slot = len(cycles.reduced) + node
        change(ledger, slot, min(labels.distance[node] - cost, 0))
        if ledger.vector[slot] < -_LARGEST_POTENTIAL:
            raise OverflowError("the potentials of this stream have passed the limit of 2^61")
    node, length = ends[closing], 0
    while node != ends[closing ^ 1]:
        cycles.cycle[length] = labels.via[node]
        node, length = ends[labels.via[node]], length + 1
    cycles.cycle_length = length


@step
def _skip_parent(cycles: Cycles, cell: int) -> None:
    """Record the newest cell against its grandparent, so that a million units on one cycle make no long chain."""
    ledger, merged = cycles.ledger, cycles.merged
    cells = ledger.cells
    parent, start = cells[cell, PARENT], cells[cell - 1, CHANGES_END]
    for index in range(cells[parent - 1, CHANGES_END], cells[parent, CHANGES_END]):
        slot, delta = ledger.changed_slots[index], ledger.changed_by[index]
        ledger.vector[slot] -= delta
        change(ledger, signed(slot), delta)
    slots, deltas, kept = ledger.changed_slots, ledger.changed_by, start
    for index in range(start, ledger.change_count):
        merged[slots[index]] += deltas[index]
    for index in range(start, ledger.change_count):
        slot = slots[index]
        if merged[slot] != 0:
            slots[kept], deltas[kept], merged[slot] = slot, merged[slot], 0
            kept += 1
    cells[cell, PARENT], cells[cell, CHANGES_END], ledger.change_count = cells[parent, PARENT], kept, kept


@step
def _add_branches(cycles: Cycles, origin: int) -> None:
    """The newest cell may move its own arc further the same way, and every earlier arc either way."""
    ledger, placed = cycles.ledger, cycles.placed
    vector, ends, lower, upper, reduced = ledger.vector, cycles.ends, cycles.lower, cycles.upper, cycles.reduced
    counted = _count_open_arcs(cycles, origin >> 1)
    for branch in range(origin + 1):
        closing = 2 * placed[branch >> 1] + (branch & 1)
        cost = _residual_cost(closing, vector, ends, lower, upper, reduced)
        if cost < NEVER and branch != origin ^ 1 and not (counted and _is_dead_end(cycles, closing)):
            add_branch(ledger, cost, ESTIMATED + branch)


@step
def _count_open_arcs(cycles: Cycles, position: int) -> bool:
    """In a cell with many branches, count the open residual arcs at each node, and tell whether that was done.

    Where one unit chooses among thousands of routes, this shows at once that nearly all branches are empty.
    """
    if position < _MANY_BRANCHES:
        return False
    vector, ends, degree, count = cycles.ledger.vector, cycles.ends, cycles.degree, 0
    while count < cycles.linked_count and cycles.usable_from[cycles.linked[count]] <= position:
        arc = cycles.linked[count]
        degree[ends[2 * arc], 0] = degree[ends[2 * arc], 1] = 0
        degree[ends[2 * arc + 1], 0] = degree[ends[2 * arc + 1], 1] = 0
        count += 1
    for index in range(count):
        arc = cycles.linked[index]
        rises, falls = vector[arc] < cycles.upper[arc], vector[arc] > cycles.lower[arc]
        degree[ends[2 * arc], 0] += rises
        degree[ends[2 * arc + 1], 1] += rises
        degree[ends[2 * arc + 1], 0] += falls
        degree[ends[2 * arc], 1] += falls
    return True


@step
def _is_dead_end(cycles: Cycles, closing: int) -> bool:
    tail, head = cycles.ends[closing], cycles.ends[closing ^ 1]
    return tail != head and (cycles.degree[head, 0] == 0 or cycles.degree[tail, 1] == 0)
