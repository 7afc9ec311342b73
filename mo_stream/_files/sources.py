"""From what the caller hands over, a file, a workbook or a DataFrame, to text or to tables."""

from typing import Any

from .contents import Request
from .delimited import split_table
from .formats.frames import is_frame, read_frame
from .formats.unread import refuse_binary, refuse_text
from .formats.workbook import is_zip, read_workbook
from .table import Table
from .text import Text, as_text, fetch


def open_source(source: Any, request: Request) -> Text | list[Table]:
    """Text, whose format is still to be told; or the tables of a workbook or a DataFrame."""
    if is_frame(source):
        return [read_frame(source, request)]
    name, data = fetch(source)
    if isinstance(data, bytes):
        if is_zip(data):
            return read_workbook(Text(name), data, request.decimal)
        refuse_binary(Text(name), data)
    text = as_text(name, data, request.encoding)
    refuse_text(text)
    return text


def open_tables(source: Any, request: Request) -> list[Table]:
    opened = open_source(source, request)
    return [split_table(opened, request.decimal)] if isinstance(opened, Text) else opened
