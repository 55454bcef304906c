"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from decimal import Decimal
from pathlib import Path
from typing import Any

from relnet.errors import FileFormatError, RelnetError, listing, size_text, suggestion
from relnet.files.atomic import replacing
from relnet.files.tables.grid import MOST_CELLS, Grid, StoredNumber, Unusable, too_large
from relnet.files.tables.header import header_position, no_header
from relnet.files.tables.words import FORMULA_STARTS

MOST_SHEET_ROWS = 1_048_576
_MOST_UNPACKED = 1_000_000_000
_MOST_PARTS = 10_000
_MOST_COMPRESSION = 200  # real sheets shrink about 10 to 30 times
_ALWAYS_UNPACKED = 10_000_000
_FORMULA_OR_MERGE = re.compile(rb"[<:](f[ >/]|mergeCell )")
_QUOTED_IN_FORMAT = re.compile(r'"[^"]*"|\\.')
_DATE = (
    "the spreadsheet holds a date or a time here, which may not be what was typed. Format the "
    "column as text, and type it again."
)
_UNCALCULATED = (
    "the formula has no saved result. Open the workbook in a spreadsheet program, and save it."
)


def read_workbook(path: Path, sheet: str | int | None) -> tuple[Grid, int]:
    """The rows of the sheet that holds the edge list, and the position of the header."""
    import openpyxl

    try:
        _check_size(path)
        with warnings.catch_warnings(), path.open("rb") as file:
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            options = {"read_only": True, "data_only": True, "keep_links": False}
            with closing(openpyxl.load_workbook(file, **options)) as book:
                return _read_sheet(path, _choose(path, book.worksheets, sheet))
    except (RelnetError, MemoryError):
        raise
    except OSError as error:
        raise FileFormatError(f"{path} cannot be read: {error}. Check the path.") from error
    except Exception as error:  # openpyxl raises a dozen kinds for a damaged file
        raise FileFormatError(
            f"{path} is not a readable xlsx workbook ({error.__cause__ or error}). Open it in a "
            "spreadsheet program, and save it as .xlsx without a password, or as CSV."
        ) from error


def write_workbook(rows: Sequence[Sequence[object]], path: Path) -> None:
    import openpyxl

    if len(rows) > MOST_SHEET_ROWS:
        raise FileFormatError(f"{path}: a sheet holds {MOST_SHEET_ROWS:,} rows. Save as .csv.")
    with replacing(path) as temporary:
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet("Edges")
        for row in rows:
            sheet.append([None if value == "" else _cell(sheet, value) for value in row])
        book.save(temporary)


def _cell(sheet: Any, value: object) -> Any:
    from openpyxl.cell import WriteOnlyCell

    # Numbers go in as their text, since openpyxl would round them to 16 digits.
    cell = WriteOnlyCell(sheet, str(value))
    is_number = isinstance(value, float) or (isinstance(value, int) and abs(value) < 10**15)
    cell.data_type = "n" if is_number else "s"
    if not is_number and str(value).startswith(FORMULA_STARTS):
        cell.quotePrefix = True  # so that it stays text when the cell is edited
    return cell


def _check_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        sizes = [part.file_size for part in archive.infolist()]
    if len(sizes) > _MOST_PARTS:
        raise too_large(path, f"{_MOST_PARTS:,} parts in a workbook")
    if sum(sizes) > _MOST_UNPACKED:
        raise too_large(path, f"{size_text(_MOST_UNPACKED)} when unpacked")
    if sum(sizes) > max(_ALWAYS_UNPACKED, _MOST_COMPRESSION * path.stat().st_size):
        raise too_large(path, f"{_MOST_COMPRESSION} times its size when unpacked")


def _choose(path: Path, sheets: list[Any], wanted: str | int | None) -> Any:
    titles = [sheet.title for sheet in sheets]
    if wanted is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == str(wanted).strip().casefold():
                return sheet
        raise FileFormatError(f"{path} has no sheet {wanted!r}. {suggestion(wanted, titles)}")
    if len(sheets) == 1:
        return sheets[0]
    plausible = [sheet for sheet in sheets if header_position(_rows(path, sheet)) is not None]
    if not plausible:
        raise FileFormatError(
            f"{path}: none of the sheets {listing(titles)} has a header row with the columns "
            "'from' and 'to'. Put a row that names the columns above the edges."
        )
    if len(plausible) > 1:
        raise FileFormatError(
            f"{path} has edge lists on the sheets {listing([s.title for s in plausible])}. "
            "Name one with sheet=."
        )
    return plausible[0]


def _read_sheet(path: Path, sheet: Any) -> tuple[Grid, int]:
    origin = f"{path}, sheet {sheet.title!r}"
    rows = list(_rows(path, sheet))
    header = header_position(rows)
    if header is None:
        raise no_header(origin, next(filter(any, rows), []))
    _mend(rows, header, sheet)
    return Grid(origin, rows), header


def _rows(path: Path, sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut the table short
    count = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells)
        if number > MOST_SHEET_ROWS or count > MOST_CELLS:
            raise too_large(path, f"{MOST_SHEET_ROWS:,} rows and {MOST_CELLS:,} cells in a sheet")
        yield ["" if cell.value is None else _text(cell) for cell in cells]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Unusable.because(str(value).removesuffix(" 00:00:00"), _DATE)
    if cell.data_type == "e":
        return Unusable.because(value, f"the formula gives {value}. Mend it, and save again.")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, cell.number_format or "")
    return str(value)


def _number(value: float, style: str) -> str:
    """A number as its format has people read it, but with all its digits."""
    if "%" in style:
        scales = "%" in _QUOTED_IN_FORMAT.sub("", style)
        return StoredNumber(f"{Decimal(repr(value)).scaleb(2 * scales):f}%")
    if isinstance(value, int) and set(style) == {"0"}:
        return StoredNumber(str(value).zfill(len(style)))
    return StoredNumber(repr(value))


def _mend(rows: list[list[str]], header: int, sheet: Any) -> None:
    """openpyxl gives empty cells for formulas without results, and for most of a merged cell."""
    from defusedxml.ElementTree import iterparse
    from openpyxl.utils import range_boundaries

    with sheet._get_source() as source:
        content = source.read()
    if not _FORMULA_OR_MERGE.search(content):
        return
    for _, element in iterparse(io.BytesIO(content)):
        tag = element.tag.rpartition("}")[2]
        if tag == "c" and (formula := _uncalculated(element)) is not None:
            column, row, _, _ = range_boundaries(element.attrib["r"])
            _put(rows, [row - 1], column - 1, Unusable.because(f"={formula}", _UNCALCULATED))
        elif tag == "mergeCell":
            left, top, _, bottom = range_boundaries(element.attrib["ref"])
            if header + 1 < top <= len(rows) and left <= len(rows[top - 1]):
                _put(rows, range(top, min(bottom, len(rows))), left - 1, rows[top - 1][left - 1])
        elif tag == "row":
            element.clear()


def _uncalculated(cell: Any) -> str | None:
    formula, result = cell.find("{*}f"), cell.find("{*}v")
    has_result = result is not None and (result.text or cell.get("t") == "str")
    return None if formula is None or has_result else formula.text or ""


def _put(rows: list[list[str]], positions: Iterable[int], column: int, cell: str) -> None:
    for position in positions:
        rows[position] += [""] * (column + 1 - len(rows[position]))
        rows[position][column] = cell
