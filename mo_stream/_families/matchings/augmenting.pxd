# Edmonds' search for a cheapest augmenting path, from one vertex at a time, over the forest of `blossoms.pxd`.
#
# A tree of edges without slack grows from the root. As time passes, the duals of its outer nodes rise and those of its
# inner nodes fall, and the dual objective, a lower bound on every matching, rises at the same rate. A heap holds the
# times at which the tree changes. During a search, a labelled node stores the dual that it would have had at time 0.
#
# `drift` bounds, for any vertex, the sum of the magnitudes of the duals around it, and grows by the time of each
# search. With n × |weight| < 2^60, a solve from scratch starts below 2^59 and raises the objective by less than 2^61.
# No search goes past MOST_DRIFT, and so every slack fits 64 bits.

from libc.stdint cimport int64_t

from ..._support.arrays cimport NEVER, Ints, Memory
from ..._support.heap cimport Entries, Entry, pop, push
from .blossoms cimport (
    NONE,
    Forest,
    arc_out_of,
    arc_to_neighbour,
    edit,
    is_even_forward,
    isolate,
    join,
    list_nodes,
    loosen,
    neighbour,
    outermost,
    rebase,
    reset_vertex,
    unwrap,
    wrap,
)


cdef enum:
    INNER = -1
    FREE = 0
    OUTER = 1


cdef enum Ending:
    MATCHED
    CUT_OFF  # `objective` is a lower bound above `cutoff`; NEVER if there is no matching
    DRIFTED  # the duals would grow too large, which a solve from scratch mends


cdef struct Mark "mo_tree_mark":
    int64_t label  # of an outermost node and of its vertices
    int64_t via  # the arc by which the tree enters an inner node
    int64_t climbed  # the last `shrink` that passed here
    bint is_touched


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_tree_mark, Marks);"""
    ctypedef Mark* Marks
    const int64_t MOST_DRIFT "(INT64_C(11) << 58)"
    const int64_t DEAREST "(INT64_C(1) << 60)"  # no doubled cost of a matching, and no difference of costs, reaches it


cdef struct Matcher:
    Forest forest
    Ints weights  # not doubled
    Ints start  # the arcs out of v are arcs[start[v]:start[v + 1]], by ascending `price`
    Ints arcs
    Ints banned
    # Edges of a price above `most_price` are passed over.
    Ints price
    int64_t most_price
    int64_t least_passed
    # Vertices of a position after `last` are held: they and their mates are out of the graph.
    Ints position
    int64_t last
    int64_t drift
    int64_t objective
    int64_t cutoff
    int64_t work
    # The rest belongs to one search.
    Marks marks
    Ints touched
    int64_t touched_count
    Entries events  # an arc out of an outer vertex loses its slack; or ~b, the inner blossom b its dual
    int64_t event_count
    int64_t most_new_events
    int64_t shrinks
    int64_t now
    int64_t finish  # the earliest known end: `last_vertex` takes `last_arc`, or stays unmatched if that is NONE
    int64_t last_vertex
    int64_t last_arc
    int64_t beyond  # the earliest event that was not kept
    int64_t displaced  # see `displace`
    int64_t displaced_potential


cdef inline int prepare_matcher(Matcher* matcher, Memory memory, Ints edges, int64_t edge_count) except -1:
    """For a prepared forest, with the graph of `edges` in their order. Weights, bans and prices are the caller's."""
    count, end = matcher.forest.count, matcher.forest.end
    start, arcs = memory.filled(count + 1, 0), memory.ints(2 * edge_count)
    for index in range(2 * edge_count):
        start[end[2 * edges[index >> 1] + (index & 1)]] += 1
    for vertex in range(count):
        start[vertex + 1] += start[vertex]
    for index in range(2 * edge_count - 1, -1, -1):
        arc = 2 * edges[index >> 1] + (index & 1)
        start[end[arc ^ 1]] -= 1
        arcs[start[end[arc ^ 1]]] = arc
    matcher.start, matcher.arcs, matcher.position = start, arcs, memory.filled(count, 0)
    matcher.marks, matcher.touched = <Marks>memory.zeroed(2 * count, sizeof(Mark)), memory.ints(2 * count)
    matcher.most_new_events = 2 * edge_count + count
    matcher.events = <Entries>memory.take(3 * matcher.most_new_events, sizeof(Entry))
    matcher.most_price = matcher.least_passed = NEVER
    matcher.last = matcher.touched_count = matcher.shrinks = matcher.work = 0
    return 0


