# The cells of one compiled stream.
#
# A family keeps a solution, with whatever duals it needs, in one vector of integers. A cell stores only how its vector
# differs from its parent's, and that record never changes. `visit` moves the one scratch vector from cell to cell.
#
# Elements have positions. A cell at position p agrees with its best solution on all elements after p. Its other
# solutions fall into branches, by the last element on which they differ from the best. The best of the cheapest branch
# is the cell's second best, and splitting the cell takes that branch out of it. Families put the elements that are
# cheapest to change first; most cells then have few branches, whatever the size of the input.

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport llabs

from .arrays cimport NEVER, Ints, Memory, SmallInts
from .heap cimport Entries, Entry, pop, push
from .usage cimport Usage


cdef struct Cell "mo_cell":
    int32_t parent
    int32_t position
    int64_t cost  # over the root's, up to 2^60
    int64_t changes_end
    int64_t branches_start
    int64_t branch_count


cdef extern from "arrays.h":
    """MO_ARRAY(struct mo_cell, Cells);"""
    ctypedef Cell* Cells

    # Flags on a branch. They also order equal keys: what is known exactly goes first.
    const int64_t ESTIMATED "(INT64_C(1) << 60)"  # the key is only a lower bound on the cost of the branch
    const int64_t UNLISTED "(INT64_C(1) << 61)"  # it stands for what has no position yet, or no entry of its own
    const int64_t UNFLAGGED "((INT64_C(1) << 60) - 1)"


cdef enum:
    ROOT = 0
    NO_CELL = -1
    LAST_POSITION = 0x7fffffff


cdef struct Change:
    int64_t slot
    int64_t delta


cdef struct Ledger:
    # `change`, `open_cell` and `add_branch` may move any array but `vector`: hold none of them across a call.
    Ints vector
    int64_t visited
    Cells cells
    int64_t cell_count
    int64_t cell_room
    # A change is one word, with its delta above its slot. If the delta does not fit it is 0, and two words follow.
    SmallInts changes
    int64_t change_count
    int64_t change_room
    int slot_bits
    Entries branches  # a heap of (extra cost, branch) for each cell
    int64_t branches_used
    int64_t branch_room


cdef struct Split:
    int64_t kept
    int64_t kept_bound
    int64_t taken
    int64_t taken_bound


cdef class LedgerRanker:
    cdef Memory memory
    cdef Ledger ledger

    cdef int open_ledger(self, int64_t size, int64_t root_room) except -1
    cdef Split split(self, int64_t cell) except *
    cdef Usage read(self)
    cdef int check_cell(self, int64_t cell) except -1


cdef int make_room(Ledger* ledger) except -1


cdef inline Split unsplit(int64_t cell, int64_t bound) noexcept:
    return Split(cell, bound, NO_CELL, NEVER)


cdef inline Change next_change(Ledger* ledger, int64_t* at) noexcept:
    """Decode the change at `at`, and move `at` past it."""
    cdef int64_t word = ledger.changes[at[0]], slot = word & (((<int64_t>1) << ledger.slot_bits) - 1)
    cdef uint64_t low, high
    at[0] += 1
    if word != slot:
        return Change(slot, word >> ledger.slot_bits)
    low, high = <uint32_t>ledger.changes[at[0]], <uint32_t>ledger.changes[at[0] + 1]
    at[0] += 2
    return Change(slot, <int64_t>(high << 32 | low))


cdef inline void replay(Ledger* ledger, int64_t start, int64_t end, int64_t sign) noexcept:
    cdef Ledger local = ledger[0]  # which the compiler knows that no store can touch
    while start < end:
        one = next_change(&local, &start)
        local.vector[one.slot] += sign * one.delta


cdef inline void visit(Ledger* ledger, int64_t cell) noexcept:
    """Make `ledger.vector` that of `cell`. A parent has a smaller number than its child, and changes commute."""
    cdef int64_t leaving = ledger.visited, entering = cell
    cells = ledger.cells
    while leaving != entering:
        if leaving > entering:
            replay(ledger, cells[leaving - 1].changes_end, cells[leaving].changes_end, -1)
            leaving = cells[leaving].parent
        else:
            replay(ledger, cells[entering - 1].changes_end, cells[entering].changes_end, 1)
            entering = cells[entering].parent
    ledger.visited = cell


