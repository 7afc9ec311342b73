"""Min-max problems as integer programs: minimise z subject to z ≥ each scenario's cost."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

import attrs
import networkx as nx
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .instances import chosen_count, ends, jobs_of

Arcs = Sequence[tuple[int, int]]


@attrs.frozen(eq=False)
class Region:
    """The vectors v with `least ≤ matrix @ v ≤ most` and `lower ≤ v ≤ upper`; `amounts @ v` is the solution.

    A variable that is the amount of no element need not be whole.
    """

    matrix: sparse.csr_array
    least: ArrayLike
    most: ArrayLike
    lower: ArrayLike
    upper: ArrayLike
    amounts: sparse.csr_array


def _identity(size: int) -> sparse.csr_array:
    return sparse.csr_array(sparse.identity(size, dtype=np.int64))


def _membership(groups: int, groups_of: Sequence[Iterable[int]]) -> sparse.csr_array:
    rows, columns = np.array([(group, element) for element, own in enumerate(groups_of) for group in own]).T
    return sparse.csr_array((np.ones(len(rows), np.int64), (rows, columns)), shape=(groups, len(groups_of)))


def _entering(nodes: int, arcs: Arcs) -> sparse.csr_array:
    return _membership(nodes, [(head,) for _, head in arcs])


def _net_inflow(nodes: int, arcs: Arcs) -> sparse.csr_array:
    return _entering(nodes, arcs) - _entering(nodes, [arc[::-1] for arc in arcs])


def counting_region(groups_of: Sequence[Iterable[int]], least: Sequence[int], most: Sequence[int]) -> Region:
    """Sets of elements with a bounded number from each group: assignments, matchings, selections, schedules."""
    return Region(_membership(len(least), groups_of), least, most, 0, 1, _identity(len(groups_of)))


def flow_region(arcs: Arcs, demand: Sequence[int], lower: ArrayLike, upper: ArrayLike) -> Region:
    return Region(_net_inflow(len(demand), arcs), demand, demand, lower, upper, _identity(len(arcs)))


def path_region(nodes: int, arcs: Arcs, source: int, target: int) -> Region:
    """A unit of flow, which at an optimum is a path as long as every cycle costs something."""
    return flow_region(arcs, [(node == target) - (node == source) for node in range(nodes)], 0, 1)


def tree_region(nodes: int, edges: Arcs) -> Region:
    """The directed single-commodity model: node 0 sends a unit to each other node, which one chosen arc enters."""
    arcs = [*edges, *(edge[::-1] for edge in edges)]
    each_arc, each_edge = _identity(len(arcs)), _identity(len(edges))
    blocks = [[_entering(nodes, arcs), None], [None, _net_inflow(nodes, arcs)], [(1 - nodes) * each_arc, each_arc]]
    others = [1] * (nodes - 1)
    degrees_and_demands = [0, *others, 1 - nodes, *others]
    no_flow = sparse.csr_array((len(edges), len(arcs)), dtype=np.int64)
    return Region(
        matrix=sparse.csr_array(sparse.bmat(blocks)),
        least=degrees_and_demands + [-np.inf] * len(arcs),
        most=degrees_and_demands + [0] * len(arcs),
        lower=0,
        upper=[1] * len(arcs) + [nodes - 1] * len(arcs),
        amounts=sparse.csr_array(sparse.hstack([each_edge, each_edge, no_flow])),
    )


def _array_region(family: str, cost: np.ndarray) -> Region:
    size = cost.shape[-1]
    if family == "assignments":
        groups_of, counts = list(product(range(size), range(size, 2 * size))), [1] * (2 * size)
    elif family.startswith("selection"):
        groups_of, counts = [(0,)] * size, [chosen_count(family, size)]
    else:
        groups_of, counts = [(job,) for job in jobs_of(cost)], [1] * (size // len(cost))
    return counting_region(groups_of, counts, counts)


def _graph_region(family: str, net: nx.Graph) -> Region:
    edges = list(net.edges)
    if family == "trees":
        return tree_region(len(net), edges)
    if family == "paths":
        return path_region(len(net), edges, *ends(net))
    demand = [net.nodes[node].get("demand", 0) for node in range(len(net))]
    return flow_region(edges, demand, 0, [capacity for *_, capacity in net.edges(data="capacity")])


def model_of(family: str, made: Any, scenarios: int | None = None) -> tuple[Region, np.ndarray]:
    """The region of an instance, and its costs with a row for each scenario. An array has several, unless told."""
    if isinstance(made, np.ndarray):
        return _array_region(family, made), made.reshape(scenarios or len(made), -1)
    weights = np.array([weight for *_, weight in made.edges(data="weight")])
    return _graph_region(family, made), np.atleast_2d(weights.T)


def limited(region: Region, rows: np.ndarray, limits: Sequence[int]) -> Region:
    """The part of a region in which `rows @ amounts ≤ limits`."""
    return attrs.evolve(
        region,
        matrix=sparse.csr_array(sparse.vstack([region.matrix, sparse.csr_array(rows) @ region.amounts])),
        least=np.r_[region.least, [-np.inf] * len(limits)],
        most=np.r_[region.most, limits],
    )
