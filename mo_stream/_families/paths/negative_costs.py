"""Negative costs on the arcs of a path: finding a negative cycle, or else potentials that take them away."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._model.boxes import NEVER, Ints, Mask
from ..._ranking.weights import grid_unit
from .bellman_ford import BellmanFord
from .best import Digraph

_FLOAT_ERROR = 2.0**-40  # a cycle of floats may fall short of 0 by this share of its size
_SCALE_STEP = 2.0**-10
_MENDING_ROUNDS = 16


def negative_cycle(graph: Digraph, costs: NDArray[Any]) -> list[int]:
    """The arcs of a negative cycle, in order; none if there is no such cycle."""
    for weights in _whole_views(costs, graph.allowed, graph.weight_limit):
        for closing in (run := BellmanFord(graph, weights)):
            return run.cycle_of(closing)
    return []


def _whole_views(costs: NDArray[Any], allowed: Mask, limit: int) -> Iterator[Ints]:
    """Whole weights that may have a negative cycle. Floats are rounded up, on one scale after another."""
    while (costs[allowed] < 0).any():
        if costs.dtype.kind == "i":
            yield np.where(allowed, costs, NEVER)
            return
        costs = np.where(allowed, costs, 0)
        sizes = np.abs(costs)
        scaled = (costs + sizes * _FLOAT_ERROR) / grid_unit(float(sizes.max()) / limit)
        vanished = (costs > 0) & (scaled == 0)
        yield np.where(allowed, np.ceil(scaled).astype(np.int64) + vanished, NEVER)
        allowed = allowed & (sizes <= sizes.max() * _SCALE_STEP)


def reduced(graph: Digraph, lengths: Ints) -> Ints | None:
    """Lengths from 0 up, which shift those of all paths between two nodes by one constant; None if a cycle is negative.

    NEVER stays as it is.
    """
    if lengths.min(initial=0) >= 0:
        return lengths
    return _by_potentials(graph, lengths, run) if next(run := BellmanFord(graph, lengths), None) is None else None


def nonnegative(graph: Digraph, lengths: Ints) -> Ints:
    """`reduced`, for a blend of scenarios.

    None of them has a negative cycle, so one in `lengths` comes from rounding or cutting off floats. Then negative
    arcs are rounded up. What a cycle still lacks is added to its largest arc, which has the largest error.
    """
    if (exact := reduced(graph, lengths)) is not None:
        return exact
    raised_by = np.ceil(np.maximum(-lengths, 0) * (2 * _FLOAT_ERROR)).astype(np.int64)
    for _ in range(_MENDING_ROUNDS):
        lengths = lengths + raised_by
        if not list(run := BellmanFord(graph, lengths)):
            break
        raised_by = run.shortfalls()
    return _by_potentials(graph, lengths, run)


def _by_potentials(graph: Digraph, lengths: Ints, run: BellmanFord) -> Ints:
    potential = run.potentials()
    return np.where(lengths < NEVER, np.maximum(lengths + potential[graph.tail] - potential[graph.head], 0), NEVER)
