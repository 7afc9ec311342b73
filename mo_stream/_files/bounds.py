"""Which columns of an edge list are bounds rather than costs, and their values."""

import math
from collections.abc import Collection, Sequence
from difflib import get_close_matches

import numpy as np

from .._model.messages import listing, quote
from .columns import find_column, pick
from .contents import Request
from .headings import names_costs, without_unit, words
from .numbers import Number, flow_bounds, parse_number
from .table import Table, name_key
from .values import Values, read_values

_CAPACITY = {"capacity", "capacities", "cap", "maxcapacity", "maximumcapacity", "maxcap"}
_UPPER = {"upper", "upperbound"}
_LOWER = {"lower", "lowerbound"}
# These count only where no column has a name from above.
_SYNONYMS = {
    "capacity": {"ub", "max", "maximum", "maxflow", "maximumflow", "flowmax", "limit", "upperlimit", "flowlimit"},
    "lower": {"lb", "minflow", "minimumflow", "flowmin", "lowerlimit", "mincapacity", "mincap"},
}
_HINTS = {
    "capacity": {"capacity", "cap", "upper", "ub", "max", "maximum", "limit", "bandwidth", "throughput"},
    "lower": {"lower", "lb", "min", "minimum"},
}


def names_capacity(name: str) -> bool:
    return _key(name) in _CAPACITY


def bound_columns(table: Table, request: Request, ends: Sequence[int]) -> tuple[int | None, int | None]:
    """The columns of the capacity and of the lower bound, where there are such."""
    if request.kind == "flows":
        return _flow_bounds(table, request, ends)
    # Elsewhere "lower" and "upper" are scenarios, unless a capacity shows that the table is a flow's.
    capacity = find_column(table, request.capacity, _CAPACITY)
    if capacity is None and request.kind == "cuts" and find_column(table, None, _LOWER) is None:
        capacity = find_column(table, None, _UPPER)
    is_paired = capacity is not None and find_column(table, None, _UPPER) is None
    return capacity, find_column(table, request.lower, _LOWER if is_paired else ())


def _flow_bounds(table: Table, request: Request, ends: Sequence[int]) -> tuple[int | None, int | None]:
    found = {
        "capacity": find_column(table, request.capacity, _CAPACITY | _UPPER),
        "lower": find_column(table, request.lower, _LOWER),
    }
    costs = [] if request.weight is None else pick(table.text, table.names, request.weight)
    taken = {*ends, *costs, *found.values()}
    free = {index: _key(name) for index, name in enumerate(table.names) if index not in taken}
    for role, synonyms in _SYNONYMS.items():
        if role == "lower" and found["capacity"] is not None and _key(table.names[found["capacity"]]).startswith("max"):
            synonyms = synonyms | {"min", "minimum"}  # on its own, "min" may be minutes
        if found[role] is None and (usual := synonyms.intersection(free.values())):
            found[role] = find_column(table, None, usual)
    others = [table.names[index] for index in free if index not in found.values()]
    for role, spellings in [("capacity", _CAPACITY | _UPPER), ("lower", _LOWER)]:
        if found[role] is None and (near := [name for name in others if _resembles(name, role, spellings)]):
            doubt = f"the column {quote(near[0])} may be a bound; if so, name it with the option {role!r}"
            if request.weight is None:
                raise table.text.error(table.header, f"{doubt}, and if not, name the costs with 'weight'")
            table.text.warn(table.header, doubt)
    if found["lower"] is None and (demands := [name for name in others if _key(name) in ("demand", "supply")]):
        table.text.warn(
            table.header,
            f"{quote(demands[0])} is on the arcs, but demands belong to nodes; "
            "if it is the least that an arc must carry, name it with the option 'lower'",
        )
    if found["capacity"] is None:
        table.text.warn(
            table.header,
            f"no capacity among {listing(table.names)}, so arcs are unlimited; the option 'capacity' names its column",
        )
    return found["capacity"], found["lower"]


def read_bounds(table: Table, lower: int | None, capacity: int | None, decimal: str) -> dict[str, Values]:
    """Each arc's lower bound and capacity."""

    def column(index: int | None, empty: Number) -> Values:
        def read_one(_: int, word: str) -> Number:
            value = parse_number(word, decimal) if word else empty
            return math.nan if value is None else value

        return np.full(len(table.rows), empty) if index is None else read_values(table.column(index), decimal, read_one)

    bounds = {"lower": column(lower, 0), "capacity": column(capacity, math.inf)}
    least, most = (np.asarray(values, float) for values in bounds.values())
    is_sound = np.isfinite(least) & (least == np.floor(least)) & (most == np.floor(most)) & (least <= most)
    for row in np.flatnonzero(~is_sound)[:1].tolist():
        low, high = ("" if index is None else table.column(index)[row] for index in (lower, capacity))
        flow_bounds(table.text, table.rows.place(row), low, high, decimal)  # says what is wrong
    return bounds


def _key(name: str) -> str:
    return name_key(without_unit(name))


def _resembles(name: str, role: str, spellings: Collection[str]) -> bool:
    if names_costs(name):
        return False
    return not _HINTS[role].isdisjoint(words(name)) or bool(get_close_matches(_key(name)[:40], spellings, cutoff=0.82))
