"""Under one binding side constraint, the plain ranking with that constraint at its price (Handler and Zang 1980).

The priced cost of a solution that meets the constraints is at most its own. So this is the paper's method once more:
read a stream in the order of a lower bound, and hand over each solution when the bound has reached it.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from heapq import heappop, heappush
from itertools import chain
from typing import Any

import numpy as np

from .._model.family import Ray
from .._model.sides import Unmet
from .._ranking.best_lambda import ascend, better_probe
from .._ranking.partition import partition
from .._support.usage import Usage
from .keeper import Found
from .rounds import Search
from .stages import finite_box

_FIRST_CREDIT, _CREDIT_PER_HIT, _MOST_CREDIT = 5000, 150, 50_000
_READ_AT_ONCE = 1024
_MOST_READ = 2_000_000  # the ranking keeps its cells, and the search does not


def by_priced_ranking(search: Search) -> Iterator[Found | None]:
    """What `in_bands` would yield for one scenario, while this way is the quicker. The search can go on from there."""
    family, keeper, costs = search.family, search.keeper, search.keeper.costs
    assert costs.sides is not None
    if not family.ranks_fast:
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
    bound, hold, usage_of = Fraction(probe.bound) + unit * least, costs.sides.hold, ranker.usage
    keeper.capacity, credit, rough_bound, rough_unit = _MOST_READ, _FIRST_CREDIT, float(bound), float(unit)
    waiting: list[tuple[Any, int, Usage]] = []

    def hand_over(cleared: Any) -> list[Found]:
        while waiting and waiting[0][0] <= cleared + costs.exact:
            keeper.offer(heappop(waiting)[2])
        search.clear(cleared)
        return keeper.take(cleared)

    for count, (extra, cell) in enumerate(chain([(0, None)], partition(ranker)), 1):
        if hold(usage := first.usage if cell is None else usage_of(cell)):
            heappush(waiting, (costs.of(usage)[0], count, usage))
        if count % _READ_AT_ONCE == 0 or (waiting and waiting[0][0] - costs.exact < rough_bound + rough_unit * extra):
            reached = bound + unit * extra
            taken = hand_over(math.ceil(reached) - 1 if costs.exact else math.nextafter(reached, -math.inf))
            credit = min(credit + _CREDIT_PER_HIT * len(taken), _MOST_CREDIT)
            yield from (*taken, None)
        if (credit := credit - 1) < 0 or count == _MOST_READ:
            return
    if waiting or keeper.known:  # otherwise the search says which constraints leave no solution
        yield from hand_over(math.inf)
