"""The caller's own problem, known only by a solver for it."""

from typing import Any

from ..._inputs.items import ItemProblem, check_function, read_items, summable_limit
from .family import Consulted, Oracle, weight_limit_for


class Custom(ItemProblem):
    """The sets of indices that your own solver chooses from.

    >>> import mo_stream as mo
    >>> teams = [{0, 1}, {1, 2}, {3}]
    >>> def oracle(weights, include, exclude):
    ...     allowed = [team for team in teams if include <= team and not exclude & team]
    ...     return min(allowed, key=lambda team: weights[list(team)].sum(), default=None)
    >>> [(s.h, list(s.x)) for s in mo.rank(mo.Custom([4, 1, 2, 9], oracle))]
    [(3, [1, 2]), (5, [0, 1]), (9, [3])]

    The oracle returns the indices of a solution of least weight that has all of `include` and none of `exclude`, or
    None if there is none. It always minimises: with `maximize=True` its weights are negated.
    """

    def __init__(self, cost: Any, oracle: Oracle, *, maximize: bool = False, offsets: Any = None) -> None:
        check_function(oracle, "oracle", "weights", "include", "exclude")
        items = read_items(cost, maximize)
        limit = summable_limit(items.size)
        costs = items.costs(offsets, limit)
        self._set_up_items(Consulted(oracle, items.box, costs, weight_limit_for(costs, limit)), costs, items.names)
