"""Even out the scenarios of a 0/1 solution by four small changes at once, found by meeting in the middle.

Where a vast number of solutions tie in h, as when the scenarios add up to a constant, what is left is a subset-sum
problem. A walk meets a million solutions a second; 300 changes combine into a billion in a twentieth of that.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from .._model.boxes import Box, Ints
from .._model.family import Family
from .._ranking.partition import partition
from .._support.usage import Usage
from .core import Core

_CHANGES = 300
_CANDIDATES = 60


def balanced(
    family: Family, core: Core, best: Ints, limits: np.ndarray, random: "np.random.Generator"
) -> Iterator[Usage]:
    """Solutions near the dense `best` whose values come closest to `limits`."""
    from scipy.spatial import KDTree

    scenarios = core.scenarios
    # The cheapest solutions under these weights are the smallest changes to `best` within the core.
    weights = np.where(best > 0, 0, np.where(core.box.upper > 0, random.integers(1000, 1500, len(best)), 10**6))
    start = family.start_ranking(weights)
    assert start is not None
    ranker, base = family.ranker(weights, start), start.usage.dense(len(best))
    assert ranker is not None
    changes = [
        Usage.of_dense(ranker.usage(cell).dense(len(best)) - base) for _, cell in islice(partition(ranker), _CHANGES)
    ]
    changes = [change for change in changes if (core.box.lower < core.box.upper)[change.elements].all()]
    changes.append(Usage.of_elements([]))
    column = np.searchsorted(scenarios.elements, np.arange(len(best)))
    effects = np.array([scenarios.costs[:, column[change.elements]] @ change.amounts for change in changes])
    first, second = np.triu_indices(len(changes))
    pairs = effects[first] + effects[second]
    room = limits - scenarios.costs @ (base[scenarios.elements] - scenarios.origin)
    distance, partner = KDTree(pairs, balanced_tree=False).query(room - pairs[::2], p=np.inf, eps=0.5)
    for index in np.argsort(distance, kind="stable")[:_CANDIDATES]:
        amounts = base.copy()
        for change in (first[2 * index], second[2 * index], first[partner[index]], second[partner[index]]):
            amounts[changes[change].elements] += changes[change].amounts
        if (family.box.lower <= amounts).all() and (amounts <= family.box.upper).all():
            found = family.cheapest(weights, Box(amounts, amounts))
            if found is not None:
                yield family.repair(found.usage)
                return
