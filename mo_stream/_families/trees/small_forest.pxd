# Kruskal's algorithm and the penalties of `kruskal.pxd` in one pass, for a graph whose forests fit in a word.
#
# Each node has a word: in its low bits the chosen edges on its path to the root of its tree, numbered as they were
# chosen, and above them that root. Two words then differ in the cycle that an edge closes, or else in their roots.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from ..._support.arrays cimport NEVER, Flags, Ints
from .kruskal cimport Forest


cdef enum:
    MOST_SMALL_NODES = 52  # a set of edges must be exact as a float


cdef inline int64_t highest_bit(uint64_t edges) noexcept nogil:
    cdef double as_float = <double><int64_t>edges
    memcpy(&edges, &as_float, sizeof(double))
    return <int64_t>(edges >> 52) - 1023


cdef inline int64_t span_and_price(
    Forest* forest, Ints order, int64_t length, Ints weights, Flags chosen, Ints penalty
) noexcept nogil:
    """Choose the edges of `order` that close no cycle, set the penalties of all, and count the chosen."""
    cdef uint64_t[MOST_SMALL_NODES] words
    cdef int64_t[MOST_SMALL_NODES] edge_of
    cdef uint64_t one = 1, uncovered = 0, covered, joining, difference, bit
    cdef int64_t count = 0, node_count = forest.node_count
    tail, head = forest.tail, forest.head
    for node in range(node_count):
        words[node] = <uint64_t>node << MOST_SMALL_NODES
    for index in range(length):
        edge = order[index]
        joining = words[tail[edge]]
        difference = joining ^ words[head[edge]]
        chosen[edge], penalty[edge] = difference >> MOST_SMALL_NODES != 0, NEVER
        if chosen[edge]:
            bit, edge_of[count] = one << count, edge
            for node in range(node_count):
                words[node] ^= (difference | bit) & (0 - ((((words[node] ^ joining) >> MOST_SMALL_NODES) - 1) >> 63))
            uncovered, count = uncovered | bit, count + 1
        elif difference:
            penalty[edge] = weights[edge] - weights[edge_of[highest_bit(difference)]]
            # It is the cheapest replacement of each edge on its cycle that no earlier edge has covered.
            covered, uncovered = difference & uncovered, uncovered & ~difference
            while covered:
                number = highest_bit(covered)
                penalty[edge_of[number]] = weights[edge] - weights[edge_of[number]]
                covered ^= one << number
    return count
