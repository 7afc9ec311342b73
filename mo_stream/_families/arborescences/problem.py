"""Spanning arborescences, with a given or a free root."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._inputs.attributes import Weight, read_weights
from ..._inputs.graph_forms import read_graph
from ..._inputs.graphs import EdgeLabels
from ..._model.boxes import Box
from ..._model.costs import allowed_elements, make_costs
from ..._model.problem import Problem
from ..._ranking.stream import Stream
from ..._search.ranking import rank
from .family import RootedTrees


class Arborescences(Problem):
    """The spanning trees of a directed graph whose arcs all lead away from `root`, or from any one node.

    >>> import networkx as nx, mo_stream as mo
    >>> graph = nx.DiGraph()
    >>> graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("c", "a", 4)])
    >>> [s.h for s in mo.rank(mo.Arborescences(graph))]
    [3, 5, 6]
    >>> [list(s.x) for s in mo.rank(mo.Arborescences(graph, root="b"))]
    [[('b', 'c'), ('c', 'a')]]
    """

    def __init__(
        self,
        graph: Any,
        weight: Weight = "weight",
        *,
        root: Hashable = None,
        maximize: bool = False,
        offsets: Any = None,
    ) -> None:
        copy = read_graph(graph, "Arborescences", directed=True)
        node_count = len(copy.nodes)
        roots = np.arange(node_count) if root is None else np.array([copy.node_number(root, "root")])
        numbers = read_weights(copy, weight, default=1)
        allowed = allowed_elements(numbers, maximize, copy.describe)
        useful = allowed & (copy.tail != copy.head) & (copy.head != (-1 if root is None else roots[0]))
        tail, head = np.concatenate([copy.tail, 0 * roots + node_count]), np.concatenate([copy.head, roots])
        allowed, useful = np.concatenate([allowed, roots >= 0]), np.concatenate([useful, roots >= 0])
        family = RootedTrees(tail, head, Box.binary(useful), copy.nodes, len(copy.tail))
        values = np.zeros((len(numbers.finite), len(tail)), numbers.finite.dtype)
        values[:, : len(copy.tail)] = numbers.finite
        costs = make_costs(values, allowed, maximize, offsets, family.weight_limit, copy.describe)
        self._set_up(family, costs, EdgeLabels(copy, copy.edge_keys(), range(node_count)))


def rank_arborescences(
    graph: Any,
    weight: Weight = "weight",
    *,
    root: Hashable = None,
    maximize: bool = False,
    offsets: Any = None,
    lam: Any = None,
) -> Stream:
    """Yield the spanning arborescences of a directed graph, cheapest first; see `Arborescences`.

    >>> import networkx as nx, mo_stream as mo
    >>> sum(1 for _ in mo.rank_arborescences(nx.complete_graph(4, nx.DiGraph), root=0))
    16
    """
    return rank(Arborescences(graph, weight, root=root, maximize=maximize, offsets=offsets), lam=lam)
