"""The second best of an assignment: one row gives up its column, and a shortest chain of rows moves along.

Rows have positions (see `ledger`), in the order of their cheapest change in the first assignment. A branch bans the
present pair of one row, and holds the rows after it. Every row has a column; columns without a row belong to an extra
row, the pool, which may take any column that is allowed to stay unmatched.

A cell's vector holds each row's pair, each column's owner and price, the pool's dual, and a ban flag for each pair.
Prices are measured from the first assignment's, and are never negative. A row's dual is the reduced cost of its pair
plus the price of its column. The price of a column in the pool is the pool's dual less the cost of its release.
"""

from typing import NamedTuple

import numpy as np
from attrs import define

from .._model.cells import NEVER, Ints
from .dijkstra import Labels, new_labels, reach, settle_next, start_at
from .elimination import Elimination, add_arc, eliminate, new_elimination
from .heap import heapify, pop
from .jit import atomic_kernel, shared, step, tiny_step, unsigned
from .ledger import (
    ESTIMATED,
    FLAGS,
    POSITION,
    ROOT,
    UNPLACED,
    Ledger,
    add_branch,
    assign,
    change,
    front,
    horizon,
    horizon_from,
    is_unsettled,
    new_ledger,
    open_cell,
    reopen,
    return_branch,
    take_branch,
    visit,
)

# Columns of `Rows.choices`.
_REDUCED, _CHOICE, _COLUMN = range(3)
_MOST_ELIMINATED = 301


class Pairs(NamedTuple):
    """The allowed pairs, sorted by row, under optimal duals."""

    row: Ints
    column: Ints
    reduced: Ints
    release: Ints
    """For each column, the reduced cost of leaving it unmatched; NEVER if that is not allowed."""


@define
class Rows:
    ledger: Ledger
    labels: Labels
    pool: int
    owners: int
    """Where the vector's owners start, and likewise the next three."""
    prices: int
    pool_dual: int
    bans: int
    row: Ints
    column: Ints
    reduced: Ints
    release: Ints
    row_start: Ints
    choices: Ints
    """Each row's cheapest pairs in order, up to `sorted_end`. The others wait in its part of `heap`."""
    sorted_end: Ints
    heap: Ints
    next_reduced: Ints
    """The least reduced cost in each row's heap, or -1 before that is built."""
    chain: Ints
    placed: Ints
    placed_count: int
    position: Ints
    elimination: Elimination
    """Its nodes are the pool, and then the rows by position."""


def new_rows(pairs: Pairs, chosen: Ints) -> Rows:
    """`chosen` is the pair of each row in the first assignment."""
    pool, pair_count, column_count = len(chosen), len(pairs.row), len(pairs.release)
    owners, prices, pool_dual = pool, pool + column_count, pool + 2 * column_count
    vector = np.zeros(pool_dual + 1 + pair_count, np.int64)
    vector[:pool] = chosen
    vector[owners : owners + column_count] = pool
    vector[owners + pairs.column[chosen]] = np.arange(pool)
    row_start = np.searchsorted(pairs.row, np.arange(pool + 1))
    return shared(
        Rows(
            ledger=new_ledger(vector, np.zeros(pool, np.int64), UNPLACED + np.arange(pool)),
            labels=new_labels(pool + 2, pair_count + pool + 1),
            pool=pool,
            owners=owners,
            prices=prices,
            pool_dual=pool_dual,
            bans=pool_dual + 1,
            row=pairs.row,
            column=pairs.column,
            reduced=pairs.reduced,
            release=pairs.release,
            row_start=row_start,
            choices=np.empty((pair_count, 3), np.int64),
            sorted_end=row_start.copy(),
            heap=np.empty((pair_count, 2), np.int64),
            next_reduced=np.full(pool, -1),
            chain=np.empty(pool + 1, np.int64),
            placed=np.empty(pool, np.int64),
            placed_count=0,
            position=np.append(np.full(pool, NEVER), -1),
            elimination=new_elimination(min(pool + 1, _MOST_ELIMINATED)),
        )
    )


@atomic_kernel
def advance(rows: Rows, cell: int) -> tuple[int, int, int | None, int]:
    """See `Ranker.advance`. A branch is a position; the flagged ones are explained at `_settle_root` and `_list`."""
    ledger = rows.ledger
    visit(ledger, cell)
    if not front(ledger, cell)[1]:
        if cell == ROOT:
            return cell, _settle_root(rows), None, NEVER
        bound, listed = take_branch(ledger, cell)
        reopen(ledger)
        return cell, _list(rows, cell, listed & ~FLAGS, bound), None, NEVER
    cost, position = take_branch(ledger, cell)
    kept_bound = front(ledger, cell)[0]
    taken = _split_off(rows, position, cost)
    return cell, kept_bound, taken, _list(rows, taken, 0, 0)


