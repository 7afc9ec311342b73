"""What the library claims about a problem, each claim held against the rival solutions that a judge knows."""

from collections.abc import Callable, Sequence
from itertools import islice, pairwise
from numbers import Rational
from typing import Any

import attrs
import numpy as np

import mo_stream as mo

from .case import distinct, require
from .fronts import front, suits_highs
from .judge import Judge, Score, whole_numbers

SMALL_PREFIX, MIDDLE_PREFIX, MINMAX_PREFIX = 100, 25, 4
MIDDLE_SECONDS = 0.1
HIGHS_SHARE = 0.1


def _random_lam(judge: Judge) -> list[float] | None:
    rng, scenarios = judge.draw.rng, judge.draw.scenarios
    share = rng.choice((None, None, lambda: rng.randrange(4), lambda: 0, rng.random))
    if share is None:
        return None
    lam = [share() for _ in range(scenarios)]
    lam[rng.randrange(scenarios)] += 1
    return lam


def _check_prefix(
    judge: Judge, scores: list[Score], ended: bool, rivals: list[Score], key: Callable[[Score], Rational], rounded: bool
) -> None:
    """The scores are the first solutions by `key`, each once, and all of them if the stream ended."""
    require(distinct([score.amounts for score in scores]), "no solution comes twice")
    seen = {score.amounts for score in scores}
    missing = [rival for rival in rivals if rival.amounts not in seen]
    require(not (ended and missing), "a stream that ends gave every solution", *map(judge.shown, missing[:1]))
    for earlier, later in (*pairwise(scores), *((scores[-1], rival) for rival in missing)):
        if key(earlier) > key(later) + judge.slack(earlier, later, rounded=rounded):
            require(False, "the better solution comes first", judge.shown(earlier), judge.shown(later))


def _check_bounds(judge: Judge, solutions: Sequence[Any], scores: list[Score], rivals: list[Score]) -> None:
    seen = {score.amounts for score in scores}
    best = min((rival for rival in rivals if rival.amounts not in seen), key=lambda s: s.g, default=scores[-1])
    for solution, score in zip(reversed(solutions), reversed(scores), strict=True):
        best = min(best, score, key=lambda s: s.g)
        if judge.exact(solution.bound) > best.g + judge.slack(score, best):
            require(False, "no later solution beats a bound", solution.rank, solution.bound, judge.shown(best))


def stream(judge: Judge, problem: Any) -> None:
    given = _random_lam(judge)
    count = SMALL_PREFIX if judge.draw.small else MIDDLE_PREFIX
    solutions = list(islice(mo.rank(problem, lam=given), count))
    require([s.rank for s in solutions] == list(range(1, max(len(solutions), 1) + 1)), "ranks count from 1")
    verified = list(judge.verified_in_order(solutions, "h"))
    scores = [score for score, _ in verified]
    # A λ of integers is used exactly as given; any other may be rounded, and the solution tells to what.
    whole = given is not None and all(isinstance(share, int) for share in given)
    lam, _ = whole_numbers(given if whole else solutions[0].lam)
    require(min(lam) >= 0 and abs(sum(solutions[0].lam) - 1) < 1e-9, "λ is on the simplex", solutions[0].lam)
    if given:
        require(np.allclose(solutions[0].lam, np.divide(given, sum(given)), atol=1e-3), "λ is as given", given)
    several = judge.draw.scenarios > 1
    for solution, (score, ties) in zip(solutions, verified, strict=True):
        error = abs(judge.exact(solution.h) - score.weighted(lam))
        require(error <= judge.slack(score, *ties, rounded=several), "h is λ·f", solution.h, solution.lam, solution.f)
    told = [solution.h for solution in solutions]
    require(told == sorted(told, reverse=judge.draw.maximize), "h never improves", told)
    rivals = judge.rivals(lam)
    _check_prefix(judge, scores, len(scores) < count, rivals, lambda s: s.weighted(lam), rounded=several and not whole)
    _check_bounds(judge, solutions, scores, rivals)


def minmax_rivals(judge: Judge, problem: Any) -> list[Score]:
    if judge.draw.small:
        return judge.rivals(())
    if judge.draw.constrained:  # where the ranking is itself a search
        return judge.scores(judge.case.others()) + (judge.highs_rivals() if judge.case.region else [])
    ranked = list(islice(mo.rank(problem), MIDDLE_PREFIX))
    rivals = [score for score, _ in judge.verified_in_order(ranked, "h")]
    rivals += judge.rivals(whole_numbers(ranked[0].lam)[0])
    return rivals + judge.highs_rivals() if judge.case.region and judge.draw.chance(HIGHS_SHARE) else rivals


