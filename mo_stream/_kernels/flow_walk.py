"""Depth-first branch and bound through a cell of flows, on the relaxation of `dual_simplex`.

On the way down, columns that the bound rules out are dropped, and so are the nodes that no cycle passes any more.
Each level saves what is left, so deep cells cost little whatever the size of the network.
"""

import numpy as np

from .._model.cells import Floats
from .branching import (
    ABOVE,
    AMOUNT,
    DONE,
    ELEMENT,
    FOUND,
    FULL,
    MARK,
    PAUSED,
    backtrack,
    descend,
    expected_gains,
    is_news,
    learn,
    record,
)
from .cycle_space import (
    COSTS,
    EXACT_BELOW,
    FLOW,
    LOWER,
    UPPER,
    drop_fixed_columns,
    drop_idle_nodes,
    push,
    read_flow,
)
from .dual_simplex import EMPTY, SOLVED, UNFINISHED, Relaxation, certify, invert, restart, solve
from .flow_cells import FlowWalk, level_size, restore, save
from .jit import kernel, step

_FRACTIONAL = 1e-6
_WIDE = 2000
_LARGE_COST = 1e6
_TRIALS_UNTIL_TRUSTED = 2
_MOST_FRUITLESS_TRIALS = 3
_MOST_TRIAL_WORK = 10_000_000


@kernel
def run(walk: FlowWalk, limits: Floats, worth: Floats, budget: int) -> tuple[int, int, int]:
    """See `Explorer.run`; also gives the depth."""
    lp, path = walk.lp, walk.path
    lp.work = 0
    if lp.tight_count == 0:
        restart(lp)
        _find_grain(walk)
    while lp.work < budget:
        # After a report the walk goes straight on to branch, unless the limits have fallen meanwhile.
        status = SOLVED
        if _set_limits(walk, limits) or not walk.rounded:
            status = _relax(walk)
            if status == UNFINISHED:
                continue
            walk.rounded = True
            if status == SOLVED and _round(walk, worth):
                return FOUND, lp.work, path.depth
        if status == SOLVED and _narrow(lp):
            if path.depth == len(path.decisions) or walk.stack_used + 2 * level_size(walk) > len(walk.stack):
                return FULL, lp.work, path.depth
            if _branch(walk):
                continue
        if not backtrack(path):
            return DONE, lp.work, 0
        walk.stack_used = path.decisions[path.depth - 1, MARK]
        restore(walk, walk.stack_used)
        _obey_last_decision(walk)
    return PAUSED, lp.work, path.depth


@step
def _relax(walk: FlowWalk) -> int:
    """A few pivots on the current cell."""
    lp = walk.lp
    status, walk.rounded = solve(lp, 8), False
    walk.pivots_here += 8
    if walk.pivots_here > 200 + 10 * (lp.space.node_count + lp.space.column_count) and status != EMPTY:
        # The simplex has stalled. Branching alone still visits every flow.
        restart(lp)
        for node in range(len(lp.tree_value)):
            lp.tree_value[node] = 0.0
        return SOLVED
    if status == SOLVED and lp.updates > 0 and _is_wide(lp):
        invert(lp)  # the certificate multiplies any error in λ by the ranges
        return UNFINISHED
    if status != UNFINISHED:
        learn(walk.path, lp.point[0] if status == SOLVED else max(lp.point[0], 0.0))
    return status


@step
def _set_limits(walk: FlowWalk, limits: Floats) -> bool:
    """Lower each limit to a value that its scenario can take, and tell whether any has changed."""
    own, grain, totals, blend = walk.lp.limits, walk.grain, walk.lp.space.totals, walk.lp.blend
    blended, changed = 0.0, False
    for scenario in range(len(limits)):
        limit = limits[scenario]
        if grain[scenario] > 1 and walk.lp.space.moved == 0 and abs(limit) < EXACT_BELOW:
            limit -= (limit - totals[scenario]) % grain[scenario]
        changed |= limit != own[scenario]
        own[scenario] = limit
        blended += blend[scenario] * limit
    own[len(limits)] = blended
    return changed


