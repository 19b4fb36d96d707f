"""The one place where bytes are read and become text."""

import codecs
import io
import os
import re

from exacticm import limits
from exacticm.errors import InputError, excerpt

Path = str | os.PathLike[str]

# The little-endian mark of UTF-32 begins with that of UTF-16, so it has to be tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTAINERS = {
    b"PK\x03\x04": "a zip archive or an office document",
    b"BZh91AY": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
    b"{\\rtf": "rich text",
    b"%PDF-": "a PDF document",
}
_DECLARATION = re.compile(rb"[\\*#] ?ENCODING[= ]([\w-]{1,30})", re.IGNORECASE)


def file_name(path: Path) -> str:
    """The path as messages show it."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return excerpt(os.fsdecode(path), 300)


def read_text(path: Path, limit: int = limits.FILE_BYTES) -> str:
    """The text of a plain or gzipped file of at most `limit` bytes, with every line ending as a line feed."""
    return read_guessing(path, limit)[0]


def read_guessing(path: Path, limit: int) -> tuple[str, bool]:
    """The text of a file, as from `read_text`, and whether its encoding had to be guessed."""
    name = file_name(path)
    try:
        text, guessed = _decode(_contents(path, limit))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if "\0" in text:
        raise InputError(f"{name}: this is not a text file: save it as plain text, in UTF-8")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # DOS editors end a file with Ctrl-Z, and joining files leaves byte-order marks at the start of lines.
    return text.rstrip("\x1a").lstrip("\ufeff").replace("\n\ufeff", "\n"), guessed


def _contents(path: Path, limit: int) -> bytes:
    if os.path.isdir(path):
        raise InputError("this is a directory: name a file in it")
    try:
        with open(path, "rb") as stream:
            data = stream.read(limit + 1)
    except FileNotFoundError:
        raise InputError("no such file: check the name and the directory") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if data.startswith(b"\x1f\x8b") and len(data) <= limit:
        data = _unzipped(data, limit + 1)
    if len(data) > limit:
        raise InputError(f"holds more than {limit:,} bytes of text, which is the limit")
    for signature, kind in _CONTAINERS.items():
        if data.startswith(signature):
            raise InputError(f"this is {kind}: only plain text and gzip are read")
    return data


def _unzipped(data: bytes, most: int) -> bytes:
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            return stream.read(most)
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip data is damaged or cut short") from None


def _decode(data: bytes) -> tuple[str, bool]:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and b"\0" in (head := data[:4096]):
        # Without a mark, UTF-16 shows in the zero byte that each ASCII character has.
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        if 4 * head.count(0) < len(head):
            return "\0", False
    try:
        return data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError as error:
        if encoding:
            cause = f"byte {error.start + 1:,} is not valid {encoding.upper()}"
            raise InputError(f"{cause}: save the file again as plain text, in UTF-8") from None
    if declared := _DECLARATION.match(data):
        try:
            return data.decode(declared[1].decode()), False
        except (LookupError, UnicodeError):
            raise InputError(f"cannot be read as {declared[1].decode()}, which it declares") from None
    # Five bytes have no meaning in Windows-1252. Escaping them keeps different names different.
    return data.decode("cp1252", "surrogateescape"), True
