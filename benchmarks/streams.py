"""The speed of the streams beside their peers."""

from collections.abc import Callable
from functools import partial
from statistics import geometric_mean
from typing import Any

import attrs

from . import stream_peers as peers
from .instances import InstanceClass, assignment, flow, graph, grid, instance_class
from .table import Row, Table, Target, agreement, duration, figure
from .timing import Settings, once, ranked_costs, warm

FLOWS = instance_class("flows", flow, 1024, 8192, 1000)
ASSIGNMENTS = instance_class("assignments", assignment, 100)
TREES = instance_class("trees", graph, 100, 1000)
PATHS = instance_class("paths", grid, 60)


@attrs.frozen
class Race:
    """`count` solutions beside a peer's first `peer_count`.

    A target that is `at_most` counts the whole stream in solves of the peer. Any other is a speed-up per solution.
    """

    kind: InstanceClass
    count: int
    peer_name: str
    peer: Callable[[Any, int], peers.Work]
    peer_count: int
    target: Target

    @property
    def name(self) -> str:
        return f"{self.kind.name}: K = {self.count:,}"

    def ratio(self, ours: float, theirs: float) -> float:
        return ours / theirs if self.target.at_most else (theirs / self.peer_count) / (ours / self.count)


RACES = (
    Race(FLOWS, 10_000, "OR-Tools SimpleMinCostFlow", peers.ortools_flow, 1, Target(100, 30, at_most=True)),
    Race(FLOWS, 1, "networkx network_simplex", peers.network_simplex, 1, Target(10, 25)),
    Race(ASSIGNMENTS, 10_000, "scipy linear_sum_assignment", peers.scipy_assignment, 1, Target(1000, 300, True)),
    Race(
        instance_class("assignments", assignment, 500),
        1000,
        "scipy linear_sum_assignment",
        peers.scipy_assignment,
        1,
        Target(18, 5, at_most=True),
    ),
    Race(TREES, 10_000, "networkx SpanningTreeIterator", peers.tree_iterator, 30, Target(2000, 10_000)),
    Race(
        instance_class("arborescences", graph, 30, 150, both_ways=True),
        2000,
        "networkx ArborescenceIterator",
        peers.tree_iterator,
        8,
        Target(2000, 10_000),
    ),
    Race(PATHS, 200, "scipy yen", peers.scipy_yen, 200, Target(50, 200)),
    Race(
        instance_class("matchings", graph, 60, 300),
        1000,
        "Murty-Lawler over networkx",
        peers.lawler_matchings,
        30,
        Target(20, 200),
    ),
    Race(
        instance_class("matchings", graph, 600, 3000),
        100,
        "rustworkx max_weight_matching",
        peers.rustworkx_matching,
        1,
        Target(30, 5, at_most=True),
    ),
    Race(
        instance_class("cuts", graph, 200, 1000),
        1000,
        "Murty-Lawler over networkx",
        peers.lawler_cuts,
        5,
        Target(20, 200),
    ),
)


def _run(race: Race, seed: int) -> tuple[float, float, bool]:
    made = race.kind.make(seed)
    ours, costs = warm(partial(ranked_costs, race.kind, made, race.count))
    # A peer that ranks takes seconds and has nothing to warm up.
    theirs, expected = (warm if race.peer_count == 1 else once)(race.peer(made, race.peer_count))
    return ours, theirs, len(costs) == race.count and costs == sorted(costs) and costs[: race.peer_count] == expected


def _row(race: Race, seeds: range) -> Row:
    ours, theirs, agreed = zip(*(_run(race, seed) for seed in seeds), strict=True)
    ratios = list(map(race.ratio, ours, theirs))
    ratio = geometric_mean(ratios)
    return (
        race.name,
        duration(geometric_mean(ours)),
        race.peer_name + (f", first {race.peer_count}" if race.peer_count > 1 else ""),
        duration(geometric_mean(theirs) / race.peer_count),
        figure(ratio) + (" solves" if race.target.at_most else "× faster"),
        figure(race.target.worst(ratios)),
        *race.target.cells(ratio),
        agreement(all(agreed)),
    )


def table(settings: Settings) -> Table:
    header = ("Work", "mo_stream", "Peer", "Peer, a solution", "Ratio", "Worst seed", "Must", "Aim", "Answers")
    return Table("Streams", header, (_row(race, settings.seeds) for race in RACES if settings.wants(race.name)))
