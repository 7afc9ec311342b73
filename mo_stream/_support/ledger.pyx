"""The base of the compiled rankers; `ledger.pxd` explains how they store their cells."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdlib cimport free

from .arrays cimport resized


cdef class LedgerRanker:
    """A `Ranker` whose cells are numbers.

    All its solutions share one scratch vector. They can be read from any thread, since `split` and `read` hold the GIL
    and run no Python code while they use it.
    """

    def __cinit__(self):
        self.memory = Memory.__new__(Memory)

    def __dealloc__(self):
        free(self.ledger.cells)
        free(self.ledger.changes)
        free(self.ledger.branches)

    @property
    def root(self):
        return ROOT

    @property
    def change(self):
        return None

    def advance(self, int64_t cell, /):
        PyErr_CheckSignals()
        self.check_cell(cell)
        ledger = &self.ledger
        visit(ledger, cell)
        try:
            split = self.split(cell)
        finally:
            # If memory ran out on the way to a new cell, the solutions so far must still read right.
            recorded = ledger.cells[ledger.cell_count - 1].changes_end
            replay(ledger, recorded, ledger.change_count, -1)
            ledger.change_count = recorded
        return split.kept, split.kept_bound, None if split.taken == NO_CELL else <object>split.taken, split.taken_bound

    def usage(self, int64_t cell, /):
        self.check_cell(cell)
        visit(&self.ledger, cell)
        return self.read()

    cdef int open_ledger(self, int64_t size, int64_t root_room) except -1:
        """A root whose vector has `size` zeros, with room for `root_room` branches that `return_branch` gives it."""
        ledger = &self.ledger
        if size >= 1 << 30:
            raise MemoryError("a stream can have at most 2^30 elements and nodes")
        while size >> ledger.slot_bits:
            ledger.slot_bits += 1
        ledger.vector = self.memory.filled(size, 0)
        ledger.branches_used = root_room
        make_room(ledger)
        ledger.cells[ROOT], ledger.cell_count = Cell(NO_CELL, LAST_POSITION, 0, 0, 0, 0), 1
        return 0

    cdef int check_cell(self, int64_t cell) except -1:
        if not 0 <= cell < self.ledger.cell_count:
            raise IndexError(f"there is no cell {cell}")
        return 0

    cdef Split split(self, int64_t cell) except *:
        """`advance`, for the visited cell."""
        raise NotImplementedError

    cdef Usage read(self):
        """The best solution of the visited cell."""
        raise NotImplementedError


cdef int make_room(Ledger* ledger) except -1:
    """Enlarge whichever arrays are full. Memory that is not written to takes no space."""
    if ledger.cell_count >= ledger.cell_room:
        if ledger.cell_count >= 1 << 30:
            raise MemoryError("a stream can have at most 2^30 cells")
        ledger.cells = <Cells>resized(ledger.cells, 2 * ledger.cell_count + 24, sizeof(Cell))
        ledger.cell_room = 2 * ledger.cell_count + 24
    if ledger.change_count + 3 > ledger.change_room:
        ledger.changes = <SmallInts>resized(ledger.changes, 2 * ledger.change_count + 240, sizeof(int32_t))
        ledger.change_room = 2 * ledger.change_count + 240
    if ledger.branches_used >= ledger.branch_room:
        ledger.branches = <Entries>resized(ledger.branches, 2 * ledger.branches_used + 48, sizeof(Entry))
        ledger.branch_room = 2 * ledger.branches_used + 48
    return 0
