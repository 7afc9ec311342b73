"""The caller's graph in arrays, and solutions in its terms."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from .._model.boxes import Ints, Mask
from .._model.errors import InvalidInput
from .._model.labels import Labels, Nonzeros, Subgraph
from .._model.numbers import Numbers
from .._support.usage import Usage
from .adjacency import Records
from .edge_keys import EdgeKeys


class Columns(NamedTuple):
    """Attributes that every edge has, or every node. They answer the same questions as `Records`."""

    by_name: Mapping[Hashable, Any]
    length: int

    @property
    def names(self) -> list[Hashable]:
        return list(self.by_name)

    def of(self, index: int) -> dict[Any, Any]:
        values = ((name, column[index]) for name, column in self.by_name.items())
        return {name: value.tolist() if isinstance(value, np.generic | np.ndarray) else value for name, value in values}

    def column(self, name: Hashable, default: Any) -> Any:
        return self.by_name[name] if name in self.by_name else [default] * self.length

    def first_without(self, name: Hashable) -> int | None:
        return None if name in self.by_name or not self.length else 0


@frozen(eq=False, slots=False)
class Graph:
    """A private copy of the caller's graph. Edges are numbered in the order of `graph.edges`."""

    nodes: list[Any]
    number: dict[Any, int]
    tail: Ints
    head: Ints
    keys: list[Any] | None
    directed: bool
    edge_data: Records | Columns
    node_data: Records | Columns
    zones: Sequence[int] = ()
    """The nodes where a path may start or end, but which it may not pass through."""
    barred: Mask | None = None
    """The edges that no solution may use, whatever they cost."""
    payloads: list[Any] | None = None
    """What a weight function gets for each edge, if not its attributes."""

    @classmethod
    def of_columns(
        cls,
        nodes: list[Any],
        tail: Ints,
        head: Ints,
        *,
        directed: bool,
        keys: list[Any] | None,
        edge_columns: Mapping[Any, Any],
        node_columns: Mapping[Any, Any],
    ) -> "Graph":
        """The arguments are taken over, not copied."""
        number = dict(zip(nodes, range(len(nodes)), strict=True))
        tail, head = np.ascontiguousarray(tail, np.int64), np.ascontiguousarray(head, np.int64)
        edge_data, node_data = Columns(edge_columns, len(tail)), Columns(node_columns, len(nodes))
        return cls(nodes, number, tail, head, keys, directed, edge_data, node_data)

    def edge_keys(self, both_ways: bool = False) -> EdgeKeys:
        return EdgeKeys(self.nodes, self.tail, self.head, self.keys, both_ways)

    def describe(self, edge: int) -> str:
        return f"edge {self.edge_keys().key(edge)!r}"

    def node_number(self, node: Any, role: str) -> int:
        try:
            return self.number[node]
        except (KeyError, TypeError):
            # It may equal a node without sharing its hash, as an array of one number does.
            for number, label in enumerate(self.nodes):
                with suppress(ValueError):
                    if isinstance(label, tuple) == isinstance(node, tuple) and label == node:
                        return number
        raise InvalidInput(f"the {role} {node!r} is not a node of the graph")

    def node_numbers(self, nodes: Any, role: str) -> list[int]:
        """Of one node, or of a list or set of them; in the graph's order, and each once."""
        try:
            return [self.number[nodes]]
        except (KeyError, TypeError):
            if not isinstance(nodes, list | Set | range) and getattr(nodes, "ndim", 0) != 1:
                return [self.node_number(nodes, role)]
        if not len(nodes):
            raise InvalidInput(f"the {role} must be a node or several, but is empty")
        return sorted({self.node_number(node, role) for node in nodes})

    def terminals(self, source: Any, target: Any, of: str) -> tuple[int, int]:
        first, last = self.node_number(source, "source"), self.node_number(target, "target")
        if first == last:
            raise InvalidInput(f"the source and the target of {of} must differ, but both are {source!r}")
        return first, last

    def subgraph(self, edges: Ints, more_nodes: Iterable[int] = ()) -> Subgraph:
        """Some edges, their ends and `more_nodes`, with their attributes."""
        keys, ends = self.edge_keys(), sorted({*self.tail[edges].tolist(), *self.head[edges].tolist(), *more_nodes})
        return Subgraph(
            [(self.nodes[node], self.node_data.of(node)) for node in ends],
            [(*keys.key(edge), self.edge_data.of(edge)) for edge in edges.tolist()],
            self.directed,
            self.keys is not None,
        )