@step
def _settle_root(rows: Rows) -> int:
    """Work until the root's second best is known, or known to be far off. An unplaced branch is a row."""
    ledger = rows.ledger
    limit = horizon(ledger, ROOT)
    cutoff = limit + min(limit, NEVER - 1 - limit)
    while is_unsettled(ledger, ROOT, limit):
        cost, branch = take_branch(ledger, ROOT)
        number = branch & ~FLAGS
        if branch & UNPLACED and rows.position[number] < NEVER:
            branch = ESTIMATED + rows.position[number]
        elif branch & UNPLACED:
            cost = _shortest_chain(rows, number, NEVER, cutoff)
            # Positions must follow the cost, so a row waits while another may be cheaper.
            if cost <= min(cutoff, front(ledger, ROOT)[0]):
                branch = ESTIMATED + _place_chain(rows, number)
        else:
            cost = _shortest_chain(rows, rows.placed[number], number, cutoff)
            branch = number if cost <= cutoff else branch
        return_branch(ledger, ROOT, cost, branch)
    return front(ledger, ROOT)[0]


@step
def _place_chain(rows: Rows, first: int) -> int:
    """Place the rows of the chain just found side by side, and `first` last; give its position.

    Every other row goes first, then every other of the rest. A search along the chain, either way, then soon meets a
    later row and ends.
    """
    chain, via, length, mover = rows.chain, rows.labels.via, 0, rows.pool + 1
    while mover != first:
        mover = rows.pool if via[mover] < 0 else rows.row[via[mover]]
        chain[1 + length] = mover
        length += rows.position[mover] == NEVER and mover != first
    stride = 1
    while stride <= length:
        for index in range(stride, length + 1, 2 * stride):
            _place(rows, chain[index])
        stride *= 2
    return _place(rows, first)


@step
def _place(rows: Rows, row: int) -> int:
    rows.placed[rows.placed_count], rows.position[row] = row, rows.placed_count
    rows.placed_count += 1
    return rows.position[row]


@step
def _list(rows: Rows, cell: int, listed: int, bound: int) -> int:
    """Give the visited cell its branches up to the horizon, but not those below `listed`, which it has had.

    One estimated branch stands for the rest, and notes where they start.
    """
    ledger, last = rows.ledger, rows.ledger.cells[cell, POSITION]
    limit, elimination = horizon_from(ledger, cell, bound), rows.elimination
    if limit >= ESTIMATED - 1:
        limit = NEVER - 1
    all_at_once = last + 1 < len(elimination.cost)
    rest = _add_moves(rows, last, limit) if all_at_once else NEVER
    for position in range(-1 if all_at_once else 0, last + 1):
        if all_at_once:
            cost, dropped = eliminate(elimination, position + 1, limit)
            rest = min(rest, dropped)
        else:
            cost = _shortest_chain(rows, rows.placed[position], position, limit)
        if cost > limit:
            rest = min(rest, cost)
        elif cost >= listed and position >= 0:
            add_branch(ledger, cost, position)
    if rest < NEVER:
        add_branch(ledger, rest, ESTIMATED + limit + 1)
    return front(ledger, cell)[0]


@step
def _add_moves(rows: Rows, last: int, limit: int) -> int:
    """An arc from each free row, and from the pool, to each whose column it can take. Gives the least cost dropped."""
    vector, elimination, choices, position, dropped = (
        rows.ledger.vector,
        rows.elimination,
        rows.choices,
        rows.position,
        NEVER,
    )
    for place in range(last + 1):
        mover = rows.placed[place]
        column = rows.column[unsigned(vector[unsigned(mover)])]
        if rows.release[unsigned(column)] < NEVER:
            cost = rows.release[column] + vector[rows.prices + column] - vector[rows.pool_dual]
            if cost <= limit:
                add_arc(elimination, 0, place + 1, cost)
            else:
                dropped = min(dropped, cost)
        base = -_dual(rows, mover)
        end, unseen = _choices_within(rows, mover, base, limit)
        dropped = min(dropped, unseen)
        for at in range(unsigned(rows.row_start[unsigned(mover)]), unsigned(end)):
            loser, cost = _taking(rows, mover, at, base, last)
            if cost <= limit and not (place == last and vector[rows.bans + choices[at, _CHOICE]]):
                add_arc(elimination, place + 1, position[unsigned(loser)] + 1, cost)
            dropped = min(dropped, cost if cost > limit else NEVER)
    return dropped


@tiny_step
def _dual(rows: Rows, row: int) -> int:
    pair = unsigned(rows.ledger.vector[unsigned(row)])
    return rows.reduced[pair] + rows.ledger.vector[unsigned(rows.prices + rows.column[pair])]


@tiny_step
def _choices_within(rows: Rows, row: int, base: int, limit: int) -> tuple[int, int]:
    """Where the row's choices end whose reduced cost plus `base` is within `limit`, and that sum for the next one.

    Prices only add to it, so the later choices need no look.
    """
    at = unsigned(row)
    if base + rows.next_reduced[at] <= limit:
        _sort_up_to(rows, row, limit - base)
    for choice in range(rows.row_start[at], rows.sorted_end[at]):
        if base + rows.choices[unsigned(choice), _REDUCED] > limit:
            return choice, base + rows.choices[unsigned(choice), _REDUCED]
    return rows.sorted_end[at], base + rows.next_reduced[at] if rows.next_reduced[at] < NEVER else NEVER


