"""The arguments for side constraints and for solutions that differ, and what they do to a problem."""

import argparse
from collections.abc import Iterator
from typing import Any, NamedTuple

import mo_stream as mo

from .._files.numbers import Number, parse_number


class Limit(NamedTuple):
    column: str | None
    """None stands for the number of elements."""
    value: Number


def _limit(words: str) -> Limit:
    column, has_column, word = words.rpartition("=")
    if (value := parse_number(word.strip())) is None or (has_column and not column.strip()):
        raise argparse.ArgumentTypeError(f"expected a number, or COLUMN=NUMBER, got {words!r}")
    return Limit(column.strip() or None, value)


def add_limits(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("side constraints (each may be repeated)")
    for flag, about in [
        ("--at-most", "an upper limit on a column's total, or without COLUMN on the number of elements"),
        ("--at-least", "a lower limit; a column with a limit is no scenario unless --weight names it"),
    ]:
        group.add_argument(flag, type=_limit, action="append", default=[], metavar="[COLUMN=]VALUE", help=about)


def add_diverse(command: argparse.ArgumentParser) -> None:
    about = "only solutions that use at most this share of each earlier one, by its elements or by a column"
    command.add_argument("--diverse", type=_limit, metavar="[COLUMN=]OVERLAP", help=about)


def limited_columns(arguments: argparse.Namespace) -> list[str]:
    """Those that must be read, and are scenarios only if --weight says so. That of --diverse is often the cost."""
    overlaps = [arguments.diverse] if getattr(arguments, "diverse", None) and arguments.weight else []
    return [column for column, _ in (*arguments.at_most, *arguments.at_least, *overlaps) if column is not None]


def constrained(problem: Any, arguments: argparse.Namespace) -> Any:
    """One constraint for each column, with the tightest of its limits."""
    for column in dict.fromkeys(column for column, _ in (*arguments.at_most, *arguments.at_least)):
        most = min((value for name, value in arguments.at_most if name == column), default=None)
        least = max((value for name, value in arguments.at_least if name == column), default=None)
        if most is not None and least is not None and least > most:
            subject = "the number of elements" if column is None else repr(column)
            raise mo.InvalidInput(f"--at-least {least} is above --at-most {most} for {subject}")
        problem = mo.constrain(problem, column, at_most=most, at_least=least)
    return problem


def diverse(problem: Any, overlap: Limit) -> Iterator[mo.Solution]:
    return mo.rank_diverse(problem, overlap.value, weight=overlap.column)
