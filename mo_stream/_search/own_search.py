"""Share the work between the general search and a family's own, which only ever adds solutions and bounds to it."""

from collections.abc import Generator
from contextlib import closing
from fractions import Fraction

from .._model.family import Findings
from .rounds import Search

_HEAD_START = 12_000_000
_LEAST_WORK_PER_STEP = 300_000
_PATIENCE = 500_000
_IDLE_FACTOR = 40


def shared_steps(search: Search) -> Generator[None, None, None]:
    """`search.steps()`, with the findings of the family's own search, if it has one."""
    findings = search.family.own_search(search.keeper.costs) if search.box is search.family.box else None
    return search.steps() if findings is None else _in_turns(search, findings)


def _in_turns(search: Search, findings: Findings) -> Generator[None, None, None]:
    keeper, credit, idle_work = search.keeper, float(_HEAD_START), 0.0
    count = keeper.costs.scenario_count
    search.lam = search.lam or (Fraction(1, count),) * count  # where the dual starts, and for the solutions before it
    with closing(search.steps()) as steps:
        while not search.is_done:
            if credit > 0 and (finding := next(findings, None)):
                known = len(keeper.known)
                if finding.usage is not None:
                    keeper.offer(finding.usage)
                search.cleared = max(search.cleared, finding.cleared)
                # Once it has proved its own optimum, it is of use only while it brings solutions that are kept.
                idle_work = idle_work + finding.work if finding.is_proved and len(keeper.known) == known else 0
                credit -= finding.work * (1 if idle_work < _PATIENCE else _IDLE_FACTOR)
            else:
                earlier_work = search.work
                if next(steps, steps) is steps:
                    return
                credit += max(search.work - earlier_work, _LEAST_WORK_PER_STEP)
            yield
