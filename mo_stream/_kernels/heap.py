"""Binary min-heaps of (key, item) rows, each living in rows start..start+size of an n × 2 array.

Equal keys come out by ascending item, so ties break the same way on every run.
"""

from .._model.cells import Ints
from .jit import tiny_step, unsigned


@tiny_step
def _read(heap: Ints, row: int) -> tuple[int, int]:
    return heap[unsigned(row), 0], heap[unsigned(row), 1]


@tiny_step
def _write(heap: Ints, row: int, key: int, item: int) -> None:
    heap[unsigned(row), 0], heap[unsigned(row), 1] = key, item


@tiny_step
def _precedes(key: int, item: int, other_key: int, other_item: int) -> bool:
    return (key < other_key) | ((key == other_key) & (item < other_item))


@tiny_step
def push(heap: Ints, start: int, size: int, key: int, item: int) -> None:
    """Add a row to a heap of `size` rows; the caller counts it."""
    hole = size
    while hole > 0:
        above = (hole - 1) >> 1
        upper_key, upper_item = _read(heap, start + above)
        if not _precedes(key, item, upper_key, upper_item):
            break
        _write(heap, start + hole, upper_key, upper_item)
        hole = above
    _write(heap, start + hole, key, item)


@tiny_step
def sink(heap: Ints, start: int, size: int, hole: int, key: int, item: int) -> None:
    """Put a row in the place of the one at `hole`, or below it."""
    while 2 * hole + 1 < size:
        below = 2 * hole + 1
        left_key, left_item = _read(heap, start + below)
        right_key, right_item = _read(heap, start + min(below + 1, size - 1))
        below += _precedes(right_key, right_item, left_key, left_item)
        lower_key, lower_item = _read(heap, start + below)
        if not _precedes(lower_key, lower_item, key, item):
            break
        _write(heap, start + hole, lower_key, lower_item)
        hole = below
    _write(heap, start + hole, key, item)


@tiny_step
def pop(heap: Ints, start: int, size: int) -> tuple[int, int]:
    """Take the least row of a heap of `size` rows, and leave it just past the heap's new end."""
    key, item = _read(heap, start)
    last_key, last_item = _read(heap, start + size - 1)
    sink(heap, start, size - 1, 0, last_key, last_item)
    _write(heap, start + size - 1, key, item)
    return key, item


@tiny_step
def heapify(heap: Ints, start: int, size: int) -> None:
    for hole in range(size // 2 - 1, -1, -1):
        sink(heap, start, size, hole, heap[start + hole, 0], heap[start + hole, 1])
