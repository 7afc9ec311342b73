"""Which columns of a table are its scenarios, and their values."""

import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from contextlib import suppress
from typing import Any, TypeAlias

from .._model.errors import InvalidInput
from .._model.messages import listing, quote
from .headings import are_alike, is_identifier, without_unit
from .numbers import Number, is_amount, is_number, number, parse_number
from .table import Table, decimal_mark, is_numbering, name_key
from .text import Text
from .values import Values, read_values

Scenarios: TypeAlias = dict[str, Values]  # by name, a cost for each element
Weight: TypeAlias = "str | int | Sequence[str | int] | None"

_CONSTANTS = {"": None, "true": True, "false": False}


def pick(text: Text, names: Sequence[str], wanted: Weight) -> list[int]:
    """Where the names that the caller asks for are; all positions if there is no wish."""
    if wanted is None:
        return list(range(len(names)))
    wishes = list(wanted) if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]
    if not wishes:
        raise text.error(None, "the list of columns to use is empty")
    positions: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        positions.setdefault(name_key(name), []).append(index)
    picked = []
    for wish in wishes:
        found = positions.get(name_key(wish), [])
        if len(found) > 1:
            found = [index for index in found if names[index] == wish] or found
        if len(found) != 1:
            count = "several columns" if found else "no column"
            raise text.error(None, f"{count} called {quote(wish)} among {listing(names)}")
        picked.append(found[0])
    return picked


def find_column(table: Table, chosen: str | None, usual: Collection[str]) -> int | None:
    """The column that the caller chose, or else the one with a usual name."""
    if chosen is not None:
        return pick(table.text, table.names, [chosen])[0]
    found = [index for index, name in enumerate(table.names) if name_key(without_unit(name)) in usual]
    if len(found) > 1:
        raise table.text.error(None, f"the columns {listing(table.names[i] for i in found)} mean the same; keep one")
    return found[0] if found else None


def scenario_columns(table: Table, weight: Weight, reserved: Collection[int | None]) -> list[int]:
    """The caller's choice, or every other column with a number in it.

    One number is enough, so that a typo is reported on its line and does not turn a scenario into a remark.
    """
    if weight is not None:
        return pick(table.text, table.names, weight)
    others = [index for index in range(table.index_width, len(table.names)) if index not in reserved]
    named = [index for index in others if not (is_identifier(table.names[index]) or _is_direction(table, index))]
    numeric = [index for index in named if _has_an_amount(table, index)]
    if named and not numeric:
        # Unit costs would be a silent misread: let the first of these columns say what is wrong with it.
        return named[:1]
    if left_out := sorted(set(others) - set(numeric)):
        names = listing(table.names[index] or f"column {index + 1}" for index in left_out)
        table.text.warn(None, f"not taken as costs: {names}")
    if numeric[:1] == [0] and len(table.rows) > 2 and not are_alike(table.names) and is_numbering(table.column(0)):
        doubt = f"{quote(table.names[0])} is taken as costs, though it numbers the rows"
        table.text.warn(None, f"{doubt}; the option 'weight' names the cost columns")
    return numeric


def _is_direction(table: Table, index: int) -> bool:
    """Under "oneway" there may be fares too."""
    is_named = name_key(table.names[index]) in ("directed", "oneway")
    return is_named and not any(is_number(cell) and cell not in ("-1", "0", "1") for cell in set(table.column(index)))


def _has_an_amount(table: Table, index: int) -> bool:
    cells = table.column(index)
    return bool(cells) and (is_amount(cells[0]) or any(map(is_amount, set(cells))))


def read_scenarios(table: Table, columns: Sequence[int], decimal: str, empty: Number | None = None) -> Scenarios:
    require_distinct(table.text, "scenario", [table.names[index] for index in columns])
    return {table.names[index]: _costs(table, index, decimal, empty) for index in columns}


def _costs(table: Table, index: int, decimal: str, empty: Number | None = None) -> Values:
    def read_one(row: int, word: str) -> Number:
        if not word and empty is not None:
            return empty
        what = f"the cost under {quote(table.names[index])}"
        hint = "; correct it, or name the cost columns with the option 'weight'"
        return number(table.text, table.rows.place(row), what, word, decimal, hint)

    return read_values(table.column(index), decimal, read_one)


def spare_columns(table: Table, used: Collection[int], costs: Sequence[int], capacity: int | None) -> Scenarios:
    """The other columns that are numbers throughout. Nobody asked for them, so one with a flaw is left out unsaid."""
    spare, counts = {}, Counter(table.names)
    for index, name in enumerate(table.names):
        if (
            index not in used
            and name
            and counts[name] == 1
            and (index == capacity or is_number(table.column(index)[0]))
        ):
            with suppress(InvalidInput):
                decimal = decimal_mark(table, [*costs[:8], index])
                spare[name] = _costs(table, index, decimal, math.inf if index == capacity else None)
    return spare


def other_columns(table: Table, columns: Sequence[int]) -> dict[str, list[Any]]:
    """Cell by cell as a number, a truth value, None if it is empty, or else its text."""
    decimal = decimal_mark(table, columns)

    def value(cell: str) -> object:
        return _CONSTANTS.get(cell.casefold(), cell) if (number := parse_number(cell, decimal)) is None else number

    return {table.names[index]: list(map(value, table.column(index))) for index in columns}


def require_distinct(text: Text, what: str, names: Iterable[Hashable]) -> None:
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise text.error(None, f"the {what} {quote(name)} occurs {count} times")
