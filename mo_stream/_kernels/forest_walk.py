"""The walk of `oracle_walk` with Kruskal's algorithm as its solver, all in one kernel."""

from attrs import define

from .._model.cells import Floats, Ints
from .branching import PAUSED
from .jit import kernel, step, unsigned
from .kruskal import Forest, grow, price
from .oracle_walk import ASK, NO_SOLUTION, PRICED, OracleWalk, resume

_GAPS = (44842, 19930, 8858, 3937, 1750, 701, 301, 132, 57, 23, 10, 4, 1)  # Ciura's, for Shell's sort


@define
class ForestWalk:
    walk: OracleWalk
    forest: Forest
    edge_count: int
    order: Ints


@kernel
def run(state: ForestWalk, limits: Floats, worth: Floats, budget: int) -> tuple[int, int, int]:
    """See `Explorer.run`; also gives the depth."""
    walk = state.walk
    walk.work = 0
    while walk.work < budget:
        event, _, depth = resume(walk, walk.reply, limits, worth)
        if event != ASK:
            return event, walk.work, depth
        walk.reply = PRICED if _answer(state) else NO_SOLUTION
    return PAUSED, walk.work, walk.path.depth


@step
def _answer(state: ForestWalk) -> bool:
    walk, order, forced = state.walk, state.order, 0
    elements, free_count, chosen, answer = walk.elements, walk.free_count, state.forest.chosen, walk.answer
    _sort(elements, free_count, walk.weights)
    for index in range(free_count, len(elements)):
        order[forced] = elements[index]
        forced += walk.fixed_at[elements[index]]
    for index in range(free_count):
        order[forced + index] = elements[index]
    usable = order[: forced + free_count]
    walk.work += 50 * len(usable)
    if grow(state.forest, usable) < state.edge_count:
        return False
    for index in range(forced):
        if not chosen[order[index]]:
            return False
    for edge in range(len(answer)):
        answer[edge] = chosen[edge]
    price(state.forest, usable, forced, walk.weights, walk.penalty)
    return True


@step
def _sort(elements: Ints, count: int, weights: Ints) -> None:
    """The order under the last λ is nearly right, which suits insertion."""
    for gap in _GAPS:
        if gap == 1 or 8 * gap < count:
            for index in range(gap, count):
                element, hole = elements[index], index
                while hole >= gap and weights[unsigned(elements[hole - gap])] > weights[element]:
                    elements[hole] = elements[hole - gap]
                    hole -= gap
                elements[hole] = element
