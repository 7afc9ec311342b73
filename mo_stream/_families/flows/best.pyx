"""The primal network simplex on integers, for a first cheapest flow and its duals.

Amounts are measured from the lower bounds. An extra root is joined to every node by an artificial arc. The tree stays
strongly feasible (every node can send flow to the root), which rules out cycling.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport sqrt
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy

from ..._support.arrays cimport (
    INTS,
    NEVER,
    Flags,
    Ints,
    Memory,
    SmallInts,
    copied,
    ints_of,
    new_array,
    new_vector,
    size_of,
)
from ..._support.usage cimport usage_of_dense

from ..._support.slices import before_slice

cdef int64_t WORK_BETWEEN_SIGNALS = 10_000_000

cpdef enum:
    OPTIMAL
    INFEASIBLE
    UNBOUNDED
    UNFINISHED

cdef enum:
    AT_LOWER = 1
    IN_TREE = 0
    AT_UPPER = -1


cdef struct Node "mo_tree_node":
    int32_t parent
    int32_t arc
    int32_t depth
    int32_t first_child
    int32_t next_sibling
    int32_t previous_sibling


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_tree_node, Nodes);"""
    ctypedef Node* Nodes


@cython.final
cdef class Simplex:
    """For a balanced `supply` and bounds that do not cross. With `uncapped`, upper bounds that leave room are void."""

    cdef Memory memory
    cdef int64_t arc_count  # the real arcs; node v's artificial arc has the number arc_count + v
    cdef int64_t root
    cdef SmallInts tail
    cdef SmallInts head
    cdef Ints lower
    cdef Ints capacity
    cdef Ints cost
    cdef Ints flow
    cdef Flags side
    cdef Ints potential  # cost + potential[tail] - potential[head] is 0 on the tree
    cdef Nodes nodes
    cdef int64_t block_size
    cdef int64_t next_arc
    cdef int64_t endless_arc  # after UNBOUNDED, it closes a negative cycle of unlimited capacity

    def __init__(self, tail, head, supply, box, bint uncapped):
        self.memory = Memory()
        memory = self.memory
        self.arc_count, self.root = size_of(tail), size_of(supply)
        count, root = self.arc_count, self.root
        if count + root >= 1 << 30:
            raise MemoryError("a network can have at most 2^30 arcs and nodes")
        self.tail = <SmallInts>memory.take(count + root, sizeof(int32_t))
        self.head = <SmallInts>memory.take(count + root, sizeof(int32_t))
        self.lower, self.capacity = <Ints>memory.borrow(box.lower, INTS), memory.ints(count + root)
        self.cost, self.flow = memory.ints(count + root), memory.filled(count + root, 0)
        self.side, self.potential = <Flags>memory.zeroed(count + root, 1), memory.filled(root + 1, 0)
        self.nodes, self.block_size = <Nodes>memory.take(root + 1, sizeof(Node)), max(<int64_t>(3 * sqrt(count)), 10)
        tails, heads, upper, excess = ints_of(tail), ints_of(head), ints_of(box.upper), self.flow + count
        memcpy(excess, ints_of(supply), root * sizeof(int64_t))
        for arc in range(count):
            self.tail[arc], self.head[arc], least = tails[arc], heads[arc], self.lower[arc]
            room = NEVER if upper[arc] == NEVER or (uncapped and upper[arc] > least) else upper[arc] - least
            self.capacity[arc], self.side[arc] = room, room > 0  # an arc without room is never priced
            if least:
                excess[tails[arc]] -= least
                excess[heads[arc]] += least
        for node in range(root):
            arc = count + node
            self.tail[arc], self.head[arc] = (node, root) if excess[node] >= 0 else (root, node)
            self.capacity[arc], self.flow[arc] = NEVER, llabs(excess[node])
            self.nodes[node] = Node(root, arc, 1, -1, node + 1 if node + 1 < root else -1, node - 1)
        self.nodes[root] = Node(-1, count + root, 0, 0 if root else -1, -1, -1)

    def optimise(self, weights):
        """Pivot from the present tree under new weights, until it is OPTIMAL, INFEASIBLE or UNBOUNDED."""
        cdef int status = UNFINISHED
        if size_of(weights) != self.arc_count:
            raise ValueError("each arc needs one weight")
        memcpy(self.cost, ints_of(weights), self.arc_count * sizeof(int64_t))
        price_tree(self)
        while status == UNFINISHED:
            PyErr_CheckSignals()
            before_slice()
            with nogil:
                status = pivot_on(self, 100 + WORK_BETWEEN_SIGNALS // (self.block_size + self.root // 8))
        return status

    def optimum(self):
        """The usage, the penalties, and the fields of a `Basis`."""
        count, size = self.arc_count, self.root + 1
        flow, reduced, penalty = new_vector(INTS, count), new_vector(INTS, count), new_vector(INTS, count)
        flows, reduced_costs, penalties = ints_of(flow), ints_of(reduced), ints_of(penalty)
        for arc in range(count):
            cost = self.cost[arc] + self.potential[self.tail[arc]] - self.potential[self.head[arc]]
            flows[arc], reduced_costs[arc], penalties[arc] = self.flow[arc] + self.lower[arc], cost, llabs(cost)
        parent, tree_arc, depth = new_vector(INTS, size), new_vector(INTS, size), new_vector(INTS, size)
        parents, arcs, depths = ints_of(parent), ints_of(tree_arc), ints_of(depth)
        for node in range(size):
            own = self.nodes[node]
            parents[node], arcs[node], depths[node] = own.parent, own.arc if own.arc < count else -1, own.depth
        return usage_of_dense(flows, count), penalty, flow, reduced, parent, tree_arc, depth

    def ray(self):
        """After UNBOUNDED, the cycle."""
        cdef int64_t size = self.arc_count + self.root
        array = new_array(INTS, 1, &size, True)
        send(self, ints_of(array), self.endless_arc, self.tail[self.endless_arc], self.head[self.endless_arc], 1)
        return usage_of_dense(ints_of(array), self.arc_count)

    def potentials(self):
        return copied(INTS, self.potential, self.root)


def net_supply(tail, head, supply, flow):
    """What each node has left to send after `flow`."""
    left = copied(INTS, ints_of(supply), size_of(supply))
    tails, heads, amounts, lefts = ints_of(tail), ints_of(head), ints_of(flow), ints_of(left)
    for arc in range(size_of(flow)):
        if amounts[arc]:
            lefts[tails[arc]] -= amounts[arc]
            lefts[heads[arc]] += amounts[arc]
    return left


def contracted(tail, head, supply, arcs):
    """The tails, heads and supplies of just these arcs and their ends; None if another node has a supply."""
    cdef int64_t count = 0, node_count = size_of(supply), arc_count = size_of(arcs)
    memory = Memory()
    number, kept_supply = memory.filled(node_count, 0), memory.ints(node_count)
    tails, heads, supplies, kept = ints_of(tail), ints_of(head), ints_of(supply), ints_of(arcs)
    for index in range(arc_count):
        number[tails[kept[index]]] = number[heads[kept[index]]] = 1
    for node in range(node_count):
        if number[node]:
            number[node], kept_supply[count] = count, supplies[node]
            count += 1
        elif supplies[node]:
            return None
    new_tail, new_head = new_vector(INTS, arc_count), new_vector(INTS, arc_count)
    new_tails, new_heads = ints_of(new_tail), ints_of(new_head)
    for index in range(arc_count):
        new_tails[index], new_heads[index] = number[tails[kept[index]]], number[heads[kept[index]]]
    return new_tail, new_head, copied(INTS, kept_supply, count)


cdef int pivot_on(Simplex simplex, int64_t most_pivots) noexcept nogil:
    for _ in range(most_pivots):
        entering = entering_arc(simplex)
        if entering < 0:
            for node in range(simplex.root):
                if simplex.flow[simplex.arc_count + node] != 0:
                    return INFEASIBLE
            return OPTIMAL
        if not pivot(simplex, entering):
            simplex.endless_arc = entering
            return UNBOUNDED
    return UNFINISHED


cdef void price_tree(Simplex simplex) noexcept nogil:
    """Make unmet demand dearer than any path, and set the potentials."""
    cdef int64_t largest = 0, root = simplex.root, node
    cost, nodes = simplex.cost, simplex.nodes
    for arc in range(simplex.arc_count):
        largest = max(largest, llabs(cost[arc]))
    for arc in range(simplex.arc_count, simplex.arc_count + root):
        cost[arc] = largest * root + 1 if simplex.tail[arc] == root else 0
    node = next_below(nodes, root, root)
    while node >= 0:
        simplex.potential[node] = tree_potential(simplex, node)
        node = next_below(nodes, node, root)


cdef inline int64_t tree_potential(Simplex simplex, int64_t node) noexcept nogil:
    arc, above = simplex.nodes[node].arc, simplex.potential[simplex.nodes[node].parent]
    return above + simplex.cost[arc] if simplex.head[arc] == node else above - simplex.cost[arc]


cdef inline int64_t next_below(Nodes nodes, int64_t node, int64_t top) noexcept nogil:
    """The next node of the subtree of `top` in preorder, or -1."""
    if nodes[node].first_child >= 0:
        return nodes[node].first_child
    while node != top and nodes[node].next_sibling < 0:
        node = nodes[node].parent
    return -1 if node == top else nodes[node].next_sibling


cdef int64_t entering_arc(Simplex simplex) noexcept nogil:
    """The most violated arc of the first block that has one, going on from the last search."""
    cdef int64_t best = 0, entering = -1, seen = 0, count = simplex.arc_count, start = simplex.next_arc
    side, cost, potential, tail, head = simplex.side, simplex.cost, simplex.potential, simplex.tail, simplex.head
    while entering < 0 and seen < count:
        end = min(start + simplex.block_size, count)
        for arc in range(start, end):
            violation = side[arc] * (cost[arc] + potential[tail[arc]] - potential[head[arc]])
            if violation < best:
                best, entering = violation, arc
        seen += end - start
        start = end if end < count else 0
    simplex.next_arc = start
    return entering


cdef bint pivot(Simplex simplex, int64_t entering) noexcept nogil:
    """Send flow round the cycle of `entering` until an arc blocks; False if none does."""
    cdef int64_t source = simplex.tail[entering], target = simplex.head[entering], below_down = -1, below_up = -1, arc
    nodes, flow, capacity, tail, side = simplex.nodes, simplex.flow, simplex.capacity, simplex.tail, simplex.side
    if side[entering] == AT_UPPER:
        source, target = target, source
    # Flow runs down to the source, over the entering arc, and up from the target. The last arc to block leaves.
    cdef int64_t room_down = capacity[entering], room_up = NEVER, down = source, up = target
    while down != up:
        if nodes[down].depth >= nodes[up].depth:
            arc = nodes[down].arc
            room = flow[arc] if tail[arc] == down else spare(capacity[arc], flow[arc])
            if room < room_down:
                room_down, below_down = room, down
            down = nodes[down].parent
        else:
            arc = nodes[up].arc
            room = spare(capacity[arc], flow[arc]) if tail[arc] == up else flow[arc]
            if room <= room_up:
                room_up, below_up = room, up
            up = nodes[up].parent
    amount = min(room_down, room_up)
    if amount == NEVER:
        return False
    if amount > 0:
        send(simplex, flow, entering, source, target, amount)
    below = below_up if room_up <= room_down else below_down
    if below < 0:
        side[entering] = -side[entering]
        return True
    side[nodes[below].arc] = AT_LOWER if flow[nodes[below].arc] == 0 else AT_UPPER
    side[entering] = IN_TREE
    if room_up <= room_down:
        source, target = target, source
    rehang(simplex, below, source, target, entering)
    return True


cdef inline int64_t spare(int64_t capacity, int64_t flow) noexcept nogil:
    return NEVER if capacity == NEVER else capacity - flow


cdef void send(
    Simplex simplex, Ints flow, int64_t entering, int64_t source, int64_t target, int64_t amount
) noexcept nogil:
    nodes, tail = simplex.nodes, simplex.tail
    flow[entering] += simplex.side[entering] * amount
    while source != target:
        if nodes[source].depth >= nodes[target].depth:
            flow[nodes[source].arc] += -amount if tail[nodes[source].arc] == source else amount
            source = nodes[source].parent
        else:
            flow[nodes[target].arc] += amount if tail[nodes[target].arc] == target else -amount
            target = nodes[target].parent


cdef void rehang(Simplex simplex, int64_t below, int64_t inner, int64_t outer, int64_t arc) noexcept nogil:
    """Cut off the subtree of `below`, and hang it by its node `inner` from `outer`."""
    cdef int64_t node = inner, above = outer
    nodes, potential = simplex.nodes, simplex.potential
    while above != below:
        old = nodes[node]
        if old.previous_sibling >= 0:
            nodes[old.previous_sibling].next_sibling = old.next_sibling
        else:
            nodes[old.parent].first_child = old.next_sibling
        if old.next_sibling >= 0:
            nodes[old.next_sibling].previous_sibling = old.previous_sibling
        nodes[node] = Node(above, arc, 0, old.first_child, nodes[above].first_child, -1)
        if nodes[above].first_child >= 0:
            nodes[nodes[above].first_child].previous_sibling = node
        nodes[above].first_child = node
        node, above, arc = old.parent, node, old.arc
    shift, node = tree_potential(simplex, inner) - potential[inner], inner
    while node >= 0:
        nodes[node].depth = nodes[nodes[node].parent].depth + 1
        potential[node] += shift
        node = next_below(nodes, node, inner)
