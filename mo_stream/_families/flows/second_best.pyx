"""The second best of a flow: the best one, with a unit sent round a proper minimal cycle.

A flow is fixed by its amounts on the arcs outside a spanning tree, so only these get positions (see `ledger.pxd`), in
the order of their cheapest cycle in the first flow's residual graph. A branch raises, or lowers, the arc at one
position and holds those after it. Its best flow follows from a shortest path that closes the cycle without that arc.

Residual arcs are known by number: 2e along arc e, and 2e + 1 against it. A cell's vector holds the flow on each arc
and then a potential for each node, under which no residual arc of the cell has a negative cost.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport llabs

from ..._support.arrays cimport NEVER, Ints, SmallInts, ints_of, size_of
from ..._support.dijkstra cimport Dijkstra, distance_to, prepare_dijkstra, reach, settle_next, start_at
from ..._support.heap cimport Entry, heapify
from ..._support.ledger cimport (
    ESTIMATED,
    LAST_POSITION,
    ROOT,
    UNFLAGGED,
    UNLISTED,
    Ledger,
    LedgerRanker,
    Split,
    add_branch,
    change,
    front,
    horizon,
    is_exact,
    is_unsettled,
    next_change,
    open_cell,
    replay,
    return_branch,
    take_branch,
    unsplit,
    visit,
)
from ..._support.usage cimport Bits, Usage, blank_usage, lowest_bit, set_bit

cdef enum:
    PLACED = 0  # the two sets of adjacency lists
    ALL = 1
    MANY_BRANCHES = 64


cdef struct Arc "mo_arc":
    int32_t[2] ends
    int32_t[2][2] next_out  # in each set of lists, for each direction
    int64_t usable_from  # the first position whose cycles may use it; the lists of placed arcs are in this order
    int64_t reduced
    int64_t lower
    int64_t upper


cdef struct Node "mo_node":
    int32_t parent
    int32_t upward  # the residual arc to its parent, or -1 below the artificial root
    int32_t depth
    int32_t[2] first_out
    int32_t last_placed
    int32_t open_out  # scratch: the open residual arcs out of it, and into it
    int32_t open_in


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_arc, Arcs); MO_ARRAY(struct mo_node, Nodes);"""
    ctypedef Arc* Arcs
    ctypedef Node* Nodes


