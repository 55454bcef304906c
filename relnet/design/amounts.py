"""Costs and budgets as exact numbers, so that 0.1 + 0.2 fits a budget of 0.3."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relnet.errors import ModelError
from relnet.models.domains import NON_NEGATIVE, Domain


def one_number(value: object, what: str, domain: Domain = NON_NEGATIVE) -> float:
    number = domain.numbers(value, what)
    if not isinstance(number, float):
        raise ModelError(f"{what} is {value!r}. Give one number.")
    return number


def exact_amount(value: object, what: str, domain: Domain = NON_NEGATIVE) -> Fraction:
    """`value` as it was written: a float means the decimal that it prints as."""
    number = one_number(value, what, domain)
    is_written_exactly = isinstance(value, Rational | Decimal | np.floating)
    return Fraction(str(value if is_written_exactly else number))


def in_whole_units(amounts: Sequence[Fraction]) -> tuple[list[int], Fraction]:
    """The amounts as multiples of their greatest common unit, and that unit."""
    denominator = math.lcm(*(amount.denominator for amount in amounts))
    wholes = [int(amount * denominator) for amount in amounts]
    common = math.gcd(*wholes) or 1
    return [whole // common for whole in wholes], Fraction(common, denominator)


def whole_costs(costs: Sequence[Fraction], budget: Fraction) -> tuple[list[int], int]:
    """The costs and the budget in whole units, such that just the same sets fit."""
    wholes, unit = in_whole_units(costs)
    return wholes, min(budget // unit, sum(wholes))


def exact_array(wholes: Any, largest_sum: int) -> NDArray[Any]:
    """Machine integers, or Python's own where sums could overflow those."""
    return np.array(wholes, dtype=np.int64 if largest_sum < 2**62 else object)
