"""Depth-first branch and bound through a cell of any 0/1 family, with nothing but the family's own solver.

Each cell gets a λ of its own by cutting planes (see `game`), started from its parent's λ and solutions. The walk is
a state machine: `resume` returns ASK when it needs a cheapest solution under `weights`, and whoever drives it, Python
or another kernel, puts that into `answer` and calls again.
"""

from typing import Any

import numpy as np
from attrs import define

from .._model.cells import Floats, Ints
from .._model.explorer import Scenarios
from .branching import (
    ABOVE,
    DONE,
    ELEMENT,
    FOUND,
    FULL,
    MARK,
    Path,
    backtrack,
    descend,
    expected_gains,
    is_news,
    learn,
    new_path,
)
from .game import Game, add_column, new_game, play, restart
from .jit import kernel, shared, step, unsigned

ASK = 4
UNASKED, ANSWERED, PRICED, NO_SOLUTION = range(4)
"""What the driver has put into `answer`: nothing yet, a solution, one with `penalty`, or that there is none."""

_POOL_BYTES = 1 << 27


@define
class OracleWalk:
    path: Path
    game: Game
    costs: Floats
    """A row for each element."""
    norms: Floats
    noise: float
    step: float
    origin_totals: Floats
    weight_limit: float
    elements: Ints
    """The free elements first. Fixing one moves it just past them, so a count is enough to undo that."""
    free_count: int
    fixed_at: Any
    lam: Floats
    mixed: Floats
    weights: Ints
    unit: float
    answer: Any
    penalty: Ints
    reply: int
    pool: Any
    """A stack of solutions. Those from `pool_start` on lie in the current cell."""
    pool_totals: Floats
    pool_start: int
    pool_end: int
    rounds: int
    bound: float
    best_lam: Floats
    level_counts: Ints
    """For each level: the free count, and where the pool of its other side starts."""
    level_lam: Floats
    excess: Floats
    share: Floats
    reported: Any
    work: int