cdef inline bint is_held(Matcher* matcher, int64_t vertex) noexcept nogil:
    if matcher.position[vertex] > matcher.last:
        return True
    arc = matcher.forest.nodes[vertex].matched
    return arc != NONE and matcher.position[matcher.forest.end[arc]] > matcher.last


cdef inline int64_t dual_now(Matcher* matcher, int64_t node) noexcept nogil:
    return matcher.forest.nodes[node].dual + matcher.marks[node].label * matcher.now


cdef inline void set_label(Matcher* matcher, int64_t node, int64_t label) noexcept nogil:
    mark = &matcher.marks[node]
    if not mark.is_touched:
        mark.is_touched, matcher.touched[matcher.touched_count] = True, node
        matcher.touched_count += 1
    if matcher.now and label != mark.label:
        edit(&matcher.forest, node).dual += (mark.label - label) * matcher.now
    mark.label = label


cdef inline bint is_in_time(Matcher* matcher, int64_t wait) noexcept nogil:
    if wait < matcher.finish - matcher.now:
        return True
    matcher.beyond = min(matcher.beyond, matcher.now + min(wait, NEVER - 1 - matcher.now))
    return False


cdef inline void expect(Matcher* matcher, int64_t wait, int64_t event) noexcept nogil:
    if is_in_time(matcher, wait):
        push(matcher.events, matcher.event_count, matcher.now + wait, event)
        matcher.event_count += 1


cdef inline void expect_end(Matcher* matcher, int64_t wait, int64_t vertex, int64_t arc) noexcept nogil:
    if is_in_time(matcher, wait):
        matcher.finish, matcher.last_vertex, matcher.last_arc = matcher.now + wait, vertex, arc


cdef inline void scan(Matcher* matcher, int64_t vertex) noexcept nogil:
    """Expect the events at a vertex that has become outer, or free again."""
    cdef bint is_outer = matcher.marks[vertex].label == OUTER
    forest, potential = &matcher.forest, dual_now(matcher, vertex)
    if is_outer and not forest.nodes[vertex].is_required:
        expect_end(matcher, -potential, vertex, NONE)
    matcher.work += 1 + matcher.start[vertex + 1] - matcher.start[vertex]
    for index in range(matcher.start[vertex], matcher.start[vertex + 1]):
        arc = matcher.arcs[index]
        if matcher.price[arc >> 1] > matcher.most_price:
            matcher.least_passed = min(matcher.least_passed, matcher.price[arc >> 1])
            break
        other, rest = forest.end[arc], 2 * matcher.weights[arc >> 1] - potential
        label = matcher.marks[other].label
        if matcher.banned[arc >> 1]:
            continue
        if not is_outer:
            if label == OUTER:
                expect(matcher, rest - dual_now(matcher, other), arc ^ 1)
        elif other == matcher.displaced:
            expect_end(matcher, rest - matcher.displaced_potential, vertex, arc)
        elif label == OUTER:
            # Edges without slack join all of the tree, so its potentials have one parity.
            if forest.nodes[other].leader != forest.nodes[vertex].leader:
                expect(matcher, (rest - dual_now(matcher, other)) >> 1, arc)
        elif label == FREE and not is_held(matcher, other):
            if arc_out_of(forest, outermost(forest, other)) == NONE:
                expect_end(matcher, rest - forest.nodes[other].dual, vertex, arc)
            else:
                expect(matcher, rest - forest.nodes[other].dual, arc)


cdef inline void relabel(Matcher* matcher, int64_t node, int64_t label) noexcept nogil:
    forest = &matcher.forest
    count, listed = list_nodes(forest, node), forest.listed
    for index in range(count):
        if listed[index] == node or listed[index] < forest.count:
            set_label(matcher, listed[index], label)
    for index in range(0 if label == INNER else count):
        if listed[index] < forest.count:
            scan(matcher, listed[index])


cdef inline void enter(Matcher* matcher, int64_t node, int64_t via) noexcept nogil:
    """For a node whose vertices are inner."""
    matcher.marks[node].via = via
    if node >= matcher.forest.count:
        expect(matcher, dual_now(matcher, node), ~node)


cdef inline void grow(Matcher* matcher, int64_t node, int64_t via) noexcept nogil:
    forest = &matcher.forest
    relabel(matcher, node, INNER)
    enter(matcher, node, via)
    relabel(matcher, outermost(forest, forest.end[arc_out_of(forest, node)]), OUTER)


