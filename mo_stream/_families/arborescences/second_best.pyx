"""The second best of an arborescence (Camerini, Fratta and Maffioli 1980), read off the groups of `edmonds.pxd`.

It comes from one swap: a new arc becomes the entry of a group around its head, and the group is expanded anew. The
arc's tail must not hang below the old entry, and the largest such group is the cheapest. A cell is split on that arc.

Arcs are numbered in the order of their reduced weight in the first solve. A solution within Δ of the first uses only
arcs of reduced weight up to Δ, so cells look only at the early arcs, and at more of them as the stream goes on.
A cell's vector (see `ledger.pxd`) holds each node's arc, then whether that arc is forced, then whether each arc is
banned. Its one branch is the arc to swap in.
"""

cimport cython
from libc.stdint cimport int64_t

from ..._support.arrays cimport NEVER, Ints, ints_of, size_of
from ..._support.heap cimport Entry
from ..._support.ledger cimport (
    ESTIMATED,
    ROOT,
    LedgerRanker,
    Split,
    add_branch,
    assign,
    front,
    is_exact,
    open_cell,
    return_branch,
    take_branch,
    unsplit,
    visit,
)
from ..._support.sorting cimport sort_by
from ..._support.usage cimport Bits, Usage, set_bit, usage_of_bits
from .edmonds cimport ROOT_PRICE, SPREAD, Edmonds, lowest_over, number_tree, prepare_edmonds, reduced_below, solve

cdef enum:
    SPARE_ARCS = 16


@cython.final
@cython.no_gc
cdef class Swaps(LedgerRanker):
    cdef Edmonds edmonds
    cdef Ints element
    cdef Ints reduced  # ascending, with NEVER after the last arc
    cdef int64_t arc_count
    cdef int64_t early_count
    cdef Ints open_arcs  # the early arcs that the cell last solved allows
    cdef int64_t open_count
    cdef Bits bits

    def __init__(self, tail, head, weights, penalty, arc_into):
        size, nodes, memory, edmonds = size_of(tail), size_of(arc_into), self.memory, &self.edmonds
        self.open_ledger(2 * nodes + size, 1)
        prepare_edmonds(edmonds, memory, size, nodes)
        self.element, self.reduced, self.open_arcs = memory.ints(size), memory.ints(size + 1), memory.ints(size)
        self.bits, keys = <Bits>memory.zeroed(size // 64 + 1, 8), memory.ints(size)
        tails, heads, given = ints_of(tail), ints_of(head), ints_of(weights)
        penalties, best = ints_of(penalty), ints_of(arc_into)
        for arc in range(size):
            keys[arc] = -1 if best[heads[arc]] == arc else penalties[arc]  # those of the best go first
            if keys[arc] < NEVER:
                self.element[self.arc_count], self.arc_count = arc, self.arc_count + 1
        sort_by(self.element, self.arc_count, keys, self.open_arcs)
        for number in range(self.arc_count):
            arc = self.element[number]
            edmonds.tail[number], edmonds.head[number], self.reduced[number] = tails[arc], heads[arc], keys[arc]
            edmonds.weights[number] = given[arc] + (ROOT_PRICE if tails[arc] == nodes else 0)
            if number < nodes:
                self.ledger.vector[heads[arc]] = number
        self.reduced[self.arc_count], self.early_count, edmonds.preferred = NEVER, nodes, self.ledger.vector
        return_branch(&self.ledger, ROOT, 0, ESTIMATED)

    cdef Split split(self, int64_t cell) except *:
        ledger, nodes = &self.ledger, self.edmonds.root
        branch, cost = take_branch(ledger, cell), ledger.cells[cell].cost
        if not is_exact(branch):
            if cost + branch.key >= self.reduced[self.early_count]:
                self.early_count = min(self.early_count + (self.early_count - nodes) // 2 + SPARE_ARCS, self.arc_count)
            solve_visited(self)
            branch = cheapest_swap(self, cost)
            return_branch(ledger, cell, branch.key, branch.item)
            return unsplit(cell, branch.key)
        assign(ledger, self.edmonds.head[branch.item], branch.item)
        assign(ledger, nodes + self.edmonds.head[branch.item], 1)
        taken = open_solved(self, branch.key)
        visit(ledger, cell)
        assign(ledger, 2 * nodes + branch.item, 1)
        kept = open_solved(self, 0)
        return Split(kept, front(ledger, kept).key, taken, front(ledger, taken).key)

    cdef Usage read(self):
        for node in range(self.edmonds.root):
            set_bit(self.bits, self.element[self.ledger.vector[node]])
        return usage_of_bits(self.bits, self.edmonds.root)


cdef int64_t open_solved(Swaps state, int64_t extra) except -1:
    """Record the constraints just added as a new cell, with its best and its branch."""
    ledger = &state.ledger
    solve_visited(state)
    for node in range(state.edmonds.root):
        assign(ledger, node, state.edmonds.groups[node].entry)
    cell = open_cell(ledger, 0, extra)
    branch = cheapest_swap(state, ledger.cells[cell].cost)
    add_branch(ledger, branch.key, branch.item)
    return cell


cdef void solve_visited(Swaps state) noexcept:
    cdef int64_t count = 0, nodes = state.edmonds.root
    arc_into, head = state.ledger.vector, state.edmonds.head
    forced, banned = arc_into + nodes, arc_into + 2 * nodes
    for arc in range(state.early_count):
        if not banned[arc] and (not forced[head[arc]] or arc_into[head[arc]] == arc):
            state.open_arcs[count], count = arc, count + 1
    state.open_count = count
    solve(&state.edmonds, state.open_arcs, count)


cdef void number_by_entries(Edmonds* edmonds) noexcept:
    """Give each group the range of the nodes that hang below its entry."""
    groups, root = edmonds.groups, edmonds.root
    for node in range(root):
        groups[node].parent = edmonds.tail[groups[node].entry]
    number_tree(edmonds, root)
    for group in range(root + 1, edmonds.top + 1):
        node = root if group == edmonds.top else edmonds.head[groups[group].entry]
        groups[group].first, groups[group].size = groups[node].first, groups[node].size


cdef Entry cheapest_swap(Swaps state, int64_t cost) noexcept:
    """The branch of the cell just solved, whose best is `cost` over the first."""
    cdef Entry best = Entry(SPREAD, ESTIMATED)
    edmonds, beyond_early = &state.edmonds, state.reduced[state.early_count]
    number_by_entries(edmonds)
    for index in range(state.open_count):
        arc = state.open_arcs[index]
        if arc != edmonds.groups[edmonds.head[arc]].entry:
            too_large = lowest_over(edmonds, arc)
            if too_large != edmonds.head[arc] and reduced_below(edmonds, arc, too_large) < best.key:
                best = Entry(reduced_below(edmonds, arc, too_large), arc)
    if cost + best.key > beyond_early:
        return Entry(beyond_early - cost, ESTIMATED)
    return best if is_exact(best) else Entry(NEVER, ESTIMATED)
