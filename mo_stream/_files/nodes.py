"""What the names in a table stand for, and finding a node by the way it is written."""

import re
from collections.abc import Callable, Hashable, Iterable

import numpy as np

from .._model.cells import Ints
from .._model.messages import quote
from .cells import Cells
from .numbers import plain_numbers
from .text import Text, tidy

_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,30})(\.0+)?")


def typed_labels(text: Text, words: Iterable[str]) -> dict[str, Hashable]:
    """The label that each word stands for: an int if all are plain integers, else the word itself."""
    distinct = list(dict.fromkeys(words))
    if all(map(_INTEGER.fullmatch, distinct)):
        return {word: int(word.partition(".")[0]) for word in distinct}
    spellings: dict[str, str] = {}
    for word in distinct:
        # Single letters in both cases are a common way to name the two sides of something.
        if len(word) > 2 and (other := spellings.setdefault(" ".join(word.casefold().split()), word)) != word:
            text.warn(None, f"{quote(other)} and {quote(word)} are taken as two different names")
            break
    return {word: word for word in distinct}


def numbered_labels(text: Text, cells: Cells) -> tuple[list[Hashable], Ints]:
    """The distinct labels in the order of their first mention, and the position among them of each cell's."""
    is_counted = cells.made_of(b"0123456789").all() and not (cells.starts_with(b"0") & (cells.sizes > 1)).any()
    if is_counted and (values := plain_numbers(cells, ".")) is not None:
        distinct, positions = _by_first_mention(values)
        return distinct.tolist(), positions
    # One look-up for each cell: a word is known by the first cell that holds it.
    first_cell: dict[str, int] = {}
    firsts = np.fromiter(map(first_cell.setdefault, cells, range(len(cells))), np.int64, len(cells))
    numbers: dict[Hashable, int] = {}
    positions = np.empty(len(cells), np.int64)
    labels = typed_labels(text, first_cell).values()
    positions[list(first_cell.values())] = [numbers.setdefault(label, len(numbers)) for label in labels]
    return list(numbers), positions[firsts]


def _by_first_mention(values: Ints) -> tuple[Ints, Ints]:
    count = len(values)
    # Small numbers can index an array as they are, which saves sorting them.
    codes = values if values.max() < 2 * count else np.unique(values, return_inverse=True)[1]
    first = np.full(codes.max() + 1, count)
    np.minimum.at(first, codes, np.arange(count))
    mentions = np.sort(first[first < count])
    first[codes[mentions]] = np.arange(len(mentions))
    return values[mentions], first[codes]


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


def node_finder(nodes: Iterable[Hashable]) -> Callable[[object], Hashable | None]:
    """A look-up for which 7, "7" and "7.0" are all node 7, since a command line or a second file has only text."""
    by_spelling = {str(node) if type(node) is int else spelling(node): node for node in nodes}

    def find(name: object) -> Hashable | None:
        written = spelling(name)
        forms = (written, written.strip(), written.removesuffix(".0"))
        return next((by_spelling[form] for form in forms if form in by_spelling), None)

    return find