def arcs_of(graph: Graph) -> tuple[Ints, Ints]:
    """The tails and heads. An undirected edge e is the arc 2e, and backward the arc 2e + 1."""
    if graph.directed:
        return graph.tail, graph.head
    tail, head = graph.tail.repeat(2), graph.head.repeat(2)
    tail[1::2], head[1::2] = graph.head, graph.tail
    return tail, head


@frozen(eq=False, slots=False)
class EdgeLabels(Labels):
    """For a family whose first elements are the edges of a graph."""

    graph: Graph
    keys: EdgeKeys
    always: Sequence[int] = ()
    """The nodes that belong to every solution."""
    amount_attribute: str | None = None

    def _edges(self, usage: Usage) -> Ints:
        return usage.elements[usage.elements < self.keys.count] >> self.keys.both_ways

    def to_numpy(self, usage: Usage) -> Ints:
        amounts = usage.dense(self.keys.count)
        return amounts[::2] + amounts[1::2] if self.keys.both_ways else amounts

    def nonzeros(self, usage: Usage) -> Nonzeros:
        amounts = usage.amounts[usage.elements < self.keys.count]
        return Nonzeros((len(self.graph.tail),), self._edges(usage).tolist(), amounts.tolist())

    def subgraph(self, usage: Usage) -> Subgraph:
        subgraph = self.graph.subgraph(self._edges(usage), self.always)
        if self.amount_attribute:
            for (*_, data), amount in zip(subgraph.edges, self.nonzeros(usage).amounts, strict=True):
                data[self.amount_attribute] = amount
        return subgraph

    def read_weights(self, weight: Any) -> Numbers:
        from .attributes import read_side_weights

        numbers = read_side_weights(self.graph, weight)
        if numbers.finite.ndim != 2:
            raise InvalidInput("the weight of a constraint must be one number for each edge")
        return numbers.arranged(lambda part: part[0].repeat(1 + self.keys.both_ways))

    @cached_property
    def _by_ends(self) -> tuple[Ints, Ints]:
        """The edges in the order of a number for their two ends, and those numbers."""
        graph = self.graph
        tail, head = (graph.tail, graph.head) if graph.directed else np.sort([graph.tail, graph.head], axis=0)
        ends = tail * len(graph.nodes) + head
        order = np.argsort(ends, kind="stable")
        return order, ends[order]

    def elements_named(self, key: Any) -> Sequence[int] | None:
        graph, (order, ends) = self.graph, self._by_ends
        if not (isinstance(key, tuple) and 2 <= len(key) <= 2 + (graph.keys is not None)):
            return None
        numbers = [graph.number.get(node, -1) for node in key[:2]]
        tail, head = numbers if graph.directed else sorted(numbers)
        wanted = tail * len(graph.nodes) + head if min(numbers) >= 0 else -1
        edges = order[ends.searchsorted(wanted) : ends.searchsorted(wanted, "right")].tolist()
        if graph.keys is not None and len(key) == 3:
            edges = [edge for edge in edges if graph.keys[edge] == key[2]]
        return [2 * edge + way for edge in edges for way in (0, 1)] or None if self.keys.both_ways else edges or None

    def either_way(self, elements: Ints) -> Ints:
        return np.concatenate([elements, elements ^ 1]) if self.keys.both_ways else elements
