"""Circulations that cost nothing in any scenario.

Along one of them the relaxation never changes, so branching could follow it for a billion units. But any flow can be
moved along it, at no cost, until some arc is close to a bound. Only such flows need to be searched.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import permutations
from typing import Any

import numpy as np

from ..._model.boxes import Box, Ints
from ..._model.walks import Decision, Scenarios

_WIDE = 16
_MOST_CYCLES = 16
_MOST_PASSES = 12


def idle_split(tail: Ints, head: Ints, scenarios: Scenarios, box: Box, count: int) -> list[list[Decision]] | None:
    """Parts of `box` that hold `count` flows, or all there are, of each cost vector that it holds."""
    ranges = (box.upper - box.lower)[scenarios.elements]
    wide = np.flatnonzero(ranges > _WIDE)
    if not len(wide) or np.abs(scenarios.costs).max() >= 2.0**53:  # larger integers have been rounded
        return None
    arcs = scenarios.elements[wide]
    tied_first = np.argsort(np.abs(scenarios.lam @ scenarios.costs[:, wide]), kind="stable")
    cycles = _fundamental_cycles(tail[arcs], head[arcs], tied_first)
    exact = np.frompyfunc(int if scenarios.whole else Fraction, 1, 1)
    used = np.flatnonzero(cycles.any(axis=0))
    arcs, ranges, exact_cycles = arcs[used], ranges[wide[used]], cycles[:, used].astype(object)
    cycle_costs = (exact_cycles @ exact(row[wide[used]]) for row in scenarios.costs)
    circulations = [mix @ exact_cycles for mix in _kernel(len(cycles), cycle_costs, int(ranges.max(initial=0)))]
    for circulation in sorted(circulations, key=lambda amounts: np.abs(amounts).sum()):
        if (2 * count * np.abs(circulation) <= ranges).all():
            return _near_a_bound(arcs, count * circulation, box)
    return None


def _fundamental_cycles(tail: Ints, head: Ints, order: Ints) -> Ints:
    import networkx as nx

    forest, components = nx.DiGraph(), nx.utils.UnionFind()
    cycles: list[Any] = []
    for arc in order.tolist():
        start, end = int(tail[arc]), int(head[arc])
        forest.add_nodes_from([start, end])
        if components[start] != components[end]:
            components.union(start, end)
            forest.add_edges_from([(start, end, {"step": (arc, 1)}), (end, start, {"step": (arc, -1)})])
        elif len(cycles) < _MOST_CYCLES:
            cycle = np.zeros(len(tail), np.int64)
            cycle[arc] = 1
            for edge in nx.utils.pairwise(nx.shortest_path(forest, end, start)):
                other, sign = forest.edges[edge]["step"]
                cycle[other] = sign
            cycles.append(cycle)
    return np.array(cycles, np.int64).reshape(-1, len(tail))


def _kernel(count: int, cycle_costs: Iterable[Any], largest: int) -> list[Any]:
    """Short whole mixes of the cycles that cost nothing: Euclid's algorithm on one scenario after another."""
    mixes = list(np.identity(count, dtype=object))
    for row in cycle_costs:
        costs = [row @ mix for mix in mixes]
        while len(costly := [index for index, cost in enumerate(costs) if cost]) > 1:
            least = min(costly, key=lambda index: abs(costs[index]))
            for index in costly:
                times = 0 if index == least else _nearest(costs[index], costs[least])
                mixes[index], costs[index] = mixes[index] - times * mixes[least], costs[index] - times * costs[least]
        free = _shortened([mix for mix, cost in zip(mixes, costs, strict=True) if not cost])
        mixes = [mix for mix in free if np.abs(mix).max() <= largest]
        if not mixes:
            break
    return mixes


def _nearest(numerator: Any, denominator: Any) -> int:
    return (2 * numerator + denominator) // (2 * denominator)


def _shortened(vectors: list[Any]) -> list[Any]:
    """Take multiples of each other from the vectors while that shortens them, but only for a few passes."""
    for _ in range(_MOST_PASSES):
        improved = False
        for index, other in permutations(range(len(vectors)), 2):
            overlap, length = vectors[index] @ vectors[other], vectors[other] @ vectors[other]
            if 2 * abs(overlap) > length:
                vectors[index], improved = vectors[index] - _nearest(overlap, length) * vectors[other], True
        if not improved:
            break
    return vectors


def _near_a_bound(arcs: Ints, circulation: Any, box: Box) -> list[list[Decision]]:
    """Part i holds the flows from which the circulation cannot be taken, first of all because of its arc i."""
    parts: list[list[Decision]] = []
    earlier: list[Decision] = []
    # Taking it away should lead to less flow, not more.
    for arc, amount in zip(arcs.tolist(), circulation if circulation.sum() >= 0 else -circulation, strict=True):
        if amount:
            edge = int(box.lower[arc]) + amount - 1 if amount > 0 else int(box.upper[arc]) + amount
            parts.append([*earlier, Decision(arc, edge, amount < 0)])
            earlier.append(Decision(arc, edge, amount > 0))
    return parts
