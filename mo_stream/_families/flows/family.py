"""Whole flows in a network: the family behind flows, and behind every problem that is a flow in disguise."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from ..._model.cells import NEVER, Box, Ints, Optimum, Ranker, Ray, Usage
from ..._model.errors import Infeasible
from ..._model.explorer import Decision, Explorer, Scenarios
from ..._model.family import Family, Solver
from ..._model.messages import listing
from ..._ranking.weights import grid_unit, mix
from ..._search.explorers import EmptyCell, Walk, free_part, totals_at
from .idle_cycles import idle_split

_WORK_BETWEEN_SIGNALS = 10_000_000
_WIDEST_RANGE = 2**50
_UNLIMITED_REACH = 2**32


class Tree(NamedTuple):
    """An optimal basis. The last node is an artificial root, and -1 is the artificial arc that leads to it."""

    parent: Ints
    arc: Ints
    depth: Ints


class Basis(NamedTuple):
    flow: Ints
    reduced: Ints
    tree: Tree


@frozen(eq=False, slots=False)
class Network(Family):
    """Arc e runs from tail[e] to head[e], and supply[v] more leaves node v than enters it."""

    tail: Ints
    head: Ints
    supply: Ints
    box: Box
    names: Sequence[Any]
    """The nodes, as error messages call them."""

    ranks_fast = True

    @property
    def weight_limit(self) -> int:
        return 2**60 // (len(self.supply) + 1)

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        return self.solver(box)(weights)

    def solver(self, box: Box) -> Solver:
        from ..._kernels import simplex as kernel

        if (box.lower > box.upper).any() or self.supply.sum() != 0:
            return lambda weights: None
        simplex = self._simplex(box)

        def solve(weights: Ints) -> Optimum | None:
            status = self._optimise(simplex, weights)
            if status == kernel.UNBOUNDED:
                direction = Usage.of_dense(simplex.ray)
                simplex.ray[:] = 0
                if self._optimise(simplex, np.zeros_like(weights)) == kernel.OPTIMAL:
                    raise Ray(self._describe_ray(direction), direction)
            return self._optimum(simplex, weights, box) if status == kernel.OPTIMAL else None

        return solve

    def net_supply(self, flow: Ints) -> Ints:
        """What each node has left to send after `flow`."""
        supply, arcs = self.supply.copy(), np.flatnonzero(flow != 0)
        np.subtract.at(supply, self.tail[arcs], flow[arcs])
        np.add.at(supply, self.head[arcs], flow[arcs])
        return supply

    def _simplex(self, box: Box) -> Any:
        from ..._kernels.simplex import new_simplex

        return new_simplex(self.tail, self.head, self._capacity(box), self.net_supply(box.lower))

    def _capacity(self, box: Box) -> Ints:
        return np.where(box.upper == NEVER, NEVER, box.upper - box.lower)

    def _optimise(self, simplex: Any, weights: Ints) -> int:
        from ..._kernels.simplex import UNFINISHED, optimise

        simplex.cost[: len(weights)] = weights
        pivots = 100 + _WORK_BETWEEN_SIGNALS // (simplex.block_size + len(self.supply) // 8)
        while (status := optimise(simplex, pivots)) == UNFINISHED:
            pass
        return status

    def _optimum(self, simplex: Any, weights: Ints, box: Box) -> Optimum:
        flow = simplex.flow[: len(weights)] + box.lower
        reduced = simplex.potential[self.tail]
        reduced -= simplex.potential[self.head]
        reduced += weights
        arcs = np.where(simplex.tree_arc < len(weights), simplex.tree_arc, -1)
        tree = Tree(simplex.parent.copy(), arcs, simplex.depth.copy())
        return Optimum(Usage.of_dense(flow), np.abs(reduced), Basis(flow, reduced, tree))

    def _describe_ray(self, direction: Usage) -> str:
        following = dict(
            zip(self.tail[direction.elements].tolist(), self.head[direction.elements].tolist(), strict=True)
        )
        nodes = [min(following)]
        for _ in following:
            nodes.append(following[nodes[-1]])
        cycle = listing([self.names[node] for node in nodes], most=20)
        return f"the cycle {cycle} has no capacity limit, and every unit sent round it improves the cost"

    def starved_nodes(self) -> Ints:
        """In an infeasible but balanced network, nodes that need more than the arcs into them can bring."""
        simplex = self._simplex(self.box)
        self._optimise(simplex, np.zeros(len(self.tail), np.int64))
        return np.flatnonzero(simplex.potential[:-1] > 0)

    def infeasible(self) -> Infeasible:
        sent, wanted = int(self.supply[self.supply > 0].sum()), -int(self.supply[self.supply < 0].sum())
        if sent != wanted:
            return Infeasible(f"the demands do not balance: {sent} is supplied in all, but {wanted} is demanded")
        if (closed := np.flatnonzero(self.box.lower > self.box.upper)).size:
            ends = self.names[self.tail[closed[0]]], self.names[self.head[closed[0]]]
            return Infeasible(f"the arc {ends!r} is forbidden by its infinite cost, but its bounds require flow")
        inside = np.zeros(len(self.supply), bool)
        inside[self.starved_nodes()] = True
        entering, leaving = inside[self.head] & ~inside[self.tail], inside[self.tail] & ~inside[self.head]
        need = -int(self.supply[inside].sum())
        room = int(self.box.upper[entering].sum() - self.box.lower[leaving].sum())
        side, verb, way = (inside, "receive", "in") if inside.mean() <= 0.5 else (~inside, "send", "out")
        nodes = listing([self.names[node] for node in np.flatnonzero(side).tolist()])
        return Infeasible(f"the nodes {nodes} must {verb} a net {need}, but the arcs' bounds let at most {room} {way}")

    def ranker(self, weights: Ints, best: Optimum) -> Ranker:
        from ..._kernels import cycles, ledger
        from ..._kernels.jit import bound

        state = cycles.new_cycles(self.tail, self.head, self.box, *best.certificate)
        read, size = bound(ledger.read_slots, state.ledger, 0, 0), len(weights)
        return Ranker(ledger.ROOT, bound(cycles.advance, state, 0), lambda cell: Usage.of_dense(read(cell, size)))

    def explorer(self, scenarios: Scenarios, box: Box) -> Explorer:
        from ..._kernels import flow_cells, flow_walk
        from ..._kernels.jit import bound

        part, hand_back = free_part(scenarios, box)
        arcs, base = part.elements, box.lower.copy()
        base[arcs] = 0
        supply = self.net_supply(base)
        nodes, ends = np.unique(np.column_stack([self.tail[arcs], self.head[arcs]]), return_inverse=True)
        if np.count_nonzero(supply[nodes]) < np.count_nonzero(supply):
            return EmptyCell()
        ends, bounds = ends.reshape(-1, 2), Box(box.lower[arcs], box.upper[arcs])
        core = Network(ends[:, 0], ends[:, 1], supply[nodes], bounds, ())
        # The padding keeps flow off free cycles that rounding has made look negative.
        sizes = mix(np.abs(part.costs), part.lam)
        padded = mix(part.costs, part.lam) + sizes * 2.0**-44
        start = core.cheapest(
            (padded / grid_unit(2 * sizes.max(initial=0) / core.weight_limit)).astype(np.int64), bounds
        )
        if start is None:
            return EmptyCell()
        base[arcs] = flow = start.certificate.flow
        ranges = np.clip(np.column_stack(bounds) - flow[:, np.newaxis], -_WIDEST_RANGE, _WIDEST_RANGE).astype(
            np.float64
        )
        moved = float(np.abs(base[scenarios.elements] - scenarios.origin).sum())
        if part.whole and moved * np.abs(scenarios.costs).max(initial=0) < 2.0**50:
            moved = 0.0
        walk = flow_cells.new_flow_walk(ends, ranges, start.certificate.tree, part, totals_at(scenarios, base), moved)
        run = bound(flow_walk.run, walk, part.lam, part.lam, 0)
        return Walk(run, walk.path.decisions, walk.reported, arcs, base, hand_back)

    def split_without_twins(self, scenarios: Scenarios, box: Box, count: int) -> list[list[Decision]] | None:
        return idle_split(self.tail, self.head, scenarios, box, count)

    def finite_box(self, costs: Any, start: Usage, count: int) -> Box:
        lower, upper = self.box
        unlimited = upper == NEVER
        if not unlimited.any():
            return self.box
        # A flow is paths from supplies, cycles that hold a limited arc, and cycles of unlimited arcs. If the last
        # kind gains nothing in any scenario, dropping them one by one gives other flows that are no worse.
        reach = int(np.maximum(self.net_supply(lower), 0).sum()) + count
        if (costs < 0).any():
            reach += int((upper - lower)[~unlimited].sum())
        if (costs[:, unlimited] < 0).any() and self._has_unlimited_cycle():
            reach += _UNLIMITED_REACH + int(np.abs(start.amounts).max(initial=0))
        return Box(lower, np.where(unlimited, lower + min(reach, 2**61), upper))

    def _has_unlimited_cycle(self) -> bool:
        closed = np.zeros_like(self.tail)
        unlimited = Box(closed, np.where(self.box.upper == NEVER, NEVER, 0))
        try:
            Network(self.tail, self.head, 0 * self.supply, unlimited, self.names).cheapest(closed - 1, unlimited)
        except Ray:
            return True
        return False

    def levelled(self, weights: Ints, box: Box) -> Ints:
        """The reduced costs, unless they are larger."""
        free = box.lower < box.upper
        narrow = Box(box.lower, np.where(free, np.minimum(box.upper, box.lower + _WIDEST_RANGE), box.upper))
        optimum = Network.solver(self, narrow)(weights)
        if optimum is None or np.abs(optimum.certificate.reduced[free]).max(initial=0) > np.abs(weights).max(initial=0):
            return weights
        return np.where(free, optimum.certificate.reduced, 0)
