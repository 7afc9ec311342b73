"""`rank`: a problem's solutions as a stream, in the order of a weighted sum of its scenarios."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from copy import copy
from functools import partial
from itertools import tee
from threading import get_ident
from typing import Any

from attrs import define

from .._model.cells import Optimum, Ray, Usage
from .._model.costs import TOLERANCE, Costs, Number
from .._model.errors import Unbounded
from .._model.labels import Labels
from .._model.problem import Problem, check_problem
from .._model.solution import Ending, Solution
from .best_lambda import best_lambda
from .float_grids import float_solutions
from .partition import partition
from .weights import (
    Weights,
    check_room,
    read_lambda,
    solve_weighted,
    weigh,
)

Stream = Generator[Solution, None, None]


def rank(problem: Problem, *, lam: Any = None) -> Stream:
    """Yield every solution of `problem` once, best h = λ·f first.

    >>> import mo_stream as mo
    >>> problem = mo.Assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]])
    >>> [s.f for s in mo.rank(problem, lam=(0, 1))]
    [(8, 2), (5, 6)]

    By default λ is the one that makes the first h the best bound on the min-max optimum.
    """
    check_problem(problem)
    return stream(problem, None if lam is None else checked_lambda(problem, lam))


def checked_lambda(problem: Problem, lam: Any) -> Sequence[Any]:
    shares = read_lambda(lam, problem._costs.scenario_count)
    check_room(problem._costs, shares, problem._family.weight_limit)
    return shares


def stream(problem: Problem, lam: Sequence[Any] | None) -> Stream:
    ending, thread, latest = Ending(), get_ident(), 0
    (solutions,) = tee(_solutions(problem, lam, ending), 1)

    def look_ahead(rank: int) -> None:
        if rank == latest and get_ident() == thread:
            next(copy(solutions), None)

    ending.look_ahead = look_ahead
    try:
        for solution in solutions:
            latest += 1
            yield solution
    finally:
        ending.look_ahead = None


def _solutions(problem: Problem, lam: Sequence[Any] | None, ending: Ending) -> Iterator[Solution]:
    family, costs = problem._family, problem._costs
    weights = weigh(costs, best_lambda(family, costs) if lam is None else lam, family.weight_limit)
    best, weights = _solve(problem, weights)
    ranked = partial(_ranked, problem, ending)
    if weights.multipliers is None:
        ending.total = yield from float_solutions(problem, weights, best, partial(_solve, problem), ranked)
    else:
        ending.total = yield from ranked(weights, best)


def _solve(problem: Problem, weights: Weights) -> tuple[Optimum, Weights]:
    family = problem._family
    try:
        best, weights = solve_weighted(family.solver(family.box), problem._costs, weights)
    except Ray as ray:
        raise Unbounded(f"{ray} under lam={weights.lam}" if len(weights.lam) > 1 else str(ray)) from None
    if best is None:
        raise family.infeasible()
    return best, weights


def _ranked(problem: Problem, ending: Ending, weights: Weights, best: Optimum) -> Generator[Solution, None, int]:
    """The solutions in the order of `weights`; returns their number."""
    costs = problem._costs
    first = weights.h(costs.of(best.usage))
    if weights.multipliers is not None:
        first = int(first / weights.unit)
    origin = _Order(problem._labels, weights.lam, costs.sign, ending, costs, weights, first, best.usage)
    h_of, rank = _h_function(costs, weights, first), 1
    yield Solution(rank, h_of(0), origin)
    ranker = problem._family.ranker(weights.values, best)
    origin.later_usage = ranker.usage
    for rank, (key, cell) in enumerate(partition(ranker), 2):
        yield Solution(rank, h_of(key), origin, key, cell)
    return rank


def _h_function(costs: Costs, weights: Weights, first: Any) -> Callable[[int], Number]:
    """h as a function of the extra weight over the first solution. It is monotone, so order survives rounding."""
    sign, unit = costs.sign, weights.unit
    if weights.multipliers is None:
        return lambda key: costs.outer(first + key * unit)
    if costs.integer and costs.scenario_count == 1:
        return first.__add__ if sign > 0 else (-first).__sub__
    if isinstance(costs.divisor, float):
        return lambda key: costs.outer((first + key) / unit.denominator)
    denominator = unit.denominator * costs.divisor

    def h(key: int) -> float:
        value = (first + key) / denominator
        # Beyond 2^53, rounding up could carry h past g.
        if costs.integer and abs(value) >= 2.0**53 and int(value) * denominator > first + key:
            value = math.nextafter(value, -math.inf)
        return sign * value + 0.0

    return h


@define(eq=False)
class _Order:
    """The origin of a stream's solutions."""

    labels: Labels
    lam: tuple[float, ...]
    sign: int
    ending: Ending
    costs: Costs
    weights: Weights
    first: Any
    first_usage: Usage
    later_usage: Any = None

    def usage(self, solution: Solution) -> Usage:
        return self.first_usage if solution._cell is None else self.later_usage(solution._cell)

    def f(self, solution: Solution) -> tuple[Number, ...]:
        if len(self.lam) == 1 and self.weights.multipliers is not None:
            return (solution.h,)
        totals = self.costs.of(solution._usage)
        f = list(map(self.costs.outer, totals))
        # h is worked out another way, and its last digits must not break h ≤ g, or h = g for one scenario.
        worst = totals.index(max(totals))
        if f[worst] != solution.h and (len(f) == 1 or self.sign * f[worst] < self.sign * solution.h):
            size = self.costs.size(solution._usage, worst) + abs(self.costs.offsets[worst])
            close = TOLERANCE * size / self.costs.divisor
            f[worst] = solution.h if abs(f[worst] - solution.h) <= close else f[worst]
        return tuple(f)

    def bound(self, solution: Solution) -> Number:
        if self.costs.integer:
            return self.sign * -(-(self.first + solution._key) // self.weights.unit.denominator)
        return solution.h

    def tolerance(self, solution: Solution) -> Number:
        if self.costs.exact and self.weights.multipliers is not None:
            return 0
        return self.costs.tolerance(solution._usage, self.costs.of(solution._usage)) / self.costs.divisor
