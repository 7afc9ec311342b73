"""The λ under which a zone reaches least far past the best solution. This decides speed, and nothing else."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._model.boxes import Floats
from ..._ranking.matrix_game import MatrixGame

_LEAST_SHARE = 1e-6  # so that, of solutions that tie but for it, a ranking gives first the one that dominates
_MOST_PLAYS = 60
_CLOSE = 1e-9


class Hull:
    """The cost vectors of the cheapest solutions under each λ tried so far. Their convex hull grows to the true one."""

    def __init__(self, width: int) -> None:
        self._points, self._count = np.zeros((16, width)), 0

    def add(self, totals: Sequence[Any]) -> None:
        if self._count == len(self._points):
            self._points = np.vstack([self._points, self._points])
        self._points[self._count] = totals
        self._count += 1

    def extend(self, totals: Sequence[Any], lam: Floats) -> bool:
        """Add the cheapest solution under `lam`, if it is cheaper than all before."""
        changes = self._points[: self._count] - np.array(totals, np.float64)
        if not (changes @ lam > _CLOSE * (np.abs(changes) @ lam)).all():
            return False
        self.add(totals)
        return True

    def facing(self, corner: Floats) -> Floats:
        """The normal of the hull where the diagonal through `corner` meets it; 0 where the corner is infinite."""
        finite, lam = np.isfinite(corner), np.zeros(len(corner))
        excess = np.ascontiguousarray(self._points[: self._count, finite] - corner[finite])
        shares, column = np.ones(excess.shape[1]), excess[excess.max(axis=1).argmin()]
        scale = float(np.abs(excess).max()) or 1.0
        game = MatrixGame(len(shares), len(shares), -scale, scale)
        for _ in range(_MOST_PLAYS):
            game.add_column(column, False)
            value, shares = game.play()
            column = excess[(excess @ shares).argmin()]
            if not column @ shares < value - _CLOSE * scale:
                break
        lam[finite] = np.maximum(shares, _LEAST_SHARE)
        return lam / lam.sum()
