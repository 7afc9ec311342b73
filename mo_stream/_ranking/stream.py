"""A problem's solutions as a stream, in the order of a weighted sum of its scenarios."""

from collections.abc import Callable, Generator, Iterator, Sequence
from threading import get_ident
from typing import Any

from .._model.problem import Problem
from .._model.solution import Ending, Solution
from .best_lambda import best_lambda
from .float_grids import float_solutions
from .weighted_order import WeightedOrder
from .weights import check_room, first_solution, read_lambda, sole_weights, weigh

Stream = Generator[Solution, None, None]


def checked_lambda(problem: Problem, lam: Any) -> Sequence[Any]:
    shares = read_lambda(lam, problem._costs.scenario_count)
    check_room(problem._costs, shares, problem._family.weight_limit)
    return shares


def stream(
    problem: Problem, lam: Sequence[Any] | None, solutions: Callable[[Problem, Any, Ending], Iterator[Solution]]
) -> Stream:
    """The generator that callers hold, around `solutions(problem, lam, ending)`."""
    ending = Ending()
    ending.rest = rest = solutions(problem, lam, ending)
    ending.thread, ending.ahead = get_ident(), None  # on the instance, where the loop finds it sooner
    try:
        for solution in rest:
            ending.latest = solution.rank
            yield solution
            while ending.ahead is not None:
                solution, ending.ahead = ending.ahead, None
                ending.latest = solution.rank
                yield solution
            if ending.rest is None:  # a look ahead was interrupted, and a solution may be lost
                return
        ending.total = ending.latest
    finally:
        ending.rest = ending.ahead = None


def is_own_stream(solutions: object) -> bool:
    return getattr(solutions, "gi_code", None) is stream.__code__


def plain_solutions(problem: Problem, lam: Sequence[Any] | None, ending: Ending) -> Iterator[Solution]:
    """By binary partition, for a problem without side constraints."""
    family, costs = problem._family, problem._costs
    if len(costs.offsets) == 1:
        weights = sole_weights(costs, family.weight_limit)
    else:
        weights = weigh(costs, lam or best_lambda(family, costs), family.weight_limit)
    first, weights = first_solution(problem, weights)
    solutions = float_solutions if weights.multipliers is None else WeightedOrder
    return solutions(problem, weights, first, ending)
