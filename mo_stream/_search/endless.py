"""The two answers of a search under side constraints that are no solution: there is none, or none is best."""

import math
from collections.abc import Callable, Generator

import numpy as np
from attrs import evolve

from .._model.costs import Costs
from .._model.errors import Unbounded
from .._model.family import Family
from .._model.sides import Sides, Unmet
from .._support.usage import Usage
from .keeper import Keeper
from .own_search import shared_steps
from .rounds import Search


def checked_steps(search: Search) -> Generator[None, None, None]:
    """The steps of a search, with `Infeasible` or `Unbounded` where its side constraints call for that."""
    family, keeper, costs = search.family, search.keeper, search.keeper.costs
    if costs.sides is None:
        yield from shared_steps(search)
        return
    if (cycles := family.endless_part()) and (gain := (yield from endless_gain(cycles, costs))):
        if (yield from any_solution(Search(family, Keeper(without_costs(costs))))) is None:
            raise Unmet(costs.sides.rows).public()
        raise Unbounded(f"within the constraints, {cycles.describe_ray(gain)}")
    for _ in shared_steps(search):
        if search.cleared == math.inf and not keeper.known and keeper.cutoff == math.inf:
            raise (search.unmet or Unmet(costs.sides.rows)).public()
        yield


def endless_gain(cycles: Family, costs: Costs) -> Generator[None, None, Usage | None]:
    """A change that every solution can repeat without end, that lowers every scenario, and raises no side row."""
    assert costs.sides is not None
    if not (costs.values[:, cycles.box.upper > 0] < 0).any(axis=1).all():
        return None
    sides = Sides(costs.sides.element_count, tuple(row._replace(limit=0) for row in costs.sides.rows))
    cutoff = -1 if costs.exact else -costs.largest * 2.0**-12
    keeper = Keeper(evolve(costs.without_offsets(), sides=sides), cutoff=cutoff)
    return (yield from any_solution(Search(cycles, keeper)))


def without_costs(costs: Costs) -> Costs:
    """The side constraints alone."""
    return Costs(np.zeros((1, costs.values.shape[1]), np.int64), (0,), 1, 1, True, True, 0, costs.sides)


def outcome(steps: Generator[None, None, Usage | None], after_step: Callable[[], None] = lambda: None) -> Usage | None:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value
        after_step()


def any_solution(search: Search) -> Generator[None, None, Usage | None]:
    for _ in shared_steps(search):
        if search.keeper.kept:
            return search.keeper.kept[0].usage
        yield
    return None
