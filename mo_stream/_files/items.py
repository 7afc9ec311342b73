"""Tables of items: a row for each item and a column for each scenario."""

import re

from .._model.messages import listing, quote
from .cells import Row, Rows
from .columns import read_scenarios, scenario_columns, spare_columns
from .contents import Items, Request
from .delimited import commas_may_be_decimal
from .headings import are_years, is_identifier, is_year, names_things
from .matrix import LABELS, MISSING, TOTALS
from .numbers import is_amount, is_number
from .table import Table, counts_from, decimal_mark, name_key, used_width, with_names, without_title

_ADVICE = "set the option 'labels' to columns if it is a header, or to none"
_LOOKALIKES = str.maketrans("OolI", "0011")


def read_items(table: Table, request: Request) -> Items:
    place, table = without_title(table).rows.place(0), item_table(table, request)
    columns = scenario_columns(table, request.weight, ())
    if not columns:
        raise table.text.error(place, f"there is no column of costs among {listing(table.names)}")
    scenarios = read_scenarios(table, columns, decimal_mark(table, columns))
    labels = None if 0 in columns else list(table.column(0))
    return Items(scenarios, spare_columns(table, columns, columns, None), labels)


def item_table(table: Table, request: Request) -> Table:
    """The rows of items, under their header or under names of ours."""
    rows = without_title(table).rows
    first, rest = rows[0], rows.after(1)
    sides = LABELS[request.labels] if request.labels else table.sides
    _doubt_split_numbers(table, rows)
    if not (sides[1] if sides else _is_header(table, first, rest)):
        table = with_names(table, [f"column{index + 1}" for index in range(used_width(first.cells))], rows)
    elif rest:
        table = with_names(table, first.cells, rest)
    else:
        raise table.text.error(first.place, "there are no rows below the header")
    place, last = table.rows[-1]
    if name_key(last[0]) in TOTALS:
        raise table.text.error(place, f"the last row is called {quote(last[0])}; remove it, or rename it")
    if not last[0] and len(table.rows) > 1 and "" not in list(table.column(0))[:-1]:
        table.text.warn(place, "the last row has no name, and is taken as an item; if it is a sum, remove it")
    return table


def _doubt_split_numbers(table: Table, rows: Rows) -> None:
    """A single heading above `1,5`, or the zero in `1,05`, suggests that the commas are decimal marks."""
    if table.decimal or table.separator != "," or not commas_may_be_decimal(table.text):
        return
    advice = "set the option 'decimal' to ',' for the first or '.' for the second"
    split = rows.take(rows.width > 1)
    for place, cells in split:
        if table.rows.width[0] == 1 or re.fullmatch(r"0\d+", cells[1]):
            cause = f"the comma in {quote(','.join(cells))} may be a decimal mark or a separator"
            raise table.text.error(place, f"{cause}; {advice}")
    if split and all(map(is_number, split[0].cells)):
        place, cells = split[0]
        doubt = f"rows such as {quote(','.join(cells))} are not taken as costs with a decimal comma, but as two columns"
        table.text.warn(place, f"{doubt}; {advice}")


def _is_header(table: Table, first: Row, rest: Rows) -> bool:
    numbers = list(filter(is_number, first.cells))
    if not numbers:
        for index, cell in enumerate(first.cells):
            if _is_spoilt_number(cell) and any(any(map(is_number, row.cells[index : index + 1])) for row in rest):
                cause = f"{quote(cell)} may be a mistyped cost or a heading; correct it, or set the option 'labels'"
                raise table.text.error(first.place, f"{cause} to columns")
        return True
    lone_years = are_years(numbers) and bool(rest) and not all(any(map(is_year, row.cells)) for row in rest)
    corner = first.cells[0]
    is_heading = is_identifier(corner) or (names_things(corner) and not any(names_things(row.cells[0]) for row in rest))
    if is_heading or (lone_years and len(numbers) > 1):
        raise table.text.error(first.place, f"the first row may be a header or an item; {_ADVICE}")
    if counts_from(0, first.cells):
        table.text.warn(
            first.place, f"the first row is taken as an item, though pandas writes it as a header; {_ADVICE}"
        )
    if lone_years:
        table.text.warn(first.place, f"the first row is taken as an item, though it may hold a year; {_ADVICE}")
    return False


def _is_spoilt_number(cell: str) -> bool:
    if not re.search(r"\d", cell):
        return bool(cell) and cell.casefold() in MISSING
    is_mostly_digits = re.match(r"[-+.]?\d", cell) and sum(map(str.isalpha, cell)) < 2 and not is_year(cell[:4])
    return bool(is_mostly_digits) or is_amount(cell) or is_number(cell.translate(_LOOKALIKES)) or cell == "#DIV/0!"
