"""A bound under side constraints, which are put into the weights at a price.

For any λ that sums to 1 and any prices from 0 up, g ≥ λ·f + prices · (rows - limits) in every solution that meets the
rows. The weights are rounded down, so that the least weighted sum is a true bound, whatever the rounding.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from .._model.boxes import Box
from .._model.costs import Costs
from .._model.family import Family
from .._model.scanning import largest_magnitude
from .._model.sides import Unmet
from .mixing import mix, sizes
from .probes import Probe
from .weights import Weights, grid_unit


def priced_prober(family: Family, costs: Costs, box: Box) -> Callable[[Sequence[Any]], Probe]:
    """For a finite box: a function from λ and then the prices, in any scale, to their probe. May raise `Unmet`."""
    sides, count, origin = costs.sides, costs.scenario_count, max(costs.offsets)
    assert sides is not None
    solver, limits = family.solver(box), sides.linear_limits(box)
    offsets = np.array([offset - origin for offset in costs.offsets], np.float64)
    below_zero = np.minimum(box.lower, 0).astype(np.float64) if box.lower.min(initial=0) < 0 else None
    error = 2.0**-50 * (count + len(sides) + 4)

    def probe(multipliers: Sequence[Any]) -> Probe:
        given = np.zeros(count + len(sides))
        given[: len(multipliers)] = multipliers
        # With next to no λ, the question is only whether the rows can be met.
        has_costs = given[:count].sum() > 1e-9
        lam, prices = given[:count] * has_costs, given[count:]
        if has_costs:
            lam, prices = lam / lam.sum(), prices / lam.sum()
        mixed, magnitudes = sides.priced(prices)
        magnitudes += sizes(costs.values, lam)
        unit = grid_unit(2 * largest_magnitude(magnitudes) / family.weight_limit)
        weights = np.floor((mixed + mix(costs.values, lam) - error * magnitudes) / unit).astype(np.int64)
        if (optimum := solver(weights)) is None:
            raise family.infeasible() if family.start_ranking(0 * weights) is None else Unmet(sides.rows)
        terms = [unit * (optimum.usage.total(weights) - optimum.slack), *(lam * offsets), *(-prices * limits)]
        if below_zero is not None:
            terms.append(below_zero @ (unit + 2 * error * magnitudes))
        least = math.fsum(terms) - error * math.fsum(map(abs, terms))
        if least > 0 and not has_costs:
            raise Unmet(row for row, price in zip(sides.rows, prices, strict=True) if price)
        bound = (origin + Fraction(least) if costs.exact else math.nextafter(origin + least, -math.inf))
        shares = Weights(weights, unit, tuple(lam.tolist()), None)
        return Probe(shares, optimum, costs.of(optimum.usage), bound if has_costs else -math.inf, None, prices)

    return probe
