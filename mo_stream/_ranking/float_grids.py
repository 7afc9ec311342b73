"""Ranking float costs on integer kernels: which grid to round them to, and when to change it."""

import math
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import chain, islice
from typing import Any

import numpy as np

from .._model.boxes import Floats
from .._model.costs import TOLERANCE, Costs
from .._model.family import Optimum
from .._model.problem import Problem
from .._model.solution import Ending, Solution
from .._support.usage import Usage
from .huge_costs import HUGE, with_modest_costs
from .mixing import mix, sizes
from .weighted_order import WeightedOrder
from .weights import Weights, first_solution, grid_unit, on_grid, size_of, sole_weights

# Float weights are rounded to a grid at least this fine, as a share of the mean cost that the first solution pays.
_COARSEST_GRID = 2.0**-34
_GRID_STEP = 2.0**8
_MOST_WAITING = 1000
_CANCELLATION = 2.0**-16


def float_solutions(problem: Problem, weights: Weights, first: Optimum, ending: Ending) -> Iterator[Solution]:
    """The solutions in order, numbered, and with an h that never falls."""
    costs = problem._costs
    first_size = size_of(costs, weights.lam, first.usage)
    if first_size >= HUGE:
        mixed = mix(costs.values, weights.lam)[np.newaxis]
        if modest := with_modest_costs(problem._family, costs, mixed, [0.0], first.usage):
            return _revalued(problem, weights, first, modest, ending)
    return _on_grids(problem, weights, first, first_size, ending)


def _revalued(problem: Problem, weights: Weights, first: Optimum, modest: Costs, ending: Ending) -> Iterator[Solution]:
    """In the order of the `modest` costs."""
    costs, origin, latest = problem._costs, next(WeightedOrder(problem, weights, first, ending))._origin, -math.inf
    problem = problem._with(_costs=modest)
    start, grid = first_solution(problem, sole_weights(modest, problem._family.weight_limit))
    for solution in _on_grids(problem, grid, start, start.usage.size(modest.values, 0), ending):
        latest = max(latest, weights.h(costs.of(usage := solution._usage)) / costs.divisor)
        yield Solution(solution.rank, costs.sign * latest + 0.0, origin, usage)


def _on_grids(
    problem: Problem, weights: Weights, first: Optimum, first_size: float, ending: Ending
) -> Iterator[Solution]:
    costs, unit = problem._costs, weights.unit
    if unit * first.usage.units >= first_size * _COARSEST_GRID:
        return _renumbered(costs, weights, first.usage, _on_fitting_grids(problem, weights, first, ending))
    # Nearly always one grid serves, and h stays large enough to be taken as it comes.
    return WeightedOrder(problem, weights, first, ending, _small_h(costs, first_size, unit), _carefully)


def _carefully(
    costs: Costs, weights: Weights, first: Usage, solution: Solution, rest: Iterator[Solution], h_before: float | None
) -> Iterator[Solution]:
    latest = -math.inf if h_before is None else costs.sign * h_before
    return _renumbered(costs, weights, first, chain([solution], rest), solution.rank - 1, latest)


def _renumbered(
    costs: Costs, weights: Weights, first: Usage, on_grids: Iterator[Solution], rank: int = 0, latest: float = -math.inf
) -> Iterator[Solution]:
    for h, solution in _sharpened(costs, weights, first, on_grids, rank):
        rank, latest = rank + 1, max(latest, h)
        yield Solution(rank, costs.sign * latest + 0.0, solution._origin, solution._cell)


def _small_h(costs: Costs, first_size: float, unit: float) -> float:
    """Below this, the rounding errors of the first solution and of the grid may matter."""
    return (_CANCELLATION * first_size + unit / _COARSEST_GRID) / costs.divisor


