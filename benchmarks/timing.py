"""The settings that all tables share, and the ways to time a piece of work."""

from collections.abc import Callable, Sequence
from itertools import islice
from statistics import fmean, median
from time import perf_counter
from typing import Any, TypeVar

import attrs

import mo_stream as mo

from .instances import InstanceClass

T = TypeVar("T")

REPEAT_SECONDS, TURN_SECONDS = 0.3, 0.003


@attrs.frozen
class Settings:
    quick: bool = False
    only: str = ""
    first_seed: int = 0
    seed_count: int = 3

    @property
    def seeds(self) -> range:
        return range(self.first_seed, self.first_seed + (1 if self.quick else self.seed_count))

    def wants(self, name: str) -> bool:
        return self.only.casefold() in name.casefold()


def once(work: Callable[[], T]) -> tuple[float, T]:
    """The seconds that one call takes, and what it returns."""
    start = perf_counter()
    outcome = work()
    return perf_counter() - start, outcome


def warm(work: Callable[[], T]) -> tuple[float, T]:
    """Like `once`, but after an untimed call, and as the median of several calls when they are short."""
    work()
    seconds, outcome = once(work)
    times = [seconds]
    while sum(times) < REPEAT_SECONDS:
        times.append(once(work)[0])
    return median(times), outcome


def race(works: Sequence[Callable[[], Any]], rounds: int = 7) -> list[float]:
    """The seconds that a call of each takes, as a mean without the slowest fifth.

    They take turns of a few milliseconds, so that a drift in the machine's speed meets all alike.
    """
    first = [min(once(work)[0], once(work)[0]) for work in works]
    calls = [max(int(TURN_SECONDS / seconds), 1) for seconds in first]
    times: list[list[float]] = [[] for _ in works]
    for _ in range(max(rounds, int(REPEAT_SECONDS / max(*first, TURN_SECONDS)))):
        for work, count, taken in zip(works, calls, times, strict=True):
            start = perf_counter()
            for _ in range(count):
                work()
            taken.append((perf_counter() - start) / count)
    return [fmean(sorted(taken)[: len(taken) - len(taken) // 5]) for taken in times]


def ranked_costs(kind: InstanceClass, made: Any, count: int) -> list[int]:
    """The work that the stream tables time: from the user's object to `h` of the first `count` solutions."""
    return [solution.h for solution in islice(mo.rank(kind.problem(made)), count)]
