"""The demands of a flow, from a second table or a mapping."""

from collections.abc import Hashable, Mapping, Sequence

from .._model.messages import listing, quote
from .columns import find_column
from .contents import Request
from .nodes import node_finder
from .numbers import whole_number
from .table import Row, Table, decimal_mark, filled, find_header, name_key, split_table, without_title
from .text import Text, read_text

_NODE = ("node", "nodeid", "vertex", "name", "id")


def read_demands(request: Request, nodes: Sequence[Hashable]) -> dict[Hashable, int]:
    if isinstance(request.demands, Mapping):
        rows = [Row(f"node {quote(node)}", [str(node), str(amount)]) for node, amount in request.demands.items()]
        return node_demands(Table(Text("demands", ""), rows, decimal=".", names=["node", "demand"]), None, nodes)
    table = split_table(read_text(request.demands, request.encoding), request.decimal)
    wanted = {"demand", "supply"} if request.demand is None else {name_key(request.demand)}
    found = find_header(table, lambda cells: filled(cells) > 1 and wanted.intersection(map(name_key, cells)))
    if found is None:
        first = without_title(table).rows[0]
        expected = " or ".join(sorted(wanted))
        raise table.text.error(first.place, f"expected a header with node and {expected}, found {listing(first.cells)}")
    return node_demands(found, request.demand, nodes)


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
    if not usual and len(others) != 1:
        raise table.text.error(None, f"expected a column called node, found {listing(table.names)}")
    return usual[0] if usual else next(iter(others.values()))
