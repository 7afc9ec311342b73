"""`rank_pareto`: several sources add to one archive, and a point is yielded when any of them has cleared its g.

The search by zones suits every problem. Paths have label setting too. With many scenarios zones multiply and few
solutions are dominated, so the plain order of g takes part as well. The source that has worked least goes next.
"""

import math
from collections.abc import Iterator
from typing import Any

from attrs import evolve

from ..._model.family import Family
from ..._model.labelling import Labelling
from ..._model.problem import Problem, check_problem
from ..._ranking.deadline import check_deadline
from ..._ranking.stream import Stream
from ..._support.usage import Usage
from ..bands import in_bands
from ..keeper import Keeper
from ..rounds import Search
from ..solutions import in_order_of_g
from .archive import Archive, Point
from .zone_search import ZoneSearch

Report = tuple[float, list[Point]]
"""The work that a source has done so far, and the points that have become final."""

_MANY_SCENARIOS = 4
_WORK_PER_SOLUTION = 100_000
_SHARE_OF_LABELS = 16  # many long paths lie near a front, so zones seldom win
_WORK_PER_STEP = 3_000_000


def rank_pareto(problem: Problem) -> Stream:
    """Yield one solution for each cost vector that no solution dominates, best g first.

    >>> import mo_stream as mo
    >>> [s.f for s in mo.rank_pareto(mo.Subsets([[1, 5, 3, 4], [6, 1, 4, 4]], size=1))]
    [(3, 4), (5, 1), (1, 6)]

    So the first is a min-max optimum, and the stream moves outward from it.
    """
    check_problem(problem)
    return in_order_of_g(problem, _front(problem))


def _front(problem: Problem) -> Iterator[tuple[Usage, Any]]:
    family, costs = problem._family, problem._costs
    labelling = family.labelling(costs)
    # Costs are measured from the largest offset, so that floats hold as many of their digits as they can.
    origin = max(costs.offsets) if costs.exact else 0
    archive = Archive(evolve(costs, offsets=tuple(offset - origin for offset in costs.offsets)))
    sources = [_by_zones(family, archive), _by_g(family, archive)]
    work = [0.0, math.inf]
    if labelling is not None:
        sources.append(_by_labels(labelling, archive, origin))
        work.append(-math.inf)
    while report := next(sources[turn := work.index(min(work))], None):
        work[turn], points = report
        for point in points:
            yield point.usage, None
        if work[1] == math.inf and archive.corners and costs.scenario_count >= _MANY_SCENARIOS:
            work[1] = 0  # only with a point is it sure that the problem has a front
        if archive.taken or costs.sides is not None:
            check_deadline(costs.sign, None)


def _by_zones(family: Family, archive: Archive) -> Iterator[Report]:
    search, count = ZoneSearch(family, archive), archive.costs.scenario_count
    for _ in search.steps():
        points = archive.take(search.cleared) + archive.take_final(search.final)
        # Nothing is quicker to a min-max optimum. After it, a single split can make Q² zones and compare them in pairs.
        yield (search.work + 100 * count**4 if search.has_begun else 0), points


def _by_g(family: Family, archive: Archive) -> Iterator[Report]:
    search = Search(family, Keeper(archive.costs))
    for count, found in enumerate(in_bands(search)):
        points = []
        if found:
            archive.offer(found.usage)
            points = archive.take(found.g - found.step)
        yield search.total_work + count * _WORK_PER_SOLUTION, points
    yield 0, archive.take(math.inf)


def _by_labels(labelling: Labelling, archive: Archive, origin: Any) -> Iterator[Report]:
    while labelling.cleared < math.inf:
        if (usage := labelling.step(math.inf, min(labelling.head_start, _WORK_PER_STEP))) is not None:
            if not labelling.is_faithful(usage):
                yield math.inf, []
            archive.offer(usage)
        yield (labelling.work - labelling.head_start) / _SHARE_OF_LABELS, archive.take(labelling.cleared - origin)
        if labelling.is_full:
            yield math.inf, []
    if not archive.taken:
        yield math.inf, []  # the search says why there is no solution
