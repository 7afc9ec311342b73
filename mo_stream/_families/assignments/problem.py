"""Assignments of rows to columns.

As a network, each row sends a unit and each column takes one. A further node, the pool, takes the unit of an unmatched
row and serves the unmatched columns. The elements are the pairs, then the rows' arcs to the pool, then the pool's.
"""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ..._inputs.tables import Table, is_pandas, read_table
from ..._model.cells import NEVER, Box, Ints, Mask, Optimum, Ranker, Usage
from ..._model.costs import allowed_elements, make_costs
from ..._model.errors import Infeasible, InvalidInput
from ..._model.labels import Labels
from ..._model.messages import listing
from ..._model.numbers import Numbers, read_numbers
from ..._model.problem import Problem
from ..flows.family import Network


class Assignments(Problem):
    """The ways to give each row of a cost matrix a column of its own.

    >>> import mo_stream as mo
    >>> [(s.h, list(s.x)) for s in mo.rank(mo.Assignments([[1, 5], [3, 4]]))]
    [(5, [(0, 0), (1, 1)]), (8, [(0, 1), (1, 0)])]

    All of the smaller side is matched. With `unmatched=(row_cost, column_cost)`, any row or column may stay
    unmatched at that price instead.
    """

    def __init__(self, cost: Any, *, unmatched: Any = None, maximize: bool = False, offsets: Any = None) -> None:
        table = read_table(cost)
        height, width, pair_count = len(table.rows), len(table.columns), len(table.row)
        priced = unmatched is not None
        spare_rows = np.arange(height if priced or height > width else 0)
        spare_columns = np.arange(width if priced or width > height else 0)
        numbers = _with_unmatched(table, unmatched, len(spare_rows) + len(spare_columns))
        labels = PairLabels(table.rows, table.columns, table.row, table.column)

        def describe(element: int) -> str:
            if element < pair_count:
                return f"pair {(table.rows[table.row[element]], table.columns[table.column[element]])!r}"
            if (index := element - pair_count) < height:
                return f"leaving row {table.rows[index]!r} unmatched"
            return f"leaving column {table.columns[index - height]!r} unmatched"

        allowed, pool = allowed_elements(numbers, maximize, describe), height + width
        family = Bipartite(
            tail=np.concatenate([table.row, spare_rows, np.full(len(spare_columns), pool)]),
            head=np.concatenate([table.column + height, np.full(len(spare_rows), pool), spare_columns + height]),
            supply=np.concatenate([np.ones(height, np.int64), np.full(width, -1), [width - height]]),
            box=Box.binary(allowed),
            names=(),
            labels=labels,
            priced=priced,
        )
        self._set_up(
            family, make_costs(numbers.finite, allowed, maximize, offsets, family.weight_limit, describe), labels
        )


def _with_unmatched(table: Table, unmatched: Any, count: int) -> Numbers:
    """The costs of all elements: those of the pairs, and `count` more."""
    scenarios = len(table.costs.finite)
    if unmatched is None:
        parts = [Numbers(np.zeros((scenarios, count), np.int64), np.zeros((scenarios, count), np.int8))]
    elif isinstance(unmatched, tuple | list | np.ndarray) and np.iterable(unmatched) and len(unmatched) == 2:
        sides = zip(unmatched, (table.rows, table.columns), ("row", "column"), strict=True)
        parts = [_read_prices(prices, labels, side, scenarios) for prices, labels, side in sides]
    else:
        raise InvalidInput(f"unmatched must be a pair (row_cost, column_cost), but is {unmatched!r}")
    if not count:
        return table.costs
    # A side that is all inf says nothing about whether the costs are integers.
    finite = [part.finite.astype(np.int64) if part.infinite.all() else part.finite for part in [table.costs, *parts]]
    return Numbers(np.hstack(finite), np.hstack([part.infinite for part in [table.costs, *parts]]))


def _by_label(prices: Any, labels: Sequence[Any], side: str) -> Any:
    """A Series, or a DataFrame with a row for each scenario, in the order of `labels`."""
    if not (is_pandas(prices, "Series") or is_pandas(prices, "DataFrame")):
        return prices
    own = prices.axes[-1]
    if not own.is_unique or set(own) != set(labels):
        raise InvalidInput(f"the unmatched {side} cost must have each {side} label of cost once")
    return prices.take(own.get_indexer(list(labels)), axis=prices.ndim - 1)


def _read_prices(prices: Any, labels: Sequence[Any], side: str, scenarios: int) -> Numbers:
    if not isinstance(labels, range):
        several = isinstance(prices, list | tuple)
        prices = [_by_label(row, labels, side) for row in prices] if several else _by_label(prices, labels, side)
    name = f"the unmatched {side} cost"
    numbers = read_numbers(prices, name, lambda at: f"{name} {list(at) or ''}".strip())
    if numbers.finite.shape not in [(), (len(labels),), (scenarios, len(labels))]:
        raise InvalidInput(
            f"{name} must be one number, or one for each of the {len(labels)} {side}s, "
            f"but has the shape {numbers.finite.shape}"
        )
    return Numbers(*(np.broadcast_to(part, (scenarios, len(labels))) for part in numbers))


