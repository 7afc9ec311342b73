"""Read a networkx graph into arrays, and present solutions in its terms."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import chain, compress, repeat
from typing import Any

import numpy as np
from attrs import frozen

from .._model.cells import Ints, Usage
from .._model.errors import InvalidInput
from .._model.labels import Labels
from .._model.numbers import Numbers, read_numbers

Weight = Hashable | Sequence[Hashable]


@frozen(eq=False)
class Graph:
    """A private copy of the caller's graph. Edges are numbered in the order of `graph.edges`."""

    nodes: list[Any]
    node_data: list[dict[Any, Any]]
    tail: Ints
    head: Ints
    keys: list[Any] | None
    edge_data: list[dict[Any, Any]]
    directed: bool

    def edge(self, index: int) -> tuple[Any, ...]:
        return self.edges(np.array([index]))[0]

    def edges(self, indices: Ints, backward: Any = False) -> list[tuple[Any, ...]]:
        """The labels of some edges; those marked `backward` are written from head to tail."""
        tail, head, label = self.tail[indices], self.head[indices], self.nodes.__getitem__
        if backward is not False:
            tail, head = np.where(backward, head, tail), np.where(backward, tail, head)
        columns = [map(label, tail.tolist()), map(label, head.tolist())]
        if self.keys is not None:
            columns.append(map(self.keys.__getitem__, indices.tolist()))
        return list(zip(*columns, strict=True))

    def describe(self, index: int) -> str:
        return f"edge {self.edge(index)!r}"

    def node_number(self, node: Any, role: str) -> int:
        try:
            return self.nodes.index(node)
        except ValueError:
            raise InvalidInput(f"the {role} {node!r} is not a node of the graph") from None

    def subgraph(self, indices: Ints, more_nodes: Sequence[int] = ()) -> Any:
        """A networkx graph of some edges, their ends and `more_nodes`, with their attributes."""
        import networkx as nx

        kinds = [[nx.Graph, nx.DiGraph], [nx.MultiGraph, nx.MultiDiGraph]]
        graph = kinds[self.keys is not None][self.directed]()
        ends = sorted({*self.tail[indices].tolist(), *self.head[indices].tolist(), *more_nodes})
        graph.add_nodes_from((self.nodes[node], self.node_data[node]) for node in ends)
        graph.add_edges_from(
            (*edge, self.edge_data[index]) for edge, index in zip(self.edges(indices), indices.tolist(), strict=True)
        )
        return graph


def read_graph(graph: Any, problem: str, directed: bool | None = None) -> Graph:
    """Copy `graph`, which must be directed or not as `directed` says, for the class named `problem`."""
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InvalidInput(f"{problem} needs a networkx graph, but got {type(graph).__name__}")
    if directed is not None and graph.is_directed() != directed:
        kind, cure = ("a directed", "to_directed") if directed else ("an undirected", "to_undirected")
        raise InvalidInput(f"{problem} needs {kind} graph, but got a {type(graph).__name__}; see graph.{cure}()")
    adjacency = dict(graph.adjacency())
    number = {node: index for index, node in enumerate(adjacency)}
    rows = _plain(adjacency.values())
    tail = np.repeat(np.arange(len(number), dtype=np.int64), list(map(len, rows)))
    head = np.fromiter(map(number.__getitem__, chain.from_iterable(rows)), np.int64, len(tail))
    data = list(chain.from_iterable(map(dict.values, rows)))
    if not graph.is_directed():
        first_mention = tail <= head
        tail, head, data = tail[first_mention], head[first_mention], list(compress(data, first_mention.tolist()))
    keys = None
    if graph.is_multigraph():
        bundles = _plain(data)
        sizes = np.array([len(bundle) for bundle in bundles], np.int64)
        tail, head, keys = np.repeat(tail, sizes), np.repeat(head, sizes), list(chain.from_iterable(bundles))
        data = list(chain.from_iterable(map(dict.values, bundles)))
    node_data = list(map(dict, map(dict(graph.nodes(data=True)).__getitem__, adjacency)))
    return Graph(list(adjacency), node_data, tail, head, keys, list(map(dict, data)), graph.is_directed())


def _plain(mappings: Iterable[Any]) -> list[dict[Any, Any]]:
    """Dicts as they are, and copies of other mappings, since a view's len() can differ from what it yields."""
    return [mapping if type(mapping) is dict else {key: mapping[key] for key in mapping} for mapping in mappings]


def _missing(name: Any, owner: str, data: Sequence[Mapping[Any, Any]]) -> InvalidInput:
    known = sorted({str(key) for attributes in data for key in attributes} - {str(name)})
    close = get_close_matches(str(name), known, n=1)
    return InvalidInput(f"{owner} attribute {name!r}" + (f"; did you mean {close[0]!r}?" if close else ""))


