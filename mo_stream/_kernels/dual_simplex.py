"""The relaxation of a cell of flows: minimise z, the most by which any scenario exceeds its limit.

This is the dual simplex for a network with side constraints. A basis is a tree (see `cycle_space`), k scenarios that
are tight, and k - 1 columns that float between their bounds to keep them so; these are the first columns. Only the
k × k system of tight scenarios is ever rounded, and nothing is pruned on its word: `certify` works the bound out
again from λ alone, and any λ ≥ 0 gives a true bound.

The last scenario row is a blend of the others under a good λ. It is redundant, but makes the first basis dual feasible.
"""

import numpy as np
from attrs import define

from .._model.cells import Floats, Ints
from .cycle_space import (
    COSTS,
    FLOW,
    LOWER,
    REDUCED,
    UPPER,
    CycleSpace,
    cut,
    drop_fixed_columns,
    exchange,
    push,
    swap,
    turn,
)
from .jit import signed, step, tiny_step, unsigned

SOLVED, EMPTY, UNFINISHED = range(3)
_TREE_ARC, _FLOATING, _SCENARIO = range(3)

_FEASIBLE_WITHIN = 1e-7
_SCENARIO_PRIORITY = 4.0
_SMALLEST_PIVOT = 1e-9
_UPDATES_BETWEEN_INVERSIONS = 60


@define
class Relaxation:
    space: CycleSpace
    limits: Floats
    blend: Floats
    norms: Floats
    """The largest cycle cost in each scenario, to which its errors are proportional."""
    noise: float
    """The relative error of a cycle cost, or of a weighted sum of them."""
    tight: Ints
    tight_count: int
    duals: Floats
    inverse: Floats
    """Of the matrix with a row for each tight scenario, and columns for z and the floating columns."""
    updates: int
    point: Floats
    """z, then how far each floating column is from its whole flow."""
    tree_value: Floats
    """The same for each tree arc."""
    lam: Floats
    rates: Floats
    """After `certify`, the least by which the bound rises for each unit on a column."""
    gradient: Floats
    """How the leaving variable depends on `point`."""
    rho: Floats
    """The gradient times the inverse."""
    alpha: Floats
    """How a unit on each column moves the leaving variable toward its bound."""
    image: Floats
    workspace: Floats
    work: int


@step
def solve(lp: Relaxation, most_pivots: int) -> int:
    """Pivot until the relaxation is solved, or the cell is proved to hold nothing within the limits."""
    space = lp.space
    for _ in range(most_pivots):
        lp.work += 150 + 4 * space.node_count + space.column_count * (12 + len(lp.limits) + lp.tight_count) // 4
        if lp.updates > _UPDATES_BETWEEN_INVERSIONS:
            invert(lp)
        _locate(lp)
        if not abs(lp.point[0]) < np.inf:
            restart(lp)
            continue
        if lp.point[0] > 0 and certify(lp) > 0:
            return EMPTY
        kind, index, direction = _most_violated(lp)
        if index < 0:
            return SOLVED
        if not _pivot(lp, kind, index, direction):
            return EMPTY
    return UNFINISHED


@tiny_step
def _apply_inverse(lp: Relaxation, vector: Floats, result: Floats) -> None:
    inverse, count = lp.inverse, lp.tight_count
    for row in range(count):
        total = 0.0
        for index in range(count):
            total += inverse[row, index] * vector[index]
        result[row] = total


@step
def _locate(lp: Relaxation) -> None:
    """Set `point` so that the tight scenarios all exceed their limits by the same z."""
    tight, totals, limits, room = lp.tight, lp.space.totals, lp.limits, lp.image
    for index in range(lp.tight_count):
        room[index] = limits[tight[index]] - totals[tight[index]]
    _apply_inverse(lp, room, lp.point)


