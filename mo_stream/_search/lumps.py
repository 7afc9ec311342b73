"""Finding the clusters in a row of costs."""

from collections.abc import Iterator

import numpy as np

from .._model.boxes import Floats, Ints

_MOST_CLUSTERS, _MOST_MULTIPLE = 7, 12
_DECIMAL_STEPS = (0.1, 0.01, 0.001, 0.0001)
_APART = 2.5
"""Clusters lie this many times their width apart."""
_LEAST_LUMP = 6
"""In steps; a lump that is hardly more than a step does no harm."""


def lumps_in(row: Floats, step: float) -> Iterator[tuple[float, Ints]]:
    """Sizes of lump, each with how many of it every element has. What they leave of the row is small beside them."""
    if len(row):  # every element of a core may be fixed
        yield from list(_decimal_step(row, step)) or _clusters(row, step)


def _decimal_step(row: Floats, step: float) -> Iterator[tuple[float, Ints]]:
    """Short decimals that were once float32 all but tie, and their last place is a lump beside their errors."""
    if np.abs(row).max() >= 2**20 or (row % 0.25 == 0).all() or (row.astype(np.float32) != row).any():
        return
    for size in _DECIMAL_STEPS:
        multiples = np.rint(row / size)
        if _LEAST_LUMP * step <= size and ((multiples * size).astype(np.float32) == row).all():
            if np.abs(multiples).max() < 2**20:
                yield size, multiples.astype(np.int64)
            return


def _clusters(row: Floats, step: float) -> Iterator[tuple[float, Ints]]:
    values = np.unique(row)
    gaps = np.diff(values)
    widest = np.argsort(-gaps, kind="stable")[: _MOST_CLUSTERS - 1]
    for count in range(len(widest) + 1):
        cuts = np.sort(widest[:count])
        first, last = values[np.append(0, cuts + 1)], values[np.append(cuts, -1)]
        least = max(_APART * (last - first).max(), _LEAST_LUMP * step)
        if gaps[widest[count - 1]] >= least if count else max(first[0], -last[0]) >= least > 0:
            break
        if count and gaps[widest[0]] < _APART * (values[-1] - values[0]) / (_MOST_CLUSTERS * (1 + _APART)):
            return
    else:
        return
    cluster, middle = np.searchsorted(last, row), (first + last) / 2
    base = middle[np.abs(middle).argmin()]
    if count:
        size = np.diff(middle).min()
        multiples = (middle - base) / size
        if np.abs(multiples - np.rint(multiples)).max() < 0.1 and np.abs(multiples).max() <= _MOST_MULTIPLE:
            yield size, np.rint(multiples).astype(np.int64)[cluster]
        else:
            yield from ((middle[own] - base, (cluster == own).astype(np.int64)) for own in np.flatnonzero(multiples))
    if abs(base) >= least:
        yield base, np.ones(len(row), np.int64)
