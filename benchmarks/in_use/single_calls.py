"""One call from the user's object to the answer, where set-up is all there is, and where the first solve is."""

from collections.abc import Callable, Iterator
from statistics import geometric_mean
from typing import Any

import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment

import mo_stream as mo

from ..instances import assignment, float_assignment, flow, graph, instance_class, selection
from ..table import Row, Table, Target, agreement, duration, figure
from ..timing import Settings, race

Pair = tuple[Callable[[], Any], Callable[[], Any]]

SMALL = (
    instance_class("flows", flow, 6, 10, 5),
    instance_class("assignments", assignment, 5),
    *(instance_class(family, graph, 6, 8) for family in ("trees", "paths", "matchings", "cuts")),
    instance_class("arborescences", graph, 6, 8, both_ways=True),
    instance_class("selection", selection, 10, scenarios=1),
)


def _four_nodes(seed: int) -> Pair:
    net = graph(4, 5, seed=seed)
    return (
        lambda: [path.nodes for path in mo.rank_paths(net, 0, 3)],
        lambda: list(map(tuple, nx.shortest_simple_paths(net, 0, 3, "weight"))),
    )


def _large_assignment(seed: int) -> Pair:
    cost = float_assignment(2000, seed=seed)
    return (
        lambda: list(next(mo.rank_assignments(cost)).x),
        lambda: list(enumerate(linear_sum_assignment(cost)[1].tolist())),
    )


RACES = (
    ("all paths of a 4-node graph", "networkx shortest_simple_paths", _four_nodes, Target(1, 0.5, at_most=True)),
    ("the first of a float assignment 2000", "scipy linear_sum_assignment", _large_assignment, Target(1, 1 / 3, True)),
)


def _rows(settings: Settings) -> Iterator[Row]:
    for name, peer, works, target in RACES:
        if settings.wants(name):
            pairs = list(map(works, settings.seeds))
            ours, theirs = map(geometric_mean, np.transpose([race(pair) for pair in pairs]))
            agreed = all(own() == other() for own, other in pairs)
            ratio = f"{figure(ours / theirs)}× its {duration(theirs)}"
            yield name, duration(ours), peer, ratio, *target.cells(ours / theirs), agreement(agreed)
    for kind in SMALL:
        if settings.wants(name := f"the first of {kind.name}"):
            made = map(kind.make, settings.seeds)
            times = race([lambda one=one, kind=kind: list(next(mo.rank(kind.problem(one))).x) for one in made])
            yield name, duration(geometric_mean(times)), "", "", "", "", ""


def table(settings: Settings) -> Table:
    return Table("Single calls", ("Work", "mo_stream", "Peer", "Ratio", "Must", "Aim", "Answers"), _rows(settings))
