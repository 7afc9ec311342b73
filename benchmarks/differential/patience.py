"""A limit on CPU time for calls that take none, such as the next step of a stream."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from threading import current_thread, main_thread


class OutOfPatience(BaseException):
    """Like Ctrl-C, it passes through the library's handlers of errors."""


def _give_up(*_: object) -> None:
    raise OutOfPatience


@contextmanager
def at_most(seconds: float) -> Iterator[None]:
    """Without a timer, as on Windows, only the supervisor's limit holds."""
    if not hasattr(signal, "setitimer") or current_thread() is not main_thread():
        yield
        return
    before = signal.signal(signal.SIGVTALRM, _give_up)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