def check_result(judge: Judge, result: Any, rivals: list[Score], *, may_stop: bool) -> Score | None:
    if result.best is None:
        require(may_stop and judge.draw.constrained and result.status == "stopped", "there is a solution", result)
        bound = judge.exact(result.upper if judge.draw.maximize else result.lower)
        require(all(bound <= rival.g + judge.slack(rival) for rival in rivals), "the bound holds", result)
        return None
    found = judge.verified(result.best)
    best = min([found, *rivals], key=lambda score: score.g)
    proved, reached = (result.upper, result.lower) if judge.draw.maximize else (result.lower, result.upper)
    require(reached == result.best.g, "one bound is the best g", result)
    require(judge.exact(proved) <= best.g + judge.slack(found, best), "the bounds hold", result, judge.shown(best))
    require(result.status == "optimal" or (may_stop and result.status == "stopped"), "it is proved", result)
    if result.status == "optimal":
        require(found.g <= best.g + judge.slack(found, best), "nothing beats the optimum", result, judge.shown(best))
    return found


def _solve(judge: Judge, problem: Any, **options: Any) -> tuple[Any, Score | None, list[Score]]:
    if not judge.draw.small:
        options["time_limit"] = MIDDLE_SECONDS
    result = mo.solve(problem, **options)
    rivals = minmax_rivals(judge, problem)
    return result, check_result(judge, result, rivals, may_stop=bool({"stop", "time_limit"} & set(options))), rivals


def solve(judge: Judge, problem: Any) -> None:
    _solve(judge, problem, lam=_random_lam(judge) if judge.draw.chance(0.2) else None)


def solve_by_ranking(judge: Judge, problem: Any) -> None:
    limit = {} if judge.draw.small else {"stop": mo.stop.after(200)}
    _solve(judge, problem, method="ranking", lam=_random_lam(judge), **limit)


def solve_and_stop(judge: Judge, problem: Any) -> None:
    _solve(judge, problem, stop=mo.stop.after(judge.draw.rng.randint(1, 3)))


def pareto(judge: Judge, problem: Any) -> None:
    result, found, rivals = _solve(judge, problem, pareto=True, method=judge.draw.rng.choice(("auto", "ranking")))
    for rival in rivals if result.status == "optimal" else ():
        gains = [ours - theirs for ours, theirs in zip(found.f, rival.f, strict=True)]
        if min(gains) >= 0 and max(gains) > judge.slack(found, rival) * len(gains):
            require(False, "nothing dominates a Pareto optimum", judge.shown(found), judge.shown(rival))


def rank_minmax(judge: Judge, problem: Any) -> None:
    count = judge.draw.rng.choice((MINMAX_PREFIX, MIDDLE_PREFIX)) if judge.draw.small else MINMAX_PREFIX
    scores = [score for score, _ in judge.verified_in_order(islice(mo.rank_minmax(problem), count), "g")]
    _check_prefix(judge, scores, len(scores) < count, minmax_rivals(judge, problem), lambda s: s.g, rounded=False)


def regret(judge: Judge, problem: Any) -> None:
    regrets = mo.regret(problem)
    if rivals := judge.rivals(()):
        optima = [min(rivals, key=lambda score, q=q: score.f[q]) for q in range(judge.draw.scenarios)]
        offsets = judge.offsets - np.array([optimum.f[q] for q, optimum in enumerate(optima)], dtype=object)
        judge = attrs.evolve(judge, offsets=offsets, offset_size=2 * max(optimum.size for optimum in optima))
    _solve(judge, regrets)


def bottleneck(judge: Judge, problem: Any) -> None:
    judge = attrs.evolve(judge, bottleneck=True)
    check_result(judge, mo.solve_bottleneck(problem), judge.rivals(()), may_stop=False)


def pick_check(judge: Judge) -> Callable[[Judge, Any], None]:
    checks = [stream, stream, stream, solve, solve, solve, solve_by_ranking, solve_and_stop, pareto]
    if judge.draw.small:  # these need every solution, or have no time limit
        checks += [regret, bottleneck, rank_minmax, front]
    elif judge.draw.scenarios <= 3:
        checks += [rank_minmax, *[front] * (4 if suits_highs(judge) else 1)]
    return judge.draw.rng.choice(checks)
