"""Solutions may be read from other threads while their stream goes on."""

import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from random import Random
from threading import Event
from typing import Any

import mo_stream as mo

from .problems import Maker, makers, read

READERS = 3


def _reads_right(make: Maker, count: int) -> bool:
    expected = list(map(read, islice(mo.rank(make()), count)))
    solutions: list[Any] = []
    ended = Event()

    def read_at_random(seed: int) -> bool:
        rng, right = Random(seed), True
        while not ended.is_set():
            index = rng.randrange(len(solutions))
            right &= read(solutions[index]) == expected[index]
        return right

    stream = islice(mo.rank(make()), count)
    solutions.append(next(stream))
    with ThreadPoolExecutor(READERS) as pool:
        readers = [pool.submit(read_at_random, seed) for seed in range(READERS)]
        try:
            for solution in stream:
                solutions.append(solution)
        finally:
            ended.set()
    return all(reader.result() for reader in readers) and list(map(read, solutions)) == expected


def misread(count: int, forms: tuple[str, ...], size: int = 8) -> list[str]:
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        return [f"{name}: read wrong" for name, make in makers(size, forms) if not _reads_right(make, count)]
    finally:
        sys.setswitchinterval(interval)
