"""From a path or a stream to clean text: the one place that knows of compression, encodings and line ends."""

import codecs
import gzip
import io
import logging
import os
import re
import unicodedata
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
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
_XML_ENCODING = re.compile(rb"<\?xml[^>]{0,100}encoding=[\"'](?!(?i:utf))([\w.-]+)")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_NON_ASCII_RUN = re.compile(r"[A-Za-z]?[^\x00-\x7f]{1,200}")
_INVISIBLE = {"\xa0": " ", "\u202f": " ", "\u2009": " ", "\u200b": "", "\ufeff": ""}


@attrs.frozen
class Text:
    """The content of a file, with `\\n` for every line end, and the name to call it by."""

    name: str
    content: str = attrs.field(default="", repr=False)
    sheet: str | None = None

    def error(self, place: Place | None, cause: str) -> InvalidInput:
        return InvalidInput(self._locate(place, cause))

    def warn(self, place: Place | None, doubt: str) -> None:
        log.warning(self._locate(place, doubt))

    def _locate(self, place: Place | None, message: str) -> str:
        sheet = "" if self.sheet is None else f", sheet {quote(self.sheet)}"
        return f"{self.name}{sheet}{'' if place is None else ', ' + where(place)}: {message}"

    @contextmanager
    def parsing(self, form: str) -> Iterator[None]:
        """For a call of another library's parser, which lets through whatever a malformed file causes."""
        try:
            with warnings.catch_warnings(action="ignore"):  # of styles and defaults, which do not matter here
                yield
        except (InvalidInput, MemoryError):
            raise
        except Exception as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else " ".join(str(error).split())
            raise self.error(None, f"not valid {form} ({cause[:200]})") from None

    def line_at(self, offset: int) -> int:
        return self.content.count("\n", 0, offset) + 1

    def words(self) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line that is not blank."""
        return ((line, words) for line, words in enumerate(map(str.split, self.content.split("\n")), 1) if words)

    @property
    def start(self) -> str:
        """Enough of the content to tell its format."""
        return self.content[: 2**16]

    @property
    def stem(self) -> str:
        """What a scenario from this file or sheet is called."""
        return self.sheet or re.sub(r"(?i)(\.\w+)?(\.gz)?$", "", re.split(r"[/\\]", self.name)[-1], count=1)

    @property
    def suffix(self) -> str:
        return os.path.splitext(self.name.lower().removesuffix(".gz"))[1]


def where(place: Place) -> str:
    return f"line {place}" if isinstance(place, int) else place


def tidy(content: str) -> str:
    """Text that looks the same made the same, so that a name copied from elsewhere is not a second node."""
    if content.isascii():
        return content
    for character, plain in _INVISIBLE.items():
        content = content.replace(character, plain)
    # In short runs: Python's normaliser is quadratic in the length of a run of accents.
    return _NON_ASCII_RUN.sub(lambda run: unicodedata.normalize("NFC", run[0]), content)


def as_text(name: str, data: bytes | str, encoding: str | None) -> Text:
    content = data if isinstance(data, str) else _decode(name, data, encoding)
    if "\r" in content:
        content = content.replace("\r\n", "\n").replace("\r", "\n")
    # DOS tools end a file with Ctrl-Z.
    text = Text(name, tidy(content.removesuffix("\x1a")))
    if "\0" in text.content:
        raise text.error(text.line_at(text.content.index("\0")), "a NUL character: this is not a text file")
    if not text.content or text.content.isspace():
        raise text.error(None, "the file is empty")
    if not text.content.isascii() and (stray := _ESCAPED_BYTE.search(text.content)):
        text.warn(
            text.line_at(stray.start()),
            "not UTF-8, so read as Windows-1252; if names look wrong, set the option 'encoding'",
        )
        return Text(name, tidy(text.content.translate(_WINDOWS_1252)))
    return text


def fetch(file: File) -> tuple[str, bytes | str]:
    """The name of a file and its content, unpacked if it is gzipped."""
    if not isinstance(file, str | os.PathLike) and not hasattr(file, "read"):
        raise InvalidInput(f"expected a path, an open file or a DataFrame, got {quote(file)}")
    name = os.fsdecode(file) if isinstance(file, str | os.PathLike) else str(getattr(file, "name", "<stream>"))
    try:
        if isinstance(file, str | os.PathLike):
            with open(file, "rb") as opened:
                data = _read_limited(name, opened)
        else:
            data = _read_limited(name, file)
        if data[:2] == b"\x1f\x8b":
            data = _read_limited(name, gzip.GzipFile(fileobj=io.BytesIO(data)))
    except InvalidInput:
        raise
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InvalidInput(f"{name}: the gzip data is damaged or cut short ({error})") from None
    except (OSError, ValueError) as error:
        raise InvalidInput(f"{name}: {getattr(error, 'strerror', None) or error}") from error
    return name, data


def require_within_limit(text: Text, size: int) -> None:
    if size > MAX_BYTES:
        raise text.error(None, f"more than the limit of {MAX_BYTES >> 20} MiB")


def _read_limited(name: str, stream: Any) -> Any:
    # In pieces, since one large read would reserve the whole limit and may still return only a part.
    pieces, size = [], 0
    while piece := stream.read(2**20):
        pieces.append(piece)
        size += len(piece)
        require_within_limit(Text(name), size)
    return piece.join(pieces) if pieces else b""


def _decode(name: str, data: bytes, encoding: str | None) -> str:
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
