"""The state of a walk through flows: how it is set up, and how a cell is saved to come back to."""

from typing import Any

import numpy as np
from attrs import define
from numba.extending import register_jitable

from .._model.cells import Floats, Ints
from .._model.explorer import Scenarios
from .._ranking.weights import mix
from .branching import (
    Path,
    new_path,
)
from .cycle_space import (
    COSTS,
    FLOW,
    LOWER,
    UPPER,
    CycleSpace,
)
from .dual_simplex import Relaxation
from .jit import kernel, shared, step, unsigned

_STACK_FLOATS = 1 << 24
_MOST_DEPTH = 1 << 12


@define
class FlowWalk:
    lp: Relaxation
    path: Path
    stack: Floats
    stack_used: int
    grain: Floats
    """Within the current cell, each scenario's cost moves in multiples of this; 0 if nothing is known."""
    candidates: Ints
    candidate_values: Floats
    pivots_here: int
    rounded: bool
    """Whether the current cell's relaxation is solved, and the whole flow next to it checked."""
    reported: Floats
    """The flow last reported."""


def new_flow_walk(ends: Ints, ranges: Floats, tree: Any, scenarios: Scenarios, start: Floats, moved: float) -> FlowWalk:
    """A walk from an optimal `tree` for `scenarios.lam`, whose flow has the costs `start`, within `moved` errors.

    Arc e runs from ends[e, 0] to ends[e, 1], and its flow may change by ranges[e, 0] to ranges[e, 1].
    """
    space = _new_space(ends, ranges, tree, scenarios, start, moved)
    lp = _new_relaxation(space, scenarios)
    level = _record_size(space.columns, space.column_count, space.node_count, len(lp.tight))
    depth = min(100 + 4 * len(ends), _MOST_DEPTH)  # only a walk that is going round in circles needs more
    return shared(
        FlowWalk(
            lp=shared(lp),
            path=new_path(depth, scenarios.experience),
            stack=np.empty(max(min(_STACK_FLOATS, level * depth), 3 * level)),
            stack_used=0,
            grain=np.zeros(len(lp.limits)),
            candidates=np.empty(space.node_count + len(lp.tight), np.int64),
            candidate_values=np.empty(space.node_count + len(lp.tight)),
            pivots_here=0,
            rounded=False,
            reported=np.zeros(len(ends)),
        )
    )


def _new_space(ends: Ints, ranges: Floats, tree: Any, scenarios: Scenarios, start: Floats, moved: float) -> CycleSpace:
    arc_count, root = len(ends), len(tree.parent) - 1
    nodes = np.arange(root)
    # Artificial arcs join the tree to its root, and can carry nothing.
    ends = np.concatenate([ends, np.column_stack([nodes, np.full(root, root)])]).ravel()
    ranges = np.concatenate([ranges, np.zeros((root, 2))])
    in_tree = np.where(tree.arc[:root] >= 0, tree.arc[:root], arc_count + nodes)
    outside = np.ones(arc_count + root, bool)
    outside[in_tree] = False
    others = np.flatnonzero(outside[:arc_count])
    tree_arc = np.append(2 * in_tree + (ends[2 * in_tree] != nodes), -1)
    column_arc = 2 * others + (ranges[others, 0] < 0)
    oriented = np.stack([ranges, -ranges[:, ::-1]], axis=1).reshape(-1, 2)
    width = len(others)
    columns, branches = np.zeros((COSTS + len(start) + 1, width)), np.zeros((root + 1, 3))
    columns[UPPER], branches[:root, LOWER:] = oriented[column_arc, 1], oriented[tree_arc[:root]]
    order, place = np.argsort(tree.depth[:root], kind="stable"), np.full(root + 1, -1)
    place[order] = nodes
    _price_cycles(ends, order, tree.parent, tree_arc, column_arc, scenarios.costs, columns, np.zeros(root + 1))
    columns[-1] = mix(columns[COSTS:-1], scenarios.lam)
    return CycleSpace(
        ends=ends,
        amount=np.zeros(arc_count + root),
        columns=columns,
        column_arc=column_arc,
        column_count=width,
        order=order,
        node_count=root,
        place=place,
        parent=tree.parent,
        tree_arc=tree_arc,
        branches=branches,
        totals=np.append(start, scenarios.lam @ start),
        moved=moved,
        whole=scenarios.whole,
        crossing=np.zeros(width),
        inside=np.zeros(root + 1),
        spare=np.zeros(root + 1, np.int64),
    )


def _new_relaxation(space: CycleSpace, scenarios: Scenarios) -> Relaxation:
    count, width = len(space.totals), space.column_count
    most_tight = min(count, width + 1) + 1
    norms = np.maximum(np.abs(space.columns[COSTS:]).max(axis=1, initial=0), scenarios.step)
    if not scenarios.whole:
        norms[:-1] = np.maximum(norms[:-1], np.abs(scenarios.costs).max(axis=1, initial=0))
    norms[-1] = scenarios.lam @ norms[:-1]
    return Relaxation(
        space=shared(space),
        limits=np.zeros(count),
        blend=scenarios.lam,
        norms=norms,
        noise=2.0**-50 * (most_tight + 2) * (1 if scenarios.whole else 8),
        tight=np.zeros(most_tight, np.int64),
        tight_count=0,
        inverse=np.zeros((most_tight, most_tight)),
        workspace=np.empty((most_tight, most_tight)),
        updates=0,
        tree_value=np.zeros(len(space.parent)),
        lam=np.zeros(count),
        rates=np.zeros(width),
        alpha=np.zeros(width),
        work=0,
        **{name: np.zeros(most_tight) for name in ("duals", "point", "gradient", "rho", "image")},
    )


