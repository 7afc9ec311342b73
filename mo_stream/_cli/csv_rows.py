"""Solutions and results as CSV: a row for each solution and element."""

import csv
import io
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .._files.contents import Network, Pairs
from .._files.reading import Loaded
from .report import printable

# A spreadsheet would run a cell that starts with one of these.
_FORMULA_STARTS = tuple("=+-@\t\r＝＋－＠")


def ranking_rows(solutions: Iterable[Any], loaded: Loaded) -> Iterator[str]:
    """The header, and then the rows of one solution at a time."""
    yield _as_csv([_header(["rank", "h", "g"], loaded)])
    for solution in solutions:
        yield _as_csv(_rows([solution.rank, solution.h], solution, loaded))


def result_rows(results: Iterable[Any], loaded: Loaded) -> Iterator[str]:
    header = _header(["status", "lower", "upper", "g"], loaded)
    yield _as_csv([header])
    for result in results:
        facts = [result.status, result.lower, result.upper]
        yield _as_csv([facts + [""] * len(header[3:])] if result.best is None else _rows(facts, result.best, loaded))


def _element_columns(loaded: Loaded) -> list[str]:
    if isinstance(loaded.contents, Network):
        return ["source", "target"] if loaded.contents.keys is None else ["source", "target", "key"]
    if loaded.kind == "schedules":
        return ["job", "machine"]
    return ["row", "column"] if isinstance(loaded.contents, Pairs) else ["item"]


def _header(facts: Sequence[str], loaded: Loaded) -> list[str]:
    last = [*_element_columns(loaded), "amount"]
    # A reader that goes by names must not take a scenario for one of the fixed columns.
    return [*facts, *(f"f_{name}" if name in (*facts, *last) else name for name in loaded.scenarios or ["cost"]), *last]


def _rows(facts: Sequence[object], solution: Any, loaded: Loaded) -> list[list[object]]:
    """An empty solution gets one row without an element, so that it is not lost."""
    start, width = [*facts, solution.g, *solution.f], len(_element_columns(loaded))
    rows = [[*start, *(element if width > 1 else [element]), amount] for element, amount in solution.x.items()]
    return rows or [start + [""] * (width + 1)]


def _as_csv(rows: Iterable[Sequence[object]]) -> str:
    on_terminal, lines = sys.stdout.isatty(), []
    for row in rows:
        line = io.StringIO()
        # With its own line ends, for which the writer quotes both a carriage return and a line feed.
        csv.writer(line).writerow(_as_text(cell, on_terminal) if isinstance(cell, str) else cell for cell in row)
        lines.append(line.getvalue().removesuffix("\r\n"))
    return "\n".join(lines)


def _as_text(label: str, on_terminal: bool) -> str:
    guarded = "'" + label if label.lstrip(" ").startswith(_FORMULA_STARTS) else label
    return printable(guarded) if on_terminal else guarded
