"""Side constraints: seconds to a proved optimum beside HiGHS and CP-SAT, and the cost of ranking under them."""

import json
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import mo_stream as mo

from .contests import PEERS, RATIO_COLUMNS, Contest, contest_row, own_run, peer_runs
from .instances import InstanceClass, assignment, costs, flow, graph, grid, instance_class
from .models import Region, counting_region, limited, model_of, path_region
from .table import DIFFER, Row, Table, Target, figure
from .timing import Settings, once, warm

LIMIT, QUICK_LIMIT, SHARE, RANKED = 40, 5, 0.8, 1000
EACH, OVERALL, PUBLIC, RANKING = Target(3, 200), Target(30, 200), Target(1, 10), Target(30, 5, at_most=True)
CLASSES = (
    (instance_class("assignments", assignment, 100), 1),
    (instance_class("assignments", assignment, 50), 3),
    (instance_class("assignments", assignment, 40, scenarios=2), 1),
    (instance_class("flows", flow, 256, 2048, 50), 2),
    (instance_class("flows", flow, 256, 2048, 50, scenarios=2), 1),
    (instance_class("trees", graph, 50, 500), 1),
    (instance_class("paths", grid, 60), 1),
    (instance_class("paths", grid, 30), 3),
)


class Budgeted(NamedTuple):
    """`build` goes from the user's object to the constrained problem; the rest is the peers' model."""

    build: Callable[[], Any]
    region: Region
    cost: np.ndarray


def _constrained(problem: Any, weights: list[Any], limits: list[int]) -> Any:
    for weight, limit in zip(weights, limits, strict=True):
        problem = mo.constrain(problem, weight, at_most=limit)
    return problem


def _name_rows(net: nx.Graph, rows: np.ndarray) -> list[str]:
    names = [f"use {index}" for index in range(len(rows))]
    for name, row in zip(names, rows.tolist(), strict=True):
        nx.set_edge_attributes(net, dict(zip(net.edges, row, strict=True)), name)
    return names


def budgeted(kind: InstanceClass, count: int, seed: int) -> Budgeted:
    """With further uniform weights, each limited to a share of what the optimum without them uses."""
    made = kind.make(seed)
    region, cost = model_of(kind.family, made, kind.scenarios)
    top = 100 if kind.family == "flows" else 1000
    rows = costs(np.random.default_rng([seed, 1]), cost.shape[1], count, "uniform", top)
    x = mo.solve(kind.problem(made)).best.x
    if isinstance(made, np.ndarray):
        weights, keys = list(rows.reshape(count, *made.shape[-2:])), np.ndindex(made.shape[-2:])
    else:
        weights, keys = _name_rows(made, rows), made.edges
    limits = (SHARE * rows @ [x.get(key, 0) for key in keys]).astype(int).tolist()
    return Budgeted(lambda: _constrained(kind.problem(made), weights, limits), limited(region, rows, limits), cost)


def _read_constrained_paths(numbers: np.ndarray) -> Budgeted:
    nodes, arcs, count = numbers[:3].tolist()
    limits, table = numbers[3 + count : 3 + 2 * count].tolist(), numbers[-arcs * (3 + count) :].reshape(arcs, -1)
    net, names = nx.MultiDiGraph(), [f"use {index}" for index in range(count)]
    net.add_edges_from((*row[:2], dict(zip(["weight", *names], row[2:], strict=True))) for row in table.tolist())
    region = limited(path_region(nodes, (table[:, :2] - 1).tolist(), 0, nodes - 1), table[:, 3:].T, limits)
    return Budgeted(lambda: _constrained(mo.Paths(net, 1, nodes), names, limits), region, table[None, :, 2])


def _read_generalised_assignment(numbers: np.ndarray) -> Budgeted:
    agents, jobs = numbers[:2].tolist()
    (cost, use), limits = numbers[2:-agents].reshape(2, agents * jobs), numbers[-agents:].tolist()
    agent_of, job_of = np.divmod(np.arange(agents * jobs), jobs)
    rows = use * (agent_of == np.arange(agents)[:, None])
    region = limited(counting_region(job_of[:, None], [1] * jobs, [1] * jobs), rows, limits)
    return Budgeted(
        lambda: _constrained(mo.Bases(cost, mo.partition_matroid(job_of.tolist())), list(rows), limits),
        region,
        cost[None],
    )


def read_budgeted(path: Path) -> Budgeted:
    numbers = np.array(path.read_text().split(), np.int64)
    return (_read_constrained_paths if path.name.startswith("rcsp") else _read_generalised_assignment)(numbers)


def _contest(instance: Budgeted, order: list[str], limit: float, full: bool) -> Contest:
    solving = warm(lambda: mo.solve(instance.build(), time_limit=limit))
    return Contest({"solve": own_run(*solving, limit)} | peer_runs(instance.region, instance.cost, order, limit, full))


def _ranking_in_solves(instance: Budgeted, contest: Contest) -> float:
    seconds, _ = once(lambda: [list(s.x) for s in islice(mo.rank(instance.build()), RANKED)])
    return seconds / contest.runs["solve"].seconds


def _rows(settings: Settings, full: bool) -> Iterator[Row]:
    columns, limit, pooled = ("solve", *PEERS), QUICK_LIMIT if settings.quick else LIMIT, []
    for kind, count in CLASSES:
        if settings.wants(name := f"{kind.name}, {count} budget{'s' * (count > 1)}"):
            order, instances = list(PEERS), [budgeted(kind, count, seed) for seed in settings.seeds]
            contests = [_contest(instance, order, limit, full) for instance in instances]
            ranking = geometric_mean(map(_ranking_in_solves, instances, contests))
            pooled += contests
            yield *contest_row(name, contests, columns, EACH), figure(ranking), *RANKING.cells(ranking)
    if not settings.only:
        yield *contest_row("**all**", pooled, columns, OVERALL), "", "", ""


def table(settings: Settings, full: bool) -> Table:
    header = ("Class", "solve", *PEERS, *RATIO_COLUMNS, f"{RANKED:,} ranked, in solves", "Must", "Aim")
    return Table("Side constraints: seconds to a proved optimum, as geometric means", header, _rows(settings, full))


def _public_rows(settings: Settings, folder: Path) -> Iterator[Row]:
    for name, entry in json.loads((folder / "answers.json").read_text(encoding="utf-8")).items():
        if name.startswith("budgets/") and settings.wants(name):
            contest = _contest(read_budgeted(folder / name), ["HiGHS"], QUICK_LIMIT if settings.quick else LIMIT, True)
            known, found = entry["published"]["min_cost"], contest.runs["solve"]
            *cells, _, must, aim, agreed = contest_row(Path(name).stem, [contest], ("solve", "HiGHS"), PUBLIC)
            is_right = found.g == known if found.proved else found.g >= known
            yield *cells, must, aim, str(known), str(found.g), agreed if is_right else DIFFER


def public_table(settings: Settings, folder: Path) -> Table:
    header = ("File", "solve", "HiGHS", "Ratio", "Must", "Aim", "Published", "Found", "Answers")
    return Table("Public instances with budgets: seconds to a proved optimum", header, _public_rows(settings, folder))
