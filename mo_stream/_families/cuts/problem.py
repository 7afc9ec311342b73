"""The cuts between two nodes."""

from collections.abc import Hashable
from math import inf
from typing import Any, Self

import numpy as np
from attrs import evolve, frozen

from ..._inputs.attributes import Weight, hidden_edges, read_weights
from ..._inputs.graph_forms import read_graph
from ..._inputs.graphs import EdgeLabels
from ..._model.costs import allowed_elements, make_costs, read_sign
from ..._model.errors import InvalidInput
from ..._model.numbers import first_index
from ..._model.problem import Problem
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from ..._support.usage import Usage
from .family import Separations


class Cuts(Problem):
    """The ways to split the nodes of a graph into a side with `source` and a side with `target`.

    >>> import networkx as nx, mo_stream as mo
    >>> pipe = nx.DiGraph([("s", "a", {"capacity": 5}), ("a", "t", {"capacity": 2})])
    >>> [(s.h, sorted(s.nodes), list(s.x)) for s in mo.rank(mo.Cuts(pipe, "s", "t"))]
    [(2, ['a', 's'], [('a', 't')]), (5, ['s'], [('s', 'a')])]

    A cut pays for the edges that leave the source side. An edge with no capacity, or an infinite one, is never cut.
    """

    _family: Separations
    _labels: "CutLabels"

    def __init__(
        self,
        graph: Any,
        source: Hashable,
        target: Hashable,
        weight: Weight = "capacity",
        *,
        maximize: bool = False,
        offsets: Any = None,
    ) -> None:
        if read_sign(maximize) < 0:
            raise InvalidInput("Cuts does not take maximize=True, since finding a largest cut is NP-hard")
        copy = read_graph(graph, "Cuts", entries="capacity")
        terminals, both_ways = copy.terminals(source, target, "a cut"), not copy.directed
        numbers = read_weights(copy, weight, default=inf, default_name="capacity")
        if np.count_nonzero(negative := (numbers.finite < 0) | (numbers.infinities < 0)):
            index = first_index(negative)
            value = numbers.finite[index].item() or -inf
            raise InvalidInput(f"the capacity of {copy.describe(index[1])} is negative: {value}")
        cuttable = allowed_elements(numbers, maximize, copy.describe) & (copy.tail != copy.head)
        # A forbidden edge would hold its ends together, so a hidden one becomes a loop.
        hidden = hidden_edges(numbers)
        visible = copy if hidden is None else evolve(copy, head=np.where(hidden, copy.tail, copy.head))
        family = Separations.of(visible, cuttable, *terminals)
        values = np.zeros((len(numbers.finite), len(family.allowed)), numbers.finite.dtype)
        values[:, : len(family.arcs[0])] = numbers.finite.repeat(1 + both_ways, axis=1)
        limit = family.weight_limit
        costs = make_costs(values, family.allowed, False, offsets, limit, lambda arc: copy.describe(arc >> both_ways))
        self._set_up(family, costs, CutLabels(copy, copy.edge_keys(both_ways)))

    def between(self, source: Hashable, target: Hashable) -> Self:
        """The same problem with other ends. It shares all that grows with the graph.

        >>> import networkx as nx, mo_stream as mo
        >>> pipe = nx.Graph([("s", "a", {"capacity": 5}), ("a", "t", {"capacity": 2})])
        >>> [s.h for s in mo.rank(mo.Cuts(pipe, "s", "t").between("s", "a"))]
        [5, 7]
        """
        first, last = self._labels.graph.terminals(source, target, "a cut")
        return self._with(_family=evolve(self._family, source=first, target=last))


def rank_cuts(
    graph: Any,
    source: Hashable,
    target: Hashable,
    weight: Weight = "capacity",
    *,
    maximize: bool = False,
    offsets: Any = None,
    lam: Any = None,
) -> Stream:
    """Yield the cuts between two nodes, cheapest first; see `Cuts`.

    >>> import networkx as nx, mo_stream as mo
    >>> road = nx.Graph([("t", "a", {"capacity": 2}), ("a", "s", {"capacity": 5})])
    >>> [(s.h, list(s.x)) for s in mo.rank_cuts(road, "s", "t")]
    [(2, [('a', 't')]), (5, [('s', 'a')])]
    """
    return rank(Cuts(graph, source, target, weight, maximize=maximize, offsets=offsets), lam=lam)


@frozen(eq=False, slots=False)
class CutLabels(EdgeLabels):
    has_nodes = True

    def nodes(self, usage: Usage) -> frozenset[Any]:
        return self.keys.nodes_among(usage)
