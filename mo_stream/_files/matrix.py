"""Cost matrices with or without labels."""

import re
from collections.abc import Hashable, Mapping, Sequence
from itertools import chain, islice, pairwise

import attrs
import numpy as np

from .._model.messages import listing, quote
from .cells import Cells, Row, Rows
from .columns import pick, require_distinct
from .contents import Pairs, Request
from .headings import INDEX_HEADINGS, are_alike, are_years, ends_in_id, is_identifier, names_costs, names_things
from .nodes import typed_labels
from .numbers import Number, is_number, number
from .table import Table, counts_from, decimal_mark, is_numbering, name_key, used_width, with_names, without_title
from .text import Text
from .values import Values, as_list, read_values, taken

LABELS = {"none": (False, False), "rows": (True, False), "columns": (False, True), "both": (True, True)}

_CORNERS = {"row", "from", "cost", "costs", "worker", "agent", "person", "machine", "task", "job"}
_SPLIT_CORNER = re.compile(r"[^\W\d]{2,} ?[/\\] ?[^\W\d]{2,}")  # "worker / task", but not "#DIV/0!" or "n/a"
TOTALS = {"total", "totals", "sum", "grandtotal"}
_MARGINS = {"all", "supply", "demand", "capacity", "average", "mean", "min", "max"}
MISSING = {"", "-", "nan", "na", "n/a", "#n/a", "null", "none"}


def read_matrix(table: Table, request: Request) -> Pairs:
    table = _grid(table, request)
    if not request.labels and _has_saved_index(table) and all(map(is_name, table.column(1))):
        table = _without_first_column(table)
    first, width = table.rows[0], len(table.names)
    row_labels, column_labels = LABELS[request.labels] if request.labels else _find_labels(table)
    if not request.labels:
        _check_guess(table, row_labels, column_labels)
    body = attrs.evolve(table, rows=table.rows.after(column_labels))
    positions = range(row_labels, width)
    if not body.rows or not positions:
        raise table.text.error(first.place, f"expected a matrix of costs, found only {listing(first.cells)}")
    decimal = decimal_mark(body, positions)
    hint = "; write inf to forbid a pair (for a list of edges, set the option 'kind' or 'ends')"
    is_graph = request.kind not in (None, "assignments", "schedules")

    def read_one(position: int, word: str) -> Number:
        row, column = divmod(position, len(positions))
        return number(table.text, body.rows.place(row), f"cell {positions[column] + 1}", word, decimal, hint)

    cells = body.rows.block(positions)
    if is_graph and len(body.rows) == len(positions):
        # A table of distances often has nothing, or a dash, from a place to itself.
        words, step = list(cells), len(positions) + 1
        words[::step] = ["0" if word.casefold() in MISSING else word for word in words[::step]]
        cells = Cells.of(words)
    return Pairs(
        rows=_labels(table.text, "row", list(body.column(0))) if row_labels else range(len(body.rows)),
        columns=_labels(table.text, "column", first.cells[row_labels:]) if column_labels else range(len(positions)),
        scenarios={"cost": read_values(cells, decimal, read_one)},
    )


def _grid(table: Table, request: Request) -> Table:
    """The table without its title, with rows of one length."""
    rows = without_title(table).rows
    if table.sides:
        return with_names(table, ["cost"] * int(rows.width[0]), rows)
    first = rows[0]
    is_skippable = len(rows) > 1 and (request.labels == "none" or _is_too_short_for_a_header(first, rows[1]))
    if is_skippable and _may_be_title(first.cells):
        table.text.warn(first.place, f"skipped as a title: {listing(first.cells)}")
        rows = rows.after(1)
    rows = with_corner(table, rows)
    return with_names(table, ["cost"] * max(used_width(row.cells) for row in islice(rows, 2)), rows)


def _has_saved_index(table: Table) -> bool:
    corner, *side = table.column(0)
    return len(table.names) > 2 and name_key(corner) in INDEX_HEADINGS and is_numbering(side)


