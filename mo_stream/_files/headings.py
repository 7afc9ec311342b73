"""What the wording of a header cell says about its column."""

import re
from collections.abc import Sequence

from .table import name_key

INDEX_HEADINGS = {"", "unnamed:0", "...1"}
"""What stands above the index of a DataFrame that was saved, or saved and read again by pandas or R."""
# Numbers under these headers count rows.
_IDENTIFIERS = INDEX_HEADINGS | {"id", "index", "key", "name", "label", "item", "edgeid", "arcid", "linkid"}
_IDENTIFIERS |= {"osmid", "objectid", "fid", "suid", "rowid"}
_COSTS = re.compile(r"(cost|weight|price|profit|value|score|time|duration|distance|length|hour|minute)s?")
_THINGS = re.compile(
    r"(worker|agent|person|employee|staff|driver|nurse|student|teacher|operator|crew|team|player|vehicle|truck|machine"
    r"|task|job|order|product|article|part|sku|project|asset|option|candidate|customer|supplier|site|city|store"
    r"|description|no|nr|number|code)s?"
)


def without_unit(name: str) -> str:
    """The name without a unit in brackets at its end.

    >>> without_unit("Capacity (t)"), without_unit("cap[kg/h]")
    ('Capacity', 'cap')
    """
    return re.sub(r"[(\[{][^(\[{]*[)\]}]$", "", name).strip() or name


def words(name: str) -> list[str]:
    """The words of a name, however they are joined.

    >>> words("EmployeeID"), words("max_flow (t)")
    (['employee', 'id'], ['max', 'flow'])
    """
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_unit(name)).casefold())


def ends_in_id(name: str) -> bool:
    return words(name)[-1:] == ["id"]


def is_identifier(name: str) -> bool:
    return name_key(name) in _IDENTIFIERS or ends_in_id(name)


def names_things(name: str) -> bool:
    """Whether this is a usual heading over labels, as "Driver" and "Part no." are and "driver 1" is not."""
    return any(map(_THINGS.fullmatch, words(name)[-1:]))


def names_costs(name: str) -> bool:
    return any(map(_COSTS.fullmatch, words(name)))


def are_alike(names: Sequence[str]) -> bool:
    """Whether names are one series, so that none of them heads a column of another sort.

    >>> are_alike(["x", "y"]), are_alike(["Job 1", "Job 2"]), are_alike(["Job A", "Job B"]), are_alike(["Nr", "cut"])
    (True, True, True, False)
    """
    return len({re.sub(r"\d+|\b\w\b", "", name) for name in names}) == 1


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(19|20)[0-9]{2}", cell))


def are_years(cells: Sequence[str]) -> bool:
    return bool(cells) and all(map(is_year, cells)) and len(set(cells)) == len(cells)
