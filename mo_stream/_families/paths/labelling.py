"""From a path problem's scenarios and side constraints to the rows of `labels.pyx`: whole lengths from 0 up."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._model.boxes import NEVER, Floats, Ints
from ..._model.costs import Costs
from ..._model.scanning import largest_magnitude
from ..._model.sides import TOLERANCE, Row
from ..._ranking.weights import grid_unit
from ..._support.usage import Usage
from .bellman_ford import BellmanFord
from .best import Digraph, TreeToTarget
from .labels import Labels

_MOST_ROWS = 16
_HUGE = 1e9
_FAR = 2**61  # no path is longer than half of this
_HEAD_START_PER_ARC = 40
_LEAST_HEAD_START = 50_000
_MOST_BYTES = 2**30


class Lengths(NamedTuple):
    """A path's total in some row is at least unit × (its length - potential[source] + potential[target])."""

    values: Ints
    unit: Any
    potential: Ints | None
    cap: float
    """A cost above this counts as no more."""

    def shift(self, source: int, target: int) -> int:
        return 0 if self.potential is None else int(self.potential[target]) - int(self.potential[source])


def _unit_for(graph: Digraph, rows: NDArray[Any]) -> float:
    """A path takes each arc once at most, so the sum of all of them bounds its length. Potentials need more room."""
    least = 2 * largest_magnitude(rows) / graph.weight_limit if rows.min(initial=0) < 0 else 1e-300
    return grid_unit(max(float(np.abs(rows).sum(axis=-1).max()) * 2.0**-57, least))


