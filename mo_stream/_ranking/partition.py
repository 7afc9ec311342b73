"""Ranking by binary partition (Hamacher and Queyranne 1985), for every family."""

from collections.abc import Iterator
from typing import Any

from .._model.family import Ranker
from .._support.cell_queue import CellQueue


def partition(ranker: Ranker) -> Iterator[tuple[int, Any]]:
    """Yield `(extra cost, cell)` for each solution after the best, cheapest first; it is the best of that cell.

    The queue holds a partition of all solutions into cells whose best ones have been yielded. So the next solution
    is the least of their second bests. A cell waits under a lower bound on that, and among equal bounds the oldest
    goes first, which is fair to every part of an endless tie.
    """
    advance, queue = ranker.advance, CellQueue()
    add = queue.add
    add(ranker.root, 0, 0)
    for cell, cost, bound in queue:
        kept, kept_bound, taken, taken_bound = advance(cell)
        add(kept, cost, kept_bound)
        if taken is not None:
            add(taken, bound, taken_bound)
            yield bound, taken
