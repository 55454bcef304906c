"""Rows of text, as both delimited files and workbooks give them, and places in them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from relnet.errors import FileFormatError

MOST_ROWS = 10_000_000
MOST_COLUMNS = 16_384
MOST_CELLS = 100_000_000
MOST_TITLE_ROWS = 1_000


class StoredNumber(str):
    """A workbook's number, as text. Its point is a decimal point in every language."""

    __slots__ = ()


class Unusable(str):
    """A workbook's cell that no field can take; `problem` says why, and what to do."""

    problem: str

    @classmethod
    def because(cls, text: str, problem: str) -> Unusable:
        cell = cls(text)
        cell.problem = problem
        return cell


class CellError(Exception):
    """What is wrong with a cell, raised where its place is not known."""


@dataclass(frozen=True)
class Grid:
    """All rows of a file or sheet, empty ones too, so that positions are the user's."""

    origin: str
    rows: Sequence[Sequence[str]]
    separator: str | None = None

    def error(self, problem: object, row: int, column: str = "") -> FileFormatError:
        """An error in the row at position `row`, counted from 0."""
        place = f"{self.origin}, row {row + 1}" + (f", column {column}" if column else "")
        return FileFormatError(f"{place}: {problem}")


def column_letter(position: int) -> str:
    """A spreadsheet's name for the column at `position`, counted from 0."""
    before, last = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def too_large(origin: object, limit: str) -> FileFormatError:
    return FileFormatError(
        f"{origin} is past the limit of {limit}. Save only the edge list, in a file of its own, "
        "or build the network in Python."
    )
