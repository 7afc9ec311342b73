"""Edge lists: a row for each edge, or for each allowed pair of an assignment."""

import math
import re
from collections.abc import Hashable, Sequence

import numpy as np

from .._model.boxes import Ints
from .._model.messages import listing, quote
from .bounds import bound_columns, read_bounds
from .cells import Cells
from .columns import Scenarios, other_columns, pick, read_scenarios, scenario_columns, spare_columns
from .contents import Network, Pairs, Request, listed_once
from .edge_header import end_columns
from .nodes import numbered_labels
from .table import Table, decimal_mark, name_key
from .values import Values

_BOTH_WAYS = {"type": {"undirected"}, "directed": {"false", "no", "0"}}


def read_edges(table: Table, request: Request) -> Network:
    ends, cells = _ends(table, request)
    nodes, positions = numbered_labels(table.text, cells)
    _warn_of_comments(table, nodes)
    if request.weight is None and "cost2" in table.names and re.match(r"% (a?sym|bip)\b", table.text.start):
        table.text.warn(1, "column 4 is taken as costs, though KONECT has times there; set the option 'weight'")
    if request.directed is None and request.kind in ("paths", "cuts"):
        _warn_of_stated_directions(table)
    return network_of(table, request, nodes, positions[::2], positions[1::2], ends)


def _warn_of_comments(table: Table, nodes: Sequence[Hashable]) -> None:
    """Names may start with `#`; but `#7` beside a node `7` is more likely an edge that was commented out."""
    starts = table.column(0)
    if len(marked := np.flatnonzero(starts.starts_with(b"#%"))):
        names = set(nodes)
        for row, word in zip(marked.tolist(), starts.take(marked), strict=True):
            if word in names and word[1:].strip() in names:
                doubt = f"{quote(word)} is taken as a node; if the row is a comment, remove it"
                table.text.warn(table.rows.place(row), doubt)
                return


def read_pairs(table: Table, request: Request) -> Pairs:
    ends, _ = _ends(table, request)
    scenarios, _, spare = _values(table, request, ends)
    if not scenarios:
        raise table.text.error(None, f"there is no column of costs among {listing(table.names)}")
    (rows, row), (columns, column) = (numbered_labels(table.text, table.column(end)) for end in ends)
    pairs = Pairs(rows=rows, columns=columns, scenarios=scenarios, pairs=(row, column), spare=spare)
    return listed_once(table.text, pairs, table.rows.place)


def network_of(
    table: Table, request: Request, nodes: Sequence[Hashable], tail: Ints, head: Ints, ends: Sequence[int] = ()
) -> Network:
    """Arcs with the costs and bounds in the rows of a table, whose columns `ends` hold neither."""
    scenarios, bounds, spare = _values(table, request, ends)
    return Network(nodes=nodes, tail=tail, head=head, directed=True, scenarios=scenarios, bounds=bounds, spare=spare)


def _warn_of_stated_directions(table: Table) -> None:
    """Gephi has a column that says which edges go both ways, and KONECT has a first line."""
    advice = "if all edges go both ways, set the option 'directed' to false"
    if re.match(r"% sym\b", table.text.start):
        table.text.warn(1, f"the rows are taken as arcs, though the file calls itself symmetric; {advice}")
    for index, name in enumerate(table.names):
        if (marks := _BOTH_WAYS.get(name_key(name))) and marks & set(map(str.casefold, set(table.column(index)))):
            table.text.warn(None, f"the rows are taken as arcs, though {quote(name)} calls some undirected; {advice}")


def _ends(table: Table, request: Request) -> tuple[list[int], Cells]:
    """The positions of the two end columns, and their cells row by row."""
    ends = pick(table.text, table.names, end_columns(table.names, request.ends) or ("source", "target"))
    words = table.rows.block(ends)
    for position in np.flatnonzero(words.sizes == 0)[:1].tolist():
        (place, cells), name = table.rows[position // 2], table.names[ends[position % 2]]
        raise table.text.error(place, f"the cell under {quote(name)} is empty, so the row is no edge: {listing(cells)}")
    return ends, words


def _values(table: Table, request: Request, ends: Sequence[int]) -> tuple[Scenarios, dict[str, Values], Scenarios]:
    """The costs of the edges, in a flow their bounds, and the other columns of numbers."""
    capacity, lower = bound_columns(table, request, ends)
    limits = [index for index in (lower, capacity) if index is not None]
    bounds = {}
    if request.kind == "cuts" and request.weight is None and capacity is not None:
        if others := [name for index, name in enumerate(table.names) if index not in (*ends, *limits)]:
            table.text.warn(None, f"a cut is weighed by its capacity; not taken: {listing(others)}")
        costs = [capacity]
        # As in a flow, an empty capacity is unlimited: that edge cannot be cut.
        scenarios = read_scenarios(table, costs, decimal_mark(table, costs), empty=math.inf)
    else:
        costs = [] if request.for_function else scenario_columns(table, request.weight, {*ends, *limits})
        is_flow = request.kind == "flows"
        if not is_flow and limits and request.weight is None and (lower is not None or not costs):
            names = listing(table.names[index] for index in limits)
            table.text.warn(table.header, f"not taken as costs: {names}; the option 'weight' names the cost columns")
        decimal = decimal_mark(table, costs + limits if is_flow else costs)
        scenarios = read_scenarios(table, costs, decimal)
        if is_flow and limits:
            bounds = read_bounds(table, lower, capacity, decimal)
    # A bound that already has the name of its role is not passed on twice.
    named = [
        index
        for index, role in [(lower, "lower"), (capacity, "capacity")]
        if index is not None and bounds and table.names[index] == role
    ]
    spare = spare_columns(table, used := {*ends, *costs, *named}, costs, capacity)
    if request.for_function:
        spare |= other_columns(table, [index for index in range(len(table.names)) if index not in (*used, capacity)])
    return scenarios, bounds, spare