@tiny_step
def _taking(rows: Rows, mover: int, choice: int, base: int, last_position: int) -> tuple[int, int]:
    """Who owns the column of a choice, and the cost of taking it; NEVER from the mover itself or a row held still."""
    vector, column = rows.ledger.vector, rows.choices[choice, _COLUMN]
    loser, price = vector[unsigned(rows.owners + column)], vector[unsigned(rows.prices + column)]
    if loser == rows.pool:
        price = vector[rows.pool_dual] - rows.release[column]
    is_held = (rows.position[unsigned(loser)] > last_position) | (loser == mover)
    return loser, NEVER if is_held else base + rows.choices[choice, _REDUCED] + price


@step
def _sort_up_to(rows: Rows, row: int, most: int) -> None:
    """Move the row's pairs with a reduced cost up to `most` from its heap to its sorted list."""
    heap, reduced, choices = rows.heap, rows.reduced, rows.choices
    start, end = rows.row_start[row], rows.row_start[row + 1]
    size = end - rows.sorted_end[row]
    if rows.next_reduced[row] < 0:
        for pair in range(start, end):
            heap[pair, 0], heap[pair, 1] = reduced[pair], pair
        heapify(heap, start, size)
    while size > 0 and heap[start, 0] <= most:
        at = end - size
        choices[at, _REDUCED], pair = pop(heap, start, size)
        choices[at, _CHOICE], choices[at, _COLUMN] = pair, rows.column[pair]
        size -= 1
    rows.sorted_end[row], rows.next_reduced[row] = end - size, heap[start, 0] if size else NEVER


@step
def _shortest_chain(rows: Rows, first: int, last_position: int, cutoff: int) -> int:
    """The least extra cost of moving row `first`; above `cutoff`, only a lower bound on it.

    A row is reached when its column is taken. The chain ends at an extra node, when the column of `first` is taken.
    `via` holds the pair that took the column, or -1 if the pool did.
    """
    labels, vector, pool, goal = rows.labels, rows.ledger.vector, rows.pool, rows.pool + 1
    distance, choices, beyond = labels.distance, rows.choices, NEVER
    start_at(labels, first, 0)
    while True:
        mover = settle_next(labels, min(cutoff, distance[goal] - 1))
        if mover < 0:
            return min(distance[goal], beyond)
        if mover == pool:
            base = distance[pool] - vector[rows.pool_dual]
            beyond = min(beyond, _release_columns(rows, first, last_position, base, cutoff))
            continue
        base = distance[unsigned(mover)] - _dual(rows, mover)
        end, unseen = _choices_within(rows, mover, base, min(cutoff, distance[goal] - 1))
        beyond = min(beyond, unseen)
        for at in range(unsigned(rows.row_start[unsigned(mover)]), unsigned(end)):
            loser, arrival = _taking(rows, mover, at, base, last_position)
            if arrival <= cutoff and not (mover == first and vector[rows.bans + choices[at, _CHOICE]]):
                reach(labels, goal if loser == first else loser, arrival, choices[at, _CHOICE])
            beyond = min(beyond, arrival if arrival > cutoff else NEVER)


@step
def _release_columns(rows: Rows, first: int, last_position: int, base: int, cutoff: int) -> int:
    """Let the pool take the column of each free row; give the least arrival above `cutoff`."""
    vector, pool, beyond = rows.ledger.vector, rows.pool, NEVER
    for index in range(min(last_position + 1, pool)):
        loser = index if last_position == NEVER else rows.placed[index]
        column = rows.column[vector[loser]]
        if rows.release[column] < NEVER:
            arrival = base + rows.release[column] + vector[rows.prices + column]
            if arrival > cutoff:
                beyond = min(beyond, arrival)
            else:
                reach(rows.labels, pool + 1 if loser == first else loser, arrival, -1)
    return beyond


@step
def _split_off(rows: Rows, position: int, cost: int) -> int:
    """Make a branch of the visited cell a cell of its own, and visit that."""
    ledger, labels, pool, first = rows.ledger, rows.labels, rows.pool, rows.placed[position]
    _shortest_chain(rows, first, position, cost)
    for index in range(labels.reached_count):
        row = labels.reached[index]
        if row != first and labels.distance[row] < cost:
            slot = rows.pool_dual if row == pool else rows.prices + rows.column[ledger.vector[row]]
            change(ledger, slot, cost - labels.distance[row])
    change(ledger, rows.bans + ledger.vector[first], 1)
    node, mover, vacated = pool + 1, -1, rows.column[ledger.vector[first]]
    while mover != first:
        pair = labels.via[node]
        mover = pool if pair < 0 else rows.row[pair]
        assign(ledger, rows.owners + vacated, mover)
        vacated = rows.column[labels.via[pool] if pair < 0 else ledger.vector[mover]]
        if pair >= 0:
            assign(ledger, mover, pair)
        else:
            assign(ledger, rows.prices + vacated, ledger.vector[rows.pool_dual] - rows.release[vacated])
        node = mover
    return open_cell(ledger, position, cost)
