"""From a parsed graph to a network: its attributes follow the rules of a table's columns."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from .._model.messages import listing, quote
from .columns import require_distinct
from .contents import Network, Request
from .demands import node_demands
from .edges import network_of
from .nodes import spelling
from .numbers import is_number
from .table import Table, name_key, typed_table
from .text import Text

Attributes = Mapping[str, Any]

# Where rustworkx, graphology and others keep the attributes of an edge or a node.
_WRAPPERS = ("data", "attributes", "properties")
_DRAWINGS = ("graphics", "anchor", "style", "viz")


class Edge(NamedTuple):
    tail: Hashable
    head: Hashable
    key: Hashable | None
    directed: bool
    data: Attributes


def assemble(
    text: Text, request: Request, nodes: Iterable[tuple[Hashable, Attributes]], edges: Sequence[Edge], directed: bool
) -> Any:
    """A multigraph of edges that each say whether they are directed. `directed` holds where there are none."""
    import networkx as nx

    directions = {edge.directed for edge in edges} or {directed}
    directed = all(directions)
    if len(directions) > 1 and request.kind not in ("trees", "matchings") and request.directed is not False:
        if request.kind == "flows":
            raise text.error(None, "some edges are directed and some are not; a flow needs an arc for each direction")
        # A path, a cut or an arborescence uses at most one of two opposite arcs.
        backward = [Edge(edge.head, edge.tail, None, True, edge.data) for edge in edges if not edge.directed]
        directed, edges = True, [*edges, *backward]
    pairs = set() if directed else {(edge.tail, edge.head) for edge in edges if edge.tail != edge.head}
    if any((head, tail) in pairs for tail, head in pairs):
        text.warn(None, "some edges are listed in both directions; each counts as an edge of its own")
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from(nodes)
    declared = len(graph)
    graph.add_edges_from((edge.tail, edge.head, edge.key, edge.data) for edge in edges)
    require_all_edges(text, graph, len(edges))
    if 0 < declared < len(graph):
        text.warn(
            None, f"an edge has the end {quote(list(graph)[declared])}, which is not among the nodes; it is added"
        )
    return graph


def require_all_edges(text: Text, graph: Any, listed: int) -> None:
    """networkx merges parallel edges that share a key."""
    if listed > graph.number_of_edges():
        raise text.error(None, f"of {listed} edges only {graph.number_of_edges()} are distinct; give each its own id")


def read_graph(text: Text, graph: Any, request: Request) -> Network:
    """The network of a networkx multigraph."""
    if not graph:
        raise text.error(None, "the graph has no nodes")
    nodes = list(graph)
    require_distinct(text, "node", map(spelling, nodes))
    edges = list(graph.edges(keys=True, data=True))

    def describe(row: int) -> str:
        tail, head, key, _ = edges[row]
        return f"edge {quote((tail, head, key) if graph.number_of_edges(tail, head) > 1 else (tail, head))}"

    position = {node: index for index, node in enumerate(nodes)}
    tail, head = (np.array([position[edge[side]] for edge in edges], np.int64) for side in (0, 1))
    edge_data = [_unwrapped(edge[3]) for edge in edges]
    if any(data.get("directed") == (not graph.is_directed()) for data in edge_data):
        text.warn(None, "some edges have a 'directed' of their own, but only that of the graph counts")
    if request.weight is None and (nested := _with_numbers_inside(edge_data)):
        text.warn(None, f"not taken as costs: the numbers inside {listing(nested)}; give each an attribute of its own")
    network = network_of(_table(text, edge_data, describe, request.decimal), request, nodes, tail, head)
    demands = {}
    if request.kind == "flows" and request.demands is None:
        # The identifier goes under "node", the name that is looked for first, whatever attributes there are.
        records = [
            {name: value for name, value in _unwrapped(data).items() if name_key(name) != "node"}
            | {"node": spelling(node)}
            for node, data in graph.nodes(data=True)
        ]
        table = _table(text, records, lambda row: f"node {quote(nodes[row])}", request.decimal)
        demands = node_demands(table, request.demand, nodes)
    return attrs.evolve(network, directed=graph.is_directed(), keys=[edge[2] for edge in edges], demands=demands)


def _unwrapped(data: Attributes) -> Attributes:
    for wrapper in _WRAPPERS:
        if wrapper in data and isinstance(data[wrapper], dict | None):
            data = {**(data[wrapper] or {}), **{name: data[name] for name in data if name != wrapper}}
    return data


def _with_numbers_inside(records: Sequence[Attributes]) -> list[str]:
    """The attributes that have attributes of their own, among them a number, and describe no drawing."""
    names = dict.fromkeys(
        str(name)
        for data in records
        for name, value in data.items()
        if type(value) is dict and any(is_number(str(inner)) for inner in value.values())
    )
    return [name for name in names if not name.casefold().endswith(_DRAWINGS)]


def _table(text: Text, records: Sequence[Attributes], describe: Callable[[int], str], decimal: str | None) -> Table:
    names = list(dict.fromkeys(name for data in records for name, value in data.items() if type(value) is not dict))
    if len(names) * len(records) > 2**20 + 100 * sum(map(len, records)):
        raise text.error(None, f"there are {len(names)} attributes, and under 1% of their values are given")
    table = typed_table(text, [[data.get(name) for name in names] for data in records], describe, decimal)
    return attrs.evolve(table, names=list(map(str, names)))
