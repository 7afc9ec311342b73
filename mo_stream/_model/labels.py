"""The way back from element numbers to the caller's own terms."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
from attrs import frozen

from .._support.usage import Usage
from .amounts import Keys, ListedKeys
from .boxes import Ints
from .errors import Error
from .numbers import Numbers


class Nonzeros(NamedTuple):
    """An array by its shape, and its nonzero entries with their places in C order."""

    shape: tuple[int, ...]
    places: list[int]
    amounts: list[int]


class Subgraph(NamedTuple):
    """A graph as plain data: nodes and edges as networkx takes them, each ending in its attributes."""

    nodes: list[tuple[Any, ...]]
    edges: list[tuple[Any, ...]]
    directed: bool = False
    has_keys: bool = False


class Presentation(ABC):
    """Presents solutions. It is immutable and picklable."""

    keys: Keys
    """Makes `Solution.x`."""

    has_nodes: ClassVar[bool] = False

    @abstractmethod
    def to_numpy(self, usage: Usage) -> Ints:
        """The amounts in the shape of the input."""

    def nonzeros(self, usage: Usage) -> Nonzeros:
        """Those of `to_numpy`. Where that is large, they can be had without it."""
        amounts = self.to_numpy(usage)
        return Nonzeros(amounts.shape, np.flatnonzero(amounts).tolist(), amounts[amounts != 0].tolist())

    def subgraph(self, usage: Usage) -> Subgraph | None:
        return None

    def to_networkx(self, usage: Usage) -> Any:
        if (subgraph := self.subgraph(usage)) is None:
            raise Error("this solution is a set of indices and has no graph; use x or to_numpy()")
        import networkx as nx

        graph = [[nx.Graph, nx.DiGraph], [nx.MultiGraph, nx.MultiDiGraph]][subgraph.has_keys][subgraph.directed]()
        graph.add_nodes_from(subgraph.nodes)
        graph.add_edges_from(subgraph.edges)
        return graph

    def nodes(self, usage: Usage) -> Any:
        """The value of `Solution.nodes`, if `has_nodes`."""
        return None

    def excerpt(self, usage: Usage) -> tuple["Presentation", Usage]:
        """One for this solution alone, which holds nothing else of the problem, and its usage in that numbering."""
        x = self.keys.amounts(usage)
        excerpt = Excerpt(ListedKeys(x), self.nonzeros(usage), self.subgraph(usage), self.nodes(usage))
        return excerpt, Usage(np.arange(len(x)), list(x.values()))


class Labels(Presentation):
    """Presents the solutions of one problem, and reads what the caller says about its elements."""

    @abstractmethod
    def read_weights(self, weight: Any) -> Numbers:
        """A number for each key, from what the caller gives as the problem's own costs are given."""

    @abstractmethod
    def elements_named(self, key: Any) -> Sequence[int] | None:
        """The elements that a key of the caller's stands for; None if it is no key of this problem."""

    def either_way(self, elements: Ints) -> Ints:
        """With the elements that are the same ones to the caller, such as an edge in its other direction."""
        return elements


@frozen(eq=False, slots=False)
class Excerpt(Presentation):
    keys: Keys
    known_nonzeros: Nonzeros
    known_subgraph: Subgraph | None
    known_nodes: Any

    def to_numpy(self, usage: Usage) -> Ints:
        shape, places, amounts = self.known_nonzeros
        array = np.zeros(shape, np.int64)
        array.put(places, amounts)
        return array

    def nonzeros(self, usage: Usage) -> Nonzeros:
        return self.known_nonzeros

    def subgraph(self, usage: Usage) -> Subgraph | None:
        return self.known_subgraph

    def nodes(self, usage: Usage) -> Any:
        return self.known_nodes
