"""DataFrames of pandas and polars. Neither library is imported: whoever has a frame has done that."""

import sys
from typing import Any

import attrs

from ..._inputs.tables import is_pandas
from ..contents import Request
from ..numbers import is_number
from ..table import Table, counts_from, typed_table
from ..text import Text


def is_frame(source: object) -> bool:
    return is_pandas(source, "DataFrame") or isinstance(source, getattr(sys.modules.get("polars"), "DataFrame", ()))


def read_frame(frame: Any, request: Request) -> Table:
    text, names = Text("<DataFrame>"), list(frame.columns)
    if 0 in frame.shape:
        raise text.error(None, "there are no rows or no columns")
    if is_pandas(frame, "DataFrame"):
        if frame.columns.nlevels > 1:
            raise text.error(None, "the columns have several levels; give each column one name")
        columns = [_values(frame.iloc[:, index]) for index in range(len(names))]
        places = frame.index.tolist()
        # A default index says nothing, unless it is all that could name the rows.
        has_index = any(frame.index.names) or not counts_from(0, list(map(str, places))) or names[1:] == []
        has_index = has_index and not _is_left_by_sorting(frame, request)
        if has_index:
            names[:0] = frame.index.names
            columns[:0] = [_values(frame.index.get_level_values(level)) for level in range(frame.index.nlevels)]
    else:
        columns, places, has_index = [column.to_list() for column in frame.get_columns()], range(len(frame)), False
    has_header = has_index or request.ends is not None or names != list(range(len(names)))
    if list(map(str, request.ends or ())) == ["1", "2"] and names == list(range(len(names))):
        text.warn(None, "the ends 1 and 2 are taken as the names of columns; the first two columns are 0 and 1")
    rows = [*([names] if has_header else []), *zip(*columns, strict=True)]

    def describe(row: int) -> str:
        return f"row {places[row - has_header]}" if row >= has_header else "header"

    table = typed_table(text, rows, describe, request.decimal)
    return attrs.evolve(table, sides=(has_index, has_header), index_width=len(names) - frame.shape[1])


def _is_left_by_sorting(frame: Any, request: Request) -> bool:
    """Whether the index is the old row numbers of a sorted or filtered table, whose own columns say what a row is."""
    if any(frame.index.names) or frame.index.dtype.kind != "i" or frame.shape[1] < 2:
        return False
    if all(isinstance(value, str) and not is_number(value) for value in frame.iloc[:, 0]):
        return True
    if list(frame.columns) != list(range(frame.shape[1])):
        return False
    is_square = frame.index.is_unique and set(frame.index) == set(frame.columns)
    has_diagonal = is_square and len({str(frame.at[node, node]) for node in frame.columns}) == 1
    return request.ends is not None or (request.kind not in (None, "assignments", "schedules") and not has_diagonal)


def _values(column: Any) -> list[Any]:
    """pandas has several marks for a missing value; all of them are an empty cell."""
    return [None if is_missing else value for value, is_missing in zip(column.tolist(), column.isna(), strict=True)]