def _cap_for(rows: Floats) -> float:
    """Huge costs would take all the digits. Each need only outweigh all the others together."""
    sizes = np.abs(rows[rows != 0])
    if not len(sizes) or rows.max() < (huge := _HUGE * float(np.median(sizes[:: len(sizes) // 1000 + 1]))):
        return math.inf
    return 2 * float(sizes[sizes < huge].sum())


def _lengths(graph: Digraph, row: NDArray[Any], unit: Any, cap: float = math.inf) -> Lengths | None:
    """None if a cycle is negative, or the numbers are too large."""
    values, potential = row if row.dtype.kind == "i" else np.floor(row / unit).astype(np.int64), None
    if values.min(initial=0) < 0:
        if largest_magnitude(values) > graph.weight_limit:
            return None
        if next(run := BellmanFord(graph, np.where(graph.allowed, values, NEVER)), None) is not None:
            return None
        potential = run.potentials()
        values = np.where(graph.allowed, values + potential[graph.tail] - potential[graph.head], 0)
    if largest_magnitude(values) > graph.weight_limit and values.sum(dtype=np.float64) > _FAR / 4:
        return None
    return Lengths(values, unit, potential, cap)


def _side_lengths(graph: Digraph, row: Row) -> Lengths | None:
    dense = np.zeros(len(graph.tail), row.weights.dtype)
    dense[row.elements] = row.weights if row.exact else row.weights - 2 * TOLERANCE * np.abs(row.weights)
    return _lengths(graph, dense, 1 if row.exact else _unit_for(graph, dense))


def _all_lengths(graph: Digraph, costs: Costs) -> list[Lengths] | None:
    """They are kept, so that a query on a large graph need not go through all of it."""
    key = Lengths, costs.sides
    if key not in costs.derived:
        cap = math.inf if costs.exact else _cap_for(costs.values)
        values = costs.values if cap == math.inf else np.minimum(costs.values, cap)
        unit = 1 if costs.exact else _unit_for(graph, values)
        rows = [_lengths(graph, row, unit, cap) for row in values]
        rows += [_side_lengths(graph, row) for row in (costs.sides.rows if costs.sides else ())]
        costs.derived[key] = None if any(row is None for row in rows) else rows
    return costs.derived[key]


def labelling(graph: Digraph, source: int, target: int, costs: Costs) -> "PathLabelling | None":
    """None if a negative cycle in some row would make it wrong, or there are too many rows, or there is no path."""
    if costs.scenario_count + len(costs.sides or ()) > _MOST_ROWS or (rows := _all_lengths(graph, costs)) is None:
        return None
    # Trees grow as they are used, so each has one owner at a time.
    trees = costs.derived.pop((TreeToTarget, target, costs.sides), None)
    trees = trees or tuple(TreeToTarget(graph, row.values, target) for row in rows)
    return None if trees[0].path_from(source) is None else PathLabelling(graph, source, target, costs, rows, trees)


class PathLabelling:
    """A key k of the kernel stands for a g of origin + k × unit."""

    def __init__(
        self,
        graph: Digraph,
        source: int,
        target: int,
        costs: Costs,
        rows: list[Lengths],
        trees: tuple[TreeToTarget, ...],
        multipliers: Floats | None = None,
    ) -> None:
        self._problem = graph, source, target, costs, rows, trees
        self._costs, self._unit, self._cap, self._multipliers = costs, rows[0].unit, rows[0].cap, multipliers
        pairs = zip(costs.offsets, rows, strict=False)
        self._starts = [offset + row.shift(source, target) * self._unit for offset, row in pairs]
        self._origin = max(self._starts)
        self._most_labels = _MOST_BYTES // (32 + 8 * len(trees))
        self.head_start = max(_HEAD_START_PER_ARC * len(graph.tail), _LEAST_HEAD_START)
        self._target: Any = math.inf

    @cached_property
    def _labels(self) -> Labels:
        graph, source, target, costs, rows, trees = self._problem
        count, multipliers, guide = costs.scenario_count, self._multipliers, None
        starts = [_in_units(start - self._origin, self._unit) for start in self._starts]
        for side, row in zip(costs.sides.rows if costs.sides else (), rows[count:], strict=True):
            starts.append(_in_units(row.shift(source, target) * row.unit - side.limit, row.unit))
        if multipliers is not None:
            # Each rounding here is downward, and the guide's base has so few terms that a tiny share of them covers it.
            blend: Any = sum(share * row.values for share, row in zip(multipliers, rows, strict=True))
            blend *= 1 - 2.0**-44
            unit, terms = _unit_for(graph, blend), multipliers * np.array(starts, np.float64)
            guide = float(terms.sum() - 2.0**-44 * np.abs(terms).sum()), unit
            trees = (*trees, TreeToTarget(graph, np.floor(blend / unit).astype(np.int64), target))
        return Labels(trees, starts, count, source, guide)

    @property
    def work(self) -> int:
        return self._labels.work

    @property
    def is_full(self) -> bool:
        return self._labels.count > self._most_labels

    @property
    def cleared(self) -> Any:
        if (key := self._labels.least_key) == NEVER:
            return self._target
        if self._costs.exact:
            return min(self._origin + key - 1, self._target)
        length = key * self._unit
        return min(self._origin + length - 4 * math.ulp(abs(self._origin) + abs(length)), self._target)

    def step(self, target: Any, budget: int) -> Usage | None:
        self._target, room = target, target - self._origin
        if not self._costs.exact:
            room += 4 * math.ulp(abs(target) + abs(self._origin))
        return self._labels.run(NEVER if room >= _FAR * self._unit else _in_units(room, self._unit), budget)

    def is_faithful(self, usage: Usage) -> bool:
        costs = self._costs
        if costs.sides is not None and not costs.sides.hold(usage):
            return False
        if costs.exact:
            return True
        used = costs.values[:, usage.elements]
        if used.max(initial=0) > self._cap:
            return False
        return bool((np.mod(used, self._unit).sum(axis=1) <= TOLERANCE / 8 * np.abs(used).sum(axis=1)).all())

    def cheapest(self, scenario: int) -> Usage:
        _, source, *_, trees = self._problem
        path = trees[scenario].path_from(source)
        assert path is not None
        return path

    def guided(self, lam: Sequence[Any], prices: Floats) -> "PathLabelling":
        rows = self._problem[4]
        multipliers = np.array([*map(float, lam), *prices]) * [row.unit / self._unit for row in rows]
        multipliers /= multipliers[: len(lam)].sum() * (1 + 2.0**-44)  # keys are not negative, so less than 1 is safe
        return PathLabelling(*self._problem, multipliers if multipliers.max() < 1e200 else None)

    def leave_to(self, costs: Costs) -> None:
        _, _, target, _, rows, trees = self._problem
        costs.derived.update({(Lengths, costs.sides): rows, (TreeToTarget, target, costs.sides): trees})


def _in_units(value: Any, unit: Any) -> int:
    """Rounded down, and cut off where no path's length makes a difference."""
    return _FAR if value > _FAR * unit else -_FAR if value < -_FAR * unit else int(value // unit)
