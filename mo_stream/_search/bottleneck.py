"""Min-max when a scenario's cost is its dearest element: one bottleneck problem, solved by bisecting on a threshold."""

from collections.abc import Iterator
from time import perf_counter
from typing import Any

import numpy as np

from .._model.boxes import NEVER, Box
from .._model.costs import Costs
from .._model.errors import Unbounded
from .._model.family import Family
from .._model.problem import Problem, check_problem
from .._model.progress import Result
from .._model.sides import Unmet
from .._support.usage import Usage
from .endless import any_solution, outcome, without_costs
from .keeper import Keeper
from .rounds import Search
from .solutions import solution_of

_MOST_AMOUNT = 2**53


def solve_bottleneck(problem: Problem) -> Result:
    """Find the solution whose largest weight × amount, over all scenarios and the elements it uses, is least.

    >>> import mo_stream as mo
    >>> r = mo.solve_bottleneck(mo.Assignments([[1, 5], [5, 6]]))
    >>> r.best.g, list(r.best.x)
    (5, [(0, 1), (1, 0)])

    A solution that uses no element costs 0.
    """
    check_problem(problem, sums=False)
    family, costs, started = problem._family, problem._costs, perf_counter()
    unpriced = family.unpriced()
    priced = np.ones(len(family.box.lower), bool) if unpriced is None else ~unpriced
    best = _any_solution(family, costs, family.box)
    if best is None:
        if costs.sides is None or _any_solution(family, costs.without_sides(), family.box) is None:
            raise family.infeasible()
        raise Unmet(costs.sides.rows).public()
    question, count = _Threshold(family, costs, priced), 1
    g, too_low, bisect = max(question.totals(best)), question.below_all(), True
    # Asking in turn for any improvement and for half the way ends after few questions, for floats too.
    while too_low < (just_below := costs.just_below(g)):
        middle = (too_low + g) // 2 if costs.exact else too_low / 2 + g / 2
        threshold = middle if bisect and too_low < middle < just_below else just_below
        found, count, bisect = question.solution_within(threshold), count + 1, count % 4 != 3
        if found is None:
            too_low = threshold
        else:
            best, g = found, max(question.totals(found))
    if (family.box.upper[best.elements] == NEVER).any() and np.abs(best.amounts).max() >= _MOST_AMOUNT // 2:
        raise Unbounded("every arc in use can carry ever more flow at a gain, round cycles without a capacity limit")
    solution = solution_of(problem, best, question.totals(best), None, costs.outer(g))
    return Result(solution, solution.g, solution.g, count, perf_counter() - started, "optimal", "bottleneck")


def _any_solution(family: Family, costs: Costs, box: Box) -> Usage | None:
    if (box.lower > box.upper).any():
        return None
    optimum = family.cheapest(np.zeros(len(box.lower), np.int64), box)
    found = optimum and family.repair(optimum.usage)
    if found is None or costs.sides is None or costs.sides.hold(found):
        return found
    unlimited = (family.box.upper == NEVER) & (box.upper >= _most_amount(family))
    box = Box(box.lower, np.where(unlimited, NEVER, box.upper))
    return outcome(any_solution(Search(family, Keeper(without_costs(costs)), box=box)))


def _most_amount(family: Family) -> int:
    """What stands for an unlimited amount."""
    count = len(family.box.lower)
    return _MOST_AMOUNT if count < 256 else 2**61 // count


class _Threshold:
    """Asks for a solution in which offset + weight × amount stays within a threshold."""

    def __init__(self, family: Family, costs: Costs, priced: Any) -> None:
        self.family, self.costs, self.priced = family, costs, priced
        self.box = Box(family.box.lower, np.where(family.box.upper == NEVER, _most_amount(family), family.box.upper))

    def totals(self, usage: Usage) -> list[Any]:
        used = self.priced[usage.elements]
        terms = self.costs.values[:, usage.elements[used]].astype(object) * usage.amounts[used].astype(object)
        return [max(row, default=0) + offset for row, offset in zip(terms.tolist(), self.costs.offsets, strict=True)]

    def below_all(self) -> Any:
        most = max(int(np.abs(bound).max(initial=0)) for bound in self.box)
        least = min(self.costs.offsets) - 2 * self.costs.largest * most
        return least - 1 - abs(least)

    def solution_within(self, threshold: Any) -> Usage | None:
        least, most = self._amounts_within(threshold)
        box, priced = self.box, self.priced
        least = np.where(priced, np.maximum(least, box.lower), box.lower)
        most = np.where(priced, np.minimum(most, box.upper), box.upper)
        # An element may always go unused, so what it may take is 0 and least..most, perhaps with a hole between.
        none = least > most
        lower = np.maximum(box.lower, np.where(none, 0, np.minimum(least, 0)))
        upper = np.minimum(box.upper, np.where(none, 0, np.maximum(most, 0)))
        pending: list[Iterator[Box]] = [iter([Box(lower, upper)])]
        while pending:
            if (part := next(pending[-1], None)) is None:
                pending.pop()
            elif (found := _any_solution(self.family, self.costs, part)) is not None:
                elements, amounts = found.elements, found.amounts
                if len(in_hole := elements[(amounts < least[elements]) | (amounts > most[elements])]):
                    element = int(in_hole[0])
                    halves = part.narrowed(element, least[element], most[element]), part.narrowed(element, 0, 0)
                    pending.append(iter(halves))
                elif max(self.totals(found)) <= threshold:
                    return found
                else:
                    pending.append(self.family.nonempty_parts(part) or self._not_empty(part))
        return None

    def _not_empty(self, box: Box) -> Iterator[Box]:
        """Boxes for all but the solution that uses nothing, which is above a threshold below 0."""
        for element in np.flatnonzero(self.priced & (box.lower < box.upper)).tolist():
            yield box.narrowed(element, 1, NEVER)
            yield box.narrowed(element, -NEVER, -1)
            box = box.narrowed(element, 0, 0)

    def _amounts_within(self, threshold: Any) -> tuple[Any, Any]:
        """For each element, the range of amounts whose cost is within the threshold in every scenario."""
        least, most = np.full(len(self.priced), -NEVER), np.full(len(self.priced), NEVER)
        for row, offset in zip(self.costs.values, self.costs.offsets, strict=True):
            sizes = np.where(row == 0, 1, np.abs(row))
            reach = (_whole_reach if self.costs.exact else _float_reach)(sizes, offset, threshold)
            most = np.minimum(most, np.where(row > 0, reach, NEVER))
            if offset > threshold:
                most[row == 0] = -NEVER
            least = np.maximum(least, np.where(row < 0, -reach, -NEVER))
        return least, most


def _whole_reach(sizes: Any, offset: int, threshold: int) -> Any:
    if abs(room := threshold - offset) < NEVER:
        return room // sizes
    return np.clip(room // sizes.astype(object), -NEVER, NEVER).astype(np.int64)


def _float_reach(sizes: Any, offset: float, threshold: float) -> Any:
    """The largest whole k with size × k + offset ≤ threshold, as floats work that out."""
    low, high = np.full(len(sizes), -NEVER), np.full(len(sizes), NEVER - 1)
    with np.errstate(over="ignore"):
        guess = np.clip((threshold - offset) / sizes, -(2.0**61), 2.0**61).astype(np.int64)
        low = np.where(sizes * (guess - 2) + offset <= threshold, guess - 2, low)
        high = np.where(sizes * (guess + 2) + offset > threshold, guess + 2, high)
        while (high - low > 1).any():
            middle = (low + high) >> 1
            fits = sizes * middle + offset <= threshold
            low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    return low
