"""The claims about a Pareto front, held against every solution, or against an ε-constraint loop over HiGHS."""

from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any

import numpy as np

import mo_stream as mo

from ..models import limited
from ..solvers import highs
from .case import require
from .judge import HIGHS_SECONDS, Judge, Score

SMALL_PREFIX, MIDDLE_PREFIX, HIGHS_STEPS = 60, 25, 6
_LARGEST_COST = 10**4


def suits_highs(judge: Judge) -> bool:
    """Whether floats and HiGHS's tolerances tell one unit of cost from the next."""
    is_modest = judge.integral and max(abs(judge.table).max(initial=0), judge.offset_size) <= _LARGEST_COST
    return is_modest and judge.case.region is not None and judge.draw.scenarios == 2


def _epsilon_constraint(judge: Judge, ceiling: int | None) -> Iterator[Score]:
    """The least first cost among the solutions that are better in the second than the last, within the ceiling on g."""
    cost, region = judge.table.T.astype(np.int64), judge.case.region()
    closed = np.isin(np.arange(cost.shape[1]), judge.forbidden).astype(np.int64)
    limit = np.inf if ceiling is None else ceiling
    for _ in range(HIGHS_STEPS):
        within = limited(region, np.array([cost[1], closed]), [limit - judge.offsets[1], 0])
        amounts = highs(within, cost[:1], HIGHS_SECONDS).amounts
        if amounts is None or not judge.allows(found := tuple(amounts.tolist())):
            return
        yield (score := judge.score(found))
        limit = score.f[1] - 1


def front(judge: Judge, problem: Any) -> None:
    count = SMALL_PREFIX if judge.draw.small else MIDDLE_PREFIX
    solutions = list(islice(mo.rank_pareto(problem), count))
    require([s.rank for s in solutions] == list(range(1, max(len(solutions), 1) + 1)), "ranks count from 1")
    scores = [score for score, _ in judge.verified_in_order(solutions, "g")]
    last, ended = scores[-1], len(scores) < count

    def covers(one: Score, other: Score, slack: Any) -> bool:
        return all(mine <= its + slack for mine, its in zip(one.f, other.f, strict=True))

    for earlier, later in pairwise(scores):
        require(earlier.g <= later.g + judge.slack(earlier, later), "g never improves", judge.shown(later))
    rivals = judge.rivals([1] * judge.draw.scenarios)
    if not judge.draw.small and suits_highs(judge):
        rivals += _epsilon_constraint(judge, None if ended else last.g)
    require(len({score.f for score in scores}) == len(scores), "no cost vector comes twice")
    for rival in (*rivals, *scores):
        if ended or rival.g < last.g - 2 * judge.slack(rival, last):
            is_covered = any(covers(score, rival, 2 * judge.slack(score, rival)) for score in scores)
            require(is_covered, "each solution is no better than a point of the front", judge.shown(rival))
        for score in scores:
            if covers(rival, score, 0) and not covers(score, rival, 2 * judge.slack(score, rival)):
                require(False, "no point of the front is dominated", judge.shown(score), judge.shown(rival))
