"""Edmonds' algorithm (see `edmonds.pxd`) within a box."""

from libc.stdint cimport int64_t

from ..._support.arrays cimport INTS, NEVER, Ints, Memory, ints_of, new_vector, size_of
from ..._support.usage cimport Bits, set_bit, usage_of_bits
from .edmonds cimport ROOT_PRICE, SPREAD, Edmonds, lowest_over, number_tree, prepare_edmonds, reduced_below, solve


def cheapest_arborescence(tail, head, int64_t root, weights, box):
    """The usage, the penalties and the arc into each node, with just one arc out of `root`; or None."""
    cdef Edmonds state
    cdef int64_t size = size_of(tail), count = 0, from_root = 0
    cdef bint is_found
    if size_of(weights) != size:
        raise ValueError("each arc needs one weight")
    memory, penalty, arc_into = Memory(), new_vector(INTS, size), new_vector(INTS, root)
    prepare_edmonds(&state, memory, size, root)
    state.tail, state.head, state.preferred = ints_of(tail), ints_of(head), memory.filled(root, -1)
    lower, upper, given, penalties = ints_of(box.lower), ints_of(box.upper), ints_of(weights), ints_of(penalty)
    arcs, forced_into, bits = memory.ints(size + 1), memory.filled(root, 0), <Bits>memory.zeroed(size // 64 + 1, 8)
    with nogil:
        for arc in range(size):
            forced_into[state.head[arc]] += lower[arc] > 0
            state.weights[arc], penalties[arc] = given[arc] + (ROOT_PRICE if state.tail[arc] == root else 0), NEVER
        for arc in range(size):
            # Two forced arcs into one node shut each other out.
            arcs[count] = arc
            count += upper[arc] > 0 and forced_into[state.head[arc]] == (lower[arc] > 0)
        is_found = solve(&state, arcs, count)
        if is_found:
            price(&state, arcs, count, penalties)
    entries = ints_of(arc_into)
    for node in range(root if is_found else 0):
        entries[node] = state.groups[node].entry
        from_root += state.tail[entries[node]] == root
        set_bit(bits, entries[node])
    return (usage_of_bits(bits, root), penalty, arc_into) if is_found and from_root <= 1 else None


cdef void price(Edmonds* state, Ints arcs, int64_t count, Ints penalty) noexcept nogil:
    """An unused arc costs at least its reduced weight. A used one must give way to another with the same head."""
    for group in range(state.top):
        state.groups[group].parent = state.groups[group].above
    number_tree(state, state.top)
    for index in range(count):
        arc, used = arcs[index], state.groups[state.head[arcs[index]]].entry
        if arc != used:
            reduced = reduced_below(state, arc, lowest_over(state, arc))
            if reduced < SPREAD:
                penalty[arc], penalty[used] = reduced, min(penalty[used], reduced)
