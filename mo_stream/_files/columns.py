"""Which columns of a table are its scenarios, and what its names stand for."""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import TypeAlias

from .._model.messages import listing, quote
from .headings import is_identifier, without_unit
from .numbers import Number, is_amount, number
from .table import Table, name_key
from .text import Text

Scenarios: TypeAlias = dict[str, list[Number]]  # by name, a cost for each element
Weight: TypeAlias = "str | int | Sequence[str | int] | None"

_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,30})(\.0+)?")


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
    others = [index for index in range(len(table.names)) if index not in reserved]
    named = [index for index in others if not is_identifier(table.names[index])]
    numeric = [index for index in named if any(is_amount(row.cells[index]) for row in table.rows)]
    if named and not numeric:
        # Unit costs would be a silent misread: let the first of these columns say what is wrong with it.
        return named[:1]
    if left_out := sorted(set(others) - set(numeric)):
        names = listing(table.names[index] or f"column {index + 1}" for index in left_out)
        table.text.warn(None, f"not taken as costs: {names}")
    return numeric


def read_scenarios(table: Table, columns: Sequence[int], decimal: str) -> Scenarios:
    names = [table.names[index] for index in columns]
    require_distinct(table.text, "scenario", names)
    hint = "; correct it, or name the cost columns with the option 'weight'"
    return {
        name: [number(table.text, row.place, what, row.cells[index], decimal, hint) for row in table.rows]
        for index, name in zip(columns, names, strict=True)
        for what in [f"the cost under {quote(name)}"]
    }


def require_distinct(text: Text, what: str, names: Iterable[Hashable]) -> None:
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise text.error(None, f"the {what} {quote(name)} occurs {count} times")


def typed_labels(text: Text, words: Iterable[str]) -> dict[str, Hashable]:
    """The label that each word stands for: an int if all are plain integers, else the word itself."""
    distinct = list(dict.fromkeys(words))
    if all(map(_INTEGER.fullmatch, distinct)):
        return {word: int(word.partition(".")[0]) for word in distinct}
    spellings: dict[str, str] = {}
    for word in distinct:
        # Single letters in both cases are a common way to name the two sides of something.
        if len(word) > 2 and (other := spellings.setdefault(" ".join(word.casefold().split()), word)) != word:
            text.warn(None, f"{quote(other)} and {quote(word)} are taken as two different names")
            break
    return {word: word for word in distinct}
