"""The one place where bytes become text."""

import codecs
import gzip
import io
import os
import zlib
from itertools import islice
from pathlib import Path

from dualsym.errors import InvalidInput

LARGEST_TEXT_FILE = 64 * 2**20
_PIECE = 2**20

# UTF-32 first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _too_large(name: object, limit: int) -> InvalidInput:
    return InvalidInput(f"{name} is over the limit of {limit / 2**20:g} MiB; give a smaller file")


def _within(file: io.BufferedIOBase, name: object, limit: int) -> bytes:
    # In pieces, because one read reserves all the memory that it may need.
    content = b"".join(islice(iter(lambda: file.read(_PIECE), b""), limit // _PIECE + 1))
    if len(content) > limit:
        raise _too_large(name, limit)
    return content


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    try:
        with Path(path).open("rb") as file:
            if os.fstat(file.fileno()).st_size > limit:
                raise _too_large(path, limit)
            return _within(file, path, limit)
    except InvalidInput:
        raise
    except (OSError, ValueError, TypeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InvalidInput(f"cannot read {path}: {reason}; check the path") from None


def unzipped(content: bytes, name: str, limit: int) -> bytes:
    """The content of a gzip file."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
            return _within(file, name, limit)
    except (OSError, EOFError, zlib.error) as error:
        raise InvalidInput(f"{name} is not a whole gzip file ({error}); save it again") from None


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by a zero byte beside most characters.
    even, odd = content[:200:2].count(0), content[1:200:2].count(0)
    if max(even, odd) > len(content[:200]) / 4 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode(content: bytes, name: str, lenient: bool = False) -> str:
    """Text with \\n for every line ending, and without byte-order marks.

    With `lenient`, a byte of an unknown code page becomes U+FFFD, which is harmless in a title.
    """
    encoding = _encoding(content)
    try:
        text = content.decode(encoding, "replace" if lenient else "strict")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InvalidInput(
            f"{name}, line {line}: the byte 0x{content[error.start]:02x} is not "
            f"{encoding.upper()}, and its code page cannot be known; save the file as UTF-8"
        ) from None
    if "\0" in text:
        raise InvalidInput(f"{name} is not a text file; save it as UTF-8 text")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def read_text(path: str | os.PathLike[str], limit: int = LARGEST_TEXT_FILE) -> str:
    return decode(read_bytes(path, limit), str(path))
