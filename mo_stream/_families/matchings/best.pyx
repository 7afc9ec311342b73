"""The cheapest matching within a box (see `augmenting.pxd`), with the penalties that its duals give."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t

from ..._support.arrays cimport INTS, NEVER, Ints, Memory, data_of, ints_of, new_array, new_vector, size_of
from ..._support.usage cimport Bits, check_width, set_bit, usage_of_bits
from .augmenting cimport MATCHED, Ending, Matcher, match_loose, prepare_matcher, start_afresh
from .blossoms cimport NONE, Forest, Node, Nodes, leader_of, list_nodes, outermost, prepare_forest

from ..._support.slices import before_slice

cdef enum:
    WORK_PER_SLICE = 500000


def cheapest_matching(tail, head, int64_t count, bint perfect, weights, box):
    """The usage, the penalties, and the forest's nodes with their drift; or None."""
    cdef Matcher matcher
    cdef Ending ending = MATCHED
    cdef int64_t size = size_of(tail), edge_count = 0, vertex_count = 0, used = 0
    cdef int64_t[2] shape = [2 * count, sizeof(Node) // sizeof(int64_t)]
    if not size_of(weights) == size_of(box.lower) == size_of(box.upper) == size:
        raise ValueError("each edge needs one weight and two bounds")
    memory, forest, table = Memory(), &matcher.forest, new_array(INTS, 2, shape, True)
    end, lower, upper = arc_ends(memory, tail, head, count), ints_of(box.lower), ints_of(box.upper)
    prepare_forest(forest, memory, <Nodes>data_of(table, INTS), count, end)
    covered, edges, vertices = memory.filled(count, 0), memory.ints(size), memory.ints(count)
    bits = <Bits>memory.zeroed(size // 64 + 1, 8)
    for edge in range(size):
        if lower[edge] > 0:
            if lower[edge] > upper[edge] or covered[end[2 * edge]] or covered[end[2 * edge + 1]]:
                return None
            covered[end[2 * edge]] = covered[end[2 * edge + 1]] = True
            set_bit(bits, edge)
            used += 1
    for edge in range(size):
        if upper[edge] > 0 and not covered[end[2 * edge]] and not covered[end[2 * edge + 1]]:
            edges[edge_count], edge_count = edge, edge_count + 1
    for vertex in range(count):
        forest.nodes[vertex].matched, forest.nodes[vertex].is_required = NONE, perfect
        if not covered[vertex]:
            vertices[vertex_count], vertex_count = vertex, vertex_count + 1
    if perfect and vertex_count % 2:
        return None
    prepare_matcher(&matcher, memory, edges, edge_count)
    matcher.weights = ints_of(weights)
    matcher.banned = matcher.price = memory.filled(size, 0)
    start_afresh(&matcher, vertices, vertex_count)
    while forest.loose_count:
        PyErr_CheckSignals()
        before_slice()
        with nogil:
            ending = match_loose(&matcher, matcher.work + WORK_PER_SLICE)
        if ending != MATCHED:
            return None
    for vertex in range(count):
        if forest.nodes[vertex].matched != NONE and forest.nodes[vertex].matched & 1:
            set_bit(bits, forest.nodes[vertex].matched >> 1)
            used += 1
    penalty = new_vector(INTS, size)
    penalties, around = ints_of(penalty), memory.ints(2 * count)
    with nogil:
        for edge in range(size):
            penalties[edge] = NEVER
        add_up_duals(forest, vertices, vertex_count, around)
        price(&matcher, edges, edge_count, around, penalties)
    return usage_of_bits(bits, used), penalty, (table, matcher.drift)


def two_sides(tail, head, int64_t count, allowed):
    """1 or -1 for each node, such that every allowed edge joins the two sides; or None."""
    memory, array, is_allowed = Memory(), new_vector(INTS, count), ints_of(allowed)
    end, side = arc_ends(memory, tail, head, count), ints_of(array)
    # Sets of literals, in which 2v says that v is on the first side, and 2v + 1 that it is not.
    parent = memory.ints(2 * count)
    for literal in range(2 * count):
        parent[literal] = literal
    for edge in range(min(size_of(tail), size_of(allowed))):
        if is_allowed[edge]:
            one, other = find(parent, 2 * end[2 * edge]), find(parent, 2 * end[2 * edge + 1] + 1)
            if one == other ^ 1:
                return None
            parent[max(one, other)], parent[max(one, other) ^ 1] = min(one, other), min(one, other) ^ 1
    for vertex in range(count):
        side[vertex] = -1 if find(parent, 2 * vertex) & 1 else 1
    return array


cdef int64_t find(Ints parent, int64_t item) noexcept:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


cdef Ints arc_ends(Memory memory, tail, head, int64_t count) except *:
    size, tails, heads = size_of(tail), ints_of(tail), ints_of(head)
    if size_of(head) != size:
        raise ValueError("each edge needs two ends")
    end = memory.ints(2 * size)
    for edge in range(size):
        end[2 * edge], end[2 * edge + 1] = heads[edge], tails[edge]
    check_width(end, 2 * size, count)
    return end


cdef void add_up_duals(Forest* forest, Ints vertices, int64_t count, Ints around) noexcept nogil:
    """For each blossom, the sum of its dual and of those around it."""
    for index in range(count):
        top = outermost(forest, vertices[index])
        for at in range(list_nodes(forest, top) if forest.nodes[top].base == vertices[index] else 0):
            number = forest.listed[at]
            if number >= forest.count:
                node = &forest.nodes[number]
                around[number] = node.dual + (0 if node.parent == NONE else around[node.parent])


cdef int64_t least_around(Forest* forest, int64_t one, int64_t other) noexcept nogil:
    """The smallest blossom that holds two vertices of one outermost blossom. Each step passes all of one leader."""
    nodes = forest.nodes
    while leader_of(forest, one) != leader_of(forest, other):
        if nodes[nodes[leader_of(forest, one)].led].size > nodes[nodes[leader_of(forest, other)].led].size:
            one, other = other, one
        one = nodes[nodes[leader_of(forest, one)].led].parent
    return one if nodes[one].size > nodes[other].size else other


cdef void price(Matcher* matcher, Ints edges, int64_t count, Ints around, Ints penalty) noexcept nogil:
    """An unused edge costs at least its slack. Without a used one, each of its ends needs another choice."""
    cdef int64_t shared
    forest, nodes = &matcher.forest, matcher.forest.nodes
    for index in range(count):
        edge = edges[index]
        one, other = forest.end[2 * edge], forest.end[2 * edge + 1]
        shared = around[least_around(forest, one, other)] if nodes[one].leader == nodes[other].leader else 0
        penalty[edge] = (2 * matcher.weights[edge] - (nodes[one].dual - shared) - (nodes[other].dual - shared) + 1) >> 1
    for index in range(count):
        edge = edges[index]
        one, other = forest.end[2 * edge], forest.end[2 * edge + 1]
        if nodes[one].matched >> 1 == edge:
            penalty[edge] = max(next_choice(matcher, one, penalty), next_choice(matcher, other, penalty))


cdef int64_t next_choice(Matcher* matcher, int64_t vertex, Ints penalty) noexcept nogil:
    node = &matcher.forest.nodes[vertex]
    cdef int64_t least = NEVER if node.is_required else (1 - node.dual) >> 1
    for index in range(matcher.start[vertex], matcher.start[vertex + 1]):
        if matcher.arcs[index] != node.matched:
            least = min(least, penalty[matcher.arcs[index] >> 1])
    return least