cdef inline int64_t outer_above(Matcher* matcher, int64_t node) noexcept nogil:
    forest = &matcher.forest
    arc = arc_out_of(forest, node)
    if arc != NONE:
        arc = matcher.marks[outermost(forest, forest.end[arc])].via
    return NONE if arc == NONE else outermost(forest, forest.end[arc ^ 1])


cdef inline void shrink(Matcher* matcher, int64_t arc) noexcept nogil:
    """Make a blossom of the cycle that an arc between outer nodes closes."""
    cdef int64_t fork, other, child
    forest = &matcher.forest
    near, far = outermost(forest, forest.end[arc ^ 1]), outermost(forest, forest.end[arc])
    fork, other = near, far
    matcher.shrinks += 1
    while fork == NONE or matcher.marks[fork].climbed != matcher.shrinks:
        if fork != NONE:
            matcher.marks[fork].climbed = matcher.shrinks
            fork = outer_above(matcher, fork)
        fork, other = other, fork
    join(forest, near, far, arc)
    for side in range(2):
        child = far if side else near
        while child != fork:
            up = arc_out_of(forest, child) if matcher.marks[child].label == OUTER else matcher.marks[child].via ^ 1
            above = outermost(forest, forest.end[up])
            if side:
                join(forest, child, above, up)
            else:
                join(forest, above, child, up ^ 1)
            child = above
    blossom = wrap(forest, fork)
    set_label(matcher, blossom, OUTER)
    while True:
        if matcher.marks[child].label == INNER:
            relabel(matcher, child, OUTER)
        if child >= forest.count:
            set_label(matcher, child, FREE)
        child = forest.nodes[child].following
        if child == fork:
            break


cdef inline void expand(Matcher* matcher, int64_t blossom) noexcept nogil:
    """Replace an inner blossom by the even way from its entry to its base, and free its other children."""
    forest = &matcher.forest
    via, first = matcher.marks[blossom].via, forest.nodes[blossom].first
    set_label(matcher, blossom, FREE)
    unwrap(forest, blossom)
    child = entry = outermost(forest, matcher.displaced if via == NONE else forest.end[via])
    forward = is_even_forward(forest, entry, first)
    while True:
        set_label(matcher, child, INNER)
        enter(matcher, child, via)
        if child == first:
            break
        child = neighbour(forest, child, forward)
        relabel(matcher, child, OUTER)
        via, child = arc_to_neighbour(forest, child, forward), neighbour(forest, child, forward)
    child = neighbour(forest, first, forward)
    while child != entry:
        relabel(matcher, child, FREE)
        child = neighbour(forest, child, forward)


cdef inline void renew_events(Matcher* matcher) noexcept nogil:
    """Drop the outdated events, of which nested expansions can leave any number."""
    matcher.event_count = 0
    for index in range(matcher.touched_count):
        node = matcher.touched[index]
        if node < matcher.forest.count and matcher.marks[node].label == OUTER:
            scan(matcher, node)
        elif matcher.marks[node].label == INNER:
            enter(matcher, node, matcher.marks[node].via)


cdef inline void flip(Matcher* matcher, int64_t vertex, int64_t arc) noexcept nogil:
    """Give `arc` to an outer vertex, and exchange the edges on its path to the root."""
    forest = &matcher.forest
    while True:
        up = arc_out_of(forest, outermost(forest, vertex))
        rebase(forest, vertex, arc)
        if up == NONE:
            return
        arc = matcher.marks[outermost(forest, forest.end[up])].via
        if arc == NONE:
            rebase(forest, matcher.displaced, NONE)
            return
        rebase(forest, forest.end[arc], arc ^ 1)
        vertex = forest.end[arc ^ 1]


cdef inline void begin_search(Matcher* matcher, int64_t displaced) noexcept nogil:
    matcher.now = matcher.event_count = 0
    matcher.finish = min(MOST_DRIFT - matcher.drift, matcher.cutoff - matcher.objective) + 1
    matcher.last_vertex, matcher.last_arc, matcher.beyond, matcher.displaced = NONE, NONE, NEVER, displaced


