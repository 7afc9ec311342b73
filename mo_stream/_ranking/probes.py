"""One solve under one λ, and the bound on g that it gives."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .._model.boxes import NEVER, Box, Floats, Ints
from .._model.costs import Costs
from .._model.family import Family, Optimum
from .weights import Weights, rounding_error, solve_weighted, weigh

_SOLUTIONS_IN_REACH = 2**20


class Probe(NamedTuple):
    """A cheapest solution under one λ."""

    weights: Weights
    optimum: Optimum
    totals: list[Any]
    bound: Any
    """Its h, less what rounding the weights may have cost. No g lies below this."""
    ceiling: Any = None
    """No λ gives a bound above this, as far as is known."""
    prices: Floats = np.empty(0)
    """Of the side constraints, which are part of the weights and the bound."""
    staying: Ints | None = None
    """For 0/1 elements: a penalty like the optimum's, but for having the same amount as in it."""

    @property
    def lam(self) -> Sequence[Any]:
        return self.weights.exact_lam()


def prober(family: Family, costs: Costs, box: Box) -> Callable[[Sequence[Any]], Probe]:
    """A function from λ to its probe. It raises `Infeasible`, or `Ray` if h is unbounded."""
    solver, limit = family.solver(box), family.weight_limit

    @cache
    def within_reach() -> Box:
        """Rounding can only cost something for the amounts that the best solutions take."""
        if box.upper.max(initial=0) < NEVER:
            return box
        most = family.finite_box(costs.values, 0, _SOLUTIONS_IN_REACH + int((box.lower - family.box.lower).sum())).upper
        return Box(box.lower, np.where(box.upper == NEVER, np.maximum(most, box.lower), box.upper))

    def probe(lam: Sequence[Any]) -> Probe:
        optimum, weights = solve_weighted(solver, costs, weigh(costs, lam, limit))
        if optimum is None:
            raise family.infeasible()
        return probe_of(costs, weights, optimum, within_reach)

    return probe


def probe_of(costs: Costs, weights: Weights, optimum: Optimum, box_of: Callable[[], Box]) -> Probe:
    totals = costs.of(optimum.usage)
    error = 0 if weights.multipliers is not None else rounding_error(costs, weights, optimum.usage, box_of())
    return Probe(weights, optimum, totals, weights.h(totals) - error if error else weights.h(totals))
