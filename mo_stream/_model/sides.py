"""Side constraints: rows of weights whose sum over a solution must stay within a limit."""

from collections.abc import Iterable
from functools import cached_property
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from .._support.usage import Usage
from .boxes import NEVER, Box, Floats, Ints
from .errors import Infeasible
from .sparse_rows import SparseRows

TOLERANCE = 1e-9
"""Floats count as equal within this share of a solution's size, the sum of its |weight| × amount."""

_ROUNDING = 2.0**-40
_MOST_NAMED = 6


class Row(NamedTuple):
    """Σ weights × amounts ≤ limit: exactly if they are integers, and otherwise within the tolerance."""

    elements: Ints
    weights: NDArray[Any]
    limit: Any
    name: str
    """The constraint as the caller gave it, which may have two rows."""

    @property
    def exact(self) -> bool:
        return self.weights.dtype.kind == "i"

    @property
    def is_lower_limit(self) -> bool:
        """Whether it asks for some of its elements, and is the better met the more of them there are."""
        return bool(self.limit < 0 and self.weights.max(initial=0) <= 0)

    def total(self, amounts: Ints) -> Any:
        return sum(map(mul, self.weights.tolist(), amounts[self.elements].tolist()))


class Unmet(Exception):
    """Some rows leave no solution in some box."""

    def __init__(self, rows: Iterable[Row]) -> None:
        names = list(dict.fromkeys(row.name for row in rows))
        more = f", and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        listed = "; ".join(names[:_MOST_NAMED])
        super().__init__(f"no solution meets the constraint{'s' * (len(names) > 1)}: {listed}{more}")

    def public(self) -> Infeasible:
        return Infeasible(*self.args)


@frozen(eq=False, slots=False)
class Sides:
    """All rows of a problem. What the search sees of them in floats lets through every solution that meets them."""

    element_count: int
    rows: tuple[Row, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return Sides, (self.element_count, self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def _entries(self) -> tuple[Ints, Ints, Floats]:
        """The row, the element and the weight of each."""
        rows = np.repeat(np.arange(len(self)), [len(row.elements) for row in self.rows])
        weights = np.concatenate([row.weights for row in self.rows], dtype=np.float64)
        return rows, np.concatenate([row.elements for row in self.rows]), weights

    @cached_property
    def limits(self) -> Floats:
        return np.array([row.limit for row in self.rows], np.float64)

    @cached_property
    def _exact_rows(self) -> NDArray[np.bool_]:
        return np.array([row.exact for row in self.rows])

    @cached_property
    def exact(self) -> bool:
        return bool(self._exact_rows.all())

    @cached_property
    def units(self) -> Floats:
        """The largest weight of each row."""
        return np.array([np.abs(row.weights).max(initial=0) or 1 for row in self.rows], np.float64)

    @cached_property
    def _matrix(self) -> SparseRows:
        return SparseRows(self.element_count, *self._entries, self.limits, self._exact_rows, TOLERANCE)

    def hold(self, usage: Usage) -> bool:
        if (answer := self._matrix.hold(usage)) is None:
            amounts = usage.dense(self.element_count)
            return all(row.total(amounts) <= row.limit for row in self.rows if row.exact)
        return answer

    def excess(self, usage: Usage) -> Floats:
        """Roughly how far each row is above its limit."""
        totals, sizes = self._matrix.weigh(usage)
        return totals - self.limits - TOLERANCE * sizes * ~self._exact_rows

    def priced(self, prices: Floats) -> tuple[Floats, Floats]:
        """What the rows add to each element's weight at these prices, and the size of that."""
        return self._matrix.priced(prices)

    def dense(self, elements: Ints) -> Floats:
        return self._matrix.dense(elements)

    def linear_limits(self, box: Box) -> Floats:
        """The limits for the weights of `priced` and `dense`, whose tolerance goes the wrong way below 0."""
        if self.exact or box.lower.min(initial=0) >= 0:
            return self.limits
        below_zero = self._matrix.weigh(Usage.of_dense(np.minimum(box.lower, 0)))[1]
        return self.limits + 2 * TOLERANCE * below_zero * ~self._exact_rows

    def room_from(self, origin: Usage, box: Box) -> Floats:
        """By how much each row of `dense` may exceed its value at `origin`, rounded upward."""
        (totals, sizes), limits = self._matrix.weigh(origin), self.linear_limits(box)
        scale = sizes + np.abs(limits)
        allowance = np.where(self._exact_rows, (scale >= 2.0**53) * _ROUNDING, _ROUNDING) * scale
        return limits - totals + allowance + TOLERANCE * sizes * ~self._exact_rows

    def tightened(self, box: Box) -> Box:
        """Without the amounts that break a row whatever the other elements do. Raises `Unmet` if none are left."""
        rows, elements, weights = self._entries
        lower, upper = box.lower[elements], box.upper[elements]
        terms = weights * np.where(weights > 0, lower, np.where(upper == NEVER, np.inf, upper))
        scale = np.bincount(rows, np.abs(terms), len(self)) + np.abs(self.limits)
        allowance = np.where(self._exact_rows, _ROUNDING, 4 * TOLERANCE) * scale
        room = self.linear_limits(box) - np.bincount(rows, terms, len(self)) + allowance
        if (room < 0).any():
            raise Unmet(self.rows[row] for row in np.flatnonzero(room < 0)[:1])
        with np.errstate(over="ignore"):
            reach = room[rows] / np.abs(weights) * (1 + 4 * TOLERANCE)
        binding = np.flatnonzero(reach < np.minimum(upper - lower, 2**60))
        if not len(binding):
            return box
        box = Box(box.lower.copy(), box.upper.copy())
        rising, falling = binding[weights[binding] > 0], binding[weights[binding] < 0]
        np.minimum.at(box.upper, elements[rising], lower[rising] + reach[rising].astype(np.int64))
        np.maximum.at(box.lower, elements[falling], upper[falling] - reach[falling].astype(np.int64))
        if (box.lower > box.upper).any():
            raise Unmet(self.rows[row] for row in rows[(box.lower > box.upper)[elements]])
        return box

    def least_weights(self) -> Floats:
        """Each element's least weight in any row, or 0."""
        least = np.zeros(self.element_count)
        np.minimum.at(least, *self._entries[1:])
        return least

    def reach(self) -> int:
        """About how large an amount the limits can call for."""
        amounts = [abs(row.limit) / np.abs(row.weights).min().item() for row in self.rows if len(row.weights)]
        return int(min(sum(amounts), 2**50))
