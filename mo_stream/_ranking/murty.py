"""The second best of a 0/1 family that has little but a solver (Murty 1968, Lawler 1972).

A cell's other solutions fall into parts. Part i agrees with the cell's best on the first i elements of some order, and
differs on the next. A part waits under a lower bound, and is solved only when the stream gets that far.
"""

from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from .._model.boxes import NEVER, Box, Ints
from .._model.errors import InvalidInput
from .._model.family import Optimum, PlainRanker, Ranker
from .._support.usage import Usage

Cheapest = Callable[[Ints, Box], Optimum | None]


class Plan(NamedTuple):
    """How to split a cell. No other solution of the cell agrees with its best on all of `order`."""

    order: Ints
    bounds: Ints
    """Each part costs at least this much more than the best; NEVER if it is empty."""
    known: tuple[tuple[int, Usage], ...] = ()
    """Parts that need no solver, each with its best solution. Their entries in `bounds` are NEVER."""


Planner = Callable[[Ints, Box, Usage], Plan]
"""Gives the plan for the weights, a cell's box and its best solution."""


class _Fixing(NamedTuple):
    """An immutable constraint set: that of `parent`, with `elements` fixed at `amounts`."""

    parent: "_Fixing | None"
    elements: Ints
    amounts: Ints


class _Part(NamedTuple):
    extra_cost: int
    number: int
    best: Usage


class _Split(NamedTuple):
    """What is left of a plan. The `solved` parts and those `waiting` under their `bounds` are both sorted."""

    order: Ints
    amounts: Ints
    waiting: Ints
    bounds: Ints
    solved: tuple[_Part, ...]

    @property
    def bound(self) -> int:
        waiting = int(self.bounds[0]) if len(self.bounds) else NEVER
        return min(waiting, self.solved[0].extra_cost) if self.solved else waiting

    def fixing(self, parent: _Fixing | None, number: int) -> _Fixing:
        amounts = self.amounts[: number + 1].copy()
        amounts[number] ^= 1
        return _Fixing(parent, self.order[: number + 1], amounts)


class _Cell(NamedTuple):
    fixing: _Fixing | None
    best: Usage
    split: _Split | None = None


def plain_plan(weights: Ints, box: Box, best: Usage) -> Plan:
    """The plan for any family: drop each element of `best`, and then, keeping them all, add each other one."""
    dropped, added = free_elements(box, best)
    gaining, paying = added[weights[added] < 0], added[weights[added] >= 0]
    # Once the elements that gain are ruled out, adding one costs at least its weight. With the cheap ones last, the
    # parts that are split first have few free elements.
    paying = paying[np.argsort(-weights[paying], kind="stable")]
    unknown = np.zeros(len(dropped) + len(gaining), np.int64)
    return Plan(np.concatenate([dropped, gaining, paying]), np.concatenate([unknown, weights[paying]]))


def free_elements(box: Box, best: Usage) -> tuple[Ints, Ints]:
    """The elements that `box` leaves open: those in `best`, and the others."""
    free = box.lower < box.upper
    used = best.elements[free[best.elements]]
    free[used] = False
    return used, np.flatnonzero(free)


def murty_ranker(
    cheapest: Cheapest, box: Box, weights: Ints, best: Usage, planner: Planner = plain_plan, tolerance: float = 0
) -> Ranker:
    """Rank by solving again. `cheapest` may miss the optimum by the share `tolerance` of a solution's size."""

    def with_parts(cell: _Cell, split: _Split, found: list[tuple[int, Usage]]) -> _Split:
        cost = cell.best.total(weights) if found else 0
        parts = [_Part(usage.total(weights) - cost, number, usage) for number, usage in found]
        for part in parts:
            if part.extra_cost < 0 and -part.extra_cost > tolerance * cell.best.total(np.abs(weights)):
                raise _out_of_order(cell.best, part.best)
        parts = [part if part.extra_cost >= 0 else part._replace(extra_cost=0) for part in parts]
        return split._replace(solved=tuple(sorted([*split.solved, *parts], key=attrgetter("extra_cost"))))

    def planned(cell: _Cell) -> _Split:
        order, bounds, known = planner(weights, _fixed_box(box, cell.fixing), cell.best)
        waiting = np.argsort(bounds, kind="stable")[: np.count_nonzero(bounds < NEVER)]
        split = _Split(order, cell.best.dense(len(weights))[order], waiting, bounds[waiting], ())
        return with_parts(cell, split, list(known))

    def solved_further(cell: _Cell, split: _Split) -> _Split:
        number = int(split.waiting[0])
        optimum = cheapest(weights, _fixed_box(box, split.fixing(cell.fixing, number)))
        rest = _Split(split.order, split.amounts, split.waiting[1:], split.bounds[1:], split.solved)
        return rest if optimum is None else with_parts(cell, rest, [(number, optimum.usage)])

    def advance(cell: _Cell) -> tuple[_Cell, int, _Cell | None, int]:
        split, taken = cell.split, None
        if split is None:
            split = planned(cell)
        elif split.solved and split.solved[0].extra_cost == split.bound:
            taken = _Cell(split.fixing(cell.fixing, split.solved[0].number), split.solved[0].best)
            split = split._replace(solved=split.solved[1:])
        else:
            split = solved_further(cell, split)
        return _Cell(cell.fixing, cell.best, split), split.bound, taken, 0

    return PlainRanker(_Cell(None, best), advance, attrgetter("best"))


def _fixed_box(box: Box, fixing: _Fixing | None) -> Box:
    lower, upper = box.lower.copy(), box.upper.copy()
    while fixing is not None:
        lower[fixing.elements] = upper[fixing.elements] = fixing.amounts
        fixing = fixing.parent
    return Box(lower, upper)


def _out_of_order(earlier: Usage, later: Usage) -> InvalidInput:
    return InvalidInput(
        f"the oracle must return a cheapest solution, but it returned {earlier.elements.tolist()} and then, "
        f"under more constraints, the cheaper {later.elements.tolist()}"
    )
