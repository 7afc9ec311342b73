"""Label setting as a part of the search for the one best solution.

It has a head start, in which it ends most searches on graphs where costs go together, such as roads. If that is not
enough, it starts again with the bound of the dual, and shares the work with the rounds: labels can multiply where the
walks do well, and the walks, which know no dominance, can get lost where labels are few.
"""

import math
from typing import Any

import numpy as np

from .._model.family import Family
from .._model.labelling import Labelling
from .._ranking.probes import Probe
from .keeper import Keeper

_WORK_PER_STEP = 2_000_000
_SHARE = 0.4
"""Of the work of the rounds, for two rows. With each further row, labels are less likely to win."""


class Labelled:
    """Does nothing without a `family`, or where that has no labelling, or the keeper wants more than one solution."""

    def __init__(self, family: Family | None, keeper: Keeper) -> None:
        self.family, self.keeper, self.has_run = family, keeper, False
        self._labelling: Labelling | None = None
        self._share, self._earlier_work, self._allowed = 0.0, 0, 0.0

    def start(self) -> None:
        if self.family is not None and self.keeper.capacity == 1:
            self._labelling = self.family.labelling(self.keeper.costs)

    def guide(self, probe: Probe, search_work: int) -> None:
        if self._labelling is not None and probe.bound > -math.inf:
            self._labelling = self._labelling.guided(probe.weights.lam, probe.prices)
            rows = len(probe.weights.lam) + int(np.count_nonzero(probe.prices))
            self._share, self._earlier_work = _SHARE / max(rows - 1, 1) ** 2, search_work

    def is_due(self, search_work: int) -> bool:
        if self._labelling is None:
            return False
        self._allowed = self._labelling.head_start + self._share * (search_work - self._earlier_work)
        return self._labelling.work < self._allowed

    def step(self, target: Any) -> Any:
        """Gives a g up to which every solution is no better than one that the keeper has been offered."""
        labelling, self.has_run = self._labelling, True
        assert labelling is not None
        usage = labelling.step(target, int(min(self._allowed - labelling.work + 1, _WORK_PER_STEP)))
        if usage is not None:
            self.keeper.offer(usage)
        elif not self.keeper.count:
            self.keeper.offer(labelling.cheapest(0))  # for a search that is stopped here
        # Past its first solution it has nothing to add. If rounding has spoilt that one, the rounds must finish.
        if usage is not None or labelling.is_full or labelling.cleared >= target:
            self._labelling = None
        return labelling.cleared
