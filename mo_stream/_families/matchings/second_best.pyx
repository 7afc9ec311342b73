"""The second best of a matching: one vertex gives up its choice, and a search from the kept duals finds it another.

A vertex's choice is its edge, or to stay unmatched. Vertices have positions (see `ledger.pxd`), roughly in the order of
their cheapest change in the first matching. A branch bans the choice of one vertex, and holds the vertices after it.

A cell's vector holds the nodes of `blossoms.pxd`, each vertex's choice, each edge's ban, and the drift. Searches work
on those nodes in place, and the journal undoes them. While vertices are being held, the nodes' matching may turn into
another of the same cost, which is why the choices are kept apart from it.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from ..._support.arrays cimport NEVER, Ints, block_at, ints_of, length_of, size_of
from ..._support.ledger cimport (
    ESTIMATED,
    ROOT,
    UNFLAGGED,
    LedgerRanker,
    Split,
    add_branch,
    assign,
    front,
    horizon,
    is_exact,
    open_cell,
    reopen,
    return_branch,
    take_branch,
    unsplit,
)
from ..._support.sorting cimport sort_by
from ..._support.usage cimport Bits, Usage, set_bit, usage_of_bits
from .augmenting cimport (
    DEAREST,
    DRIFTED,
    MATCHED,
    Matcher,
    displace,
    is_held,
    match_loose,
    prepare_matcher,
    start_afresh,
)
from .blossoms cimport NONE, Journal, Node, Nodes, Saved, edit, isolate, match, prepare_forest, undo, unmatch

cdef int64_t FIELDS = sizeof(Node) // sizeof(int64_t)


@cython.final
@cython.no_gc
cdef class Augmentations(LedgerRanker):
    """A branch is a position; the estimated one is explained at `list_branches`."""

    cdef Matcher matcher
    cdef Ints choice
    cdef Ints drift
    cdef Ints loss  # a matching without this edge costs at least so much more than the first
    cdef Ints order  # the vertices by position; past `placed_count` that is provisional
    cdef int64_t placed_count
    cdef Bits bits

    def __init__(self, tail, head, weights, penalty, table, int64_t drift):
        cdef int64_t size = size_of(tail), count = length_of(table, 0) // 2, edge_count = 0
        memory, matcher, forest = self.memory, &self.matcher, &self.matcher.forest
        self.open_ledger(2 * count * FIELDS + count + size + 1, 1)
        memcpy(self.ledger.vector, ints_of(table), 2 * count * sizeof(Node))
        self.choice = self.ledger.vector + 2 * count * FIELDS
        matcher.banned, self.drift = self.choice + count, self.choice + count + size
        self.drift[0], self.order, self.bits = drift, memory.ints(count), <Bits>memory.zeroed(size // 64 + 1, 8)
        matcher.weights, matcher.price, end = memory.ints(size), memory.ints(size), memory.ints(2 * size)
        prepare_forest(forest, memory, <Nodes>block_at(self.ledger.vector, 2 * count * sizeof(Node)), count, end)
        forest.journal = <Journal>memory.take(4 * count, sizeof(Saved))
        tails, heads, given, penalties = ints_of(tail), ints_of(head), ints_of(weights), ints_of(penalty)
        edges, self.loss = memory.ints(size), memory.ints(size)
        for edge in range(size):
            end[2 * edge], end[2 * edge + 1], matcher.weights[edge] = heads[edge], tails[edge], given[edge]
            # A matching within Δ of the first uses no edge of a price above Δ.
            matcher.price[edge] = 0 if forest.nodes[tails[edge]].matched == 2 * edge else penalties[edge]
            self.loss[edge] = penalties[edge] - matcher.price[edge]
            if matcher.price[edge] < NEVER:
                edges[edge_count], edge_count = edge, edge_count + 1
        sort_by(edges, edge_count, matcher.price, memory.ints(size))
        prepare_matcher(matcher, memory, edges, edge_count)
        for vertex in range(count):
            self.choice[vertex] = forest.nodes[vertex].matched
            self.order[vertex] = matcher.position[vertex] = vertex
        return_branch(&self.ledger, ROOT, 0, ESTIMATED)

    cdef Split split(self, int64_t cell) except *:
        ledger = &self.ledger
        if front(ledger, cell).key == NEVER:
            return unsplit(cell, NEVER)
        branch = take_branch(ledger, cell)
        if is_exact(branch):
            taken = split_off(self, branch.item, branch.key)
            return Split(cell, front(ledger, cell).key, taken, list_branches(self, taken, 0, 0))
        reopen(ledger)
        return unsplit(cell, list_branches(self, cell, branch.item & UNFLAGGED, branch.key))

    cdef Usage read(self):
        cdef int64_t count = 0
        for vertex in range(self.matcher.forest.count):
            if self.choice[vertex] != NONE and self.choice[vertex] & 1:
                set_bit(self.bits, self.choice[vertex] >> 1)
                count += 1
        return usage_of_bits(self.bits, count)


cdef inline int64_t mate_of(Augmentations state, int64_t vertex) noexcept:
    """In the visited cell's best; an unmatched vertex is its own."""
    return vertex if state.choice[vertex] == NONE else state.matcher.forest.end[state.choice[vertex]]


