"""Time `solve` on a structured case beside HiGHS and CP-SAT, each on one core and in CPU seconds."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from time import perf_counter, process_time
from typing import Any

import attrs
import numpy as np

import mo_stream as mo

from ..models import Region
from ..solvers import Answer, cp_sat, highs
from .checks import check_result
from .judge import HIGHS_SECONDS, Judge, Score
from .structured import UNITS

OUR_SECONDS, PEER_SECONDS, MARGIN_SECONDS = 2.0, 1.0, 0.1
CHECKED_SHARE = 0.1  # of the cases that end within the margin, and so need no peer's time
SLOWER = f"slower than a peer by more than {MARGIN_SECONDS} s"
STALLED = f"proved by a peer in {PEER_SECONDS:.0f} s and not by solve in {OUR_SECONDS:.0f} s"
HARD = "proved by none"

Peer = Callable[[float], Answer]  # from its time limit


def _with_finite_bounds(region: Region) -> Region:
    """An unlimited arc never pays, so it need carry no more than all supplies and bounds together."""
    upper = np.broadcast_to(np.asarray(region.upper, float), region.matrix.shape[1])
    if np.isfinite(upper).all():
        return region
    plenty = np.abs(region.most).sum() + np.sum(region.lower) + upper[np.isfinite(upper)].sum()
    return attrs.evolve(region, upper=np.minimum(upper, plenty))


def _peers(judge: Judge) -> Iterator[tuple[str, Peer]]:
    """They get the costs as the whole numbers that were drawn, or as floats where the unit hides those."""
    sign, unit = -1 if judge.draw.maximize else 1, UNITS[judge.draw.style]
    cost, region = sign * np.array(judge.case.costs, float).T, judge.case.region()
    if judge.draw.style == "irrational":
        yield "HiGHS", partial(highs, region, cost)
        return
    cost = np.rint(cost / unit).astype(np.int64)
    yield "HiGHS", partial(highs, region, cost)
    if find_spec("ortools"):
        yield "CP-SAT", partial(cp_sat, _with_finite_bounds(region), cost, workers=1)


def _rivals(judge: Judge, answer: Answer) -> list[Score]:
    return judge.scores([None if answer.amounts is None else tuple(answer.amounts.tolist())])


def race(judge: Judge, problem: Any) -> tuple[str, str]:
    """The verdict, and what to say of a slow case."""
    start, wall_start = process_time(), perf_counter()
    result = mo.solve(problem, stop=lambda _: process_time() - start > OUR_SECONDS)
    ours, wall = process_time() - start, perf_counter() - wall_start
    if ours <= MARGIN_SECONDS:
        _, peer = next(_peers(judge))
        rivals = _rivals(judge, peer(HIGHS_SECONDS)) if judge.draw.chance(CHECKED_SHARE) else []
        check_result(judge, result, rivals + judge.rivals([1] * judge.draw.scenarios), may_stop=False)
        return "agreed", ""
    # A peer's limit is in wall time, which a busy machine stretches as it stretched ours.
    allowed, winner = ours - MARGIN_SECONDS if result.optimal else PEER_SECONDS, None
    for name, peer in _peers(judge):
        answer = peer(allowed * wall / ours)
        check_result(judge, result, _rivals(judge, answer), may_stop=True)
        if answer.proved and answer.cpu_seconds < allowed and _rivals(judge, answer):
            allowed, winner = answer.cpu_seconds, name
    if winner is None:
        return "agreed" if result.optimal else HARD, ""
    note = f"{'proved' if result.optimal else 'unproved'} after {ours:.2f} s, {winner} {allowed:.2f} s"
    return SLOWER if result.optimal else STALLED, note
