"""Integer programs for the families that only the differential run gives to a general solver."""

from collections.abc import Iterable, Mapping, Sequence
from math import inf

import numpy as np
from scipy import sparse

from ..models import Arcs, Region

Inequality = tuple[float, Iterable[tuple[int, int]], float]  # the least sum, its (variable, factor) terms, the most


def _matrix(rows: Sequence[Iterable[tuple[int, int]]], width: int) -> sparse.csr_array:
    dense = np.zeros((len(rows), width), np.int64)
    for row, terms in zip(dense, rows, strict=True):
        for variable, factor in terms:
            row[variable] += factor
    return sparse.csr_array(dense)


def _region(
    rows: Sequence[Inequality], upper: Sequence[int], variables_of: Sequence[Iterable[int]], fixed: Mapping[int, int]
) -> Region:
    least, terms, most = zip(*rows, strict=True)
    return Region(
        matrix=_matrix(terms, len(upper)),
        least=least,
        most=most,
        lower=[fixed.get(variable, 0) for variable in range(len(upper))],
        upper=[fixed.get(variable, bound) for variable, bound in enumerate(upper)],
        amounts=_matrix([[(variable, 1) for variable in own] for own in variables_of], len(upper)),
    )


def _entering(node: int, arcs: Arcs, first: int = 0) -> list[tuple[int, int]]:
    return [(first + number, 1) for number, (_, head) in enumerate(arcs) if head == node]


def _inflow(node: int, arcs: Arcs, first: int = 0) -> list[tuple[int, int]]:
    return [(first + number, (head == node) - (tail == node)) for number, (tail, head) in enumerate(arcs)]


def arborescence_region(nodes: int, arcs: Arcs, root: int | None) -> Region:
    """The root sends a unit to each node along the chosen arcs, one of which enters each other node."""
    flow, is_root, supply = len(arcs), 2 * len(arcs), 2 * len(arcs) + nodes
    rows: list[Inequality] = [(1, [(is_root + node, 1) for node in range(nodes)], 1)]
    for node in range(nodes):
        rows.append((1, [*_entering(node, arcs), (is_root + node, 1)], 1))
        rows.append((1, [*_inflow(node, arcs, flow), (supply + node, 1)], 1))
        rows.append((-inf, [(supply + node, 1), (is_root + node, -nodes)], 0))
    rows += [(-inf, [(flow + arc, 1), (arc, -nodes)], 0) for arc in range(len(arcs))]
    upper = [1] * len(arcs) + [nodes] * len(arcs) + [1] * nodes + [nodes] * nodes
    return _region(rows, upper, [(arc,) for arc in range(len(arcs))], {} if root is None else {is_root + root: 1})


def cut_region(nodes: int, edges: Arcs, directed: bool, source: int, target: int) -> Region:
    """The variables are the edges and then the nodes of the source side."""
    rows: list[Inequality] = []
    for edge, ends in enumerate(edges):
        tail, head = (len(edges) + end for end in ends)
        rows.append((-inf, [(tail, 1), (head, -1), (edge, -1)], 0))
        if directed:
            rows += [(-inf, [(edge, 1), (tail, -1)], 0), (-inf, [(edge, 1), (head, 1)], 1)]
        else:
            rows.append((-inf, [(head, 1), (tail, -1), (edge, -1)], 0))
            rows += [(-inf, [(edge, 1), (tail, -1), (head, -1)], 0), (-inf, [(edge, 1), (tail, 1), (head, 1)], 2)]
    count, ends = len(edges) + nodes, {len(edges) + source: 1, len(edges) + target: 0}
    return _region(rows, [1] * count, [(variable,) for variable in range(count)], ends)


def route_region(nodes: int, edges: Arcs, directed: bool, source: int, target: int, *, cycles_may_pay: bool) -> Region:
    """A unit of flow. Where a cycle beside the path may pay, each node's position along the path rules it out."""
    arcs = [*edges, *(() if directed else (edge[::-1] for edge in edges))]
    demands = [(node == target) - (node == source) for node in range(nodes)]
    rows: list[Inequality] = [(demand, _inflow(node, arcs), demand) for node, demand in enumerate(demands)]
    if cycles_may_pay:
        for arc, (tail, head) in enumerate(arcs):
            rows.append((-inf, [(len(arcs) + tail, 1), (len(arcs) + head, -1), (arc, nodes)], nodes - 1))
    variables_of = [range(edge, len(arcs), len(edges)) for edge in range(len(edges))]
    return _region(rows, [1] * len(arcs) + [nodes - 1] * nodes, variables_of, {})
