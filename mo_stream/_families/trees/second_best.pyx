"""The second best of a spanning tree or forest: one edge comes in, and one on its cycle goes out.

Edges are numbered by position (see `ledger.pxd`), in the order of their penalty in the first tree. An exchange belongs
to the branch of the later of its two edges, and the cheapest exchange of a branch gives the branch's best tree.
A cell's vector holds each node's edge to its parent, or -1.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..._support.arrays cimport NEVER, Ints, ints_of, size_of
from ..._support.heap cimport Entries, Entry
from ..._support.ledger cimport (
    ROOT,
    UNLISTED,
    LedgerRanker,
    Split,
    add_branch,
    assign,
    front,
    is_exact,
    open_cell,
    return_branch,
    take_branch,
    unsplit,
)
from ..._support.sorting cimport sort_by
from ..._support.usage cimport Bits, Usage, set_bit, usage_of_bits

cdef enum:
    SHIFT = 30  # a branch is (edge in) << SHIFT | (edge out)


cdef struct Edge "mo_edge":
    int32_t tail
    int32_t both_ends  # tail ^ head, which leads from either to the other
    int64_t weight


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_edge, Edges);"""
    ctypedef Edge* Edges


@cython.final
@cython.no_gc
cdef class Exchanges(LedgerRanker):
    cdef Edges edges
    cdef Ints element
    cdef Ints penalty  # ascending
    cdef int64_t changeable  # the edges whose penalty is finite
    cdef int64_t listed  # the root has the branches of this many edges so far; an unlisted branch stands for the rest
    cdef int64_t node_count
    cdef Entries best
    cdef Ints marks
    cdef int64_t stamp
    cdef Bits bits

    def __init__(self, tail, head, weights, penalty, parent_edge):
        count, memory, self.node_count = size_of(tail), self.memory, size_of(parent_edge)
        self.open_ledger(self.node_count, count + 1)
        self.edges, self.best = <Edges>memory.take(count, sizeof(Edge)), <Entries>memory.take(count, sizeof(Entry))
        self.element, self.penalty = memory.ints(count), memory.ints(count)
        self.marks = memory.filled(self.node_count, 0)
        self.bits, position = <Bits>memory.zeroed(count // 64 + 1, 8), memory.ints(count)
        tails, heads, weight_of, penalty_of = ints_of(tail), ints_of(head), ints_of(weights), ints_of(penalty)
        for edge in range(count):
            self.element[edge] = edge
        sort_by(self.element, count, penalty_of, position)
        for number in range(count):
            edge = self.element[number]
            self.edges[number], position[edge] = Edge(tails[edge], tails[edge] ^ heads[edge], weight_of[edge]), number
            self.penalty[number] = penalty_of[edge]
            self.changeable += penalty_of[edge] < NEVER
        parent_edges = ints_of(parent_edge)
        for node in range(self.node_count):
            self.ledger.vector[node] = -1 if parent_edges[node] < 0 else position[parent_edges[node]]
        return_branch(&self.ledger, ROOT, 0, UNLISTED)

    cdef Split split(self, int64_t cell) except *:
        ledger = &self.ledger
        branch = take_branch(ledger, cell)
        if not is_exact(branch):
            widen_root(self)
            return unsplit(cell, front(ledger, cell).key)
        entering, leaving = branch.item >> SHIFT, branch.item & ((1 << SHIFT) - 1)
        exchange(self, entering, leaving)
        position = max(entering, leaving)
        taken = open_cell(ledger, position, branch.key)
        find_exchanges(self, position)
        for edge in range(position):
            if self.best[edge].key < NEVER:
                add_branch(ledger, self.best[edge].key, self.best[edge].item)
        return Split(cell, front(ledger, cell).key, taken, front(ledger, taken).key)

    cdef Usage read(self):
        cdef int64_t count = 0
        parent_edge, element, bits = self.ledger.vector, self.element, self.bits
        for node in range(self.node_count):
            if parent_edge[node] >= 0:
                set_bit(bits, element[parent_edge[node]])
                count += 1
        return usage_of_bits(bits, count)


cdef void widen_root(Exchanges state) noexcept:
    ledger, count = &state.ledger, min(2 * state.listed + 16, state.changeable)
    find_exchanges(state, count)
    for edge in range(state.listed, count):
        return_branch(ledger, ROOT, state.best[edge].key, state.best[edge].item)
    if count < state.changeable:
        return_branch(ledger, ROOT, state.penalty[count], UNLISTED)
    state.listed = count


cdef inline int64_t apex_of(Exchanges state, int64_t edge) noexcept:
    """Where the tree paths from an edge's ends meet. They climb in turn, since depths are not kept."""
    parent_edge, edges, marks, stamp = state.ledger.vector, state.edges, state.marks, state.stamp + 1
    cdef int64_t node = edges[edge].tail, other = node ^ edges[edge].both_ends
    marks[other] = state.stamp = stamp
    while marks[node] != stamp:
        marks[node] = stamp
        if parent_edge[other] >= 0:
            node, other = other, node
        node ^= edges[parent_edge[node]].both_ends
    return node


cdef void find_exchanges(Exchanges state, int64_t count) noexcept:
    """The cheapest exchange in each branch of the visited tree, among the first `count` edges."""
    cdef int64_t node
    parent_edge, edges, best = state.ledger.vector, state.edges, state.best
    for edge in range(count):
        best[edge].key = NEVER
    for entering in range(count):
        own = edges[entering]
        if parent_edge[own.tail] == entering or parent_edge[own.tail ^ own.both_ends] == entering:
            continue
        apex = apex_of(state, entering)
        for side in range(2):
            node = own.tail ^ own.both_ends if side else own.tail
            while node != apex:
                leaving = parent_edge[node]
                cost, branch = own.weight - edges[leaving].weight, max(entering, leaving)
                if branch < count and cost < best[branch].key:
                    best[branch] = Entry(cost, entering << SHIFT | leaving)
                node ^= edges[leaving].both_ends


cdef int exchange(Exchanges state, int64_t entering, int64_t leaving) except -1:
    """Turn round the path from `entering` up to `leaving`."""
    parent_edge, edges, apex = state.ledger.vector, state.edges, apex_of(state, entering)
    cdef int64_t node = edges[entering].tail, edge = entering
    while node != apex and parent_edge[node] != leaving:
        node ^= edges[parent_edge[node]].both_ends
    node = edges[entering].tail ^ (edges[entering].both_ends if node == apex else 0)
    while edge != leaving:
        old_edge = parent_edge[node]
        assign(&state.ledger, node, edge)
        node, edge = node ^ edges[old_edge].both_ends, old_edge
    return 0
