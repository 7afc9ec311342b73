"""Seconds to a proved least makespan, beside HiGHS and CP-SAT."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import mo_stream as mo

from .contests import PEERS, RATIO_COLUMNS, Contest, contest_row, own_run, peer_runs
from .models import model_of
from .table import Row, Table, Target
from .timing import Settings, warm

LIMIT, QUICK_LIMIT = 10, 5
COLUMNS = ("solve", *PEERS)
EACH, OVERALL = Target(1), Target(10, 100)


def identical(jobs: int, machines: int, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).integers(1, 100, (jobs, 1), endpoint=True).repeat(machines, axis=1)


def related(jobs: int, machines: int, seed: int) -> np.ndarray:
    """Lengths of 10 to 100, times a factor of 1 to 3 for each machine, rounded up."""
    rng = np.random.default_rng(seed)
    return np.ceil(rng.integers(10, 100, (jobs, 1), endpoint=True) * rng.uniform(1, 3, machines)).astype(np.int64)


def unrelated(jobs: int, machines: int, seed: int, shortest: int = 1) -> np.ndarray:
    return np.random.default_rng(seed).integers(shortest, 100, (jobs, machines), endpoint=True)


CLASSES: dict[str, Callable[[int], np.ndarray]] = {
    "identical 30 × 5": partial(identical, 30, 5),
    "identical 40 × 8": partial(identical, 40, 8),
    "identical 60 × 12": partial(identical, 60, 12),
    "related 40 × 6": partial(related, 40, 6),
    "unrelated 100 × 19, lengths 10..100": partial(unrelated, 100, 19, shortest=10),
    "unrelated 100 × 10": partial(unrelated, 100, 10),
}


def loads(times: np.ndarray) -> np.ndarray:
    """A scenario for each machine, over the pairs in the order of job, then machine."""
    machines = times.shape[1]
    return (times * np.eye(machines, dtype=np.int64)[:, None, :]).reshape(machines, -1)


def _contests(make: Callable[[int], np.ndarray], seeds: range, limit: float, full: bool) -> Iterator[Contest]:
    order = list(PEERS)
    for times in map(make, seeds):
        solving = warm(lambda times=times: mo.solve(mo.Schedules(times), time_limit=limit))
        peers = peer_runs(*model_of("machines", loads(times)), order, limit, full)
        yield Contest({"solve": own_run(*solving, limit), **peers})


def _row(name: str, contests: list[Contest], target: Target) -> Row:
    is_worse = any(each.runs[peer].g < each.runs["solve"].g for each in contests for peer in PEERS)
    return *contest_row(name, contests, COLUMNS, target), "WORSE" if is_worse else "never worse"


def _rows(settings: Settings, full: bool) -> Iterator[Row]:
    pooled = []
    for name, make in CLASSES.items():
        if settings.wants(name):
            contests = list(_contests(make, settings.seeds, QUICK_LIMIT if settings.quick else LIMIT, full))
            pooled += contests
            yield _row(name, contests, EACH)
    if not settings.only:
        yield _row("**all**", pooled, OVERALL)


def table(settings: Settings, full: bool) -> Table:
    title = "Machines: seconds to a proved least makespan, as geometric means"
    return Table(title, ("Class", *COLUMNS, *RATIO_COLUMNS, "Best found"), _rows(settings, full))
