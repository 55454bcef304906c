"""Writing the command's files: whole or not at all, and never over its inputs."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from relnet.cli.messages import tell
from relnet.errors import FileFormatError
from relnet.files.atomic import replacing


def check_target(path: Path, inputs: Iterable[Path]) -> None:
    if path.is_dir():
        reason = "it is a folder. Give a file's name"
    elif not path.parent.is_dir():
        reason = f"there is no folder {str(path.parent)!r}"
    elif path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        reason = "it is also an input, which would be lost. Give another name"
    else:
        return
    raise FileFormatError(f"Cannot write {str(path)!r}: {reason}.")


def write_file(path: Path, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)
    tell(f"Wrote {path}")
