"""The bases of one matroid."""

from typing import Any

from ..._inputs.items import ItemProblem, read_items
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from .family import family_of
from .independence import read_matroid
from .matroids import warn_of_other_order


class Bases(ItemProblem):
    """The bases of a matroid: a built-in one, or any function `independent(frozenset of indices) -> bool`.

    >>> import mo_stream as mo
    >>> one_of_each = mo.partition_matroid(["soup", "soup", "main", "main"])
    >>> [(s.h, list(s.x)) for s in mo.rank(mo.Bases([4, 5, 12, 9], one_of_each))]
    [(13, [0, 3]), (14, [1, 3]), (16, [0, 2]), (17, [1, 2])]

    A base has the rank of all elements, so forbidding too many leaves none.
    """

    def __init__(self, cost: Any, matroid: Any, *, maximize: bool = False, offsets: Any = None) -> None:
        items = read_items(cost, maximize)
        warn_of_other_order(items, matroid)
        family = family_of(read_matroid(matroid, items.size, "matroid"), items.box)
        self._set_up_items(family, items.costs(offsets, family.weight_limit), items.names)


def rank_bases(cost: Any, matroid: Any, *, maximize: bool = False, offsets: Any = None, lam: Any = None) -> Stream:
    """Yield the bases of a matroid, cheapest first; see `Bases`.

    >>> import mo_stream as mo
    >>> [list(s.x) for s in mo.rank_bases([4, 1, 2], lambda chosen: not {1, 2} <= chosen)]
    [[0, 1], [0, 2]]
    """
    return rank(Bases(cost, matroid, maximize=maximize, offsets=offsets), lam=lam)
