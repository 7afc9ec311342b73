"""Ranking by binary partition (Hamacher and Queyranne 1985), for every family."""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import Any

from .._model.cells import NEVER, Ranker


def partition(ranker: Ranker) -> Iterator[tuple[int, Any]]:
    """Yield `(extra cost, cell)` for each solution after the best, cheapest first; it is the best of that cell.

    The queue holds a partition of all solutions into cells whose best ones have been yielded. So the next solution
    is the least of their second bests. A cell waits under a lower bound on that, and among equal bounds the oldest
    goes first, which is fair to every part of an endless tie.
    """
    advance = ranker.advance
    # Each list holds a cell, its cost, the next cell, and so on. Tuples would keep the garbage collector busy.
    bounds, waiting = [0], {0: [ranker.root, 0]}

    def queue(cell: Any, cost: int, bound: int) -> None:
        if bound in waiting:
            waiting[bound] += cell, cost
        else:
            waiting[bound] = [cell, cost]
            heappush(bounds, bound)

    while bounds:
        bound = heappop(bounds)
        entries = iter(waiting.pop(bound))
        for cell, cost in zip(entries, entries, strict=True):
            kept, kept_bound, taken, taken_bound = advance(cell)
            if kept_bound != NEVER:
                queue(kept, cost, cost + kept_bound)
            if taken is not None:
                if taken_bound != NEVER:
                    queue(taken, bound, bound + taken_bound)
                yield bound, taken
