"""Copy a graph from whichever library holds it."""

import sys
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import count
from typing import Any

import numpy as np
from attrs import evolve

from .._model.errors import InvalidInput
from .._model.messages import listing
from .adjacency import Records, read_edges
from .graph_matrices import is_matrix, read_matrix_graph
from .graphs import Columns, Graph


def read_graph(graph: Any, problem: str, directed: bool | None = None, entries: str = "weight") -> Graph:
    """Copy `graph`, which must be directed or not as `directed` says, for the class named `problem`.

    Numbers that come without a name, as those of a matrix do, become the attribute `entries`.
    """
    if isinstance(graph, getattr(sys.modules.get("networkx"), "Graph", ())):
        copy = _read_networkx(graph)
    elif isinstance(graph, Graph):
        copy = graph
    elif isinstance(graph, getattr(sys.modules.get("igraph"), "Graph", ())):
        copy = _read_igraph(graph)
    elif (rustworkx := sys.modules.get("rustworkx")) and isinstance(graph, rustworkx.PyGraph | rustworkx.PyDiGraph):
        copy = _read_rustworkx(graph, isinstance(graph, rustworkx.PyDiGraph), entries)
    elif is_matrix(graph):
        copy = read_matrix_graph(graph, directed is not False, entries)
    else:
        raise InvalidInput(
            f"{problem} needs a networkx graph, but got {type(graph).__name__}; "
            "a square matrix or a graph of igraph or rustworkx will do too"
        )
    if directed is not None and copy.directed != directed:
        kind, cure = ("a directed", "to_directed") if directed else ("an undirected", "to_undirected")
        raise InvalidInput(f"{problem} needs {kind} graph, but got a {type(graph).__name__}; see graph.{cure}()")
    return copy


def _read_networkx(graph: Any) -> Graph:
    adjacency, directed = dict(graph.adjacency()), graph.is_directed()
    number, tail, head, keys, edge_data = read_edges(adjacency, directed, graph.is_multigraph())
    node_data = list(map(dict(graph.nodes(data=True)).__getitem__, adjacency))
    return Graph(list(adjacency), number, tail, head, keys, directed, Records(edge_data), Records(node_data))


def _read_igraph(graph: Any) -> Graph:
    nodes = graph.vs["name"] if "name" in graph.vs.attributes() else list(range(graph.vcount()))
    try:
        repeated = [name for name, times in Counter(nodes).items() if times > 1 or name is None]
    except TypeError as error:
        raise InvalidInput(f"the names of the vertices cannot serve as nodes: {error}") from None
    if repeated:
        raise InvalidInput(f"every vertex needs a name of its own, or none may have one; found {listing(repeated)}")
    ends = np.array(graph.get_edgelist(), np.int64)
    return _of_ends(nodes, ends, graph.is_directed(), _igraph_data(graph.es), _igraph_data(graph.vs))


def _igraph_data(items: Any) -> Records | Columns:
    """igraph gives None for an attribute that only others have."""
    columns = {name: items[name] for name in items.attributes()}
    if not any(value is None for column in columns.values() for value in column):
        return Columns(columns, len(items))
    rows = (zip(columns, row, strict=True) for row in zip(*columns.values(), strict=True))
    return Records([{name: value for name, value in row if value is not None} for row in rows])


def _read_rustworkx(graph: Any, directed: bool, entries: str) -> Graph:
    nodes, payloads = list(graph.node_indices()), list(graph.edges())
    # The indices have gaps where nodes were removed.
    ends = np.searchsorted(nodes, np.array(list(graph.edge_list()), np.int64))
    edge_data = [data if isinstance(data, Mapping) else {} if data is None else {entries: data} for data in payloads]
    node_data = [data if isinstance(data, Mapping) else {} for data in graph.nodes()]
    copy = _of_ends(nodes, ends, directed, Records(edge_data), Records(node_data))
    return evolve(copy, payloads=[dict(data) if type(data) is dict else data for data in payloads])


def _of_ends(
    nodes: list[Any], ends: Any, directed: bool, edge_data: Records | Columns, node_data: Records | Columns
) -> Graph:
    """As in networkx, an undirected edge starts at its earlier node, and parallel edges have the keys 0, 1, ..."""
    ends = ends.reshape(-1, 2)
    tail, head = np.ascontiguousarray((ends if directed else np.sort(ends, axis=1)).T, np.int64)
    number = dict(zip(nodes, range(len(nodes)), strict=True))
    return Graph(nodes, number, tail, head, _parallel_keys(tail * len(nodes) + head), directed, edge_data, node_data)


def _parallel_keys(pairs: Any) -> list[int] | None:
    if np.diff(np.sort(pairs)).all():
        return None
    counters: dict[int, count[int]] = defaultdict(count)
    return [next(counters[pair]) for pair in pairs.tolist()]
