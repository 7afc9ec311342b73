"""Whole flows in a network: the family behind flows, and behind every problem that is a flow in disguise."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
from attrs import frozen

from ..._model.boxes import NEVER, Box, Ints
from ..._model.errors import Infeasible
from ..._model.family import ENDLESS_REACH, Balances, Family, Optimum, Ranker, Ray, Solver
from ..._model.messages import listing
from ..._model.scanning import largest_magnitude
from ..._model.walks import Decision, Scenarios, Walk
from ..._ranking.mixing import in_units, mix, sizes
from ..._ranking.weights import grid_unit
from ..._search.walks import EmptyWalk, free_columns
from ..._support.usage import Usage
from .best import OPTIMAL, UNBOUNDED, Simplex, contracted, net_supply
from .idle_cycles import idle_split
from .second_best import Cycles
from .walk import FlowWalk

_WIDEST_RANGE = 2**50
_LONGEST_CHANGE = 2**20


class Basis(NamedTuple):
    """An optimal tree. The last node is an artificial root, and -1 is the artificial arc that leads to it."""

    flow: Ints
    reduced: Ints
    parent: Ints
    tree_arc: Ints
    depth: Ints


class NetworkFamily(Family):
    """Arc e runs from tail[e] to head[e], and supply[v] more leaves node v than enters it.

    A family whose streams need none of these may work them out on first use.
    """

    if TYPE_CHECKING:

        @property
        def tail(self) -> Ints: ...
        @property
        def head(self) -> Ints: ...
        @property
        def supply(self) -> Ints: ...
        @property
        def names(self) -> Sequence[Any]:
            """The nodes, as error messages call them."""

    ranks_fast = True
    uncapped: ClassVar[bool] = False
    """Whether the supplies alone keep every arc within its upper bound. Without those, no reduced cost is negative."""

    @property
    def weight_limit(self) -> int:
        return 2**60 // (len(self.supply) + 1)

    def cheapest(self, weights: Ints, box: Box) -> Optimum | None:
        return self.solver(box)(weights)

    def solver(self, box: Box) -> Solver:
        if self.supply.sum() != 0 or np.count_nonzero(box.lower > box.upper):
            return lambda weights: None
        simplex = Simplex(self.tail, self.head, self.supply, box, self.uncapped)

        def solve(weights: Ints) -> Optimum | None:
            status = simplex.optimise(weights)
            if status == OPTIMAL:
                usage, penalty, *basis = simplex.optimum()
                return Optimum(usage, penalty, Basis(*basis))
            if status == UNBOUNDED:
                direction = simplex.ray()
                if simplex.optimise(np.zeros_like(weights)) == OPTIMAL:
                    raise Ray(self.describe_ray(direction), direction)
            return None

        return solve

    def describe_ray(self, direction: Usage) -> str:
        following = dict(
            zip(self.tail[direction.elements].tolist(), self.head[direction.elements].tolist(), strict=True)
        )
        nodes = [min(following)]
        while nodes[-1] in following:
            nodes.append(following.pop(nodes[-1]))
        cycle = listing([self.names[node] for node in nodes[nodes.index(nodes[-1]) :]], most=20)
        if direction.count >= len(nodes) - nodes.index(nodes[-1]):
            return f"the cycle {cycle} and others have no capacity limit, and together improve the cost without end"
        return f"the cycle {cycle} has no capacity limit, and every unit sent round it improves the cost"

    def starved_nodes(self) -> Ints:
        """In an infeasible but balanced network, nodes that need more than the arcs into them can bring."""
        simplex = Simplex(self.tail, self.head, self.supply, self.box, self.uncapped)
        simplex.optimise(np.zeros(len(self.tail), np.int64))
        return np.flatnonzero(simplex.potentials() > 0)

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

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        return Cycles(self.tail, self.head, self.box, first.certificate)

    def walk(self, scenarios: Scenarios, box: Box) -> Walk:
        """Through the network of the free arcs, from its cheapest flow under the scenarios' λ."""
        columns = free_columns(scenarios, box)
        arcs, base = scenarios.elements[columns], box.lower.copy()
        base[arcs] = 0
        parts = contracted(self.tail, self.head, net_supply(self.tail, self.head, self.supply, base), arcs)
        if parts is None:
            return EmptyWalk()
        free, costs = Network(*parts, Box(box.lower[arcs], box.upper[arcs]), ()), scenarios.costs.take(columns, axis=1)
        # The padding keeps flow off free cycles that rounding has made look negative.
        magnitudes, limit = sizes(costs, scenarios.lam), free.weight_limit
        padded = mix(costs, scenarios.lam) + magnitudes * 2.0**-44
        start = free.solver(free.box)(in_units(padded, grid_unit(2 * largest_magnitude(magnitudes) / limit), limit))
        if start is None:
            return EmptyWalk()
        base[arcs] = start.certificate.flow
        moved = float(np.abs(base[scenarios.elements] - scenarios.origin).sum(dtype=np.float64))
        if scenarios.whole and moved * largest_magnitude(scenarios.costs) < 2.0**50:
            moved = 0.0
        return FlowWalk(scenarios, columns, base, free, costs, start.certificate, moved)

    def balances(self, optimum: Optimum) -> Balances | None:
        basis = optimum.certificate
        return Balances(self.tail, self.head, self.supply, basis.reduced) if isinstance(basis, Basis) else None

    def with_counters(self, ranges: Box) -> Family:
        """Each is a loop."""
        loops, box = np.zeros_like(ranges.lower), Box(*map(np.append, self.box, ranges))
        return Network(np.append(self.tail, loops), np.append(self.head, loops), self.supply, box, ())

    def split_without_twins(self, scenarios: Scenarios, box: Box, count: int) -> list[list[Decision]] | None:
        return idle_split(self.tail, self.head, scenarios, box, count)

    def finite_box(self, rows: Any, reach: int, count: int) -> Box:
        lower, upper = self.box
        unlimited = upper == NEVER
        if not unlimited.any():
            return self.box
        # A flow is paths from supplies, cycles that hold a limited arc, and cycles of unlimited arcs. If the last
        # kind gains nothing in any scenario, dropping them one by one gives other flows that are no worse.
        most = int(np.maximum(net_supply(self.tail, self.head, self.supply, lower), 0).sum()) + count
        if (rows < 0).any():
            most += int((upper - lower)[~unlimited].sum())
        if (rows[:, unlimited] < 0).any() and self.endless_part():
            most += ENDLESS_REACH + reach
        return Box(lower, np.where(unlimited, lower + min(most, 2**61), upper))

    def endless_part(self) -> Family | None:
        unlimited, closed = self.box.upper == NEVER, np.zeros_like(self.tail)
        if not unlimited.any():
            return None
        cycles = Network(self.tail, self.head, 0 * self.supply, Box(closed, unlimited * _LONGEST_CHANGE), self.names)
        longest = cycles.cheapest(closed - 1, cycles.box)
        return cycles if longest and longest.usage.count else None

    def levelled(self, weights: Ints, box: Box) -> Ints:
        """The reduced costs, unless they are larger."""
        free = box.lower < box.upper
        narrow = Box(box.lower, np.where(free, np.minimum(box.upper, box.lower + _WIDEST_RANGE), box.upper))
        optimum = NetworkFamily.solver(self, narrow)(weights)
        if optimum is None or np.abs(optimum.certificate.reduced[free]).max(initial=0) > np.abs(weights).max(initial=0):
            return weights
        return np.where(free, optimum.certificate.reduced, 0)


@frozen(eq=False, slots=False)
class Network(NetworkFamily):
    tail: Ints
    head: Ints
    supply: Ints
    box: Box
    names: Sequence[Any]
