"""Lets a caller break into a long solve, which a kernel runs in slices."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_check: ContextVar[Callable[[], None] | None] = ContextVar("check", default=None)


@contextmanager
def checking(check: Callable[[], None] | None) -> Iterator[None]:
    """Have `check` called before each slice. What it raises ends the solve, as Ctrl-C does."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def before_slice() -> None:
    if check := _check.get():
        check()
