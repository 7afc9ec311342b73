"""Routes on road networks that keep to a budget, beside WC-A* if it is at hand, and routes that differ."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import mo_stream as mo

from ..front_peers import wc_a, xy_file
from ..fronts import HEADER, Run, ratio_row
from ..table import Row, Table, Target
from ..timing import Settings, race
from .roads import road_network, road_queries

BUDGET, DIVERSE = Target(2, 0.5, at_most=True), Target(300, 30, at_most=True)
ROUTES, OVERLAP, DIVERSE_ON = 5, 0.5, "DC"


def _budget_runs(net: nx.DiGraph, queries: list[tuple[int, int]], roadhog: Path | None) -> Iterator[Run]:
    """The budget is halfway between its least value and that of the shortest path. The front gives the answer."""
    both, lengths = mo.Paths(net, *queries[0]), mo.Paths(net, *queries[0], "length")
    with xy_file(net) as graph:
        for ends in queries:
            front = sorted(path.f for path in mo.rank_pareto(both.between(*ends)))
            budget = (front[0][1] + front[-1][1]) // 2
            least = min(length for length, use in front if use <= budget)
            problem = mo.constrain(lengths, "use", at_most=budget)

            def work(problem: mo.Paths = problem, ends: tuple[int, int] = ends) -> int:
                best = mo.solve(problem.between(*ends)).best
                return (best.g, best.nodes)[0]

            theirs, *answer = wc_a(roadhog, graph, ends) if roadhog else (np.nan, budget, least)
            yield Run(race([work])[0], theirs, [budget, work()] == answer == [budget, least])


def _diverse_runs(net: nx.DiGraph, queries: list[tuple[int, int]]) -> Iterator[Run]:
    problem, (tails, heads, lengths) = mo.Paths(net, *queries[0], "length"), zip(*net.edges(data="length"), strict=True)
    matrix = csr_array((np.array(lengths, float), np.array([tails, heads], np.int32)), (len(net), len(net)))
    for ends in queries:

        def work(ends: tuple[int, int] = ends) -> list[int]:
            routes = mo.rank_diverse(problem.between(*ends), OVERLAP, weight="length")
            return [(route.g, route.nodes)[0] for route in islice(routes, ROUTES)]

        ours, theirs = race([work, lambda source=ends[0]: dijkstra(matrix, indices=source)], rounds=3)
        yield Run(ours, theirs, work()[0] == dijkstra(matrix, indices=ends[0])[ends[1]])


def _rows(settings: Settings, folder: Path, roadhog: Path | None) -> Iterator[Row]:
    for path, queries in road_queries(folder).items():
        net = road_network(path, 2)
        for *_, data in net.edges(data=True):
            data["length"], data["use"] = data["weight"]
        if settings.wants(name := f"{path.stem}: one budget"):
            yield ratio_row(name, "WC-A*", list(_budget_runs(net, queries, roadhog)), BUDGET)
        if path.stem == DIVERSE_ON and settings.wants(name := f"{path.stem}: {ROUTES} diverse routes"):
            yield ratio_row(name, "scipy's dijkstra", list(_diverse_runs(net, queries)), DIVERSE)


def table(settings: Settings, folder: Path, roadhog: Path | None) -> Table:
    return Table("Routes under side constraints, as geometric means", HEADER, _rows(settings, folder, roadhog))