@step
def _most_violated(lp: Relaxation) -> tuple[int, int, float]:
    """The kind and number of the variable to leave the basis, or -1, and the direction in which it must move."""
    kind, columns = _TREE_ARC, lp.space.columns
    leaving, violation = _worst_tree_arc(lp)
    for column in range(lp.tight_count - 1):
        flow, change = columns[FLOW, column], lp.point[1 + column]
        own = _violation(columns[LOWER, column] - flow, change, columns[UPPER, column] - flow)
        if abs(own) > abs(violation):
            kind, leaving, violation = _FLOATING, column, own
    if abs(violation) <= _FEASIBLE_WITHIN:
        leaving, violation = -1, 1e-13
    scenario, excess = _worst_scenario(lp)
    if _SCENARIO_PRIORITY * excess > abs(violation):
        return _SCENARIO, scenario, 1.0
    return kind, leaving, 1.0 if violation > 0 else -1.0


@tiny_step
def _violation(least: float, value: float, most: float) -> float:
    """How far a value must move to lie in its range."""
    return min(max(value, least), most) - value


@step
def _worst_tree_arc(lp: Relaxation) -> tuple[int, float]:
    """Sets `tree_value` to what the floating columns add to each tree arc, by summing from the leaves up."""
    space, point, value = lp.space, lp.point, lp.tree_value
    order, parent, branches, ends, excess = space.order, space.parent, space.branches, space.ends, space.inside
    for index in range(space.node_count):
        excess[unsigned(order[index])] = 0.0
    for column in range(lp.tight_count - 1):
        excess[ends[space.column_arc[column]]] -= point[1 + column]
        excess[ends[space.column_arc[column] ^ 1]] += point[1 + column]
    worst, violation = -1, 0.0
    for index in range(space.node_count - 1, -1, -1):
        node = unsigned(order[unsigned(index)])
        value[node] = excess[node]
        excess[unsigned(parent[node])] += excess[node]
        flow = branches[node, FLOW]
        own = _violation(branches[node, LOWER] - flow, value[node], branches[node, UPPER] - flow)
        if abs(own) > abs(violation):
            worst, violation = signed(node), own
    return worst, violation


@step
def _worst_scenario(lp: Relaxation) -> tuple[int, float]:
    """The scenario that is furthest above z, measured in its own largest cycle cost."""
    columns, totals, point, is_tight = lp.space.columns, lp.space.totals, lp.point, lp.lam
    limits, norms, floating = lp.limits, lp.norms, lp.tight_count - 1
    for scenario in range(len(totals)):
        is_tight[scenario] = 0.0
    for index in range(lp.tight_count):
        is_tight[lp.tight[index]] = 1.0
    worst, excess = -1, 0.0
    for scenario in range(len(totals) - 1):
        if not is_tight[scenario]:
            over = totals[scenario] - limits[scenario] - point[0]
            for column in range(floating):
                over += columns[COSTS + scenario, column] * point[1 + column]
            if over > excess * norms[scenario]:
                worst, excess = scenario, over / norms[scenario]
    return worst, excess


@step
def _pivot(lp: Relaxation, kind: int, leaving: int, direction: float) -> bool:
    """Bring one violated variable to its bound. False if no whole or fractional flow can do that."""
    space, gradient, floating = lp.space, lp.gradient, lp.tight_count - 1
    columns, crossing, partner = space.columns, space.crossing, -1
    for index in range(floating + 1):
        gradient[index] = 0.0
    if kind == _SCENARIO:
        gradient[0] = 1.0
        for column in range(space.column_count):
            crossing[column] = -columns[COSTS + leaving, column]
    elif kind == _FLOATING:
        for column in range(space.column_count):
            crossing[column] = column == leaving
    else:
        cut(space, leaving)
    for column in range(floating):
        gradient[1 + column] = crossing[column]
        partner = column if crossing[column] != 0 else partner
    entering, dual = _ratio_test(lp, direction, lp.norms[leaving] if kind == _SCENARIO else 1.0)
    if dual == np.inf:
        if kind == _TREE_ARC and partner < 0 and _is_blocked(space, direction):
            return False
        restart(lp)
    elif kind == _SCENARIO:
        _tighten(lp, leaving, entering, dual)
    elif partner < 0:
        exchange(space, leaving, entering)
        _rest(space, entering, direction, dual)
    else:
        if kind == _TREE_ARC:
            exchange(space, leaving, partner)
        _rest(space, _unfloat(lp, partner, entering), direction, dual)
    return True


