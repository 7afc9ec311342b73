"""Pairing heaps whose items are the rows of one array. A heap is the number of its least row, or EMPTY.

A key is relative to the key above it. So popping a row lowers all other keys of its heap by its own, for free.
"""

from .._model.cells import Ints
from .jit import step, tiny_step

EMPTY = -1
KEY, TIE_BREAK, CHILD, SIBLING = range(4)


@tiny_step
def meld(rows: Ints, upper: int, lower: int) -> int:
    if upper != EMPTY and lower != EMPTY:
        gap = rows[lower, KEY] - rows[upper, KEY]
        if gap < 0 or (gap == 0 and rows[lower, TIE_BREAK] < rows[upper, TIE_BREAK]):
            upper, lower = lower, upper
        rows[lower, KEY], rows[lower, SIBLING], rows[upper, CHILD] = abs(gap), rows[upper, CHILD], lower
    return lower if upper == EMPTY else upper


@step
def popped(rows: Ints, least: int) -> int:
    """The heap without its least row."""
    pairs, row = EMPTY, rows[least, CHILD]
    while row != EMPTY:
        partner = rows[row, SIBLING]
        rest = EMPTY if partner == EMPTY else rows[partner, SIBLING]
        pair = meld(rows, row, partner)
        rows[pair, SIBLING], pairs, row = pairs, pair, rest
    heap = EMPTY
    while pairs != EMPTY:
        pair, pairs = pairs, rows[pairs, SIBLING]
        heap = meld(rows, heap, pair)
    return heap
