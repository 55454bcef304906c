"""Cells that hold numbers, and the models that they stand for."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from decimal import Context, Decimal
from functools import cached_property

from relnet.files.tables.grid import CellError, StoredNumber
from relnet.files.tables.lives import LIFE_FIELDS
from relnet.files.tables.words import usable
from relnet.models.fixed import Fixed
from relnet.models.lifetimes import Exponential
from relnet.models.specification import Specification, as_specification

PERFECT = "perfect"
_EXACT = Context(prec=400)
_NUMBER = re.compile(r"([-+]?)([0-9.,' ’]*[0-9][.,]?)([eE][-+]?[0-9]{1,4})? ?(%?)")
_FRACTION = re.compile(r"0\.[0-9]+")  # the usual cell, which has only one reading
_PLAIN = {mark: re.compile(rf"[0-9]*[{mark}]?[0-9]*") for mark in ".,"}
_GROUPED = {
    mark: re.compile(rf"[1-9][0-9]{{0,2}}([{other}' ’])[0-9]{{3}}(\1[0-9]{{3}})*([{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}
_TO_ASCII = str.maketrans("−０１２３４５６７８９．，％", "-0123456789.,%")
_PARAMETER = re.compile(r"\{(.+)\}", re.S)
_DIGITS_KEPT = 1e-12  # the relative error allowed in one minus a reliability


class Numbers:
    """Reads numbers with the decimal mark that is given, or that leaves no doubt."""

    def __init__(
        self, decimal: str | None, separator: str | None, cells: Callable[[], Iterable[str]]
    ) -> None:
        self._marks = decimal or ".,"
        self._separator = separator
        self._cells = cells

    def exact(self, cell: str, *, is_probability: bool = False, percent: bool = False) -> Decimal:
        """The number as it was written, with no rounding."""
        if not percent and "." in self._marks and _FRACTION.fullmatch(usable(cell)):
            return Decimal(cell)
        parts = _NUMBER.fullmatch(usable(cell).translate(_TO_ASCII))
        marks = "." if isinstance(cell, StoredNumber) else self._marks
        readings = _readings(parts[2], marks) if parts else []
        if not parts or not readings:
            mark = f" with the decimal mark {marks!r}" if len(marks) == 1 else ""
            raise CellError(
                f"{cell!r} is not a number{mark}. Write a number without a unit; or for a model, "
                f"{PERFECT} if the edge never fails, or a parameter's name in braces, as {{valve}}."
            )
        sign, digits, exponent, percent_sign = parts.groups("")
        numbers = sorted({Decimal(sign + reading + exponent) for reading in readings})
        # A thousand is no probability, and nobody groups the digits before an exponent.
        is_plain = is_probability or exponent or len(numbers) == 1
        if not is_plain and not ("." in digits and self._writes_points):
            raise CellError(
                f"{cell!r} may be {numbers[0]} or {numbers[1]}. Write it without a thousands "
                "separator, or state the decimal mark with decimal='.' or decimal=','."
            )
        return numbers[0].scaleb(-2, _EXACT) if percent or percent_sign else numbers[0]

    def amount(self, cell: str) -> float:
        """A capacity, a rate or a time."""
        if cell.casefold() in ("inf", "infinity", "∞"):
            return math.inf
        number = self.exact(cell)
        if number < 0:
            raise CellError(f"{cell!r} is negative. Give a number of 0 or more.")
        return _as_float(number, cell)

    def argument(self, cell: str) -> float | str:
        """An amount, or the name of a parameter."""
        parameter = _PARAMETER.fullmatch(usable(cell))
        return parameter[1].strip() if parameter else self.amount(cell)

    def model(self, cell: str, field: str, percent: bool) -> Specification:
        """The model in a cell of the column for `field`. A scale stays bare, for its shape."""
        if field in LIFE_FIELDS or _PARAMETER.fullmatch(usable(cell)):
            return _model(field, self.argument(cell))
        chance = self._probability(cell, field, percent)
        if field == "failure":
            return Fixed(failure=_as_float(chance, cell))
        reliability = _as_float(chance, cell)
        if reliability < 0.999:
            return reliability
        failure = _as_float(_EXACT.subtract(1, chance), cell)
        keeps_digits = math.isclose(1 - reliability, failure, rel_tol=_DIGITS_KEPT)
        return reliability if keeps_digits else Fixed(failure=failure)

    def _probability(self, cell: str, field: str, percent: bool) -> Decimal:
        chance = self.exact(cell, is_probability=True, percent=percent)
        if not 0 <= chance <= 1:
            remedy = f"If it is a percentage, write {cell}%."
            if percent or "%" in cell or not 1 < chance <= 100:
                remedy = "Give a number from 0 to 1, or from 0% to 100%."
            raise CellError(f"{cell!r} is not a probability. {remedy}")
        if percent and field == "reliability" and "%" not in cell and 0 < chance * 100 <= 1:
            raise CellError(
                f"the header says per cent, but {cell!r} looks like a fraction. Write the % sign "
                "in the cell, or take it out of the header."
            )
        return chance

    @cached_property
    def _writes_points(self) -> bool:
        """Whether the file shows that the point in 1.500 is a decimal point."""
        texts = {c for c in self._cells() if type(c) is str and _NUMBER.fullmatch(c)}
        if any("," in text or text.count(".") > 1 for text in texts):
            return False
        shown = any("." in text and not _GROUPED[","].fullmatch(text) for text in texts)
        return shown or self._separator == ","


def _readings(digits: str, marks: str) -> list[str]:
    return [
        re.sub(f"[^0-9{mark}]", "", digits).replace(mark, ".")
        for mark in marks
        if _PLAIN[mark].fullmatch(digits) or _GROUPED[mark].fullmatch(digits)
    ]


def _as_float(number: Decimal, cell: str) -> float:
    rounded = float(number)
    if math.isinf(rounded) or (number and not rounded):
        raise CellError(f"{cell!r} is beyond floating point. Keep within 1e-308 and 1e308.")
    return abs(rounded)


def _model(field: str, value: float | str) -> Specification:
    if field == "reliability":
        return as_specification(value, "The reliability")
    if field == "scale":
        return value
    if field == "failure":
        return Fixed(failure=value)
    return Exponential(rate=value) if field == "rate" else Exponential(mttf=value)
