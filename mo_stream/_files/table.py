"""A table, whatever it came from: its title, its header and its decimal mark."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import chain, islice

import attrs
import numpy as np

from .._model.messages import quote
from .cells import Cells, Rows
from .numbers import is_number, parse_number
from .text import Place, Text, tidy, where

MAX_TITLE_ROWS = 100


@attrs.frozen(eq=False)
class Table:
    """Rows that are not blank, of cells without surrounding spaces."""

    text: Text
    rows: Rows
    separator: str = ""  # none unless the table was delimited text
    decimal: str | None = None  # where the caller or the format says it
    names: Sequence[str] = ()  # of the columns, once the header is known; every row then has that many cells
    header: Place | None = None  # where the names are
    sides: tuple[bool, bool] | None = None  # of a DataFrame: whether the first column is an index, and the row a header
    index_width: int = 0  # how many of the first columns are a DataFrame's index
    _columns: dict[int, Cells] = attrs.field(factory=dict, init=False, repr=False)

    def column(self, index: int) -> Cells:
        if index not in self._columns:
            self._columns[index] = self.rows.block([index])
        return self._columns[index]


def typed_table(
    text: Text, values: Sequence[Sequence[object]], describe: Callable[[int], Place], decimal: str | None
) -> Table:
    """A table of Python values. They are written out, without loss, so that one set of rules reads every table."""
    if decimal is None and any(isinstance(value, float) and value % 1 > 0 for value in chain.from_iterable(values)):
        decimal = "."
    return Table(text, Rows.of([[_written(value, decimal) for value in row] for row in values], describe), "", decimal)


def _written(value: object, decimal: str | None) -> str:
    if type(value) is int:
        return str(value)
    if isinstance(value, float):
        if math.isnan(value):
            return "NaN"
        return str(int(value)) if value.is_integer() and abs(value) < 2**53 else str(value).replace(".", decimal or ".")
    if isinstance(value, Decimal):
        return str(value).replace(".", decimal or ".")
    return "" if value is None else tidy(str(value)).strip()


def name_key(name: object) -> str:
    """What two spellings of a column's name have in common.

    >>> name_key("From node") == name_key("from_node")
    True
    """
    return re.sub(r"[\s_#]", "", tidy(str(name))).casefold()


def filled(cells: Sequence[str]) -> int:
    return len(cells) - cells.count("")


def find_header(table: Table, is_header: Callable[[list[str]], object]) -> Table | None:
    """The table under the first row that passes for a header, without the title above it."""
    for index, header in enumerate(islice(table.rows, 1 if table.sides else MAX_TITLE_ROWS + 1)):
        if is_header(header.cells):
            for row in islice(table.rows, index):
                if filled(row.cells) >= max(3, filled(header.cells)) and any(map(is_number, row.cells[2:])):
                    raise table.text.error(row.place, f"a row of data above the header of {where(header.place)}")
            if index + 1 == len(table.rows):
                raise table.text.error(header.place, "there are no rows below the header")
            rows = table.rows.after(index + 1)
            names = ["", *header.cells] if _has_row_numbers(table, header.cells, rows) else header.cells
            return with_names(attrs.evolve(table, header=header.place), names, rows)
    return None


def _has_row_numbers(table: Table, header: Sequence[str], rows: Rows) -> bool:
    """R's `write.table` numbers the rows, and gives that column no heading."""
    return table.separator == " " and bool((rows.width == len(header) + 1).all()) and counts_from(1, rows.block([0]))


def counts_from(start: int, cells: Iterable[str]) -> bool:
    """Whether the cells run 0, 1, 2, ..., as the labels of a DataFrame do by default, or likewise from 1."""
    return all(cell == str(number) for number, cell in enumerate(cells, start))


def is_numbering(cells: Sequence[str] | Cells) -> bool:
    return len(cells) > 0 and cells[0] in ("0", "1") and counts_from(int(cells[0]), cells)


def without_title(table: Table) -> Table:
    """For a table whose header has no known names: the rows from the first that is about as wide as the last."""
    if table.sides:
        return table
    width = filled(table.rows[-1].cells)

    def is_title(index: int, cells: list[str]) -> bool:
        if filled(cells) >= min(width, max(2, width - 1)) or any(map(is_number, cells)):
            return False
        # One heading beside an empty corner, right above numbers, is that of a column saved with its index.
        return not (width == used_width(cells) == 2 and any(map(is_number, table.rows[index + 1].cells[1:2])))

    start = next(index for index, row in enumerate(table.rows) if not is_title(index, row.cells))
    return attrs.evolve(table, rows=table.rows.after(start))


def used_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is filled."""
    return next((index for index in range(len(cells), 0, -1) if cells[index - 1]), 0)


def with_names(table: Table, names: Sequence[str], rows: Rows) -> Table:
    width = used_width(names)
    if (rows.width != width).any():
        for index in np.flatnonzero((rows.width < width) | rows.filled_from(width))[:1].tolist():
            place, cells = rows[index]
            count = len(cells) if len(cells) < width else used_width(cells)
            hint = "; a comma in a name or a number needs quotes" if count > width and table.separator == "," else ""
            raise table.text.error(place, f"expected {width} cells, found {count}: {quote(cells[:count])}{hint}")
        rows = attrs.evolve(rows, width=np.full(len(rows), width))
    return attrs.evolve(table, rows=rows, names=names[:width])


def decimal_mark(table: Table, columns: Sequence[int]) -> str:
    """The decimal mark of these columns: the caller's, or the one that a cell shows beyond doubt."""
    if table.decimal:
        return table.decimal
    usual = "," if table.separator == ";" else "."
    other = b"." if usual == "," else b","
    data = table.rows.cells.data
    if other not in data or (other == table.separator.encode() and b'"' not in data):
        return usual
    if not any(other in table.column(index).joined for index in columns):
        _doubt_other_columns(table, columns, usual, other.decode())
        return usual
    doubtful = None
    for position, cell in enumerate(table.rows.block(columns)):
        if "," not in cell and "." not in cell:
            continue
        with_point, with_comma = parse_number(cell, "."), parse_number(cell, ",")
        if (with_point is None) != (with_comma is None):
            return "," if with_point is None else "."
        if with_point != with_comma and usual not in cell:
            doubtful = doubtful or (table.rows.place(position // len(columns)), cell, with_point, with_comma)
    if doubtful:
        place, cell, with_point, with_comma = doubtful
        raise table.text.error(
            place, f"{quote(cell)} may be {with_point} or {with_comma}; set the option 'decimal' to '.' or ','"
        )
    return usual


def _doubt_other_columns(table: Table, columns: Sequence[int], usual: str, other: str) -> None:
    """Where `1.000` is all that these columns have, a `0,5` in another one suggests that it means a thousand."""
    grouped = rf"\0[1-9]\d{{0,2}}[{usual}]\d{{3}}\0".encode()
    for index in range(len(table.names)):
        if index in columns or not is_number(table.rows[0].cells[index]):
            continue
        if shown := re.search(rf"\0(\d+[{other}]\d\d?)\0".encode(), b"\0" + table.column(index).joined):
            if any(re.search(grouped, b"\0" + table.column(own).joined) for own in columns):
                doubt = f"the decimal mark is taken to be {usual!r}, though {quote(table.names[index])} has"
                table.text.warn(None, f"{doubt} {quote(shown[1].decode())}; the option 'decimal' sets it")
            return
