"""The walk of `oracle_walk` with Kruskal's algorithm as its solver, all in one kernel."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from ..._search.branching cimport PAUSED
from ..._search.oracle_walk cimport ASK, NO_SOLUTION, PRICED, OracleWalk
from ..._support.arrays cimport INTS, Ints
from ..._support.sorting cimport sort_by
from .kruskal cimport Forest, leader_of, prepare_forest, price, span
from .small_forest cimport MOST_SMALL_NODES, span_and_price


cdef enum:
    MOST_FOR_INSERTION = 80


@cython.final
cdef class ForestWalk(OracleWalk):
    """`tail` and `head` are those of the free edges, among the `node_count` nodes that the forced ones leave."""

    cdef Forest forest
    cdef Forest minor  # the current cell's free edges, with its forced ones contracted
    cdef int64_t wanted
    cdef int64_t wanted_in_minor
    cdef int64_t free_in_minor  # the `free_count` that the minor is known to hold for
    cdef Ints minor_node_of
    cdef Ints scratch

    def __init__(self, scenarios, columns, base, double weight_limit, tail, head, int64_t node_count, int64_t wanted):
        OracleWalk.__init__(self, scenarios, columns, base, weight_limit)
        tails, heads = <Ints>self.memory.borrow(tail, INTS), <Ints>self.memory.borrow(head, INTS)
        prepare_forest(&self.forest, self.memory, tails, heads, self.size, node_count)
        tails, heads = self.memory.ints(self.size), self.memory.ints(self.size)
        prepare_forest(&self.minor, self.memory, tails, heads, self.size, node_count)
        self.wanted, self.scratch = wanted, self.memory.ints(self.size + 1)
        self.minor_node_of = self.memory.ints(node_count)

    def run(self, limits, worth, int64_t budget):
        cdef int event = ASK
        within, wanted, self.work = self.checked_limits(limits), self.checked_limits(worth), 0
        with nogil:
            while event == ASK and self.work < budget:
                event = self.resume(within, wanted)
                if event == ASK:
                    self.reply = PRICED if answer(self) else NO_SOLUTION
        return PAUSED if event == ASK else event, self.work


cdef bint answer(ForestWalk walk) noexcept nogil:
    if not (minor_still_holds(walk) or contract(walk)):
        return False
    minor, order, free_count = &walk.minor, walk.order, walk.free_count
    if free_count <= MOST_FOR_INSERTION:
        sort_again(order, free_count, walk.weights)
    else:
        sort_by(order, free_count, walk.weights, walk.scratch)
    if minor.node_count <= MOST_SMALL_NODES:
        walk.work += 15 * free_count
        return span_and_price(minor, order, free_count, walk.weights, walk.answer, walk.penalty) >= walk.wanted_in_minor
    walk.work += 50 * free_count
    if not span(minor, order, free_count, 0, walk.wanted_in_minor):
        return False
    for index in range(free_count):
        walk.answer[order[index]] = minor.chosen[order[index]]
    price(minor, order, free_count, 0, walk.weights, walk.penalty)
    return True


cdef inline void sort_again(Ints edges, int64_t count, Ints weights) noexcept nogil:
    """By insertion, since one λ is near the last and leaves most of its order."""
    for index in range(1, count):
        edge, hole = edges[index], index
        weight = weights[edge]
        while hole > 0 and weights[edges[hole - 1]] > weight:
            edges[hole] = edges[hole - 1]
            hole -= 1
        edges[hole] = edge


cdef inline bint minor_still_holds(ForestWalk walk) noexcept nogil:
    """Whether the cell is that of the last answer, and has only lost edges since."""
    if walk.rounds == 0:
        return False
    for index in range(walk.free_count, walk.free_in_minor):
        if walk.fixed_at[walk.order[index]]:
            return False
    walk.free_in_minor = walk.free_count
    return True


cdef bint contract(ForestWalk walk) noexcept nogil:
    """Make the minor, and put the fixed edges into the answer. False if the forced ones hold a cycle."""
    cdef int64_t forced = 0
    forest, minor, order = &walk.forest, &walk.minor, walk.order
    for index in range(walk.free_count, walk.size):
        walk.scratch[forced] = order[index]
        forced += walk.fixed_at[order[index]]
    walk.work += 15 * (forced + walk.free_count) + walk.size
    if not span(forest, walk.scratch, forced, 0, forced):
        return False
    memcpy(walk.answer, walk.fixed_at, walk.size)
    minor.node_count, walk.wanted_in_minor, walk.free_in_minor = 0, walk.wanted - forced, walk.free_count
    node_of = walk.minor_node_of
    for node in range(forest.node_count):
        node_of[node] = minor.node_count
        minor.node_count += forest.nodes[node].leader == node
    for node in range(forest.node_count):
        node_of[node] = node_of[leader_of(forest.nodes, node)]
    for index in range(walk.free_count):
        edge = order[index]
        minor.tail[edge], minor.head[edge] = node_of[forest.tail[edge]], node_of[forest.head[edge]]
    return True
