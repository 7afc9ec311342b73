"""`rank`: a problem's solutions as a stream, in the order of a weighted sum of its scenarios."""

from collections.abc import Generator, Iterator, Sequence
from threading import get_ident
from typing import Any

from .._model.problem import Problem, check_problem
from .._model.solution import Ending, Solution
from .best_lambda import best_lambda
from .float_grids import float_solutions
from .weighted_order import WeightedOrder
from .weights import check_room, first_solution, read_lambda, sole_weights, weigh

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
    ending = Ending()
    ending.rest = rest = _solutions(problem, lam, ending)
    ending.thread = get_ident()
    solution: Solution | None
    try:
        for solution in rest:
            while solution is not None:
                ending.latest, ending.ahead = solution.rank, None
                yield solution
                solution = ending.ahead
            if ending.rest is None:  # a look ahead was interrupted, and a solution may be lost
                return
        ending.total = ending.latest
    finally:
        ending.rest = ending.ahead = None


def _solutions(problem: Problem, lam: Sequence[Any] | None, ending: Ending) -> Iterator[Solution]:
    family, costs = problem._family, problem._costs
    if len(costs.offsets) == 1:
        weights = sole_weights(costs, family.weight_limit)
    else:
        weights = weigh(costs, lam or best_lambda(family, costs), family.weight_limit)
    first, weights = first_solution(problem, weights)
    solutions = float_solutions if weights.multipliers is None else WeightedOrder
    return solutions(problem, weights, first, ending)
