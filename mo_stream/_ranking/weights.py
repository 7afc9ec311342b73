"""From Q scenario costs and a λ to the one integer weight for each element that solvers work with."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from operator import mul, sub
from typing import Any, NamedTuple

import numpy as np

from .._model.boxes import Box, Floats, Ints
from .._model.costs import Costs
from .._model.errors import InvalidInput, Unbounded
from .._model.family import Optimum, Ray, Solver
from .._model.numbers import read_numbers, warn_of_labels
from .._model.problem import Problem
from .._model.scanning import largest_magnitude
from .._support.usage import Usage
from .mixing import in_units, mix, sizes, whole_mix

Lambda = tuple[Fraction, ...]

_MOST_DIGITS = 2**44
_FEWEST_DIGITS = 2**20
_SIMPLE_DENOMINATOR = 10**6
_WITHIN_TOLERANCE = 2.0**-36
_FLOAT_ERROR = 2.0**-44
_ONE = Fraction(1)


class Weights(NamedTuple):
    """h(x) = constant + unit × values · x, in inner units: exactly if `multipliers` is given, or up to rounding."""

    values: Ints
    unit: Any
    lam: tuple[float, ...]
    multipliers: tuple[int, ...] | None
    """λ times the sum of these."""

    def exact_lam(self) -> Sequence[Any]:
        """The λ from which `weigh` makes just these weights again."""
        return self.lam if self.multipliers is None else [share * self.unit for share in self.multipliers]

    def summed(self, totals: Sequence[Any]) -> Any:
        """The sum of a solution's scenario costs under the multipliers, or under λ if there are none."""
        if self.multipliers is None:
            return math.fsum(map(mul, self.lam, totals))
        return sum(map(mul, self.multipliers, totals))

    def h(self, totals: Sequence[Any]) -> Any:
        """The weighted sum of a solution's scenario costs; a Fraction if it is exact."""
        return self.summed(totals) if self.multipliers is None else Fraction(self.summed(totals), sum(self.multipliers))


def read_lambda(lam: Any, count: int) -> Lambda:
    warn_of_labels(lam, "lam")
    finite, infinite = read_numbers(lam, "lam", lambda at: f"lam{list(at) or ''}")
    if np.atleast_1d(finite).shape != (count,):
        raise InvalidInput(f"lam must hold one number for each of the {count} scenarios, but is {lam!r}")
    if infinite is not None or (finite < 0).any() or not finite.any():
        raise InvalidInput(f"lam must be finite, at least 0 and not all 0, but is {lam!r}")
    shares = [Fraction(share) for share in np.atleast_1d(finite).tolist()]
    total = sum(shares)
    normalised = tuple(share / total for share in shares)
    return normalised if finite.dtype.kind == "i" else simplified(normalised, 1e-15)


def simplified(lam: Sequence[Any], error: float) -> Lambda:
    """λ in simple fractions if some are within the relative `error`, so that (0.3, 0.7) means just that."""
    return _in_simple_fractions(lam, error) or tuple(map(Fraction, lam))


def _in_simple_fractions(lam: Sequence[Any], error: float) -> Lambda | None:
    """Of hundreds of shares most are equal, so each value is looked at once."""
    counts, simple = Counter(lam), {}
    for share in counts:
        simple[share] = Fraction(share).limit_denominator(_SIMPLE_DENOMINATOR)
        if abs(simple[share] - Fraction(share)) > error * share:
            return None
    is_whole = sum(simple[share] * count for share, count in counts.items()) == 1
    return tuple(simple[share] for share in lam) if is_whole else None


@lru_cache(maxsize=8)
def as_shown(lam: tuple[float, ...]) -> tuple[float, ...]:
    """A λ that no order rests on, without the digits that rounding has added: 0.7 for 0.6999999999999886."""
    lam = tuple([share if share > 1e-12 else 0.0 for share in lam])
    return tuple(map(float, _in_simple_fractions(lam, 1e-8) or lam))


def room_for_lambda(costs: Costs, limit: int) -> int:
    """How large the sum of integer multipliers may be."""
    return limit // max(int(costs.largest), 1)