cdef inline int change(Ledger* ledger, int64_t slot, int64_t delta) except -1:
    """Change the visited vector on the way to a new cell, which `open_cell` then records."""
    if delta == 0:
        return 0
    if ledger.change_count + 3 > ledger.change_room:
        make_room(ledger)
    words = ledger.changes + ledger.change_count
    if llabs(delta) <= INT32_MAX >> ledger.slot_bits:
        words[0] = delta * ((<int64_t>1) << ledger.slot_bits) + slot
        ledger.change_count += 1
    else:
        words[0], words[1], words[2] = slot, <int32_t><uint32_t>delta, <int32_t>(delta >> 32)
        ledger.change_count += 3
    ledger.vector[slot] += delta
    return 0


cdef inline int assign(Ledger* ledger, int64_t slot, int64_t value) except -1:
    return change(ledger, slot, value - ledger.vector[slot])


cdef inline int64_t open_cell(Ledger* ledger, int64_t position, int64_t extra_cost) except -1:
    """Record the changes so far as a child of the visited cell, and visit it. Its branches are added next."""
    if ledger.cell_count == ledger.cell_room:
        make_room(ledger)
    cell, cost = ledger.cell_count, min(ledger.cells[ledger.visited].cost + extra_cost, NEVER >> 2)
    ledger.cells[cell] = Cell(ledger.visited, position, cost, ledger.change_count, ledger.branches_used, 0)
    ledger.cell_count, ledger.visited = cell + 1, cell
    return cell


cdef inline void reopen(Ledger* ledger) noexcept:
    """Let the visited cell, which has no branches left, take new ones."""
    ledger.cells[ledger.visited].branches_start = ledger.branches_used


cdef inline int add_branch(Ledger* ledger, int64_t key, int64_t branch) except -1:
    """Give one more branch to the visited cell, which must have been the last to be opened or reopened."""
    if ledger.branches_used == ledger.branch_room:
        make_room(ledger)
    ledger.branches_used += 1
    return_branch(ledger, ledger.visited, key, branch)
    return 0


cdef inline void return_branch(Ledger* ledger, int64_t cell, int64_t key, int64_t branch) noexcept:
    """Put back a branch that `take_branch` took, unless it has turned out to be empty. The root has room for more."""
    if key < NEVER:
        push(ledger.branches + ledger.cells[cell].branches_start, ledger.cells[cell].branch_count, key, branch)
        ledger.cells[cell].branch_count += 1


cdef inline Entry take_branch(Ledger* ledger, int64_t cell) noexcept:
    ledger.cells[cell].branch_count -= 1
    return pop(ledger.branches + ledger.cells[cell].branches_start, ledger.cells[cell].branch_count + 1)


cdef inline Entry front(Ledger* ledger, int64_t cell) noexcept:
    """The cheapest branch, whose key is the cell's bound."""
    if ledger.cells[cell].branch_count == 0:
        return Entry(NEVER, ESTIMATED)
    return ledger.branches[ledger.cells[cell].branches_start]


cdef inline bint is_exact(Entry branch) noexcept:
    return branch.item <= UNFLAGGED


cdef inline int64_t horizon(Ledger* ledger, int64_t cell, int64_t bound) noexcept:
    """Up to which extra cost it pays to know a cell's branches exactly: a little past where the stream is."""
    bound = min(bound, NEVER - 1)
    return min(bound + (ledger.cells[cell].cost + bound) // 4, NEVER - 1)


cdef inline bint is_unsettled(Ledger* ledger, int64_t cell, int64_t limit) noexcept:
    """Whether the cheapest branch is only estimated, and at no more than `limit`."""
    return front(ledger, cell).key <= limit and not is_exact(front(ledger, cell))