cdef inline Ending search(Matcher* matcher) noexcept nogil:
    """Grow the tree to its end, and augment. The other end of `last_arc` is left alone if it is the displaced one."""
    forest = &matcher.forest
    while matcher.event_count and matcher.events[0].key < matcher.finish:
        event = pop(matcher.events, matcher.event_count)
        matcher.now, matcher.event_count = event.key, matcher.event_count - 1
        if event.item < 0:
            if matcher.marks[~event.item].label == INNER and dual_now(matcher, ~event.item) == 0:
                expand(matcher, ~event.item)
        else:
            near, far = forest.end[event.item ^ 1], forest.end[event.item]
            if matcher.marks[far].label == INNER or forest.nodes[near].leader == forest.nodes[far].leader:
                continue
            if 2 * matcher.weights[event.item >> 1] - dual_now(matcher, near) != dual_now(matcher, far):
                continue
            if matcher.marks[far].label == OUTER:
                shrink(matcher, event.item)
            else:
                grow(matcher, outermost(forest, far), event.item)
        if matcher.event_count > 2 * matcher.most_new_events:
            renew_events(matcher)
    cdef bint is_found = matcher.last_vertex != NONE
    matcher.now = matcher.finish if is_found else matcher.now
    if is_found:
        flip(matcher, matcher.last_vertex, matcher.last_arc)
        if matcher.last_arc != NONE and forest.end[matcher.last_arc] != matcher.displaced:
            rebase(forest, forest.end[matcher.last_arc], matcher.last_arc ^ 1)
    for index in range(matcher.touched_count):
        set_label(matcher, matcher.touched[index], FREE)
        matcher.marks[matcher.touched[index]].is_touched = False
    matcher.touched_count = 0
    matcher.drift += matcher.now
    if is_found:
        matcher.objective += matcher.now
        return MATCHED
    matcher.objective = NEVER if matcher.beyond == NEVER else min(matcher.objective + matcher.beyond, NEVER)
    return CUT_OFF if matcher.objective > matcher.cutoff else DRIFTED


cdef inline Ending match_loose(Matcher* matcher, int64_t most_work) noexcept nogil:
    """Augment from the loose vertices, until none is left or `work` has reached `most_work`."""
    cdef Ending ending = MATCHED
    forest = &matcher.forest
    while forest.loose_count and ending == MATCHED and matcher.work < most_work:
        forest.loose_count -= 1
        vertex = forest.loose[forest.loose_count]
        node = &forest.nodes[vertex]
        if node.matched == NONE and (node.is_required or node.dual) and not is_held(matcher, vertex):
            begin_search(matcher, NONE)
            relabel(matcher, outermost(forest, vertex), OUTER)
            ending = search(matcher)
    return ending


cdef inline Ending displace(Matcher* matcher, int64_t vertex) noexcept nogil:
    """Make a cheapest matching the cheapest again, after a vertex has lost one of its choices.

    The lost edge may lie on any blossom's cycle. So think of a new root whose only edge leads to the vertex, and of an
    unmatched twin that takes over the vertex's other edges, at a potential low enough for that. One search from the
    root frees the vertex of its blossoms, and it then takes the place of its twin.
    """
    cdef int64_t around = 0, arc = NONE, node = matcher.forest.nodes[vertex].parent
    forest = &matcher.forest
    while node != NONE:
        around, node = around + forest.nodes[node].dual, forest.nodes[node].parent
    matcher.objective -= 2 * around
    matcher.displaced_potential = forest.nodes[vertex].dual - 2 * around
    if arc_out_of(forest, outermost(forest, vertex)) == NONE:
        rebase(forest, vertex, NONE)
    else:
        begin_search(matcher, vertex)
        grow(matcher, outermost(forest, vertex), NONE)
        ending = search(matcher)
        if ending != MATCHED:
            return ending
        if matcher.last_arc != NONE and forest.end[matcher.last_arc] == vertex:
            arc = matcher.last_arc ^ 1
    isolate(forest, vertex)
    loosen(forest, vertex)
    edit(forest, vertex).dual = matcher.displaced_potential
    edit(forest, vertex).matched = arc
    return match_loose(matcher, NEVER)


cdef inline void start_afresh(Matcher* matcher, Ints vertices, int64_t count) noexcept nogil:
    """Unmatch those of `vertices` that are not held, each at the potential of half its lightest edge.

    `match_loose` then leaves twice the least cost in `objective`.
    """
    cdef int64_t potential
    forest = &matcher.forest
    matcher.objective = matcher.drift = forest.loose_count = 0
    matcher.cutoff = DEAREST
    for index in range(count - 1, -1, -1):
        vertex = vertices[index]
        if not is_held(matcher, vertex):
            potential = NEVER if forest.nodes[vertex].is_required else 0
            for at in range(matcher.start[vertex], matcher.start[vertex + 1]):
                potential = min(potential, matcher.weights[matcher.arcs[at] >> 1])
            potential = 0 if potential == NEVER else potential
            reset_vertex(forest, vertex, potential)
            loosen(forest, vertex)
            matcher.objective += potential
            matcher.drift = max(matcher.drift, potential, -potential)
