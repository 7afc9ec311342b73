"""The scenario costs of a problem, in the form that every later step uses: minimised, and whole where possible."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, cast

import numpy as np
from attrs import astuple, evolve, field, fields, frozen
from numpy.typing import NDArray

from .._support.usage import Usage
from .boxes import Mask
from .errors import InvalidInput
from .fields import Constructor
from .numbers import Numbers, first_index, first_masked, warn_of_labels
from .scanning import largest_magnitude, signed_costs
from .sides import TOLERANCE, Sides
from .whole_floats import whole_divisor

_LARGEST_FLOAT = 1e280  # leaves room to multiply by any amount and add up

Number = int | float


@frozen(eq=False, getstate_setstate=False)
class Costs:
    """The caller's cost of a solution x in scenario q is sign × (offsets[q] + values[q] · x) / divisor."""

    values: NDArray[Any]
    """Q × m; int64 for integers and for floats that have a common step, otherwise float64."""
    offsets: tuple[Any, ...]
    sign: int
    divisor: Number
    integer: bool
    """Whether the caller gave integers, and so gets integers back."""
    exact: bool
    """Whether `values` are integers."""
    largest: Number
    """The largest magnitude in `values`."""
    sides: Sides | None = None
    """The side constraints: rows like the scenarios, whose limits stay put."""
    derived: dict[Any, Any] = field(init=False, factory=dict)
    """What has been worked out from these costs and is kept for the next stream."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Costs, astuple(self, recurse=False)[:-1]

    @property
    def scenario_count(self) -> int:
        return len(self.offsets)

    def with_rows(self, values: NDArray[Any], offsets: Sequence[Any]) -> "Costs":
        """Other scenarios in the same units."""
        values = np.ascontiguousarray(values)
        return evolve(self, values=values, offsets=tuple(offsets), largest=largest_magnitude(values))

    def padded(self, priced: int, free: int) -> "Costs":
        """The costs of the first `priced` elements, and then `free` elements that cost nothing."""
        sides = None if self.sides is None else Sides(priced + free, self.sides.rows)
        return evolve(self, values=np.pad(self.values[:, :priced], ((0, 0), (0, free))), sides=sides)

    def only(self, scenarios: Sequence[int]) -> "Costs":
        return self.with_rows(self.values[list(scenarios)], [self.offsets[scenario] for scenario in scenarios])

    def of(self, usage: Usage) -> list[Any]:
        """The solution's cost in each scenario, in inner units."""
        return usage.totals(self.values, self.offsets)

    def without_sides(self) -> "Costs":
        plain = evolve(self, sides=None)
        object.__setattr__(plain, "derived", self.derived)  # none of it depends on them
        return plain

    def without_offsets(self) -> "Costs":
        return evolve(self, offsets=(0,) * self.scenario_count)

    def step(self, usage: Usage, totals: Sequence[Any]) -> Number:
        """How much lower, in inner units, a worst cost must be to count as better than that of `usage`."""
        return 1 if self.exact else self.tolerance(usage, totals)

    def just_below(self, g: Any) -> Number:
        """The largest cost, in inner units, that is less than `g`."""
        return math.ceil(g) - 1 if self.exact else math.nextafter(g, -math.inf)

    def tolerance(self, usage: Usage, totals: Sequence[Any]) -> float:
        """TOLERANCE times the solution's size in its worst scenario, in inner units."""
        worst = totals.index(max(totals))
        size = usage.size(self.values, worst)
        if size == 0:
            magnitudes = np.abs(self.values[self.values != 0])
            size = float(magnitudes.min()) if magnitudes.size else 1.0
        return max(TOLERANCE * size, 2 * math.ulp(totals[worst]))

    def outer(self, value: Any) -> Number:
        """An inner value as the caller sees it."""
        return self.sign * value if self.integer else self.sign * value / self.divisor + 0.0


_new_costs = Constructor(Costs, [attribute.name for attribute in fields(Costs)]).of


def read_flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InvalidInput(f"{name} must be True or False, but is {value!r}")
    return bool(value)


def read_sign(maximize: Any) -> int:
    return -1 if maximize is not False and read_flag(maximize, "maximize") else 1


def allowed_elements(numbers: Numbers, maximize: bool, describe: Callable[[int], str]) -> Mask:
    """The elements that no scenario forbids, for Q × m `numbers`."""
    sign = read_sign(maximize)
    if numbers.infinite is None:
        return np.ones(numbers.finite.shape[1], bool)
    endless_gain = numbers.infinite == -sign
    if endless_gain.any():
        given, forbidding = ("inf", "-inf") if maximize else ("-inf", "inf")
        raise InvalidInput(
            f"the cost of {describe(first_index(endless_gain)[1])} is {given}; "
            f"with maximize={maximize}, only {forbidding} may stand there, to forbid it"
        )
    return np.asarray(~numbers.infinite.any(axis=0))


def make_costs(
    values: NDArray[Any],
    allowed: Mask | None,
    maximize: bool,
    offsets: Any,
    limit: int,
    describe: Callable[[int], str],
) -> Costs:
    """Costs from finite Q × m `values` in C order, which are taken over. `limit` is the family's weight limit."""
    if (count := len(values)) == 0:
        raise InvalidInput("there must be at least one scenario, but the costs have none")
    sign = -1 if maximize else 1
    largest = signed_costs(values, allowed, sign)
    integer = type(largest) is int
    shifts: tuple[Any, ...] = (0 if integer else 0.0,) * count
    if offsets is not None:
        shifts = tuple(sign * offset for offset in _read_offsets(offsets, count))
        integer = integer and all(isinstance(shift, int) for shift in shifts)
        if not integer:
            values, shifts, largest = np.asarray(values, np.float64), tuple(map(float, shifts)), float(largest)
    if largest > (most := limit if integer else _LARGEST_FLOAT):
        raise _too_large(values, most, describe)
    if integer or (divisor := whole_divisor(values, shifts, limit)) is None:
        return _new_costs(values, shifts, sign, 1, integer, integer, largest, None, {})
    whole_shifts = tuple(round(shift * divisor) for shift in shifts)
    whole_values = np.rint(values * divisor).astype(np.int64)
    return Costs(whole_values, whole_shifts, sign, divisor, False, True, round(largest * divisor))


def _too_large(values: NDArray[Any], limit: Number, describe: Callable[[int], str]) -> InvalidInput:
    index = first_index(np.abs(values) > limit)
    advice = " for exact arithmetic on a problem of this size; give floats" if isinstance(limit, int) else ""
    return InvalidInput(
        f"the cost of {describe(index[1])} has the magnitude {abs(values[index].item())}, beyond the limit of "
        f"{limit}{advice} (an infinite cost forbids an element)"
    )


def _read_offsets(offsets: Any, count: int) -> list[Number]:
    warn_of_labels(offsets, "offsets")
    given = np.asarray(offsets, dtype=object)
    if type(offsets) not in (int, float) and first_masked(offsets) is not None:
        raise InvalidInput("offsets must be finite numbers, but one is masked")
    if given.shape not in [(), (count,)]:
        raise InvalidInput(f"offsets must be one number or {count}, one for each scenario, but is {offsets!r}")
    items = np.broadcast_to(given, (count,)).tolist()
    for item in items:
        if not isinstance(item, Real | Decimal) or item != item or abs(cast(float, item)) > _LARGEST_FLOAT:
            raise InvalidInput(f"offsets must be finite numbers, but one is {item!r}")
    return [int(item) if isinstance(item, Integral) else float(item) for item in items]
