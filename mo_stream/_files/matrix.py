"""Cost matrices with or without labels."""

import re
from collections.abc import Hashable, Sequence
from itertools import chain, pairwise

import attrs

from .._model.messages import listing, quote
from .columns import pick, require_distinct, typed_labels
from .contents import Pairs, Request
from .headings import are_years, ends_in_id, is_identifier, names_costs, names_things
from .numbers import Number, is_number, number
from .table import Row, Table, decimal_mark, name_key, used_width, with_names, without_title
from .text import Text

LABELS = {"none": (False, False), "rows": (True, False), "columns": (False, True), "both": (True, True)}

_CORNERS = {"row", "from", "cost", "costs", "worker", "agent", "person", "machine", "task", "job"}
_SPLIT_CORNER = re.compile(r"[^\W\d]{2,} ?[/\\] ?[^\W\d]{2,}")  # "worker / task", but not "#DIV/0!" or "n/a"
TOTALS = {"total", "totals", "sum", "grandtotal"}
MISSING = {"", "-", "nan", "na", "n/a", "#n/a", "null", "none"}


def read_matrix(table: Table, request: Request) -> Pairs:
    first, *rest = without_title(table).rows
    if rest and _may_be_title(first.cells) and (request.labels == "none" or _is_too_short_for_a_header(first, rest[0])):
        table.text.warn(first.place, f"skipped as a title: {listing(first.cells)}")
        first, *rest = rest
    # R, and columns lined up with spaces, leave out the corner above the row labels.
    if rest and used_width(first.cells) + 1 == used_width(rest[0].cells) and _lacks_corner(table, first, rest[0]):
        first = Row(first.place, ["", *first.cells])
    width = max(used_width(row.cells) for row in [first, *rest[:1]])
    table = with_names(table, ["cost"] * width, [first, *rest])
    row_labels, column_labels = LABELS[request.labels] if request.labels else _find_labels(table)
    if not request.labels:
        _check_guess(table, row_labels, column_labels)
    body = attrs.evolve(table, rows=table.rows[column_labels:])
    positions = range(row_labels, width)
    if not body.rows or not positions:
        raise table.text.error(first.place, f"expected a matrix of costs, found only {listing(first.cells)}")
    decimal = decimal_mark(body, positions)
    roles = [(index, f"cell {index + 1}") for index in positions]
    hint = "; write inf to forbid a pair (for a list of edges, set the option 'kind' or 'ends')"
    costs = [
        number(table.text, place, role, cells[index], decimal, hint)
        for place, cells in body.rows
        for index, role in roles
    ]
    header = table.rows[0].cells[row_labels:]
    return Pairs(
        rows=_labels(table.text, "row", body.column(0)) if row_labels else range(len(body.rows)),
        columns=_labels(table.text, "column", header) if column_labels else range(len(positions)),
        scenarios={"cost": costs},
    )


def _is_too_short_for_a_header(first: Row, second: Row) -> bool:
    # Above row labels, a row that is one cell short may be a header without its corner, or a row that lost a cost.
    missing = used_width(second.cells) - used_width(first.cells) - _is_name(second.cells[0])
    return missing > 0 and sum(map(is_number, first.cells)) < 2  # more numbers suggest a row that lost a cell


def _lacks_corner(table: Table, first: Row, second: Row) -> bool:
    if first.cells[0] == "" or len(first.cells) >= len(second.cells):
        return False
    return all(map(_is_name, first.cells)) or (table.separator == " " and _is_name(second.cells[0]))


def _is_name(cell: str) -> bool:
    return not is_number(cell) and cell.casefold() not in MISSING


