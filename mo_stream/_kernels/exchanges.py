"""The second best of a spanning tree or forest: one edge comes in, and one on its cycle goes out.

Edges are numbered by position (see `ledger`), in the order of their penalty in the first tree. An exchange belongs to
the branch of the later of its two edges, and the cheapest exchange of a branch gives the branch's best tree.
A cell's vector holds each node's edge to its parent, or -1.
"""

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .jit import atomic_kernel, shared, step
from .ledger import (
    ROOT,
    UNPLACED,
    Ledger,
    add_branch,
    assign,
    front,
    new_ledger,
    open_cell,
    return_branch,
    take_branch,
    visit,
)

_SHIFT = 30  # a branch is (edge in) << _SHIFT | (edge out)
_MASK = (1 << _SHIFT) - 1


@define
class Exchanges:
    ledger: Ledger
    tail: Ints
    head: Ints
    weights: Ints
    penalty: Ints
    """Ascending, and only as long as the edges that can change at all."""
    listed: int
    """The root has the branches of this many edges so far; an unplaced branch stands for the rest."""
    best_cost: Ints
    best_exchange: Ints
    marks: Ints
    stamp: int


def new_exchanges(tail: Ints, head: Ints, weights: Ints, penalty: Ints, parent_edge: Ints) -> Exchanges:
    count = len(penalty)
    ledger = new_ledger(parent_edge, penalty[:1], np.full(min(count, 1), UNPLACED), root_room=count + 1)
    best_cost, best_exchange = np.empty(count, np.int64), np.empty(count, np.int64)
    marks = np.zeros(len(parent_edge), np.int64)
    return shared(Exchanges(ledger, tail, head, weights, penalty, 0, best_cost, best_exchange, marks, 0))


@atomic_kernel
def advance(state: Exchanges, cell: int) -> tuple[int, int, int | None, int]:
    """See `Ranker.advance`."""
    ledger = state.ledger
    visit(ledger, cell)
    bound, exact = front(ledger, cell)
    if not exact:
        if bound < NEVER:
            _widen_root(state)
        return cell, front(ledger, cell)[0], None, NEVER
    cost, exchange = take_branch(ledger, cell)
    entering, leaving = exchange >> _SHIFT, exchange & _MASK
    _exchange(state, entering, leaving)
    position = max(entering, leaving)
    taken = open_cell(ledger, position, cost)
    _find_exchanges(state, position)
    best_cost, best_exchange = state.best_cost, state.best_exchange
    for edge in range(position):
        if best_cost[edge] < NEVER:
            add_branch(ledger, best_cost[edge], best_exchange[edge])
    return cell, front(ledger, cell)[0], taken, front(ledger, taken)[0]


@step
def _widen_root(state: Exchanges) -> None:
    ledger, count = state.ledger, min(2 * state.listed + 16, len(state.penalty))
    take_branch(ledger, ROOT)
    _find_exchanges(state, count)
    for edge in range(state.listed, count):
        return_branch(ledger, ROOT, state.best_cost[edge], state.best_exchange[edge])
    if count < len(state.penalty):
        return_branch(ledger, ROOT, state.penalty[count], UNPLACED)
    state.listed = count


@step
def _apex(parent_edge: Ints, tail: Ints, head: Ints, marks: Ints, stamp: int, edge: int) -> int:
    """Where the tree paths from an edge's ends meet. They climb in turn, since depths are not kept."""
    node, other = tail[edge], head[edge]
    marks[other] = stamp
    while marks[node] != stamp:
        marks[node] = stamp
        if parent_edge[other] >= 0:
            node, other = other, node
        node = tail[parent_edge[node]] + head[parent_edge[node]] - node
    return node


@step
def _find_exchanges(state: Exchanges, count: int) -> None:
    """The cheapest exchange in each branch of the visited tree, among the first `count` edges."""
    parent_edge, tail, head, weights, marks = state.ledger.vector, state.tail, state.head, state.weights, state.marks
    best_cost, best_exchange = state.best_cost, state.best_exchange
    for edge in range(count):
        best_cost[edge] = NEVER
    for entering in range(count):
        if parent_edge[tail[entering]] == entering or parent_edge[head[entering]] == entering:
            continue
        state.stamp += 1
        apex = _apex(parent_edge, tail, head, marks, state.stamp, entering)
        for node in (tail[entering], head[entering]):
            while node != apex:
                leaving = parent_edge[node]
                cost, branch = weights[entering] - weights[leaving], max(entering, leaving)
                if branch < count and cost < best_cost[branch]:
                    best_cost[branch], best_exchange[branch] = cost, entering << _SHIFT | leaving
                node = tail[leaving] + head[leaving] - node


@step
def _exchange(state: Exchanges, entering: int, leaving: int) -> None:
    """Turn round the path from `entering` up to `leaving`."""
    ledger, parent_edge, tail, head = state.ledger, state.ledger.vector, state.tail, state.head
    state.stamp += 1
    apex = _apex(parent_edge, tail, head, state.marks, state.stamp, entering)
    node = tail[entering]
    while node != apex and parent_edge[node] != leaving:
        node = tail[parent_edge[node]] + head[parent_edge[node]] - node
    node, edge = head[entering] if node == apex else tail[entering], entering
    while edge != leaving:
        old_edge = parent_edge[node]
        assign(ledger, node, edge)
        node, edge = tail[old_edge] + head[old_edge] - node, old_edge
