# A cheapest spanning forest, and for each edge the least cost of changing the forest there.

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from ..._support.arrays cimport NEVER, Flags, Ints, Memory


cdef struct ForestNode "mo_forest_node":
    int32_t leader  # union-find by size, without path compression, so that it remembers the order of the joins
    int32_t size
    int32_t joined_at
    int32_t parent  # the forest, rooted; -1 at a root
    int32_t parent_edge
    int32_t depth
    int32_t degree
    int32_t scratch


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_forest_node, ForestNodes);"""
    ctypedef ForestNode* ForestNodes


cdef enum:
    NOT_JOINED = 0x7fffffff


cdef struct Forest:
    Ints tail
    Ints head
    int64_t edge_count
    Flags chosen
    ForestNodes nodes
    int64_t node_count


cdef inline int prepare_forest(
    Forest* forest, Memory memory, Ints tail, Ints head, int64_t edge_count, int64_t node_count
) except -1:
    if edge_count + node_count >= 1 << 30:
        raise MemoryError("a graph can have at most 2^30 edges and nodes")
    forest.tail, forest.head, forest.edge_count, forest.node_count = tail, head, edge_count, node_count
    forest.chosen = <Flags>memory.take(edge_count, 1)
    forest.nodes = <ForestNodes>memory.take(node_count, sizeof(ForestNode))
    return 0


cdef inline int64_t leader_of(ForestNodes nodes, int64_t node) noexcept nogil:
    while nodes[node].leader != node:
        node = nodes[node].leader
    return node


cdef inline int64_t grow(Forest* forest, Ints order, int64_t length) noexcept nogil:
    """Take the edges of `order` that close no cycle, and count them."""
    cdef int64_t count = 0
    nodes, tail, head = forest.nodes, forest.tail, forest.head
    for node in range(forest.node_count):
        nodes[node] = ForestNode(node, 1, NOT_JOINED, -1, 0, 0, 0, 0)
    memset(forest.chosen, 0, forest.edge_count)
    for index in range(length):
        small, large = leader_of(nodes, tail[order[index]]), leader_of(nodes, head[order[index]])
        if small != large:
            if nodes[small].size > nodes[large].size:
                small, large = large, small
            nodes[small].leader, nodes[small].joined_at, forest.chosen[order[index]] = large, index, 1
            nodes[large].size += nodes[small].size
            count += 1
            if count == forest.node_count - 1:
                break
    return count


cdef inline bint span(Forest* forest, Ints order, int64_t length, int64_t forced, int64_t wanted) noexcept nogil:
    """Whether `order` has a forest of `wanted` edges, with its first `forced` among them."""
    if grow(forest, order, length) < wanted:
        return False
    for index in range(forced):
        if not forest.chosen[order[index]]:
            return False
    return True


cdef inline void price(
    Forest* forest, Ints order, int64_t length, int64_t forced, Ints weights, Ints penalty
) noexcept nogil:
    """After `grow`, root the forest and set the penalties of `order`, whose first `forced` edges cannot leave."""
    cdef int64_t node, other, dearest, uncovered = root(forest, order)
    nodes, tail, head = forest.nodes, forest.tail, forest.head
    for node in range(forest.node_count):
        nodes[node].scratch = node  # the nearest node from here up whose edge has no replacement yet
    for index in range(length):
        penalty[order[index]] = NEVER
    for index in range(length):
        edge = order[index]
        if forest.chosen[edge]:
            continue
        # The join that connected its ends is the dearest edge on its cycle.
        node, other, dearest = tail[edge], head[edge], -1
        while node != other:
            if nodes[node].joined_at > nodes[other].joined_at:
                node, other = other, node
            node, dearest = nodes[node].leader, nodes[node].joined_at
        if dearest >= forced:
            penalty[edge] = weights[edge] - weights[order[dearest]]
        if uncovered == 0:
            continue
        # It is the cheapest replacement of each edge on its cycle that no earlier edge has covered.
        node, other = top(nodes, tail[edge]), top(nodes, head[edge])
        while node != other:
            if nodes[node].depth < nodes[other].depth:
                node, other = other, node
            penalty[nodes[node].parent_edge] = weights[edge] - weights[nodes[node].parent_edge]
            nodes[node].scratch, uncovered = nodes[node].parent, uncovered - 1
            node = top(nodes, node)
    for index in range(forced):
        penalty[order[index]] = NEVER


cdef inline int64_t top(ForestNodes nodes, int64_t node) noexcept nogil:
    while nodes[node].scratch != node:
        nodes[node].scratch = nodes[nodes[node].scratch].scratch
        node = nodes[node].scratch
    return node


cdef inline int64_t root(Forest* forest, Ints order) noexcept nogil:
    """Peel off leaves, and count them. The XOR of a leaf's remaining edges is the edge to its parent."""
    cdef int64_t count = 0, node
    nodes, tail, head = forest.nodes, forest.tail, forest.head
    for node in range(forest.node_count):
        if nodes[node].joined_at != NOT_JOINED:
            edge = order[nodes[node].joined_at]
            nodes[tail[edge]].degree += 1
            nodes[head[edge]].degree += 1
            nodes[tail[edge]].parent_edge ^= edge
            nodes[head[edge]].parent_edge ^= edge
    for start in range(forest.node_count):
        node = start
        while nodes[node].degree == 1:
            edge = nodes[node].parent_edge
            above = tail[edge] + head[edge] - node
            nodes[node].parent, nodes[node].degree, nodes[count].scratch = above, 0, node
            nodes[above].degree -= 1
            nodes[above].parent_edge ^= edge
            node, count = above, count + 1
    for index in range(count - 1, -1, -1):
        node = nodes[index].scratch
        nodes[node].depth = nodes[nodes[node].parent].depth + 1
    for node in range(forest.node_count):
        if nodes[node].parent < 0:
            nodes[node].parent_edge = -1
    return count
