"""The cells of one compiled stream.

A family keeps a solution, with whatever duals it needs, in one vector of integers. A cell stores only how its vector
differs from its parent's, and that record never changes. `visit` moves the one scratch vector from cell to cell.

Elements have positions. A cell at position p agrees with its best solution on all elements after p. Its other
solutions fall into branches, by the last element on which they differ from the best. The best of the cheapest branch
is the cell's second best, and splitting the cell takes that branch out of it. Families put the elements that are
cheapest to change first; most cells then have few branches, whatever the size of the input.
"""

from typing import Any

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .heap import heapify, pop, push
from .jit import allocating_step, atomic_kernel, shared, step

ROOT = 0

# Columns of `Ledger.cells`.
PARENT, POSITION, COST, CHANGES_END, BRANCHES_START, BRANCH_COUNT = range(6)

# Flags on a branch. They also order equal keys: what is known exactly goes first.
ESTIMATED = 1 << 60
"""The key is only a lower bound on the cost of the branch."""
UNPLACED = 1 << 61
"""The branch stands for an element that has no position yet. Only the root has these."""
FLAGS = ESTIMATED | UNPLACED

_LARGEST_COST = 1 << 60


@define
class Ledger:
    """`change`, `open_cell` and `add_branch` may replace any array but `vector`: hold none of them across a call."""

    replaceable = ("cells", "changed_slots", "changed_by", "branches")

    vector: Ints
    visited: int
    cells: Ints
    cell_count: int
    changed_slots: Any
    changed_by: Ints
    change_count: int
    branches: Ints
    """A heap of (extra cost, branch) for each cell."""
    branches_used: int


def new_ledger(vector: Ints, root_keys: Ints, root_branches: Ints, root_room: int = 0) -> Ledger:
    """A ledger whose root has the given vector and branches, and never more branches than that or `root_room`."""
    count = len(root_keys)
    room = max(count, root_room)
    branches = np.empty((room + 1024, 2), np.int64)
    branches[:count, 0], branches[:count, 1] = root_keys, root_branches
    cells = np.zeros((256, 6), np.int64)
    cells[ROOT] = -1, NEVER, 0, 0, 0, count
    _order_root(branches, count)
    return shared(Ledger(vector, ROOT, cells, 1, np.empty(1024, np.int32), np.empty(1024, np.int64), 0, branches, room))


@atomic_kernel
def _order_root(branches: Ints, count: int) -> None:
    heapify(branches, 0, count)


@step
def visit(ledger: Ledger, cell: int) -> None:
    """Make `ledger.vector` that of `cell`. A parent has a smaller number than its child, and changes commute."""
    vector, cells, slots, deltas = ledger.vector, ledger.cells, ledger.changed_slots, ledger.changed_by
    leaving, entering = ledger.visited, cell
    while leaving != entering:
        if leaving > entering:
            for change in range(cells[leaving - 1, CHANGES_END], cells[leaving, CHANGES_END]):
                vector[slots[change]] -= deltas[change]
            leaving = cells[leaving, PARENT]
        else:
            for change in range(cells[entering - 1, CHANGES_END], cells[entering, CHANGES_END]):
                vector[slots[change]] += deltas[change]
            entering = cells[entering, PARENT]
    ledger.visited = cell


@allocating_step
def enlarged(array: Any) -> Any:
    """A copy with room for four times the rows; memory that is not written to takes no space."""
    longer = np.empty((4 * len(array),) + array.shape[1:], array.dtype)  # noqa: RUF005 (numba has no starred tuples)
    source, target = array.flat, longer.flat
    for index in range(array.size):
        target[index] = source[index]
    return longer


@allocating_step
def _make_room(ledger: Ledger) -> None:
    if ledger.change_count == len(ledger.changed_by):
        ledger.changed_slots, ledger.changed_by = enlarged(ledger.changed_slots), enlarged(ledger.changed_by)
    if ledger.cell_count == len(ledger.cells):
        ledger.cells = enlarged(ledger.cells)
    if ledger.branches_used == len(ledger.branches):
        ledger.branches = enlarged(ledger.branches)


