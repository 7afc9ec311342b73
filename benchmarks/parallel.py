"""Hard solves, alone and over executors."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from multiprocessing import get_context

import mo_stream as mo

from .instances import assignment
from .table import Row, Table, Target, agreement, duration, figure
from .timing import Settings, once

SIZES, QUICK_SIZE, SCENARIOS = (28, 31), 15, 10
WARM_UP_SECONDS = 2
TWO_WORKERS = Target(1.6)
EXECUTORS = (
    ("none", 1, nullcontext),
    ("1 thread", 1, partial(ThreadPoolExecutor, 1)),
    ("2 threads", 2, partial(ThreadPoolExecutor, 2)),
    ("2 processes", 2, partial(ProcessPoolExecutor, 2, get_context("spawn"))),
)


def _rows(settings: Settings, size: int) -> Iterator[Row]:
    problem = mo.Assignments(assignment(size, seed=settings.first_seed, scenarios=SCENARIOS))
    alone = None
    for name, workers, start in EXECUTORS:
        if alone and not settings.wants(name):
            continue
        with start() as executor:
            mo.solve(problem, executor=executor, time_limit=WARM_UP_SECONDS)  # the workers start and load the kernels
            seconds, result = once(partial(mo.solve, problem, executor=executor))
        alone = alone or (seconds, result.upper)
        speed_up = alone[0] / seconds
        must = TWO_WORKERS.cells(speed_up)[0] if workers == 2 else ""
        agreed = result.status == "optimal" and result.upper == alone[1]
        cells = duration(seconds), f"{figure(speed_up)}×", must, str(result.upper), agreement(agreed)
        yield f"assignment {size}", name, *cells


def table(settings: Settings, size: int | None) -> Table:
    sizes = [size] if size else [QUICK_SIZE] if settings.quick else SIZES
    header = ("Class", "Executor", "Time", "Speed-up", "Must", "Optimum", "Answers")
    return Table(f"Parallel, Q={SCENARIOS}", header, (row for size in sizes for row in _rows(settings, size)))
