"""Python discards a Ctrl-C that comes while a dropped generator cleans up. No timer hits so short a moment reliably."""

import sys
from concurrent.futures import Executor
from inspect import CO_GENERATOR
from itertools import count, islice
from pathlib import Path

import pytest

import mo_stream as mo
from benchmarks.endurance.problems import makers

PACKAGE = str(Path(mo.__file__).parent)
WORK = {
    "solve": mo.solve,
    "pareto": lambda problem: mo.solve(problem, pareto=True),
    "stopped": lambda problem: mo.solve(problem, time_limit=0),
    "executor": lambda problem: mo.solve(problem, executor=Executor(), pareto=True),
    "stopped executor": lambda problem: mo.solve(problem, executor=Executor(), time_limit=0),
    "ranking": lambda problem: mo.solve(problem, method="ranking", stop=mo.stop.after(3), time_limit=100),
    "search": lambda problem: next(mo.search(problem)),
    "rank": lambda problem: list(islice(mo.rank(problem), 3)),
    "rank_minmax": lambda problem: list(islice(mo.rank_minmax(problem), 3)),
    "rank_pareto": lambda problem: list(islice(mo.rank_pareto(problem), 3)),
    "rank_diverse": lambda problem: next(mo.rank_diverse(problem)),
}


def is_lost(work, moment):
    """Interrupt the work at that moment of its clean-ups; None if it has fewer.

    Python runs a signal's handler as a function starts and after a call into C, but not as it closes a generator.
    """
    moments, has_fired = count(), False

    def interrupt(frame, event, _):
        nonlocal has_fired
        handles_signals = event == "c_return" or (event == "call" and not frame.f_code.co_flags & CO_GENERATOR)
        is_cleaning_up = isinstance(sys.exception(), GeneratorExit) and frame.f_code.co_filename.startswith(PACKAGE)
        if handles_signals and is_cleaning_up and next(moments) == moment:
            has_fired = True
            raise KeyboardInterrupt

    earlier = sys.getprofile()
    try:
        sys.setprofile(interrupt)
        work()
    except KeyboardInterrupt:
        return False
    finally:
        sys.setprofile(earlier)
    return has_fired or None


@pytest.mark.parametrize("work", WORK.values(), ids=WORK)
def test_no_interrupt_is_lost_in_a_clean_up(work):
    for name, make in makers(3, ("scenarios", "constrained")):
        for moment in count():
            if (lost := is_lost(lambda: work(make()), moment)) is None:  # noqa: B023
                break
            assert not lost, (name, moment)
