"""Finding the clusters in a row of costs."""

from collections.abc import Iterator

import numpy as np

from .._model.boxes import Floats, Ints

_MOST_CLUSTERS, _MOST_MULTIPLE = 7, 12
_APART = 2.5
"""Clusters lie this many times their width apart."""
_LEAST_LUMP = 6
"""In steps; a lump that is hardly more than a step does no harm."""


def lumps_in(row: Floats, step: float) -> Iterator[tuple[float, Ints]]:
    """Sizes of lump, each with how many of it every element has. What they leave of the row is small beside them."""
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
