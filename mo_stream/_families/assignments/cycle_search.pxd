# Every simple cycle up to some cost, from its last node, in a digraph whose costs are not negative.
#
# The shortest ways back to that start form a tree. A hop follows the tree for a while and then takes one arc that
# leaves it or reaches the start. So a cycle is a few hops, and a hop costs what it adds to the shortest way back.

from libc.stdint cimport int32_t, int64_t, uint64_t

from ..._support.arrays cimport NEVER, Floats, Ints, Memory
from ..._support.dijkstra cimport Dijkstra, distance_to, is_settled, prepare_dijkstra, reach, settle_next, start_at
from ..._support.sorting cimport group_by, sort_by
from ..._support.usage cimport Bits, set_bit


cdef enum:
    ROWS = 4
    MOST_HOP_WORDS = 1 << 17
    STEPS_AT_A_TIME = 10_000


cdef struct Sum "mo_sum":
    int64_t cost
    double[4] rows
    uint64_t marks  # those of the nodes passed, joined


cdef struct Hop "mo_hop":
    Sum sum
    int32_t head
    int32_t arc


cdef struct Visit "mo_visit":
    Sum sum
    int64_t node
    int64_t next_hop


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_hop, Hops); MO_ARRAY(struct mo_visit, Visits);"""
    ctypedef Hop* Hops
    ctypedef Visit* Visits


cdef struct Digraph:
    int64_t node_count
    int64_t arc_count
    Ints tail
    Ints head
    Ints cost
    Floats rows  # four for each arc
    Bits marks  # a word for each node


cdef struct CycleSearch:
    Digraph graph
    Ints entering_start
    Ints entering
    Ints leaving_start
    Ints leaving
    Dijkstra back
    Ints settled
    Ints order
    Ints keys
    Ints scratch
    int64_t start
    # Each node's hops ascend in cost, and end with one that costs NEVER.
    Hops hops
    int64_t hop_count
    int64_t hop_room
    Ints first_hop
    Visits path
    int64_t path_length
    # A bit for each node that a hop enters, or that the path has up to a visit; the start has none.
    int64_t words
    Bits hop_nodes
    Bits path_nodes
    int64_t work


cdef inline int prepare_search(CycleSearch* search, Memory memory, Digraph graph) except -1:
    nodes, arcs = graph.node_count, graph.arc_count
    search.graph, search.words, search.path_length, search.work = graph, nodes // 64 + 1, 0, 0
    search.entering_start, search.entering = memory.ints(nodes + 1), memory.ints(arcs)
    search.leaving_start, search.leaving = memory.ints(nodes + 1), memory.ints(arcs)
    group_by(graph.head, arcs, nodes, search.entering_start, search.entering)
    group_by(graph.tail, arcs, nodes, search.leaving_start, search.leaving)
    prepare_dijkstra(&search.back, memory, nodes)
    search.settled, search.first_hop = memory.ints(nodes), memory.ints(nodes)
    search.order, search.keys, search.scratch = memory.ints(arcs), memory.ints(arcs), memory.ints(arcs)
    search.hop_room = min(MOST_HOP_WORDS // search.words, (arcs + 1) * nodes)
    search.hops = <Hops>memory.take(search.hop_room, sizeof(Hop))
    search.path = <Visits>memory.take(nodes, sizeof(Visit))
    search.hop_nodes = <Bits>memory.take(search.hop_room * search.words, 8)
    search.path_nodes = <Bits>memory.zeroed((nodes + 1) * search.words, 8)
    return 0


cdef inline void add(Sum* total, const Sum* one, const Sum* other) noexcept nogil:
    total.cost, total.marks = one.cost + other.cost, one.marks | other.marks
    for row in range(ROWS):
        total.rows[row] = one.rows[row] + other.rows[row]


cdef inline void clear(Sum* total) noexcept nogil:
    total.cost, total.marks = 0, 0
    for row in range(ROWS):
        total.rows[row] = 0.0


cdef inline void set_to_arc(Sum* total, Digraph* graph, int64_t arc, int64_t cost) noexcept nogil:
    total.cost, total.marks = cost, graph.marks[graph.head[arc]]
    for row in range(ROWS):
        total.rows[row] = graph.rows[ROWS * arc + row]


cdef inline bint open_start(CycleSearch* search, int64_t start, int64_t limit) noexcept nogil:
    """Begin on the cycles whose last node is `start`. False if there is no room for their hops."""
    cdef int64_t count = 0
    back, graph, search.start, search.hop_count = &search.back, &search.graph, start, 0
    start_at(back, start, 0)
    node = settle_next(back, limit)
    while node >= 0:
        search.settled[count], count = node, count + 1
        for at in range(search.entering_start[node], search.entering_start[node + 1]):
            arc = search.entering[at]
            if graph.tail[arc] < start and distance_to(back, node) + graph.cost[arc] <= limit:
                reach(back, graph.tail[arc], distance_to(back, node) + graph.cost[arc], arc)
        search.work += 40 + 4 * (search.entering_start[node + 1] - search.entering_start[node])
        node = settle_next(back, limit)
    for index in range(count):
        if not list_hops(search, search.settled[index], limit):
            return False
    clear(&search.path[0].sum)
    search.path[0].node, search.path[0].next_hop, search.path_length = start, search.first_hop[start], 1
    return True


cdef inline int64_t sort_own_arcs(CycleSearch* search, int64_t node, int64_t tree_arc, int64_t limit) noexcept nogil:
    """Put the arcs by which a hop can end at once in `order`, by their `keys`. Gives their number."""
    cdef int64_t count = 0
    back, graph = &search.back, &search.graph
    for at in range(search.leaving_start[node], search.leaving_start[node + 1]):
        arc = search.leaving[at]
        head = graph.head[arc]
        if arc != tree_arc and is_settled(back, head) and graph.cost[arc] + distance_to(back, head) <= limit:
            search.keys[arc] = graph.cost[arc] + distance_to(back, head) - distance_to(back, node)
            search.order[count], count = arc, count + 1
    sort_by(search.order, count, search.keys, search.scratch)
    search.work += 10 * count + 2 * (search.leaving_start[node + 1] - search.leaving_start[node])
    return count


cdef inline bint list_hops(CycleSearch* search, int64_t node, int64_t limit) noexcept nogil:
    """Merge its own arcs with the hops of the next node on its way back, which has been settled before."""
    cdef Sum link
    cdef int64_t tree_arc = search.back.labels[node].via, own = 0, inherited = -1, words = search.words, key
    graph, hops, limit_here = &search.graph, search.hops, limit - distance_to(&search.back, node)
    clear(&link)
    if tree_arc >= 0 and graph.head[tree_arc] != search.start:
        inherited = search.first_hop[graph.head[tree_arc]]
        set_to_arc(&link, graph, tree_arc, 0)
    own_count = sort_own_arcs(search, node, tree_arc if inherited >= 0 else -1, limit)
    search.first_hop[node] = search.hop_count
    while search.hop_count < search.hop_room:
        hop, nodes = &hops[search.hop_count], search.hop_nodes + search.hop_count * words
        key = search.keys[search.order[own]] if own < own_count else NEVER
        search.work += 10 + words
        if inherited >= 0 and hops[inherited].sum.cost < min(key, limit_here + 1):
            add(&hop.sum, &link, &hops[inherited].sum)
            hop.head, hop.arc = hops[inherited].head, hops[inherited].arc
            for word in range(words):
                nodes[word] = search.hop_nodes[inherited * words + word]
            set_bit(nodes, graph.head[tree_arc])
            inherited += 1
        elif own < own_count:
            hop.arc, hop.head, own = search.order[own], graph.head[search.order[own]], own + 1
            set_to_arc(&hop.sum, graph, hop.arc, key)
            for word in range(words):
                nodes[word] = 0
            if hop.head != search.start:
                set_bit(nodes, hop.head)
        else:
            hop.sum.cost, search.hop_count = NEVER, search.hop_count + 1
            return True
        search.hop_count += hop.head != node or node == search.start
    return False


cdef inline bint overlap(Bits one, Bits other, int64_t words) noexcept nogil:
    cdef uint64_t common = one[0] & other[0]
    for word in range(1, words):
        common |= one[word] & other[word]
    return common != 0


cdef inline bint next_cycle(CycleSearch* search, int64_t limit, Sum* cycle) noexcept nogil:
    """Lengthen and shorten the path until a hop closes it. False if it has ended, or a pause may be due."""
    cdef int64_t start = search.start, last = search.path_length - 1, words = search.words, steps = 0, at, left
    cdef bint is_closed = False
    path, hops, hop_nodes = search.path, search.hops, search.hop_nodes
    while last >= 0 and steps < STEPS_AT_A_TIME and not is_closed:
        visit, nodes = &path[last], search.path_nodes + last * words
        at, left = visit.next_hop, limit - visit.sum.cost
        while hops[at].sum.cost <= left and overlap(hop_nodes + at * words, nodes, words):
            at += 1
        steps, visit.next_hop = steps + 3 + at - visit.next_hop, at + 1
        if hops[at].sum.cost > left:
            last -= 1
        elif hops[at].head == start:
            add(cycle, &visit.sum, &hops[at].sum)
            is_closed = True
        else:
            last += 1
            add(&path[last].sum, &visit.sum, &hops[at].sum)
            path[last].node, path[last].next_hop = hops[at].head, search.first_hop[hops[at].head]
            for word in range(words):
                nodes[words + word] = nodes[word] | hop_nodes[at * words + word]
    search.path_length, search.work = last + 1, search.work + (2 + words) * steps
    return is_closed


cdef inline int64_t list_arcs(CycleSearch* search, Ints arcs) noexcept nogil:
    """Those of the cycle that was closed last, if the path has not ended. Gives their number."""
    cdef int64_t count = 0
    for index in range(search.path_length):
        node, last_arc = search.path[index].node, search.hops[search.path[index].next_hop - 1].arc
        while node != search.graph.tail[last_arc]:
            arcs[count] = search.back.labels[node].via
            node, count = search.graph.head[arcs[count]], count + 1
        arcs[count], count = last_arc, count + 1
    return count
