"""The solutions in the order of one vector of integer weights, with their costs in the caller's units."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from attrs import define

from .._model.costs import TOLERANCE, Costs, Number
from .._model.errors import Unbounded
from .._model.family import Optimum, Ray
from .._model.labels import Labels
from .._model.problem import Problem
from .._model.solution import Ending, Solution, new_solution
from .._support.usage import Usage
from .murty import murty_ranker
from .partition import partition
from .weights import Weights, solve_weighted


def first_solution(problem: Problem, weights: Weights) -> tuple[Optimum, Weights]:
    """A cheapest solution, and the weights under which it is."""
    try:
        first, weights = solve_weighted(problem._family.start_ranking, problem._costs, weights)
    except Ray as ray:
        raise Unbounded(f"{ray} under lam={weights.lam}" if len(weights.lam) > 1 else str(ray)) from None
    if first is None:
        raise problem._family.infeasible()
    return first, weights


def in_weighted_order(problem: Problem, weights: Weights, first: Optimum, ending: Ending) -> Iterator[Solution]:
    family, costs = problem._family, problem._costs
    totals = costs.of(first.usage)
    least, h_is_g = weights.summed(totals), weights.multipliers is not None and len(totals) == 1
    origin = Order(problem._labels, weights.lam, costs.sign, h_is_g, ending, costs, weights, least, tuple(totals))
    h_of = _h_function(costs, weights, least)
    yield new_solution(1, h_of(0), origin, first.usage, 0)
    ranker = family.ranker(weights.values, first) or murty_ranker(
        family.cheapest, family.box, weights.values, first.usage
    )
    origin.usage, origin.change = ranker.usage, ranker.change if costs.exact else None
    for rank, (extra, cell) in enumerate(partition(ranker), 2):
        yield new_solution(rank, h_of(extra), origin, cell, extra)


def _h_function(costs: Costs, weights: Weights, least: Any) -> Callable[[int], Number]:
    """h as a function of the extra weight over the first solution. It is monotone, so order survives rounding."""
    sign, divisor, unit = costs.sign, costs.divisor, weights.unit
    if weights.multipliers is None:
        return lambda extra: sign * (least + extra * unit) / divisor + 0.0
    if costs.integer and len(weights.lam) == 1:
        return least.__add__ if sign > 0 else (-least).__sub__
    total = sum(weights.multipliers)
    if isinstance(divisor, float):
        return lambda extra: sign * ((least + extra) / total) / divisor + 0.0
    denominator, integer = total * divisor, costs.integer

    def h(extra: int) -> float:
        value = (least + extra) / denominator
        # Beyond 2^53, rounding up could carry h past g.
        if integer and abs(value) >= 2.0**53 and int(value) * denominator > least + extra:
            value = math.nextafter(value, -math.inf)
        return sign * value + 0.0

    return h


@define(eq=False)
class Order:
    """The origin of a stream's solutions."""

    labels: Labels
    lam: tuple[float, ...]
    sign: int
    h_is_g: bool
    ending: Ending
    costs: Costs
    weights: Weights
    least: Any
    """`weights.summed` of the first solution."""
    first_totals: tuple[Any, ...]
    usage: Callable[[Any], Usage] | None = None
    change: Callable[[Any], Usage] | None = None

    def f(self, solution: Solution) -> tuple[Number, ...]:
        if self.h_is_g:
            return (solution.h,)
        costs = self.costs
        if self.change is None or type(solution._cell) is Usage:
            totals = solution._usage.totals(costs.values, costs.offsets)
        else:
            totals = self.change(solution._cell).totals(costs.values, self.first_totals)
        if costs.integer:
            return tuple(totals if self.sign > 0 else map(int.__neg__, totals))
        if len(totals) == 1 and abs(self.sign * totals[0] - solution.h) <= TOLERANCE * abs(totals[0]):
            return (solution.h,)
        return self._float_f(solution, totals)

    def _float_f(self, solution: Solution, totals: list[Any]) -> tuple[Number, ...]:
        """h is worked out another way, and its last digits must not break h ≤ g, or h = g for one scenario."""
        costs, worst = self.costs, totals.index(max(totals))
        f = list(map(costs.outer, totals))
        if f[worst] != solution.h and (len(f) == 1 or self.sign * f[worst] < self.sign * solution.h):
            size = solution._usage.size(costs.values, worst) + abs(costs.offsets[worst])
            f[worst] = solution.h if abs(f[worst] - solution.h) <= TOLERANCE * size / costs.divisor else f[worst]
        return tuple(f)

    def bound(self, solution: Solution) -> Number:
        if self.h_is_g or not self.costs.integer:
            return solution.h
        return self.sign * -(-(self.least + solution._extra) // self.weights.unit.denominator)

    def tolerance(self, solution: Solution) -> Number:
        if self.weights.multipliers is not None:
            return 0
        usage = solution._usage
        return self.costs.tolerance(usage, self.costs.of(usage)) / self.costs.divisor
