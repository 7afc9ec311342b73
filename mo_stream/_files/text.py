"""From a path or a stream to clean text: the one place that knows of compression, encodings and line ends."""

import codecs
import gzip
import io
import logging
import os
import re
import unicodedata
import zlib
from collections.abc import Iterator
from typing import IO, Any, TypeAlias

import attrs

from .._model.errors import InvalidInput
from .._model.messages import quote

File: TypeAlias = "str | os.PathLike[str] | IO[Any]"
Place: TypeAlias = int | str  # a line number, or a description where the format has no lines to speak of

MAX_BYTES = 2**28

log = logging.getLogger("mo_stream")

# The mark of UTF-32-LE begins with that of UTF-16-LE, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"\xfd7zXZ\x00": "compressed with xz; unpack it, or use gzip",
    b"BZh91AY": "compressed with bzip2; unpack it, or use gzip",
}
_XML_ENCODING = re.compile(rb"<\?xml[^>]{0,100}encoding=[\"'](?!(?i:utf))([\w.-]+)")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_NON_ASCII_RUN = re.compile(r"[A-Za-z]?[^\x00-\x7f]{1,200}")
_INVISIBLE = {"\xa0": " ", "\u202f": " ", "\u2009": " ", "\u200b": "", "\ufeff": ""}


@attrs.frozen
class Text:
    """The content of a file, with `\\n` for every line end, and the name to call it by."""

    name: str
    content: str = attrs.field(repr=False)

    def error(self, place: Place | None, cause: str) -> InvalidInput:
        return InvalidInput(self._locate(place, cause))

    def warn(self, place: Place | None, doubt: str) -> None:
        log.warning(self._locate(place, doubt))

    def _locate(self, place: Place | None, message: str) -> str:
        if place is None:
            return f"{self.name}: {message}"
        return f"{self.name}, {f'line {place}' if isinstance(place, int) else place}: {message}"

    def line_at(self, offset: int) -> int:
        return self.content.count("\n", 0, offset) + 1

    def words(self) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line that is not blank."""
        return ((line, words) for line, words in enumerate(map(str.split, self.content.split("\n")), 1) if words)

    @property
    def suffix(self) -> str:
        return os.path.splitext(self.name.lower().removesuffix(".gz"))[1]


def tidy(content: str) -> str:
    """Text that looks the same made the same, so that a name copied from elsewhere is not a second node."""
    if content.isascii():
        return content
    for character, plain in _INVISIBLE.items():
        content = content.replace(character, plain)
    # In short runs: Python's normaliser is quadratic in the length of a run of accents.
    return _NON_ASCII_RUN.sub(lambda run: unicodedata.normalize("NFC", run[0]), content)


def read_text(file: File, encoding: str | None = None) -> Text:
    name, data = _fetch(file)
    content = data if isinstance(data, str) else _decode(name, data, encoding)
    # DOS tools end a file with Ctrl-Z.
    text = Text(name, tidy(content.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")))
    if "\0" in text.content:
        raise text.error(text.line_at(text.content.index("\0")), "a NUL character: this is not a text file")
    if not text.content.strip():
        raise text.error(None, "the file is empty")
    if stray := _ESCAPED_BYTE.search(text.content):
        text.warn(
            text.line_at(stray.start()),
            "not UTF-8, so read as Windows-1252; if names look wrong, set the option 'encoding'",
        )
        return Text(name, tidy(text.content.translate(_WINDOWS_1252)))
    return text


def _fetch(file: File) -> tuple[str, bytes | str]:
    if not isinstance(file, str | os.PathLike) and not hasattr(file, "read"):
        raise InvalidInput(f"expected a path or an open file, got {quote(file)}")
    name = os.fsdecode(file) if isinstance(file, str | os.PathLike) else str(getattr(file, "name", "<stream>"))
    try:
        if isinstance(file, str | os.PathLike):
            with open(file, "rb") as opened:
                data = _read_limited(opened)
        else:
            data = _read_limited(file)
        if data[:2] == b"\x1f\x8b":
            data = _read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)))
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InvalidInput(f"{name}: the gzip data is damaged or cut short ({error})") from None
    except (OSError, ValueError) as error:
        raise InvalidInput(f"{name}: {getattr(error, 'strerror', None) or error}") from error
    return name, data


def _read_limited(stream: Any) -> Any:
    # In pieces, since one large read would reserve the whole limit and may still return only a part.
    pieces, size = [], 0
    while piece := stream.read(2**20):
        pieces.append(piece)
        size += len(piece)
        if size > MAX_BYTES:
            raise ValueError(f"more than the limit of {MAX_BYTES >> 20} MiB")
    return piece.join(pieces) if pieces else b""


def _decode(name: str, data: bytes, encoding: str | None) -> str:
    for signature, description in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InvalidInput(f"{name}: the file is {description}")
    encoding = encoding or _marked_encoding(data)
    if encoding is None:
        # Byte by byte, so that a name is the same node whether its line was saved as UTF-8 or in a code page.
        return data.decode("utf-8", "surrogateescape")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InvalidInput(f"{name}, line {line}: not valid {encoding} ({error.reason})") from None
    except (LookupError, TypeError, ValueError):
        raise InvalidInput(f"{name}: unknown encoding {quote(encoding)}") from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if declared := _XML_ENCODING.match(data):
        return declared[1].decode()
    # UTF-16 without a mark: every other byte of its first letters is zero.
    zeros = [byte == 0 for byte in data[:4]]
    return "utf-16-le" if zeros == [False, True] * 2 else "utf-16-be" if zeros == [True, False] * 2 else None