cdef inline int64_t over_visited(Augmentations state, int64_t over_first) noexcept:
    return over_first - state.ledger.cells[state.ledger.visited].cost if over_first < DEAREST else NEVER


cdef void begin(Augmentations state, int64_t limit) noexcept:
    """Start work on the visited cell, with the edges that matter up to an extra cost of `limit`."""
    matcher, cell = &state.matcher, &state.ledger.cells[state.ledger.visited]
    matcher.forest.level, matcher.drift = 1, state.drift[0]
    matcher.last, matcher.least_passed = min(<int64_t>cell.position, matcher.forest.count - 1), NEVER
    matcher.most_price = cell.cost + limit if cell.cost + limit < DEAREST else NEVER


cdef void hold_after(Augmentations state, int64_t last) noexcept:
    """Take the vertices after a position out of the graph with their choices, and mend the duals of the rest."""
    matcher, forest = &state.matcher, &state.matcher.forest
    for position in range(matcher.last, last, -1):
        vertex = state.order[position]
        arc, mate = state.choice[vertex], mate_of(state, vertex)
        if matcher.position[mate] <= position:
            isolate(forest, vertex)
            isolate(forest, mate)
            if forest.nodes[vertex].matched != arc:
                unmatch(forest, vertex)
                if arc != NONE:
                    unmatch(forest, mate)
                    match(forest, arc)
    matcher.last, matcher.objective, matcher.cutoff = last, 0, 2 * DEAREST
    if match_loose(matcher, NEVER) != MATCHED:
        start_afresh(matcher, state.order, last + 1)
        match_loose(matcher, NEVER)


cdef int64_t change_choice(Augmentations state, int64_t vertex, int64_t limit) noexcept:
    """The least extra cost if a vertex gives up its choice, with that matching in the nodes; above `limit`, a bound."""
    cdef int64_t extra
    matcher, arc = &state.matcher, state.choice[vertex]
    if arc == NONE:
        edit(&matcher.forest, vertex).is_required = True
    else:
        matcher.banned[arc >> 1] = True
    matcher.objective, matcher.cutoff = 0, 2 * limit
    if displace(matcher, vertex) == DRIFTED:
        start_afresh(matcher, state.order, matcher.last + 1)
        matcher.objective = matcher.objective - doubled_cost(state) if match_loose(matcher, NEVER) == MATCHED else NEVER
    if arc != NONE:
        matcher.banned[arc >> 1] = False
    extra = (matcher.objective + 1) >> 1
    return min(extra if extra < DEAREST else NEVER, over_visited(state, matcher.least_passed))


cdef int64_t doubled_cost(Augmentations state) noexcept:
    """Of the choices that are not held."""
    cdef int64_t total = 0
    for position in range(state.matcher.last + 1):
        vertex = state.order[position]
        if state.choice[vertex] != NONE and not is_held(&state.matcher, vertex):
            total += state.matcher.weights[state.choice[vertex] >> 1]
    return total


