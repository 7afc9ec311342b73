"""The second best of an arborescence (Camerini, Fratta and Maffioli 1980), read off the groups of `edmonds`.

It comes from one swap: a new arc becomes the entry of a group around its head, and the group is expanded anew. The
arc's tail must not hang below the old entry, and the largest such group is the cheapest. A cell is split on that arc.

Arcs are numbered in the order of their reduced weight in the first solve. A solution within Δ of the first uses only
arcs of reduced weight up to Δ, so cells look only at a core of early arcs, which widens as the stream goes on.
A cell's vector (see `ledger`) holds each node's arc, then whether that arc is forced, then whether each arc is banned.
Its one branch is the arc to swap in.
"""

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .edmonds import SPREAD, Edmonds, lowest_over, new_edmonds, number_tree, solve
from .jit import atomic_kernel, shared, step
from .ledger import (
    COST,
    ESTIMATED,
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

_SPARE_ARCS = 16


@define
class Swaps:
    ledger: Ledger
    edmonds: Edmonds
    reduced: Ints
    """Ascending, with NEVER after the last arc."""
    core_size: int
    open_arcs: Ints
    """The arcs of the core that the cell last solved allows."""
    open_count: int


def new_swaps(tail: Ints, head: Ints, weights: Ints, reduced: Ints, best: Ints) -> Swaps:
    """`best` has the arc into each node but the root, and these are the first arcs."""
    vector = np.concatenate([best, np.zeros(len(best) + len(tail), np.int64)])
    ledger = new_ledger(vector, np.zeros(1, np.int64), np.array([ESTIMATED]))
    edmonds = new_edmonds(tail, head, weights, vector, len(best) + 1)
    return shared(Swaps(ledger, edmonds, np.append(reduced, NEVER), len(best), np.empty_like(tail), 0))


@atomic_kernel
def advance(state: Swaps, cell: int) -> tuple[int, int, int | None, int]:
    """See `Ranker.advance`."""
    ledger, nodes = state.ledger, state.edmonds.node_count - 1
    visit(ledger, cell)
    extra, arc = take_branch(ledger, cell)
    cost = ledger.cells[cell, COST]
    if arc == ESTIMATED:
        if cost + extra >= state.reduced[state.core_size]:
            state.core_size = min(state.core_size + (state.core_size - nodes) // 2 + _SPARE_ARCS, len(state.open_arcs))
        _solve_visited(state)
        key, branch = _cheapest_swap(state, cost)
        return_branch(ledger, cell, key, branch)
        return cell, key, None, NEVER
    assign(ledger, state.edmonds.head[arc], arc)
    assign(ledger, nodes + state.edmonds.head[arc], 1)
    taken = _open_solved(state, extra)
    visit(ledger, cell)
    assign(ledger, 2 * nodes + arc, 1)
    kept = _open_solved(state, 0)
    return kept, front(ledger, kept)[0], taken, front(ledger, taken)[0]


@step
def _open_solved(state: Swaps, extra: int) -> int:
    """Record the constraints just added as a new cell, with its best and its branch."""
    ledger, entry = state.ledger, state.edmonds.entry
    _solve_visited(state)
    arc_into = ledger.vector
    for node in range(state.edmonds.node_count - 1):
        if entry[node] != arc_into[node]:
            assign(ledger, node, entry[node])
    cell = open_cell(ledger, 0, extra)
    key, branch = _cheapest_swap(state, ledger.cells[cell, COST])
    add_branch(ledger, key, branch)
    return cell


@step
def _solve_visited(state: Swaps) -> None:
    vector, open_arcs, head, nodes = (
        state.ledger.vector,
        state.open_arcs,
        state.edmonds.head,
        state.edmonds.node_count - 1,
    )
    count = 0
    for arc in range(state.core_size):
        if not vector[2 * nodes + arc] and (not vector[nodes + head[arc]] or vector[head[arc]] == arc):
            open_arcs[count], count = arc, count + 1
    state.open_count = count
    solve(state.edmonds, open_arcs, count)


@step
def _number_by_entries(edmonds: Edmonds) -> None:
    """Give each group the range of the nodes that hang below its entry."""
    tail, head, entry, parent = edmonds.tail, edmonds.head, edmonds.entry, edmonds.parent
    first, size, root, top = edmonds.first, edmonds.size, edmonds.node_count - 1, edmonds.top
    for node in range(root):
        parent[node] = tail[entry[node]]
    number_tree(edmonds, parent, root)
    for group in range(root + 1, top + 1):
        node = root if group == top else head[entry[group]]
        first[group], size[group] = first[node], size[node]


@step
def _cheapest_swap(state: Swaps, cost: int) -> tuple[int, int]:
    """The branch of the cell just solved, whose best is `cost` over the first."""
    edmonds, open_arcs, beyond_core = state.edmonds, state.open_arcs, state.reduced[state.core_size]
    _number_by_entries(edmonds)
    tail, head, weights, entry, dual = edmonds.tail, edmonds.head, edmonds.weights, edmonds.entry, edmonds.dual
    above, jump, first, size = edmonds.above, edmonds.jump, edmonds.first, edmonds.size
    least, best = SPREAD, ESTIMATED
    for index in range(state.open_count):
        arc = open_arcs[index]
        if arc != entry[head[arc]]:
            too_large = lowest_over(above, jump, first, size, head[arc], first[tail[arc]])
            extra = weights[arc] - dual[head[arc]] + dual[too_large]
            if too_large != head[arc] and extra < least:
                least, best = extra, arc
    if cost + least > beyond_core:
        return beyond_core - cost, ESTIMATED
    return (NEVER if best == ESTIMATED else least), best
