"""The walk of `oracle_walk` with Kruskal's algorithm as its solver, all in one kernel."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from ..._search.branching cimport PAUSED
from ..._search.oracle_walk cimport ASK, NO_SOLUTION, PRICED, OracleWalk
from ..._support.arrays cimport INTS, Ints
from ..._support.sorting cimport sort_by
from .kruskal cimport Forest, prepare_forest, price, span


@cython.final
cdef class ForestWalk(OracleWalk):
    """`tail` and `head` are those of the free edges, among the `node_count` nodes that the forced ones leave."""

    cdef Forest forest
    cdef int64_t wanted
    cdef Ints usable

    def __init__(self, scenarios, columns, base, double weight_limit, tail, head, int64_t node_count, int64_t wanted):
        OracleWalk.__init__(self, scenarios, columns, base, weight_limit)
        tails, heads = <Ints>self.memory.borrow(tail, INTS), <Ints>self.memory.borrow(head, INTS)
        prepare_forest(&self.forest, self.memory, tails, heads, self.size, node_count)
        self.wanted, self.usable = wanted, self.memory.ints(self.size + 1)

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
    cdef int64_t forced = 0, free_count = walk.free_count
    order, usable = walk.order, walk.usable
    sort_by(order, free_count, walk.weights, usable)
    for index in range(free_count, walk.size):
        usable[forced] = order[index]
        forced += walk.fixed_at[order[index]]
    memcpy(usable + forced, order, free_count * sizeof(int64_t))
    walk.work += 50 * (forced + free_count)
    if not span(&walk.forest, usable, forced + free_count, forced, walk.wanted):
        return False
    memcpy(walk.answer, walk.forest.chosen, walk.size)
    price(&walk.forest, usable, forced + free_count, forced, walk.weights, walk.penalty)
    return True
