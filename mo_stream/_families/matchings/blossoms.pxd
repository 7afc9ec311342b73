# A matching with its nested blossoms and their duals, and a journal by which changes to them are undone.
#
# Nodes 0..n-1 are the vertices, and the blossoms follow. Edge e has the arcs 2e and 2e + 1. Weights are doubled, which
# keeps the duals whole. Every node has a dual, a blossom's is never negative, and a vertex's potential is the sum over
# the nodes that hold it. An edge's slack is its weight less the duals of the nodes that hold just one of its ends.
# No slack is negative, and matched edges and those on a blossom's cycle have none. A vertex that may stay unmatched
# has a potential of at most 0. So the matching is the cheapest once all unmatched vertices are such, and are at 0.

from libc.stdint cimport int64_t

from ..._support.arrays cimport Ints, Memory


cdef enum:
    NONE = -1


cdef struct Node "mo_blossom_node":
    int64_t dual  # of a blossom; for a vertex, its potential
    int64_t parent
    int64_t matched  # the arc that leaves a vertex
    int64_t is_required  # whether a vertex must be matched
    int64_t base  # the one vertex that is not matched inside the node
    int64_t first  # the child that holds the base
    int64_t following  # on the parent's cycle
    int64_t preceding
    int64_t link  # the arc to `following`
    int64_t size
    # A blossom has the leader of its largest child, and a vertex that of its outermost blossom. A vertex thus changes
    # its leader only when the blossom around it doubles.
    int64_t leader
    int64_t led  # the largest node that a vertex leads
    int64_t spare  # a vertex v inside, such that no blossom has the number n + v


