"""A flow in the coordinates of a spanning tree: each other arc is a column, which moves flow round its cycle.

Every arc is held in an orientation of its own, 2e along arc e or 2e + 1 against it, with amounts to match. A tree arc
points to the parent, and a column away from the bound it rests on. All amounts are whole, and flow is always
conserved, though it may break the bounds of tree arcs. With whole costs nothing here is ever rounded.
"""

from attrs import define

from .._model.cells import Floats, Ints
from .jit import step, unsigned

# Rows of `columns` and columns of `branches`; `columns` has its scenario rows after them.
FLOW, LOWER, UPPER, REDUCED, COSTS = range(5)

EXACT_BELOW = 2.0**51


@define
class CycleSpace:
    ends: Ints
    """Oriented arc a runs from ends[a] to ends[a ^ 1]. The last node is the root."""
    amount: Floats
    """The flow on each arc that has left the space for good."""
    columns: Floats
    column_arc: Ints
    column_count: int
    order: Ints
    """The nodes that some cycle passes, parents first, without the root."""
    node_count: int
    place: Ints
    parent: Ints
    tree_arc: Ints
    branches: Floats
    totals: Floats
    """The flow's cost in each scenario."""
    moved: float
    """The units pushed so far where rounding was possible; each may have put a small error into `totals`."""
    whole: bool
    crossing: Floats
    """After `cut`, how a unit on each column changes the flow on the tree arc that was cut."""
    inside: Floats
    spare: Ints


@step
def cut(space: CycleSpace, top: int) -> None:
    """Mark the subtree of `top`, and find the columns whose cycles use its tree arc."""
    order, parent, inside, crossing = space.order, space.parent, space.inside, space.crossing
    ends, column_arc, start = space.ends, space.column_arc, space.place[top]
    inside[len(inside) - 1] = 0.0
    for index in range(start):
        inside[unsigned(order[index])] = 0.0
    inside[top] = 1.0
    for index in range(start + 1, space.node_count):
        node = unsigned(order[unsigned(index)])
        inside[node] = inside[unsigned(parent[node])]
    for column in range(space.column_count):
        arc = column_arc[column]
        crossing[column] = inside[unsigned(ends[unsigned(arc ^ 1)])] - inside[unsigned(ends[unsigned(arc)])]


@step
def exchange(space: CycleSpace, top: int, column: int) -> None:
    """After `cut`, put a crossing column into the tree, and the tree arc of `top` in its place."""
    columns, crossing, count = space.columns, space.crossing, space.column_count
    sign = crossing[column]
    for row in range(COSTS, len(columns)):
        cost = sign * columns[row, column]
        for other in range(count):
            columns[row, other] -= cost * crossing[other]
        columns[row, column] = cost
    branches, parent, tree_arc, order, spare = space.branches, space.parent, space.tree_arc, space.order, space.spare
    inside, place, start = space.inside, space.place, space.place[top]
    arc, flow, lower, upper = (
        space.column_arc[column],
        columns[FLOW, column],
        columns[LOWER, column],
        columns[UPPER, column],
    )
    if sign > 0:
        arc, flow, lower, upper = arc ^ 1, -flow, -upper, -lower
    # The path from the column's inner end up to `top` turns round, and leads the subtree in the new order.
    node, above, moved = space.ends[arc], space.ends[arc ^ 1], 0
    while above != top:
        old = parent[node], tree_arc[node], branches[node, FLOW], branches[node, LOWER], branches[node, UPPER]
        parent[node], tree_arc[node], spare[moved], inside[node] = above, arc, node, 2.0
        branches[node, FLOW], branches[node, LOWER], branches[node, UPPER] = flow, lower, upper
        above, node, arc, flow, lower, upper = node, old[0], old[1] ^ 1, -old[2], -old[4], -old[3]
        moved += 1
    space.column_arc[column] = arc ^ 1
    columns[FLOW, column], columns[LOWER, column], columns[UPPER, column] = -flow, -upper, -lower
    stay = start
    for index in range(start, space.node_count):
        node = order[unsigned(index)]
        mark = inside[unsigned(node)]
        order[unsigned(stay)] = spare[unsigned(moved)] = node
        stay += mark == 0.0
        moved += mark == 1.0
    for index in range(moved):
        order[unsigned(stay + index)] = spare[index]
    for index in range(start, space.node_count):
        place[unsigned(order[unsigned(index)])] = index


