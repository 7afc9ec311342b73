"""A tracker's frames, beside the two specialised libraries if they are at hand."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from importlib.util import find_spec
from itertools import islice
from pathlib import Path

import numpy as np

import mo_stream as mo

from ..instances import frame
from ..table import Row, Table, Target, agreement, duration, figure
from ..timing import Settings, race

SIZES = ((5, 10), (10, 20), (20, 100), (50, 200), (200, 200), (100, 10_000))
EACH, MEAN = Target(2, 0.5, at_most=True), Target(1, 0.5, at_most=True)
FORBIDDEN = 1e9

Work = Callable[[], list]


def _ours(cost: np.ndarray, count: int) -> Work:
    return lambda: [(s.h, list(s.x)) for s in islice(mo.rank_assignments(cost, unmatched=(0, 0)), count)]


def _murty(cost: np.ndarray, count: int) -> list[Work]:
    """Its dense and its sparse solver; the faster counts."""
    murty, finite = import_module("murty"), np.minimum(cost, FORBIDDEN)
    return [
        lambda: [(found.cost, found.ass) for found in murty.murty(finite, count)],
        lambda: [(found.cost, found.ass) for found in murty.murty_sparse(finite, count, max_val=FORBIDDEN / 2)],
    ]


def _fastmurty(folder: Path, cost: np.ndarray, count: int) -> Work:
    """Its sparse matrix, its workspace and its output arrays are made outside the timing."""
    with contextlib.chdir(folder):  # it loads its library from the working folder
        sys.path.insert(0, ".")
        link = import_module("mhtdaClink")
        sys.path.pop(0)
    (height, width), allowed = cost.shape, np.isfinite(cost)
    matrix = link.sparsifyByRow(np.minimum(cost, FORBIDDEN), int(allowed.sum(axis=1).max()))
    priors = np.ones((1, height), bool), np.zeros(1), np.ones((1, width), bool), np.zeros(1)
    pairs, costs = np.zeros((count, height + width, 2), np.int32), np.zeros(count)
    workspace = link.allocateWorkvarsforDA(height, width, count)

    def work() -> list:
        link.mhtda(matrix, *priors, pairs, costs, workspace)
        return list(zip(costs.tolist(), pairs, strict=True))

    return work


def _run(size: int, count: int, seed: int, fastmurty: Path | None) -> tuple[float, float, float, bool]:
    cost = frame(size, seed=seed)
    murty = _murty(cost, count) if find_spec("murty") else []
    works = [_ours(cost, count), *murty, *([_fastmurty(fastmurty, cost, count)] if fastmurty else [])]
    ours, *theirs = race(works)
    found, *expected = ([total for total, _ in work()] for work in works)
    agreed = all(np.allclose(found, other[: len(found)]) for other in expected)
    return ours, min(theirs[: len(murty)], default=np.nan), theirs[-1] if fastmurty else np.nan, agreed


def _ratio(ours: float, theirs: float) -> str:
    return "not at hand" if np.isnan(theirs) else f"{figure(ours / theirs)}× its {duration(theirs)}"


def _rows(settings: Settings, fastmurty: Path | None) -> Iterator[Row]:
    means = []
    for size, count in SIZES:
        if settings.wants(name := f"frame {size}: K = {count:,}"):
            *times, agreed = zip(*(_run(size, count, seed, fastmurty) for seed in settings.seeds), strict=True)
            ours, murty, fast = np.exp(np.log(times).mean(axis=1))
            means.append((ours, murty, fast))
            peers = _ratio(ours, murty), _ratio(ours, fast)
            yield name, duration(ours), *peers, *EACH.cells(ours / murty), agreement(all(agreed))
    ours, murty, fast = np.exp(np.log(means).mean(axis=0))
    yield "**mean**", duration(ours), _ratio(ours, murty), _ratio(ours, fast), *MEAN.cells(ours / murty), ""


def table(settings: Settings, fastmurty: Path | None) -> Table:
    header = ("Work", "mo_stream", "murty", "fastmurty", "Must", "Aim", "Answers")
    return Table("Frames, reading h and list(x)", header, _rows(settings, fastmurty))
