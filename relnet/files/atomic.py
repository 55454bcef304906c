"""Writing a file so that a failure leaves the old one whole."""

from __future__ import annotations

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path

from relnet.errors import FileFormatError


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path, with the same extension, that replaces `path` if all goes well.

    The old file's permissions are kept, and a symbolic link is followed.
    """
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".relnet-{secrets.token_hex(8)}{Path(path).suffix}"
    try:
        _check_target(path, target)
        temporary.touch(exist_ok=False)
        try:
            if target.exists():
                shutil.copymode(target, temporary)
            yield temporary
            with temporary.open("ab") as written:
                os.fsync(written.fileno())
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise FileFormatError(
            f"{path} cannot be written: {error.strerror or error}. Close it in other programs, "
            "or choose another place."
        ) from error


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Replace `path` with `text` in UTF-8."""
    try:
        data = text.encode()
    except UnicodeEncodeError as error:
        raise FileFormatError(
            f"{path} cannot hold {text[error.start]!r}, which is not a character. Rename the item "
            f"near {text[max(error.start - 20, 0) : error.end + 20]!r}."
        ) from None
    with replacing(path) as temporary:
        temporary.write_bytes(data)


def _check_target(path: str | os.PathLike[str], target: Path) -> None:
    if not target.parent.is_dir():
        raise FileFormatError(f"{path} cannot be written: its folder does not exist. Create it.")
    if target.exists() and not target.is_file():
        raise FileFormatError(f"{path} is a folder or a device. Give the name of a file.")
    if target.exists() and not os.access(target, os.W_OK):
        raise FileFormatError(f"{path} is read-only. Allow writing to it, or choose another name.")