@step
def _shrink_norms(lp: Relaxation) -> None:
    """While nothing has been rounded, tolerances may follow the columns that are left."""
    columns, norms, blended = lp.space.columns, lp.norms, 0.0
    for scenario in range(len(norms) - 1):
        largest = 1.0
        for column in range(lp.space.column_count):
            largest = max(largest, abs(columns[COSTS + scenario, column]))
        norms[scenario] = largest
        blended += lp.blend[scenario] * largest
    norms[len(norms) - 1] = blended


@step
def _is_wide(lp: Relaxation) -> bool:
    columns, widest = lp.space.columns, 0.0
    for column in range(lp.tight_count - 1):
        widest = max(widest, columns[UPPER, column] - columns[LOWER, column])
    return widest > _WIDE


@step
def _find_grain(walk: FlowWalk) -> None:
    space = walk.lp.space
    if space.whole:
        for scenario in range(len(walk.grain) - 1):
            divisor, column = 0, 0
            while column < space.column_count and divisor != 1:
                rest = abs(int(space.columns[COSTS + scenario, column]))
                while rest:
                    divisor, rest = rest, divisor % rest
                column += 1
            walk.grain[scenario] = divisor


@step
def _round(walk: FlowWalk, worth: Floats) -> bool:
    """Move the whole flow next to the relaxation's, and tell whether it is worth a report."""
    lp, space = walk.lp, walk.lp.space
    point, order, branches, value, totals = lp.point, space.order, space.branches, lp.tree_value, space.totals
    for index in range(space.node_count):
        value[order[index]] += branches[order[index], FLOW]
    for column in range(lp.tight_count - 1):
        units = np.rint(point[1 + column])
        if 0 < abs(units) < 2.0**52:
            push(space, column, units)
            point[1 + column] -= units
    for scenario in range(len(worth)):
        if totals[scenario] - space.moved * lp.noise * lp.norms[scenario] > worth[scenario]:
            return False
    return read_flow(space) and is_news(walk.path, space.amount, walk.reported)


@step
def _narrow(lp: Relaxation) -> bool:
    """Cut each column's range to what the bound allows. False if it allows nothing."""
    space = lp.space
    bound = certify(lp)
    if bound > 0:
        return False
    columns, rates = space.columns, lp.rates
    for column in range(lp.tight_count - 1, space.column_count):
        if rates[column] * (columns[UPPER, column] - columns[LOWER, column]) > -bound:
            columns[UPPER, column] = columns[LOWER, column] + np.floor(-bound / rates[column] * (1 + 1e-14))
    drop_fixed_columns(space, lp.tight_count - 1, space.column_count)
    drop_idle_nodes(space)
    return True


@step
def _fractional_arcs(walk: FlowWalk) -> int:
    """List the arcs on which the relaxation is not whole, with its flow along each; or else any that can move."""
    lp, space, arcs, values, count = walk.lp, walk.lp.space, walk.candidates, walk.candidate_values, 0
    columns, branches, order, tree_value = space.columns, space.branches, space.order, lp.tree_value
    for index in range(lp.tight_count - 1 + space.node_count):
        if index < space.node_count:
            node = order[index]
            arc, value, lower, upper = (
                space.tree_arc[node],
                tree_value[node],
                branches[node, LOWER],
                branches[node, UPPER],
            )
        else:
            column = index - space.node_count
            arc, value = space.column_arc[column], columns[FLOW, column] + lp.point[1 + column]
            lower, upper = columns[LOWER, column], columns[UPPER, column]
        if abs(value - np.rint(value)) > _FRACTIONAL and lower < value < upper:
            arcs[count], values[count] = arc >> 1, -value if arc & 1 else value
            count += 1
    for column in range(space.column_count if count == 0 else 0):
        lower, upper, arc = columns[LOWER, column], columns[UPPER, column], space.column_arc[column]
        if lower < upper:
            value = min(max(columns[FLOW, column], lower) + 2.0**-12, upper - 2.0**-12)
            arcs[0], values[0] = arc >> 1, -value if arc & 1 else value
            return 1
    return count


