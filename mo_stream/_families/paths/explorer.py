"""The explorer of a path problem: first a walk over true paths, and the walk over flows if that finds too little.

The walk over flows has the sharper bounds, and so makes the proofs. But where the limits let many paths through, they
let through far more paths with cycles added, and each of those would split its cell.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from attrs import define

from ..._model.cells import NEVER, Box, Floats, Ints, Usage
from ..._model.explorer import Decision, Event, Explorer, Scenarios
from ..._ranking.weights import grid_unit
from ..._search.explorers import EmptyCell
from .digraph import Digraph

_FIRST_CREDIT = 1_000_000
_CREDIT_PER_PATH = 1_000_000
_CHARGE_PER_RECORD = 50_000
_SCENARIOS_BLENDED = 10
_BLEND_ERROR = 2.0**-36  # as a share of all costs together: more than rounding and mending can change a path by


@define
class _PathsFirst:
    walk: Any
    elements: Ints
    over_flows: Callable[[], Explorer]
    credit: int
    depth: int = 0
    successor: Explorer | None = None
    found_within: Floats | None = None
    """The `worth` of the last run, if that found a path."""

    def run(self, limits: Floats, worth: Floats, budget: int) -> tuple[int, int]:
        from ..._kernels.path_walk import run

        if self.found_within is not None:
            # Where each path found lowers the aim, this walk would creep toward the optimum in tiny steps.
            self.credit += _CREDIT_PER_PATH if np.array_equal(worth, self.found_within) else -_CHARGE_PER_RECORD
            self.found_within = None
        if self.credit <= 0:
            self.successor = self.successor or self.over_flows()
            return self.successor.run(limits, worth, budget)
        event, work, self.depth = run(self.walk, limits, worth, min(budget, self.credit))
        self.credit, self.found_within = self.credit - work, worth if event == Event.FOUND else None
        return event, work

    def found(self) -> Usage:
        if self.successor is not None:
            return self.successor.found()
        return Usage.of_elements(self.elements[self.walk.untried[: self.depth + 1] - 1])

    def frontier(self) -> list[tuple[Decision, bool]]:
        if self.successor is not None:
            return self.successor.frontier()
        decisions = []
        for depth, node in enumerate(self.walk.nodes[: self.depth + 1]):
            tried = self.elements[self.walk.start[node] : self.walk.untried[depth]].tolist()
            decisions += [(Decision(element, 0, False), False) for element in tried]
            if depth < self.depth:
                decisions[-1] = Decision(tried[-1], 0, True), True
        return decisions


def path_explorer(
    graph: Digraph, source: int, target: int, scenarios: Scenarios, box: Box, over_flows: Callable[[Box], Explorer]
) -> Explorer:
    box = _without_rivals(graph, box)
    if (box.lower > box.upper).any():
        return EmptyCell()
    columns = np.flatnonzero(box.upper[scenarios.elements])
    if source == target or len(columns) < np.count_nonzero(box.upper):
        return over_flows(box)
    arcs = scenarios.elements[columns]
    nodes, ends = np.unique(np.concatenate([[source, target], graph.tail[arcs], graph.head[arcs]]), return_inverse=True)
    (source, target), (tail, head) = ends[:2].tolist(), ends[2:].reshape(2, -1)
    core = Digraph.of(tail, head, len(nodes))
    blends, costs = _blends(scenarios.lam), scenarios.costs[:, columns]
    bounds = _detours(core, source, target, np.einsum("bq,qe->be", blends, costs))
    if bounds is None:
        return EmptyCell()
    walk, order = _new_walk(core, source, target, box.lower[arcs] > 0, scenarios, costs, blends, *bounds)
    return _PathsFirst(walk, arcs[order], lambda: over_flows(box), _FIRST_CREDIT)


def _without_rivals(graph: Digraph, box: Box) -> Box:
    """A simple path has no other arc with the tail or the head of a forced one."""
    forced = box.lower > 0
    if not forced.any():
        return box
    leaving, entering = (np.bincount(ends[forced], minlength=graph.node_count)[ends] for ends in graph[:2])
    return Box(box.lower, np.where((leaving == forced) & (entering == forced), box.upper, 0))


def _blends(lam: Floats) -> Floats:
    """λ, then λ moved a little toward each of its main scenarios, then those scenarios alone."""
    main = np.argsort(-lam, kind="stable")[:_SCENARIOS_BLENDED]
    alone = (main[:, np.newaxis] == np.arange(len(lam))).astype(np.float64)
    return np.vstack([lam, 0.75 * lam + 0.25 * alone, alone]) if len(lam) > 1 else alone


def _detours(core: Digraph, source: int, target: int, blended: Floats) -> tuple[Floats, Floats] | None:
    """Under each row of costs: every arc's detour, and the cost of a shortest path. None if there is no path."""
    allowed, rows, shortest = np.ones(len(core.tail), bool), [], []
    for costs in blended:
        unit = grid_unit(float(np.abs(costs).max(initial=0)) / core.weight_limit)
        tree = core.tree_to(target, np.rint(costs / unit).astype(np.int64), allowed)
        if tree.distance[source] == NEVER:
            return None
        detours = tree.detours()
        rows.append(np.where(detours == NEVER, np.inf, detours * unit))
        # Rounding moves each arc of this path, and of any other, by up to half a unit.
        shortest.append(costs[tree.path_from(source)].sum() - core.node_count * unit)
    return np.column_stack(rows), np.array(shortest)


def _new_walk(
    core: Digraph,
    source: int,
    target: int,
    forced: Any,
    scenarios: Scenarios,
    costs: Floats,
    blends: Floats,
    detours: Floats,
    shortest: Floats,
) -> tuple[Any, Ints]:
    """The kernel's state, and the core's arcs in the kernel's order."""
    from ..._kernels.jit import shared
    from ..._kernels.path_walk import PathWalk

    order = np.lexsort((detours[:, 0], core.tail))
    sum_error = 0.0 if scenarios.whole else core.node_count * 2.0**-51
    origin = scenarios.costs[:, scenarios.origin > 0]
    origin_costs = (origin + sum_error * np.abs(origin)).sum(axis=1)
    sizes = np.abs(costs).sum(axis=1) + np.abs(origin).sum(axis=1)
    walk = PathWalk(
        start=core.leaving.start,
        head=core.head[order],
        forced=forced[order],
        forced_count=int(forced.sum()),
        target=target,
        costs=np.ascontiguousarray((costs - sum_error * np.abs(costs))[:, order]),
        origin_costs=origin_costs,
        blends=blends,
        detours=detours[order],
        room_at_zero=(blends * (origin_costs + _BLEND_ERROR * sizes)).sum(axis=1) - shortest,
        room=np.empty(len(blends)),
        visited=np.arange(core.node_count) == source,
        nodes=np.full(core.node_count, source),
        untried=np.full(core.node_count, core.leaving.start[source]),
        spent=np.zeros((core.node_count + 1, len(blends))),
        depth=0,
    )
    return shared(walk), order
