# A cheapest arborescence with its duals, by Edmonds' algorithm in Tarjan's O(m log n) form.
#
# The last node is the root. Each group, at first a node, takes the cheapest arc into it and pays that arc's reduced
# weight as its dual. A cycle of such arcs becomes a new group. An arc's reduced weight is its own, less the duals of
# the groups that it enters.

from libc.stdint cimport int32_t, int64_t

from ..._support.arrays cimport Ints, Memory
from .pairing_heap cimport EMPTY, HeapEntries, HeapEntry, meld, popped


cdef struct Group "mo_group":
    int32_t heap
    int32_t leader
    int32_t walk
    int32_t above
    int32_t jump  # a group further above, such that O(log n) steps and jumps lead to any
    int32_t depth
    int32_t chosen
    int32_t entry  # the arborescence's one arc into the group
    int64_t dual  # in the end, the sum over the group and all that hold it
    int32_t parent  # in the forest that `number_tree` is to number
    int32_t first  # with `size`, a range of positions in that forest's preorder
    int32_t size
    int32_t waiting


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_group, Groups);"""
    ctypedef Group* Groups
    # Added to each arc out of the root, so that a cheapest arborescence has as few of them as it can.
    const int64_t ROOT_PRICE "(INT64_C(1) << 61)"
    # Without that price, any two arborescences differ in weight by less than this.
    const int64_t SPREAD "(INT64_C(1) << 60)"


cdef enum:
    NONE = -1


cdef struct Edmonds:
    Ints tail
    Ints head
    Ints weights
    Ints preferred  # for each node, the arc into it that wins ties; if these form a cheapest arborescence, it is found
    int64_t root
    int64_t top  # the last group, which holds all others and has no dual
    HeapEntries entries
    Groups groups
    Ints order


cdef inline int prepare_edmonds(Edmonds* state, Memory memory, int64_t arc_count, int64_t root) except -1:
    if arc_count + 2 * root >= 1 << 30:
        raise MemoryError("a graph can have at most 2^30 arcs and nodes")
    state.tail, state.head, state.weights = memory.ints(arc_count), memory.ints(arc_count), memory.ints(arc_count)
    state.root, state.entries = root, <HeapEntries>memory.take(arc_count, sizeof(HeapEntry))
    state.groups, state.order = <Groups>memory.take(2 * root + 2, sizeof(Group)), memory.ints(2 * root + 2)
    return 0


cdef inline bint solve(Edmonds* state, Ints arcs, int64_t count) noexcept nogil:
    """Whether the first `count` of `arcs` hold an arborescence. If so, the nodes' entries are a cheapest."""
    groups, entries = state.groups, state.entries
    for group in range(2 * state.root + 2):
        groups[group].heap, groups[group].leader, groups[group].walk, groups[group].above = EMPTY, group, NONE, NONE
    for index in range(count):
        arc, head = arcs[index], state.head[arcs[index]]
        entries[arc] = HeapEntry(state.weights[arc], state.preferred[head] != arc, EMPTY, EMPTY)
        groups[head].heap = meld(entries, groups[head].heap, arc)
    if not contract(state):
        return False
    expand(state)
    return True


cdef inline int64_t find(Groups groups, int64_t group) noexcept nogil:
    while groups[group].leader != group:
        groups[group].leader = groups[groups[group].leader].leader
        group = groups[group].leader
    return group


cdef inline bint contract(Edmonds* state) noexcept nogil:
    """From each node, walk back along cheapest arcs until an earlier walk is met. False if a group has no way in."""
    cdef int64_t root = state.root, group, arc, reduced
    groups, entries, tail, state.top = state.groups, state.entries, state.tail, root + 1
    groups[root].walk, groups[root].chosen, groups[root].dual = root, NONE, 0
    for origin in range(root):
        group = origin
        while groups[group].walk == NONE:
            arc, reduced = groups[group].heap, 0
            while arc != EMPTY and find(groups, tail[arc]) == group:
                reduced += entries[arc].key
                arc = popped(entries, arc)
            if arc == EMPTY:
                return False
            groups[group].walk, groups[group].chosen, groups[group].dual = origin, arc, reduced + entries[arc].key
            groups[group].heap = popped(entries, arc)
            group = find(groups, tail[arc])
            if groups[group].walk == origin:
                group = merge_cycle(state, group)
    return True


cdef inline int64_t merge_cycle(Edmonds* state, int64_t member) noexcept nogil:
    cycle, groups = state.top, state.groups
    state.top += 1
    while member != cycle:
        groups[member].above = groups[member].leader = cycle
        groups[cycle].heap = meld(state.entries, groups[cycle].heap, groups[member].heap)
        member = find(groups, state.tail[groups[member].chosen])
    return cycle


cdef inline void expand(Edmonds* state) noexcept nogil:
    """From the top down: a group keeps its chosen arc, unless the entry of the group above leads into it."""
    cdef int64_t inner
    groups, top = state.groups, state.top
    for group in range(top + 1):
        groups[group].entry = NONE
    groups[top].jump, groups[top].depth, groups[top].dual = top, 0, 0
    for group in range(top - 1, -1, -1):
        own = &groups[group]
        own.above = top if own.above == NONE else own.above
        outer = &groups[own.above]
        far = &groups[outer.jump]
        own.jump = far.jump if outer.depth - far.depth == far.depth - groups[far.jump].depth else own.above
        own.depth, own.dual = outer.depth + 1, own.dual + outer.dual
        if own.entry == NONE and own.chosen != NONE:
            inner = state.head[own.chosen]
            while inner != own.above:
                groups[inner].entry = own.chosen
                inner = groups[inner].above


cdef inline void number_tree(Edmonds* state, int64_t root) noexcept nogil:
    """Set `first` and `size` to the subtrees that `parent` makes on 0..root."""
    cdef int64_t count = 0, node
    groups, order = state.groups, state.order
    for node in range(root + 1):
        groups[node].size, groups[node].waiting = 1, 0
    for node in range(root):
        groups[groups[node].parent].waiting += 1
    for leaf in range(root):
        node = leaf
        while node <= leaf and groups[node].waiting == 0:
            order[count], count, parent = node, count + 1, &groups[groups[node].parent]
            groups[node].first = parent.size  # for now, from its parent's
            parent.size += groups[node].size
            parent.waiting -= 1
            node = groups[node].parent
    groups[root].first = 0
    for index in range(root - 1, -1, -1):
        groups[order[index]].first += groups[groups[order[index]].parent].first


cdef inline bint covers(Group* group, int64_t position) noexcept nogil:
    return 0 <= position - group.first < group.size


cdef inline int64_t lowest_over(Edmonds* state, int64_t arc) noexcept nogil:
    """The lowest group from the arc's head up whose range has its tail in it. Ranges must grow on the way up."""
    groups, group, position = state.groups, state.head[arc], state.groups[state.tail[arc]].first
    while not covers(&groups[group], position):
        group = groups[group].above if covers(&groups[groups[group].jump], position) else groups[group].jump
    return group


cdef inline int64_t reduced_below(Edmonds* state, int64_t arc, int64_t group) noexcept nogil:
    """The arc's weight less the duals from its head up to `group`, but not that one's."""
    return state.weights[arc] - state.groups[state.head[arc]].dual + state.groups[group].dual