@step
def _is_blocked(space: CycleSpace, direction: float) -> bool:
    """Whether no cycle crosses the cut the right way. Nothing rounded enters into this."""
    blocked = True
    for column in range(space.column_count):
        blocked &= direction * space.crossing[column] <= 0
    return blocked


@step
def _ratio_test(lp: Relaxation, direction: float, scale: float) -> tuple[int, float]:
    """Raise the leaving variable's dual until another reaches zero: a column's, or -1 - i for tight scenario i."""
    space, inverse, gradient, rho, alpha, duals = lp.space, lp.inverse, lp.gradient, lp.rho, lp.alpha, lp.duals
    columns, crossing, count, width = space.columns, space.crossing, lp.tight_count, space.column_count
    for index in range(count):
        rho[index] = 0.0
    for row in range(count):
        if gradient[row] != 0:
            for index in range(count):
                rho[index] += gradient[row] * inverse[row, index]
    for column in range(width):
        alpha[column] = direction * crossing[column]
    entering, ratio, size = 0, np.inf, scale
    for index in range(count):
        size += abs(rho[index]) * lp.norms[lp.tight[index]]
        factor, row = -direction * rho[index], unsigned(COSTS + lp.tight[index])
        if factor != 0:
            for column in range(width):
                alpha[column] += factor * columns[row, column]
    smallest = _SMALLEST_PIVOT * size
    for index in range(count):
        factor = -direction * rho[index]
        if factor * lp.norms[lp.tight[index]] > smallest and duals[index] < ratio * factor:
            entering, ratio = -1 - index, duals[index] / factor
    for column in range(unsigned(count - 1), unsigned(width)):
        if (columns[REDUCED, column] < ratio * alpha[column]) & (alpha[column] > smallest):
            entering, ratio = signed(column), columns[REDUCED, column] / alpha[column]
    if ratio < np.inf:
        for column in range(width):
            columns[REDUCED, column] = abs(columns[REDUCED, column] - ratio * alpha[column])
        for index in range(count):
            duals[index] = abs(duals[index] + ratio * direction * rho[index])
    return entering, ratio


@step
def _rest(space: CycleSpace, column: int, direction: float, reduced: float) -> None:
    """Put a column that has left the basis on the bound that it broke."""
    columns = space.columns
    if direction < 0:
        turn(space, column)
    push(space, column, columns[LOWER, column] - columns[FLOW, column])
    columns[REDUCED, column] = reduced
    drop_fixed_columns(space, column, column + 1)


@step
def _solve_for(lp: Relaxation, column: int) -> None:
    """Set `image` to the inverse times a column's costs in the tight scenarios."""
    columns, tight, costs = lp.space.columns, lp.tight, lp.gradient
    for index in range(lp.tight_count):
        costs[index] = columns[COSTS + tight[index], column]
    _apply_inverse(lp, costs, lp.image)


@step
def _unfloat(lp: Relaxation, column: int, entering: int) -> int:
    """Take a floating column, whose row of the inverse is `rho`, out of the basis; give its new place."""
    inverse, rho, image, count, own = lp.inverse, lp.rho, lp.image, lp.tight_count, 1 + column
    for index in range(count):
        inverse[own, index] = rho[index]
    if entering >= 0:
        _solve_for(lp, entering)
    else:
        for row in range(count):
            image[row] = inverse[row, -1 - entering]
    for index in range(count):
        rho[index] /= image[own]
    for row in range(count):
        for index in range(count):
            inverse[row, index] -= image[row] * rho[index]
    lp.updates += 1
    if entering >= 0:
        for index in range(count):
            inverse[own, index] = rho[index]
        swap(lp.space, column, entering)
        return entering
    loosened, last = -1 - entering, count - 1
    for index in range(count):
        inverse[own, index] = inverse[last, index]
    for row in range(last):
        inverse[row, loosened] = inverse[row, last]
    lp.tight[loosened], lp.duals[loosened], lp.tight_count = lp.tight[last], lp.duals[last], last
    swap(lp.space, column, last - 1)
    return last - 1


