"""A cheapest arborescence with its duals, by Edmonds' algorithm in Tarjan's O(m log n) form.

The last node is the root. Each group, at first a node, takes the cheapest arc into it and pays that arc's reduced
weight as its dual. A cycle of such arcs becomes a new group. An arc's reduced weight is its own, less the duals of
the groups that it enters.
"""

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .jit import kernel, shared, step
from .pairing import CHILD, EMPTY, KEY, TIE_BREAK, meld, popped

ROOT_PRICE = 1 << 61
"""Added to each arc out of the root, so that a cheapest arborescence has as few of them as it can."""
SPREAD = 1 << 60
"""Without that price, any two arborescences differ in weight by less than this."""

_NONE = -1


@define
class Edmonds:
    tail: Ints
    head: Ints
    weights: Ints
    preferred: Ints
    """For each node, the arc into it that wins ties. If these form a cheapest arborescence, it is the one found."""
    node_count: int
    top: int
    """The last group. It holds all others, and has no dual."""
    heap_rows: Ints

    # For each group:
    heap: Ints
    leader: Ints
    walk: Ints
    above: Ints
    jump: Ints
    """A group further above, such that O(log n) steps and jumps lead to any."""
    depth: Ints
    chosen: Ints
    entry: Ints
    """The arborescence's one arc into the group."""
    dual: Ints
    """In the end, the sum over the group and all that hold it."""
    first: Ints
    size: Ints
    """With `first`, a range of positions in the preorder of some forest."""
    waiting: Ints
    order: Ints
    parent: Ints


def new_edmonds(tail: Ints, head: Ints, weights: Ints, preferred: Ints, node_count: int) -> Edmonds:
    """Scratch space for `node_count` nodes, the root among them."""
    heap_rows = np.empty((len(tail), 4), np.int64)
    for_groups = np.empty((14, 2 * node_count), np.int64)
    return shared(Edmonds(tail, head, weights, preferred, node_count, 0, heap_rows, *for_groups))


@kernel
def cheapest(state: Edmonds, penalty: Ints) -> bool:
    """`solve` on all arcs, which also fills in `penalty`."""
    arcs = np.empty(len(penalty), np.int64)
    for arc in range(len(arcs)):
        arcs[arc] = arc
    if not solve(state, arcs, len(arcs)):
        return False
    _price(state, penalty)
    return True


@step
def solve(state: Edmonds, arcs: Ints, count: int) -> bool:
    """Whether the first `count` of `arcs` hold an arborescence. If so, the nodes' entries are a cheapest."""
    heap, leader, walk, above = state.heap, state.leader, state.walk, state.above
    for group in range(len(heap)):
        heap[group], leader[group], walk[group], above[group] = EMPTY, group, _NONE, _NONE
    head, weights, preferred, rows = state.head, state.weights, state.preferred, state.heap_rows
    for index in range(count):
        arc = arcs[index]
        rows[arc, KEY], rows[arc, TIE_BREAK], rows[arc, CHILD] = weights[arc], preferred[head[arc]] != arc, EMPTY
        heap[head[arc]] = meld(rows, heap[head[arc]], arc)
    if not _contract(state):
        return False
    _expand(state)
    return True


@step
def _find(leader: Ints, group: int) -> int:
    while leader[group] != group:
        leader[group] = leader[leader[group]]
        group = leader[group]
    return group


@step
def _contract(state: Edmonds) -> bool:
    """From each node, walk back along cheapest arcs until an earlier walk is met. False if a group has no way in."""
    tail, rows = state.tail, state.heap_rows
    heap, leader, walk, chosen, dual = state.heap, state.leader, state.walk, state.chosen, state.dual
    root, state.top = state.node_count - 1, state.node_count
    walk[root], chosen[root], dual[root] = root, _NONE, 0
    for origin in range(root):
        group = origin
        while walk[group] == _NONE:
            arc, reduced = heap[group], 0
            while arc != EMPTY and _find(leader, tail[arc]) == group:
                reduced += rows[arc, KEY]
                arc = popped(rows, arc)
            if arc == EMPTY:
                return False
            walk[group], chosen[group], dual[group] = origin, arc, reduced + rows[arc, KEY]
            heap[group] = popped(rows, arc)
            group = _find(leader, tail[arc])
            if walk[group] == origin:
                group = _merge_cycle(state, group)
    return True


@step
def _merge_cycle(state: Edmonds, member: int) -> int:
    cycle, heap, leader, above = state.top, state.heap, state.leader, state.above
    rows, tail, chosen = state.heap_rows, state.tail, state.chosen
    state.top += 1
    while member != cycle:
        above[member] = leader[member] = cycle
        heap[cycle] = meld(rows, heap[cycle], heap[member])
        member = _find(leader, tail[chosen[member]])
    return cycle


@step
def _expand(state: Edmonds) -> None:
    """From the top down: a group keeps its chosen arc, unless the entry of the group above leads into it."""
    above, jump, depth, entry, dual, top = state.above, state.jump, state.depth, state.entry, state.dual, state.top
    chosen, head = state.chosen, state.head
    for group in range(top + 1):
        entry[group] = _NONE
    jump[top], depth[top], dual[top] = top, 0, 0
    for group in range(top - 1, -1, -1):
        outer = above[group] = top if above[group] == _NONE else above[group]
        even = depth[outer] - depth[jump[outer]] == depth[jump[outer]] - depth[jump[jump[outer]]]
        jump[group], depth[group] = jump[jump[outer]] if even else outer, depth[outer] + 1
        dual[group] += dual[outer]
        if entry[group] == _NONE and chosen[group] != _NONE:
            inner = head[chosen[group]]
            while inner != outer:
                entry[inner] = chosen[group]
                inner = above[inner]


@step
def number_tree(state: Edmonds, parent: Ints, root: int) -> None:
    """Set `first` and `size` to the subtrees of a tree on 0..root."""
    first, size, waiting, order = state.first, state.size, state.waiting, state.order
    for node in range(root + 1):
        size[node], waiting[node] = 1, 0
    for node in range(root):
        waiting[parent[node]] += 1
    count = 0
    for leaf in range(root):
        node = leaf
        while node <= leaf and waiting[node] == 0:
            order[count], count = node, count + 1
            first[node] = size[parent[node]]  # for now, from its parent's
            size[parent[node]] += size[node]
            waiting[parent[node]] -= 1
            node = parent[node]
    first[root] = 0
    for index in range(root - 1, -1, -1):
        first[order[index]] += first[parent[order[index]]]


@step
def lowest_over(above: Ints, jump: Ints, first: Ints, size: Ints, group: int, position: int) -> int:
    """The lowest group from `group` up whose range has `position` in it. Ranges must grow on the way up."""
    while not 0 <= position - first[group] < size[group]:
        far = jump[group]
        group = above[group] if 0 <= position - first[far] < size[far] else far
    return group


@step
def _price(state: Edmonds, penalty: Ints) -> None:
    """An unused arc costs at least its reduced weight. A used one must give way to another with the same head."""
    tail, head, weights, entry, dual = state.tail, state.head, state.weights, state.entry, state.dual
    above, jump, first, size = state.above, state.jump, state.first, state.size
    number_tree(state, above, state.top)
    for arc in range(len(penalty)):
        penalty[arc] = NEVER
    for arc in range(len(penalty)):
        used = entry[head[arc]]
        if arc != used:
            around = lowest_over(above, jump, first, size, head[arc], first[tail[arc]])
            reduced = weights[arc] - dual[head[arc]] + dual[around]
            if reduced < SPREAD:
                penalty[arc], penalty[used] = reduced, min(penalty[used], reduced)
