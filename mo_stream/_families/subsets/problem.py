"""All subsets of some items, or those of one size."""

from typing import Any

import numpy as np

from ..._inputs.items import ItemProblem, read_count, read_items
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from ..bases.independence import Blocks
from ..flows.family import Network
from .family import Selection


class Subsets(ItemProblem):
    """The subsets of some items, the empty one included, or those with exactly `size` items.

    >>> import mo_stream as mo
    >>> [(s.h, list(s.x)) for s in mo.rank(mo.Subsets([3, -1]))]
    [(-1, [1]), (0, []), (2, [0, 1]), (3, [0])]
    """

    def __init__(self, cost: Any, *, size: int | None = None, maximize: bool = False, offsets: Any = None) -> None:
        items = read_items(cost, maximize)
        family: Network
        if size is None:
            # As a network, each item is a loop of capacity 1.
            node = np.zeros(items.size, np.int64)
            family = Network(node, node, np.zeros(1, np.int64), items.box, ())
        else:
            count = read_count(size, "size")
            # No capacity is cut down to the number of items here, so that too large a size stays infeasible.
            family = Selection.of(Blocks(np.zeros(items.size, np.int64), np.array([count]), (), count), items.box)
        self._set_up_items(family, items.costs(offsets, family.weight_limit), items.names)


def rank_subsets(
    cost: Any, *, size: int | None = None, maximize: bool = False, offsets: Any = None, lam: Any = None
) -> Stream:
    """Yield the subsets of some items, cheapest first; see `Subsets`.

    >>> import mo_stream as mo
    >>> [(s.h, list(s.x)) for s in mo.rank_subsets([4, 1, 2], size=2)]
    [(3, [1, 2]), (5, [0, 1]), (6, [0, 2])]
    """
    return rank(Subsets(cost, size=size, maximize=maximize, offsets=offsets), lam=lam)
