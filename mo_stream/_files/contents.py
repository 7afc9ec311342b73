"""What a reader is asked for, and what it finds: the values between the formats and the problems."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from .._model.boxes import Ints
from .._model.messages import quote
from .columns import Scenarios, Weight
from .text import Place, Text, where
from .values import Values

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
    machines: int | None = None
    for_function: bool = False  # no option: `weight` is a function, which gets every column


@attrs.frozen(kw_only=True, eq=False)
class Network:
    nodes: Sequence[Hashable]
    tail: Ints  # positions in `nodes`
    head: Ints
    directed: bool
    scenarios: Scenarios
    keys: list[Hashable] | None = None  # which tell parallel edges apart
    bounds: Mapping[str, Values] = attrs.field(factory=dict)  # "lower" and "capacity", in a flow
    spare: Scenarios = attrs.field(factory=dict)  # the other columns of numbers
    demands: Mapping[Hashable, int] = attrs.field(factory=dict)
    terminals: Mapping[str, Hashable] = attrs.field(factory=dict)  # the source and target that the file names
    zones: frozenset[Hashable] = frozenset()  # nodes where a route may start or end, but not pass through


@attrs.frozen(kw_only=True, eq=False)
class Pairs:
    """The allowed pairs of an assignment; without `pairs` all are, row by row."""

    rows: Sequence[Hashable]
    columns: Sequence[Hashable]
    scenarios: Scenarios
    pairs: tuple[Ints, Ints] | None = None  # positions in `rows` and in `columns`
    spare: Scenarios = attrs.field(factory=dict)

    @property
    def positions(self) -> tuple[Ints, Ints]:
        return self.pairs or np.divmod(np.arange(len(self.rows) * len(self.columns)), len(self.columns))


@attrs.frozen
class Items:
    scenarios: Scenarios
    spare: Scenarios = attrs.field(factory=dict)
    labels: Sequence[str] | None = None  # the first column, unless that is a scenario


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
    for place, (row, column) in zip(places, listed, strict=True):
        if row not in row_index or column not in column_index:
            side, label = ("column", column) if row in row_index else ("row", row)
            raise text.error(place, f"{quote(label)} is not a {side} of the assignment")
    at = np.array([(row_index[row], column_index[column]) for row, column in listed], np.int64).reshape(-1, 2)
    pairs = Pairs(rows=rows, columns=columns, scenarios=scenarios, pairs=(at[:, 0], at[:, 1]))
    return listed_once(text, pairs, places.__getitem__)


def listed_once(text: Text, pairs: Pairs, place: Callable[[int], Place]) -> Pairs:
    """The pairs, unless one is repeated."""
    row, column = pairs.positions
    codes = row * len(pairs.columns) + column
    if not np.diff(np.sort(codes)).all():
        seen: dict[int, int] = {}
        again = next(index for index, code in enumerate(codes.tolist()) if seen.setdefault(code, index) != index)
        pair = f"{quote(pairs.rows[row[again]])}, {quote(pairs.columns[column[again]])}"
        raise text.error(place(again), f"the pair {pair} is already on {where(place(seen[codes[again]]))}")
    return pairs


def require_used(text: Text, place: Place, declared: int, used: int) -> None:
    if declared - used > MAX_UNUSED_NODES:
        raise text.error(
            place, f"{declared} nodes are declared and at most {used} used; the limit is {MAX_UNUSED_NODES} unused"
        )