def _check_name(name: Any) -> None:
    try:
        hash(name)
    except TypeError:
        raise InvalidInput(f"expected the name of an attribute, but got {name!r}") from None


def edge_values(graph: Graph, name: Any, default_name: str | None, default: Any) -> list[Any]:
    """An attribute of every edge. Only the attribute `default_name` may be absent; None names no attribute."""
    _check_name(name)
    if name is None or name == default_name:
        return list(map(dict.get, graph.edge_data, repeat(name), repeat(default)))
    try:
        return [attributes[name] for attributes in graph.edge_data]
    except KeyError:
        index = next(index for index, attributes in enumerate(graph.edge_data) if name not in attributes)
        raise _missing(name, f"{graph.describe(index)} has no", graph.edge_data) from None


def node_values(graph: Graph, name: Any, default_name: str, default: Any) -> list[Any]:
    """An attribute of every node. Nodes may lack it, but a name that no node has is a slip."""
    _check_name(name)
    if name not in (None, default_name) and graph.nodes and not any(name in data for data in graph.node_data):
        raise _missing(name, "no node has an", graph.node_data)
    return [attributes.get(name, default) for attributes in graph.node_data]


def read_weights(graph: Graph, weight: Weight, default: Any, default_name: str = "weight") -> Numbers:
    """The Q × m costs of the edges."""
    if hasattr(weight, "tolist"):  # an array or a pandas Index of names
        weight = weight.tolist()
    is_one_name = isinstance(weight, tuple) and any(key == weight for data in graph.edge_data[:1] for key in data)
    if is_one_name or not isinstance(weight, list | tuple):
        rows = _as_rows(edge_values(graph, weight, default_name, _ABSENT), default)
        names = None
    elif weight:
        names = list(weight)
        columns = [edge_values(graph, name, None, default) for name in names]
        rows = list(zip(*columns, strict=True))
    else:
        raise InvalidInput("weight must name at least one attribute, but is empty")

    def describe(index: tuple[int, ...]) -> str:
        return f"the attribute {names[index[1]] if names else weight!r} of {graph.describe(index[0])}"

    try:
        finite, infinite = read_numbers(rows, f"the attribute {weight!r}", describe)
    except InvalidInput:
        _check_shapes(graph, rows, weight, names)
        raise
    if finite.ndim > 2:
        _check_shapes(graph, rows, weight, names)
    shape = (len(rows), len(names) if names else finite.shape[1] if finite.ndim == 2 else 1)
    return Numbers(np.ascontiguousarray(finite.reshape(shape).T), infinite.reshape(shape).T)


_ABSENT = object()


def _as_rows(values: list[Any], default: Any) -> list[Any]:
    """Beside edges with Q costs, an absent cost and a single infinite one hold for all Q scenarios."""
    kinds = set(map(type, values))
    if not kinds & {tuple, list, np.ndarray}:
        return [default if value is _ABSENT else value for value in values] if object in kinds else values
    if kinds <= {tuple, list, np.ndarray}:
        return values
    count = next((len(value) for value in values if np.ndim(value) == 1), 1)
    return [
        (default,) * count if value is _ABSENT else (value,) * count if _is_infinite(value) else value
        for value in values
    ]


def _is_infinite(value: Any) -> bool:
    return isinstance(value, float) and abs(value) == np.inf


def _check_shapes(graph: Graph, rows: list[Any], weight: Weight, names: list[Any] | None) -> None:
    shapes = [np.asarray(row, dtype=object).shape for row in rows]
    for index, (row, shape) in enumerate(zip(rows, shapes, strict=True)):
        if len(shape) > 1 or (shape and any(np.ndim(np.asarray(item, dtype=object)) for item in row)):
            expected = "one number each" if names else "a number, or one number for each scenario"
            raise InvalidInput(f"{weight!r} of {graph.describe(index)} must hold {expected}, but holds {row!r}")
        if shape != shapes[0]:
            raise InvalidInput(
                f"every edge needs the same number of scenarios, but {weight!r} is {rows[0]!r} on "
                f"{graph.describe(0)} and {row!r} on {graph.describe(index)}"
            )


@frozen(eq=False)
class EdgeLabels(Labels):
    """For a family whose elements are the edges of a graph."""

    graph: Graph
    spanning: bool = False
    """Whether every node belongs to every solution."""
    amount_attribute: str | None = None

    def amounts(self, usage: Usage) -> dict[Hashable, int]:
        return dict(zip(self.graph.edges(usage.elements), usage.amounts.tolist(), strict=True))

    def to_numpy(self, usage: Usage) -> Ints:
        return usage.dense(len(self.graph.tail))

    def to_networkx(self, usage: Usage) -> Any:
        subgraph = self.graph.subgraph(usage.elements, range(len(self.graph.nodes)) if self.spanning else ())
        if self.amount_attribute:
            for edge, amount in self.amounts(usage).items():
                subgraph.edges[edge][self.amount_attribute] = amount
        return subgraph
