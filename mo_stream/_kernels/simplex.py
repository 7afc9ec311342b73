"""The primal network simplex on integers, for a first cheapest flow and its duals.

Amounts are measured from the lower bounds. An extra root is joined to every node by an artificial arc. The tree stays
strongly feasible (every node can send flow to the root), which rules out cycling.
"""

from typing import Any

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .jit import kernel, shared, signed, step, unsigned

OPTIMAL, INFEASIBLE, UNBOUNDED, UNFINISHED = range(4)
AT_LOWER, IN_TREE, AT_UPPER = 1, 0, -1


@define
class Simplex:
    arc_count: int
    """The real arcs. Node v's artificial arc has the number arc_count + v."""
    tail: Any
    head: Any
    capacity: Ints
    cost: Ints
    flow: Ints
    side: Any
    potential: Ints
    """cost + potential[tail] - potential[head] is 0 on the tree."""
    parent: Ints
    tree_arc: Ints
    depth: Ints
    first_child: Ints
    next_sibling: Ints
    previous_sibling: Ints
    ray: Ints
    """After UNBOUNDED, 1 on the arcs of a negative cycle of unlimited capacity."""
    block_size: int
    next_arc: int


def new_simplex(tail: Ints, head: Ints, capacity: Ints, supply: Ints) -> Simplex:
    root, arc_count = len(supply), len(tail)
    nodes = np.arange(root)
    sends = supply >= 0
    side = np.zeros(arc_count + root, np.int8)
    side[:arc_count] = capacity > 0  # an arc without room is never priced
    flow = np.zeros(arc_count + root, np.int64)
    flow[arc_count:] = np.abs(supply)
    next_sibling = np.arange(1, root + 2)
    next_sibling[max(root - 1, 0) :] = -1
    first_child = np.full(root + 1, -1)
    first_child[root] = 0 if root else -1
    return shared(
        Simplex(
            arc_count=arc_count,
            tail=np.concatenate([tail, np.where(sends, nodes, root)], dtype=np.uint32, casting="unsafe"),
            head=np.concatenate([head, np.where(sends, root, nodes)], dtype=np.uint32, casting="unsafe"),
            capacity=np.concatenate([capacity, np.full(root, NEVER)]),
            cost=np.zeros(arc_count + root, np.int64),
            flow=flow,
            side=side,
            potential=np.zeros(root + 1, np.int64),
            parent=np.append(np.full(root, root), -1),
            tree_arc=arc_count + np.arange(root + 1),
            depth=np.zeros(root + 1, np.int64),
            first_child=first_child,
            next_sibling=next_sibling,
            previous_sibling=np.arange(-1, root),
            ray=np.zeros(arc_count + root, np.int64),
            block_size=max(int(3 * arc_count**0.5), 10),
            next_arc=0,
        )
    )


@kernel
def optimise(simplex: Simplex, pivot_limit: int) -> int:
    """Pivot from the present tree, under the real arcs' present costs."""
    _price_tree(simplex)
    for _ in range(pivot_limit):
        entering = _entering_arc(simplex)
        if entering < 0:
            flow = simplex.flow
            for arc in range(simplex.arc_count, len(flow)):
                if flow[arc] != 0:
                    return INFEASIBLE
            return OPTIMAL
        if not _pivot(simplex, entering):
            return UNBOUNDED
    return UNFINISHED


@step
def _price_tree(simplex: Simplex) -> None:
    """Make unmet demand dearer than any path, and set the potentials."""
    cost, tail, root = simplex.cost, simplex.tail, len(simplex.parent) - 1
    largest = 0
    for arc in range(simplex.arc_count):
        largest = max(largest, cost[arc], -cost[arc])
    for arc in range(simplex.arc_count, len(cost)):
        cost[arc] = largest * root + 1 if tail[arc] == root else 0
    child = simplex.first_child[root]
    while child >= 0:
        _refresh_subtree(simplex, child)
        child = simplex.next_sibling[child]


@step
def _refresh_subtree(simplex: Simplex, top: int) -> None:
    parent, tree_arc, depth, potential = simplex.parent, simplex.tree_arc, simplex.depth, simplex.potential
    first_child, next_sibling, cost, head = simplex.first_child, simplex.next_sibling, simplex.cost, simplex.head
    node = top
    while True:
        above, arc = parent[node], tree_arc[node]
        depth[node] = depth[above] + 1
        potential[node] = potential[above] + (cost[arc] if head[arc] == node else -cost[arc])
        if first_child[node] >= 0:
            node = first_child[node]
            continue
        while node != top and next_sibling[node] < 0:
            node = parent[node]
        if node == top:
            return
        node = next_sibling[node]


