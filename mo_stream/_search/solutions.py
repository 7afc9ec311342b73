"""Make a `Solution` of something that a search found."""

import math
from collections.abc import Generator, Iterable, Sequence
from typing import Any

from .._model.costs import Number
from .._model.problem import Problem
from .._model.solution import Known, Solution
from .._ranking.weights import as_shown
from .._support.usage import Usage


def solution_of(
    problem: Problem, usage: Usage, totals: Sequence[Any], lam: Sequence[Any] | None, bound: Number, rank: int = 1
) -> Solution:
    """`totals` are in inner units, and `bound` in the caller's. Without `lam`, h is the cost of the worst scenario."""
    costs = problem._costs
    f = tuple(map(costs.outer, totals))
    worst = list(totals).index(max(totals))
    shares = as_shown(tuple(map(float, lam or (scenario == worst for scenario in range(len(f))))))
    h: Number = f[worst]
    if len(f) > 1:
        h = costs.sign * min(
            costs.sign * sum(share * cost for share, cost in zip(shares, f, strict=True)), costs.sign * h
        )
    return Solution(rank, h, Known(problem._labels, shares, costs.sign, f, bound, 0), usage)


def in_order_of_g(problem: Problem, found: Iterable[tuple[Usage, Any]]) -> Generator[Solution, None, None]:
    """A stream of usages that come by ascending g, each with its λ."""
    costs, latest = problem._costs, -math.inf
    for rank, (usage, lam) in enumerate(found, 1):
        totals = costs.of(usage)
        # Floats within the tolerance of each other may be met in either order.
        g, latest = max(totals), max(latest, *totals)
        totals = [latest if total == g else total for total in totals]
        yield solution_of(problem, usage, totals, lam, costs.outer(latest), rank)