cdef void place_changed(Augmentations state) noexcept:
    """Give their final positions to the vertices whose choice has just changed."""
    forest, position = &state.matcher.forest, state.matcher.position
    for index in range(forest.saved_count):
        vertex = forest.journal[index].number
        if vertex >= forest.count or forest.nodes[vertex].matched == state.choice[vertex]:
            continue
        for side in range(2):
            placed = mate_of(state, vertex) if side else vertex
            if position[placed] >= state.placed_count:
                other = state.order[state.placed_count]
                state.order[position[placed]], position[other] = other, position[placed]
                state.order[state.placed_count], position[placed] = placed, state.placed_count
                state.placed_count += 1


cdef int64_t branch_cost(Augmentations state, int64_t position, int64_t limit) noexcept:
    """Above `limit`, a lower bound. The vertices after the position stay held."""
    matcher, forest, vertex = &state.matcher, &state.matcher.forest, state.order[position]
    if matcher.position[mate_of(state, vertex)] > position:
        return NEVER
    if state.choice[vertex] != NONE and state.loss[state.choice[vertex] >> 1] > matcher.most_price:
        return over_visited(state, state.loss[state.choice[vertex] >> 1])
    hold_after(state, position)
    forest.level, saved_count, drift = 2, forest.saved_count, matcher.drift
    cost = change_choice(state, vertex, limit)
    if cost <= limit and position >= state.placed_count:
        place_changed(state)
    undo(forest, saved_count)
    forest.level, matcher.drift = 1, drift
    return cost


cdef int64_t list_branches(Augmentations state, int64_t cell, int64_t listed, int64_t bound) except -1:
    """Give the visited cell its branches up to the horizon, but not those below `listed`, which it has had.

    One estimated branch stands for the rest, and notes where they start. In the root, a change within the horizon
    first gets its vertices placed, so no branch is listed at a provisional position.
    """
    ledger = &state.ledger
    cdef int64_t limit = horizon(ledger, cell, horizon(ledger, cell, bound)), rest = NEVER
    if not state.placed_count:  # a pass over the whole graph is dear, and none has found anything yet
        limit = 4 * min(bound, DEAREST >> 2)
    limit = DEAREST if limit >= UNFLAGGED else limit
    begin(state, limit)
    position = state.matcher.last
    try:
        while position >= 0:
            placed_count = state.placed_count
            cost = branch_cost(state, position, limit)
            if placed_count < state.placed_count:
                continue
            if cost > limit:
                rest = min(rest, cost)
            elif cost >= listed:
                add_branch(ledger, cost, position)
            position -= 1
    finally:
        undo(&state.matcher.forest, 0)
    if rest < NEVER:
        add_branch(ledger, rest, ESTIMATED + limit + 1)
    return front(ledger, cell).key


cdef int64_t split_off(Augmentations state, int64_t position, int64_t cost) except -1:
    """Make a branch of the visited cell a cell of its own, and visit that. Its duals must hold for all edges."""
    ledger, matcher, forest = &state.ledger, &state.matcher, &state.matcher.forest
    cdef int64_t vertex = state.order[position], arc = state.choice[vertex], choices = 2 * forest.count * FIELDS
    begin(state, DEAREST)
    hold_after(state, position)
    change_choice(state, vertex, cost)
    saved_count = forest.saved_count
    undo(forest, 0)
    for index in range(saved_count):
        saved = &forest.journal[index]
        if saved.number < forest.count:
            assign(ledger, choices + saved.number, saved.node.matched)
        # A vertex after the position is never looked at again.
        if saved.number < forest.count and matcher.position[saved.number] > position:
            continue
        fields = <int64_t*>&saved.node
        for field in range(FIELDS):
            assign(ledger, saved.number * FIELDS + field, fields[field])
    if arc != NONE:
        assign(ledger, choices + forest.count + (arc >> 1), True)
    assign(ledger, <int64_t*>state.drift - <int64_t*>ledger.vector, matcher.drift)
    return open_cell(ledger, position, cost)
