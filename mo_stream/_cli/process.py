"""The command as a process: its streams, messages and exit codes."""

import io
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from .._files.text import log
from .._model.errors import Error, Infeasible, Unbounded
from . import commands
from .arguments import parse
from .report import printable

# The first that matches counts.
_FAILURES: list[tuple[type[Exception], str, int]] = [
    (Infeasible, "infeasible", 3),
    (Unbounded, "unbounded", 4),
    (Error, "error", 2),
    (MemoryError, "out of memory", 1),
    (OSError, "error", 1),
]
_INTERRUPTED = 130


def main(argv: list[str] | None = None) -> int:
    """Run `mo-stream` and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = parse(argv)
        with _notes(arguments.quiet):
            (commands.rank if arguments.command == "rank" else commands.solve)(arguments)
    except BrokenPipeError:
        _discard_output()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (Error, MemoryError, OSError) as error:
        word, code = next((word, code) for kind, word, code in _FAILURES if isinstance(error, kind))
        _say(f"{word}: {error}")
        if isinstance(error, OSError):
            _discard_output()
        return code
    return 0


def _say(message: str) -> None:
    # Through tqdm, which moves its progress line out of the way.
    tqdm.write(f"mo-stream: {printable(message)}", file=sys.stderr)


def _discard_output() -> None:
    # Python flushes standard output as it exits, and would report the same failure again.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


@contextmanager
def _notes(quiet: bool) -> Iterator[None]:
    """Put the library's notes on standard error."""
    handler, level = _Notes(), log.level
    log.addHandler(handler)
    log.setLevel(logging.ERROR if quiet else logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