def _sharpened(
    costs: Costs, weights: Weights, first: Usage, on_grids: Iterator[Any], yielded: int
) -> Iterator[tuple[float, Solution]]:
    """Each solution with its minimised h, in the digits of its own size.

    A stream's h carries the rounding errors of its first solution and of its grid. A much smaller h is worked out
    afresh, and if those errors could have put its solution out of order, that waits for the ones close behind it.
    """
    first_size = size_of(costs, weights.lam, first)
    waiting: list[tuple[float, int, Solution]] = []
    for number, solution in enumerate(on_grids, yielded):
        h = settled = costs.sign * solution.h
        if abs(h) < _small_h(costs, first_size, unit := solution._origin.weights.unit):
            usage = solution._usage
            error = unit * (first.units + usage.units) + 4 * math.ulp(first_size)
            h = weights.h(costs.of(usage)) / costs.divisor
            matters = error > TOLERANCE * size_of(costs, weights.lam, usage) and number > 0
            settled = settled - error / costs.divisor if matters else h
        heappush(waiting, (h, number, solution))
        while waiting and (waiting[0][0] <= settled or len(waiting) > _MOST_WAITING):
            h, _, ready = heappop(waiting)
            yield h, ready
    yield from ((h, ready) for h, _, ready in sorted(waiting))


def _on_fitting_grids(problem: Problem, weights: Weights, first: Optimum, ending: Ending) -> Iterator[Solution]:
    """Rank on a grid that suits the costs in use, even beside a huge cost such as 1e30.

    Positive weights too large for that grid are cut off, which can only bring a solution forward. So the order is right
    until a solution uses one of them; from there the ranking goes on under a coarser grid, which its size allows.
    """
    costs, limit, lam, coarsest = problem._costs, problem._family.weight_limit, weights.lam, weights.unit
    mixed = mix(costs.values, lam)
    gains = np.sort(np.where(problem._family.box.lower < 0, np.abs(mixed), -mixed)) / limit
    while (unit := _holding(gains, _finer_unit(costs, weights, first.usage))) < weights.unit:
        first, weights = first_solution(problem, on_grid(mixed, lam, unit, limit))
        if _uses(first.usage, np.abs(mixed) > limit * unit):
            break
    seen: set[bytes] = set()
    while True:
        cut_off, count = np.abs(mixed) > limit * weights.unit, 0
        for solution in WeightedOrder(problem, weights, first, ending):
            if _uses(usage := solution._usage, cut_off) and weights.unit < coarsest:
                break
            count += 1
            if not seen or usage.identity() not in seen:
                yield solution
        else:
            return
        # Ranking again costs less memory than to remember every solution in case this point is reached.
        again = islice(WeightedOrder(problem, weights, first, ending), count)
        seen.update(solution._usage.identity() for solution in again)
        unit = min(_holding(gains, weights.unit * _GRID_STEP), coarsest)
        first, weights = first_solution(problem, on_grid(mixed, lam, unit, limit))


def _holding(gains: Floats, unit: float) -> float:
    """The least unit from `unit` up that cuts off no negative weight, given the unit that each needs.

    Cutting one off delays the solutions that use it. That is harmless only if it is so large that their tolerance
    covers everything on this grid.
    """
    while len(within := gains[(gains > unit) & (gains <= unit / _COARSEST_GRID)]):
        unit = grid_unit(float(within[-1]))
    return unit


def _uses(usage: Usage, elements: Any) -> bool:
    return bool(elements[usage.elements].any())


def _finer_unit(costs: Costs, weights: Weights, usage: Usage) -> float:
    mean_cost = size_of(costs, weights.lam, usage) / (usage.units or 1.0)
    if mean_cost == 0:
        magnitudes = sizes(costs.values, weights.lam)
        mean_cost = float(magnitudes[magnitudes != 0].min(initial=math.inf))
    if weights.unit <= mean_cost * _COARSEST_GRID:
        return weights.unit
    return grid_unit(mean_cost * _COARSEST_GRID / _GRID_STEP)
