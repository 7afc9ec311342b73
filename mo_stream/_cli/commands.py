"""What the two commands do."""

import json
import shutil
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from itertools import islice
from typing import Any

import attrs
from more_itertools import spy
from tqdm import tqdm

import mo_stream as mo

from .._files.reading import Loaded, load
from .._files.text import log
from .csv_rows import ranking_rows, result_rows
from .limits import constrained, diverse, limited_columns
from .report import Style, printable, ranking_lines, result_lines


def rank(arguments: Namespace) -> None:
    loaded = _load(arguments)
    if arguments.diverse:
        stream = diverse(loaded.problem, arguments.diverse)
    elif arguments.pareto:
        stream = mo.rank_pareto(loaded.problem)
    else:
        stream = mo.rank_minmax(loaded.problem) if arguments.minmax else mo.rank(loaded.problem, lam=arguments.lam)
    # The first solution comes before the heading, so that a problem without one prints only its error.
    _, solutions = spy(islice(stream, arguments.k))
    if _shows_progress(arguments) and not sys.stdout.isatty():
        solutions = tqdm(solutions, total=arguments.k, unit=" solutions", delay=1, leave=False)
    _show(arguments, loaded, solutions, ranking_lines, ranking_rows)


def solve(arguments: Namespace) -> None:
    loaded = _load(arguments)
    options = {name: getattr(arguments, name) for name in ("method", "lam", "pareto", "eps", "rel_gap", "time_limit")}
    pool = ThreadPoolExecutor(arguments.workers) if arguments.workers else nullcontext()
    interrupted = threading.Event()
    with pool as executor, _stop_on_interrupt(interrupted) as rule:
        options |= {"executor": executor, "stop": rule, "progress": _shows_progress(arguments)}
        result = mo.solve_bottleneck(loaded.problem) if arguments.bottleneck else mo.solve(loaded.problem, **options)
    _show(arguments, loaded, [result], lambda _, style: result_lines(result, style), result_rows)
    if interrupted.is_set():
        raise KeyboardInterrupt


@contextmanager
def _stop_on_interrupt(interrupted: threading.Event) -> Iterator[Callable[[Any], bool]]:
    """A stopping rule that the first Ctrl-C sets off. With no bounds to show, or the second time, it ends at once."""
    has_bounds = threading.Event()

    def rule(_: Any) -> bool:
        has_bounds.set()
        return interrupted.is_set()

    def handle(*_: Any) -> None:
        at_once = interrupted.is_set() or not has_bounds.is_set()
        interrupted.set()
        if at_once:
            raise KeyboardInterrupt

    # A shell starts background jobs with Ctrl-C ignored, and only the main thread may set a handler.
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN or threading.current_thread() is not threading.main_thread():
        yield rule
        return
    previous = signal.signal(signal.SIGINT, handle)
    try:
        yield rule
    finally:
        signal.signal(signal.SIGINT, previous)


def _load(arguments: Namespace) -> Loaded:
    if not arguments.files and (sys.stdin is None or sys.stdin.isatty()):
        raise mo.InvalidInput("expected a FILE, or data on standard input")
    options = {name: getattr(arguments, name) for name in arguments.read_options}
    options["demands"] = _opened(options["demands"])
    files = [_opened(name) for name in arguments.files or ["-"]]
    loaded = load(files, arguments.kind, options, limited_columns(arguments))
    problem = constrained(loaded.problem, arguments)
    return attrs.evolve(loaded, problem=mo.regret(problem) if arguments.regret else problem)


def _opened(name: str | None) -> Any:
    return getattr(sys.stdin, "buffer", sys.stdin) if name == "-" else name


def _shows_progress(arguments: Namespace) -> bool:
    return not arguments.quiet and sys.stderr.isatty()


def _show(
    arguments: Namespace,
    loaded: Loaded,
    answers: Iterable[Any],
    table: Callable[[Any, Style], Iterable[str]],
    rows: Callable[[Any, Loaded], Iterable[str]],
) -> None:
    lines: Iterable[str]
    if arguments.json:
        log.info(loaded.summary)
        lines = (json.dumps(answer.to_dict()) for answer in answers)
    elif arguments.csv:
        log.info(loaded.summary)
        lines = rows(answers, loaded)
    else:
        print(printable(loaded.summary), flush=True)
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
        lines = table(answers, Style(loaded.kind, loaded.scenarios, loaded.directed, width, not arguments.pareto))
    for line in lines:
        print(line, flush=True)