@step
def push(space: CycleSpace, column: int, units: float) -> None:
    """Send a whole number of units round a column's cycle."""
    if units == 0:
        return
    columns, branches, parent, place, totals = space.columns, space.branches, space.parent, space.place, space.totals
    columns[FLOW, column] += units
    largest = 0.0
    for scenario in range(len(totals)):
        totals[scenario] += units * columns[COSTS + scenario, column]
        largest = max(largest, abs(totals[scenario]))
    if not space.whole or largest >= EXACT_BELOW or space.moved > 0:
        space.moved += abs(units)
    falling, rising = space.ends[space.column_arc[column]], space.ends[space.column_arc[column] ^ 1]
    while rising != falling:
        if place[rising] > place[falling]:
            branches[rising, FLOW] += units
            rising = parent[rising]
        else:
            branches[falling, FLOW] -= units
            falling = parent[falling]


@step
def turn(space: CycleSpace, column: int) -> None:
    """Reverse a column's orientation."""
    columns = space.columns
    space.column_arc[column] ^= 1
    columns[LOWER, column], columns[UPPER, column] = columns[UPPER, column], columns[LOWER, column]
    for row in range(len(columns)):
        columns[row, column] = -columns[row, column]


@step
def swap(space: CycleSpace, first: int, second: int) -> None:
    columns, arcs = space.columns, space.column_arc
    arcs[first], arcs[second] = arcs[second], arcs[first]
    for row in range(len(columns)):
        columns[row, first], columns[row, second] = columns[row, second], columns[row, first]


@step
def drop_fixed_columns(space: CycleSpace, start: int, stop: int) -> None:
    """Remove the columns among start..stop that cannot move. The last columns fill the holes."""
    columns, arcs, amount, count = space.columns, space.column_arc, space.amount, space.column_count
    for column in range(stop - 1, start - 1, -1):
        if columns[LOWER, column] == columns[UPPER, column]:
            amount[arcs[column] >> 1] = columns[FLOW, column] * (1 - 2 * (arcs[column] & 1))
            count -= 1
            arcs[column] = arcs[count]
            for row in range(len(columns)):
                columns[row, column] = columns[row, count]
    space.column_count = count


@step
def drop_idle_nodes(space: CycleSpace) -> None:
    """Remove the subtrees that no column touches. Their flows must be within bounds, and can no longer change."""
    order, parent, place, tree_arc, busy = space.order, space.parent, space.place, space.tree_arc, space.inside
    ends, column_arc, branches, amount, count = (
        space.ends,
        space.column_arc,
        space.branches,
        space.amount,
        space.node_count,
    )
    for index in range(count):
        node = order[index]
        busy[node] = not branches[node, LOWER] <= branches[node, FLOW] <= branches[node, UPPER]
    for column in range(space.column_count):
        busy[ends[column_arc[column]]] = busy[ends[column_arc[column] ^ 1]] = 1.0
    for index in range(count - 1, -1, -1):
        busy[parent[order[index]]] = max(busy[parent[order[index]]], busy[order[index]])
    kept = 0
    for index in range(count):
        node = order[index]
        if busy[node]:
            order[kept], place[node] = node, kept
            kept += 1
        else:
            amount[tree_arc[node] >> 1] = branches[node, FLOW] * (1 - 2 * (tree_arc[node] & 1))
    space.node_count = kept


@step
def read_flow(space: CycleSpace) -> bool:
    """Complete `amount` from the live arcs, and tell whether all of them are within their bounds."""
    columns, branches, amount, feasible = space.columns, space.branches, space.amount, True
    for column in range(space.column_count):
        arc = space.column_arc[column]
        amount[arc >> 1] = columns[FLOW, column] * (1 - 2 * (arc & 1))
        feasible &= columns[LOWER, column] <= columns[FLOW, column] <= columns[UPPER, column]
    for index in range(space.node_count):
        node = space.order[index]
        arc = space.tree_arc[node]
        amount[arc >> 1] = branches[node, FLOW] * (1 - 2 * (arc & 1))
        feasible &= branches[node, LOWER] <= branches[node, FLOW] <= branches[node, UPPER]
    return feasible
