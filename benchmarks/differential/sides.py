"""Random side constraints on a case, in exact arithmetic and as rows for HiGHS."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice
from random import Random
from typing import Any

import attrs
import numpy as np

import mo_stream as mo

from ..models import Region, limited
from ..solvers import highs
from .case import Amounts, Case, Number, used
from .draw import Draw
from .judge import HIGHS_SECONDS

WEIGHT_STYLES: dict[str, Callable[[Random], Number]] = {
    "ones": lambda rng: 1,
    "digits": lambda rng: rng.randrange(10),
    "hundreds": lambda rng: rng.randrange(1, 100),
    "even": lambda rng: 2 * rng.randrange(5),
    "cents": lambda rng: rng.randrange(300) / 100,
    "floats": lambda rng: rng.random(),
    "near 1e-7": lambda rng: rng.random() * 1e-7,
    "big M": lambda rng: rng.randrange(5) + 10**9 * (rng.random() < 0.2),
    "near ties at 2^55": lambda rng: 2**55 * rng.randrange(2) + rng.randrange(3),
}
ROUNDED_STYLES = ("floats", "near 1e-7")
# Float rows have a tolerance of 1e-9 of their size: the library must keep what is well inside, and nothing outside.
SURE, TOLERATED = Fraction(1, 10**12), Fraction(2, 10**9)
FILTERED = 60


@attrs.frozen
class Side:
    """`least` ≤ Σ weight × amount ≤ `most`, over the elements in `weights`."""

    weights: dict[int, Fraction | int]
    least: Fraction | int | None
    most: Fraction | int | None
    rounded: bool = False

    def total(self, amounts: Amounts) -> Fraction | int:
        return sum(weight * amounts[element] for element, weight in self.weights.items() if amounts[element])

    def holds(self, amounts: Amounts, tolerance: Fraction) -> bool:
        total, slack = self.total(amounts), 0
        if self.rounded:
            slack = tolerance * sum(abs(weight * amounts[e]) for e, weight in self.weights.items() if amounts[e])
        return (self.least is None or self.least - slack <= total) and (self.most is None or total <= self.most + slack)

    def rows(self, count: int) -> Iterator[tuple[list[float], float]]:
        """Upper limits, with weights of a size that HiGHS can handle."""
        largest = max(map(abs, self.weights.values()), default=0) or 1
        unit = 1 if 1 <= largest <= 1000 else Fraction(largest, 1000)
        for sign, limit in ((1, self.most), (-1, self.least)):
            if limit is not None:
                yield [float(sign * self.weights.get(e, 0) / unit) for e in range(count)], float(sign * limit / unit)


def _given(value: Fraction | int | None) -> Number | None:
    return float(value) if isinstance(value, Fraction) else value


def _weights(draw: Draw, style: str, elements: Sequence[int]) -> dict[int, Fraction | int]:
    signed = draw.chance(0.3)
    weights = {}
    for element in elements:
        value = WEIGHT_STYLES[style](draw.rng) * (-1 if signed and draw.chance(0.4) else 1)
        weights[element] = (
            Fraction(str(value)) if style == "cents" else Fraction(value) if style in ROUNDED_STYLES else value
        )
    return weights


def _side(draw: Draw, elements: Sequence[int], anchor: Amounts, others: Sequence[Amounts]) -> Side:
    """Its limits are totals of solutions. The anchor nearly always meets them, so that most cases stay feasible."""
    style = draw.rng.choice(["ones", "digits", "digits", *WEIGHT_STYLES])
    side = Side(_weights(draw, style, elements), None, None, style in ROUNDED_STYLES)
    met, other = side.total(anchor), side.total(draw.rng.choice(others))
    low, high = sorted((met, other))
    ranges = [(None, met), (None, high), (met, None), (low, None), (low, high)]
    if draw.small or style in ("ones", "digits", "even"):  # else an equation is a subset sum, hard for every solver
        ranges += [(met, met), (met + 1, met + 1) if draw.chance(0.1) else (met, met)]
    least, most = draw.rng.choice([(None, low - 1), (high + 1, None)] if draw.chance(0.02) else ranges)
    return attrs.evolve(side, least=least, most=most)


def _some_solutions(case: Case, draw: Draw) -> list[Amounts]:
    banned = [any(abs(cost) == np.inf for cost in costs) for costs in case.costs]
    at_random = (case.cheapest([draw.rng.randrange(1, 20) + 10**4 * out for out in banned]) for _ in range(3))
    proposed = filter(None, case.candidates() if draw.small else at_random)
    solutions = [amounts for amounts in proposed if case.feasible(amounts) and not any(used(banned, amounts))]
    return solutions or [(0,) * len(case.costs)]


def random_sides(case: Case, draw: Draw) -> list[Side]:
    """A few dense ones, or many sparse ones."""
    solutions, elements = _some_solutions(case, draw), range(len(case.keys))
    anchor = draw.rng.choice(solutions)
    if draw.chance(0.7):
        return [_side(draw, elements, anchor, solutions) for _ in range(draw.rng.choice((1, 1, 1, 2, 2, 3)))]
    rows = range(draw.rng.choice((2, 5, 10, 30) if draw.small else (5, 10, 30, 200)))
    few = (draw.rng.sample(elements, min(draw.rng.randint(1, 6), len(elements))) for _ in rows)
    return [_side(draw, chosen, anchor, solutions) for chosen in few]


def _problem(case: Case, sides: Sequence[Side], **options: Any) -> Any:
    problem = case.build(**options)
    for side in sides:
        counts = len(side.weights) == len(case.keys) and all(weight == 1 for weight in side.weights.values())
        weight = None if counts else {case.keys[element]: _given(weight) for element, weight in side.weights.items()}
        problem = mo.constrain(problem, weight, at_least=_given(side.least), at_most=_given(side.most))
    return problem


def _region(case: Case, sides: Sequence[Side]) -> Region:
    rows, limits = zip(*(row for side in sides for row in side.rows(len(case.costs))), strict=True)
    return limited(case.region(), np.array(rows), limits)


def _cheapest(region: Callable[[], Region], weights: list[int]) -> Amounts | None:
    largest = max(map(abs, weights), default=0) or 1
    cost = np.array([[weight * 10**5 / largest for weight in weights]])
    amounts = highs(region(), cost, HIGHS_SECONDS).amounts
    return None if amounts is None else tuple(amounts.tolist())


def _first_of_ranking(case: Case, maximize: bool) -> Iterator[Amounts]:
    with suppress(mo.Error):
        yield from map(case.read, islice(mo.rank(case.build(maximize=maximize)), FILTERED))


def with_sides(case: Case, sides: Sequence[Side], draw: Draw) -> Case:
    """HiGHS becomes the peer, and what passes a filter on the ranking without these constraints joins the rivals."""
    region = case.region and partial(_region, case, sides)
    return attrs.evolve(
        case,
        build=partial(_problem, case, sides),
        feasible=lambda amounts: case.feasible(amounts) and all(side.holds(amounts, TOLERATED) for side in sides),
        beyond_doubt=lambda amounts: case.beyond_doubt(amounts) and all(side.holds(amounts, SURE) for side in sides),
        cheapest=partial(_cheapest, region) if region else case.cheapest,
        region=region,
        others=partial(_first_of_ranking, case, draw.maximize) if case.others is tuple else case.others,
    )