@cython.final
cdef class Cycles(LedgerRanker):
    """A placed branch is 2 × position, plus 1 if it lowers the arc. An unlisted one is a residual arc."""

    cdef Dijkstra search
    cdef Arcs arcs
    cdef Nodes nodes
    cdef int64_t arc_count
    cdef Ints flow
    cdef Ints potential
    cdef SmallInts placed
    cdef int64_t placed_count
    cdef SmallInts linked
    cdef int64_t linked_count
    cdef Bits ever_used
    cdef SmallInts cycle
    cdef int64_t cycle_length
    cdef Ints merged  # all zero between uses
    cdef SmallInts slots

    def __init__(self, tail, head, box, basis):
        count, node_count, memory = size_of(tail), size_of(basis.parent), self.memory
        self.open_ledger(count + node_count, count)
        prepare_dijkstra(&self.search, memory, node_count)
        self.arc_count, self.flow, self.potential = count, self.ledger.vector, self.ledger.vector + count
        self.arcs, self.nodes = <Arcs>memory.take(count, sizeof(Arc)), <Nodes>memory.take(node_count, sizeof(Node))
        self.placed = <SmallInts>memory.take(count, sizeof(int32_t))
        self.linked = <SmallInts>memory.take(count, sizeof(int32_t))
        self.cycle = <SmallInts>memory.take(node_count + 1, sizeof(int32_t))
        self.slots = <SmallInts>memory.take(3 * (count + node_count), sizeof(int32_t))
        self.ever_used, self.merged = <Bits>memory.zeroed(count // 64 + 1, 8), memory.filled(count + node_count, 0)
        tails, heads, lower, upper = ints_of(tail), ints_of(head), ints_of(box.lower), ints_of(box.upper)
        parent, tree_arc, depth = ints_of(basis.parent), ints_of(basis.tree_arc), ints_of(basis.depth)
        flow, reduced, root = ints_of(basis.flow), ints_of(basis.reduced), &self.ledger.cells[ROOT]
        for number in range(node_count):
            node = &self.nodes[number]
            node.parent, node.depth = parent[number], depth[number]
            node.upward = -1 if tree_arc[number] < 0 else 2 * tree_arc[number] + (tails[tree_arc[number]] != number)
            node.first_out[PLACED] = node.first_out[ALL] = node.last_placed = -1
        for number in range(count - 1, -1, -1):
            arc = &self.arcs[number]
            arc.ends[0], arc.ends[1], arc.usable_from = tails[number], heads[number], LAST_POSITION
            arc.reduced, arc.lower, arc.upper = reduced[number], lower[number], upper[number]
            for way in range(1, -1, -1):
                node = &self.nodes[arc.ends[way]]
                arc.next_out[PLACED][way], arc.next_out[ALL][way] = -1, node.first_out[ALL]
                node.first_out[ALL] = 2 * number + way
            if flow[number]:
                self.flow[number] = flow[number]
                set_bit(self.ever_used, number)
            if arc.lower < arc.upper and tree_arc[tails[number]] != number and tree_arc[heads[number]] != number:
                closing = 2 * number + <int64_t>(flow[number] > arc.lower)
                self.ledger.branches[root.branch_count] = Entry(llabs(arc.reduced), UNLISTED + closing)
                root.branch_count += 1
        heapify(self.ledger.branches, root.branch_count)

    def change(self, int64_t cell, /):
        self.check_cell(cell)
        cdef int64_t count = 0, words = 0, at, own = cell
        cdef Ledger ledger = self.ledger
        while own != ROOT:
            words += ledger.cells[own].changes_end - ledger.cells[own - 1].changes_end
            own = ledger.cells[own].parent
        usage = blank_usage(words)
        while cell != ROOT:
            at = ledger.cells[cell - 1].changes_end
            while at < ledger.cells[cell].changes_end:
                one = next_change(&ledger, &at)
                usage.element[count], usage.amount[count] = one.slot, one.delta
                count += one.slot < self.arc_count
            cell = ledger.cells[cell].parent
        usage.count = count
        return usage

    cdef Split split(self, int64_t cell) except *:
        ledger = &self.ledger
        if not is_exact(front(ledger, cell)):
            return unsplit(cell, settle(self, cell))
        branch = take_branch(ledger, cell)
        kept_bound = settle(self, cell)
        taken = split_off(self, branch.item, branch.key)
        return Split(cell, kept_bound, taken, settle(self, taken))

    cdef Usage read(self):
        cdef int64_t count = 0
        cdef uint64_t rest
        for word in range(self.arc_count // 64 + 1):
            rest = self.ever_used[word]
            while rest:
                self.slots[count] = 64 * word + lowest_bit(rest)
                count += self.flow[self.slots[count]] != 0
                rest &= rest - 1
        usage = blank_usage(count)
        for index in range(count):
            usage.element[index], usage.amount[index] = self.slots[index], self.flow[self.slots[index]]
        return usage


cdef inline int64_t start_of(Cycles cycles, int64_t residual) noexcept:
    return cycles.arcs[residual >> 1].ends[residual & 1]


cdef inline int64_t closing_arc(Cycles cycles, int64_t branch) noexcept:
    return 2 * cycles.placed[branch >> 1] + (branch & 1)


cdef int64_t settle(Cycles cycles, int64_t cell) noexcept:
    """Work on the visited cell until its second best is known, or known to be far off; give its bound."""
    ledger = &cycles.ledger
    limit = horizon(ledger, cell, front(ledger, cell).key)
    cutoff = limit + min(limit, NEVER - 1 - limit)
    while is_unsettled(ledger, cell, limit):
        branch = take_branch(ledger, cell).item
        number = branch & UNFLAGGED
        if branch & UNLISTED:
            cost = shortest_cycle(cycles, number, LAST_POSITION, cutoff)
            # Positions must follow the cost, so an arc waits while another may be cheaper.
            if cost <= min(cutoff, front(ledger, cell).key):
                branch = ESTIMATED + 2 * place(cycles, number >> 1) + (number & 1)
        else:
            cost = shortest_cycle(cycles, closing_arc(cycles, number), number >> 1, cutoff)
            branch = number if cost <= cutoff else branch
        return_branch(ledger, cell, cost, branch)
    return front(ledger, cell).key


cdef int64_t place(Cycles cycles, int64_t arc) noexcept:
    """Give an arc the next position, and make the tree arcs of its fundamental cycle usable from there on."""
    cdef int64_t position = cycles.placed_count, node = cycles.arcs[arc].ends[0], other = cycles.arcs[arc].ends[1]
    cycles.placed[position], cycles.placed_count = arc, position + 1
    while node != other:
        if cycles.nodes[node].depth < cycles.nodes[other].depth:
            node, other = other, node
        upward = cycles.nodes[node].upward
        if upward >= 0 and cycles.arcs[upward >> 1].usable_from == LAST_POSITION:
            link(cycles, upward >> 1, position)
        node = cycles.nodes[node].parent
    link(cycles, arc, position + 1)
    return position


cdef void link(Cycles cycles, int64_t arc, int64_t position) noexcept:
    cycles.arcs[arc].usable_from, cycles.linked[cycles.linked_count] = position, arc
    cycles.linked_count += 1
    set_bit(cycles.ever_used, arc)
    for residual in range(2 * arc, 2 * arc + 2):
        node = &cycles.nodes[start_of(cycles, residual)]
        if node.last_placed < 0:
            node.first_out[PLACED] = residual
        else:
            cycles.arcs[node.last_placed >> 1].next_out[PLACED][node.last_placed & 1] = residual
        node.last_placed = residual


cdef inline int64_t residual_cost(Cycles cycles, int64_t residual) noexcept:
    """The cost of a unit on a residual arc under the visited cell's potentials; NEVER if it has no room."""
    arc, flow = &cycles.arcs[residual >> 1], cycles.flow[residual >> 1]
    along = arc.reduced + (cycles.potential[arc.ends[0]] - cycles.potential[arc.ends[1]])
    if residual & 1:
        return -along if flow > arc.lower else NEVER
    return along if flow < arc.upper else NEVER


cdef bint follow_tree(Cycles cycles, int64_t closing) noexcept:
    """Try to close the cycle through the tree at no cost, which no path can beat."""
    cdef int64_t rising = start_of(cycles, closing ^ 1), falling = start_of(cycles, closing), length = 0, residual
    nodes = cycles.nodes
    while rising != falling:
        if nodes[rising].depth >= nodes[falling].depth:
            residual, rising = nodes[rising].upward, nodes[rising].parent
        else:
            residual, falling = nodes[falling].upward ^ 1, nodes[falling].parent
        if residual < 0 or residual_cost(cycles, residual) != 0:
            return False
        cycles.cycle[length] = residual
        length += 1
    cycles.cycle_length = length
    return True


cdef int64_t shortest_cycle(Cycles cycles, int64_t closing, int64_t position, int64_t cutoff) noexcept:
    """The cost of the cheapest proper cycle through `closing`; above `cutoff`, only a lower bound on it.

    The path that closes it lies in `cycle` if `cycle_length` is at least 0, and otherwise in `search`.
    """
    cdef int64_t start_cost = residual_cost(cycles, closing), goal = start_of(cycles, closing), beyond = NEVER, residual
    cdef int lists = ALL if position == LAST_POSITION else PLACED
    if follow_tree(cycles, closing):
        return start_cost
    cycles.cycle_length = -1
    search, arcs = &cycles.search, cycles.arcs
    start_at(search, start_of(cycles, closing ^ 1), start_cost)
    while True:
        node = settle_next(search, min(cutoff, distance_to(search, goal) - 1))
        if node < 0:
            return min(distance_to(search, goal), beyond)
        residual, cost = cycles.nodes[node].first_out[lists], distance_to(search, node)
        while residual >= 0 and arcs[residual >> 1].usable_from <= position:
            arc_cost = residual_cost(cycles, residual)
            if arc_cost < NEVER and residual >> 1 != closing >> 1:
                if cost + arc_cost <= cutoff:
                    reach(search, start_of(cycles, residual ^ 1), cost + arc_cost, residual)
                elif distance_to(search, start_of(cycles, residual ^ 1)) == NEVER:
                    beyond = min(beyond, cost + arc_cost)
            residual = arcs[residual >> 1].next_out[lists][residual & 1]


cdef int64_t split_off(Cycles cycles, int64_t branch, int64_t cost) except -1:
    """Make a branch of the visited cell a cell of its own, and visit that."""
    ledger, position, closing = &cycles.ledger, branch >> 1, closing_arc(cycles, branch)
    shortest_cycle(cycles, closing, position, cost)
    if cycles.cycle_length < 0:
        adopt_search(cycles, closing, cost)
    cycles.cycle[cycles.cycle_length] = closing
    for index in range(cycles.cycle_length + 1):
        change(ledger, cycles.cycle[index] >> 1, 1 - 2 * (cycles.cycle[index] & 1))
    parent = ledger.cells[ledger.visited]
    if parent.position == position:
        skip_parent(cycles)
        cost += parent.cost - ledger.cells[parent.parent].cost
    taken = open_cell(ledger, position, cost)
    add_branches(cycles, branch)
    return taken


cdef int adopt_search(Cycles cycles, int64_t closing, int64_t cost) except -1:
    """Lower the potentials so that the shortest path costs nothing either way, and put it in `cycle`."""
    cdef int64_t node, length = 0
    search = &cycles.search
    for index in range(search.reached_count):
        node = search.reached[index]
        change(&cycles.ledger, cycles.arc_count + node, min(distance_to(search, node) - cost, 0))
        if cycles.potential[node] < -(NEVER >> 1):
            raise OverflowError("the potentials of this stream have passed the limit of 2^61")
    node = start_of(cycles, closing)
    while node != start_of(cycles, closing ^ 1):
        cycles.cycle[length] = search.labels[node].via
        node, length = start_of(cycles, search.labels[node].via), length + 1
    cycles.cycle_length = length
    return 0


cdef int skip_parent(Cycles cycles) except -1:
    """Restate the changes so far against the grandparent, so that a million units on one cycle make no long chain."""
    ledger = &cycles.ledger
    parent, start = ledger.visited, ledger.cells[ledger.cell_count - 1].changes_end
    count = merge_changes(cycles, start, ledger.change_count, 0)
    count = merge_changes(cycles, ledger.cells[parent - 1].changes_end, ledger.cells[parent].changes_end, count)
    replay(ledger, start, ledger.change_count, -1)
    ledger.change_count = start
    visit(ledger, ledger.cells[parent].parent)
    for index in range(count):
        change(ledger, cycles.slots[index], cycles.merged[cycles.slots[index]])
        cycles.merged[cycles.slots[index]] = 0
    return 0


cdef int64_t merge_changes(Cycles cycles, int64_t start, int64_t end, int64_t count) noexcept:
    while start < end:
        one = next_change(&cycles.ledger, &start)
        cycles.merged[one.slot] += one.delta
        cycles.slots[count], count = one.slot, count + 1
    return count


cdef int add_branches(Cycles cycles, int64_t origin) except -1:
    """The newest cell may move its own arc further the same way, and every earlier arc either way."""
    counted = count_open_arcs(cycles, origin >> 1)
    for branch in range(origin + 1):
        closing = closing_arc(cycles, branch)
        cost = residual_cost(cycles, closing)
        if cost < NEVER and branch != origin ^ 1 and not (counted and is_dead_end(cycles, closing)):
            add_branch(&cycles.ledger, cost, ESTIMATED + branch)
    return 0


cdef bint count_open_arcs(Cycles cycles, int64_t position) noexcept:
    """In a cell with many branches, count the open residual arcs at each node, and tell whether that was done.

    Where one unit chooses among thousands of routes, this shows at once that nearly all branches are empty.
    """
    cdef int64_t count = 0
    cdef int rises, falls
    if position < MANY_BRANCHES:
        return False
    while count < cycles.linked_count and cycles.arcs[cycles.linked[count]].usable_from <= position:
        for way in range(2):
            node = &cycles.nodes[cycles.arcs[cycles.linked[count]].ends[way]]
            node.open_out = node.open_in = 0
        count += 1
    for index in range(count):
        arc, flow = &cycles.arcs[cycles.linked[index]], cycles.flow[cycles.linked[index]]
        rises, falls = flow < arc.upper, flow > arc.lower
        tail, head = &cycles.nodes[arc.ends[0]], &cycles.nodes[arc.ends[1]]
        tail.open_out += rises
        head.open_in += rises
        head.open_out += falls
        tail.open_in += falls
    return True


cdef inline bint is_dead_end(Cycles cycles, int64_t closing) noexcept:
    tail, head = start_of(cycles, closing), start_of(cycles, closing ^ 1)
    return tail != head and (cycles.nodes[head].open_out == 0 or cycles.nodes[tail].open_in == 0)
