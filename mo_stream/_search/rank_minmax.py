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
from .._ranking.stream import Stream, stream
from .keeper import Keeper
from .rounds import Engine
from .solutions import solution_of

Batch = tuple[float, list[Any]]
"""The work done so far, and the usages that come next."""

_WORK_PER_RANKED = 150_000
_HEAD_START = 10_000_000
_FIRST_BATCH = 10
_MOST_WAITING = 200_000


def rank_minmax(problem: Problem) -> Stream:
    """Yield every solution once, best g first.

    >>> import mo_stream as mo
    >>> [s.g for s in mo.rank_minmax(mo.Assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]]))]
    [6, 8]
    """
    check_problem(problem)
    return stream(problem, None) if problem._costs.scenario_count == 1 else _raced(problem)


def _raced(problem: Problem) -> Stream:
    costs, latest = problem._costs, -math.inf
    engine = Engine(problem._family, Keeper(costs, _FIRST_BATCH))
    sources, work = [_searched(engine), _sorted_ranking(problem)], [0.0, _HEAD_START]
    yielded: set[bytes] = set()
    while batch := next(sources[turn := work.index(min(work))], None):
        work[turn], usages = batch
        for usage in usages:
            if usage.identity() not in yielded:
                yielded.add(usage.identity())
                totals = costs.of(usage)
                # Floats within the tolerance of each other may be met in either order.
                g, latest = max(totals), max(latest, *totals)
                totals = [latest if total == g else total for total in totals]
                yield solution_of(problem, usage, totals, engine.lam, costs.outer(latest), len(yielded))


def _searched(engine: Engine) -> Iterator[Batch]:
    keeper, count = engine.keeper, 0
    for _ in engine.steps():
        taken = keeper.take(engine.cleared)
        count += len(taken)
        # Every round meets the earlier solutions again, so it may look for as many new ones.
        keeper.capacity = max(count, _FIRST_BATCH)
        yield engine.work, [found.usage for found in taken]


def _sorted_ranking(problem: Problem) -> Iterator[Batch]:
    sign = problem._costs.sign
    waiting: list[Any] = []
    for solution in stream(problem, None):
        light = evolve(solution)  # without the arrays that reading g leaves behind
        heappush(waiting, (sign * solution.g, solution.rank, solution._origin.tolerance(solution), light))
        ready = []
        while waiting and waiting[0][0] - waiting[0][2] <= sign * solution.bound:
            ready.append(heappop(waiting)[-1]._usage)
        yield math.inf if len(waiting) > _MOST_WAITING else _HEAD_START + solution.rank * _WORK_PER_RANKED, ready
    yield 0, [entry[-1]._usage for entry in sorted(waiting)]
