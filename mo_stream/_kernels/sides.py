"""The second best of a cut: a node changes sides, and takes along those that it must (Vazirani and Yannakakis 1992).

The nodes have positions (see `ledger`), with the source and the target last. A branch moves the node at one position
and pins those after it. Its extra cost is a maximum flow on top of the cell's own, which mostly stays near that node.
A cell's vector holds the side of each node, and then the flow on each edge.
"""

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .jit import atomic_kernel, shared, step
from .ledger import (
    ESTIMATED,
    FLAGS,
    Ledger,
    add_branch,
    assign,
    front,
    horizon,
    is_unsettled,
    new_ledger,
    open_cell,
    return_branch,
    take_branch,
    visit,
)
from .maxflow import LARGEST_CUT, Residual, forget_levels, new_residual, phase, spare

_WORK_BETWEEN_SIGNALS = 5_000_000


@define
class Sides:
    ledger: Ledger
    residual: Residual
    node_at: Ints


def new_sides(graph: tuple[Ints, Ints, Ints], capacity: Ints, flow: Ints, side: Ints, order: Ints) -> Sides:
    """`flow` is a maximum flow with the cut `side`, and `order` has the nodes other than the source and the target."""
    position = np.full(len(side), len(order))
    position[order] = np.arange(len(order))
    vector = np.concatenate([side, flow])
    ledger = new_ledger(vector, np.zeros(len(order), np.int64), ESTIMATED + np.arange(len(order)))
    residual = new_residual(graph, capacity, vector[len(side) :], vector[: len(side)], position)
    return shared(Sides(ledger, residual, order))


@atomic_kernel
def advance(sides: Sides, cell: int) -> tuple[int, int, int | None, int]:
    """See `Ranker.advance`. A branch is a position."""
    ledger = sides.ledger
    visit(ledger, cell)
    if not front(ledger, cell)[1]:
        return cell, _settle(sides, cell), None, NEVER
    cost, position = take_branch(ledger, cell)
    taken = _split_off(sides, position, cost)
    return cell, front(ledger, cell)[0], taken, front(ledger, taken)[0]


@step
def _settle(sides: Sides, cell: int) -> int:
    """Work on the visited cell until its second best is known, or known to be far off; give its bound."""
    ledger, residual = sides.ledger, sides.residual
    limit = min(horizon(ledger, cell), LARGEST_CUT)
    cutoff = min(2 * limit, LARGEST_CUT)
    residual.work = 0
    while is_unsettled(ledger, cell, limit) and residual.work < _WORK_BETWEEN_SIGNALS:
        position = take_branch(ledger, cell)[1] & ~FLAGS
        cost, is_exact = _move(sides, position, cutoff)
        _restore_flow(sides, False)
        return_branch(ledger, cell, cost if cost <= LARGEST_CUT else NEVER, position + (0 if is_exact else ESTIMATED))
    return front(ledger, cell)[0]


@step
def _move(sides: Sides, position: int, cutoff: int) -> tuple[int, bool]:
    """Push the flow of a branch. Gives its cost, or a lower bound above `cutoff`, and whether it is the cost."""
    residual, node = sides.residual, sides.node_at[position]
    forget_levels(residual)
    residual.reached[0], total = node, 0
    while total <= cutoff:
        pushed = phase(residual, 1, residual.side[node], position, LARGEST_CUT - total, True)
        if pushed == 0:
            return total, True
        total += pushed
    return total, False


@step
def _restore_flow(sides: Sides, record: bool) -> None:
    """Take back what `_move` pushed; with `record`, push it again through the ledger."""
    residual = sides.residual
    flow, flow_before = residual.flow, residual.flow_before
    for index in range(residual.touched_count):
        edge = residual.touched[index]
        pushed_to = flow[edge]
        flow[edge], flow_before[edge] = flow_before[edge], NEVER
        if record:
            assign(sides.ledger, len(residual.side) + edge, pushed_to)
    residual.touched_count = 0


@step
def _split_off(sides: Sides, position: int, cost: int) -> int:
    """Make a branch of the visited cell a cell of its own, and visit that."""
    ledger, residual = sides.ledger, sides.residual
    _move(sides, position, cost)
    _restore_flow(sides, True)
    for index in range(residual.reached_count):
        node = residual.reached[index]
        assign(ledger, node, 1 - residual.side[node])
    taken = open_cell(ledger, position, cost)
    for earlier in range(position):
        least = _direct_cost(residual, sides.node_at[earlier])
        if least <= LARGEST_CUT:
            add_branch(ledger, least, ESTIMATED + earlier)
    return taken


@step
def _direct_cost(residual: Residual, node: int) -> int:
    """A lower bound for the node's branch: the room on its own arcs to the nodes that the branch pins."""
    ends, out, side, position = residual.ends, residual.out, residual.side, residual.position
    capacity, flow, total = residual.capacity, residual.flow, 0
    for slot in range(residual.first_out[node], residual.first_out[node + 1]):
        far = ends[out[slot] ^ 1]
        if side[far] == side[node] and position[far] > position[node]:
            total = min(total + spare(capacity, flow, out[slot] ^ side[node]), LARGEST_CUT + 1)
    return total
