"""The solutions that an oracle returns, with each of its answers checked."""

import math
import reprlib
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from ..._model.boxes import Box, Ints
from ..._model.costs import TOLERANCE, Costs
from ..._model.errors import Infeasible, InvalidInput
from ..._model.family import Family, Optimum, Ranker
from ..._model.messages import listing
from ..._ranking.murty import murty_ranker
from ..._support.usage import Usage

Oracle = Callable[[NDArray[Any], frozenset[int], frozenset[int]], Iterable[int] | None]

_EXACT_IN_FLOATS = 2**53
_ROOM_FOR_LAMBDA = 2**20


def weight_limit_for(costs: Costs, most: int) -> int:
    """So low that floats add up any weights exactly, unless integer costs would then leave λ too few digits."""
    exact = _EXACT_IN_FLOATS // max(costs.values.shape[1], 1)
    needed = int(costs.largest) * _ROOM_FOR_LAMBDA if costs.exact else 2**40
    return min(max(exact, needed), most)


@frozen(eq=False, slots=False)
class Consulted(Family):
    oracle: Oracle
    box: Box
    costs: Costs
    """Only to put the oracle's weights on the caller's scale."""
    limit: int

    @property
    def weight_limit(self) -> int:
        return self.limit

    @property
    def _plain_integers(self) -> bool:
        return self.costs.integer and self.costs.scenario_count == 1

    def _presented(self, weights: Ints) -> NDArray[Any]:
        """The weights as a fresh array on the scale of the costs, as far as that loses no digit of an integer."""
        costs, sizes = self.costs, np.abs(weights)
        if self._plain_integers or (costs.integer and sizes.sum() > _EXACT_IN_FLOATS):
            return weights.copy()
        largest = float(costs.largest)
        # A power of two changes no digit.
        exponent = round(math.log2(largest) - math.log2(sizes.max())) if largest and sizes.any() else 0
        return np.ldexp(weights.astype(np.float64), exponent) / costs.divisor

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        include = frozenset(np.flatnonzero(box.lower).tolist())
        exclude = frozenset(np.flatnonzero(box.upper == 0).tolist())
        if include & exclude:
            return None
        answer = self.oracle(self._presented(weights), include, exclude)
        if answer is None:
            return None
        chosen = _read_answer(answer, len(weights))
        if missing := include - chosen:
            raise _wrong_answer(sorted(chosen), f"lacks {listing(sorted(missing))} of include")
        if banned := exclude & chosen:
            raise _wrong_answer(sorted(chosen), f"has {listing(sorted(banned))} of exclude")
        return Optimum(Usage.of_elements(list(chosen)))

    def infeasible(self) -> Infeasible:
        forbidden = np.flatnonzero(self.box.upper == 0).tolist()
        without = f" without the forbidden elements {listing(forbidden)}" if forbidden else ""
        return Infeasible(f"the oracle found no solution{without}")

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        tolerance = 0 if self._plain_integers else TOLERANCE
        return murty_ranker(self.cheapest, self.box, weights, first.usage, tolerance=tolerance)


def _wrong_answer(answer: Any, fault: str) -> InvalidInput:
    return InvalidInput(f"the oracle returned {reprlib.repr(answer)}, which {fault}")


def _read_answer(answer: Any, count: int) -> frozenset[int]:
    if isinstance(answer, str | bytes | Mapping) or not np.iterable(answer):
        raise _wrong_answer(answer, "is neither a collection of indices nor None")
    # Of more than `count` indices one is wrong, so an endless iterator need not be read to its end.
    indices = [index for _, index in zip(range(count + 1), answer, strict=False)]
    for kind in set(map(type, indices)):
        if kind is bool or not issubclass(kind, Integral):
            raise _wrong_answer(indices, f"holds a {kind.__name__}; expected the indices of the chosen elements")
    chosen = frozenset(map(int, indices))
    if chosen and not 0 <= min(chosen) <= max(chosen) < count:
        raise _wrong_answer(indices, f"holds an index outside range({count})")
    if len(chosen) < len(indices):
        raise _wrong_answer(indices, "repeats an index; expected the indices of the chosen elements, not a 0/1 vector")
    return chosen