@kernel
def _price_cycles(
    ends: Ints, order: Ints, parent: Ints, tree_arc: Ints, column_arc: Ints, costs: Floats, columns: Floats, up: Floats
) -> None:
    """`up` is scratch for the cost of the tree path from each node to the root."""
    for scenario in range(len(costs)):
        for node in order:
            arc = tree_arc[node]
            cost = costs[scenario, arc >> 1] * (1 - 2 * (arc & 1)) if arc >> 1 < costs.shape[1] else 0.0
            up[node] = up[parent[node]] + cost
        for column in range(len(column_arc)):
            arc = column_arc[column]
            closing = up[ends[arc ^ 1]] - up[ends[arc]]
            columns[COSTS + scenario, column] = costs[scenario, arc >> 1] * (1 - 2 * (arc & 1)) + closing


@register_jitable
def _record_size(columns: Floats, width: int, nodes: int, tight_count: int) -> int:
    return 5 + (len(columns) + 1) * width + 6 * nodes + 3 * (len(columns) - COSTS) + (tight_count + 2) * tight_count


@step
def level_size(walk: FlowWalk) -> int:
    space = walk.lp.space
    return _record_size(space.columns, space.column_count, space.node_count, walk.lp.tight_count)


@step
def save(walk: FlowWalk, at: int) -> int:
    """Write the current cell to the stack, and give the end of its record. `restore` mirrors this."""
    lp, space, stack = walk.lp, walk.lp.space, walk.stack
    width, nodes, count = space.column_count, space.node_count, lp.tight_count
    stack[at], stack[at + 1], stack[at + 2], stack[at + 3], stack[at + 4] = width, nodes, count, lp.updates, space.moved
    at += 5
    columns, column_arc, branches, inverse = space.columns, space.column_arc, space.branches, lp.inverse
    order, parent, tree_arc, totals, grain = space.order, space.parent, space.tree_arc, space.totals, walk.grain
    for row in range(len(columns)):
        for column in range(width):
            stack[unsigned(at + column)] = columns[row, column]
        at += width
    for column in range(width):
        stack[unsigned(at + column)] = column_arc[column]
    at += width
    for index in range(nodes):
        node = order[index]
        stack[at], stack[at + 1], stack[at + 2] = node, parent[node], tree_arc[node]
        stack[at + 3], stack[at + 4], stack[at + 5] = branches[node, FLOW], branches[node, LOWER], branches[node, UPPER]
        at += 6
    for scenario in range(len(totals)):
        stack[at], stack[at + 1], stack[at + 2] = totals[scenario], grain[scenario], lp.norms[scenario]
        at += 3
    for row in range(count):
        for index in range(count):
            stack[unsigned(at + index)] = inverse[row, index]
        stack[at + count], stack[at + count + 1] = lp.tight[row], lp.duals[row]
        at += count + 2
    lp.work += 300 + level_size(walk)
    return at


@step
def restore(walk: FlowWalk, at: int) -> None:
    lp, space, stack = walk.lp, walk.lp.space, walk.stack
    width, nodes, count = int(stack[at]), int(stack[at + 1]), int(stack[at + 2])
    space.column_count, space.node_count, lp.tight_count = width, nodes, count
    lp.updates, space.moved = int(stack[at + 3]), stack[at + 4]
    at += 5
    columns, column_arc, branches, inverse = space.columns, space.column_arc, space.branches, lp.inverse
    order, parent, tree_arc, totals, grain = space.order, space.parent, space.tree_arc, space.totals, walk.grain
    place = space.place
    for row in range(len(columns)):
        for column in range(width):
            columns[row, column] = stack[unsigned(at + column)]
        at += width
    for column in range(width):
        column_arc[column] = int(stack[unsigned(at + column)])
    at += width
    for index in range(nodes):
        node = int(stack[at])
        order[index], place[node], parent[node], tree_arc[node] = node, index, int(stack[at + 1]), int(stack[at + 2])
        branches[node, FLOW], branches[node, LOWER], branches[node, UPPER] = stack[at + 3], stack[at + 4], stack[at + 5]
        at += 6
    for scenario in range(len(totals)):
        totals[scenario], grain[scenario], lp.norms[scenario] = stack[at], stack[at + 1], stack[at + 2]
        at += 3
    for row in range(count):
        for index in range(count):
            inverse[row, index] = stack[unsigned(at + index)]
        lp.tight[row], lp.duals[row] = int(stack[at + count]), stack[at + count + 1]
        at += count + 2
