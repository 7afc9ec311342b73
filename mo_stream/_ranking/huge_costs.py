"""A huge float cost that a solution cannot avoid would leave no digits to choose among the small ones.

If the huge costs are multiples of one number that dwarfs all the rest, any number that still outweighs the rest gives
the same order. So the solutions are found under a modest one, and then valued under the true costs.
"""

from collections.abc import Sequence

import numpy as np
from attrs import evolve

from .._model.boxes import Floats
from .._model.costs import Costs
from .._model.family import Family
from .._support.usage import Usage

HUGE = 1e9
"""Below this it is not worth a look."""
_DWARFS, _MOST_MULTIPLE = 2.0**20, 2**8


def with_modest_costs(
    family: Family, costs: Costs, rows: Floats, offsets: Sequence[float], best: Usage
) -> Costs | None:
    """Costs that order the solutions as `rows` and `offsets` do, if `best` pays a huge cost that can be shrunk."""
    if costs.exact or (paid := np.abs(rows[:, best.elements]).max(initial=0)) < HUGE:
        return None
    if family.endless_part():  # the small costs could add up to anything
        return None
    # Where every element gains, the finite box holds all solutions.
    magnitudes, (lower, upper) = np.abs(rows), family.finite_box(-np.ones_like(rows[:1]), 0, 1)
    size = magnitudes[magnitudes > paid / _MOST_MULTIPLE].min()
    multiples = np.rint(rows / size)
    rests, shifts = rows - size * multiples, np.subtract(offsets, max(offsets))
    spread = float((np.abs(rests) @ np.maximum(-lower, upper).astype(np.float64) - shifts).max())
    if not 0 < _DWARFS * spread < size or np.abs(multiples).max() > _MOST_MULTIPLE:
        return None
    return evolve(costs.with_rows(rests + 4 * spread * multiples, shifts.tolist()), divisor=1)
