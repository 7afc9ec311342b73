"""Ranking float costs on integer kernels: which grid to round them to, and when to change it."""

import math
from collections.abc import Callable, Generator, Iterator
from heapq import heappop, heappush
from itertools import islice, repeat
from typing import Any

import numpy as np

from .._model.cells import Floats, Optimum, Usage
from .._model.costs import TOLERANCE, Costs
from .._model.problem import Problem
from .._model.solution import Solution
from .weights import Weights, grid_unit, mix, on_grid, size_of, sizes

Solve = Callable[[Weights], tuple[Optimum, Weights]]
Ranked = Callable[[Weights, Optimum], Iterator[Solution]]

# Float weights are rounded to a grid at least this fine, as a share of the mean cost that the first solution pays.
_COARSEST_GRID = 2.0**-34
_GRID_STEP = 2.0**8
_MOST_WAITING = 1000
_CANCELLATION = 2.0**-16


def float_solutions(
    problem: Problem, weights: Weights, best: Optimum, solve: Solve, ranked: Ranked
) -> Generator[Solution, None, int]:
    """The solutions of `_on_fitting_grids`, numbered, and with an h that never falls."""
    sign, rank, latest = problem._costs.sign, 0, -math.inf
    on_grids = _on_fitting_grids(problem, weights, best, solve, ranked)
    for rank, (h, solution) in enumerate(_sharpened(problem._costs, weights, best.usage, on_grids), 1):
        latest = max(latest, h)
        if sign * latest != solution.h or rank != solution.rank:
            solution = Solution(rank, sign * latest + 0.0, solution._origin, 0, solution._cell)
        yield solution
    return rank


def _sharpened(
    costs: Costs, weights: Weights, first: Usage, on_grids: Iterator[tuple[Solution, float]]
) -> Iterator[tuple[float, Solution]]:
    """Each solution with its minimised h, in the digits of its own size.

    A stream's h carries the rounding errors of its first solution and of its grid. A much smaller h is worked out
    afresh, and if those errors could have put its solution out of order, that waits for the ones close behind it.
    """
    first_size, first_count = size_of(costs, weights.lam, first), float(np.abs(first.amounts).sum())
    waiting: list[tuple[float, int, Solution]] = []
    for number, (solution, unit) in enumerate(on_grids):
        h = settled = costs.sign * solution.h
        if abs(h) * costs.divisor < max(_CANCELLATION * first_size, unit / _COARSEST_GRID):
            usage = solution._usage
            error = unit * (first_count + float(np.abs(usage.amounts).sum())) + 4 * math.ulp(first_size)
            h = weights.h(costs.of(usage)) / costs.divisor
            matters = error > TOLERANCE * size_of(costs, weights.lam, usage) and number > 0
            settled = settled - error / costs.divisor if matters else h
        heappush(waiting, (h, number, solution))
        while waiting and (waiting[0][0] <= settled or len(waiting) > _MOST_WAITING):
            h, _, ready = heappop(waiting)
            yield h, ready
    yield from ((h, ready) for h, _, ready in sorted(waiting))


def _on_fitting_grids(
    problem: Problem, weights: Weights, best: Optimum, solve: Solve, ranked: Ranked
) -> Iterator[tuple[Solution, float]]:
    """Rank on a grid that suits the costs in use, even beside a huge cost such as 1e30; yield its unit too.

    Positive weights too large for that grid are cut off, which can only bring a solution forward. So the order is right
    until a solution uses one of them; from there the ranking goes on under a coarser grid, which its size allows.
    """
    limit, mixed = problem._family.weight_limit, mix(problem._costs.values, weights.lam)
    coarsest = weights.unit
    gains = np.sort(np.where(problem._family.box.lower < 0, np.abs(mixed), -mixed)) / limit
    while (unit := _holding(gains, _finer_unit(problem._costs, weights, best.usage))) < weights.unit:
        best, weights = solve(on_grid(mixed, weights.lam, unit, limit))
        if _uses(best.usage, np.abs(mixed) > limit * unit):
            break
    if weights.unit == coarsest:
        yield from zip(ranked(weights, best), repeat(coarsest))
        return
    seen: set[bytes] = set()
    while True:
        cut_off, count = np.abs(mixed) > limit * weights.unit, 0
        for solution in ranked(weights, best):
            if _uses(solution._usage, cut_off):
                break
            count += 1
            if solution._usage.identity() not in seen:
                yield solution, weights.unit
        else:
            return
        # Ranking again costs less memory than to remember every solution in case this point is reached.
        seen.update(again._usage.identity() for again in islice(ranked(weights, best), count))
        unit = min(_holding(gains, weights.unit * _GRID_STEP), coarsest)
        best, weights = solve(on_grid(mixed, weights.lam, unit, limit))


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
    mean_cost = size_of(costs, weights.lam, usage) / max(float(np.abs(usage.amounts).sum()), 1.0)
    if mean_cost == 0:
        magnitudes = sizes(costs, weights.lam)
        mean_cost = float(magnitudes[magnitudes != 0].min(initial=math.inf))
    if weights.unit <= mean_cost * _COARSEST_GRID:
        return weights.unit
    return grid_unit(mean_cost * _COARSEST_GRID / _GRID_STEP)
