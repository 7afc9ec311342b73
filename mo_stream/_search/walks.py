"""The walks that need no family's own kernel."""

from time import perf_counter

from .._model.boxes import Box, Floats, Ints
from .._model.family import Family
from .._model.walks import Decision, Event, Scenarios, Walk
from .._support.usage import Usage
from .oracle_walk import OracleWalk

_LONGEST_RUN = 0.02


class EmptyWalk:
    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]:
        return Event.DONE, 0

    def found(self) -> Usage:
        raise LookupError("an empty cell has no solution")

    def frontier(self) -> list[tuple[Decision, bool]]:
        return []


class SolverWalk(OracleWalk):
    """The walk of a 0/1 family that offers none of its own."""

    def __init__(self, family: Family, scenarios: Scenarios, box: Box) -> None:
        super().__init__(scenarios, free_columns(scenarios, box), box.lower, family.weight_limit)
        self._family, self._box = family, box

    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]:
        # Work is counted by calls, to be the same on every run; only the pause depends on how slow they are.
        work, pause_at = 0, perf_counter() + _LONGEST_RUN
        while (event := self.go_on(limits, worth)) is None:
            weights, lower, upper = self.question(self._box)
            self.take_answer(self._family.cheapest(weights, Box(lower, upper)))
            work += 50_000 + 50 * len(weights)
            if work >= budget or perf_counter() > pause_at:
                return Event.PAUSED, work
        return event, work


def walk_of(family: Family, scenarios: Scenarios, box: Box) -> Walk:
    return family.walk(scenarios, box) or SolverWalk(family, scenarios, box)


def free_columns(scenarios: Scenarios, box: Box) -> Ints:
    """The columns of the scenarios whose elements `box` leaves free."""
    return (box.lower[scenarios.elements] < box.upper[scenarios.elements]).nonzero()[0]
