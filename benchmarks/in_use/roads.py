"""Queries by `between` on road networks, beside kspp if it is at hand."""

import json
import subprocess
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np

import mo_stream as mo

from ..table import Row, Table, Target, agreement, duration, figure
from ..timing import Settings, race

COUNTS = (10, 1000, 10_000)
TARGET = Target(1, 1 / 3, at_most=True)


def road_network(path: Path, scenarios: int = 1) -> nx.DiGraph:
    """As a simple graph, which the peers need: of parallel arcs, the shortest stays."""
    data, net = np.load(path), nx.DiGraph()
    net.add_nodes_from(range(data["edges"].max() + 1))
    arcs = sorted(zip(data["cost"][:scenarios].T.tolist(), data["edges"].tolist(), strict=True), reverse=True)
    net.add_weighted_edges_from((*ends, cost[0] if scenarios == 1 else cost) for cost, ends in arcs)
    net.remove_edges_from(list(nx.selfloop_edges(net)))
    return net


def road_queries(folder: Path) -> dict[Path, list[tuple[int, int]]]:
    """The pairs of nodes for which `answers.json` has a published front size."""
    answers = json.loads((folder / "answers.json").read_text(encoding="utf-8"))
    return {
        folder / name: [tuple(map(int, question.split()[1::2])) for question in entry["published"]]
        for name, entry in answers.items()
        if name.startswith("roads/")
    }


def _kspp(program: Path, graph_file: Path, ends: tuple[int, int], count: int) -> tuple[float, int]:
    """The least of three times that it prints, in whole milliseconds rounded down, and the cost of its last path."""
    command = [str(program), str(graph_file), *map(str, ends), str(count)]
    runs = [subprocess.check_output(command, text=True).split(";") for _ in range(3)]
    return max(min(float(run[5]) for run in runs), 0.001), int(runs[0][7])


def _row(name: str, problem: mo.Paths, queries: list, count: int, kspp: Path | None, graph_file: Path) -> Row:
    ours, theirs, agreed = [], [], True
    for ends in queries:

        def work(ends: tuple[int, int] = ends) -> list:
            return [(path.h, path.nodes) for path in islice(mo.rank(problem.between(*ends)), count)]

        ours += race([work])
        if kspp:
            seconds, last = _kspp(kspp, graph_file, ends, count)
            theirs.append(seconds)
            agreed &= last == work()[-1][0]
    if not kspp:
        return name, duration(geometric_mean(ours)), "not at hand", "", "", "", "", ""
    ratios = np.divide(ours, theirs)
    times, ratio = (duration(geometric_mean(column)) for column in (ours, theirs)), geometric_mean(ratios)
    return name, *times, f"{figure(ratio)}×", f"{figure(ratios.max())}×", *TARGET.cells(ratio), agreement(agreed)


def _rows(settings: Settings, folder: Path, kspp: Path | None) -> Iterator[Row]:
    for path, queries in road_queries(folder).items():
        net = road_network(path)
        problem = mo.Paths(net, *queries[0])
        with TemporaryDirectory() as scratch:
            lines = (f"a {tail} {head} {cost} 0\n" for tail, head, cost in net.edges(data="weight"))
            graph_file = Path(scratch, "roads.gr")
            graph_file.write_text(f"p sp {len(net)} {net.size()}\n{''.join(lines)}")
            del net
            for count in COUNTS:
                if settings.wants(name := f"{path.stem}: K = {count:,}"):
                    yield _row(name, problem, queries, count, kspp, graph_file)


def table(settings: Settings, folder: Path, kspp: Path | None) -> Table:
    header = ("Work", "mo_stream", "kspp", "Ratio", "Worst query", "Must", "Aim", "Answers")
    return Table("Road queries, reading h and nodes", header, _rows(settings, folder, kspp))
