"""Streams and solves that are made and dropped must leave nothing behind."""

import ctypes
import gc
import sys
from itertools import islice
from math import ceil
from typing import NamedTuple

import mo_stream as mo

from .problems import Maker, makers, read

SOLVE_EVERY = 25
SHARES = {"whole": 14, "floats": 4, "scenarios": 1, "constrained": 1}  # about inversely to the time that each takes
LEAST_BYTES = 16  # what malloc hands out at the least, so less than that for each stream is no leak of each
CACHE_BYTES, CACHE_OBJECTS = 8192, 60  # the free lists of Python, numpy and malloc fill and empty by about this much


class _Totals(ctypes.Structure):
    _fields_ = [(name, ctypes.c_size_t) for name in "arena a b c mapped d e in_use f g".split()]  # noqa: SIM905


class Held(NamedTuple):
    bytes: int
    objects: int


def can_measure() -> bool:
    return sys.platform == "linux" and hasattr(ctypes.CDLL(None), "mallinfo2")


def held() -> Held:
    """By malloc and by Python's allocator, whose counts are exact where the process's size moves by pages."""
    gc.collect()
    (mallinfo := _LIBC.mallinfo2).restype = _Totals
    totals = mallinfo()
    return Held(totals.in_use + totals.mapped, sys.getallocatedblocks())


_LIBC = ctypes.CDLL(None) if can_measure() else None


def _churn(make: Maker, count: int) -> None:
    for turn in range(count):
        solutions = list(islice(mo.rank(problem := make()), turn % 4))
        if solutions:
            read(solutions[-1]), solutions[0].to_dict()
        if turn % SOLVE_EVERY == 0:
            read(mo.solve(problem).best)


def growth(make: Maker, count: int) -> Held:
    """Over `count` streams. It is the lesser of two halves, since a leak goes on and a cache fills once."""
    _churn(make, 4)
    marks = [held()]
    for _ in range(2):
        _churn(make, count // 2)
        marks.append(held())
    return Held(*(2 * min(middle - start, end - middle) for start, middle, end in zip(*marks, strict=True)))


def leaks(streams: int, forms: tuple[str, ...]) -> list[str]:
    faults = []
    for form in forms:
        named = list(makers(3, (form,)))
        count = 2 * ceil(streams * SHARES[form] / sum(map(SHARES.get, forms)) / len(named) / 2)
        most = Held(CACHE_BYTES + count * LEAST_BYTES // 4, CACHE_OBJECTS + count // 50)
        for name, make in named:
            if (by := growth(make, count)).bytes > most.bytes or by.objects > most.objects:
                faults.append(f"{name}: {by} in {count} streams")
    return faults
