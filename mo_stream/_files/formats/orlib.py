"""OR-Library assignment files: n, and then either n × n costs or a line `row column cost` for each allowed pair."""

import re

from ..contents import Pairs, index_pairs, require_used
from ..numbers import number, parse_number, whole_number
from ..text import Text

_SIZE_LINE = re.compile(r"\s*+[0-9]++[ \t]*+\n\s*+[-+.0-9]")


def is_orlib(text: Text) -> bool:
    return text.suffix not in {".csv", ".tsv"} and bool(_SIZE_LINE.match(text.content)) and "," not in text.content


def read_orlib(text: Text) -> Pairs:
    (start, (word,)), *lines = text.words()
    size = whole_number(text, start, "the size", word)
    count = sum(len(words) for _, words in lines)
    sides = range(1, size + 1)
    triples = all(len(words) == 3 for _, words in lines)
    # Three lines of three are a full matrix. At other sizes, lines of three that name pairs do so on purpose.
    if count == size * size and not (size > 3 and triples and _names_pairs(lines, size)):
        costs = [number(text, line, "a cost", word) for line, words in lines for word in words]
        return Pairs(rows=sides, columns=sides, scenarios={"cost": costs})
    if not triples:
        raise text.error(
            start, f"size {size} needs {size * size} costs, or lines of 'ROW COLUMN COST'; found {count} numbers"
        )
    require_used(text, start, size, len(lines))
    listed = [
        (whole_number(text, line, "the row", row), whole_number(text, line, "the column", column))
        for line, (row, column, _) in lines
    ]
    costs = [number(text, line, "the cost", words[2]) for line, words in lines]
    return index_pairs(text, sides, sides, listed, [line for line, _ in lines], {"cost": costs})


def _names_pairs(lines: list[tuple[int, list[str]]], size: int) -> bool:
    pairs = {(parse_number(row), parse_number(column)) for _, (row, column, _) in lines}
    return len(pairs) == len(lines) and all(isinstance(end, int) and 1 <= end <= size for pair in pairs for end in pair)
