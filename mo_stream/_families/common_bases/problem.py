"""The sets that are a base of two matroids at once."""

from typing import Any

import numpy as np

from ..._inputs.items import ItemProblem, read_items
from ..._model.family import Family
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from ..bases.independence import Blocks, read_matroid
from ..bases.matroids import warn_of_other_order
from .family import Intersection, Transport


class CommonBases(ItemProblem):
    """The sets that are a base of both matroids; each is built in, or a function as for `Bases`.

    >>> import mo_stream as mo
    >>> edges = mo.graphic_matroid([("a", "b"), ("b", "c"), ("a", "c")])
    >>> colours = mo.partition_matroid(["red", "red", "blue"])
    >>> [(s.h, list(s.x)) for s in mo.rank(mo.CommonBases([1, 2, 4], edges, colours))]
    [(5, [0, 2]), (6, [1, 2])]
    """

    def __init__(self, cost: Any, first: Any, second: Any, *, maximize: bool = False, offsets: Any = None) -> None:
        items = read_items(cost, maximize)
        warn_of_other_order(items, first, second)
        one, other = read_matroid(first, items.size, "first"), read_matroid(second, items.size, "second")
        family: Family = Intersection(one, other, items.box)
        if isinstance(one, Blocks) and isinstance(other, Blocks):
            supply = np.concatenate([one.capacity, -other.capacity])
            family = Transport(one.block, other.block + len(one.capacity), supply, items.box, (), one, other)
        self._set_up_items(family, items.costs(offsets, family.weight_limit), items.names)


def rank_common_bases(
    cost: Any, first: Any, second: Any, *, maximize: bool = False, offsets: Any = None, lam: Any = None
) -> Stream:
    """Yield the common bases of two matroids, cheapest first; see `CommonBases`.

    >>> import mo_stream as mo
    >>> rows, columns = mo.partition_matroid([0, 0, 1, 1]), mo.partition_matroid([0, 1, 0, 1])
    >>> [(s.h, list(s.x)) for s in mo.rank_common_bases([1, 5, 3, 4], rows, columns)]
    [(5, [0, 3]), (8, [1, 2])]
    """
    return rank(CommonBases(cost, first, second, maximize=maximize, offsets=offsets), lam=lam)
