import heapq
import random
import weakref

import pytest

from mo_stream._model.boxes import NEVER
from mo_stream._support.cell_queue import CellQueue


@pytest.mark.parametrize("spread", [1, 3, 1000, 2**61])
@pytest.mark.parametrize("as_cell", [int, str, lambda number: -number, lambda number: 2**70 + number])
def test_cells_leave_as_from_a_heap_with_the_oldest_first(spread, as_cell):
    rng, queue, heap, count = random.Random(0), CellQueue(), [(0, 0, 0)], 1
    queue.add(as_cell(0), 0, 0)
    for cell, cost, bound in queue:
        expected_bound, number, expected_cost = heapq.heappop(heap)
        assert (cell, cost, bound) == (as_cell(number), expected_cost, expected_bound)
        # As a ranking does: one cell keeps its cost under a higher bound, and another starts at the bound.
        for new_cost in (cost, bound) if count < 2000 else ():
            extra = bound - new_cost + rng.randrange(spread)
            queue.add(as_cell(count), new_cost, min(extra, NEVER))
            if extra < NEVER:
                heapq.heappush(heap, (new_cost + extra, count, new_cost))
            count += 1
    assert not heap and count >= 2000


def test_a_bound_below_the_last_is_refused():
    queue = CellQueue()
    queue.add(0, 0, 5)
    next(queue)
    with pytest.raises(RuntimeError, match="below the one before"):
        queue.add(1, 0, 4)


def test_the_queue_lets_go_of_its_cells():
    queue, cells = CellQueue(), [{number} for number in range(100)]
    watched = list(map(weakref.ref, cells))
    for extra in range(100):
        queue.add(cells.pop(), 0, extra)
    next(queue)
    assert sum(cell() is not None for cell in watched) == 99
    del queue
    assert all(cell() is None for cell in watched)
