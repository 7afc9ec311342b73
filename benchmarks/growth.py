"""How time and memory grow with the number of solutions taken, when the caller keeps none."""

import resource
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import islice, pairwise
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter

from more_itertools import consume

import mo_stream as mo

from .instances import InstanceClass
from .streams import ASSIGNMENTS, FLOWS, TREES
from .table import Row, Table, Target, duration, figure
from .timing import Settings, ranked_costs

COUNTS = (10_000, 100_000, 1_000_000)
TENFOLD = Target(13, at_most=True)
MEGABYTES = Target(500, 200, at_most=True)


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if not status.exists():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6  # macOS counts bytes
    # On Linux getrusage would report the parent's peak when that is higher.
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def _drain(kind: InstanceClass, seed: int) -> tuple[list[float], float]:
    """The seconds from the user's object to each of COUNTS, and this process's peak memory."""
    made = kind.make(seed)
    ranked_costs(kind, made, COUNTS[0])
    start = perf_counter()
    costs = (solution.h for solution in mo.rank(kind.problem(made)))
    times = []
    for taken, wanted in pairwise((0, *COUNTS)):
        consume(islice(costs, wanted - taken))
        times.append(perf_counter() - start)
    return times, _peak_megabytes()


def _rows(kind: InstanceClass, seeds: range) -> Iterator[Row]:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        times, peaks = zip(*(fresh.submit(_drain, kind, seed).result() for seed in seeds), strict=True)
    means = map(geometric_mean, zip(*times, strict=True))
    for (fewer, before), (more, after) in pairwise(zip(COUNTS, means, strict=True)):
        measured = f"{duration(before)} to {duration(after)}: {figure(after / before)}×"
        yield kind.name, f"time, K = {fewer:,} to {more:,}", measured, *TENFOLD.cells(after / before)
    yield kind.name, f"peak memory, K = {COUNTS[-1]:,}", f"{figure(max(peaks))} MB", *MEGABYTES.cells(max(peaks))


def table(settings: Settings) -> Table:
    kinds = [kind for kind in (FLOWS, ASSIGNMENTS, TREES) if settings.wants(kind.name)]
    rows = (row for kind in kinds for row in _rows(kind, settings.seeds))
    return Table("Growth", ("Class", "Figure", "Measured", "Must", "Aim"), rows)
