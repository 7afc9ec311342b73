"""Explorers: the walks of the kernels, set up for one cell and reporting in the family's own element numbers."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np
from attrs import define

from .._model.cells import Box, Floats, Ints, Usage
from .._model.explorer import Decision, Event, Explorer, Scenarios
from .._model.family import Family

_LONGEST_RUN = 0.02


class EmptyCell:
    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]:
        return Event.DONE, 0

    def found(self) -> Usage:
        raise LookupError("an empty cell has no solution")

    def frontier(self) -> list[tuple[Decision, bool]]:
        return []


@define
class Walk:
    """A kernel's walk over `elements`, whose amounts it measures from those in `base`."""

    advance: Callable[[Floats, Floats, int], tuple[int, int, int]]
    decisions: Ints
    reported: Any
    elements: Ints
    base: Ints
    after_run: Callable[[], None]
    depth: int = 0

    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]:
        event, work, self.depth = self.advance(limits, worth, budget)
        self.after_run()
        return event, work

    def found(self) -> Usage:
        amounts = self.base.copy()
        amounts[self.elements] += self.reported.astype(np.int64)
        return Usage.of_dense(amounts)

    def frontier(self) -> list[tuple[Decision, bool]]:
        index, amount, above, sibling_open = self.decisions[: self.depth, :4].T
        elements = self.elements[index]
        steps = map(Decision, elements.tolist(), (self.base[elements] + amount).tolist(), (above > 0).tolist())
        return list(zip(steps, (sibling_open > 0).tolist(), strict=True))


def free_part(scenarios: Scenarios, box: Box) -> tuple[Scenarios, Callable[[], None]]:
    """The scenarios of the elements that `box` leaves free, and a function that hands their experience back."""
    free = np.flatnonzero(box.lower[scenarios.elements] < box.upper[scenarios.elements])
    part = scenarios._replace(
        elements=scenarios.elements[free],
        costs=np.ascontiguousarray(scenarios.costs[:, free]),
        origin=scenarios.origin[free],
        experience=scenarios.experience[free],
    )

    def hand_back() -> None:
        scenarios.experience[free] = part.experience

    return part, hand_back


def totals_at(scenarios: Scenarios, amounts: Ints) -> Floats:
    """The scenario values of a vector that has an amount for every element of the family."""
    change = amounts[scenarios.elements] - scenarios.origin
    moved = np.flatnonzero(change)
    return (scenarios.costs[:, moved] * change[moved]).sum(axis=1)


def oracle_explorer(family: Family, scenarios: Scenarios, box: Box) -> Explorer:
    """The explorer of a 0/1 family that offers none of its own."""
    from .._kernels import oracle_walk as kernel
    from .._kernels.jit import bound

    part, hand_back = free_part(scenarios, box)
    walk = kernel.new_oracle_walk(part, -totals_at(scenarios, box.lower), family.weight_limit)
    resume, reply = bound(kernel.resume, walk, 0, part.lam, part.lam), kernel.UNASKED
    order, fixed_at, own_weights, answer, penalty = (
        walk.elements,
        walk.fixed_at,
        walk.weights,
        walk.answer,
        walk.penalty,
    )

    def ask(free_count: int) -> int:
        lower, upper, weights = box.lower.copy(), box.upper.copy(), np.zeros(len(box.lower), np.int64)
        fixed = order[free_count:]
        lower[part.elements[fixed]] = upper[part.elements[fixed]] = fixed_at[fixed]
        weights[part.elements] = own_weights
        optimum = family.cheapest(weights, Box(lower, upper))
        if optimum is None:
            return kernel.NO_SOLUTION
        answer[:] = optimum.usage.dense(len(weights))[part.elements]
        if optimum.penalty is None:
            return kernel.ANSWERED
        penalty[:] = optimum.penalty[part.elements]
        return kernel.PRICED

    def advance(limits: Floats, worth: Floats, budget: int) -> tuple[int, int, int]:
        nonlocal reply
        # Work is counted by calls, to be the same on every run; only the pause depends on how slow they are.
        work, pause_at = 0, perf_counter() + _LONGEST_RUN
        while True:
            event, free_count, depth = resume(reply, limits, worth)
            if event != kernel.ASK:
                return event, work, depth
            reply = ask(free_count)
            work += 50_000 + 50 * len(box.lower)
            if work >= budget or perf_counter() > pause_at:
                return Event.PAUSED, work, depth

    return Walk(advance, walk.path.decisions, walk.reported, part.elements, box.lower, hand_back)
