"""Seconds to a proved min-max optimum, beside HiGHS and CP-SAT."""

from collections.abc import Iterator, Sequence
from statistics import geometric_mean
from typing import Any

import attrs

import mo_stream as mo

from .instances import MINMAX_CLASSES, InstanceClass
from .models import model_of
from .solvers import cp_sat, highs
from .table import Row, Table, Target, agreement, figure
from .timing import Settings, once, warm

LIMIT, QUICK_LIMIT, RANKING_LIMIT = 40, 5, 2
PEERS = {"HiGHS": highs, "CP-SAT": cp_sat}
COLUMNS = ("solve", "ranking", *PEERS)
EACH, OVERALL = Target(1, 10), Target(150, 300)
GROUPS = {
    "assignments, flows, trees and paths": {"assignments", "flows", "trees", "paths"},
}


@attrs.frozen
class Run:
    """One solver on one instance. An unfinished run counts as its limit, and `g` is the best that it found."""

    seconds: float
    proved: bool
    g: float


@attrs.frozen
class Contest:
    """Every solver's run on one instance, by the name of its column."""

    runs: dict[str, Run]
    method: str

    @property
    def ratio(self) -> float:
        return min(self.runs[peer].seconds for peer in PEERS) / self.runs["solve"].seconds

    @property
    def agreed(self) -> bool:
        best = min(run.g for run in self.runs.values())
        return all(run.g == best for run in self.runs.values() if run.proved)


def _own_run(seconds: float, result: Any, limit: float) -> Run:
    proved = result.status == "optimal"
    return Run(seconds if proved else limit, proved, result.upper)


def _peer_runs(kind: InstanceClass, made: Any, order: Sequence[str], limit: float, full: bool) -> dict[str, Run]:
    region, cost = model_of(kind.family, made)
    runs = {}
    for peer in order:
        answer = PEERS[peer](region, cost, limit)
        g = float("inf") if answer.amounts is None else int((cost @ answer.amounts).max())
        runs[peer] = Run(min(answer.seconds, limit) if answer.proved else limit, answer.proved, g)
        if not full:
            limit = runs[peer].seconds  # only the faster peer counts, so the next gets no longer than this one took
    return runs


def _contests(kind: InstanceClass, seeds: range, limit: float, full: bool) -> Iterator[Contest]:
    order = list(PEERS)
    for seed in seeds:
        made = kind.make(seed)
        seconds, result = warm(lambda made=made: mo.solve(kind.problem(made), time_limit=limit))
        ranking = once(lambda made=made: mo.solve(kind.problem(made), method="ranking", time_limit=RANKING_LIMIT))
        runs = {"solve": _own_run(seconds, result, limit), "ranking": _own_run(*ranking, RANKING_LIMIT)}
        runs |= _peer_runs(kind, made, order, limit, full)
        order.sort(key=lambda peer, runs=runs: (not runs[peer].proved, runs[peer].seconds))
        yield Contest(runs, result.method)


def _mean_seconds(runs: Sequence[Run]) -> str:
    return ("" if all(run.proved for run in runs) else "> ") + figure(geometric_mean(run.seconds for run in runs))


def _row(name: str, contests: Sequence[Contest], target: Target) -> Row:
    ratios = [contest.ratio for contest in contests]
    # A solve that proves nothing meets no target, even where the peers are no better.
    judged = geometric_mean(ratios) if all(contest.runs["solve"].proved for contest in contests) else 0
    return (
        name,
        *(_mean_seconds([contest.runs[column] for contest in contests]) for column in COLUMNS),
        f"{figure(geometric_mean(ratios))}×",
        f"{figure(min(ratios))}×",
        *target.cells(judged),
        ", ".join(sorted({contest.method for contest in contests})),
        agreement(all(contest.agreed for contest in contests)),
    )


def _rows(settings: Settings, full: bool) -> Iterator[Row]:
    done: list[tuple[str, Contest]] = []
    for kind in MINMAX_CLASSES:
        if settings.wants(kind.name):
            contests = list(_contests(kind, settings.seeds, QUICK_LIMIT if settings.quick else LIMIT, full))
            done += [(kind.family, contest) for contest in contests]
            yield _row(kind.name, contests, EACH)
    for name, families in GROUPS.items() if not settings.only else ():
        yield _row(f"**all {name}**", [contest for family, contest in done if family in families], OVERALL)


def table(settings: Settings, full: bool) -> Table:
    header = ("Class", *COLUMNS, "Ratio to the faster peer", "Worst seed", "Must", "Aim", "Method", "Answers")
    return Table("Min-max: seconds to a proved optimum, as geometric means", header, _rows(settings, full))