def _find_labels(table: Table) -> tuple[bool, bool]:
    """Whether the first column, and whether the first row, holds labels.

    A side is labelled if all of it is names, so one mistyped cost is an error and does not cost a row.
    """
    corner, *top = table.rows[0].cells
    side = table.column(0)[1:]
    if not top or not side:
        # A single row or column can only be labelled at its start.
        labelled = _is_name(corner) and not re.search(r"\d", corner)
        return labelled and not side, labelled and not top
    if is_number(corner):
        return False, False
    named_rows, named_columns = all(map(_is_name, side)), all(map(_is_name, top))
    numbered = _ascending(top) and _ascending(side)
    is_marked = is_identifier(corner) or _SPLIT_CORNER.fullmatch(corner)
    if not (is_marked or named_rows) and _may_be_title([corner, *top]):
        is_square_below = len(side) == len(top) + 1
        if len(top) == 1 or any(map(_is_name, top)) or (is_square_below and not numbered):
            raise _ambiguous(table, f"{listing([corner, *top])} may be a header, or a title (which 'none' skips)")
    if (named_rows and named_columns) or name_key(corner) in _CORNERS or is_marked:
        if not corner and not (named_rows or named_columns or numbered):
            raise _ambiguous(table, "the first cell is empty: it may be a missing cost, or a corner between labels")
        return True, True
    if not named_rows and not named_columns:
        if numbered and corner.isalpha() and _is_name(corner):
            return True, True
        raise _ambiguous(table, f"the first cell is {quote(corner)}: it may be a mistyped cost, or a corner")
    numbers, where = (top, "row") if named_rows else (side, "column")
    if len(numbers) > 1 and _ascending(numbers) and int(numbers[-1]) - int(numbers[0]) == len(numbers) - 1:
        raise _ambiguous(table, f"the first {where} counts {listing(map(int, numbers))}: these may be labels or costs")
    if len(set(numbers)) == len(numbers) and all(map(str.isdecimal, numbers)):
        doubt = f"the numbers in the first {where}, beside {quote(corner)}, may be labels or costs"
        if names_things(corner) or (len(numbers) > 1 and are_years(numbers)):
            raise _ambiguous(table, doubt)
        names = side if named_rows else top
        if len(numbers) == len(names) or (named_columns and len(numbers) != len(names) + 1):
            table.text.warn(table.rows[0].place, f"{doubt}; taken as costs unless the option 'labels' is both")
    return named_rows, named_columns


def _may_be_title(cells: Sequence[str]) -> bool:
    """Whether a row is words with a number among them, as "Week 12" is, or calls itself a matrix."""
    is_telling = any(is_number(cell) or cell.casefold() == "matrix" for cell in cells)
    return cells[0].rstrip(":").replace(" ", "").isalpha() and _is_name(cells[0]) and is_telling


def _check_guess(table: Table, row_labels: bool, column_labels: bool) -> None:
    """Stop, or warn, where a table that can be read as a matrix shows signs of being something else."""
    place, first = table.rows[0]
    rows = table.rows[column_labels:]
    if column_labels and len(first) > 2:
        has_cost_column = any(map(names_costs, first[2:])) and not names_costs(first[1])
        if has_cost_column or _lists_pairs(rows):
            raise _list_or_matrix(table, ",".join(first[:2]), "both" if row_labels else "columns")
    if column_labels:
        header = first[row_labels:]
        if ids := list(filter(ends_in_id, header)):
            cause = f"the column {quote(ids[0])} may hold no costs; remove it, or set the option 'labels' if it does"
            raise table.text.error(place, cause)
        if any(map(is_number, header)) and any(map(_is_name, header)):
            table.text.warn(place, f"{listing(header)} are taken as column labels; if this is a title, remove it")
    elif not row_labels and len(first) > 2 and _lists_pairs(rows):
        if len(rows) != len(first):
            raise _list_or_matrix(table, "1,2", "none")
        table.text.warn(place, "taken as a matrix; if the rows are 'row column cost', set the option 'ends' to 1,2")


