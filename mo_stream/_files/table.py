"""Delimited text as rows of cells: its separator, its header and its decimal mark."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import attrs

from .._model.messages import quote
from .numbers import is_number, parse_number
from .text import Place, Text, tidy

MAX_TITLE_ROWS = 100

# On a tie the earlier wins: a file of semicolons may well have as many commas, in its numbers.
_SEPARATORS = "\t;|, "


class Row(NamedTuple):
    place: Place
    cells: list[str]


@attrs.frozen
class Table:
    """Rows that are not blank, of cells without surrounding spaces."""

    text: Text
    rows: Sequence[Row]
    separator: str = ","
    decimal: str | None = None  # as the caller gave it
    names: Sequence[str] = ()  # of the columns, once the header is known; every row then has that many cells
    header: Place | None = None  # where the names are

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]


def name_key(name: object) -> str:
    """What two spellings of a column's name have in common.

    >>> name_key("From node") == name_key("from_node")
    True
    """
    return re.sub(r"[\s_#]", "", tidy(str(name))).casefold()


def filled(cells: Sequence[str]) -> int:
    return len(cells) - cells.count("")


def split_table(text: Text, decimal: str | None) -> Table:
    candidates = _SEPARATORS
    if decimal == "," and commas_may_be_decimal(text):
        # In a single column, a space in the header separates nothing.
        is_single = is_number(text.content.rstrip().rpartition("\n")[2].strip())
        candidates = "\t" if is_single else _SEPARATORS.replace(",", "")
    separator = max(candidates, key=lambda candidate: _regularity(text.content, candidate))
    rows = list(_split(text, separator))
    if not rows:
        raise text.error(None, "the file has no data")
    return Table(text, rows, separator, decimal)


def commas_may_be_decimal(text: Text) -> bool:
    """Whether every comma, other than in the prose of the first line, could be the decimal mark of a number."""
    first, _, rest = text.content.lstrip().partition("\n")
    return not re.search(r"(?<!\d),|,(?!\d)|,[\d.]+,", f"{first.replace(', ', ' ')}\n{rest}")


def _regularity(content: str, separator: str) -> float:
    """How many of the first rows this separator splits into equally many cells."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for cells in islice(_reader(content[: 2**18], separator, strict=False), 2 * MAX_TITLE_ROWS):
            widths[len(cells)] += len(cells) > 1 and any(cells)
    # Spaces also occur in names and titles, so they need a clear lead.
    return max(widths.values(), default=0) * (0.49 if separator == " " else 1)


def _reader(content: str, separator: str, strict: bool) -> Iterator[list[str]]:
    lines: Iterable[str]
    if separator == " ":
        lines = ("" if re.match(r"\s*[#%]\s", line) else " ".join(line.split()) + "\n" for line in io.StringIO(content))
    else:
        lines = io.StringIO(re.sub(rf'" +(?=[{separator}\n]|\Z)', '"', content))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _split(text: Text, separator: str) -> Iterator[Row]:
    # Strict, since a quote left open would otherwise swallow the rows after it.
    reader = _reader(text.content, separator, strict=True)
    line = 1
    try:
        for cells in reader:
            stripped = list(map(str.strip, cells))
            if any(stripped):
                yield Row(line, stripped)
            line = reader.line_num + 1  # type: ignore[attr-defined]
    except csv.Error as error:
        raise text.error(line, f"a quote is misplaced or never closed, or a cell is too long ({error})") from None


def find_header(table: Table, is_header: Callable[[list[str]], object]) -> Table | None:
    """The table under the first row that passes for a header, without the title above it."""
    for index, header in enumerate(table.rows[: MAX_TITLE_ROWS + 1]):
        if is_header(header.cells):
            for row in table.rows[:index]:
                if filled(row.cells) >= max(3, filled(header.cells)) and any(map(is_number, row.cells[2:])):
                    raise table.text.error(row.place, f"a row of data above the header of line {header.place}")
            if index + 1 == len(table.rows):
                raise table.text.error(header.place, "there are no rows below the header")
            return with_names(attrs.evolve(table, header=header.place), header.cells, table.rows[index + 1 :])
    return None


def without_title(table: Table) -> Table:
    """For a table whose header has no known names: the rows from the first that is about as wide as the last."""
    width = filled(table.rows[-1].cells)

    def is_title(cells: list[str]) -> bool:
        return filled(cells) < width and filled(cells) < max(2, width - 1) and not any(map(is_number, cells))

    start = next(index for index, row in enumerate(table.rows) if not is_title(row.cells))
    return attrs.evolve(table, rows=table.rows[start:])


def used_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is filled."""
    return next((index for index in range(len(cells), 0, -1) if cells[index - 1]), 0)


def with_names(table: Table, names: Sequence[str], rows: Sequence[Row]) -> Table:
    width = used_width(names)
    for place, cells in rows:
        if len(cells) < width or any(cells[width:]):
            count = len(cells) if len(cells) < width else used_width(cells)
            hint = "; a comma in a name or a number needs quotes" if count > width and table.separator == "," else ""
            raise table.text.error(place, f"expected {width} cells, found {count}: {quote(cells[:count])}{hint}")
    rows = [row if len(row.cells) == width else Row(row.place, row.cells[:width]) for row in rows]
    return attrs.evolve(table, rows=rows, names=names[:width])


def decimal_mark(table: Table, columns: Sequence[int]) -> str:
    """The decimal mark of these columns: the caller's, or the one that a cell shows beyond doubt."""
    if table.decimal:
        return table.decimal
    marked = [
        (place, cells[index])
        for place, cells in table.rows
        for index in columns
        if "," in cells[index] or "." in cells[index]
    ]
    usual = "," if table.separator == ";" else "."
    if usual == "." and not any("," in cell for _, cell in marked):
        return usual
    doubtful = None
    for place, cell in marked:
        with_point, with_comma = parse_number(cell, "."), parse_number(cell, ",")
        if (with_point is None) != (with_comma is None):
            return "," if with_point is None else "."
        if with_point != with_comma and usual not in cell:
            doubtful = doubtful or (place, cell, with_point, with_comma)
    if doubtful:
        place, cell, with_point, with_comma = doubtful
        raise table.text.error(
            place, f"{quote(cell)} may be {with_point} or {with_comma}; set the option 'decimal' to '.' or ','"
        )
    return usual
