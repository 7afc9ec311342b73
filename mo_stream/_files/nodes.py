"""What the names in a table stand for, and finding a node by the way it is written."""

import re
from collections.abc import Callable, Collection, Hashable, Iterable
from functools import cache

import numpy as np

from .._model.boxes import Ints
from .._model.messages import quote
from .cells import Cells
from .numbers import parse_number
from .text import Text, tidy

_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,30})(\.0+)?")
_ERROR_CELLS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "NaN", "nan", "<NA>"}


def typed_labels(text: Text, words: Iterable[str]) -> dict[str, Hashable]:
    """The label that each word stands for: an int if all are plain integers, else the word itself."""
    distinct = list(dict.fromkeys(words))
    if all(map(_INTEGER.fullmatch, distinct)):
        return {word: int(word.partition(".")[0]) for word in distinct}
    if missing := sorted(_ERROR_CELLS.intersection(distinct)):
        text.warn(None, f"{quote(missing[0])} is taken as a name, though it may stand for a missing one")
    # Single letters in both cases are a common way to name the two sides of something.
    names = [word for word in distinct if len(word) > 2]
    folded = _folded(names)
    if len(set(folded)) < len(names):
        spellings: dict[str, str] = {}
        key, word = next(pair for pair in zip(folded, names, strict=True) if spellings.setdefault(*pair) != pair[1])
        text.warn(None, f"{quote(spellings[key])} and {quote(word)} are taken as two different names")
    return dict(zip(distinct, distinct, strict=True))


def _folded(names: list[str]) -> list[str]:
    """The names without what is likely a slip: case, doubled spaces, full-width letters, a final full stop."""
    joined = "\0".join([*names, ""])
    if re.search("[\uff01-\uff5e]", joined):
        joined = joined.translate({code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)})
    return " ".join(joined.casefold().split()).replace(".\0", "\0").split("\0")[:-1]


def numbered_labels(text: Text, cells: Cells) -> tuple[list[Hashable], Ints]:
    """The distinct labels in the order of their first mention, and the position among them of each cell's."""
    mentions, positions = cells.numbered()
    words = cells.take(mentions)
    values, are_numbers = words.short_numbers(".")
    if values.dtype.kind == "i" and are_numbers.all() and not (words.starts_with(b"-0") & (words.sizes > 1)).any():
        return values.tolist(), positions
    labels = list(typed_labels(text, words).values())
    if not isinstance(labels[0], int):
        return labels, positions
    numbers: dict[Hashable, int] = {}  # 7 and 7.0 are one label
    merged = np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64)
    return list(numbers), merged[positions]


def spelling(node: object) -> str:
    """A node as text, which is the same for numpy's numbers as for Python's.

    >>> spelling(("hub", np.int64(1)))
    "('hub', 1)"
    """
    return tidy(str(_without_numpy(node) if isinstance(node, tuple) else node))


def _without_numpy(node: object) -> object:
    if isinstance(node, tuple):
        return tuple(map(_without_numpy, node))
    return node.item() if isinstance(node, np.generic) else node


def node_finder(nodes: Collection[Hashable]) -> Callable[[object], Hashable | None]:
    """A look-up for which 7, "7" and "7.0" are all node 7, since a command line or a second file has only text."""
    # Spelling out every node of a large graph would take a tenth of its reading time.
    integers = set(nodes) if set(map(type, nodes)) == {int} else set()
    by_spelling = {} if integers else {spelling(node): node for node in nodes}

    def spelt(form: str) -> Hashable | None:
        if integers and re.fullmatch("0|-?[1-9][0-9]{0,999}", form):
            return int(form) if int(form) in integers else None
        return by_spelling.get(form)

    @cache
    def by_value() -> dict[object, Hashable]:
        """numpy saves the node 1 as 1.000000000000000000e+00, and R saves 100000 as 1e+05."""
        values = ((parse_number(form), node) for form, node in by_spelling.items() if "e+" in form)
        return {value: node for value, node in values if value is not None}

    def find(name: object) -> Hashable | None:
        written = spelling(name)
        forms = (written, written.strip(), written.removesuffix(".0"))
        return next((node for node in map(spelt, forms) if node is not None), by_value().get(parse_number(written)))

    return find