def whole_multipliers(lam: Sequence[Any], room: int) -> list[int] | None:
    """Integers in exactly the ratio λ, if it is made of fractions and there is room for them."""
    if not isinstance(lam[0], Fraction):
        return None
    denominator = math.lcm(*(share.denominator for share in lam))
    multipliers = [share.numerator * (denominator // share.denominator) for share in lam]
    return multipliers if sum(multipliers) <= room else None


def check_room(costs: Costs, lam: Lambda, limit: int) -> None:
    """The caller's λ may be rounded in its seventh digit or later, and only if it is not a simple ratio."""
    room = room_for_lambda(costs, limit) if costs.integer else _MOST_DIGITS
    if room < _FEWEST_DIGITS and whole_multipliers(lam, room) is None:
        raise InvalidInput(
            f"with integer costs this large, lam must be a ratio of integers whose sum is within the limit of {room}"
        )


def sole_weights(costs: Costs, limit: int) -> Weights:
    """`weigh` for one scenario. They are kept, so that a query on a large graph need not go through all of it."""
    if (weights := costs.derived.get(limit)) is None:
        if costs.exact:
            weights = Weights(costs.values[0], _ONE, (1.0,), (1,))
        else:
            unit = grid_unit(costs.largest / limit)
            weights = Weights(in_units(costs.values, unit, limit), unit, (1.0,), None)
        costs.derived[limit] = weights
    return weights


def weigh(costs: Costs, lam: Sequence[Any], limit: int) -> Weights:
    """Weights of at most `limit` for λ, which is rounded if integer costs leave no room for all its digits."""
    if costs.exact:
        room = room_for_lambda(costs, limit)
        multipliers = whole_multipliers(lam, room)
        if multipliers is None and (costs.integer or not isinstance(lam[0], Fraction)):
            multipliers = _rounded(lam, min(room, _MOST_DIGITS))
        if multipliers is not None:
            total = sum(multipliers)
            shares = tuple([multiplier / total for multiplier in multipliers])
            return Weights(whole_mix(costs.values, multipliers), Fraction(1, total), shares, tuple(multipliers))
    shares = tuple(map(float, lam))
    unit = grid_unit(largest_magnitude(sizes(costs.values, shares)) / limit)
    return on_grid(mix(costs.values, shares), shares, unit, limit)


def _rounded(lam: Sequence[Any], total: int) -> list[int]:
    """Rounding the running sum keeps the total, and keeps zeros."""
    running = list(accumulate(map(float, lam)))
    whole = [round(part / running[-1] * total) for part in running]
    return list(map(sub, whole, [0, *whole]))


def grid_unit(least: float) -> float:
    """A power of two above `least`, so that scaling by it loses nothing."""
    return math.ldexp(1.0, math.frexp(least)[1])


def on_grid(mixed: Floats, lam: tuple[float, ...], unit: float, limit: int) -> Weights:
    """Float weights as whole multiples of `unit`, cut off at the limit."""
    return Weights(in_units(mixed, unit, limit), unit, lam, None)


def size_of(costs: Costs, lam: Sequence[float], usage: Usage) -> float:
    """The sum of |cost| × amount, weighted by λ."""
    if len(lam) == 1:
        return usage.size(costs.values, 0)
    return sum([share * usage.size(costs.values, scenario) for scenario, share in enumerate(lam) if share])


def rounding_error(costs: Costs, weights: Weights, cheapest: Usage, box: Box) -> float:
    """By how much a solution of `box` may truly undercut the one that is cheapest under rounded weights.

    Errors that are a tiny share of an element's own size are covered by the tolerance of whichever solution uses it.
    """
    error = mix(costs.values, weights.lam) - weights.values * weights.unit
    rough = np.flatnonzero(np.abs(error) > _WITHIN_TOLERANCE * sizes(costs.values, weights.lam))
    amounts = cheapest.dense(len(error))[rough]
    room = np.where(error[rough] < 0, box.upper[rough] - amounts, amounts - box.lower[rough])
    return float(np.abs(error[rough]) @ room.clip(0)) + _WITHIN_TOLERANCE * size_of(costs, weights.lam, cheapest)


def first_solution(problem: Problem, weights: Weights) -> tuple[Optimum, Weights]:
    """The solution that a ranking starts from, and the weights under which it is the cheapest."""
    try:
        first, weights = solve_weighted(problem._family.start_ranking, problem._costs, weights)
    except Ray as ray:
        raise Unbounded(f"{ray} under lam={weights.lam}" if len(weights.lam) > 1 else str(ray)) from None
    if first is None:
        raise problem._family.infeasible()
    return first, weights


def solve_weighted(solver: Solver, costs: Costs, weights: Weights) -> tuple[Optimum | None, Weights]:
    """Solve, and round float weights upward if rounding alone has made a free cycle look negative."""
    try:
        return solver(weights.values), weights
    except Ray:
        if weights.multipliers is not None:
            raise
    padding = np.minimum(sizes(costs.values, weights.lam) * _FLOAT_ERROR, 2.0**40 * weights.unit) / weights.unit
    padded = weights._replace(values=weights.values + np.ceil(padding).astype(np.int64))
    return solver(padded.values), padded
