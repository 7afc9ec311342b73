"""Potentials that make every arc's cost at least 0: Bellman-Ford with Tarjan's subtree disassembly.

A node's potential is the weight of its path in a tree under an extra top node. An arc that would close a cycle in
that tree shows a negative cycle and is passed over, so the run ends within n rounds whatever the weights are.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from ..._support.arrays cimport INTS, Flags, Ints, Memory, copied
from .best cimport Digraph

from ..._support.slices import before_slice

cdef enum:
    SETTLED = -1
    UNFINISHED = -2
    DETACHED = -1
    WORK_BETWEEN_SIGNALS = 10_000_000


@cython.final
cdef class BellmanFord:
    """Iterating gives the arcs that close a negative cycle with the tree, until the potentials have settled."""

    cdef Digraph graph
    cdef Memory memory
    cdef Ints weights
    cdef Ints potential
    cdef Ints via
    cdef Ints depth
    cdef Ints following  # with `preceding`, a ring of the tree's nodes in preorder
    cdef Ints preceding
    cdef Ints queue
    cdef Flags left_queue
    cdef int64_t queue_start
    cdef int64_t queue_size
    cdef Ints shortfall

    def __init__(self, Digraph graph not None, weights):
        self.graph, self.memory, count = graph, Memory(), graph.node_count
        memory = self.memory
        self.weights, self.shortfall = <Ints>memory.borrow(weights, INTS), memory.filled(graph.arc_count, 0)
        self.potential, self.via = memory.filled(count, 0), memory.filled(count, -1)
        self.depth = memory.filled(count + 1, 1)
        self.following, self.preceding = memory.ints(count + 1), memory.ints(count + 1)
        self.queue = memory.ints(count + 1)
        self.left_queue, self.queue_size, self.depth[count] = <Flags>memory.zeroed(count, 1), count, 0
        for node in range(count + 1):
            self.following[node], self.preceding[node] = (node + 1) % (count + 1), (node + count) % (count + 1)
            self.queue[node] = node

    def __iter__(self):
        return self

    def __next__(self):
        cdef int64_t closing = UNFINISHED
        while closing == UNFINISHED:
            PyErr_CheckSignals()
            before_slice()
            with nogil:
                closing = relax(self)
        if closing == SETTLED:
            raise StopIteration
        return closing

    def cycle_of(self, int64_t closing):
        """The arcs, in order, of the cycle that the latest arc closed."""
        cdef int64_t arc = closing
        arcs = [arc]
        while self.graph.tails[arc] != self.graph.heads[closing]:
            arc = self.via[self.graph.tails[arc]]
            arcs.append(arc)
        arcs.reverse()
        return arcs

    def potentials(self):
        return copied(INTS, self.potential, self.graph.node_count)

    def shortfalls(self):
        """For each arc, the most that was lacking on a negative cycle of which it is the largest arc."""
        return copied(INTS, self.shortfall, self.graph.arc_count)


cdef int64_t relax(BellmanFord state) noexcept nogil:
    cdef int64_t work = 0, closing = UNFINISHED, count = state.graph.node_count
    star, potential = state.graph.leaving, state.potential
    while closing == UNFINISHED and work < WORK_BETWEEN_SIGNALS:
        if state.queue_size == 0:
            return SETTLED
        node = state.queue[state.queue_start]
        state.queue_start, state.queue_size = (state.queue_start + 1) % count, state.queue_size - 1
        state.left_queue[node] = True
        if state.depth[node] == DETACHED:
            continue  # its potential is about to fall again
        for index in range(star.start[node], star.start[node + 1]):
            arc, head = star.links[index].arc, star.links[index].far_end
            gain = potential[head] - potential[node] - state.weights[arc]
            if gain > 0 and is_below(state, node, head):
                closing = arc
                note_shortfall(state, arc, gain)
            elif gain > 0:
                potential[head] -= gain
                hang_by(state, arc)
                if state.left_queue[head]:
                    state.queue[(state.queue_start + state.queue_size) % count] = head
                    state.queue_size, state.left_queue[head] = state.queue_size + 1, False
        work += 1 + star.start[node + 1] - star.start[node]
    return closing


cdef bint is_below(BellmanFord state, int64_t node, int64_t top) noexcept nogil:
    if state.depth[top] == DETACHED:
        return False
    inner = top
    while inner != node:
        inner = state.following[inner]
        if state.depth[inner] <= state.depth[top]:
            return False
    return True


cdef void hang_by(BellmanFord state, int64_t arc) noexcept nogil:
    """Make the arc's head a leaf under its tail. The nodes below it leave the tree."""
    depth, following, preceding = state.depth, state.following, state.preceding
    parent, node = state.graph.tails[arc], state.graph.heads[arc]
    if depth[node] != DETACHED:
        after = following[node]
        while depth[after] > depth[node]:
            depth[after] = DETACHED
            after = following[after]
        following[preceding[node]], preceding[after] = after, preceding[node]
    after = following[parent]
    following[parent], preceding[node], following[node], preceding[after] = node, parent, after, node
    state.via[node], depth[node] = arc, depth[parent] + 1


cdef void note_shortfall(BellmanFord state, int64_t closing, int64_t amount) noexcept nogil:
    largest = arc = closing
    while state.graph.tails[arc] != state.graph.heads[closing]:
        arc = state.via[state.graph.tails[arc]]
        if llabs(state.weights[arc]) > llabs(state.weights[largest]):
            largest = arc
    state.shortfall[largest] = max(state.shortfall[largest], amount)
