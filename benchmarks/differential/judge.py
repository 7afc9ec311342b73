"""Exact arithmetic on a case, and the solutions that the library's claims are held against.

Every float is a fraction over a power of two, so one common factor turns all costs into Python ints. The factor is
negative when maximising, which leaves only minimisation to check.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from math import isinf
from operator import attrgetter
from typing import Any

import attrs
import numpy as np

from ..solvers import highs
from .case import Amounts, Case, Number, require, used
from .draw import Draw

TOLERANCE_PARTS = 10**9  # floats may be off by one such part of the Σ |cost| × amount of the solutions compared
PROBES = 2
HIGHS_SECONDS = 0.5


@attrs.frozen
class Score:
    """A feasible solution's exact cost in each scenario, and its largest Σ |cost| × amount."""

    amounts: Amounts
    f: tuple[int, ...]
    size: int

    @property
    def g(self) -> int:
        return max(self.f)

    def weighted(self, lam: Sequence[int]) -> Fraction:
        return Fraction(sum(share * cost for share, cost in zip(lam, self.f, strict=True)), sum(lam))


@attrs.frozen(eq=False)
class Judge:
    case: Case
    draw: Draw
    integral: bool
    factor: int
    table: np.ndarray  # Python ints, a row for each element; zeros for a forbidden one
    forbidden: tuple[int, ...]
    offsets: np.ndarray
    offset_size: int
    bottleneck: bool = False

    def exact(self, reported: Number) -> Fraction | float:
        if isinstance(reported, float) and isinf(reported):
            return reported if self.factor > 0 else -reported
        return (reported if isinstance(reported, int) else Fraction(reported)) * self.factor

    def slack(self, *scores: Score, rounded: bool = False) -> Fraction | int:
        """How far a comparison may be off; `rounded` when even integer input has passed through a float."""
        return 0 if self.integral and not rounded else Fraction(sum(s.size for s in scores), TOLERANCE_PARTS)

    def allows(self, amounts: Amounts) -> bool:
        return self.case.feasible(amounts) and not any(amounts[element] for element in self.forbidden)

    def score(self, amounts: Amounts) -> Score:
        elements = used(range(len(amounts)), amounts)
        terms = self.table[elements] * np.array(used(amounts, amounts), dtype=object)[:, None]
        f = terms.max(axis=0) if self.bottleneck and elements else terms.sum(axis=0)
        return Score(amounts, tuple(f + self.offsets), abs(terms).sum(axis=0).max() + self.offset_size)

    def verified(self, solution: Any, ties: Sequence[Score] = ()) -> Score:
        """The score of a solution from the library, once it has proved feasible and its costs right."""
        amounts = self.case.read(solution)
        require(self.allows(amounts), "the solution is feasible", dict(solution.x))
        score = self.score(amounts)
        slack = self.slack(score, *ties)
        right = all(abs(self.exact(told) - cost) <= slack for told, cost in zip(solution.f, score.f, strict=True))
        require(right, "f is the cost of x", solution.f, self.shown(score))
        require(solution.g == (max if self.factor > 0 else min)(solution.f), "g is the worst of f", solution.g)
        plain = {int} if self.integral else {int, float}
        require(set(map(type, solution.f)) <= plain, "f has plain numbers, ints for integer input", solution.f)
        return score

    def verified_in_order(self, solutions: Iterable[Any], field: str) -> Iterator[tuple[Score, list[Score]]]:
        """Each score with its largest earlier tie in `field`, whose value a stream may repeat to stay monotone."""
        for _, run in groupby(solutions, attrgetter(field)):
            ties: list[Score] = []
            for solution in run:
                score = self.verified(solution, ties)
                yield score, ties
                ties = [max([score, *ties], key=attrgetter("size"))]

    def shown(self, score: Score) -> str:
        f = [cost // self.factor if self.integral else cost / self.factor for cost in score.f]
        return f"amounts {score.amounts} with f = {f}"

    def rivals(self, lam: Sequence[int]) -> list[Score]:
        """Every solution of a small case. Of a larger one, a peer's best under λ, and some of its runners-up."""
        return self.scores(self.case.candidates() if self.draw.small else self._probes(lam))

    def highs_rivals(self) -> list[Score]:
        """HiGHS's min-max optimum, on costs brought to a size that it can handle."""
        shrink = max(abs(self.table).max(), abs(self.offsets).max(), 1)
        cost, offsets = ((values * 1000 / shrink).astype(float) for values in (self.table.T, self.offsets))
        cost[:, self.forbidden] = 1e6
        amounts = highs(self.case.region(), cost, HIGHS_SECONDS, offsets).amounts
        return self.scores([None if amounts is None else tuple(amounts.tolist())])

    def scores(self, proposed: Iterable[Amounts | None]) -> list[Score]:
        allowed = (amounts for amounts in proposed if amounts is not None and self.allows(amounts))
        return [self.score(amounts) for amounts in allowed if self.case.beyond_doubt(amounts)]

    def _probes(self, lam: Sequence[int]) -> Iterator[Amounts | None]:
        weights = (self.table @ np.array(lam, dtype=object)).tolist()
        prohibitive = 1 + 2 * sum(map(abs, weights))
        for element in self.forbidden:
            weights[element] = prohibitive
        yield from self.case.others()
        yield (best := self.case.cheapest(weights))
        elements = used(range(len(weights)), best or ())
        for banned in self.draw.rng.sample(elements, min(PROBES, len(elements))):
            yield self.case.cheapest([*weights[:banned], prohibitive, *weights[banned + 1 :]])


def whole_numbers(values: Iterable[Number]) -> tuple[list[int], int]:
    """The values times the power of two that makes them all whole, and that power."""
    ratios = [value.as_integer_ratio() for value in values]
    factor = max(denominator for _, denominator in ratios)
    return [numerator * (factor // denominator) for numerator, denominator in ratios], factor


def judge_of(case: Case, draw: Draw, offsets: Sequence[Number] | None) -> Judge:
    zeros = (0,) * draw.scenarios
    forbidden = tuple(element for element, cost in enumerate(case.costs) if any(map(isinf, cost)))
    rows = [*(zeros if element in forbidden else cost for element, cost in enumerate(case.costs)), offsets or zeros]
    wholes, factor = whole_numbers(value for row in rows for value in row)
    sign = -1 if draw.maximize else 1
    table = sign * np.array(wholes, dtype=object).reshape(-1, draw.scenarios)
    integral = isinstance(draw.number(), int)
    return Judge(case, draw, integral, sign * factor, table[:-1], forbidden, table[-1], abs(table[-1]).max())