def new_oracle_walk(scenarios: Scenarios, origin_totals: Floats, weight_limit: int) -> OracleWalk:
    """A walk in which every element of `scenarios` is free, and x has the costs `costs · x - origin_totals`."""
    count, size = scenarios.costs.shape
    most_columns = 2 * min(count, size + 2) + 32
    pool_size = max(min(_POOL_BYTES // (size + 8 * count), (size + 8) * most_columns), 16 * most_columns)
    return shared(
        OracleWalk(
            path=new_path(size + 1, scenarios.experience),
            game=new_game(count, most_columns),
            costs=np.ascontiguousarray(scenarios.costs.T),
            norms=np.maximum(np.abs(scenarios.costs).max(axis=1, initial=0), scenarios.step),
            noise=0.0 if scenarios.whole else 2.0**-48,
            step=scenarios.step,
            origin_totals=origin_totals,
            weight_limit=float(min(weight_limit, 2**50)),
            elements=np.arange(size),
            free_count=size,
            fixed_at=np.zeros(size, np.int8),
            lam=scenarios.lam.copy(),
            mixed=np.zeros(size),
            weights=np.zeros(size, np.int64),
            unit=1.0,
            answer=np.zeros(size, np.int8),
            penalty=np.zeros(size, np.int64),
            reply=UNASKED,
            pool=np.empty((pool_size, size), np.int8),
            pool_totals=np.empty((pool_size, count)),
            pool_start=0,
            pool_end=0,
            rounds=0,
            bound=-np.inf,
            best_lam=scenarios.lam.copy(),
            level_counts=np.empty((size + 1, 2), np.int64),
            level_lam=np.empty((size + 1, count)),
            excess=np.zeros(count),
            share=np.zeros(size),
            reported=np.zeros(size, np.int8),
            work=0,
        )
    )


@kernel
def resume(walk: OracleWalk, reply: int, limits: Floats, worth: Floats) -> tuple[int, int, int]:
    """Take the reply to the last ASK, and go on. Gives the event, the number of free elements, and the depth.

    After FOUND, call again with the same reply.
    """
    path = walk.path
    alive = reply != NO_SOLUTION
    if reply in (ANSWERED, PRICED):
        size = _value_answer(walk)
        if _is_worth(walk, worth, size) and is_news(path, walk.answer, walk.reported):
            return FOUND, walk.free_count, path.depth
        alive = _bound_cell(walk, limits, size, reply == PRICED)
        if alive and not _next_lambda(walk, limits):
            learn(path, walk.bound)
            if walk.pool_end + 5 * len(walk.game.table) > len(walk.pool):
                return FULL, walk.free_count, path.depth
            _branch(walk)
    if not alive:
        learn(path, max(walk.bound, 0.0))
        if not backtrack(path):
            return DONE, 0, 0
        _enter_sibling(walk)
    _weigh(walk)
    return ASK, walk.free_count, path.depth


@step
def _weigh(walk: OracleWalk) -> None:
    elements, costs, lam, mixed, weights = walk.elements, walk.costs, walk.lam, walk.mixed, walk.weights
    largest = 1e-290
    for index in range(walk.free_count):
        element, total, size = unsigned(elements[index]), 0.0, 0.0
        for scenario in range(len(lam)):
            total += lam[scenario] * costs[element, scenario]
            size += abs(lam[scenario] * costs[element, scenario])
        mixed[element], largest = total, max(largest, size)
    walk.unit = largest / walk.weight_limit
    scale = (1 - 1e-15) / walk.unit
    for index in range(walk.free_count):
        weights[unsigned(elements[index])] = int(mixed[unsigned(elements[index])] * scale)
    walk.work += 200 + walk.free_count * (len(lam) + 4) + 2 * len(elements)


@step
def _value_answer(walk: OracleWalk) -> int:
    """Put the answer and its costs just past the top of the pool, and count its elements."""
    answer, costs, pool, totals, top, size = walk.answer, walk.costs, walk.pool, walk.pool_totals, walk.pool_end, 0
    for scenario in range(len(walk.lam)):
        totals[top, scenario] = -walk.origin_totals[scenario]
    for element in range(len(answer)):
        pool[top, element] = answer[element]
    for element in range(len(answer)):
        if answer[element]:
            size += 1
            for scenario in range(costs.shape[1]):
                totals[top, scenario] += costs[element, scenario]
    return size


@step
def _is_worth(walk: OracleWalk, worth: Floats, size: int) -> bool:
    for scenario in range(len(worth)):
        if walk.pool_totals[walk.pool_end, scenario] - _error(walk, scenario, size) > worth[scenario]:
            return False
    return True


@step
def _error(walk: OracleWalk, scenario: int, size: int) -> float:
    return walk.noise * (walk.norms[scenario] * size + abs(walk.origin_totals[scenario]))


@step
def _bound_cell(walk: OracleWalk, limits: Floats, size: int, priced: bool) -> bool:
    """Take the bound that the answer gives, and fix what it rules out. False if nothing new is left in the cell."""
    lam, bound = walk.lam, 0.0
    for scenario in range(len(lam)):
        over = walk.pool_totals[walk.pool_end, scenario] - limits[scenario]
        bound += lam[scenario] * (over - 1e-14 * abs(over) - _error(walk, scenario, size))
    # Each weight is off by at most this, and two solutions differ in free elements only.
    bound -= walk.free_count * walk.unit * (4 + walk.weight_limit * 2.0**-52 * len(lam))
    if bound > walk.bound:
        walk.bound = bound
        for scenario in range(len(lam)):
            walk.best_lam[scenario] = lam[scenario]
        if priced and bound <= 0:
            elements, penalty, affordable = walk.elements, walk.penalty, -bound / walk.unit * (1 + 1e-14)
            for index in range(walk.free_count - 1, -1, -1):
                if penalty[elements[index]] > affordable:
                    _fix(walk, index, walk.answer[elements[index]])
    return bound <= 0 and walk.free_count > 0


@step
def _fix(walk: OracleWalk, index: int, value: int) -> None:
    elements, last = walk.elements, walk.free_count - 1
    element = elements[index]
    elements[index], elements[last], walk.free_count = elements[last], element, last
    walk.fixed_at[element], walk.weights[element] = value, 0


@step
def _next_lambda(walk: OracleWalk, limits: Floats) -> bool:
    """Add the answer to the game and choose the next λ. False if it is time to branch instead."""
    game, excess, totals, lam = walk.game, walk.excess, walk.pool_totals, walk.lam
    first = walk.pool_end if walk.rounds else walk.pool_start
    if walk.rounds == 0:
        restart(game, walk.bound, max(-walk.bound, walk.unit * walk.weight_limit, walk.step))
    walk.pool_end += 1
    walk.rounds += 1
    for solution in range(first, walk.pool_end):
        for scenario in range(len(excess)):
            excess[scenario] = totals[solution, scenario] - limits[scenario]
        add_column(game, solution, excess, False)
    value = play(game)
    walk.work += 100 + 4 * len(lam) * game.count
    # The bound can rise no further than the value. If that cannot close the cell, a rough λ will do.
    if not value - walk.bound > (-0.25 * walk.bound if value <= 0 else 0.0) + 1e-12 * game.scale:
        return False
    pull = 0.5 if walk.rounds % 4 and len(lam) > 2 else 0.0
    for scenario in range(len(lam)):
        lam[scenario] = (1 - pull) * game.lam[scenario] + pull * walk.best_lam[scenario]
    return walk.rounds < 2 * len(game.table)


@step
def _branch(walk: OracleWalk) -> None:
    """Split on an element that the game's mix of solutions uses in part, and enter one half."""
    game, path, pool, share, elements = walk.game, walk.path, walk.pool, walk.share, walk.elements
    for index in range(walk.free_count):
        share[index] = 0.0
    for row in range(len(game.basic)):
        if game.basic[row] >= 0:
            weight, solution = game.values[row] / game.values[len(game.basic)], game.basic[row]
            for index in range(walk.free_count):
                share[index] += weight * pool[solution, unsigned(elements[index])]
    best, best_score, experience, typical = 0, -1.0, path.experience, path.typical
    for index in range(walk.free_count):
        if share[index] > 1e-6:
            down, up = expected_gains(experience, typical, elements[index], share[index])
            score = down * up if share[index] < 1 - 1e-6 else 0.0
            if score > best_score:
                best, best_score = index, score
    element, above, level = elements[best], share[best] > 0.5, path.depth
    walk.level_counts[level, 0], walk.level_counts[level, 1] = walk.free_count, walk.pool_start
    for scenario in range(len(walk.lam)):
        walk.lam[scenario] = walk.level_lam[level, scenario] = walk.best_lam[scenario]
    _share_out_pool(walk, element, above)
    descend(path, element, 0, above, share[best], walk.bound, walk.pool_start)
    _fix(walk, best, int(above))
    walk.rounds, walk.bound = 0, -np.inf


@step
def _share_out_pool(walk: OracleWalk, element: int, above: bool) -> None:
    """Keep the solutions in the game's mix that obey all fixings: those for the other side first."""
    game, pool, elements, fixed_at, end = walk.game, walk.pool, walk.elements, walk.fixed_at, walk.pool_end
    kept = end
    for side in (int(not above), int(above)):
        start = kept
        for solution in game.basic:
            if solution >= 0 and pool[solution, element] == side:
                obeys = True
                for index in range(walk.free_count, len(elements)):
                    obeys &= pool[solution, unsigned(elements[index])] == fixed_at[unsigned(elements[index])]
                if obeys:
                    _copy_solution(walk, solution, kept)
                    kept += 1
    for index in range(kept - end):
        _copy_solution(walk, end + index, walk.pool_start + index)
    walk.pool_start, walk.pool_end = walk.pool_start + start - end, walk.pool_start + kept - end


@step
def _copy_solution(walk: OracleWalk, source: int, target: int) -> None:
    pool, totals = walk.pool, walk.pool_totals
    for element in range(pool.shape[1]):
        pool[target, element] = pool[source, element]
    for scenario in range(totals.shape[1]):
        totals[target, scenario] = totals[source, scenario]


@step
def _enter_sibling(walk: OracleWalk) -> None:
    level, decisions = walk.path.depth - 1, walk.path.decisions
    walk.free_count, walk.pool_start = walk.level_counts[level, 0] - 1, walk.level_counts[level, 1]
    walk.pool_end, walk.rounds, walk.bound = decisions[level, MARK], 0, -np.inf
    walk.fixed_at[decisions[level, ELEMENT]] = decisions[level, ABOVE]
    for scenario in range(len(walk.lam)):
        walk.lam[scenario] = walk.level_lam[level, scenario]