@step
def _tighten(lp: Relaxation, scenario: int, entering: int, dual: float) -> None:
    """Make a scenario tight: in the place of another, or beside the others with one more floating column."""
    inverse, rho, image, count = lp.inverse, lp.rho, lp.image, lp.tight_count
    if entering < 0:
        own, pivot = -1 - entering, rho[-1 - entering]
        for row in range(count):
            image[row] = inverse[row, own]
    else:
        own, pivot = count, lp.alpha[entering]
        _solve_for(lp, entering)
        swap(lp.space, entering, count - 1)
        image[count], pivot, lp.tight_count = -1.0, -pivot, count + 1
        for index in range(count):
            inverse[count, index] = 0.0
    for row in range(lp.tight_count):
        factor = image[row] / pivot
        for index in range(count):
            inverse[row, index] -= factor * rho[index]
        inverse[row, own] = -factor
    lp.tight[own], lp.duals[own] = scenario, dual
    lp.updates += 1


@step
def restart(lp: Relaxation) -> None:
    """The basis of the blend alone, with every column on its cheaper bound. It cannot be singular."""
    space, blend = lp.space, len(lp.limits) - 1
    columns = space.columns
    lp.tight[0], lp.tight_count, lp.duals[0], lp.inverse[0, 0], lp.updates = blend, 1, 1.0, -1.0, 0
    for column in range(space.column_count):
        if columns[COSTS + blend, column] < -_SMALLEST_PIVOT * lp.norms[blend]:
            turn(space, column)
        push(space, column, columns[LOWER, column] - columns[FLOW, column])
        # Distinct tiny costs keep the simplex from cycling among ties.
        jitter = (1 + (space.column_arc[column] * 0.6180339887498949) % 1) * 1e-15 * lp.norms[blend]
        columns[REDUCED, column] = max(columns[COSTS + blend, column], 0.0) + jitter
    drop_fixed_columns(space, 0, space.column_count)


@step
def invert(lp: Relaxation) -> None:
    """Work out the inverse afresh, by Gauss-Jordan elimination with row exchanges."""
    matrix, inverse, columns, count = lp.workspace, lp.inverse, lp.space.columns, lp.tight_count
    for row in range(count):
        for index in range(count):
            matrix[row, index] = columns[COSTS + lp.tight[row], index - 1] if index else -1.0
            inverse[row, index] = row == index
    for own in range(count):
        best = own
        for row in range(own, count):
            best = row if abs(matrix[row, own]) > abs(matrix[best, own]) else best
        pivot = matrix[best, own]
        if not abs(pivot) > 0:
            restart(lp)
            return
        for index in range(count):
            matrix[best, index], matrix[own, index] = matrix[own, index], matrix[best, index] / pivot
            inverse[best, index], inverse[own, index] = inverse[own, index], inverse[best, index] / pivot
        for row in range(count):
            factor = matrix[row, own] if row != own else 0.0
            for index in range(count):
                matrix[row, index] -= factor * matrix[own, index]
                inverse[row, index] -= factor * inverse[own, index]
    lp.updates = 0
    lp.work += count**3


@step
def certify(lp: Relaxation) -> float:
    """A lower bound on z over the cell that holds whatever the rounding so far. Sets `rates`."""
    space, lam, rates, limits, blend = lp.space, lp.lam, lp.rates, lp.limits, len(lp.limits) - 1
    columns, totals, width, norms = space.columns, space.totals, space.column_count, lp.norms
    for scenario in range(blend + 1):
        lam[scenario] = 0.0
    for index in range(lp.tight_count):
        share = -lp.inverse[0, index]
        lam[lp.tight[index]] = share if 0 < share < 2 else 0.0
    for column in range(width):
        rates[column] = 0.0
    bound = error = 0.0
    for scenario in range(blend):
        share, row = lam[scenario] + lam[blend] * lp.blend[scenario], unsigned(COSTS + scenario)
        if share > 0:
            over = totals[scenario] - limits[scenario]
            bound += share * (over - 1e-14 * abs(over))
            error += share * norms[scenario] * lp.noise
            for column in range(width):
                rates[column] += share * columns[row, column]
    for column in range(width):
        down, up = columns[LOWER, column] - columns[FLOW, column], columns[UPPER, column] - columns[FLOW, column]
        bound += min(rates[column] * down - error * abs(down), rates[column] * up - error * abs(up))
        rates[column] -= error
    return bound - error * space.moved
