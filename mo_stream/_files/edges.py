"""Edge lists: a row for each edge, or for each allowed pair of an assignment."""

import re
from collections.abc import Hashable, Sequence
from itertools import chain

import attrs

from .._model.messages import listing, quote
from .bounds import bound_columns
from .columns import Scenarios, pick, read_scenarios, scenario_columns, typed_labels
from .contents import Network, Pairs, Request, index_pairs
from .numbers import Number, flow_bounds, is_number
from .table import Row, Table, decimal_mark, find_header, name_key, used_width, with_names, without_title

# In order of preference, so that "start" and "end" beside "from" and "to" are ordinary columns.
_ENDS = [
    *(
        (tail + suffix, head + suffix)
        for tail, head in [("source", "target"), ("from", "to"), ("tail", "head")]
        for suffix in ("", "node", "id", "nodeid")
    ),
    ("origin", "destination"),
    ("source", "destination"),
    ("source", "sink"),
    ("src", "dst"),
    ("src", "dest"),
    ("node1", "node2"),
    ("u", "v"),
    ("start", "end"),
    ("row", "column"),
    ("row", "col"),
    ("worker", "task"),
    ("worker", "job"),
    ("agent", "task"),
]


def _end_columns(names: Sequence[str], ends: Sequence[str] | None) -> tuple[str, str] | None:
    keys = set(map(name_key, names))
    candidates = _ENDS if ends is None else [(name_key(ends[0]), name_key(ends[1]))]
    return next((pair for pair in candidates if keys.issuperset(pair)), None)


def _has_edge_shape(cells: list[str]) -> bool:
    costs = cells[2 : used_width(cells)]
    return bool(costs) and all(map(is_number, costs))


def _shares_an_end(cells: list[str], table: Table) -> bool:
    return any(end in row.cells[:2] for row in table.rows if row.cells is not cells for end in cells[:2])


def _ends_by_position(request: Request) -> bool:
    return list(map(name_key, request.ends or ())) == ["1", "2"]


def _edge_rows(table: Table) -> tuple[Row | None, Sequence[Row]]:
    """The line `N M` that counts the nodes and edges, if there is one, and the rows below it and any title."""
    rows = [row for row in table.rows if not re.match(r"[#%](\s|$)", row.cells[0])] or table.rows
    counts = " ".join(rows[0].cells).split()
    if len(rows) > 1 and len(counts) == 2 and all(map(_is_count, counts)) and _has_edge_shape(rows[1].cells):
        return Row(rows[0].place, counts), rows[1:]
    return None, without_title(attrs.evolve(table, rows=rows)).rows


def _is_count(word: str) -> bool:
    return word.isdecimal() and is_number(word)


def _check_counts(table: Table, counts: Row, rows: Sequence[Row]) -> None:
    declared = tuple(map(int, counts.cells))
    found = len({end for row in rows for end in row.cells[:2]}), len(rows)
    if declared != found:
        raise table.text.error(
            counts.place,
            f"{listing(declared)} is neither an edge with a cost nor the count of the {found[0]} nodes and "
            f"{found[1]} edges below; correct or remove the line",
        )
    table.text.warn(counts.place, "taken as the numbers of nodes and edges, not as an edge")


def under_edge_header(table: Table, request: Request) -> Table | None:
    """The table under its header, if it has one that names the two ends of an edge."""

    if _ends_by_position(request) and _has_edge_shape(_edge_rows(table)[1][0].cells):
        return without_edge_header(table, request)

    def is_header(cells: list[str]) -> bool:
        if _end_columns(cells, request.ends) is None:
            return False
        # "source,sink,5" and "u,v,5" are edges if their ends are nodes of other rows.
        return not (_has_edge_shape(cells) and _shares_an_end(cells, table))

    found = find_header(table, is_header)
    if found is None and request.ends is not None:
        first = without_title(table).rows[0]
        raise table.text.error(first.place, f"no columns {listing(request.ends)} among {listing(first.cells)}")
    return found


