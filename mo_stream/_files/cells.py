"""The cells of a table as spans of one buffer, so that a column is handled whole and no cell needs an object."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from .._model.boxes import Ints, Mask
from .text import Place

# A lone surrogate, which JSON and Python strings may hold, must survive the round trip.
UTF8 = ("utf-8", "surrogatepass")
# So that the eight bytes before the end of any cell lie within the data.
MARGIN = b"\n" * 8

_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], np.uint64)
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)


@attrs.frozen(eq=False, slots=False)
class Cells:
    """Words without a NUL character. `data` starts with the margin, and at least one byte follows each word."""

    data: bytes = attrs.field(repr=False)
    start: Ints
    stop: Ints

    @classmethod
    def of(cls, words: Iterable[str]) -> "Cells":
        listed = [*words, ""]
        joined = "\0".join(listed)
        if joined.count("\0") >= len(listed):
            joined = "\0".join(word.replace("\0", "␀") for word in listed)
        data = MARGIN + joined.encode(*UTF8)
        return cls.ending_at(data, np.flatnonzero(np.frombuffer(data, np.uint8) == 0))

    @classmethod
    def ending_at(cls, data: bytes, stop: Ints) -> "Cells":
        """Words with one byte between them."""
        start = np.full_like(stop, len(MARGIN))
        np.add(stop[:-1], 1, out=start[1:])
        return cls(data, start, stop)

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, index: int) -> str:
        return self.data[self.start[index] : self.stop[index]].decode(*UTF8)

    def __iter__(self) -> Iterator[str]:
        return iter(self.joined.decode(*UTF8).split("\0")[:-1])

    def take(self, indices: Any) -> "Cells":
        return Cells(self.data, self.start[indices], self.stop[indices])

    @cached_property
    def sizes(self) -> Ints:
        """In bytes."""
        return self.stop - self.start

    @cached_property
    def joined(self) -> bytes:
        """The words, each followed by a NUL."""
        if not len(self):
            return b""
        ends = np.cumsum(self.sizes + 1)
        # The position of each byte is one after that of the byte before, except where a word starts.
        steps = np.ones(ends[-1], np.int32 if len(self.data) < 2**31 else np.int64)
        steps[0], steps[ends[:-1]] = self.start[0], self.start[1:] - self.stop[:-1]
        codes = np.frombuffer(self.data, np.uint8).take(np.cumsum(steps, out=steps))
        codes[ends - 1] = 0
        return codes.tobytes()

    def starts_with(self, characters: bytes) -> Mask:
        return _among(characters).take(np.frombuffer(self.data, np.uint8).take(self.start)) & (self.sizes > 0)

    def find(self, character: str) -> Ints:
        """Where in the data each word has this ASCII character, or else its end. For one match in at most 24 bytes."""
        found = self.stop
        for skipped, octet in zip((0, 8, 16), self.octets(), strict=False):
            matches = (octet.astype("<u8", copy=False).view(np.uint8) == ord(character)).view("<u8")
            # A match in byte k is 256^k, which shifts the byte of the constant that holds 8 - k to the top.
            back = (matches * np.uint64(0x0807060504030201) >> np.uint64(56)).view(np.int64)
            found = np.where(matches, np.maximum(self.stop - skipped - back, self.start), found)
        return found

    def octets(self, pattern: int = 0) -> Iterator[NDArray[np.uint64]]:
        """From the end, each eight bytes of the words as a little-endian number, with zeros before a word's start.

        Each byte of a word is first combined with `pattern` by exclusive or.
        """
        windows = np.ndarray(len(self.data) - 7, "V8", self.data, strides=(1,))
        for skipped in range(0, int(self.sizes.max(initial=1)) or 1, 8):
            octet = windows[np.maximum(self.stop - skipped - 8, 0) if skipped else self.stop - 8].view("<u8")
            if pattern:
                octet ^= np.uint64(pattern * 0x0101010101010101)
            octet &= _LAST_BYTES.take(self.sizes - skipped if skipped else self.sizes, mode="clip")
            yield octet

    def first_equal(self) -> Ints:
        """For each word, the position of the first that equals it."""
        first, unsettled = np.empty(len(self), np.int64), np.arange(len(self))
        if self.sizes.max(initial=0) <= 64:
            octets = list(self.octets())
            slots = hash_slots(octets)
            earliest = np.full(slots.max(initial=0) + 1, len(self), np.int32)
            np.minimum.at(earliest, slots, np.arange(len(self), dtype=np.int32))
            first = earliest.take(slots).astype(np.int64)
            unsettled = np.flatnonzero(np.logical_or.reduce([octet.take(first) != octet for octet in octets]))
        # What is left shares its slot with an earlier word, or is too long for that to pay.
        seen: dict[str, int] = {}
        first[unsettled] = list(map(seen.setdefault, self.take(unsettled), unsettled.tolist()))
        return first

    def made_of(self, characters: bytes) -> Mask:
        """Which words are not empty and have no other characters."""
        found = self.sizes > 0
        if self.joined.translate(None, characters + b"\0"):
            strays = ~_among(characters + b"\0")[np.frombuffer(self.joined, np.uint8)]
            found &= ~np.logical_or.reduceat(strays, np.cumsum(self.sizes + 1) - self.sizes - 1)
        return found


def hash_slots(parts: Sequence[NDArray[np.uint64]]) -> Ints:
    """A slot for each key, in a table of at least twice as many. A key is the entries of `parts` at one position."""
    mixed = parts[0] * _GOLDEN_RATIO
    for part in parts[1:]:
        mixed = (mixed ^ mixed >> np.uint64(32) ^ part) * _GOLDEN_RATIO
    mixed ^= mixed >> np.uint64(32)
    mixed *= _GOLDEN_RATIO
    mixed >>= np.uint64(63 - len(mixed).bit_length())
    return mixed.view(np.int64)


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
