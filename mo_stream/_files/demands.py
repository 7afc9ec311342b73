"""The demands of a flow, from a second table or a mapping."""

from collections.abc import Hashable, Mapping, Sequence

import attrs

from .._inputs.tables import is_pandas
from .._model.messages import listing, quote
from .cells import Rows
from .columns import find_column
from .contents import Request
from .nodes import node_finder, spelling
from .numbers import whole_number
from .sources import open_tables
from .table import Table, decimal_mark, find_header, name_key, used_width, without_title
from .text import Text

_NODE = ("node", "nodeid", "vertex", "name", "id")


def read_demands(request: Request, nodes: Sequence[Hashable]) -> dict[Hashable, int]:
    given = request.demands
    if isinstance(given, Mapping) or is_pandas(given, "Series"):
        listed = list(given.items())
        cells = [[spelling(node), str(amount)] for node, amount in listed]
        rows = Rows.of(cells, lambda row: f"node {quote(listed[row][0])}")
        heading = "supply" if name_key(getattr(given, "name", "")) == "supply" else "demand"
        return node_demands(Table(Text("demands"), rows, decimal=".", names=["node", heading]), None, nodes)
    # Among the sheets of a workbook, the demands may have been found already.
    tables = [given] if isinstance(given, Table) else open_tables(given, attrs.evolve(request, ends=None))
    found = [table for table in (under_demand_header(table, request) for table in tables) if table]
    if len(found) > 1:
        raise found[1].text.error(None, f"a second table of demands, after {quote(found[0].text.sheet)}; keep one")
    if not found:
        first, expected = without_title(tables[0]).rows[0], " or ".join(_headings(request))
        cause = f"expected a header with node and {expected}, found {listing(first.cells)}"
        raise tables[0].text.error(first.place, cause)
    return node_demands(found[0], request.demand, nodes)


def _headings(request: Request) -> list[str]:
    return ["demand", "supply"] if request.demand is None else [name_key(request.demand)]


def under_demand_header(table: Table, request: Request) -> Table | None:
    wanted, least = set(_headings(request)), 1 if table.sides else 2
    return find_header(table, lambda cells: used_width(cells) >= least and wanted.intersection(map(name_key, cells)))


def node_demands(table: Table, chosen: str | None, nodes: Sequence[Hashable]) -> dict[Hashable, int]:
    """Each listed node's demand less its supply; an empty cell is 0."""
    demand = find_column(table, chosen, {"demand"})
    supply = find_column(table, None, {"supply"} if chosen is None else ())
    signs = {index: sign for index, sign in [(demand, 1), (supply, -1)] if index is not None}
    names = _node_column(table, list(signs))
    decimal = decimal_mark(table, list(signs))
    find = node_finder(nodes)
    demands: dict[Hashable, int] = {}
    for place, cells in table.rows:
        amount = sum(
            sign * whole_number(table.text, place, f"the {table.names[index]}", cells[index] or "0", decimal)
            for index, sign in signs.items()
        )
        node = find(cells[names])
        if node in demands:
            raise table.text.error(place, f"the node {quote(node)} is listed twice")
        if node is not None:
            demands[node] = amount
        elif amount:
            raise table.text.error(place, f"no edge has the node {quote(cells[names])}")
    return demands


def _node_column(table: Table, amounts: Sequence[int]) -> int:
    others = {name_key(name): index for index, name in enumerate(table.names) if name and index not in amounts}
    usual = [others[name] for name in _NODE if name in others]
    if not usual and (table.index_width if table.names[0] else not others):
        return 0  # the index of a DataFrame
    if not usual and len(others) != 1:
        raise table.text.error(None, f"expected a column called node, found {listing(table.names)}")
    return usual[0] if usual else next(iter(others.values()))
