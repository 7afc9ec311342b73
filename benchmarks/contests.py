"""One instance solved by the library and by the general solvers."""

from collections.abc import Callable, Sequence
from statistics import geometric_mean
from typing import Any

import attrs
import numpy as np

from .models import Region
from .solvers import cp_sat, highs
from .table import Row, Target, agreement, figure

PEERS: dict[str, Callable[..., Any]] = {"HiGHS": highs, "CP-SAT": cp_sat}
RATIO_COLUMNS = ("Ratio to the faster peer", "Worst seed", "Must", "Aim", "Answers")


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

    @property
    def ratio(self) -> float:
        return min(run.seconds for name, run in self.runs.items() if name in PEERS) / self.runs["solve"].seconds

    @property
    def agreed(self) -> bool:
        best = min(run.g for run in self.runs.values())
        return all(run.g == best for run in self.runs.values() if run.proved)


def own_run(seconds: float, result: Any, limit: float) -> Run:
    proved = result.status == "optimal"
    return Run(seconds if proved else limit, proved, result.upper)


def peer_runs(region: Region, cost: np.ndarray, order: list[str], limit: float, full: bool) -> dict[str, Run]:
    """Runs the peers in `order`, and then sorts that so that the faster goes first next time."""
    runs = {}
    for peer in order:
        answer = PEERS[peer](region, cost, limit)
        g = float("inf") if answer.amounts is None else int((cost @ answer.amounts).max())
        runs[peer] = Run(min(answer.seconds, limit) if answer.proved else limit, answer.proved, g)
        if not full:
            limit = runs[peer].seconds  # only the faster peer counts, so the next gets no longer than this one took
    order.sort(key=lambda peer: (not runs[peer].proved, runs[peer].seconds))
    return runs


def _mean_seconds(runs: Sequence[Run]) -> str:
    return ("" if all(run.proved for run in runs) else "> ") + figure(geometric_mean(run.seconds for run in runs))


def contest_row(name: str, contests: Sequence[Contest], columns: Sequence[str], target: Target) -> Row:
    """The name, the seconds of each of `columns`, and the `RATIO_COLUMNS`."""
    ratios = [contest.ratio for contest in contests]
    # A solve that proves nothing meets no target, even where the peers are no better.
    judged = geometric_mean(ratios) if all(contest.runs["solve"].proved for contest in contests) else 0
    return (
        name,
        *(_mean_seconds([contest.runs[column] for contest in contests]) for column in columns),
        f"{figure(geometric_mean(ratios))}×",
        f"{figure(min(ratios))}×",
        *target.cells(judged),
        agreement(all(contest.agreed for contest in contests)),
    )
