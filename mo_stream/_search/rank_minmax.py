"""Rank by the worst scenario.

Two sources each give all solutions in the order of g. The pruned search is quick to the first ones of a large problem.
The plain ranking by h, sorted as its bound allows, is quick where solutions are few or most of them are wanted. They
share the work, and a solution is yielded when either has it first.
"""

import math
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import Any

from attrs import evolve

from .._model.problem import Problem, check_problem
from .._ranking.deadline import check_deadline
from .._ranking.stream import Stream
from .._support.usage import Usage
from .bands import in_bands
from .keeper import Keeper
from .ranking import ranked
from .rounds import Search
from .solutions import in_order_of_g

Batch = tuple[float, list[Any]]
"""The work done so far, and the usages that come next."""

_WORK_PER_RANKED = 150_000
_HEAD_START = 10_000_000
_MOST_WAITING = 200_000


def rank_minmax(problem: Problem) -> Stream:
    """Yield every solution once, best g first.

    >>> import mo_stream as mo
    >>> [s.g for s in mo.rank_minmax(mo.Assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]]))]
    [6, 8]
    """
    check_problem(problem)
    return ranked(problem, None) if problem._costs.scenario_count == 1 else in_order_of_g(problem, _raced(problem))


def _raced(problem: Problem) -> Iterator[tuple[Usage, Any]]:
    search = Search(problem._family, Keeper(problem._costs))
    searched = ((search.total_work, [found.usage] if found else []) for found in in_bands(search))
    sources = [searched, _sorted_ranking(problem)]
    # Under side constraints the ranking by h is itself a search, and no quicker.
    work = [0.0, _HEAD_START if problem._costs.sides is None else math.inf]
    yielded: set[bytes] = set()
    while batch := next(sources[turn := work.index(min(work))], None):
        work[turn], usages = batch
        if problem._costs.sides is not None and not usages:
            check_deadline(problem._costs.sign, None)
        for usage in usages:
            if usage.identity() not in yielded:
                yielded.add(usage.identity())
                yield usage, search.lam


def _sorted_ranking(problem: Problem) -> Iterator[Batch]:
    sign = problem._costs.sign
    waiting: list[Any] = []
    for solution in ranked(problem, None):
        light = evolve(solution)  # without the arrays that reading g leaves behind
        heappush(waiting, (sign * solution.g, solution.rank, solution._origin.tolerance(solution), light))
        ready = []
        while waiting and waiting[0][0] - waiting[0][2] <= sign * solution.bound:
            ready.append(heappop(waiting)[-1]._usage)
        yield math.inf if len(waiting) > _MOST_WAITING else _HEAD_START + solution.rank * _WORK_PER_RANKED, ready
    yield 0, [entry[-1]._usage for entry in sorted(waiting)]
