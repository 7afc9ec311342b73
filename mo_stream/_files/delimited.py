"""Delimited text as rows of cells: its separator, its quotes and its comments."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import attrs
import numpy as np

from .cells import UTF8, Cells, Rows
from .long_columns import split_words
from .numbers import is_number
from .table import MAX_TITLE_ROWS, Table
from .text import Text

# On a tie the earlier wins: a file of semicolons may well have as many commas, in its numbers.
_SEPARATORS = "\t;|, "
_RARE_SPACES = [character for character in map(chr, range(0x3001)) if character.isspace() and character not in " \t\n"]
_QUOTED = r'"(?:[^"]++|"")*+"'
_TAB, _SPACE, _QUOTE = b'\t "'


def split_table(text: Text, decimal: str | None) -> Table:
    candidates = _SEPARATORS
    if decimal == "," and commas_may_be_decimal(text):
        # In a single column, a space in the header separates nothing.
        is_single = is_number(text.content.rstrip().rpartition("\n")[2].strip())
        candidates = "\t" if is_single else _SEPARATORS.replace(",", "")
    separator = max(candidates, key=lambda candidate: _regularity(text.content[: 2**18], candidate))
    return Table(text, split_rows(text, separator), separator, decimal)


def split_rows(text: Text, separator: str) -> Rows:
    """The rows that are not blank. A space as the separator stands for any run of spaces and tabs."""
    content = _without_comments(text.content, separator)
    rows = _split_at_once(content, separator) or _split_by_row(text, content, separator)
    if not rows.width.all() or not rows.cells.take(rows.first).sizes.all():
        rows = rows.take(rows.filled_from(0))
    if not rows:
        raise text.error(None, "the file has no data")
    return rows


def commas_may_be_decimal(text: Text) -> bool:
    """Whether every comma, other than in the prose of the first line, could be the decimal mark of a number."""
    first, _, rest = text.content.lstrip().partition("\n")
    return not re.search(r",(?:(?<!\d,)|(?!\d)|[\d.]+,)", f"{first.replace(', ', ' ')}\n{rest}")


def _regularity(content: str, separator: str) -> float:
    """How many of the first rows this separator splits into equally many cells."""
    widths: Counter[int] = Counter()
    start = "\n".join(content.split("\n", 20 * MAX_TITLE_ROWS)[: 20 * MAX_TITLE_ROWS])
    with suppress(csv.Error):
        for cells in islice(_reader(_without_comments(start, separator), separator, strict=False), 2 * MAX_TITLE_ROWS):
            widths[len(cells)] += len(cells) > 1 and any(cells)
    # Spaces also occur in names and titles, so they need a clear lead.
    return max(widths.values(), default=0) * (0.49 if separator == " " else 1)


def _without_comments(content: str, separator: str) -> str:
    if separator != " " or (last := max(content.rfind("#"), content.rfind("%"))) < 0:
        return content
    end = content.find("\n", last) + 1 or len(content)
    return re.sub(r"(?m)^[^\S\n]*+[#%](?=\s).*", "", content[:end]) + content[end:]


def _reader(content: str, separator: str, strict: bool) -> Iterator[list[str]]:
    # The csv module allows no padding round quotes. Each quoted cell is matched whole, which leaves its inside alone.
    if separator == " ":
        spaces = rf"(?<!\S)({_QUOTED})|[^\S\n]++(\n)?"
        content = re.sub(spaces, lambda found: found[1] or found[2] or " ", content.rstrip())
    elif '"' in content:
        edge, padding = rf"[^{separator}\n]", rf"[^\S{separator}\n]*+"
        content = re.sub(rf"(?<!{edge}){padding}({_QUOTED}){padding}(?!{edge})", r"\1", content)
    return csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=True, strict=strict)


def _split_by_row(text: Text, content: str, separator: str) -> Rows:
    # Strict, since a quote left open would otherwise swallow the rows after it.
    reader = _reader(content, separator, strict=True)
    rows, lines = [], [1]
    try:
        for cells in reader:
            rows.append(list(map(str.strip, cells)))
            lines.append(reader.line_num + 1)  # type: ignore[attr-defined]
    except csv.Error as error:
        cause = f"a quote is misplaced or never closed, or a cell is too long ({error})"
        raise text.error(lines[-1], cause) from None
    return attrs.evolve(Rows.of(rows, int), number=np.array(lines[:-1], np.int64))


def _split_at_once(content: str, separator: str) -> Rows | None:
    """The same rows, many times faster; None where a cell is too long, or holds a quote or a line end."""
    if any(space in content for space in _RARE_SPACES):
        return None
    data = content.encode(*UTF8) + (b"" if content.endswith("\n") else b"\n")
    codes, has_quotes = np.frombuffer(data, np.uint8), '"' in content
    start, stop, ends = split_words(data, b" \t" if separator == " " else separator.encode(), has_quotes)
    if has_quotes and len(ends) < data.count(b"\n"):
        return None
    cells = Cells(data, start, stop)
    limit = csv.field_size_limit()
    has_long_line = any(data.find(b"\n", at, at + limit // 2) < 0 for at in range(0, len(data), limit // 2 or 1))
    if has_long_line and (stop - start).max() > limit:
        return None
    if separator == " " and not (kept := stop > start).all():
        cells, ends = cells.take(kept), np.cumsum(kept, dtype=np.intp)[ends - 1]
    has_spaces = any(space in content for space in " \t" if has_quotes or separator not in (space, " "))
    if has_spaces:
        _trim(codes, cells.start, cells.stop)
    if has_quotes:
        quoted = (cells.stop - cells.start > 1) & (codes[cells.start] == _QUOTE) & (codes[cells.stop - 1] == _QUOTE)
        if 2 * np.count_nonzero(quoted) != content.count('"'):
            return None
        cells = Cells(data, cells.start + quoted, cells.stop - quoted)
        if has_spaces:
            _trim(codes, cells.start, cells.stop)
    width = np.diff(ends, prepend=0)
    return Rows(cells, ends - width, width, np.arange(1, len(ends) + 1))


def _trim(codes: np.ndarray, start: np.ndarray, stop: np.ndarray) -> None:
    """Move the ends of the cells inward past spaces and tabs."""
    is_blank = (codes == _SPACE) | (codes == _TAB)
    for end, offset, step in [(start, 0, 1), (stop, -1, -1)]:
        padded = np.flatnonzero(is_blank[end + offset] & (start < stop))
        while len(padded):
            end[padded] += step
            padded = padded[is_blank[end[padded] + offset] & (start[padded] < stop[padded])]
