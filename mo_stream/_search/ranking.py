"""`rank`, and the stream of a problem with side constraints.

While most solutions meet the constraints, a filter on the plain ranking is quickest. Once that runs dry, h becomes the
one scenario of a search, which a priced ranking serves as long as that pays. The search finds the rest band by band.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from typing import Any

from attrs import evolve

from .._model.costs import Costs
from .._model.errors import Unbounded
from .._model.family import Family
from .._model.problem import Problem, check_problem
from .._model.sides import Unmet
from .._model.solution import Ending, Known, Solution
from .._ranking.best_lambda import ascend, better_probe, lambda_against
from .._ranking.deadline import check_deadline
from .._ranking.mixing import mix
from .._ranking.stream import Stream, checked_lambda, plain_solutions, stream
from .._ranking.weights import Weights, simplified, weigh
from .._support.usage import Usage
from .bands import in_bands
from .endless import endless_gain, outcome
from .finite_boxes import finite_box
from .keeper import Found, Keeper
from .priced_ranking import by_priced_ranking
from .rounds import Search

_FIRST_CREDIT, _CREDIT_PER_HIT, _MOST_CREDIT = 50, 100, 20_000
_SLOW_RANKER = 10
_LAMBDA_PARTS = 10**6
_MOST_RAYS = 50
_EARLY = 1e-8


def rank(problem: Problem, *, lam: Any = None) -> Stream:
    """Yield every solution of `problem` once, best h = λ·f first.

    >>> import mo_stream as mo
    >>> problem = mo.Assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]])
    >>> [s.f for s in mo.rank(problem, lam=(0, 1))]
    [(8, 2), (5, 6)]

    By default λ is the one that makes the first h the best bound on the min-max optimum.
    """
    check_problem(problem)
    return ranked(problem, None if lam is None else checked_lambda(problem, lam))


def ranked(problem: Problem, lam: Sequence[Any] | None) -> Stream:
    return stream(problem, lam, plain_solutions if problem._costs.sides is None else _constrained_solutions)


def _constrained_solutions(problem: Problem, lam: Sequence[Any] | None, ending: Ending) -> Iterator[Solution]:
    costs, count, latest = problem._costs, 0, None
    lam = lam or _default_lambda(problem)
    for latest in (filtered := _Filter(problem, lam, ending)):
        count += 1
        yield Solution(count, latest.h, latest._origin, latest._cell, latest._extra)
    if filtered.has_seen_all and count:
        return
    weights = weigh(costs, lam, problem._family.weight_limit)
    keeper = Keeper(_as_one_scenario(costs, weights))
    keeper.known.update(earlier._usage.identity() for earlier in islice(_Filter(problem, lam, ending), count))
    h = least = -math.inf if latest is None else costs.sign * latest.h
    search, cleared, bound = Search(problem._family, keeper), -math.inf, None
    for found in chain(by_priced_ranking(search), in_bands(search)):
        if found:
            count, h = count + 1, max(h, _h_of(costs, weights, found.g))
            # A float solution may come early by its own tolerance, which can be far more than that of those it passes.
            is_early = not costs.exact and found.g - search.cleared > _EARLY * abs(found.g)
            least = max(least, _h_of(costs, weights, search.cleared) if is_early else h)
            yield _solution(problem, weights, found, count, h, least, ending)
        elif search.cleared < math.inf:
            if cleared != search.cleared:
                cleared, bound = search.cleared, costs.sign * _h_of(costs, weights, search.cleared)
            check_deadline(costs.sign, bound)


class _Filter:
    """The solutions of the plain ranking that meet the constraints, for as long as enough of them do."""

    def __init__(self, problem: Problem, lam: Sequence[Any], ending: Ending) -> None:
        self.problem, self.lam, self.ending, self.has_seen_all = problem, lam, ending, False

    def __iter__(self) -> Generator[Solution, None, None]:
        costs, credit = self.problem._costs, _FIRST_CREDIT
        assert costs.sides is not None
        hold, charge = costs.sides.hold, 1 if self.problem._family.ranks_fast else _SLOW_RANKER
        plain = self.problem._with(_costs=costs.without_sides())
        try:
            solutions = plain_solutions(plain, self.lam, self.ending)
        except Unbounded:
            return
        for solution in solutions:
            if hold(solution._usage):
                credit = min(credit + _CREDIT_PER_HIT, _MOST_CREDIT)
                yield solution
            elif (credit := credit - charge) < 0:
                return
        self.has_seen_all = True


def _default_lambda(problem: Problem) -> Sequence[Any]:
    """That of the best bound under the constraints, in few digits, which keeps the weights of h small."""
    family, costs = problem._family, problem._costs
    if costs.scenario_count == 1:
        return (Fraction(1),)
    assert costs.sides is not None
    best: Any = None
    try:
        box = finite_box(family, Keeper(costs), costs.sides.tightened(family.box), None)
        for probe in ascend(family, costs, box, polish=False):
            best = better_probe(best or probe, probe)
            check_deadline(costs.sign, costs.outer(math.floor(best.bound) if costs.exact else best.bound))
    except Unmet as unmet:
        raise unmet.public() from None
    lam = simplified([share if share > 1e-9 else 0 for share in best.lam], 1e-7)
    if max(share.denominator for share in lam) > _LAMBDA_PARTS or sum(lam) != 1:
        parts = [round(share * _LAMBDA_PARTS) for share in lam]
        lam = tuple(Fraction(part, sum(parts)) for part in parts)
    return _bounded(family, costs, lam)


def _bounded(family: Family, costs: Costs, lam: Sequence[Any]) -> Sequence[Any]:
    """The best λ often lies at the very edge of those that keep h bounded, and rounding can carry it over."""
    cycles, rays = family.endless_part(), list[Usage]()
    while cycles and len(rays) < _MOST_RAYS:
        steps = endless_gain(cycles, _as_one_scenario(costs, weigh(costs, lam, family.weight_limit)))
        if (ray := outcome(steps, partial(check_deadline, costs.sign, None))) is None:
            break
        rays.append(ray)
        if (safer := lambda_against(costs, rays)) is None:
            break
        lam = safer
    return lam


def _as_one_scenario(costs: Costs, weights: Weights) -> Costs:
    if weights.multipliers is not None:
        return costs.with_rows(weights.values[None], [weights.summed(costs.offsets)])
    mixed = costs.with_rows(mix(costs.values, weights.lam)[None], [weights.summed(costs.offsets)])
    return evolve(mixed, exact=False)


def _h_of(costs: Costs, weights: Weights, total: Any) -> Any:
    """The minimised h in the caller's units, for a total under `_as_one_scenario`. It never passes an integer g."""
    if weights.multipliers is None:
        return total / costs.divisor
    if costs.integer and costs.scenario_count == 1:
        return total
    exact = Fraction(total) / sum(weights.multipliers)
    if not costs.integer:
        return float(exact / Fraction(costs.divisor))
    return math.nextafter(exact, -math.inf) if abs(exact) >= 2**53 and float(exact) > exact else float(exact)


def _solution(
    problem: Problem, weights: Weights, found: Found, rank: int, h: Any, least: Any, ending: Ending
) -> Solution:
    costs, usage = problem._costs, found.usage
    totals, sign = costs.of(usage), costs.sign
    f, worst = list(map(costs.outer, totals)), totals.index(max(totals))
    bound = sign * least
    if costs.integer:
        bound = sign * -(-found.g // sum(weights.multipliers or ()))
    elif len(f) == 1 or sign * f[worst] < h:  # floats within the tolerance may be met in either order
        f[worst] = sign * h
    tolerance = costs.tolerance(usage, totals) / costs.divisor if weights.multipliers is None else 0
    origin = Known(problem._labels, weights.lam, sign, tuple(f), bound, tolerance, ending)
    return Solution(rank, sign * h, origin, usage)