def _lists_pairs(rows: Sequence[Row]) -> bool:
    """Whether the first two columns run through pairs as a list does, and as costs rarely would."""
    pairs = [(cells[0], cells[1]) for _, cells in rows]
    if len(set(pairs)) < max(3, len(pairs)) or not all(is_number(end) and end.isdecimal() for end in chain(*pairs)):
        return False
    tails, heads = ([int(end) for end in side] for side in zip(*pairs, strict=True))
    sides = [set(tails), set(heads)]
    if any(len(side) == len(pairs) for side in sides):
        return False
    counts_up = all(min(side) <= 1 and max(side) - min(side) < len(side) for side in sides)
    in_order = tails == sorted(tails) or heads == sorted(heads)
    if len(rows) <= len(rows[0].cells):
        return counts_up and in_order
    return counts_up or in_order or len(sides[0]) * len(sides[1]) == len(pairs)


def _list_or_matrix(table: Table, ends: str, labels: str) -> Exception:
    return table.text.error(
        table.rows[0].place,
        f"this may be a list of pairs or a matrix; for a list set the option 'ends' to {quote(ends)} "
        f"and 'kind' to assignments, for a matrix 'labels' to {labels}",
    )


def _ascending(cells: Sequence[str]) -> bool:
    return all(cell.isdecimal() and is_number(cell) for cell in cells) and all(
        int(earlier) < int(later) for earlier, later in pairwise(cells)
    )


def _ambiguous(table: Table, cause: str) -> Exception:
    return table.text.error(table.rows[0].place, f"{cause}; set the option 'labels' to one of {', '.join(LABELS)}")


def _labels(text: Text, side: str, words: Sequence[str]) -> list[Hashable]:
    if "" in words:
        raise text.error(None, f"{side} {words.index('') + 1} of the matrix has no label")
    if name_key(words[-1]) in TOTALS:
        raise text.error(None, f"the last {side} is called {quote(words[-1])}; remove it, or rename it if it is no sum")
    label = typed_labels(text, words)
    require_distinct(text, f"{side} label", (label[word] for word in words))
    return [label[word] for word in words]


def stack(texts: Sequence[Text], matrices: Sequence[Pairs], request: Request) -> Pairs:
    """One assignment with a scenario for each file, its rows and columns matched by label."""
    first = matrices[0]
    names = [re.sub(r"(?i)(\.\w+)?(\.gz)?$", "", re.split(r"[/\\]", text.name)[-1], count=1) for text in texts]
    if len(set(map(name_key, names))) < len(names):
        names = [f"cost{position}" for position in range(1, len(names) + 1)]
    scenarios = {
        names[index]: _aligned(texts[index], matrices[index], texts[0].name, first)
        for index in pick(texts[0], names, request.weight)
    }
    return attrs.evolve(first, scenarios=scenarios)


def _aligned(text: Text, matrix: Pairs, first_name: str, first: Pairs) -> list[Number]:
    shape, expected = ((len(each.rows), len(each.columns)) for each in (matrix, first))
    if shape != expected:
        raise text.error(
            None, f"the matrix is {shape[0]} by {shape[1]}, but {first_name} is {expected[0]} by {expected[1]}"
        )
    for side, ours, theirs in [("row", matrix.rows, first.rows), ("column", matrix.columns, first.columns)]:
        known = set(theirs)
        if unknown := [label for label in ours if label not in known]:
            raise text.error(None, f"the {side} {quote(unknown[0])} is not in {first_name}")
    (costs,) = matrix.scenarios.values()
    if matrix is first:
        return costs
    cost_of = dict(zip(_labelled_pairs(matrix), costs, strict=True))
    wanted = _labelled_pairs(first)
    if odd := cost_of.keys() ^ set(wanted):
        raise text.error(None, f"the pair {min(odd, key=str)} is in only one of this file and {first_name}")
    return [cost_of[pair] for pair in wanted]


def _labelled_pairs(matrix: Pairs) -> list[tuple[Hashable, Hashable]]:
    if matrix.pairs is None:
        return [(row, column) for row in matrix.rows for column in matrix.columns]
    return [(matrix.rows[row], matrix.columns[column]) for row, column in matrix.pairs]
