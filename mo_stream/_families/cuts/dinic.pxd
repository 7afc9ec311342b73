# Dinic's maximum flow on integers, from the flow that is there, and only as far into the graph as it must go.
#
# Every node is on a side of a cut, and no residual arc from the source side to the other has room. To move some nodes
# across, push flow between them and the pinned nodes of the side that they leave. What is pushed is the extra cost of
# the cheapest such cut, and the nodes that can then still be reached move too.
#
# Residual arcs are known by number: 2e along edge e, and 2e + 1 against it.

from libc.stdint cimport int64_t

from ..._support.arrays cimport NEVER, Ints, Memory


cdef extern from *:
    # No cut costs more unless it cannot be made. Flows stay so far below NEVER that they never fill such a capacity.
    const int64_t LARGEST_CUT "(INT64_C(1) << 60)"


cdef enum:
    TARGET_SIDE = 0
    SOURCE_SIDE = 1


cdef struct Adjacency:
    int64_t node_count
    int64_t edge_count
    bint both_ways  # whether every residual arc is an element, or only those along the edges
    Ints ends  # residual arc a runs from ends[a] to ends[a ^ 1]
    Ints first_out
    Ints out


cdef struct Residual:
    Adjacency graph
    Ints capacity
    Ints flow  # along each edge, or negative if against it
    Ints side
    Ints position  # a search pins the nodes after some position
    Ints level  # -1 except on the nodes reached
    Ints reached  # the nodes to be moved, and then the others that the latest search reached
    int64_t reached_count
    Ints next_out
    Ints path
    Ints flow_before  # NEVER except on the `touched` edges
    Ints touched
    int64_t touched_count
    int64_t work


cdef inline int64_t element_count(Adjacency* graph) noexcept nogil:
    """Those that are arcs; the nodes come after them."""
    return graph.edge_count << graph.both_ways


cdef inline int64_t arc_of(Adjacency* graph, int64_t element) noexcept nogil:
    return element if graph.both_ways else 2 * element


cdef inline int prepare_residual(
    Residual* residual, Memory memory, Adjacency graph, Ints weights, Ints upper
) except -1:
    """All but `flow` and `side`."""
    nodes, edges = graph.node_count, graph.edge_count
    residual.graph, residual.capacity, residual.position = graph, memory.filled(2 * edges, 0), memory.filled(nodes, 0)
    residual.level, residual.reached = memory.filled(nodes, -1), memory.ints(nodes)
    residual.next_out = memory.ints(nodes)
    residual.path, residual.flow_before = memory.ints(nodes), memory.filled(edges, NEVER)
    residual.touched = memory.ints(edges)
    residual.reached_count = residual.touched_count = residual.work = 0
    for element in range(element_count(&graph)):
        residual.capacity[arc_of(&graph, element)] = weights[element] if upper[element] > 0 else NEVER
    return 0


cdef inline int64_t spare(Residual* residual, int64_t arc) noexcept nogil:
    return residual.capacity[arc] + (residual.flow[arc >> 1] if arc & 1 else -residual.flow[arc >> 1])


cdef inline void forget_levels(Residual* residual) noexcept nogil:
    for index in range(residual.reached_count):
        residual.level[residual.reached[index]] = -1
    residual.reached_count = 0


cdef inline int64_t phase(
    Residual* residual, int64_t starts, int64_t side, int64_t pinned_after, int64_t room, bint nearest_only
) noexcept nogil:
    """Fill the shortest paths between the first `starts` of `reached` and the pinned nodes of `side`.

    Gives the amount, which is at most `room` + 1, and 0 if there is no path. With `nearest_only` the search stays
    small; without it the paths through every last node are filled at once, which takes far fewer phases.
    """
    cdef int64_t depth = find_levels(residual, starts, side, pinned_after, nearest_only), total = 0
    for index in range(starts if depth < NEVER else 0):
        total += fill_paths(residual, residual.reached[index], depth, side, pinned_after, room + 1 - total)
    return total


cdef inline int64_t find_levels(
    Residual* residual, int64_t starts, int64_t side, int64_t pinned_after, bint nearest_only
) noexcept nogil:
    """Search breadth first, against the arcs on the source side; give the last level that meets a pinned node."""
    cdef int64_t count = starts, done = 0, depth = NEVER
    ends, first_out, out = residual.graph.ends, residual.graph.first_out, residual.graph.out
    level, reached, next_out = residual.level, residual.reached, residual.next_out
    forget_levels(residual)
    for index in range(starts):
        level[reached[index]], next_out[reached[index]] = 0, first_out[reached[index]]
    while done < count and not (nearest_only and depth < NEVER):
        node = reached[done]
        done += 1
        residual.work += first_out[node + 1] - first_out[node] + 1
        for slot in range(first_out[node], first_out[node + 1]):
            far = ends[out[slot] ^ 1]
            if level[far] < 0 and residual.side[far] == side and spare(residual, out[slot] ^ side) > 0:
                if residual.position[far] > pinned_after:
                    depth = level[node]
                else:
                    level[far], next_out[far], reached[count] = level[node] + 1, first_out[far], far
                    count += 1
    residual.reached_count = count
    return depth


cdef inline int64_t fill_paths(
    Residual* residual, int64_t start, int64_t depth, int64_t side, int64_t pinned_after, int64_t most
) noexcept nogil:
    """Push up to `most` from `start` down the levels as far as `depth`, and on to any pinned node."""
    cdef int64_t node = start, length = 0, total = 0
    cdef bint arrives
    ends, first_out, out = residual.graph.ends, residual.graph.first_out, residual.graph.out
    level, next_out, path = residual.level, residual.next_out, residual.path
    while total < most:
        if next_out[node] == first_out[node + 1]:
            if length == 0:
                break
            length -= 1
            node = ends[path[length] ^ side]
            next_out[node] += 1
            continue
        arc, far = out[next_out[node]] ^ side, ends[out[next_out[node]] ^ 1]
        arrives = level[far] < 0 and residual.side[far] == side and residual.position[far] > pinned_after
        if not (arrives or length + 1 == level[far] <= depth) or spare(residual, arc) == 0:
            next_out[node] += 1
            continue
        path[length] = arc
        node, length = far, length + 1
        if arrives:
            total += augment(residual, length, most - total)
            node, length = start, 0
    return total


cdef inline int64_t augment(Residual* residual, int64_t length, int64_t amount) noexcept nogil:
    path, flow = residual.path, residual.flow
    for index in range(length):
        amount = min(amount, spare(residual, path[index]))
    for index in range(length):
        edge = path[index] >> 1
        if residual.flow_before[edge] == NEVER:
            residual.flow_before[edge], residual.touched[residual.touched_count] = flow[edge], edge
            residual.touched_count += 1
        flow[edge] += -amount if path[index] & 1 else amount
    residual.work += length
    return amount
