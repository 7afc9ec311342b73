"""Lets a consumer's time limit reach into a stream that may take long to its next solution."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import perf_counter
from typing import Any

_GRACE = 0.03  # a stream that is broken into cannot go on, so one that is nearly there may finish its step
_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


class TimeUp(BaseException):
    """No solution still to come has a g better than `bound`, if that is not None."""

    def __init__(self, sign: int, bound: Any) -> None:
        self.sign, self.bound = sign, bound


@contextmanager
def within(seconds: float) -> Iterator[None]:
    token = _deadline.set(perf_counter() + seconds + _GRACE)
    try:
        yield
    finally:
        _deadline.reset(token)


def check_deadline(sign: int, bound: Any) -> None:
    if perf_counter() > _deadline.get():
        raise TimeUp(sign, bound)
