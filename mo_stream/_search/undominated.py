"""From a min-max optimum to one that no solution dominates. Whatever dominates an optimum is an optimum too."""

from collections.abc import Generator
from contextlib import closing
from time import perf_counter
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import evolve

from .._model.boxes import NEVER
from .._model.costs import Costs
from .._model.errors import Unbounded
from .._model.family import Family
from .._model.problem import Problem
from .._model.progress import Result
from .._model.sides import Row, Sides
from .._ranking.best_lambda import improving_ray
from .._ranking.consumers import Limits
from .._ranking.weights import room_for_lambda
from .._support.usage import Usage
from .endless import endless_gain, outcome
from .keeper import Keeper
from .own_search import shared_steps
from .rounds import Search
from .solutions import solution_of

if TYPE_CHECKING:
    from concurrent.futures import Executor


def undominated(
    problem: Problem, result: Result, limits: Limits, executor: "Executor | None", started: float
) -> Result:
    """The result with an optimum that nothing dominates, or with the best on the way there if a limit is reached."""
    costs, family = problem._costs, problem._family
    if costs.scenario_count == 1:
        return result
    check_some_undominated(family, costs)
    best = result.best._usage
    with closing(improvements(family, costs, best, executor)) as steps:
        for usage in steps:
            if usage is not best:
                best, result = usage, _with_best(problem, result, usage)
                continue
            now = evolve(result, elapsed=perf_counter() - started)
            if now.elapsed >= limits.time_limit or (limits.stop is not None and limits.stop(now)):
                return evolve(now, status="stopped")
    return evolve(result, elapsed=perf_counter() - started)


def check_some_undominated(family: Family, costs: Costs) -> None:
    if (family.box.upper == NEVER).any() and (ray := _improving_change(family, costs)):
        raise Unbounded(f"every optimum is dominated, since some scenario can be improved without end: {ray}")


def improvements(
    family: Family, costs: Costs, usage: Usage, executor: "Executor | None" = None
) -> Generator[Usage, None, None]:
    """Ask for a solution that is no worse anywhere and lower in the sum of all scenarios, until there is none.

    The drop asked for doubles after a success and halves after a failure, so a long way takes few steps. The best
    solution so far is yielded every few milliseconds.
    """
    for aim in _aims(costs, family.weight_limit):
        stride = 1
        while stride:
            keeper = Keeper(_no_worse_than(costs, usage, aim, stride), cutoff=0)
            search = Search(family, keeper, executor=executor)
            try:
                for _ in shared_steps(search):
                    if keeper.kept:
                        break
                    yield usage
            finally:
                if search.workers:
                    search.workers.cancel()
            stride = 2 * stride if keeper.kept else stride // 2
            if keeper.kept:
                yield (usage := keeper.kept[0].usage)


def _improving_change(family: Family, costs: Costs) -> str | None:
    """Describes what every solution can repeat without end, to the good of some scenario and the harm of none."""
    if costs.sides is None:
        return improving_ray(family, costs)
    if (cycles := family.endless_part()) is None:
        return None
    columns = [(row.nonzero()[0], row) for row in costs.values]
    rows = (*costs.sides.rows, *(Row(elements, row[elements], 0, "") for elements, row in columns))
    for scenario in range(costs.scenario_count):
        alone = evolve(costs.only([scenario]), sides=Sides(costs.sides.element_count, rows))
        if gain := outcome(endless_gain(cycles, alone)):
            return cycles.describe_ray(gain)
    return None


def _aims(costs: Costs, limit: int) -> list[list[int]]:
    """Groups of scenarios to lower in sum, one after the other: all at once, unless that would pass the limit."""
    size = max(min(room_for_lambda(costs, limit), costs.scenario_count), 1) if costs.exact else costs.scenario_count
    return [list(range(costs.scenario_count))[start : start + size] for start in range(0, costs.scenario_count, size)]


def _with_best(problem: Problem, result: Result, usage: Usage) -> Result:
    totals = problem._costs.of(usage)
    g = problem._costs.outer(max(totals))
    return evolve(result, best=solution_of(problem, usage, totals, result.best.lam, g), lower=g, upper=g)


def _no_worse_than(costs: Costs, usage: Usage, aim: list[int], stride: int) -> Costs:
    """Scenarios under which g ≤ 0 means: no worse than `usage` in any, and `stride` steps better in `aim`'s sum."""
    totals = costs.without_offsets().of(usage)
    errors: list[Any] = [0] * len(totals)
    drop: Any = stride
    if not costs.exact:
        errors = [1e-14 * usage.size(costs.values, scenario) for scenario in range(len(totals))]
        drop = stride * max(sum(errors) * 1e5, costs.step(usage, totals))
    offsets = [-total - error for total, error in zip(totals, errors, strict=True)]
    offsets.append(drop - sum(totals[scenario] for scenario in aim))
    return costs.with_rows(np.vstack([costs.values, costs.values[aim].sum(axis=0)]), offsets)
