"""Text files whose cells are set apart by commas, semicolons, tabs, bars or spaces."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from relnet.errors import FileFormatError, ModelError, warn
from relnet.files.atomic import replacing
from relnet.files.tables.grid import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Grid, too_large
from relnet.files.tables.header import header_position, no_header
from relnet.files.text import read_text

_SEPARATORS = ",;\t| "
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.I)
_HEAD = 2_000_000  # characters in which the header is looked for


def read_delimited(path: Path, encoding: str | None, separator: str | None) -> tuple[Grid, int]:
    """The file's rows, and the position of the header."""
    if separator is not None and not (
        isinstance(separator, str) and len(separator) == 1 and separator not in '"\r\n'
    ):
        raise ModelError(f"separator is {separator!r}. Give one character, such as ';'.")
    text = _text(path, encoding)
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
        raise too_large(path, f"{MOST_ROWS:,} rows")
    if declared := _DECLARATION.match(text):
        separator, text = separator or declared[1], text[declared.end() :]
    separator, header = _find_header(path, text[:_HEAD], separator or _SEPARATORS)
    if text.count(separator) > MOST_CELLS:
        raise too_large(path, f"{MOST_CELLS:,} cells")
    grid = _grid(path, text, separator)
    if max(map(len, grid.rows)) > MOST_COLUMNS:
        raise too_large(path, f"{MOST_COLUMNS:,} columns")
    if '"' in text:
        _warn_of_swallowed_rows(grid, header, separator)
    return grid, header


def write_delimited(rows: Iterable[Sequence[object]], path: Path) -> None:
    text = io.StringIO(newline="")
    csv.writer(text, delimiter="," if path.suffix.lower() == ".csv" else "\t").writerows(rows)
    content = text.getvalue()
    with replacing(path) as temporary:
        # Excel takes a file without a byte-order mark to be in the local code page.
        temporary.write_bytes(content.encode("utf-8" if content.isascii() else "utf-8-sig"))


def _text(path: Path, encoding: str | None) -> str:
    """Excel's plain CSV is in a code page that the file does not name. Only letters differ."""
    try:
        return read_text(path, encoding)
    except FileFormatError as error:
        cause = error.__cause__
        if encoding or not isinstance(cause, UnicodeDecodeError) or cause.encoding != "utf-8":
            raise
        if not cause.object[: cause.start].isascii():
            raise  # it began as UTF-8, and no one encoding would spell its names alike
    text = read_text(path, "cp1252")
    if not cause.object.decode("utf-8", "ignore").isascii():
        sample = "some of it may be UTF-8"
    else:
        sample = f"it has {text[max(cause.start - 10, 0) : cause.end + 10]!r}"
    warn(
        f"{path} is not UTF-8, so it was read as Western European Windows text; {sample}. "
        "Check the names, and state the encoding, such as encoding='cp1252' or 'cp1250'."
    )
    return text


def _rows(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _find_header(path: Path, head: str, separators: str) -> tuple[str, int]:
    # A title such as "from source to target" must not pass for a header, so spaces come last.
    for separator in separators:
        try:
            position = header_position(_rows(head, separator, strict=False))
        except csv.Error:
            continue
        if position is not None and (separator != " " or _is_spaced(head, position, separators)):
            return separator, position
    raise no_header(str(path), head.strip().splitlines()[:1])


def _is_spaced(head: str, position: int, separators: str) -> bool:
    lines = head.splitlines()[position : position + 2]
    return separators == " " or not any(mark in "".join(lines) for mark in ",;\t|")


def _grid(path: Path, text: str, separator: str, may_mend: bool = True) -> Grid:
    rows: list[list[str]] = []
    grid = Grid(str(path), rows, separator)
    try:
        rows.extend(_rows(text, separator, strict=True))
    except csv.Error as error:
        if may_mend and separator != " ":
            mended = re.sub(rf'"[ \xa0]+(?=[{re.escape(separator)}\r\n]|$)', '"', text)
            return _grid(path, mended, separator, may_mend=False)
        raise _quoting_error(grid, error) from None
    return grid


def _quoting_error(grid: Grid, error: csv.Error) -> FileFormatError:
    return grid.error(
        f'a quotation mark is not closed, or a cell is too long ({error}). Put " at both ends of '
        'the cell, and write "" for one inside it.',
        len(grid.rows),
    )


def _warn_of_swallowed_rows(grid: Grid, header: int, separator: str) -> None:
    """Two ditto marks are valid quoting, and turn the rows between them into one cell."""
    least = len(grid.rows[header]) - 1
    for row in range(header + 1, len(grid.rows)):
        for cell in grid.rows[row]:
            if ("\n" in cell or "\r" in cell) and cell.count(separator) >= least:
                problem = "a quoted cell seems to hold further rows. Check its quotation marks."
                warn(str(grid.error(problem, row)))
                return
