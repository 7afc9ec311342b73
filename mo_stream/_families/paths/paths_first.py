"""The walk of a path problem: first one over true paths, and the walk over flows if that finds too little.

The walk over flows has the sharper bounds, and so makes the proofs. But where the limits let many paths through, they
let through far more paths with cycles added, and each of those would split its cell.
"""

from collections.abc import Callable

import numpy as np
from attrs import define

from ..._model.boxes import NEVER, Box, Floats, Ints
from ..._model.scanning import largest_magnitude
from ..._model.walks import Decision, Event, Scenarios, Walk
from ..._ranking.mixing import in_units, mix
from ..._ranking.weights import grid_unit
from ..._search.walks import EmptyWalk
from ..._support.usage import Usage
from .best import Digraph, TreeToTarget
from .negative_costs import nonnegative, reduced
from .walk import PathWalk

_FIRST_CREDIT = 1_000_000
_CREDIT_PER_PATH = 1_000_000
_CHARGE_PER_RECORD = 50_000
_SCENARIOS_BLENDED = 10
_BLEND_ERROR = 2.0**-36  # as a share of all costs together: more than rounding and mending can change a path by


@define
class _PathsFirst:
    walk: Walk
    over_flows: Callable[[], Walk] | None
    """Until it has taken over."""
    credit: int
    found_within: Floats | None = None
    """The `worth` of the last run, if that found a path."""

    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]:
        if self.found_within is not None:
            # Where each path found lowers the aim, this walk would creep toward the optimum in tiny steps.
            self.credit += _CREDIT_PER_PATH if np.array_equal(worth, self.found_within) else -_CHARGE_PER_RECORD
            self.found_within = None
        if self.over_flows is not None and self.credit <= 0:
            self.walk, self.over_flows = self.over_flows(), None
        if self.over_flows is None:
            return self.walk.run(limits, worth, budget)
        event, work = self.walk.run(limits, worth, min(budget, self.credit))
        self.credit, self.found_within = self.credit - work, worth if event == Event.FOUND else None
        return event, work

    def found(self) -> Usage:
        return self.walk.found()

    def frontier(self) -> list[tuple[Decision, bool]]:
        return self.walk.frontier()


def paths_first(
    graph: Digraph, source: int, target: int, scenarios: Scenarios, box: Box, over_flows: Callable[[Box], Walk]
) -> Walk:
    box = _without_rivals(graph, box)
    if (box.lower > box.upper).any():
        return EmptyWalk()
    columns = box.upper[scenarios.elements].nonzero()[0]
    if source == target or len(columns) < np.count_nonzero(box.upper):
        return over_flows(box)
    arcs = scenarios.elements[columns]
    is_used = np.zeros(graph.node_count, bool)
    is_used[graph.tail[arcs]] = is_used[graph.head[arcs]] = is_used[source] = is_used[target] = True
    number = is_used.cumsum() - 1
    core = Digraph(number[graph.tail[arcs]], number[graph.head[arcs]], number[-1] + 1, np.ones(len(arcs), bool))
    walk = _path_walk(core, number[source], number[target], arcs, box, scenarios, scenarios.costs.take(columns, axis=1))
    return EmptyWalk() if walk is None else _PathsFirst(walk, lambda: over_flows(box), _FIRST_CREDIT)


def _without_rivals(graph: Digraph, box: Box) -> Box:
    """A simple path has no other arc with the tail or the head of a forced one."""
    forced = box.lower > 0
    if not forced.any():
        return box
    sides = graph.tail, graph.head
    leaving, entering = (np.bincount(ends[forced], minlength=graph.node_count)[ends] for ends in sides)
    return Box(box.lower, np.where((leaving == forced) & (entering == forced), box.upper, 0))


def _blends(scenarios: Scenarios) -> Floats:
    """λ, then λ moved a little toward each of its main rows, then those rows alone."""
    lam, scale = scenarios.lam, np.ones(len(scenarios.lam))
    if len(lam) == 1:
        return scale[np.newaxis]
    if count := scenarios.side_count:
        sizes = np.abs(scenarios.costs).sum(axis=1) + 1e-100
        scale[-count:] = sizes[:-count].mean() / sizes[-count:]
    main = np.argsort(-lam / scale, kind="stable")[:_SCENARIOS_BLENDED]
    alone = (main[:, np.newaxis] == np.arange(len(lam))) * scale
    return np.vstack([lam, 0.75 * lam + 0.25 * alone, alone])


def _detours(core: Digraph, source: int, target: int, costs: Floats, priced: bool) -> tuple[Floats, float] | None:
    """Every arc's detour, and a cost that each path exceeds by its detours at least. None if there is no path."""
    unit = grid_unit(largest_magnitude(costs) / core.weight_limit)
    if (lengths := (reduced if priced else nonnegative)(core, in_units(costs, unit, core.weight_limit))) is None:
        # Side constraints have made a cycle negative. But a path leaves each node just once.
        gains = np.zeros(core.node_count)
        np.minimum.at(gains, core.tail, costs)
        found = _detours(core, source, target, costs - gains[core.tail], priced)
        return found and (found[0], found[1] + gains.sum())
    tree = TreeToTarget(core, lengths, target)
    if (path := tree.path_from(source)) is None:
        return None
    detours = tree.detours()
    # Rounding moves each arc of this path, and of any other, by up to half a unit.
    shortest = path.totals(costs[np.newaxis], (-core.node_count * unit,))[0]
    return np.where(detours == NEVER, np.inf, detours * unit), shortest


def _path_walk(
    core: Digraph, source: int, target: int, arcs: Ints, box: Box, scenarios: Scenarios, costs: Floats
) -> PathWalk | None:
    blends, columns, shortest = _blends(scenarios), [], []
    for blend in blends:
        if (found := _detours(core, source, target, mix(costs, blend), scenarios.side_count > 0)) is None:
            return None
        columns.append(found[0])
        shortest.append(found[1])
    order = np.lexsort((columns[0], core.tail))
    sum_error = 0.0 if scenarios.whole else core.node_count * 2.0**-51
    origin = scenarios.costs[:, scenarios.origin > 0]
    origin_costs = (origin + sum_error * np.abs(origin)).sum(axis=1)
    sizes = np.abs(costs).sum(axis=1) + np.abs(origin).sum(axis=1)
    return PathWalk(
        source,
        target,
        start=np.searchsorted(core.tail[order], np.arange(core.node_count + 1)),
        head=core.head[order],
        element=arcs[order],
        forced=box.lower[arcs[order]] > 0,
        costs=(costs - sum_error * np.abs(costs)).take(order, axis=1),
        origin_costs=origin_costs,
        blends=blends,
        detours=np.array(columns).T.take(order, axis=0),
        room=(blends * (origin_costs + _BLEND_ERROR * sizes)).sum(axis=1) - shortest,
    )