def _without_first_column(table: Table) -> Table:
    rows = Rows.of([row.cells[1:] for row in table.rows], table.rows.place)
    return attrs.evolve(table, rows=rows, names=table.names[1:], index_width=0)


def with_corner(table: Table, rows: Rows) -> Rows:
    """R, and columns lined up with spaces, leave out the corner above the row labels."""
    if (
        len(rows) > 1
        and used_width(rows[0].cells) + 1 == used_width(rows[1].cells)
        and _lacks_corner(table, *islice(rows, 2))
    ):
        return Rows.of([["", *rows[0].cells], *(row.cells for row in rows.after(1))], rows.place)
    return rows


def _is_too_short_for_a_header(first: Row, second: Row) -> bool:
    # Above row labels, a row that is one cell short may be a header without its corner, or a row that lost a cost.
    missing = used_width(second.cells) - used_width(first.cells) - is_name(second.cells[0])
    return missing > 0 and sum(map(is_number, first.cells)) < 2  # more numbers suggest a row that lost a cell


def _lacks_corner(table: Table, first: Row, second: Row) -> bool:
    if first.cells[0] == "" or len(first.cells) >= len(second.cells):
        return False
    if table.separator == " " and (is_name(second.cells[0]) or first.cells == list(table.column(0))[1:]):
        return True
    return all(map(is_name, first.cells))


def is_name(cell: str) -> bool:
    return not is_number(cell) and cell.casefold() not in MISSING


def _find_labels(table: Table) -> tuple[bool, bool]:
    """Whether the first column, and whether the first row, holds labels.

    A side is labelled if all of it is names, so one mistyped cost is an error and does not cost a row.
    """
    corner, *top = table.rows[0].cells
    side = list(table.column(0))[1:]
    if table.sides:
        has_index, has_header = table.sides
        is_named = all(map(is_name, side if has_header else [corner, *side]))
        is_suspect = _is_corner(corner) or names_things(corner)
        is_suspect |= len(side) == len(top) and all(map(is_name, [corner, *top])) and not are_alike([corner, *top])
        if has_index or is_named or not (has_header and is_suspect):
            return has_index or is_named, has_header
    if not top or not side:
        # A single row or column can only be labelled at its start.
        labelled = is_name(corner) and not re.search(r"\d", corner)
        return labelled and not side, labelled and not top
    if is_number(corner):
        return False, _has_numbered_columns(table, [corner, *top], [corner, *side])
    named_rows, named_columns = all(map(is_name, side)), all(map(is_name, top))
    numbered = _ascending(top) and _ascending(side)
    is_marked = is_identifier(corner) or _SPLIT_CORNER.fullmatch(corner)
    if not (is_marked or named_rows) and _may_be_title([corner, *top]):
        is_square_below = len(side) == len(top) + 1
        if len(top) == 1 or any(map(is_name, top)) or (is_square_below and not numbered):
            raise _ambiguous(table, f"{listing([corner, *top])} may be a header, or a title (which 'none' skips)")
    if (named_rows and named_columns) or _is_corner(corner):
        if not corner and not (named_rows or named_columns or numbered):
            raise _ambiguous(table, "the first cell is empty: it may be a missing cost, or a corner between labels")
        return True, True
    if not named_rows and not named_columns:
        if numbered and corner.isalpha() and is_name(corner):
            return True, True
        raise _ambiguous(table, f"the first cell is {quote(corner)}: it may be a mistyped cost, or a corner")
    figures, where = (top, "row") if named_rows else (side, "column")
    if len(figures) > 1 and _ascending(figures) and int(figures[-1]) - int(figures[0]) == len(figures) - 1:
        raise _ambiguous(table, f"the first {where} counts {listing(map(int, figures))}: these may be labels or costs")
    if len(set(figures)) == len(figures) and all(map(str.isdecimal, figures)):
        doubt = f"the numbers in the first {where}, beside {quote(corner)}, may be labels or costs"
        if names_things(corner) or (len(figures) > 1 and are_years(figures)):
            raise _ambiguous(table, doubt)
        names = side if named_rows else top
        if len(figures) == len(names) or not (are_alike([corner, *names]) or _blend_in(figures, table)):
            table.text.warn(table.rows[0].place, f"{doubt}; taken as costs unless the option 'labels' is both")
    return named_rows, named_columns