def without_edge_header(table: Table, request: Request) -> Table:
    """Rows of `source target cost...`, as networkx writes them, under names of ours."""
    counts, rows = _edge_rows(table)
    first = rows[0]
    width = used_width(first.cells)
    if table.text.content.startswith("%%MatrixMarket"):
        raise table.text.error(1, "Matrix Market is not supported; put 'source target cost' for its heading and size")
    # A header whose scenarios are called 2030 and 2040 is told from an edge by its ends, which no other row has.
    is_known = len(rows) == 1 or counts or _ends_by_position(request) or all(map(is_number, first.cells[:2]))
    is_edge = _has_edge_shape(first.cells) and (is_known or _shares_an_end(first.cells, table))
    # In a flow a bare number could be a capacity as well as a cost.
    if not is_edge or request.kind == "flows":
        advice = "name the two columns with the option 'ends'"
        if is_edge or _shares_an_end(first.cells, table):
            advice = "add one, since " + ("a flow needs it" if is_edge else "without it a row is 'source target cost'")
        elif _has_edge_shape(first.cells):
            advice += ", or set it to 1,2 if this row is an edge"
        raise table.text.error(
            first.place,
            f"expected a header with source and target (or from and to, tail and head), found {listing(first.cells)}; "
            + advice,
        )
    if counts:
        _check_counts(table, counts, rows)
    costs = ["cost"] if width == 3 else [f"cost{position}" for position in range(1, width - 1)]
    return with_names(table, ["source", "target", *costs], rows)


def edge_values(table: Table, request: Request, ends: Sequence[int] = ()) -> tuple[Scenarios, list[tuple[int, Number]]]:
    """The costs of the edges, and in a flow their bounds."""
    capacity, lower = bound_columns(table, request, ends)
    if request.kind == "cuts" and request.weight is None and capacity is not None:
        return _cut_capacities(table, capacity, [*ends, lower]), []
    costs = scenario_columns(table, request.weight, {*ends, capacity, lower})
    limits = [index for index in (lower, capacity) if index is not None]
    if request.kind != "flows":
        if limits and request.weight is None and (lower is not None or not costs):
            names = listing(table.names[index] for index in limits)
            table.text.warn(table.header, f"not taken as costs: {names}; the option 'weight' names the cost columns")
        limits = []
    decimal = decimal_mark(table, costs + limits)
    scenarios = read_scenarios(table, costs, decimal)
    if not limits:
        return scenarios, []
    least, most = ([""] * len(table.rows) if index is None else table.column(index) for index in (lower, capacity))
    rows = zip(table.rows, least, most, strict=True)
    return scenarios, [flow_bounds(table.text, row.place, low, high, decimal) for row, low, high in rows]


def _cut_capacities(table: Table, capacity: int, reserved: Sequence[int | None]) -> Scenarios:
    if others := [name for index, name in enumerate(table.names) if index != capacity and index not in reserved]:
        table.text.warn(None, f"a cut is weighed by its capacity; not taken: {listing(others)}")
    # As in a flow, an empty capacity is unlimited: that edge cannot be cut.
    rows = [row._replace(cells=[row.cells[capacity] or "inf"]) for row in table.rows]
    column = attrs.evolve(table, rows=rows, names=[table.names[capacity]])
    return read_scenarios(column, [0], decimal_mark(column, [0]))


def _ends(table: Table, request: Request) -> tuple[list[int], list[str], list[str]]:
    """The positions of the two end columns, and their cells."""
    ends = pick(table.text, table.names, _end_columns(table.names, request.ends) or ("source", "target"))
    for place, cells in table.rows:
        for index in ends:
            if not cells[index]:
                cause = f"the cell under {quote(table.names[index])} is empty, so the row is no edge: {listing(cells)}"
                raise table.text.error(place, cause)
    return ends, table.column(ends[0]), table.column(ends[1])


def read_edges(table: Table, request: Request) -> Network:
    ends, tails, heads = _ends(table, request)
    scenarios, bounds = edge_values(table, request, ends)
    label = typed_labels(table.text, chain.from_iterable(zip(tails, heads, strict=True)))
    return Network(
        nodes=list(dict.fromkeys(label.values())),
        edges=[(label[tail], label[head]) for tail, head in zip(tails, heads, strict=True)],
        scenarios=scenarios,
        directed=True,
        bounds=bounds,
    )


def read_pairs(table: Table, request: Request) -> Pairs:
    ends, *sides = _ends(table, request)
    scenarios, _ = edge_values(table, request, ends)
    if not scenarios:
        raise table.text.error(None, f"there is no column of costs among {listing(table.names)}")
    rows, columns = (_labelled(table, side) for side in sides)
    return index_pairs(
        table.text,
        list(dict.fromkeys(rows)),
        list(dict.fromkeys(columns)),
        list(zip(rows, columns, strict=True)),
        [row.place for row in table.rows],
        scenarios,
    )


def _labelled(table: Table, words: list[str]) -> list[Hashable]:
    label = typed_labels(table.text, words)
    return [label[word] for word in words]
