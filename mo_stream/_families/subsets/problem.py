"""All subsets of some items, or those of one size."""

from typing import Any

import numpy as np
from attrs import frozen

from ..._inputs.items import ItemProblem, read_count, read_items
from ..._model.errors import Infeasible
from ..bases.independence import Blocks
from ..bases.partition_bases import BlockBases
from ..flows.family import Network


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
        self._set_up_items(family, items.costs(offsets, family.weight_limit))


@frozen(eq=False, slots=False)
class Selection(BlockBases):
    def infeasible(self) -> Infeasible:
        total, allowed = len(self.tail), int(self.box.upper.sum())
        limit = f"there are only {total}" if allowed == total else f"only {allowed} of the {total} are not forbidden"
        return Infeasible(f"no subset has {self.supply[0]} elements: {limit}")
