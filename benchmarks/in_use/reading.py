"""What it costs to read a solution, beside a plain dict of the same size."""

from collections.abc import Callable, Iterator
from itertools import islice
from statistics import geometric_mean
from typing import Any

import mo_stream as mo

from ..instances import InstanceClass, float_assignment, flow, graph, grid, instance_class
from ..table import Row, Table, Target, duration, figure
from ..timing import Settings, race

COUNT = 5000
KINDS = (
    instance_class("flows", flow, 1024, 8192, 1000, scenarios=3),
    InstanceClass("float assignment 100", "assignments", 1, lambda seed: float_assignment(100, seed=seed)),
    instance_class("trees", graph, 100, 1000),
    instance_class("paths", grid, 60),
)
TARGETS = {
    "list(s.x.items()) beyond h, in plain dicts": Target(1.5, 0.5, at_most=True),
    "g, in readings of h": Target(1.5, 1.1, at_most=True),
    "to_dict() beyond h, in plain dicts": Target(5, 3, at_most=True),
}


def _run(kind: InstanceClass, seed: int) -> list[float]:
    problem = kind.problem(kind.make(seed))
    first = next(mo.rank(problem))
    keys, amounts = list(first.x), list(first.x.values())

    def reading(read: Callable[[Any], Any]) -> Callable[[], None]:
        def work() -> None:
            for solution in islice(mo.rank(problem, lam=first.lam), COUNT):
                read(solution)

        return work

    def plain_dicts() -> None:
        for _ in range(COUNT):
            dict(zip(keys, amounts))  # noqa: B905 (the quickest form)

    reads = [lambda s: s.h, lambda s: list(s.x.items()), lambda s: s.g, lambda s: s.to_dict()]
    h, items, g, as_dict, plain = race([*map(reading, reads), plain_dicts], rounds=5)
    return [h / COUNT, plain / COUNT, max(items - h, 1e-9) / plain, g / h, (as_dict - h) / plain]


def _rows(settings: Settings) -> Iterator[Row]:
    for kind in KINDS:
        if settings.wants(kind.name):
            h, plain, *ratios = map(geometric_mean, zip(*(_run(kind, seed) for seed in settings.seeds), strict=True))
            for (work, target), ratio in zip(TARGETS.items(), ratios, strict=True):
                yield kind.name, duration(h), duration(plain), work, f"{figure(ratio)}×", *target.cells(ratio)


def table(settings: Settings) -> Table:
    header = ("Class", "A solution with h", "Plain dict", "Reading", "Ratio", "Must", "Aim")
    return Table(f"Reading {COUNT:,} solutions", header, _rows(settings))
