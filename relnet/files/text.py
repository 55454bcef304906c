"""Reading a file's text, in whichever encoding it marks or the user states."""

from __future__ import annotations

import codecs
import os
from pathlib import Path

from relnet.errors import FileFormatError, nearest, size_text

MOST_BYTES = 1_000_000_000

_MARKS = (  # UTF-32's little-endian mark starts like UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """The file's text, without a byte-order mark and with its own line endings.

    A mark decides the encoding; then `encoding`; then it is UTF-16 if it looks so, or else UTF-8.
    """
    return decoded(read_bytes(path), path, encoding)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The file's content, if it is there and within the size limit."""
    file = Path(path)
    try:
        if not file.exists():
            close = nearest(file.name, os.listdir(file.parent)) if file.parent.is_dir() else []
            remedy = f"Did you mean {close[0]!r}?" if close else "Check the name and the folder."
            raise FileFormatError(f"{path} does not exist. {remedy}")
        if not file.is_file():
            raise FileFormatError(f"{path} is a folder or a device. Give the name of a file.")
        if (size := file.stat().st_size) > MOST_BYTES:
            raise FileFormatError(
                f"{path} has {size_text(size)}, and the limit is {size_text(MOST_BYTES)}. "
                "Split it, or build the network in Python."
            )
        return file.read_bytes()
    except OSError as error:
        raise FileFormatError(
            f"{path} cannot be read: {error.strerror or error}. Check its permissions."
        ) from error


def decoded(data: bytes, path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """`data` as text; see `read_text`. The cause of a failure is the `UnicodeDecodeError`."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_encoding(data)
    try:
        return data.decode(chosen).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise FileFormatError(
            f"{path}, line {line}: the byte {data[error.start]:#04x} is not {chosen.upper()} text. "
            "Save the file as UTF-8, or state its encoding, such as encoding='cp1252' for "
            "Western European Windows."
        ) from error
    except (LookupError, TypeError, ValueError):
        raise FileFormatError(
            f"{path}: the encoding {chosen!r} is not known. Give one such as 'utf-8' or 'cp1252'."
        ) from None


def _unmarked_encoding(data: bytes) -> str:
    """UTF-16 has a zero byte in every digit and separator, and other text has none."""
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) * 20 <= min(len(data), 4096):
        return "utf-8"
    return "utf-16-le" if odd > even else "utf-16-be"
