"""The search takes up most of its steps only once it has worked for a while, which small cases never make it do."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from random import Random
from unittest.mock import patch

_AT_ONCE: list[dict[str, float]] = [
    {"_search.rounds._WORK_BEFORE_TALLIES": 0},
    {"_search.rounds._WORK_BEFORE_KNAPSACKS": -1},
    {"_search.halves._WORK_PER_ROOM": 1},
    {"_search.neighbourhoods._FREE_WORK": -1},
    {"_search.own_search._HEAD_START": 0},
    {"_search.rank_minmax._HEAD_START": math.inf},
    {"_search.ranking._FIRST_CREDIT": 0, "_search.ranking._CREDIT_PER_HIT": 1},
    {"_search.priced_ranking._FIRST_CREDIT": 2, "_search.priced_ranking._CREDIT_PER_HIT": 1},
    {"_search.bands._FIRST_BAND": 2},
    {"_search.fronts.zone_search._FIRST_BAND": 1},
    {"_search.fronts.zone_search._WORK_PER_RANKED": 10**6},
    {"_families.paths.paths_first._FIRST_CREDIT": 0},
    {"_families.paths.labelling._HEAD_START_PER_ARC": 1, "_families.paths.labelling._LEAST_HEAD_START": 1},
]


@contextmanager
def eagerly(seed: int) -> Iterator[None]:
    """With a random choice of those steps due from the start. That may cost time, but must change no answer."""
    rng = Random(seed)
    with ExitStack() as stack:
        for thresholds in _AT_ONCE:
            for name, value in thresholds.items() if rng.random() < 0.6 else ():
                stack.enter_context(patch(f"mo_stream.{name}", value))
        yield
