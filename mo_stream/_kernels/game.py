"""The master problem of the Lagrangian dual: a matrix game between known solutions and scenarios.

One side mixes solutions so that the worst scenario is cheap; the other side's best mix of scenarios is λ. With costs
shifted so that the value v is positive, that is the linear program: maximise Σ y subject to A y ≤ 1 and y ≥ 0, whose
optimum is 1/v. A ray is a column that adds nothing to the objective. No proof rests on the accuracy of this module.
"""

import numpy as np
from attrs import define

from .._model.cells import Floats, Ints
from .jit import kernel, shared, step

_OPTIMAL_WITHIN = 1e-13
_SMALLEST_PIVOT = 1e-10


@define
class Game:
    table: Floats
    """A condensed tableau, a row of it for each nonbasic variable, with the reduced cost last."""
    values: Floats
    """The basic variables, with the objective last."""
    basic: Ints
    """A variable is a column's name, from 0 up, or -1 - q for the slack of scenario q."""
    nonbasic: Ints
    count: int
    shift: float
    scale: float
    lam: Floats


def new_game(scenario_count: int, most_columns: int) -> Game:
    table, values = np.empty((most_columns, scenario_count + 1)), np.zeros(scenario_count + 1)
    basic, nonbasic = np.zeros(scenario_count, np.int64), np.zeros(most_columns, np.int64)
    return shared(Game(table, values, basic, nonbasic, 0, 0.0, 1.0, np.zeros(scenario_count)))


@kernel
def restart(game: Game, lower_bound: float, scale: float) -> None:
    """Forget all columns. The game's value will be at least `lower_bound`, and costs spread by about `scale`."""
    values, basic = game.values, game.basic
    for scenario in range(len(basic)):
        values[scenario], basic[scenario] = 1.0, -1 - scenario
    values[len(basic)], game.count, game.shift, game.scale = 0.0, 0, lower_bound - scale, scale


@kernel
def add_column(game: Game, name: int, costs: Floats, is_ray: bool) -> int:
    """Add a solution's scenario costs, or a ray's. Give the name of the column dropped to make room, or -1."""
    table, basic, nonbasic, last = game.table, game.basic, game.nonbasic, len(game.basic)
    new, dropped = game.count, -1
    if new < len(table):
        game.count += 1
    else:
        for index in range(game.count):
            if nonbasic[index] >= 0 and (dropped < 0 or table[index, last] > table[new, last]):
                new, dropped = index, nonbasic[index]
    shift, scale = 0.0 if is_ray else game.shift, game.scale
    nonbasic[new], table[new, last] = name, 0.0 if is_ray else -1.0
    for row in range(last):
        table[new, row] = (costs[-1 - basic[row]] - shift) / scale if basic[row] < 0 else 0.0
    for index in range(game.count):
        if nonbasic[index] < 0:
            entry = (costs[-1 - nonbasic[index]] - shift) / scale
            for row in range(last + 1):
                table[new, row] += entry * table[index, row]
    return dropped


@kernel
def play(game: Game) -> float:
    """Solve the game, set `lam`, and give the value; NaN if rounding got in the way."""
    table, values, nonbasic, lam, last = game.table, game.values, game.nonbasic, game.lam, len(game.basic)
    for _ in range(100 + 20 * game.count):
        entering, steepest = -1, -_OPTIMAL_WITHIN
        for index in range(game.count):
            if table[index, last] < steepest:
                entering, steepest = index, table[index, last]
        if entering < 0:
            break
        leaving, ratio = -1, np.inf
        for row in range(last):
            if table[entering, row] > _SMALLEST_PIVOT and max(values[row], 0.0) < ratio * table[entering, row]:
                leaving, ratio = row, max(values[row], 0.0) / table[entering, row]
        if leaving < 0:
            return np.nan
        _pivot(game, entering, leaving, ratio)
    total = 0.0
    for index in range(game.count):
        total += max(table[index, last], 0.0) if nonbasic[index] < 0 else 0.0
    if not 0 < total < np.inf:
        return np.nan
    for scenario in range(last):
        lam[scenario] = 0.0
    for index in range(game.count):
        if nonbasic[index] < 0:
            lam[-1 - nonbasic[index]] = max(table[index, last], 0.0) / total
    return game.shift + game.scale / values[last]


@step
def _pivot(game: Game, entering: int, leaving: int, amount: float) -> None:
    table, values = game.table, game.values
    pivot = table[entering, leaving]
    for row in range(len(values)):
        values[row] -= amount * table[entering, row]
    values[leaving] = amount
    for index in range(game.count):
        factor = table[index, leaving] / pivot
        if index != entering and factor != 0:
            for row in range(len(values)):
                table[index, row] -= factor * table[entering, row]
            table[index, leaving] = factor
    for row in range(len(values)):
        table[entering, row] /= -pivot
    table[entering, leaving] = 1 / pivot
    game.basic[leaving], game.nonbasic[entering] = game.nonbasic[entering], game.basic[leaving]
