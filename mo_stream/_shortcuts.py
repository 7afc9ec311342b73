"""`rank_flows(net, ...)` for `rank(Flows(net, ...), lam=...)`, and so for every family."""

from collections.abc import Hashable
from typing import Any

from ._families.arborescences.problem import Arborescences
from ._families.assignments.problem import Assignments
from ._families.bases.problem import Bases
from ._families.common_bases.problem import CommonBases
from ._families.cuts.problem import Cuts
from ._families.flows.problem import Flows
from ._families.matchings.problem import Matchings
from ._families.paths.problem import Paths
from ._families.subsets.problem import Subsets
from ._families.trees.problem import Trees
from ._inputs.graphs import Weight
from ._ranking.stream import Stream, rank


def rank_flows(
    net: Any,
    weight: Weight = "weight",
    *,
    capacity: Hashable = "capacity",
    lower: Hashable = "lower",
    demand: Hashable = "demand",
    maximize: bool = False,
    offsets: Any = None,
    lam: Any = None,
) -> Stream:
    """Yield the whole flows of a network, cheapest first; see `Flows`.

    >>> import networkx as nx, mo_stream as mo
    >>> loop = nx.DiGraph([("a", "b", {"weight": 3, "capacity": 2}), ("b", "a", {"weight": -5})])
    >>> [s.h for s in mo.rank_flows(loop)]
    [-4, -2, 0]
    """
    problem = Flows(net, weight, capacity=capacity, lower=lower, demand=demand, maximize=maximize, offsets=offsets)
    return rank(problem, lam=lam)


def rank_assignments(
    cost: Any, *, unmatched: Any = None, maximize: bool = False, offsets: Any = None, lam: Any = None
) -> Stream:
    """Yield the assignments of a cost matrix, cheapest first; see `Assignments`.

    >>> import mo_stream as mo
    >>> [(s.h, list(s.x)) for s in mo.rank_assignments([[1, 9]], unmatched=(2, 0))]
    [(1, [(0, 0)]), (2, []), (9, [(0, 1)])]
    """
    return rank(Assignments(cost, unmatched=unmatched, maximize=maximize, offsets=offsets), lam=lam)


def rank_trees(
    graph: Any, weight: Weight = "weight", *, maximize: bool = False, offsets: Any = None, lam: Any = None
) -> Stream:
    """Yield the spanning trees of a graph, cheapest first; see `Trees`.

    >>> import networkx as nx, mo_stream as mo
    >>> sum(1 for _ in mo.rank_trees(nx.complete_graph(5)))
    125
    """
    return rank(Trees(graph, weight, maximize=maximize, offsets=offsets), lam=lam)


def rank_paths(
    graph: Any,
    source: Hashable,
    target: Hashable,
    weight: Weight = "weight",
    *,
    maximize: bool = False,
    offsets: Any = None,
    lam: Any = None,
) -> Stream:
    """Yield the simple paths between two nodes, shortest first; see `Paths`.

    >>> import networkx as nx, mo_stream as mo
    >>> [s.nodes for s in mo.rank_paths(nx.cycle_graph(5), 0, 3)]
    [(0, 4, 3), (0, 1, 2, 3)]
    """
    return rank(Paths(graph, source, target, weight, maximize=maximize, offsets=offsets), lam=lam)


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


def rank_matchings(
    graph: Any,
    weight: Weight = "weight",
    *,
    perfect: bool = True,
    maximize: bool = False,
    offsets: Any = None,
    lam: Any = None,
) -> Stream:
    """Yield the matchings of a graph, cheapest first; see `Matchings`.

    >>> import networkx as nx, mo_stream as mo
    >>> sum(1 for _ in mo.rank_matchings(nx.complete_graph(6)))
    15
    """
    return rank(Matchings(graph, weight, perfect=perfect, maximize=maximize, offsets=offsets), lam=lam)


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


def rank_subsets(
    cost: Any, *, size: int | None = None, maximize: bool = False, offsets: Any = None, lam: Any = None
) -> Stream:
    """Yield the subsets of some items, cheapest first; see `Subsets`.

    >>> import mo_stream as mo
    >>> [(s.h, list(s.x)) for s in mo.rank_subsets([4, 1, 2], size=2)]
    [(3, [1, 2]), (5, [0, 1]), (6, [0, 2])]
    """
    return rank(Subsets(cost, size=size, maximize=maximize, offsets=offsets), lam=lam)


def rank_bases(cost: Any, matroid: Any, *, maximize: bool = False, offsets: Any = None, lam: Any = None) -> Stream:
    """Yield the bases of a matroid, cheapest first; see `Bases`.

    >>> import mo_stream as mo
    >>> [list(s.x) for s in mo.rank_bases([4, 1, 2], lambda chosen: not {1, 2} <= chosen)]
    [[0, 1], [0, 2]]
    """
    return rank(Bases(cost, matroid, maximize=maximize, offsets=offsets), lam=lam)


def rank_common_bases(
    cost: Any, first: Any, second: Any, *, maximize: bool = False, offsets: Any = None, lam: Any = None
) -> Stream:
    """Yield the common bases of two matroids, cheapest first; see `CommonBases`.

    >>> import mo_stream as mo
    >>> rows, columns = mo.partition_matroid([0, 0, 1, 1]), mo.partition_matroid([0, 1, 0, 1])
    >>> [(s.h, list(s.x)) for s in mo.rank_common_bases([1, 5, 3, 4], rows, columns)]
    [(5, [0, 3]), (8, [1, 2])]
    """
    return rank(CommonBases(cost, first, second, maximize=maximize, offsets=offsets), lam=lam)