def _blend_in(figures: Sequence[str], table: Table) -> bool:
    """Whether the figures complete a square of three rows or more, and are about as large as its other numbers."""
    is_square = len(figures) > 2 and abs(len(table.rows) - len(table.names)) == 1
    if not is_square or _ascending(figures):
        return False
    cells = table.rows.after(1).block(range(1, len(table.names)))
    others = (int(cell) for cell in cells if cell.isdecimal() and is_number(cell))
    return max(map(int, figures)) <= 2 * max(others, default=0)


def _is_corner(cell: str) -> bool:
    return is_identifier(cell) or name_key(cell) in _CORNERS or bool(_SPLIT_CORNER.fullmatch(cell))


def _has_numbered_columns(table: Table, top: Sequence[str], side: Sequence[str]) -> bool:
    """Whether a first row of numbers is the header that pandas writes. Whichever is chosen, a doubt is said."""
    place, advice = table.rows.place(0), "the option 'labels' says which sides are labelled"
    is_header = counts_from(0, top) and len(side) == len(top) + 1 > 3 and not counts_from(0, side)
    if counts_from(0, top) or (counts_from(1, top) and len(side) == len(top) + 1 > 3):
        reading = "column labels, not as costs" if is_header else "costs, though they may be column labels"
        table.text.warn(place, f"{listing(map(int, top))} are taken as {reading}; {advice}")
    elif len(top) != len(side) and min(len(top), len(side) + (side[0] == "0")) > 2 and is_numbering(side):
        table.text.warn(place, f"the first column is taken as costs, though it may number the rows; {advice}")
    return is_header


def _reads_as_prose(table: Table) -> bool:
    """Whether the first row is set like a title, which may have as many words as the matrix has columns."""
    first, second = table.rows[0], table.rows.place(1)
    if not table.separator or not isinstance(first.place, int) or not isinstance(second, int):
        return False
    corner = first.cells[0]
    if (_is_corner(corner) and not names_costs(corner)) or are_alike(first.cells[len(first.cells) > 2 :]):
        return False
    line, *between, below = table.text.content.split("\n", second)[first.place - 1 : second]
    is_spaced = line.strip() == " ".join(first.cells) or (", " in line and ", " not in below)
    return is_spaced or (bool(between) and len(table.rows) > 2 and table.rows.place(2) == second + 1)


def _may_be_title(cells: Sequence[str]) -> bool:
    """Whether a row is words with a number among them, as "Week 12" is, or calls itself a matrix."""
    is_telling = any(is_number(cell) or cell.casefold() == "matrix" for cell in cells)
    return cells[0].rstrip(":").replace(" ", "").isalpha() and is_name(cells[0]) and is_telling


def _check_guess(table: Table, row_labels: bool, column_labels: bool) -> None:
    """Stop, or warn, where a table that can be read as a matrix shows signs of being something else."""
    place, first = table.rows[0]
    rows = table.rows.after(column_labels)
    _doubt_rows_apart(table, rows)
    if column_labels and len(first) > 2:
        has_cost_column = any(map(names_costs, first[2:])) and not names_costs(first[1])
        if has_cost_column or (not table.index_width and _lists_pairs(rows)):
            ends = first[1:3] if _has_saved_index(table) and len(first) > 3 else first[:2]
            raise _list_or_matrix(table, ",".join(ends), "both" if row_labels else "columns")
    if column_labels:
        header = first[row_labels:]
        if ids := list(filter(ends_in_id, header)):
            cause = f"the column {quote(ids[0])} may hold no costs; remove it, or set the option 'labels' if it does"
            raise table.text.error(place, cause)
        is_mixed = any(map(is_number, header)) and any(map(is_name, header))
        if not table.sides and (is_mixed or (rows and _reads_as_prose(table))):
            table.text.warn(place, f"{listing(header)} are taken as column labels; if this is a title, remove it")
        if row_labels and rows and len(header) > 1:
            _doubt_margins(table, header, rows)
    elif not row_labels and len(first) > 2 and _lists_pairs(rows):
        if len(rows) != len(first):
            raise _list_or_matrix(table, "1,2", "none")
        table.text.warn(place, "taken as a matrix; if the rows are 'row column cost', set the option 'ends' to 1,2")


