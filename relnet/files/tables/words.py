"""Cells that hold names, yes or no, or the user's own data."""

from __future__ import annotations

import re
import unicodedata

from relnet.files.tables.grid import CellError, Unusable

FORMULA_STARTS = ("=", "+", "-", "@")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
_SPACES = dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f"), " ")
_TIDYING = _INVISIBLE | _SPACES
_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,29})(?:[.,]00?)?")
_FRACTION = re.compile(r"-?(0|[1-9][0-9]{0,16})([.,][0-9]{1,20})?([eE][-+][0-9]{1,3})?")
_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|##+)")
_MONTH = "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_CONVERTED = re.compile(
    rf"\d\d?(-|\. ){_MONTH}(-\d+)?|{_MONTH}-\d\d|\d\d?[/.]\d\d?[/.](19|20)\d\d|\d[.,]\d+E\+\d\d"
)
_YES = "yes y true t 1 1.0 1,0 x on ✓ ✔ ja wahr oui vrai si sí verdadero"
_NO = "no n false f 0 0.0 0,0 - off nein falsch non faux falso"
_FLAGS = {"": False} | dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


def tidy(cell: str) -> str:
    """A cell without the differences that nobody can see."""
    if type(cell) is not str:
        return cell
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", cell.translate(_TIDYING)).strip()


def usable(cell: str) -> str:
    if isinstance(cell, Unusable):
        raise CellError(cell.problem)
    return cell


def is_special(text: str) -> bool:
    """Whether `text` needs an apostrophe in front to be taken as it stands."""
    bare = text.lstrip("'")
    patterns = (_WHOLE, _FRACTION, _SPREADSHEET_ERROR, _CONVERTED)
    return bare.startswith((*FORMULA_STARTS, "# ")) or any(p.fullmatch(bare) for p in patterns)


def literal(cell: str) -> str | None:
    """The text of a cell that is marked as text. A name like 't Zandt keeps its apostrophe."""
    if cell.startswith("'") and is_special(cell):
        return cell[1:]
    marked = _TEXT_FORMULA.fullmatch(cell)
    return marked[1] if marked else None


def name(cell: str) -> str | int:
    """A node or a component: a whole number, however a spreadsheet spelt it, or else text."""
    if type(cell) is str and cell[:1].isalpha() and "-" not in cell:
        return cell  # most names, which none of the patterns below can match
    if not usable(cell):
        raise CellError("the cell is empty. Name a node, or delete the row.")
    if whole := _WHOLE.fullmatch(cell):
        return int(whole[1])
    if text := literal(cell):
        return int(text) if cell[0] == "=" and text.isdigit() and _WHOLE.fullmatch(text) else text
    if _SPREADSHEET_ERROR.fullmatch(cell):
        raise CellError(f"{cell!r} is a spreadsheet's error. Mend the formula, and save again.")
    if _CONVERTED.fullmatch(cell):
        raise CellError(
            f"{cell!r} looks like a name that a spreadsheet turned into a date or rounded. Format "
            "the column as text and type it again, or if it is right, put an apostrophe before it."
        )
    return str(cell)


def flag(cell: str, field: str) -> bool:
    """Yes or no. The field's own name, as in "directed", is a yes."""
    word = usable(cell).casefold()
    if word in _FLAGS:
        return _FLAGS[word]
    if word in (field, f"un{field}", f"not {field}"):
        return word == field
    raise CellError(f"{cell!r} is neither yes nor no. Write yes or no, or leave it empty for no.")


def two_way(cell: str) -> bool:
    """Yes or no, said outright: an empty cell could be "no" or the usual two-way edge."""
    word = usable(cell).casefold()
    if not word or word not in _FLAGS:
        found = f"{cell!r} is neither yes nor no" if word else "the cell is empty"
        raise CellError(f"{found}. Write yes for a two-way edge, or no for a one-way edge.")
    return _FLAGS[word]


def attribute(cell: str) -> str | int | float:
    """A cell of an extra column: a number where it plainly is one, and otherwise text."""
    if (text := literal(cell)) is not None:
        return text
    if whole := _WHOLE.fullmatch(cell):
        return int(whole[1])
    if _FRACTION.fullmatch(cell) and not _THOUSANDS.fullmatch(cell):
        return float(cell.replace(",", "."))
    return str(cell)


def likeness(item: object) -> str:
    """A key that is equal for names that a reader could take for one."""
    text = " ".join(str(item).casefold().split())
    if text[-4:-3] in (",", ".", " "):
        joined = text[:-4] + text[-3:]
        return joined if joined.isdigit() else text
    return text