@step
def _entering_arc(simplex: Simplex) -> int:
    """The most violated arc of the first block that has one, going on from the last search."""
    side, cost, potential, tail, head = simplex.side, simplex.cost, simplex.potential, simplex.tail, simplex.head
    arc_count, start = simplex.arc_count, simplex.next_arc
    best, entering, seen = 0, -1, 0
    while entering < 0 and seen < arc_count:
        end = min(start + simplex.block_size, arc_count)
        for arc in range(unsigned(start), unsigned(end)):
            violation = side[arc] * (cost[arc] + potential[tail[arc]] - potential[head[arc]])
            if violation < best:
                best, entering = violation, signed(arc)
        seen += end - start
        start = end if end < arc_count else 0
    simplex.next_arc = start
    return entering


@step
def _pivot(simplex: Simplex, entering: int) -> bool:
    """Send flow round the cycle of `entering` until an arc blocks; False if none does."""
    parent, tree_arc, depth = simplex.parent, simplex.tree_arc, simplex.depth
    flow, capacity, tail, side = simplex.flow, simplex.capacity, simplex.tail, simplex.side
    source, target = signed(tail[entering]), signed(simplex.head[entering])
    if side[entering] == AT_UPPER:
        source, target = target, source
    # Flow runs down to the source, over the entering arc, and up from the target. The last arc to block leaves.
    room_down, below_down, room_up, below_up = capacity[entering], -1, NEVER, -1
    down, up = source, target
    while down != up:
        if depth[down] >= depth[up]:
            arc = tree_arc[down]
            room = flow[arc] if tail[arc] == down else _spare(capacity[arc], flow[arc])
            if room < room_down:
                room_down, below_down = room, down
            down = parent[down]
        else:
            arc = tree_arc[up]
            room = _spare(capacity[arc], flow[arc]) if tail[arc] == up else flow[arc]
            if room <= room_up:
                room_up, below_up = room, up
            up = parent[up]
    amount = min(room_down, room_up)
    if amount == NEVER:
        _send(simplex, simplex.ray, entering, source, target, up, 1)
        return False
    if amount > 0:
        _send(simplex, flow, entering, source, target, up, amount)
    below, inner, outer = (below_up, target, source) if room_up <= room_down else (below_down, source, target)
    if below < 0:
        side[entering] = -side[entering]
    else:
        side[tree_arc[below]] = AT_LOWER if flow[tree_arc[below]] == 0 else AT_UPPER
        side[entering] = IN_TREE
        _rehang(simplex, below, inner, outer, entering)
    return True


@step
def _spare(capacity: int, flow: int) -> int:
    return NEVER if capacity == NEVER else capacity - flow


@step
def _send(simplex: Simplex, flow: Ints, entering: int, source: int, target: int, apex: int, amount: int) -> None:
    parent, tree_arc, tail = simplex.parent, simplex.tree_arc, simplex.tail
    flow[entering] += simplex.side[entering] * amount
    while source != apex:
        flow[tree_arc[source]] += -amount if tail[tree_arc[source]] == source else amount
        source = parent[source]
    while target != apex:
        flow[tree_arc[target]] += amount if tail[tree_arc[target]] == target else -amount
        target = parent[target]


@step
def _rehang(simplex: Simplex, below: int, inner: int, outer: int, arc: int) -> None:
    """Cut off the subtree of `below`, and hang it by its node `inner` from `outer`."""
    parent, tree_arc, first_child = simplex.parent, simplex.tree_arc, simplex.first_child
    following, preceding = simplex.next_sibling, simplex.previous_sibling
    node, above = inner, outer
    while above != below:
        old_parent, old_arc = parent[node], tree_arc[node]
        if preceding[node] >= 0:
            following[preceding[node]] = following[node]
        else:
            first_child[old_parent] = following[node]
        if following[node] >= 0:
            preceding[following[node]] = preceding[node]
        preceding[node], following[node] = -1, first_child[above]
        if following[node] >= 0:
            preceding[following[node]] = node
        first_child[above], parent[node], tree_arc[node] = node, above, arc
        node, above, arc = old_parent, node, old_arc
    _refresh_subtree(simplex, inner)
