"""Warnings, and the caller's values as messages show them."""

from collections.abc import Iterable, Sized
from itertools import islice


def warn(message: str) -> None:
    import logging

    logging.getLogger("mo_stream").warning(message)


def quote(value: object) -> str:
    """A value as a message shows it: on one line, and short."""
    shown = repr(value)
    return shown if len(shown) <= 60 else f"{shown[:50]}...{shown[-1]}"


def listing(values: Iterable[object], most: int = 8) -> str:
    """The first few values, for a message."""
    shown = list(map(quote, islice(values, most + 1)))
    if len(shown) <= most:
        return ", ".join(shown)
    return ", ".join(shown[:most]) + (f" and {len(values) - most} more" if isinstance(values, Sized) else ", ...")
