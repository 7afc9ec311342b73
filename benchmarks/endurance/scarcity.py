"""Under a limit on the address space, as from `ulimit -v`, work either succeeds or raises MemoryError."""

import os
import sys
import traceback
from collections import Counter, deque
from collections.abc import Callable
from itertools import islice
from multiprocessing import get_context
from pathlib import Path
from random import Random
from typing import Any

import mo_stream as mo

from .problems import Maker, makers, read

MOST_SPARE_BYTES = 1 << 20
CPU_SECONDS = 10
ENDINGS = {0: "had enough", 10: "MemoryError", 11: "SystemError inside numpy"}
_LUMP_BYTES = 1 << 14


def _stream(make: Maker, kept: list[Any]) -> None:
    stream = mo.rank(make())
    kept += islice(stream, 5)
    deque(islice(stream, 100_000), maxlen=0)


def _solve(make: Maker, _: list[Any]) -> None:
    mo.solve(make(), time_limit=0.1)


def _use_up_free_memory(lumps: list[Any]) -> None:
    """What the allocator already holds would otherwise serve all of a small problem."""
    try:
        for index in range(len(lumps)):
            lumps[index] = bytes(_LUMP_BYTES)
    except MemoryError:
        pass


def _is_numpys_own(error: BaseException) -> bool:
    """Some of numpy's functions, such as `ufunc.at`, fail without an exception when a small allocation does."""
    return isinstance(error, SystemError) and "ufunc" in str(error) and "without setting an exception" in str(error)


def _trial(work: Callable[[Maker, list[Any]], None], make: Maker, spare: int) -> None:
    import resource

    from ..differential.patience import OutOfPatience, at_most

    lumps: list[Any] = [None] * 100_000
    _, hard = resource.getrlimit(resource.RLIMIT_AS)
    size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    kept: list[Any] = []
    status = 0
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    resource.setrlimit(resource.RLIMIT_AS, (size, hard))
    _use_up_free_memory(lumps)
    try:
        resource.setrlimit(resource.RLIMIT_AS, (size + spare, hard))
        with at_most(0.3):
            work(make, kept)
    except OutOfPatience:
        pass
    except MemoryError:
        status = 10
    except BaseException as error:
        resource.setrlimit(resource.RLIMIT_AS, (hard, hard))
        if (status := 11 if _is_numpys_own(error) else 1) == 1:
            traceback.print_exc(limit=-2)
    del lumps
    resource.setrlimit(resource.RLIMIT_AS, (hard, hard))
    if list(map(read, kept)) != list(map(read, islice(mo.rank(make()), len(kept)))):
        print("the solutions from before the MemoryError read wrong", file=sys.stderr)
        status = 1
    os._exit(status)


def scarcity(trials: int, forms: tuple[str, ...], size: int = 25) -> tuple[Counter[str], list[str]]:
    """How the trials ended, and the faults. Each runs in a child, which a fault may kill."""
    rng, named, endings, faults = Random(0), list(makers(size, forms)), Counter[str](), []
    for _, make in named:  # so that every module is loaded
        _solve(make, []), list(map(read, islice(mo.rank(make()), 3)))
    for trial in range(trials):
        (name, make), work = named[trial % len(named)], rng.choice((_stream, _solve))
        spare = round(MOST_SPARE_BYTES * rng.random() ** 2)
        child = get_context("fork").Process(target=_trial, args=(work, make, spare))
        child.start()
        child.join()
        if child.exitcode in ENDINGS:
            endings[ENDINGS[child.exitcode]] += 1
        else:
            faults.append(f"{name}: status {child.exitcode} in {work.__name__[1:]} with {spare} bytes to spare")
    return endings, faults
