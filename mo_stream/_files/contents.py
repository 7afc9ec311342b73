"""What a reader is asked for, and what it finds: the values between the formats and the problems."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import attrs

from .._model.messages import quote
from .columns import Scenarios, Weight
from .numbers import Number
from .text import Place, Text

# A header costs nothing to write, so what it may claim beyond the file's own lines is limited.
MAX_UNUSED_NODES = 100_000


@attrs.frozen(kw_only=True)
class Request:
    """The options of `read` that are about the file; the others go to the problem."""

    kind: str | None = None
    weight: Weight = None
    ends: Sequence[str] | None = None
    capacity: str | None = None
    lower: str | None = None
    demand: str | None = None
    demands: Any = None
    directed: bool | None = None
    labels: str | None = None
    decimal: str | None = None
    encoding: str | None = None


@attrs.frozen(kw_only=True)
class Network:
    nodes: Sequence[Hashable]
    edges: Sequence[tuple[Hashable, ...]]  # (u, v), or (u, v, key) where the file has keys
    scenarios: Scenarios
    directed: bool
    bounds: Sequence[tuple[int, Number]] = ()  # each edge's lower bound and capacity, in a flow
    demands: Mapping[Hashable, int] = attrs.field(factory=dict)
    terminals: Mapping[str, Hashable] = attrs.field(factory=dict)  # the source and target that the file names


@attrs.frozen(kw_only=True)
class Pairs:
    """The allowed pairs of an assignment; without `pairs` all are, row by row."""

    rows: Sequence[Hashable]
    columns: Sequence[Hashable]
    scenarios: Scenarios
    pairs: Sequence[tuple[int, int]] | None = None


@attrs.frozen
class Items:
    scenarios: Scenarios


def index_pairs(
    text: Text,
    rows: Sequence[Hashable],
    columns: Sequence[Hashable],
    listed: Sequence[tuple[Hashable, ...]],
    places: Sequence[Place],
    scenarios: Scenarios,
) -> Pairs:
    """The assignment that allows the listed (row label, column label) pairs."""
    row_index = {label: index for index, label in enumerate(rows)}
    column_index = {label: index for index, label in enumerate(columns)}
    seen: dict[tuple[int, int], Place] = {}
    for place, (row, column) in zip(places, listed, strict=True):
        if row not in row_index or column not in column_index:
            side, label = ("column", column) if row in row_index else ("row", row)
            raise text.error(place, f"{quote(label)} is not a {side} of the assignment")
        first = seen.setdefault((row_index[row], column_index[column]), place)
        if first != place:
            raise text.error(place, f"the pair {quote(row)}, {quote(column)} is already on line {first}")
    return Pairs(rows=rows, columns=columns, scenarios=scenarios, pairs=list(seen))


def require_used(text: Text, place: Place, declared: int, used: int) -> None:
    if declared - used > MAX_UNUSED_NODES:
        raise text.error(
            place, f"{declared} nodes are declared and at most {used} used; the limit is {MAX_UNUSED_NODES} unused"
        )
