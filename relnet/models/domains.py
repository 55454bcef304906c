"""Checks that a number lies where it must, with messages that name it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from relnet.errors import ModelError
from relnet.models.base import Floats, Quantity, plain

_NUMBER_AS_TEXT = re.compile(r"\s*([-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?\s*%?|nan|inf)\s*", re.I)


@dataclass(frozen=True)
class Domain:
    """The numbers that an argument may take."""

    description: str
    holds: Callable[[Floats], Any]

    def numbers(self, value: object, what: str) -> Quantity:
        """`value` as a float or a read-only array; `what` names it in the error."""
        array = _as_floats(value)
        if array is None:
            raise ModelError(f"{what} is {value!r}, but it must be {self.description}.")
        valid = self.holds(array)
        if not valid.all():
            verb = "is" if array.ndim == 0 else "contains"
            wrong = float(array[~valid].flat[0])
            raise ModelError(f"{what} {verb} {wrong!r}, but it must be {self.description}.")
        array.flags.writeable = False
        return plain(array)

    def argument(self, value: object, what: str) -> Quantity | str:
        """Like `numbers`, but a parameter name passes too."""
        return parameter_name(value, what) if isinstance(value, str) else self.numbers(value, what)


PROBABILITY = Domain("a probability from 0 to 1 (write 90% as 0.9)", lambda x: (x >= 0) & (x <= 1))
TIME = Domain("a time of 0 or more", lambda x: x >= 0)
POSITIVE = Domain("a finite number above 0", lambda x: np.isfinite(x) & (x > 0))
NON_NEGATIVE = Domain("a finite number of 0 or more", lambda x: np.isfinite(x) & (x >= 0))
FINITE = Domain("a finite number", np.isfinite)
NUMBER = Domain("a number", lambda x: ~np.isnan(x))


def parameter_name(text: str, what: str) -> str:
    """`text`, unless it is blank or a number in disguise."""
    if not text.strip() or _NUMBER_AS_TEXT.fullmatch(text):
        raise ModelError(
            f"{what} is the text {text!r}, and text names a parameter. "
            "Give a number without quotes (write 90% as 0.9), or a name such as 'valve'."
        )
    return text


def _as_floats(value: object) -> Floats | None:
    if np.ma.is_masked(value):
        return None
    try:
        array = np.asarray(value)
    except ValueError:
        return None
    is_numeric = array.dtype.kind in "iuf" or (
        array.dtype.kind == "O" and all(isinstance(x, Real | Decimal) for x in array.flat)
    )
    return array.astype(float) if is_numeric else None