@step
def change(ledger: Ledger, slot: int, delta: int) -> None:
    """Change the visited vector on the way to a new cell, which `open_cell` then records."""
    if delta != 0:
        count = ledger.change_count
        if count == len(ledger.changed_by):
            _make_room(ledger)
        ledger.changed_slots[count], ledger.changed_by[count] = slot, delta
        ledger.change_count = count + 1
        ledger.vector[slot] += delta


@step
def assign(ledger: Ledger, slot: int, value: int) -> None:
    change(ledger, slot, value - ledger.vector[slot])


@step
def open_cell(ledger: Ledger, position: int, extra_cost: int) -> int:
    """Record the changes so far as a child of the visited cell, and visit it. Its branches are added next."""
    cell, parent = ledger.cell_count, ledger.visited
    if cell == len(ledger.cells):
        _make_room(ledger)
    cells = ledger.cells
    cells[cell, PARENT], cells[cell, POSITION] = parent, position
    cells[cell, COST] = min(cells[parent, COST] + extra_cost, _LARGEST_COST)
    cells[cell, CHANGES_END] = ledger.change_count
    cells[cell, BRANCHES_START], cells[cell, BRANCH_COUNT] = ledger.branches_used, 0
    ledger.cell_count, ledger.visited = cell + 1, cell
    return cell


@step
def reopen(ledger: Ledger) -> None:
    """Let the visited cell, which has no branches left, take new ones."""
    ledger.cells[ledger.visited, BRANCHES_START] = ledger.branches_used


@step
def add_branch(ledger: Ledger, key: int, branch: int) -> None:
    """Give one more branch to the visited cell, which must have been the last to be opened or reopened."""
    if ledger.branches_used == len(ledger.branches):
        _make_room(ledger)
    ledger.branches_used += 1
    return_branch(ledger, ledger.visited, key, branch)


@step
def return_branch(ledger: Ledger, cell: int, key: int, branch: int) -> None:
    """Put back a branch that `take_branch` took, unless it has turned out to be empty."""
    if key < NEVER:
        cells = ledger.cells
        push(ledger.branches, cells[cell, BRANCHES_START], cells[cell, BRANCH_COUNT], key, branch)
        cells[cell, BRANCH_COUNT] += 1


@step
def take_branch(ledger: Ledger, cell: int) -> tuple[int, int]:
    cells = ledger.cells
    cells[cell, BRANCH_COUNT] -= 1
    return pop(ledger.branches, cells[cell, BRANCHES_START], cells[cell, BRANCH_COUNT] + 1)


@step
def front(ledger: Ledger, cell: int) -> tuple[int, bool]:
    """The cell's bound, and whether it is the true extra cost of a second best."""
    if ledger.cells[cell, BRANCH_COUNT] == 0:
        return NEVER, False
    start = ledger.cells[cell, BRANCHES_START]
    return ledger.branches[start, 0], ledger.branches[start, 1] & FLAGS == 0


@step
def horizon(ledger: Ledger, cell: int) -> int:
    """Up to which extra cost it pays to know a cell's branches exactly: a little past where the stream is."""
    return horizon_from(ledger, cell, min(front(ledger, cell)[0], NEVER - 1))


@step
def horizon_from(ledger: Ledger, cell: int, bound: int) -> int:
    return min(bound + (ledger.cells[cell, COST] + bound) // 4, NEVER - 1)


@step
def is_unsettled(ledger: Ledger, cell: int, limit: int) -> bool:
    """Whether the cheapest branch is only estimated, and at no more than `limit`."""
    bound, exact = front(ledger, cell)
    return bound <= limit and not exact


@atomic_kernel
def read_slots(ledger: Ledger, cell: int, count: int) -> Ints:
    """A copy of the start of a cell's vector."""
    visit(ledger, cell)
    vector, copy = ledger.vector, np.empty(count, np.int64)
    for slot in range(count):
        copy[slot] = vector[slot]
    return copy
