"""Public instances against their known answers.

The folder's answers.json maps each file to {"published" or "computed": {question: answer}}. A file is DIMACS, or an
.npz with `cost` (scenarios first) and, for a graph, `edges`. A question names two nodes when it is about a path.
"""

import json
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from math import isclose
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import mo_stream as mo

from .table import Row, Table, Target, agreement, duration
from .timing import Settings, once, warm

STREAMED, QUICK_STREAMED = 10_000, 100
PROOF_SECONDS = Target(4, at_most=True)
GIVE_UP_SECONDS = 40
FOLDERS = ("dimacs/", "minmax/")


def _terminals(question: str) -> list[int]:
    return [int(node) for node in re.findall(r"\d+", question)]


def _read_dimacs(path: Path, question: str) -> Any:
    if question == "max_weight_matching":
        return mo.read(path, maximize=True, unmatched=(0, 0))
    return mo.read(path, **dict(zip(("source", "target"), _terminals(question), strict=False)))


def _ranking_cells(path: Path, question: str, expected: int, count: int) -> Row:
    problem = _read_dimacs(path, question)
    reading, _ = once(partial(_read_dimacs, path, question))
    first, _ = warm(lambda: next(mo.rank(problem)))
    seconds, costs = warm(lambda: [solution.h for solution in islice(mo.rank(problem), count)])
    ordered = costs == sorted(costs, reverse=question.startswith("max"))
    work = f"read {duration(reading)}, first {duration(first)}, {len(costs):,} in order"
    return str(costs[0]), work, duration(seconds), "", agreement(ordered and costs[0] == expected)


def _minmax_problem(cost: np.ndarray, edges: np.ndarray | None, terminals: list[int]) -> Any:
    if edges is None:
        return mo.Assignments(cost)
    net = nx.MultiDiGraph() if terminals else nx.Graph()
    net.add_weighted_edges_from((*edge, weight) for edge, weight in zip(edges.tolist(), cost.T.tolist(), strict=True))
    return mo.Paths(net, *terminals) if terminals else mo.Trees(net)


def _minmax_cells(path: Path, question: str, expected: float) -> Row:
    with np.load(path) as arrays:
        build = partial(_minmax_problem, arrays["cost"], arrays.get("edges"), _terminals(question))
    seconds, result = warm(lambda: mo.solve(build(), time_limit=GIVE_UP_SECONDS))
    # Float answers are recorded to six decimals.
    agreed = result.status == "optimal" and isclose(result.best.g, expected, rel_tol=0, abs_tol=1e-6)
    must, _ = PROOF_SECONDS.cells(seconds)
    return str(round(result.best.g, 6)), f"solve: {result.status}", duration(seconds), must, agreement(agreed)


def _rows(settings: Settings, folder: Path) -> Iterator[Row]:
    count = QUICK_STREAMED if settings.quick else STREAMED
    for name, entry in json.loads((folder / "answers.json").read_text()).items():
        answers = entry.get("published", {}) | entry.get("computed", {})
        answers.pop("front_size", None)  # the table of fronts checks every point
        cells = _minmax_cells if name.endswith(".npz") else partial(_ranking_cells, count=count)
        for question, expected in answers.items() if settings.wants(name) and name.startswith(FOLDERS) else ():
            yield name, question, str(expected), *cells(folder / name, question, expected)


def table(settings: Settings, folder: Path) -> Table:
    header = ("File", "Question", "Known", "Found", "Work", "Time", "Must (s)", "Answers")
    return Table("Public instances", header, _rows(settings, folder))
