"""The built-in matroids, as the caller holds them: values that can be called like any independence test."""

import reprlib
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Set
from typing import Any

import numpy as np
from attrs import field, frozen

from ..._inputs.items import Items, labels_of, read_count
from ..._model.errors import InvalidInput
from ..._model.messages import warn


@frozen
class UniformMatroid:
    _rank: int

    def __call__(self, elements: Collection[int]) -> bool:
        return len(elements) <= self._rank

    def __repr__(self) -> str:
        return f"uniform_matroid({self._rank})"


@frozen
class PartitionMatroid:
    _blocks: tuple[int, ...]
    _capacities: tuple[int, ...]
    _names: tuple[Hashable, ...] = field(eq=False)
    _index: list[Any] | None = field(eq=False, default=None)
    """The labels of the Series that it was made from."""

    def __call__(self, elements: Collection[int]) -> bool:
        counts = Counter(_looked_up(self._blocks, elements))
        return all(count <= self._capacities[block] for block, count in counts.items())

    def __repr__(self) -> str:
        return f"<partition matroid: {len(self._blocks)} elements, {len(self._names)} blocks>"


@frozen
class GraphicMatroid:
    _edges: tuple[tuple[int, int], ...]
    _node_count: int

    def __call__(self, elements: Collection[int]) -> bool:
        return all(joins(_looked_up(self._edges, elements)))

    def __repr__(self) -> str:
        return f"<graphic matroid: {len(self._edges)} edges, {self._node_count} nodes>"


def uniform_matroid(rank: int) -> UniformMatroid:
    """The matroid in which any `rank` elements are independent.

    >>> import mo_stream as mo
    >>> independent = mo.uniform_matroid(2)
    >>> independent(frozenset({0, 7})), independent(frozenset({0, 1, 2}))
    (True, False)
    """
    return UniformMatroid(read_count(rank, "rank"))


def partition_matroid(block_of_each_element: Iterable[Hashable], capacity: Any = 1) -> PartitionMatroid:
    """The matroid that allows up to `capacity` elements of each block: a number, or a mapping or sequence by block.

    >>> import mo_stream as mo
    >>> independent = mo.partition_matroid(["red", "red", "blue", "blue"], {"red": 1, "blue": 2})
    >>> independent(frozenset({0, 2, 3})), independent(frozenset({0, 1}))
    (True, False)
    """
    labels = _in_order(block_of_each_element, "block_of_each_element")
    blocks, names = _numbered(labels, "block")
    if not np.iterable(capacity):
        capacities = (read_count(capacity, "capacity"),) * len(names)
    else:
        by_block = dict(capacity if hasattr(capacity, "keys") else enumerate(_in_order(capacity, "capacity")))
        capacities = tuple(_capacity_of(name, by_block) for name in names)
    return PartitionMatroid(tuple(blocks), capacities, tuple(names), labels_of(block_of_each_element))


def warn_of_other_order(items: Items, *matroids: Any) -> None:
    for index in (matroid._index for matroid in matroids if isinstance(matroid, PartitionMatroid)):
        if index and items.names and index != items.names and set(index) == set(items.names):
            warn("the blocks of the matroid have the labels of cost in another order, but are taken in their own")


def graphic_matroid(edges: Any) -> GraphicMatroid:
    """The matroid of the edge sets without a cycle, in a list of pairs or a networkx graph in the order of its edges.

    >>> import mo_stream as mo
    >>> independent = mo.graphic_matroid([("a", "b"), ("b", "c"), ("c", "a")])
    >>> independent(frozenset({0, 1})), independent(frozenset({0, 1, 2}))
    (True, False)
    """
    pairs = list(edges.edges()) if hasattr(edges, "is_multigraph") else _in_order(edges, "edges")
    for index, pair in enumerate(pairs):
        if not (np.iterable(pair) and isinstance(pair, Collection) and len(pair) == 2):
            raise InvalidInput(f"edge {index} must be a pair of nodes, but is {pair!r}")
    ends, names = _numbered([node for pair in pairs for node in pair], "node")
    return GraphicMatroid(tuple(zip(ends[::2], ends[1::2], strict=True)), len(names))


def joins(edges: Iterable[tuple[int, int]]) -> Iterator[bool]:
    """For each edge, whether it closes no cycle with those before it."""
    leader: dict[int, int] = {}

    def root(node: int) -> int:
        while node in leader:
            above = leader[node]
            leader[node] = leader.get(above, above)
            node = leader[node]
        return node

    for tail, head in edges:
        tail, head = root(tail), root(head)
        if tail != head:
            leader[tail] = head
        yield tail != head


def _looked_up(table: tuple[Any, ...], elements: Collection[int]) -> list[Any]:
    if strange := [element for element in elements if not 0 <= element < len(table)]:
        raise InvalidInput(f"this matroid has the elements in range({len(table)}), and {strange[0]!r} is not one")
    return [table[element] for element in elements]


def _in_order(items: Any, name: str) -> list[Any]:
    # An edge view of networkx is a set and a mapping, but has an order.
    is_unordered = isinstance(items, Set | Mapping) and not type(items).__module__.startswith("networkx")
    if is_unordered or not np.iterable(items):
        raise InvalidInput(f"{name} must be a sequence, but is {reprlib.repr(items)}")
    return np.asarray(items).tolist() if hasattr(items, "__array__") else list(items)


def _numbered(labels: list[Any], kind: str) -> tuple[list[int], list[Any]]:
    """The number of each label, and the distinct labels."""
    numbers: dict[Hashable, int] = {}
    for label in labels:
        try:
            numbers.setdefault(label, len(numbers))
        except TypeError:
            raise InvalidInput(f"a {kind} must be hashable, but one is {reprlib.repr(label)}") from None
        if isinstance(label, float) and label != label:
            raise InvalidInput(f"a {kind} is NaN")
    return [numbers[label] for label in labels], list(numbers)


def _capacity_of(block: Hashable, by_block: Any) -> int:
    try:
        capacity = by_block[block]
    except KeyError:
        raise InvalidInput(f"capacity has no entry for the block {block!r}") from None
    return read_count(capacity, f"the capacity of the block {block!r}")
