# For every node of a small graph at once, the cheapest cycle on which it is the last node.
#
# This is Gaussian elimination with (min, +): nodes leave in order, and each path through one becomes an arc. When a
# node's turn comes, its loop is its answer. Costs are not negative, and whatever is above a limit is dropped, which
# keeps the graph sparse.

from libc.stdint cimport int32_t, int64_t

from ..._support.arrays cimport NEVER, Ints, Memory, SmallInts


cdef struct Elimination:
    # Empty again once every node that has arcs is eliminated.
    int64_t room
    Ints cost  # room × room
    SmallInts later  # the later nodes that node v has arcs to are in row 2v, and those it has arcs from in row 2v + 1
    SmallInts later_count
    int64_t dropped  # the least cost above the limit


cdef inline int prepare_elimination(Elimination* graph, Memory memory, int64_t room) except -1:
    graph.cost = memory.filled(room * room, NEVER)
    graph.later = <SmallInts>memory.take(2 * room * room, sizeof(int32_t))
    graph.later_count, graph.room = <SmallInts>memory.zeroed(2 * room, sizeof(int32_t)), room
    return 0


cdef inline void add_arc(Elimination* graph, int64_t tail, int64_t head, int64_t cost) noexcept:
    cdef int64_t room = graph.room, known = graph.cost[tail * room + head], row = 2 * min(tail, head) + (tail > head)
    graph.cost[tail * room + head] = min(known, cost)
    graph.later[row * room + graph.later_count[row]] = max(tail, head)
    graph.later_count[row] += (known == NEVER) & (tail != head)


cdef inline int64_t eliminate(Elimination* graph, int64_t node, int64_t limit) noexcept:
    """Take out the first node left. Gives its cheapest cycle, or NEVER."""
    cdef int64_t room = graph.room, out_count = graph.later_count[2 * node], dropped = graph.dropped
    heads, tails, leaving = graph.later + 2 * node * room, graph.later + (2 * node + 1) * room, graph.cost + node * room
    for before in range(graph.later_count[2 * node + 1]):
        tail = tails[before]
        entering, graph.cost[tail * room + node] = graph.cost[tail * room + node], NEVER
        for after in range(out_count):
            through = entering + leaving[heads[after]]
            if through <= limit:
                add_arc(graph, tail, heads[after], through)
            else:
                dropped = min(dropped, through)
    for after in range(out_count):
        leaving[heads[after]] = NEVER
    cycle, leaving[node] = leaving[node], NEVER
    graph.later_count[2 * node] = graph.later_count[2 * node + 1] = 0
    graph.dropped = dropped
    return cycle
