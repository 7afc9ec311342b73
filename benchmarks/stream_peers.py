"""What a user would run today in place of a stream.

Each peer builds its model from the user's object, and returns the work to be timed: a function that gives the costs
of the first `count` solutions.
"""

import heapq
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import count as counter
from itertools import islice

import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment

from .instances import ends

Work = Callable[[], list[int]]
Decisions = dict[Hashable, bool]
Optimum = tuple[int, Decisions] | None


def ortools_flow(net: nx.DiGraph, count: int) -> Work:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver = SimpleMinCostFlow()
    for tail, head, data in net.edges(data=True):
        solver.add_arc_with_capacity_and_unit_cost(tail, head, data["capacity"], data["weight"])
    for node, demand in net.nodes(data="demand", default=0):
        solver.set_node_supply(node, -demand)
    return lambda: [solver.optimal_cost()] if solver.solve() == solver.OPTIMAL else []


def network_simplex(net: nx.DiGraph, count: int) -> Work:
    return lambda: [nx.network_simplex(net)[0]]


def scipy_assignment(cost: np.ndarray, count: int) -> Work:
    matrix = cost.astype(float)
    return lambda: [int(cost[linear_sum_assignment(matrix)].sum())]


def tree_iterator(net: nx.Graph, count: int) -> Work:
    iterator = nx.ArborescenceIterator if net.is_directed() else nx.SpanningTreeIterator
    # Their __iter__ starts the enumeration afresh, so it must be called exactly once.
    return lambda: [int(tree.size("weight")) for tree in islice(iterator(net), count)]


def scipy_yen(net: nx.DiGraph, count: int) -> Work:
    from scipy.sparse.csgraph import yen

    matrix = nx.to_scipy_sparse_array(net, nodelist=range(len(net)), dtype=float)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return lambda: [int(length) for length in yen(matrix, *ends(net), count)]


def rustworkx_matching(net: nx.Graph, count: int) -> Work:
    import rustworkx

    graph, top = rustworkx.PyGraph(), 1 + max(weight for *_, weight in net.edges(data="weight"))
    graph.extend_from_weighted_edge_list(list(net.edges(data="weight")))
    solve = partial(rustworkx.max_weight_matching, graph, max_cardinality=True, weight_fn=lambda weight: top - weight)
    return lambda: [sum(graph.get_edge_data(*pair) for pair in solve())]


def lawler_matchings(net: nx.Graph, count: int) -> Work:
    return lambda: list(islice(_murty_lawler(partial(_best_matching, net)), count))


def lawler_cuts(net: nx.Graph, count: int) -> Work:
    arcs = net.to_directed()
    return lambda: list(islice(_murty_lawler(partial(_best_cut, arcs)), count))


def _murty_lawler(best: Callable[[Decisions], Optimum]) -> Iterator[int]:
    """Costs in order, where `best(fixed)` gives the least cost under some decisions and the ones that it adds."""
    queue: list[tuple[int, int, Decisions, Decisions]] = []
    arrival = counter()

    def enqueue(fixed: Decisions) -> None:
        if found := best(fixed):
            heapq.heappush(queue, (found[0], next(arrival), fixed, found[1]))

    enqueue({})
    while queue:
        cost, _, fixed, added = heapq.heappop(queue)
        yield cost
        for variable, value in added.items():
            enqueue(fixed | {variable: not value})
            fixed = fixed | {variable: value}


def _best_matching(net: nx.Graph, fixed: dict[tuple[int, int], bool]) -> Optimum:
    taken = [edge for edge, used in fixed.items() if used]
    rest = net.copy()
    rest.remove_edges_from(fixed)
    rest.remove_nodes_from(node for edge in taken for node in edge)
    added = sorted(nx.min_weight_matching(rest))
    if 2 * len(added) < len(rest):
        return None
    return sum(net.edges[edge]["weight"] for edge in taken + added), dict.fromkeys(added, True)


def _best_cut(arcs: nx.DiGraph, fixed: dict[int, bool]) -> Optimum:
    source, target = ends(arcs)
    tied = arcs.copy()
    ties = [(source, node) if with_source else (node, target) for node, with_source in fixed.items()]
    tied.add_edges_from(ties, weight=float("inf"))
    value, (side, _) = nx.minimum_cut(tied, source, target, capacity="weight")
    return value, {node: node in side for node in arcs if node not in fixed and node not in (source, target)}
