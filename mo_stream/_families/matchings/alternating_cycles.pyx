"""Lower bounds on what it costs to take an edge out of a matching, which spare most blossom solves.

Matched edge i has the nodes 2i and 2i + 1. A step from a node follows an unmatched edge and then a matched one, so
an alternating cycle is a cycle of steps at the same cost. A cycle of steps may also use an edge both ways, which is
why the shortest one is only a bound, and why some may be negative although the matching is the cheapest.
"""

from libc.stdint cimport int64_t

from ..._support.arrays cimport INTS, NEVER, Ints, Memory, ints_of, new_array, size_of


def cycle_bounds(matched_weights, tail, head, weights):
    """For each matched edge, a bound on the alternating cycles through it that use only later matched edges.

    `tail`, `head` and `weights` are those of the unmatched edges. This is Floyd-Warshall, adding the nodes from the
    last on, until a negative cycle leaves the other bounds at 0.
    """
    cdef int64_t matched_count = size_of(matched_weights), count = 2 * matched_count, edge_count = size_of(weights)
    memory, array = Memory(), new_array(INTS, 1, &matched_count, True)
    steps, distance, bounds = memory.filled(count * count, NEVER), memory.filled(count * count, NEVER), ints_of(array)
    matched, tails, heads, unmatched = ints_of(matched_weights), ints_of(tail), ints_of(head), ints_of(weights)
    with nogil:
        for edge in range(edge_count):
            for side in range(2):
                near, far = (heads[edge], tails[edge]) if side else (tails[edge], heads[edge])
                at = near * count + (far ^ 1)
                steps[at] = min(steps[at], unmatched[edge] - matched[far >> 1])
        for node in range(count - 1, -1, -1):
            cycle = attach(steps, distance, count, node)
            if cycle < 0:
                break
            if node & 1:
                bounds[node >> 1] = cycle
            for near in range(node + 1, count):
                extend(distance + near * count, distance[near * count + node], distance + node * count, node + 1, count)
    return array


cdef inline void extend(Ints row, int64_t first_leg, Ints onward, int64_t start, int64_t end) noexcept nogil:
    for far in range(start, end if first_leg < NEVER else start):
        if onward[far] < NEVER:
            row[far] = min(row[far], first_leg + onward[far])


cdef int64_t attach(Ints steps, Ints distance, int64_t count, int64_t node) noexcept nogil:
    """Set the distances between `node` and the later ones, and give its shortest cycle among them."""
    cycle, own = steps[node * count + node], distance + node * count
    for other in range(node + 1, count):
        extend(own, steps[node * count + other], distance + other * count, node + 1, count)
        entering = steps[other * count + node]
        for far in range(node + 1, count if entering < NEVER else 0):
            if distance[far * count + other] < NEVER:
                inward = distance[far * count + other] + entering
                distance[far * count + node] = min(distance[far * count + node], inward)
    for other in range(node + 1, count):
        if own[other] < NEVER and steps[other * count + node] < NEVER:
            cycle = min(cycle, own[other] + steps[other * count + node])
    own[node] = 0
    return cycle