def _doubt_rows_apart(table: Table, rows: Rows) -> None:
    """A blank line in a table may come before its sums, or before a second table."""
    gaps = np.diff(rows.number)
    if not table.sides and len(gaps) > 1 and gaps.min() == 1 and gaps.max() > 1:
        doubt = "the rows after a blank line are taken as part of the table; if they are sums or another, remove them"
        table.text.warn(rows.place(int(gaps.argmax()) + 1), doubt)


def _doubt_margins(table: Table, header: Sequence[str], rows: Rows) -> None:
    """A second column of labels, and the totals of a pivot table in any language."""
    side, second = list(rows.block([0])), list(rows.block([1]))
    is_counted = all(map(str.isdecimal, second)) and len(set(second)) == len(second)
    if is_counted and (names_things(header[0]) or _is_corner(header[0])) and not are_alike(header):
        doubt = f"the column {quote(header[0])} is taken as costs; if it holds the labels, remove the column before it"
        table.text.warn(table.rows.place(0), doubt)
    for last in {header[-1], side[-1]}:
        is_shared = is_name(last) and header[-1] == side[-1] and set(header) & set(side) == {last}
        if name_key(last) not in TOTALS and (is_shared or name_key(last) in _MARGINS):
            table.text.warn(None, f"{quote(last)} is taken as costs; if they are totals or the like, remove them")


def _lists_pairs(rows: Rows) -> bool:
    """Whether the first two columns run through pairs as a list does, and as costs rarely would."""
    pairs = list(zip(rows.block([0]), rows.block([1]), strict=True))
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


def scenario_names(texts: Sequence[Text], request: Request) -> dict[str, int]:
    """Of several files or sheets, the name and the position of each that the caller wants."""
    names = [text.stem for text in texts]
    if len(set(map(name_key, names))) < len(names):
        names = [f"cost{position}" for position in range(1, len(names) + 1)]
    return {names[index]: index for index in pick(Text(texts[0].name), names, request.weight)}


def stack(matrices: Mapping[str, tuple[Text, Pairs]], first_text: Text, first: Pairs) -> Pairs:
    """One matrix with a scenario for each of several, its rows and columns matched by label to those of the first."""
    first_name = first_text.name if first_text.sheet is None else f"the sheet {quote(first_text.sheet)}"
    scenarios = {name: _aligned(text, matrix, first_name, first) for name, (text, matrix) in matrices.items()}
    return attrs.evolve(first, scenarios=scenarios)


def _aligned(text: Text, matrix: Pairs, first_name: str, first: Pairs) -> Values:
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
    cost_of = dict(zip(_labelled_pairs(matrix), as_list(costs), strict=True))
    wanted = _labelled_pairs(first)
    if odd := cost_of.keys() ^ set(wanted):
        raise text.error(None, f"the pair {min(odd, key=str)} is in only one of this file and {first_name}")
    return [cost_of[pair] for pair in wanted]


def _labelled_pairs(matrix: Pairs) -> list[tuple[Hashable, Hashable]]:
    rows, columns = matrix.positions
    return list(zip(taken(matrix.rows, rows), taken(matrix.columns, columns), strict=True))
