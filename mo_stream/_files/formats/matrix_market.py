"""Matrix Market, parsed by scipy. Rows and columns count from 1."""

import io
import re

import numpy as np

from ..._model.messages import quote
from ..cells import Cells
from ..contents import Pairs, listed_once, require_used
from ..numbers import number
from ..text import Text
from ..values import read_values

_BANNER = re.compile(r"\s*+%%?MatrixMarket\b(.*)", re.IGNORECASE)
_VALUES = {
    "integer": r"[+-]?\d{1,19}",
    "real": r"[+-]?(?:(?:\d{1,100}+\.?\d{0,100}+|\.\d{1,100}+)(?:[de][+-]?\d{1,3})?|inf(?:inity)?)",
    "pattern": "",
}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric")


def is_matrix_market(text: Text) -> bool:
    return bool(_BANNER.match(text.content))


def read_matrix_market(text: Text) -> Pairs:
    from scipy.io import mmread

    content, is_dense = _checked(text)
    with text.parsing("Matrix Market"):
        matrix = mmread(io.BytesIO(content.encode()))
    rows, columns = (range(1, size + 1) for size in matrix.shape)
    # Written out, so that whole numbers are ints here as in every other format.
    words = Cells.of(map(str, (matrix.ravel() if is_dense else matrix.data).tolist()))
    costs = read_values(words, ".", lambda _, word: number(text, "an entry", "the cost", word))
    if is_dense:
        return Pairs(rows=rows, columns=columns, scenarios={"cost": costs})
    at = matrix.row.astype(np.int64), matrix.col.astype(np.int64)
    pairs = Pairs(rows=rows, columns=columns, scenarios={"cost": costs}, pairs=at)
    return listed_once(text, pairs, lambda index: f"entry {index + 1}")


def _checked(text: Text) -> tuple[str, bool]:
    """The file in its plainest form, and whether it is dense.

    scipy reserves whatever size is declared, and takes `1,5` or `1O` for 1, so it is given only lines that are sound.
    """
    lines = text.words()
    start, (_, *banner) = next(lines)
    banner = [word.lower().replace("double", "real").removeprefix("unsigned-") for word in banner]
    layouts = [["matrix", "array", field] for field in ("integer", "real")] + [
        ["matrix", "coordinate", field] for field in _VALUES
    ]
    if banner[:3] not in layouts or len(banner) != 4 or banner[3] not in _SYMMETRIES:
        raise text.error(start, f"only a Matrix Market matrix of real numbers is read, not {quote(' '.join(banner))}")
    is_dense = banner[1] == "array"
    body = [(line, " ".join(words)) for line, words in lines if not words[0].startswith("%")] or [(start, "")]
    size = re.compile(r"[1-9]\d{0,17} [1-9]\d{0,17}" + ("" if is_dense else r" \d{1,18}"), re.ASCII)
    entry = re.compile((("" if is_dense else r"\d{1,18} \d{1,18} ") + _VALUES[banner[2]]).strip(), re.ASCII | re.I)
    for index, (line, content) in enumerate(body):
        if not (entry if index else size).fullmatch(content):
            what = f"an entry of a Matrix Market file of the type {banner[2]}" if index else "the Matrix Market size"
            raise text.error(line, f"expected {what}, found {quote(content)}")
    line, (height, width, *count) = body[0][0], map(int, body[0][1].split())
    if banner[3] != "general" and height != width:
        raise text.error(line, f"a {banner[3]} matrix must be square")
    triangle = {"symmetric": height * (height + 1) // 2, "skew-symmetric": height * (height - 1) // 2}
    declared = triangle.get(banner[3], height * width) if is_dense else count[0]
    if declared != len(body) - 1:
        raise text.error(line, f"{declared} Matrix Market entries are declared, but the file has {len(body) - 1}")
    require_used(text, line, max(height, width), 2 * declared)
    # Comments become empty ones and the entries keep their places where they can, for the lines that scipy names.
    heading = [f"%%MatrixMarket {' '.join(banner)}", *["%"] * (line - 2)]
    # scipy takes neither a plus sign nor Fortran's exponent.
    entries = "\n".join(content for _, content in body).lower().replace("+", "").replace("d", "e")
    if re.search(r"e[1-9]\d\d", entries):  # an overflow must not pass for "forbidden"
        for (line, _), content in zip(body, entries.split("\n"), strict=True):
            number(text, line, "the cost", content.rpartition(" ")[2])
    return "\n".join([*heading, entries, ""]), is_dense
