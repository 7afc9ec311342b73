"""The scenario costs of a problem, in the form that every later step uses: minimised, and whole where possible."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, cast

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from .cells import Mask, Usage
from .errors import InvalidInput
from .numbers import Numbers, first_index
from .whole_floats import as_whole

TOLERANCE = 1e-9
"""Float costs count as equal within this share of a solution's size, the sum of its |cost| × amount."""

_LARGEST_FLOAT = 1e280  # leaves room to multiply by any amount and add up

Number = int | float


@frozen(eq=False)
class Costs:
    """The caller's cost of a solution x in scenario q is sign × (offsets[q] + values[q] · x) / divisor."""

    values: NDArray[Any]
    """Q × m; int64 for integers and for floats that have a common step, otherwise float64."""
    offsets: tuple[Any, ...]
    sign: int
    divisor: Number
    integer: bool
    """Whether the caller gave integers, and so gets integers back."""

    @property
    def scenario_count(self) -> int:
        return len(self.values)

    @property
    def exact(self) -> bool:
        return self.values.dtype.kind == "i"

    def only(self, scenarios: Sequence[int]) -> "Costs":
        return evolve(self, values=self.values[list(scenarios)], offsets=tuple(self.offsets[q] for q in scenarios))

    def of(self, usage: Usage) -> list[Any]:
        """The solution's cost in each scenario, in inner units."""
        if self.exact:
            return [total + offset for total, offset in zip(usage.totals(self.values), self.offsets, strict=True)]
        terms = (self.values[:, usage.elements] * usage.amounts).tolist()
        return [math.fsum([*row, offset]) for row, offset in zip(terms, self.offsets, strict=True)]

    def without_offsets(self) -> "Costs":
        return evolve(self, offsets=(0,) * self.scenario_count)

    def step(self, usage: Usage, totals: Sequence[Any]) -> Number:
        """How much lower, in inner units, a worst cost must be to count as better than that of `usage`."""
        return 1 if self.exact else self.tolerance(usage, totals)

    def size(self, usage: Usage, scenario: int) -> float:
        return float(np.abs(self.values[scenario, usage.elements]) @ np.abs(usage.amounts).astype(np.float64))

    def tolerance(self, usage: Usage, totals: Sequence[Any]) -> float:
        """TOLERANCE times the solution's size in its worst scenario, in inner units."""
        worst = totals.index(max(totals))
        size = self.size(usage, worst)
        if size == 0:
            magnitudes = np.abs(self.values[self.values != 0])
            size = float(magnitudes.min()) if magnitudes.size else 1.0
        return max(TOLERANCE * size, 2 * math.ulp(totals[worst]))

    def outer(self, value: Any) -> Number:
        """An inner value as the caller sees it."""
        return self.sign * value if self.integer else self.sign * value / self.divisor + 0.0


def allowed_elements(numbers: Numbers, maximize: bool, describe: Callable[[int], str]) -> Mask:
    """The elements that no scenario forbids, for Q × m `numbers`."""
    if not isinstance(maximize, bool | np.bool_):
        raise InvalidInput(f"maximize must be True or False, but is {maximize!r}")
    if not numbers.infinite.any():
        return np.ones(numbers.finite.shape[1], bool)
    endless_gain = numbers.infinite == (1 if maximize else -1)
    if endless_gain.any():
        given, forbidding = ("inf", "-inf") if maximize else ("-inf", "inf")
        raise InvalidInput(
            f"the cost of {describe(first_index(endless_gain)[1])} is {given}; "
            f"with maximize={maximize}, only {forbidding} may stand there, to forbid it"
        )
    return np.asarray(~numbers.infinite.any(axis=0))


def make_costs(
    values: NDArray[Any], allowed: Mask, maximize: bool, offsets: Any, limit: int, describe: Callable[[int], str]
) -> Costs:
    """Costs from finite Q × m `values` that nobody else holds. `limit` is the family's weight limit."""
    if len(values) == 0:
        raise InvalidInput("there must be at least one scenario, but the costs have none")
    sign = -1 if maximize else 1
    if not allowed.all():
        values = np.where(allowed, values, 0)
    if maximize:
        values = -values
    shifts = tuple(sign * offset for offset in _read_offsets(offsets, len(values)))
    integer = values.dtype.kind == "i" and all(isinstance(shift, int) for shift in shifts)
    _check_magnitude(values, limit if integer else _LARGEST_FLOAT, describe)
    divisor: Number = 1
    if not integer:
        values, shifts, divisor = as_whole(values.astype(np.float64), tuple(map(float, shifts)), limit)
    values = np.ascontiguousarray(values)
    values.flags.writeable = False
    return Costs(values, shifts, sign, divisor, integer)


def _check_magnitude(values: NDArray[Any], limit: Number, describe: Callable[[int], str]) -> None:
    if values.size and max(values.max().item(), -values.min().item()) > limit:
        index = first_index(np.abs(values) > limit)
        advice = " for exact arithmetic on a problem of this size; give floats" if isinstance(limit, int) else ""
        raise InvalidInput(
            f"the cost of {describe(index[1])} has the magnitude {abs(values[index].item())}, beyond the limit of "
            f"{limit}{advice} (an infinite cost forbids an element)"
        )


def _read_offsets(offsets: Any, count: int) -> list[Number]:
    if offsets is None:
        return [0] * count
    given = np.asarray(offsets, dtype=object)
    if given.shape not in [(), (count,)]:
        raise InvalidInput(f"offsets must be one number or {count}, one for each scenario, but is {offsets!r}")
    items = np.broadcast_to(given, (count,)).tolist()
    for item in items:
        if not isinstance(item, Real | Decimal) or item != item or abs(cast(float, item)) > _LARGEST_FLOAT:
            raise InvalidInput(f"offsets must be finite numbers, but one is {item!r}")
    return [int(item) if isinstance(item, Integral) else float(item) for item in items]
