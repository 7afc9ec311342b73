"""Solutions that differ: each is the min-max optimum under one more side constraint than the one before."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._model.errors import Infeasible, InvalidInput
from .._model.numbers import first_index, read_amount
from .._model.problem import Problem, check_problem
from .._model.sides import Row
from .._ranking.deadline import check_deadline
from .._ranking.stream import Stream
from .._support.usage import Usage
from .constraints import element_weights, usable, with_rows
from .endless import checked_steps
from .keeper import Keeper
from .rounds import Search
from .solutions import in_order_of_g


def rank_diverse(problem: Problem, overlap: float = 0.5, *, weight: Any = None) -> Stream:
    """Yield the best solution, then the best that shares at most `overlap` of it, and so on for all earlier ones.

    >>> import mo_stream as mo
    >>> [s.h for s in mo.rank_diverse(mo.Assignments([[1, 15, 2], [4, 1, 15], [15, 2, 1]]), overlap=0)]
    [3, 8, 45]

    The share is measured in `weight`, which is as for `constrain`, and not negative.
    """
    check_problem(problem)
    if (share := read_amount(overlap, "overlap")) >= 1:
        raise InvalidInput(f"overlap must be at least 0 and less than 1, but is {overlap!r}")
    weights, _, infinite = element_weights(problem, weight)
    if len(infinite := usable(problem, infinite)) or (weights < 0).any():
        element = infinite[0] if len(infinite) else first_index(weights < 0)[0]
        raise InvalidInput(f"the weight of {problem._labels.keys.key(element)!r} must be finite and not negative")
    simple = Fraction(share).limit_denominator(10**9)
    return in_order_of_g(problem, _diverse(problem, simple if float(simple) == share else Fraction(share), weights))


def _diverse(problem: Problem, overlap: Fraction, weights: NDArray[Any]) -> Iterator[tuple[Usage, Any]]:
    cleared, count, lam = -math.inf, 0, None
    while True:
        search = Search(problem._family, Keeper(problem._costs))
        search.cleared = cleared  # one more constraint brings no new solution
        try:
            for _ in checked_steps(search):
                check_deadline(problem._costs.sign, None)
        except Infeasible:
            if count:
                return
            raise
        found, cleared, count = search.keeper.kept[0], search.keeper.target, count + 1
        lam = lam or search.lam  # h means the same throughout a stream
        yield found.usage, lam
        used = problem._labels.either_way(found.usage.elements[found.usage.elements < len(weights)])
        used = np.sort(used[weights[used] != 0])
        row = Row(used, weights[used], 0, f"the overlap with solution {count}")
        if (total := row.total(found.usage.dense(len(weights)))) <= 0:
            return
        limit = math.floor(overlap * total) if row.exact else float(overlap) * total
        # The tolerance of floats must not let the same solution through again.
        problem = with_rows(problem, [row._replace(limit=limit if row.exact else min(limit, total * (1 - 1e-8)))])
