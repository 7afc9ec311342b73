"""Under one binding side constraint, the plain ranking with that constraint at its price (Handler and Zang 1980).

The priced cost of a solution that meets the constraints is at most its own. So this is the paper's method once more:
read a stream in the order of a lower bound, and hand over each solution when the bound has reached it.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from heapq import heappop, heappush
from typing import Any

import numpy as np

from .._model.costs import Costs
from .._model.family import Ranker, Ray
from .._model.sides import Row, Unmet
from .._ranking.best_lambda import ascend, better_probe
from .._ranking.partition import partition
from .._support.usage import Usage
from .finite_boxes import finite_box
from .keeper import Found
from .rounds import Search

_FIRST_CREDIT, _CREDIT_PER_HIT, _MOST_CREDIT = 2000, 40, 10_000
_READ_AT_ONCE = 1024
_MOST_READ = 2_000_000  # the ranking keeps its cells, and the search does not


def by_priced_ranking(search: Search) -> Iterator[Found | None]:
    """What `in_bands` would yield for one scenario, while this way is the quicker. The search can go on from there."""
    family, keeper, costs = search.family, search.keeper, search.keeper.costs
    assert costs.sides is not None
    # The price of a lower limit makes weights negative.
    if not family.ranks_fast or (not family.takes_any_weights and any(row.is_lower_limit for row in costs.sides.rows)):
        return
    probe: Any = None
    try:
        for later in ascend(family, costs, finite_box(family, keeper, family.box, None), polish=False):
            probe = better_probe(probe or later, later)
            yield None
        weights, unit = probe.weights.values, Fraction(probe.weights.unit)
        if np.count_nonzero(probe.prices) != 1 or not (family.takes_any_weights or weights.min() >= 0):
            return
        first = family.start_ranking(weights)
    except (Unmet, Ray):
        return
    if first is None or probe.bound == -math.inf or (ranker := family.ranker(weights, first)) is None:
        return
    least = first.usage.total(weights) - probe.optimum.usage.total(weights) + probe.optimum.slack
    bound = Fraction(probe.bound) + unit * least
    cost_of = _valuer(costs, costs.sides.rows[probe.prices.argmax()], first.usage, ranker)
    keeper.capacity, credit, rough_bound, rough_unit = _MOST_READ, _FIRST_CREDIT, float(bound), float(unit)
    keeper.offer(first.usage)
    waiting: list[tuple[Any, int, Any]] = []

    def hand_over(cleared: Any) -> list[Found]:
        while waiting and waiting[0][0] <= cleared + costs.exact:
            keeper.offer(ranker.usage(heappop(waiting)[2]))
        search.clear(cleared)
        return keeper.take(cleared)

    for count, (extra, cell) in enumerate(partition(ranker), 1):
        if (cost := cost_of(cell)) is not None:
            heappush(waiting, (cost, count, cell))
        if count % _READ_AT_ONCE == 0 or (waiting and waiting[0][0] - costs.exact < rough_bound + rough_unit * extra):
            taken = hand_over(costs.just_below(bound + unit * extra))
            credit = min(credit + _CREDIT_PER_HIT * len(taken), _MOST_CREDIT)
            yield from (*taken, None)
        if (credit := credit - 1) < 0 or count == _MOST_READ:
            return
    while waiting:
        keeper.offer(ranker.usage(heappop(waiting)[2]))
    if keeper.known:  # otherwise the search says which constraints leave no solution
        yield from hand_over(math.inf)


def _valuer(costs: Costs, row: Row, first: Usage, ranker: Ranker) -> Callable[[Any], Any]:
    """From a cell to the cost of its best solution, or to None if that is seen to break a constraint."""
    assert costs.sides is not None
    usage_of, hold = ranker.usage, costs.sides.hold
    if not (costs.exact and row.exact):
        return lambda cell: costs.of(usage)[0] if hold(usage := usage_of(cell)) else None
    both = np.vstack([costs.values, np.zeros_like(costs.values)])
    both[1, row.elements] = row.weights
    read, start = usage_of, (costs.offsets[0], -row.limit)
    if ranker.change is not None:
        read, start = ranker.change, tuple(first.totals(both, start))

    def cost_of(cell: Any) -> int | None:
        cost, excess = read(cell).totals(both, start)
        return None if excess > 0 else cost

    return cost_of
