"""Ctrl-C at any moment must come out as KeyboardInterrupt, and leave the problem whole."""

import signal
from collections.abc import Callable
from itertools import islice
from random import Random
from typing import Any

import mo_stream as mo

from .problems import makers, read

SIZE = 6
PREFIX = 12
LONGEST_DELAY = 0.01


def _stream(problem: Any, kept: list[Any]) -> None:
    for solution in islice(mo.rank(problem), 200):
        if len(kept) < PREFIX and solution.rank == len(kept) + 1:
            kept.append(solution)
        read(solution)


def _solve(problem: Any, _: list[Any]) -> None:
    mo.solve(problem)


def _solve_by_ranking(problem: Any, _: list[Any]) -> None:
    mo.solve(problem, method="ranking", stop=mo.stop.after(50))


def _rank_minmax(problem: Any, _: list[Any]) -> None:
    list(islice(mo.rank_minmax(problem), 5))


def ending(work: Callable[[], None], delay: float) -> str:
    """Repeat the work until the signal comes. The timer's handler raises what that of Ctrl-C does."""
    fired = False

    def interrupt(*_: object) -> None:
        nonlocal fired
        fired = True
        raise KeyboardInterrupt

    def repeat() -> None:
        """Apart, since in Python 3.13.0 a signal at the end of a loop's body escapes the `try` around the loop."""
        signal.setitimer(signal.ITIMER_REAL, delay)
        while not fired:
            work()

    before = signal.signal(signal.SIGALRM, interrupt)
    try:
        repeat()
    except KeyboardInterrupt:
        return ""
    except Exception as error:
        return f"it came out as {error!r}"
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    return "it was lost"


def interrupts(count: int, forms: tuple[str, ...]) -> list[str]:
    rng, faults = Random(0), []
    named = list(makers(SIZE, forms))
    for number, (name, make) in enumerate(named):
        first, optimum = list(map(read, islice(mo.rank(make()), PREFIX))), mo.solve(make()).upper
        for _ in range(number, count, len(named)):
            problem, kept = make(), []
            work = rng.choice((_stream, _stream, _solve, _solve, _solve_by_ranking, _rank_minmax))
            delay = LONGEST_DELAY * rng.uniform(0.03, 1) ** 2
            fault = ending(lambda: work(problem, kept), delay)  # noqa: B023
            if mo.solve(problem).upper != optimum or list(map(read, kept)) != first[: len(kept)]:
                fault = fault or "the answers differ afterwards"
            if fault:
                faults.append(f"{name}: {work.__name__[1:]} interrupted after {delay:.6f} s, and {fault}")
    return faults