@step
def _branch(walk: FlowWalk) -> bool:
    """Save the cell and enter one half of it. False if it holds just the one flow."""
    lp, path, arcs, values = walk.lp, walk.path, walk.candidates, walk.candidate_values
    count, bound, mark = _fractional_arcs(walk), lp.point[0], walk.stack_used
    if count == 0:
        return False
    if path.depth % 4 == 1 and _is_wide(lp):
        _find_grain(walk)
    if lp.norms[len(lp.norms) - 1] > _LARGE_COST and lp.space.whole and lp.space.moved == 0:
        _shrink_norms(lp)
    walk.stack_used = save(walk, mark)
    experience, typical, last_trial = path.experience, path.typical, lp.work + _MOST_TRIAL_WORK
    best, best_score, above, fruitless, nothing = 0, -1.0, False, 0, 1e-6 * abs(bound) + 1e-12 * lp.norms[-1]
    for index in range(count):
        arc, amount = arcs[index], np.floor(values[index])
        fraction = values[index] - amount
        down, up = expected_gains(experience, typical, arc, fraction)
        if count > 1 and min(experience[arc, 2], experience[arc, 3]) < _TRIALS_UNTIL_TRUSTED and lp.work < last_trial:
            down, up = _try(walk, mark, arc, amount, False) - bound, _try(walk, mark, arc, amount, True) - bound
            record(path, arc, 0, down, fraction)
            record(path, arc, 1, up, 1 - fraction)
            fruitless = fruitless + 1 if max(down, up) <= nothing else 0
            last_trial = last_trial if fruitless < _MOST_FRUITLESS_TRIALS else 0
        # Among arcs that promise nothing, the one nearest to its next whole amount leads down soonest.
        score = max(down, nothing) * max(up, nothing) * (1 + 1e-3 * fraction)
        if score > best_score:
            best, best_score, above = index, score, fraction > 0.5
    amount = np.floor(values[best])
    descend(path, arcs[best], int(amount), above, values[best] - amount, bound, mark)
    _obey_last_decision(walk)
    return True


@step
def _try(walk: FlowWalk, mark: int, arc: int, amount: float, above: bool) -> float:
    """The bound that a few pivots give on one side of a decision."""
    _restrict(walk.lp, arc, amount, above)
    bound = max(walk.lp.point[0], 0.0) if solve(walk.lp, 12) == EMPTY else walk.lp.point[0]
    restore(walk, mark)
    return bound


@step
def _obey_last_decision(walk: FlowWalk) -> None:
    decisions, level = walk.path.decisions, walk.path.depth - 1
    _restrict(walk.lp, decisions[level, ELEMENT], float(decisions[level, AMOUNT]), decisions[level, ABOVE] != 0)
    walk.pivots_here, walk.rounded = 0, False


@step
def _restrict(lp: Relaxation, arc: int, amount: float, above: bool) -> None:
    """Hold an arc's flow above `amount`, or at no more than that."""
    space = lp.space
    columns, branches = space.columns, space.branches
    # Each choice is a new lower bound in one of the arc's two orientations.
    oriented, least = (2 * arc, amount + 1) if above else (2 * arc + 1, -amount)
    for column in range(space.column_count):
        if space.column_arc[column] >> 1 == arc:
            if space.column_arc[column] == oriented:
                columns[LOWER, column] = least
            else:
                columns[UPPER, column] = -least
            if column >= lp.tight_count - 1:
                push(space, column, columns[LOWER, column] - columns[FLOW, column])
                drop_fixed_columns(space, column, column + 1)
            return
    if space.tree_arc[space.ends[oriented]] == oriented:
        branches[space.ends[oriented], LOWER] = least
    else:
        branches[space.ends[oriented ^ 1], UPPER] = -least