cdef struct Saved "mo_saved_node":
    int64_t number
    int64_t level
    Node node


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_blossom_node, Nodes); MO_ARRAY(struct mo_saved_node, Journal);"""
    ctypedef Node* Nodes
    ctypedef Saved* Journal


cdef struct Forest:
    int64_t count  # of vertices
    Nodes nodes
    Ints end  # the vertex that an arc leads to
    Ints listed  # see `list_nodes`
    Ints stack
    Ints loose  # the vertices that may lack a mate
    int64_t loose_count
    # A node is saved before its first change on each level but 0.
    int64_t level
    Ints saved_on
    Journal journal
    int64_t saved_count


cdef inline int prepare_forest(Forest* forest, Memory memory, Nodes nodes, int64_t count, Ints end) except -1:
    forest.count, forest.nodes, forest.end, forest.journal = count, nodes, end, <Saved*>NULL
    forest.listed, forest.stack, forest.loose = memory.ints(2 * count), memory.ints(2 * count), memory.ints(6 * count)
    forest.saved_on, forest.level, forest.saved_count, forest.loose_count = memory.filled(2 * count, 0), 0, 0, 0
    return 0


cdef inline Node* edit(Forest* forest, int64_t node) noexcept nogil:
    if forest.saved_on[node] != forest.level:
        saved = &forest.journal[forest.saved_count]
        saved.number, saved.level, saved.node = node, forest.saved_on[node], forest.nodes[node]
        forest.saved_on[node] = forest.level
        forest.saved_count += 1
    return &forest.nodes[node]


cdef inline void undo(Forest* forest, int64_t saved_count) noexcept nogil:
    """Go back to when the journal was so long. The entries past that are left with the nodes as they had become."""
    cdef Node changed
    while forest.saved_count > saved_count:
        forest.saved_count -= 1
        saved = &forest.journal[forest.saved_count]
        changed = forest.nodes[saved.number]
        forest.nodes[saved.number] = saved.node
        saved.node = changed
        forest.saved_on[saved.number] = saved.level
    forest.loose_count = 0


cdef inline void reset_vertex(Forest* forest, int64_t vertex, int64_t potential) noexcept nogil:
    node = edit(forest, vertex)
    node.dual, node.parent, node.matched, node.size = potential, NONE, NONE, 1
    node.base = node.leader = node.led = node.spare = vertex


cdef inline int64_t outermost(Forest* forest, int64_t vertex) noexcept nogil:
    return forest.nodes[forest.nodes[vertex].leader].led


cdef inline int64_t leader_of(Forest* forest, int64_t node) noexcept nogil:
    return node if node < forest.count else forest.nodes[node].leader


cdef inline int64_t arc_out_of(Forest* forest, int64_t node) noexcept nogil:
    """The matched arc that leaves a node."""
    return forest.nodes[forest.nodes[node].base].matched


cdef inline int64_t neighbour(Forest* forest, int64_t child, bint forward) noexcept nogil:
    return forest.nodes[child].following if forward else forest.nodes[child].preceding


cdef inline int64_t arc_to_neighbour(Forest* forest, int64_t child, bint forward) noexcept nogil:
    return forest.nodes[child].link if forward else forest.nodes[forest.nodes[child].preceding].link ^ 1


cdef inline bint is_even_forward(Forest* forest, int64_t child, int64_t first) noexcept nogil:
    """Whether the way of even length from `child` to `first` goes forward round their cycle."""
    cdef bint is_even = True
    while child != first:
        child, is_even = forest.nodes[child].following, not is_even
    return is_even


cdef inline int64_t list_nodes(Forest* forest, int64_t node) noexcept nogil:
    """Put a node and all inside it into `listed`, parents first, and count them."""
    cdef int64_t count = 1, index = 0
    forest.listed[0] = node
    while index < count:
        if forest.listed[index] >= forest.count:
            child = first = forest.nodes[forest.listed[index]].first
            while True:
                forest.listed[count], child = child, forest.nodes[child].following
                count += 1
                if child == first:
                    break
        index += 1
    return count


cdef inline void set_leader(Forest* forest, int64_t node, int64_t leader) noexcept nogil:
    for index in range(list_nodes(forest, node)):
        if forest.listed[index] < forest.count:
            edit(forest, forest.listed[index]).leader = leader


cdef inline void join(Forest* forest, int64_t child, int64_t following, int64_t arc) noexcept nogil:
    node = edit(forest, child)
    node.following, node.link = following, arc
    edit(forest, following).preceding = child


cdef inline int64_t wrap(Forest* forest, int64_t first) noexcept nogil:
    """Make a blossom of the cycle that has been joined through `first`, and give its number."""
    cdef int64_t blossom = forest.count + forest.nodes[first].spare, largest = first, child = first, size = 0
    nodes = forest.nodes
    while nodes[child].parent == NONE:
        edit(forest, child).parent = blossom
        size += nodes[child].size
        largest = child if nodes[child].size > nodes[largest].size else largest
        child = nodes[child].following
    node = edit(forest, blossom)
    node.dual, node.parent, node.base, node.first, node.size = 0, NONE, nodes[first].base, first, size
    node.leader, node.spare = leader_of(forest, largest), nodes[nodes[first].following].spare
    edit(forest, node.leader).led = blossom
    child = nodes[largest].following
    while child != largest:
        set_leader(forest, child, node.leader)
        child = nodes[child].following
    return blossom


cdef inline void unwrap(Forest* forest, int64_t blossom) noexcept nogil:
    """Make the children of an outermost blossom outermost. Their cycle can still be followed."""
    child = forest.nodes[blossom].first
    while forest.nodes[child].parent != NONE:
        edit(forest, child).parent = NONE
        leader = leader_of(forest, child)
        if leader == forest.nodes[blossom].leader:
            edit(forest, leader).led = child
        else:
            set_leader(forest, child, leader)
        child = forest.nodes[child].following


cdef inline void match(Forest* forest, int64_t arc) noexcept nogil:
    edit(forest, forest.end[arc ^ 1]).matched = arc
    edit(forest, forest.end[arc]).matched = arc ^ 1


cdef inline void rebase(Forest* forest, int64_t vertex, int64_t arc) noexcept nogil:
    """Match the outermost node around a vertex anew, so that the vertex is its base and leaves it by `arc`."""
    cdef int64_t height = 2, child, top, base
    stack = forest.stack
    stack[0], stack[1] = outermost(forest, vertex), vertex
    while height:
        height -= 2
        top, base, child = stack[height], stack[height + 1], stack[height + 1]
        while child != top:
            parent = edit(forest, forest.nodes[child].parent)
            forward, along = is_even_forward(forest, child, parent.first), child
            while along != parent.first:
                between = neighbour(forest, along, forward)
                link, along = arc_to_neighbour(forest, between, forward), neighbour(forest, between, forward)
                match(forest, link)
                stack[height], stack[height + 1] = between, forest.end[link ^ 1]
                stack[height + 2], stack[height + 3] = along, forest.end[link]
                height += 4
            parent.first, parent.base = child, base
            child = forest.nodes[child].parent
    edit(forest, vertex).matched = arc


cdef inline void loosen(Forest* forest, int64_t vertex) noexcept nogil:
    edit(forest, vertex).matched = NONE
    forest.loose[forest.loose_count] = vertex
    forest.loose_count += 1


cdef inline void unmatch(Forest* forest, int64_t vertex) noexcept nogil:
    if forest.nodes[vertex].matched != NONE:
        loosen(forest, forest.end[forest.nodes[vertex].matched])
    loosen(forest, vertex)


cdef inline void isolate(Forest* forest, int64_t vertex) noexcept nogil:
    """Give up the blossoms around a vertex. Their duals become slack, so the edges out of them are unmatched."""
    cdef int64_t lost = 0
    while forest.nodes[vertex].parent != NONE:
        blossom = outermost(forest, vertex)
        if forest.nodes[blossom].dual:
            lost += forest.nodes[blossom].dual
            unmatch(forest, forest.nodes[blossom].base)
        unwrap(forest, blossom)
        around = outermost(forest, vertex)
        child = forest.nodes[around].following
        while lost and child != around:
            for index in range(list_nodes(forest, child)):
                if forest.listed[index] < forest.count:
                    edit(forest, forest.listed[index]).dual -= lost
            child = forest.nodes[child].following
    if lost:
        edit(forest, vertex).dual -= lost
