"""Excel workbooks, parsed by openpyxl: a table for each sheet."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import attrs
import numpy as np

from ..._model.messages import quote
from ..table import Table, typed_table
from ..text import Text, require_within_limit

# What an empty cell or row counts towards the size limit. A lone cell far out makes thousands of them.
_BYTES_PER_CELL = 16
_OTHER_ARCHIVES = {
    "content.xml": "an OpenDocument file; save it as .xlsx, or save the sheet as CSV",
    "xl/workbook.bin": "a binary Excel workbook (.xlsb); save it as .xlsx, or save the sheet as CSV",
    ".npy": "a NumPy archive; load it with numpy, and pass the array to the problem",
    "": "a zip archive; unpack it, or use gzip",
}
_EITHER_MARK = re.compile(r"\s*[-+−]?[1-9]\d{0,2}[.,]\d{3}\s*")
_MERGED_DOWNWARD = re.compile(rb'mergeCell ref="([A-Z]+(\d+):[A-Z]+(?!\2")\d+)"')


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_workbook(text: Text, data: bytes, decimal: str | None) -> list[Table]:
    _check_archive(text, data)
    try:
        import openpyxl
    except ImportError:
        raise text.error(
            None, "an Excel workbook needs openpyxl; install mo_stream[excel], or save the sheet as CSV"
        ) from None

    def sheets(data_only: bool) -> dict[str, dict[int, list[Any]]]:
        with closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)) as book:
            return dict(_filled_rows(text, book, report_hidden=not data_only))

    with text.parsing("as an Excel workbook"):
        found = sheets(data_only=False)
        if any(cell.data_type == "f" for rows in found.values() for row in rows.values() for cell in row):
            found = _with_results(text, found, sheets(data_only=True))
    tables = [_table(attrs.evolve(text, sheet=name), rows, decimal) for name, rows in found.items()]
    if not any(table.rows for table in tables):
        raise text.error(None, "the workbook has no data")
    return [table for table in tables if table.rows]


def _check_archive(text: Text, data: bytes) -> None:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception:  # zipfile has no one exception for damage
        raise text.error(None, "a damaged zip archive or workbook; save it again, or save the sheet as CSV") from None
    names = archive.namelist()
    if "[Content_Types].xml" not in names or "xl/workbook.bin" in names:
        what = next(what for end, what in _OTHER_ARCHIVES.items() if not end or any(n.endswith(end) for n in names))
        raise text.error(None, f"the file is {what}")
    # zipfile unpacks no more of a member than the size that it declares.
    require_within_limit(text, sum(member.file_size for member in archive.infolist()))
    with text.parsing("as an Excel workbook"):
        for name in names:
            part = archive.read(name) if name.endswith((".xml", ".rels")) else b""
            if b"<!ENTITY" in part.replace(b"\0", b""):
                raise text.error(None, "XML entities are not supported")
            if merged := _MERGED_DOWNWARD.search(part):
                text.warn(None, f"the merged cells {merged[1].decode()} have a value in their first row only")


def _filled_rows(text: Text, book: Any, report_hidden: bool) -> Iterator[tuple[str, dict[int, list[Any]]]]:
    """The name of each visible sheet, with its rows by number."""
    cells = 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            if report_hidden:
                text.warn(None, f"the hidden sheet {quote(sheet.title)} is left out")
            continue
        sheet.reset_dimensions()  # some programs declare too few cells, and the rest would be dropped
        rows, width = {}, 0
        for number, row in enumerate(sheet.iter_rows(), 1):
            if row:
                rows[number], width = list(row), max(width, len(row))
            require_within_limit(text, (cells + number + len(rows) * width) * _BYTES_PER_CELL)
        cells += max(rows, default=0) + len(rows) * width
        yield sheet.title, rows


def _with_results(text: Text, formulas: dict[str, Any], results: dict[str, Any]) -> dict[str, Any]:
    for name, rows in formulas.items():
        for number, row in rows.items():
            for formula, result in zip(row, results[name][number], strict=True):
                # It would pass for an empty cell, and an empty capacity is unlimited.
                if formula.data_type == "f" and result.value is None and result.data_type == "n":
                    cause = "a formula without a stored result; open the workbook in a spreadsheet and save it"
                    raise attrs.evolve(text, sheet=name).error(f"cell {formula.coordinate}", cause)
    return results


def _table(text: Text, rows: dict[int, list[Any]], decimal: str | None) -> Table:
    """The rows that are not blank, from the first column that is not."""
    numbers, width = list(rows), max(map(len, rows.values()), default=0)
    values = [[cell.value for cell in row] + [None] * (width - len(row)) for row in rows.values()]
    margin = next((index for index in range(width) if any(row[index] is not None for row in values)), 0)
    table = typed_table(text, [row[margin:] for row in values], "row {}".format, decimal)
    if table.decimal != decimal:
        _warn_of_text_numbers(text, numbers, values)
    numbered = attrs.evolve(table.rows, number=np.array(numbers, np.int64))
    return attrs.evolve(table, rows=numbered.take(numbered.filled_from(0)))


def _warn_of_text_numbers(text: Text, numbers: list[int], values: list[list[Any]]) -> None:
    """Fractions in numeric cells set the decimal mark to a point, but say nothing of how the text cells were typed."""
    for number, row in zip(numbers, values, strict=True):
        for value in row:
            if isinstance(value, str) and _EITHER_MARK.fullmatch(value):
                doubt = f"the text {quote(value)} is read with '.' as the decimal mark; the option 'decimal' sets it"
                text.warn(f"row {number}", doubt)
                return
