"""The ranking algorithm of Hamacher and Hüsselmann (1993): drop scenarios that never matter, then read one ranking."""

import math
from collections.abc import Generator, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from time import perf_counter
from typing import Any

import numpy as np

from .._model.boxes import NEVER, Box
from .._model.costs import Costs
from .._model.errors import Unbounded
from .._model.family import Family
from .._model.problem import Problem
from .._model.progress import Progress
from .._ranking.best_lambda import ascend, better_probe
from .._ranking.consumers import follow, progress_of
from .._ranking.deadline import TimeUp, check_deadline
from .._ranking.probes import Probe
from .._support.slices import checking
from .._support.usage import Usage
from .keeper import Keeper
from .ranking import ranked
from .solutions import solution_of

_SILENT_SECONDS = 0.1


def paper_steps(problem: Problem, lam: Sequence[Any] | None) -> Generator[Progress, None, None]:
    """If choosing λ takes long, what that finds is reported too, so that limits are met and the bounds never widen.

    Once there is a solution to report, the time limit also ends a solve in progress.
    """
    started, costs = perf_counter(), problem._costs
    keeper, lower, early = Keeper(costs), -math.inf, None
    preparation, in_time = _prepare(problem, lam), partial(check_deadline, costs.sign, None)
    check, time_up = None, None
    while costs.sides is None:  # side constraints leave all scenarios in, and the stream chooses λ
        try:
            with checking(check):
                probe = next(preparation)
        except StopIteration as end:
            lam = end.value
            break
        except TimeUp as late:
            time_up = late
        lower, check = max(lower, probe.bound), in_time
        if time_up or perf_counter() > started + _SILENT_SECONDS:
            keeper.offer(problem._family.repair(probe.optimum.usage))
            found = keeper.kept[0]
            bound = costs.outer(min(found.g, math.ceil(lower) if costs.exact else lower))
            early = solution_of(problem, found.usage, found.totals, None, bound)
            yield progress_of(early, bound, 0, 0, started)
            if bound == early.g:
                return
        if time_up:
            raise time_up
    steps = follow(ranked(problem, lam), look_ahead=False)
    with checking(None if early is None else in_time):
        first = list(islice(steps, 1))
    worse, better = (max, min) if costs.sign > 0 else (min, max)
    for step in chain(first, steps):
        best, bound = step.best, step.lower if costs.sign > 0 else step.upper
        if early is not None:
            best = better(best, early, key=lambda solution: solution.g)
            bound = better(worse(bound, early.bound), best.g)
        yield progress_of(best, bound, step.count, step._improved_at, started)
        if bound == best.g:
            return


def _prepare(problem: Problem, lam: Sequence[Any] | None) -> Generator[Probe, None, Sequence[Any]]:
    """Steps 1 to 4a. Yields the probes on the way, each with a true bound, and returns λ."""
    family, costs = problem._family, problem._costs
    relevant = yield from relevant_scenarios(problem)
    if lam is not None and (total := sum(lam[scenario] for scenario in relevant)):
        shares: Sequence[Any] = [lam[scenario] / total for scenario in relevant]
    elif len(relevant) == 1:
        shares = [Fraction(1)]
    else:
        best = None
        for probe in ascend(family, costs.only(relevant), family.box):
            best = better_probe(best or probe, probe)
            shares = best.lam
            yield probe
    share_of = dict(zip(relevant, shares, strict=True))
    return [share_of.get(scenario, 0 * shares[0]) for scenario in range(costs.scenario_count)]


def relevant_scenarios(problem: Problem) -> Generator[Probe, None, list[int]]:
    """Steps 1 and 2: scenario p goes if its cost never exceeds the least cost of another that stays."""
    family, costs = problem._family, problem._costs
    if costs.scenario_count == 1:
        return [0]
    lows, seen, relevant, witness = [], [], [], None
    for scenario in range(costs.scenario_count):
        probe = _cheapest(family, costs.only([scenario]))
        lows.append(-math.inf if probe is None else probe.bound)
        if witness := probe or witness:
            seen.append(costs.of(witness.optimum.usage))
            yield witness
    leader = lows.index(max(lows))
    for scenario in range(costs.scenario_count):
        # A solution at hand usually shows that a scenario stays, and the dearest one can take far longer to find.
        stays = scenario == leader or any(totals[scenario] > lows[leader] for totals in seen)
        if stays or _greatest(family, costs.only([scenario])) > lows[leader]:
            relevant.append(scenario)
        if witness:
            yield witness
    return relevant


def _cheapest(family: Family, costs: Costs) -> Probe | None:
    try:
        return next(ascend(family, costs, family.box))
    except Unbounded:
        return None


def _greatest(family: Family, costs: Costs) -> Any:
    """No solution costs more than this in the one scenario of `costs`."""
    if not family.takes_any_weights:
        return _ceiling(costs, family.box)
    probe = _cheapest(family, costs.with_rows(-costs.values, [-costs.offsets[0]]))
    return math.inf if probe is None else -probe.bound


def _ceiling(costs: Costs, box: Box) -> Any:
    """The cost if every element took its dearest amount: no solution costs more."""
    amounts = np.where(costs.values[0] > 0, box.upper, box.lower)
    return np.inf if (amounts == NEVER).any() else costs.of(Usage.of_dense(amounts))[0]
