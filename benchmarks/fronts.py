"""Whole Pareto fronts, beside the two-phase code and BOBA* if they are at hand, and beside published fronts."""

import json
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import mo_stream as mo

from .front_peers import boba, two_phase, xy_file
from .in_use.roads import road_network, road_queries
from .instances import MINMAX_CLASSES, ends, grid
from .table import Row, Table, Target, agreement, duration, figure
from .timing import Settings, once, race, warm

TWO_PHASE, BOBA, PUBLISHED = Target(20, 100), Target(1, 3), Target(60, 5, at_most=True)
REGRET, FIRST_POINT = Target(1, at_most=True), Target(3, 1.2, at_most=True)
ASSIGNMENTS = ((100, 0, 19), (80, 0, 99), (60, 1, 1000))
HEADER = ("Work", "mo_stream", "Against", "Its time", "Figure", "Must", "Aim", "Answers")


class Run(NamedTuple):
    ours: float
    theirs: float = np.nan
    agreed: bool = True


def ratio_row(name: str, peer: str, runs: Sequence[Run], target: Target, judged: bool = True) -> Row:
    """The figure is our time in the peer's if `target` is an upper one, and otherwise the other way round."""
    agreed = agreement(all(run.agreed for run in runs))
    if not (timed := [run for run in runs if run.theirs == run.theirs]):
        return name, duration(geometric_mean(run.ours for run in runs)), peer, "not at hand", "", "", "", agreed
    ours, theirs = geometric_mean(run.ours for run in timed), geometric_mean(run.theirs for run in timed)
    ratio = ours / theirs if target.at_most else theirs / ours
    verdicts = target.cells(ratio) if judged else ("", "")
    words = "its time" if target.at_most else "as fast"
    return name, duration(ours), peer, duration(theirs), f"{figure(ratio)}× {words}", *verdicts, agreed


def front_of(problem: Any) -> list[tuple[int, ...]]:
    return [(solution.f, list(solution.x))[0] for solution in mo.rank_pareto(problem)]


def _assignment_rows(settings: Settings, library: Path | None) -> Iterator[Row]:
    pooled = []
    for size, least, most in ASSIGNMENTS:
        if settings.wants(name := f"assignment {size}, costs {least}..{most}"):
            runs = []
            for seed in settings.seeds:
                cost = np.random.default_rng(seed).integers(least, most, (2, size, size), endpoint=True)
                seconds, points = warm(lambda cost=cost: front_of(mo.Assignments(cost)))
                theirs, their_points = two_phase(library, cost) if library else (np.nan, None)
                runs.append(Run(seconds, theirs, their_points in (None, set(points))))
            pooled += runs
            yield ratio_row(name, "two-phase", runs, TWO_PHASE, judged=False)
    if pooled:
        yield ratio_row("**assignments**", "two-phase", pooled, TWO_PHASE)


def _path_runs(net: nx.DiGraph, queries: dict[Any, int | None], roadhog: Path | None) -> Iterator[tuple[Run, Run]]:
    """For each query with its published size: the front beside BOBA*, and the least regret beside the front."""
    problem = mo.Paths(net, *next(iter(queries)))
    with xy_file(net) as graph:
        for query, size in queries.items():

            def front(query: Any = query) -> list[tuple[int, ...]]:
                return [(path.f, path.nodes)[0] for path in mo.rank_pareto(problem.between(*query))]

            def least_regret(query: Any = query) -> Any:
                best = mo.solve(mo.regret(problem.between(*query))).best
                return (best.g, best.nodes)[0]

            points, (seconds, regret_seconds) = np.array(front()), race([front, least_regret], rounds=3)
            theirs, count = boba(roadhog, graph, query) if roadhog else (np.nan, len(points))
            is_right = size in (None, len(points)) and 0 <= count - len(points) <= 2
            is_least = least_regret() == (points - points.min(axis=0)).max(axis=1).min()
            yield Run(seconds, theirs, is_right), Run(regret_seconds, seconds, is_least)


def _path_rows(settings: Settings, folder: Path, roadhog: Path | None) -> Iterator[Row]:
    answers, pooled = json.loads((folder / "answers.json").read_text(encoding="utf-8")), []

    def on_roads(path: Path, queries: list[tuple[int, int]]) -> list[tuple[Run, Run]]:
        sizes = answers[f"roads/{path.name}"]["published"].values()
        return list(_path_runs(road_network(path, 2), dict(zip(queries, sizes, strict=True)), roadhog))

    def on_grids() -> list[tuple[Run, Run]]:
        nets = (grid(120, seed=seed, scenarios=2) for seed in settings.seeds)
        return [runs for net in nets for runs in _path_runs(net, {ends(net): None}, roadhog)]

    works: dict[str, Callable[[], list[tuple[Run, Run]]]]
    works = {path.stem: partial(on_roads, path, queries) for path, queries in road_queries(folder).items()}
    for name, work in (works | {"grid 120": on_grids}).items():
        if settings.wants(f"paths, {name}"):
            fronts, regrets = zip(*work(), strict=True)
            pooled += fronts
            yield ratio_row(f"paths, {name}", "BOBA*", fronts, BOBA, judged=False)
            yield ratio_row(f"paths, {name}: least regret", "the front", regrets, REGRET)
    if pooled:
        yield ratio_row("**paths**", "BOBA*", pooled, BOBA)


def _published_front(path: Path) -> list[tuple[int, ...]]:
    data = np.load(path)
    if "edges" not in data:
        return front_of(mo.Assignments(data["cost"]))
    net, arcs = nx.Graph(), zip(data["edges"].tolist(), data["cost"].T.tolist(), strict=True)
    net.add_weighted_edges_from((*edge, cost) for edge, cost in arcs)
    return front_of(mo.Trees(net))


def _published_rows(settings: Settings, folder: Path) -> Iterator[Row]:
    for path in sorted((folder / "fronts").glob("*.npz")):
        known = sorted(map(tuple, np.load(path)["points"].tolist()))
        if settings.wants(name := f"published, {path.stem}: {len(known):,} points"):
            seconds, points = once(partial(_published_front, folder / "minmax" / path.name))
            verdicts = PUBLISHED.cells(seconds)
            yield name, duration(seconds), "", "", f"{figure(seconds)} s", *verdicts, agreement(sorted(points) == known)


def _first_point_rows(settings: Settings) -> Iterator[Row]:
    for kind in MINMAX_CLASSES:
        if kind.scenarios <= 3 and settings.wants(name := f"first point, {kind.name}"):
            runs = []
            for made in map(kind.make, settings.seeds):
                seconds, first = warm(lambda kind=kind, made=made: next(mo.rank_pareto(kind.problem(made))))
                solving, result = warm(lambda kind=kind, made=made: mo.solve(kind.problem(made)))
                runs.append(Run(seconds, solving, first.g == result.upper))
            yield ratio_row(name, "solve", runs, FIRST_POINT)


def _rows(settings: Settings, folder: Path, roadhog: Path | None, library: Path | None) -> Iterator[Row]:
    yield from _assignment_rows(settings, library)
    yield from _path_rows(settings, folder, roadhog)
    yield from _published_rows(settings, folder)
    yield from _first_point_rows(settings)


def table(settings: Settings, folder: Path, roadhog: Path | None, library: Path | None) -> Table:
    return Table("Pareto fronts, as geometric means", HEADER, _rows(settings, folder, roadhog, library))
