"""Min-max in one call."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from time import perf_counter
from typing import TYPE_CHECKING, Any

from attrs import evolve

from .._model.errors import InvalidInput, Unbounded
from .._model.problem import Problem, check_problem
from .._model.progress import Progress, Result
from .._ranking.consumers import Limits, Rule, conclude, no_progress, progress_of, read_limits
from .._ranking.huge_costs import HUGE, with_modest_costs
from .._ranking.stream import checked_lambda
from .endless import checked_steps
from .keeper import Keeper
from .ranking import ranked
from .ranking_method import paper_steps
from .rounds import Search
from .solutions import solution_of
from .undominated import undominated

if TYPE_CHECKING:
    from concurrent.futures import Executor

_METHODS = {"auto": "search", "ranking": "ranking"}
_SECONDS_BETWEEN_STEPS = 0.03


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    lam: Any = None,
    pareto: bool = False,
    executor: "Executor | None" = None,
    eps: float = 0,
    rel_gap: float = 0,
    time_limit: float | None = None,
    stop: Rule | None = None,
    progress: bool = False,
) -> Result:
    """Find the solution whose worst scenario is best, and prove it.

    >>> import mo_stream as mo
    >>> r = mo.solve(mo.Assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]]))
    >>> r.status, r.best.f
    ('optimal', (5, 6))

    `method="ranking"` reads one plain ranking instead of searching. With `pareto=True`, no solution dominates the
    optimum returned. An `executor` spreads a hard search over its workers. The other options are those of `optimize`.
    """
    limits, started = read_limits(eps, rel_gap, time_limit, stop, progress), perf_counter()
    is_watched = limits != Limits(time_limit=limits.time_limit)
    with closing(_steps(problem, method, lam, executor, limits, is_watched=is_watched)) as steps:
        result = conclude(steps, limits, _METHODS[method], trusted=True)
    return undominated(problem, result, limits, executor, started) if pareto and result.optimal else result


def search(
    problem: Problem, *, method: str = "auto", lam: Any = None, executor: "Executor | None" = None
) -> Generator[Progress, None, None]:
    """Yield the progress of `solve` whenever a bound moves, and several times a second; the last is optimal.

    >>> import mo_stream as mo
    >>> *_, last = mo.search(mo.Assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]]))
    >>> last.optimal, last.upper
    (True, 6)
    """
    return _steps(problem, method, lam, executor, Limits(), is_watched=True)


def _steps(
    problem: Problem, method: str, lam: Any, executor: "Executor | None", limits: Limits, *, is_watched: bool
) -> Generator[Progress, None, None]:
    """Unless it `is_watched`, a search yields only its last step. The others would take a tenth of a small one."""
    check_problem(problem)
    if not isinstance(method, str) or method not in _METHODS:
        raise InvalidInput(f'method must be "auto" or "ranking", but is {method!r}')
    if executor is not None:
        _check_executor(executor)
    shares = None if lam is None else checked_lambda(problem, lam)
    if method == "ranking":
        return paper_steps(problem, shares)
    return _search_steps(problem, shares, executor, limits, is_watched)


def _check_executor(executor: object) -> None:
    from concurrent.futures import Executor

    if not isinstance(executor, Executor):
        advice = "; for a Dask client, pass client.get_executor()" if hasattr(executor, "get_executor") else ""
        raise InvalidInput(
            f"executor must be a concurrent.futures.Executor, but is a {type(executor).__name__}{advice}"
        )


def _search_steps(
    problem: Problem, lam: Sequence[Any] | None, executor: "Executor | None", limits: Limits, is_watched: bool
) -> Generator[Progress, None, None]:
    costs, started = problem._costs, perf_counter()
    keeper = Keeper(costs)

    def allowed_gap(g: Any) -> Any:
        # Bounds that are not integers are rounded on their way out, so they stay a little inside the gap.
        gap = limits.allowed_gap(costs.outer(g))
        return gap if costs.integer else gap * costs.divisor * (1 - 1e-6)

    search = Search(problem._family, keeper, lam, executor, allowed_gap)
    shown, due = None, 0.0
    try:
        for proved in _until_proved(search):
            state = keeper.kept and keeper.kept[0].number, search.cleared, proved
            is_last = proved or perf_counter() - started >= limits.time_limit
            if is_last or (is_watched and (shown != state or perf_counter() >= due)):
                shown, due = state, perf_counter() + _SECONDS_BETWEEN_STEPS
                bound = costs.outer(keeper.kept[0].g if proved else search.cleared + costs.exact)
                if keeper.kept:
                    found = keeper.kept[0]
                    best = solution_of(problem, found.usage, found.totals, search.lam, bound)
                    yield progress_of(best, bound, keeper.count, found.number, started)
                else:
                    yield no_progress(costs.sign, bound, started)
    finally:
        if search.workers:
            search.workers.cancel()


def _until_proved(search: Search) -> Iterator[bool]:
    """The steps of a search for one solution, each with whether it is the last and the proof."""
    keeper, costs = search.keeper, search.keeper.costs
    for _ in checked_steps(search):
        if search.cleared >= keeper.target:
            break
        yield False
    else:
        return
    best = keeper.kept[0]
    modest = costs.largest >= HUGE and with_modest_costs(search.family, costs, costs.values, costs.offsets, best.usage)
    if modest:
        # It is optimal within the tolerance, but that of a huge cost hides the choice among the small ones.
        search.cleared, sharper = best.g - best.step, Keeper(modest)
        sharper.offer(best.usage)
        yield from (False for _ in Search(search.family, sharper).steps())
        usage = sharper.kept[0].usage
        keeper.kept[0] = best._replace(g=max(costs.of(usage)), totals=costs.of(usage), usage=usage)
    yield True


def regret(problem: Problem) -> Problem:
    """The same problem, with each scenario's cost measured from that scenario's own optimum.

    >>> import mo_stream as mo
    >>> mo.solve(mo.regret(mo.Assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]]))).best.f
    (3, 0)
    """
    check_problem(problem)
    costs = problem._costs
    # On a large graph, the trees that give the optima are most of the work of solving the new problem too.
    if costs.exact and costs.sides is None and (labelling := problem._family.labelling(costs)):
        optima = [costs.of(labelling.cheapest(row))[row] - offset for row, offset in enumerate(costs.offsets)]
        labelling.leave_to(measured := evolve(costs, offsets=tuple(-optimum for optimum in optima)))
        return problem._with(_costs=measured)
    offsets = []
    for scenario in range(costs.scenario_count):
        alone = problem._with(_costs=costs.only([scenario]))
        try:
            best = next(ranked(alone, None))._usage
        except Unbounded as error:
            raise Unbounded(f"scenario {scenario} has no optimum to measure regret from: {error}") from None
        offsets.append(-alone._costs.without_offsets().of(best)[0])
    return problem._with(_costs=evolve(costs, offsets=tuple(offsets)))
