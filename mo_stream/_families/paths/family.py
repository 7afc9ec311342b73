"""The simple paths between two nodes."""

from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from attrs import frozen

from ..._model.boxes import NEVER, Box, Ints
from ..._model.costs import Costs
from ..._model.errors import Infeasible
from ..._model.family import Findings, Optimum, Ranker, Solver
from ..._model.labelling import Labelling
from ..._model.messages import listing
from ..._model.walks import MOST_LAYER_ARCS, Layer, Scenarios, Walk
from ..._support.usage import Usage
from ..flows.family import NetworkFamily
from .best import Digraph, TreeToTarget
from .climbing import climb
from .floors import Floors
from .labelling import labelling
from .layers import layers_of
from .negative_costs import nonnegative, reduced
from .paths_first import paths_first
from .second_best import Detours


@frozen(eq=False, slots=False)
class Routes(NetworkFamily):
    """Paths as flows of one unit. Where arcs are forced or a cycle is negative, `cheapest` may add cycles."""

    graph: Digraph
    names: list[Any]
    has_gains: bool
    """Whether some scenario has a negative cost."""
    source: int
    target: int
    refusal: str | None = None

    @property
    def weight_limit(self) -> int:
        return self.graph.weight_limit

    def start_ranking(self, weights: Ints) -> Optimum | None:
        tree = TreeToTarget(self.graph, nonnegative(self.graph, weights) if self.has_gains else weights, self.target)
        path = tree.path_from(self.source)
        return None if path is None else Optimum(path, None, tree)

    def ranker(self, weights: Ints, first: Optimum) -> Ranker:
        return Detours(first.certificate, self.source)

    @cached_property
    def tail(self) -> Ints:
        return self.graph.tail

    @cached_property
    def head(self) -> Ints:
        return self.graph.head

    @cached_property
    def supply(self) -> Ints:
        supply = np.zeros(len(self.names), np.int64)
        supply[self.source] += 1
        supply[self.target] -= 1
        return supply

    @cached_property
    def box(self) -> Box:
        tail, head, source, target = self.tail, self.head, self.source, self.target
        useful = (tail != head) & (head != source) & (tail != target) & (source != target)
        return Box.binary(self.graph.allowed & useful)

    def solver(self, box: Box) -> Solver:
        over_flows, allowed = cache(partial(NetworkFamily.solver, self, box)), box.upper > 0
        if box.lower.any():
            return over_flows()

        def solve(weights: Ints) -> Optimum | None:
            if (lengths := reduced(self.graph, np.where(allowed, weights, NEVER))) is None:
                return over_flows()(weights)
            tree = TreeToTarget(self.graph, lengths, self.target)
            path = tree.path_from(self.source)
            return None if path is None else Optimum(path, tree.penalties(self.source))

        return solve

    def walk(self, scenarios: Scenarios, box: Box) -> Walk:
        over_flows = partial(NetworkFamily.walk, self, scenarios)
        return paths_first(self.graph, self.source, self.target, scenarios, box, over_flows)

    def layers(self, box: Box) -> list[Layer] | None:
        if box.lower.any() or len(arcs := np.flatnonzero(box.upper)) > MOST_LAYER_ARCS // 4:
            return None
        return layers_of(arcs, self.tail, self.head, self.source, self.target)

    def labelling(self, costs: Costs) -> Labelling | None:
        return labelling(self.graph, self.source, self.target, costs)

    def has_own_search(self, costs: Costs) -> bool:
        return costs.sides is not None and any(row.is_lower_limit for row in costs.sides.rows)

    def own_search(self, costs: Costs, box: Box, wanted: Callable[[], Any]) -> Findings | None:
        return climb(self, costs, box, wanted)

    def on_floors(self, floors: Floors) -> "Routes":
        """From the source on the first floor to the target on the last."""
        (tail, head), names = floors.ends(self.tail, self.head, len(self.names)), self.names * floors.floor_count
        graph = Digraph(tail, head, len(names), np.ones(len(tail), bool))
        return Routes(graph, names, self.has_gains, self.source, len(names) - len(self.names) + self.target)

    def endless_part(self) -> None:
        return None

    def repair(self, usage: Usage) -> Usage:
        return self.graph.simple_path(usage, self.source, self.target)

    def infeasible(self) -> Infeasible:
        reached = np.flatnonzero(self.graph.distances_from(self.source, np.zeros_like(self.tail)) == 0)
        return Infeasible(
            f"the target {self.names[self.target]!r} cannot be reached from the source {self.names[self.source]!r}: "
            f"no edge of finite cost leads out of the nodes {listing([self.names[node] for node in reached.tolist()])}"
        )
