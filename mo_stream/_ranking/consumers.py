"""Min-max from a ranked stream: keep the least g, and stop once the stream's bound reaches it."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence, Set, ValuesView
from contextlib import contextmanager
from time import perf_counter
from typing import Any

from attrs import frozen

from .._model.costs import Number
from .._model.errors import InvalidInput
from .._model.numbers import read_amount
from .._model.progress import Progress, Result, Status
from .._model.solution import Solution
from .deadline import TimeUp, within
from .stream import is_own_stream

Rule = Callable[[Progress], Any]

_BACKWARD: Any = type(reversed([])) | reversed


def track(stream: Iterable[Solution]) -> Generator[Progress, None, None]:
    """Yield the best solution so far and the bounds on the optimum, once for each solution of `stream`.

    >>> import mo_stream as mo
    >>> stream = mo.rank_assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]], lam=(1, 0))
    >>> [(p.lower, p.upper) for p in mo.track(stream)]
    [(5, 6), (6, 6)]
    """
    return follow(_checked(stream), look_ahead=True)


def optimize(
    stream: Iterable[Solution],
    *,
    eps: float = 0,
    rel_gap: float = 0,
    time_limit: float | None = None,
    stop: Rule | None = None,
    progress: bool = False,
) -> Result:
    """Read `stream` until its best g is proved optimal, or within `eps` or `rel_gap`, or a limit is reached.

    >>> import mo_stream as mo
    >>> stream = mo.rank_assignments([[[1, 5], [3, 4]], [[2, 1], [1, 4]]], lam=(1, 0))
    >>> r = mo.optimize(stream, eps=1)
    >>> r.status, r.lower, r.upper
    ('within_gap', 5, 6)
    """
    limits = read_limits(eps, rel_gap, time_limit, stop, progress)
    return conclude(follow(_checked(stream), look_ahead=False), limits, "ranking", trusted=is_own_stream(stream))


@frozen
class Limits:
    """When a run may end before its proof, and whether it shows its progress."""

    eps: Number = 0
    rel_gap: Number = 0
    time_limit: Number = math.inf
    stop: Rule | None = None
    show: bool = False

    def allowed_gap(self, g: Number) -> Number:
        return max(self.eps, self.rel_gap * abs(g) if g else 0)

    def status(self, progress: Progress) -> Status | None:
        if progress.optimal:
            return "optimal"
        if progress.best is not None and progress.gap <= self.allowed_gap(progress.best.g):
            return "within_gap"
        if progress.elapsed >= self.time_limit or (self.stop is not None and self.stop(progress)):
            return "stopped"
        return None


def read_limits(eps: Any, rel_gap: Any, time_limit: Any, stop: Any, progress: Any) -> Limits:
    if stop is not None and not callable(stop):
        raise InvalidInput(f"stop must be a function from Progress to bool, but is {stop!r}")
    seconds = math.inf if time_limit is None else read_amount(time_limit, "time_limit")
    return Limits(read_amount(eps, "eps"), read_amount(rel_gap, "rel_gap"), seconds, stop, bool(progress))


def conclude(steps: Iterable[Progress], limits: Limits, method: str, trusted: bool) -> Result:
    """Take steps until `limits` say stop, and no further. `trusted` if nothing lies between them and their stream."""
    status: Status | None = None
    started = perf_counter()
    last = no_progress(1, None, started)
    with _display(limits.show) as show, within(limits.time_limit):
        try:
            for last in steps:
                show(last)
                if status := limits.status(last):
                    break
        except TimeUp as end:
            if last.best is None and trusted:
                last = no_progress(end.sign, end.bound, started)
            status = "stopped"
    best, is_late = last.best and last.best._detached(), last.best is None or status == "stopped"
    elapsed = perf_counter() - started if is_late else last.elapsed
    return Result(best, last.lower, last.upper, last.count, elapsed, status or "ended", method)


@contextmanager
def _display(wanted: bool) -> Iterator[Callable[[Progress], None]]:
    if not wanted:
        yield lambda progress: None
        return
    from tqdm.auto import tqdm

    with tqdm(bar_format="{n} seen in {elapsed}{postfix}", miniters=0) as bar:

        def show(now: Progress) -> None:
            bar.set_postfix_str(f"bounds [{now.lower:.12g}, {now.upper:.12g}], gap {now.gap:.6g}", refresh=False)
            bar.update(now.count - bar.n)

        yield show


def progress_of(best: Solution, bound: Number, count: int, improved_at: int, started: float) -> Progress:
    """`bound` is on the far side of the best g: below it when minimising, and above it when maximising."""
    lower, upper = (bound, best.g) if best._origin.sign > 0 else (best.g, bound)
    return Progress(best, lower, upper, count, perf_counter() - started, improved_at=improved_at)


def no_progress(sign: int, bound: Number | None, started: float) -> Progress:
    """Before the first solution."""
    lower, upper = (bound, None) if sign > 0 else (None, bound)
    nothing: Any = None
    bounds = -math.inf if lower is None else lower, math.inf if upper is None else upper
    return Progress(nothing, *bounds, 0, perf_counter() - started)


def _checked(stream: Any) -> Iterator[Solution]:
    try:
        solutions = iter(stream)
    except TypeError:
        raise InvalidInput(
            f"expected an iterable of solutions, such as rank(problem), but got {type(stream).__name__}"
        ) from None
    if isinstance(stream, Sequence | Set | ValuesView | _BACKWARD) or hasattr(stream, "__array__"):
        # Read lazily, a shuffled list could prove its first entry optimal before the disorder shows.
        return iter(list(_in_order(solutions)))
    return _in_order(solutions)


def _in_order(solutions: Iterator[Any]) -> Iterator[Solution]:
    previous: Any = None
    for solution in solutions:
        if not isinstance(solution, Solution):
            raise InvalidInput(
                f"expected a stream of solutions, but it holds an object of type {type(solution).__name__}"
            )
        sign = solution._origin.sign
        if previous is not None and (sign != previous._origin.sign or sign * solution.bound < sign * previous.bound):
            raise InvalidInput(
                "solutions must come in the order of their ranking, "
                f"but the bound {solution.bound} follows {previous.bound}"
            )
        previous = solution
        yield solution


def follow(solutions: Iterator[Solution], look_ahead: bool) -> Generator[Progress, None, None]:
    """A progress for each solution. Without `look_ahead`, one more if the ranking's running out is the proof."""
    started, count, endings = perf_counter(), 0, set()
    best: Any = None
    for count, solution in enumerate(solutions, 1):
        sign, ending = solution._origin.sign, solution._origin.ending
        if best is None or sign * solution.g < sign * best.g:
            best, tolerance, improved_at = solution, solution._origin.tolerance(solution), count
        endings.add(ending)
        proved = sign * (best.g - solution.bound) <= tolerance
        if ending is not None and len(endings) == 1 and not proved:
            if look_ahead:
                ending.look_ahead(solution.rank)
            proved = ending.total == solution.rank
        was_running = ending is not None and ending.total is None
        yield progress_of(best, best.g if proved else solution.bound, count, improved_at, started)
    # If our own last request ran the ranking out, a filter has seen and dropped all the rest.
    if not look_ahead and len(endings) == 1 and was_running and ending is not None and ending.total is not None:
        yield progress_of(best, best.g, count, improved_at, started)