@frozen(eq=False)
class PairLabels(Labels):
    rows: Sequence[Any]
    columns: Sequence[Any]
    row: Ints
    column: Ints

    def _places(self, usage: Usage) -> tuple[Ints, Ints]:
        pairs = usage.elements[usage.elements < len(self.row)]
        return self.row[pairs], self.column[pairs]

    def amounts(self, usage: Usage) -> dict[Hashable, int]:
        row, column = self._places(usage)
        rows, columns = map(self.rows.__getitem__, row.tolist()), map(self.columns.__getitem__, column.tolist())
        return dict.fromkeys(zip(rows, columns, strict=True), 1)

    def to_numpy(self, usage: Usage) -> Ints:
        matrix = np.zeros((len(self.rows), len(self.columns)), np.int64)
        matrix[self._places(usage)] = 1
        return matrix

    def to_networkx(self, usage: Usage) -> Any:
        import networkx as nx

        graph = nx.Graph()
        for row, column in zip(*self._places(usage), strict=True):
            ends = ("row", self.rows[row]), ("column", self.columns[column])
            graph.add_nodes_from((end, {"bipartite": side}) for side, end in enumerate(ends))
            graph.add_edge(*ends)
        return graph


@frozen(eq=False, slots=False)
class Bipartite(Network):
    labels: PairLabels
    priced: bool

    takes_any_weights = True

    def _capacity(self, box: Box) -> Ints:
        # No arc can carry more than 1 anyway. Without that bound, no reduced cost is negative.
        return np.where(box.upper > box.lower, NEVER, 0)

    def unpriced(self) -> Mask | None:
        return None if self.priced else np.arange(len(self.tail)) >= len(self.labels.row)

    def infeasible(self) -> Infeasible:
        """Names a set that breaks Hall's condition."""
        rows, columns = self.labels.rows, self.labels.columns
        starved = np.zeros(len(self.supply), bool)
        starved[self.starved_nodes()] = True
        inside = ~starved if starved[-1] else starved
        found = [
            ("rows", [rows[row] for row in np.flatnonzero(inside[: len(rows)]).tolist()]),
            ("columns", [columns[column] for column in np.flatnonzero(inside[len(rows) : -1]).tolist()]),
        ]
        (side, needy), (other, partners) = found if starved[-1] else reversed(found)
        only = f"only the {other} {listing(partners)}" if partners else f"no {other}"
        return Infeasible(f"there is no complete assignment: the {side} {listing(needy)} can be matched with {only}")

    def ranker(self, weights: Ints, best: Optimum) -> Ranker:
        from ..._kernels import ledger, rows
        from ..._kernels.jit import bound

        elements, pairs, spare = self._pairs(best.certificate.reduced)
        state = rows.new_rows(pairs, np.flatnonzero(best.certificate.flow[elements] != 0))
        read, mover_count = bound(ledger.read_slots, state.ledger, 0, 0), state.pool

        def usage(cell: int) -> Usage:
            chosen = read(cell, mover_count)
            if not len(spare):
                return Usage.of_elements(elements[chosen])
            unmatched = np.ones(len(pairs.release), bool)
            unmatched[pairs.column[chosen]] = False
            return Usage.of_elements(np.concatenate([elements[chosen], spare[unmatched[: len(spare)]]]))

        return Ranker(ledger.ROOT, bound(rows.advance, state, 0), usage)

    def _pairs(self, reduced: Ints) -> tuple[Ints, Any, Ints]:
        """The kernel's view, in which the smaller side moves and an unmatched mover takes a column of its own.

        Gives the element of each of its pairs, the pairs, and the element that leaves each real column unmatched.
        """
        from ..._kernels.rows import Pairs

        height, width = len(self.labels.rows), len(self.labels.columns)
        pool = height + width
        mover, target, first_mover, first_target = self.tail, self.head, 0, height
        if height > width:
            mover, target, first_mover, first_target = self.head, self.tail, height, 0
        target_count = max(height, width)
        spare = np.flatnonzero(mover == pool)
        release = np.concatenate(
            [np.full(target_count, NEVER), np.zeros((pool - target_count) * self.priced, np.int64)]
        )
        release[: len(spare)] = np.where(self.box.upper[spare] > 0, reduced[spare], NEVER)
        elements = np.flatnonzero((self.box.upper > 0) & (mover != pool))
        if height > width or self.priced:
            elements = elements[np.argsort(mover[elements], kind="stable")]
        row, column = mover[elements] - first_mover, target[elements] - first_target
        if self.priced:
            column = np.where(target[elements] == pool, target_count + row, column)
        return elements, Pairs(row, column, reduced[elements], release), spare
