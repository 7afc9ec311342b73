"""Run cases in a child process, so that a crash or a hang inside a kernel is reported with its seed too."""

import logging
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from multiprocessing import get_context
from multiprocessing.connection import Connection
from textwrap import shorten

import attrs

from .run import Verdict

Run = Callable[..., Verdict]
HANG_SECONDS = 120  # of wall time; a kernel that heeds no signal outlasts the limit on CPU time


@attrs.frozen
class Outcome:
    family: str
    seed: int
    verdict: Verdict


def _work(cases: Sequence[tuple[str, int]], run: Run, verbose: bool, outcomes: Connection) -> None:
    logging.disable(logging.WARNING)  # the readers' notes on damaged files
    warnings.simplefilter("error", RuntimeWarning)  # numpy's word for an overflow or a NaN
    for family, seed in cases:
        try:
            outcomes.send(Outcome(family, seed, run(family, seed, describe=print if verbose else None)))
        except Exception as error:
            report = traceback.format_exc() if verbose else shorten(f"{type(error).__name__}: {error}", 300)
            outcomes.send(Outcome(family, seed, Verdict("fault", report)))


def _until_lost(cases: Sequence[tuple[str, int]], run: Run, verbose: bool) -> Iterator[Outcome]:
    context = get_context("spawn")
    outcomes, sender = context.Pipe(duplex=False)
    child = context.Process(target=_work, args=(cases, run, verbose, sender))
    child.start()
    sender.close()  # so that the child's death ends the pipe
    try:
        for case in cases:
            if not outcomes.poll(HANG_SECONDS):
                yield Outcome(*case, Verdict("fault", f"no answer in {HANG_SECONDS} s"))
                return
            try:
                yield outcomes.recv()
            except EOFError:
                child.join()
                yield Outcome(*case, Verdict("fault", f"the process died with status {child.exitcode}"))
                return
        child.join()
    finally:
        child.kill()
        child.join()


def supervised(cases: Sequence[tuple[str, int]], run: Run, verbose: bool) -> Iterator[Outcome]:
    """The outcome of each (family, seed) in turn; after a crash or a hang, a new child takes up the rest."""
    done = 0
    while done < len(cases):
        for outcome in _until_lost(cases[done:], run, verbose):
            done += 1
            yield outcome
