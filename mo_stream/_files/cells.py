"""The cells of a table as spans of one buffer, so that a column is handled whole and no cell needs an object."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from .._model.boxes import Ints, Mask
from .long_columns import numbered_words, short_numbers
from .text import Place

# A lone surrogate, which JSON and Python strings may hold, must survive the round trip.
UTF8 = ("utf-8", "surrogatepass")


@attrs.frozen(eq=False, slots=False)
class Cells:
    """Words without a NUL character. At least one byte of `data` follows each word."""

    data: bytes = attrs.field(repr=False)
    start: NDArray[np.int32]
    stop: NDArray[np.int32]

    @classmethod
    def of(cls, words: Iterable[str]) -> "Cells":
        listed = [*words, ""]
        joined = "\0".join(listed)
        if joined.count("\0") >= len(listed):
            joined = "\0".join(word.replace("\0", "␀") for word in listed)
        data = joined.encode(*UTF8)
        if len(data) >= 2**31:
            raise MemoryError("a table can have at most 2 GiB")
        stop = np.flatnonzero(np.frombuffer(data, np.uint8) == 0).astype(np.int32)
        return cls(data, np.append(np.int32(0), stop + 1)[:-1], stop)

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, index: int) -> str:
        return self.data[self.start[index] : self.stop[index]].decode(*UTF8)

    def __iter__(self) -> Iterator[str]:
        return iter(self.joined.decode(*UTF8).split("\0")[:-1])

    def take(self, indices: Any) -> "Cells":
        return Cells(self.data, self.start[indices], self.stop[indices])

    @cached_property
    def sizes(self) -> NDArray[np.int32]:
        """In bytes."""
        return self.stop - self.start

    @cached_property
    def joined(self) -> bytes:
        """The words, each followed by a NUL."""
        if not len(self):
            return b""
        ends = np.cumsum(self.sizes + 1)
        # The position of each byte is one after that of the byte before, except where a word starts.
        steps = np.ones(ends[-1], np.int32)
        steps[0], steps[ends[:-1]] = self.start[0], self.start[1:] - self.stop[:-1]
        codes = np.frombuffer(self.data, np.uint8).take(np.cumsum(steps, out=steps))
        codes[ends - 1] = 0
        return codes.tobytes()

    def starts_with(self, characters: bytes) -> Mask:
        return _among(characters).take(np.frombuffer(self.data, np.uint8).take(self.start)) & (self.sizes > 0)

    @property
    def _spans(self) -> tuple[bytes, NDArray[np.int32], NDArray[np.int32]]:
        return self.data, np.ascontiguousarray(self.start), np.ascontiguousarray(self.stop)

    def short_numbers(self, decimal: str) -> tuple[NDArray[Any], Mask]:
        """The values of words such as `-12.5`, as integers if none has a mark; and which words are such."""
        return short_numbers(*self._spans, ord(decimal))

    def numbered(self) -> tuple[Ints, Ints]:
        """The position of each distinct word's first mention; and for each word, the number of its own among those."""
        return numbered_words(*self._spans)

    def first_equal(self) -> Ints:
        """For each word, the position of the first that equals it."""
        mentions, numbers = self.numbered()
        return mentions[numbers]

    def made_of(self, characters: bytes) -> Mask:
        """Which words are not empty and have no other characters."""
        found = self.sizes > 0
        if self.joined.translate(None, characters + b"\0"):
            strays = ~_among(characters + b"\0")[np.frombuffer(self.joined, np.uint8)]
            found &= ~np.logical_or.reduceat(strays, np.cumsum(self.sizes + 1) - self.sizes - 1)
        return found


def _among(characters: bytes) -> Mask:
    table = np.zeros(256, bool)
    table[list(characters)] = True
    return table


class Row(NamedTuple):
    place: Place
    cells: list[str]


@attrs.frozen(eq=False)
class Rows:
    """Row i is `width[i]` cells from `first[i]` on, and `describe(number[i])` says where it is."""

    cells: Cells
    first: Ints
    width: Ints
    number: Ints
    describe: Callable[[int], Place] = int

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]], describe: Callable[[int], Place]) -> "Rows":
        """Rows that are numbered from 0."""
        width = np.fromiter(map(len, rows), np.int64, len(rows))
        return cls(Cells.of(chain.from_iterable(rows)), np.cumsum(width) - width, width, np.arange(len(rows)), describe)

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, index: int) -> Row:
        span = slice(self.first[index], self.first[index] + self.width[index])
        spans = zip(self.cells.start[span].tolist(), self.cells.stop[span].tolist(), strict=True)
        return Row(self.place(index), [self.cells.data[start:stop].decode(*UTF8) for start, stop in spans])

    def __iter__(self) -> Iterator[Row]:
        return map(self.__getitem__, range(len(self)))

    def place(self, index: int) -> Place:
        return self.describe(int(self.number[index]))

    def take(self, indices: Any) -> "Rows":
        return Rows(self.cells, self.first[indices], self.width[indices], self.number[indices], self.describe)

    def after(self, count: int) -> "Rows":
        return self.take(slice(count, None))

    def block(self, columns: Iterable[int]) -> Cells:
        """The cells of some columns, row by row. Every row must have them."""
        offsets = np.fromiter(columns, np.int64)
        strides = np.diff(self.first)
        if len(strides) and len(offsets) in (1, 2) and 0 < strides.min() == strides.max():
            # Rows of one length make a column a slice, which is much cheaper than gathering it.
            spans = [slice(self.first[0] + at, self.first[-1] + at + 1, strides[0]) for at in offsets]
            start, stop = (
                ends[spans[0]] if len(spans) == 1 else np.stack([ends[span] for span in spans], axis=1).ravel()
                for ends in (self.cells.start, self.cells.stop)
            )
            return Cells(self.cells.data, start, stop)
        return self.cells.take((self.first[:, None] + offsets).ravel())

    def filled_from(self, column: int) -> Mask:
        """Which rows have something in this column or a later one."""
        before = np.append(0, np.cumsum(self.cells.stop > self.cells.start))
        return before[self.first + self.width] > before[self.first + np.minimum(column, self.width)]
