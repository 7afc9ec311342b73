"""Share the work between the general search and a family's own, which only ever adds solutions and bounds to it."""

import math
from collections.abc import Generator
from fractions import Fraction
from typing import Any

from .._model.family import Findings
from .._model.sides import Unmet
from .rounds import Search

_HEAD_START = 12_000_000
_LEAST_WORK_PER_STEP = 300_000


class _LowestTarget:
    """A full keeper drops solutions, and its target may rise again as soon as some are taken from it."""

    def __init__(self, search: Search) -> None:
        self.search, self.lowest = search, math.inf

    def note(self) -> None:
        self.lowest = min(self.lowest, self.search.target)

    def since_last_asked(self) -> Any:
        lowest, self.lowest = min(self.lowest, self.search.target), math.inf
        return lowest


def shared_steps(search: Search) -> Generator[None, None, None]:
    """`search.steps()`, with the findings of the family's own search, if it has one."""
    family, costs, target = search.family, search.keeper.costs, _LowestTarget(search)
    if not family.has_own_search(costs):
        return search.steps()
    try:
        box = search.box if costs.sides is None else costs.sides.tightened(search.box)
    except Unmet:
        return search.steps()  # which says so
    findings = family.own_search(costs, box, target.since_last_asked)
    return search.steps() if findings is None else _in_turns(search, findings, target)


def _in_turns(search: Search, findings: Findings, target: _LowestTarget) -> Generator[None, None, None]:
    keeper, credit, steps = search.keeper, float(_HEAD_START), search.steps()
    count = keeper.costs.scenario_count
    search.lam = search.lam or (Fraction(1, count),) * count  # where the dual starts, and for the solutions before it
    while not search.is_done:
        if credit > 0 and (finding := next(findings, None)):
            search.clear(finding.cleared)  # all up to it were offered in earlier turns
            credit, search.own_work = credit - finding.work, search.own_work + finding.work
            if finding.usage is not None:
                worst = keeper.kept[-1] if len(keeper.kept) >= keeper.capacity > 1 else None
                keeper.offer(finding.usage)
                if worst is not None and keeper.kept[-1] is not worst:
                    # The round in progress may have met the solution that was dropped, and would still clear its g.
                    steps = search.steps()
        else:
            earlier_work = search.work
            if next(steps, steps) is steps:
                return
            credit += max(search.work - earlier_work, _LEAST_WORK_PER_STEP)
        target.note()
        yield
