"""Kruskal's algorithm (see `kruskal.pxd`) within a box."""

from libc.stdint cimport int64_t

from ..._support.arrays cimport INTS, NEVER, Memory, ints_of, new_vector, size_of
from ..._support.sorting cimport sort_by
from ..._support.usage cimport blank_usage
from .kruskal cimport Forest, grow, leader_of, prepare_forest, price, span


def cheapest_forest(tail, head, int64_t node_count, int64_t wanted, weights, box):
    """The usage, the penalties and each node's edge to its parent, for a forest of `wanted` edges; or None."""
    cdef Forest forest
    cdef int64_t count = size_of(tail), forced = 0, length, used = 0
    cdef bint is_found
    if size_of(weights) != count:
        raise ValueError("each edge needs one weight")
    memory, penalty, parent_edge = Memory(), new_vector(INTS, count), new_vector(INTS, node_count)
    prepare_forest(&forest, memory, ints_of(tail), ints_of(head), count, node_count)
    order, penalties, parent_edges = memory.ints(count + 1), ints_of(penalty), ints_of(parent_edge)
    keys, lower, upper = ints_of(weights), ints_of(box.lower), ints_of(box.upper)
    with nogil:
        for edge in range(count):
            order[forced] = edge
            forced += lower[edge] > 0
        length = forced
        for edge in range(count):
            order[length] = edge
            length += lower[edge] < upper[edge]
        sort_by(order + forced, length - forced, keys, penalties)
        is_found = span(&forest, order, length, forced, wanted)
        if is_found:
            for edge in range(count):
                penalties[edge] = NEVER
            price(&forest, order, length, forced, keys, penalties)
    if not is_found:
        return None
    for node in range(node_count):
        parent_edges[node] = forest.nodes[node].parent_edge
    for edge in range(count):
        order[used] = edge
        used += forest.chosen[edge]
    usage = blank_usage(used)
    for index in range(used):
        usage.element[index], usage.amount[index] = order[index], 1
    return usage, penalty, parent_edge


def components(tail, head, int64_t node_count, edges):
    """The number of each node's component under some edges, and how many of those join two components."""
    cdef Forest forest
    cdef int64_t count = 0
    memory, component = Memory(), new_vector(INTS, node_count)
    prepare_forest(&forest, memory, ints_of(tail), ints_of(head), size_of(tail), node_count)
    joins, numbers = grow(&forest, ints_of(edges), size_of(edges)), ints_of(component)
    for node in range(node_count):
        if forest.nodes[node].leader == node:
            numbers[node], count = count, count + 1
    for node in range(node_count):
        numbers[node] = numbers[leader_of(forest.nodes, node)]
    return component, joins
