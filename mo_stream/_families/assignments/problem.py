"""Assignments of rows to columns."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from ..._inputs.items import read_array
from ..._inputs.tables import Table, is_pandas, read_table
from ..._model.boxes import Ints
from ..._model.costs import allowed_elements, make_costs, read_sign
from ..._model.errors import InvalidInput
from ..._model.labels import Labels, Nonzeros, Subgraph
from ..._model.numbers import Numbers, read_numbers
from ..._model.problem import Problem
from ..._model.scanning import plain_numbers
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from ..._support.usage import Usage
from .family import Bipartite
from .pairs import Pairs, gated_pairs

_SEQUENCES = tuple, list, np.ndarray


class Assignments(Problem):
    """The ways to give each row of a cost matrix a column of its own.

    >>> import mo_stream as mo
    >>> [(s.h, list(s.x)) for s in mo.rank(mo.Assignments([[1, 5], [3, 4]]))]
    [(5, [(0, 0), (1, 1)]), (8, [(0, 1), (1, 0)])]

    All of the smaller side is matched. With `unmatched=(row_cost, column_cost)`, any row or column may stay
    unmatched at that price instead.
    """

    def __init__(self, cost: Any, *, unmatched: Any = None, maximize: bool = False, offsets: Any = None) -> None:
        gated = gated_pairs(cost, unmatched, read_sign(maximize))
        pairs, values = gated or _read_pairs(cost, unmatched, maximize)
        labels = PairLabels(pairs, None if gated else getattr(cost, "columns", None))
        costs = make_costs(values, None, maximize, offsets, pairs.weight_limit, labels.describe)
        self._set_up(Bipartite(pairs), costs, labels)


def rank_assignments(
    cost: Any, *, unmatched: Any = None, maximize: bool = False, offsets: Any = None, lam: Any = None
) -> Stream:
    """Yield the assignments of a cost matrix, cheapest first; see `Assignments`.

    >>> import mo_stream as mo
    >>> [(s.h, list(s.x)) for s in mo.rank_assignments([[1, 9]], unmatched=(2, 0))]
    [(1, [(0, 0)]), (2, []), (9, [(0, 1)])]
    """
    return rank(Assignments(cost, unmatched=unmatched, maximize=maximize, offsets=offsets), lam=lam)


def _read_pairs(cost: Any, unmatched: Any, maximize: bool) -> tuple[Pairs, NDArray[Any]]:
    table = rows, columns, count, numbers, row, column = read_table(cost)
    row_prices = column_prices = None
    if unmatched is not None:
        if not isinstance(unmatched, _SEQUENCES) or getattr(unmatched, "ndim", 1) == 0 or len(unmatched) != 2:
            raise InvalidInput(f"unmatched must be a pair (row_cost, column_cost), but is {unmatched!r}")
        row_prices = _read_prices(unmatched[0], rows, "row", count)
        column_prices = _read_prices(unmatched[1], columns, "column", count)
    pairs = Pairs(rows, columns, unmatched is not None)
    values = pairs.fill(count, numbers, row, column, row_prices, column_prices, read_sign(maximize))
    if values is None:
        _refuse_endless_gain(table, [row_prices, column_prices], maximize)
    return pairs, values


def _by_label(prices: Any, labels: Sequence[Any], side: str, name: str = "") -> Any:
    """A Series, or a DataFrame with a row for each scenario, in the order of `labels`."""
    if not (is_pandas(prices, "Series") or is_pandas(prices, "DataFrame")):
        return prices
    own = prices.axes[-1]
    if not own.is_unique or set(own) != set(labels):
        raise InvalidInput(f"{name or f'the unmatched {side} cost'} must have each {side} label of cost once")
    return prices.take(own.get_indexer(list(labels)), axis=prices.ndim - 1)


def _read_prices(prices: Any, labels: Sequence[Any], side: str, scenarios: int) -> Any:
    """The two parts of `Numbers`."""
    if (plain := plain_numbers(prices)) is not None and plain[0].ndim == 0:
        return plain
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
    return numbers


def _refuse_endless_gain(table: Table, prices: list[Any], maximize: bool) -> NoReturn:
    rows, columns, count, numbers, row, column = table

    def describe(pair: int) -> str:
        at = divmod(pair, len(columns)) if row is None or column is None else (row[pair], column[pair])
        return f"pair {(rows[at[0]], columns[at[1]])!r}"

    allowed_elements(numbers.arranged(lambda part: part.reshape(count, -1)), maximize, describe)
    for side, labels, given in zip(("row", "column"), (rows, columns), prices, strict=True):
        names = [f"leaving {side} {label!r} unmatched" for label in labels] or [f"leaving a {side} unmatched"]
        allowed_elements(Numbers(*given).arranged(np.atleast_2d), maximize, names.__getitem__)
    raise AssertionError("no cost is an endless gain")


@frozen(eq=False, slots=False)
class PairLabels(Labels):
    keys: Pairs
    headings: Sequence[Any] | None
    """Those of a polars frame, which are no keys but place the columns of a constraint's frame."""

    def describe(self, element: int) -> str:
        pairs = self.keys
        if (index := element - pairs.count) < 0:
            return f"pair {pairs.key(element)!r}"
        if index < pairs.spare_rows:
            return f"leaving row {pairs.rows[index]!r} unmatched"
        return f"leaving column {pairs.columns[index - pairs.spare_rows]!r} unmatched"

    def read_weights(self, weight: Any) -> Numbers:
        rows, columns = self.keys.rows, self.keys.columns
        if is_pandas(weight, "DataFrame") and not isinstance(rows, range):
            weight = _by_label(_by_label(weight, columns, "column", "weight").T, rows, "row", "weight").T
        elif type(weight).__name__ == "DataFrame":
            headings = list(columns if self.headings is None else self.headings)
            weight = weight[headings] if set(weight.columns) == set(headings) else weight
        numbers = read_array(weight.toarray() if hasattr(weight, "toarray") else weight, (len(rows), len(columns)))
        return numbers.arranged(lambda part: part[self.keys.places()])

    @cached_property
    def _numbers(self) -> tuple[dict[Any, int], dict[Any, int], Ints]:
        """Those of the rows and of the columns, and each pair's place in the matrix."""
        pairs, (row, column) = self.keys, self.keys.places()
        rows, columns = ({label: index for index, label in enumerate(side)} for side in (pairs.rows, pairs.columns))
        return rows, columns, row * pairs.width + column

    def elements_named(self, key: Any) -> Sequence[int] | None:
        rows, columns, places = self._numbers
        if not (isinstance(key, tuple) and len(key) == 2 and key[0] in rows and key[1] in columns):
            return None
        place = rows[key[0]] * len(columns) + columns[key[1]]
        return range(places.searchsorted(place), places.searchsorted(place, "right"))  # none if it is forbidden

    def to_numpy(self, usage: Usage) -> Ints:
        return self.keys.matrix_of(usage)

    def nonzeros(self, usage: Usage) -> Nonzeros:
        cells = self.keys.cells_of(usage)
        return Nonzeros((len(self.keys.rows), len(self.keys.columns)), cells, [1] * len(cells))

    def subgraph(self, usage: Usage) -> Subgraph:
        edges = [(("row", row), ("column", column)) for row, column in self.keys.amounts(usage)]
        nodes = [(end, {"bipartite": side}) for ends in edges for side, end in enumerate(ends)]
        return Subgraph(nodes, [(*ends, {}) for ends in edges])
