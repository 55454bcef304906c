"""Polynomials with rational coefficients, whose arithmetic stops when it grows too large.

SymPy's own cannot be stopped, and make a tuple and a fraction for every product of two terms.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy

from relnet.engines.budget import Budget
from relnet.errors import TooLargeError

MOST_WORK = 4e7  # operations on terms
_MOST_TERMS = 30_000
_BITS = 32  # of each exponent in a packed monomial
_BITS_AN_OPERATION = 1500  # longer coefficients count as several operations


class Algebra:
    """Makes the polynomials in some symbols, and counts the work done on them."""

    def __init__(self, symbols: Sequence[Any], budget: Budget) -> None:
        self.symbols, self.budget = tuple(symbols), budget
        self._monomials = {symbol: 1 << _BITS * i for i, symbol in enumerate(symbols)}
        self._work = 0

    def linear(self, expression: Any) -> Polynomial:
        """From a number, a symbol, or one minus a symbol."""
        if expression.is_Rational:
            return Polynomial(self, {0: expression.p} if expression else {}, expression.q)
        constant, rest = expression.as_coeff_Add()
        sign, symbol = rest.as_coeff_Mul()
        return Polynomial(self, {self._monomials[symbol]: int(sign)}) + int(constant)

    def spend(self, work: int, terms: int) -> None:
        self._work += work
        self.budget.check_time()
        if terms > _MOST_TERMS:
            raise TooLargeError(f"The formula needs more than {_MOST_TERMS:,} terms.")
        if self._work > MOST_WORK:
            raise TooLargeError(f"The formula needs more than {MOST_WORK:,.0f} operations.")


class Term(NamedTuple):
    exponents: tuple[int, ...]
    coefficient: Any


class Polynomial:
    """Whole coefficients by packed monomial, over one denominator. It mixes with integers."""

    __slots__ = ("algebra", "denominator", "numerators")

    def __init__(self, algebra: Algebra, numerators: dict[int, int], denominator: int = 1) -> None:
        self.algebra, self.numerators, self.denominator = algebra, numerators, denominator

    def __add__(self, other: Polynomial | int) -> Polynomial:
        if isinstance(other, int):
            return self + Polynomial(self.algebra, {0: other}) if other else self
        denominator = math.lcm(self.denominator, other.denominator)
        short, long = sorted((self._over(denominator), other._over(denominator)), key=len)
        total = dict(long)
        for monomial, number in short.items():
            if number := number + total.get(monomial, 0):
                total[monomial] = number
            else:
                del total[monomial]
        self.algebra.spend(len(short) + 10, len(total))
        return Polynomial(self.algebra, total, denominator)

    def __mul__(self, other: Polynomial | int) -> Polynomial:
        if isinstance(other, int):
            return self if other == 1 else self * (Polynomial(self.algebra, {}) + other)
        short, long = sorted((self.numerators, other.numerators), key=len)
        length = max(map(int.bit_length, long.values()), default=0)
        work = len(long) * (1 + length // _BITS_AN_OPERATION) + 10
        product: dict[int, int] = {}
        for shift, factor in short.items():
            for monomial, number in long.items():
                monomial += shift
                product[monomial] = product.get(monomial, 0) + factor * number
            self.algebra.spend(work, len(product))
        product = {monomial: number for monomial, number in product.items() if number}
        return Polynomial(self.algebra, product, self.denominator * other.denominator)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: int) -> Polynomial:
        negated = {monomial: -number for monomial, number in self.numerators.items()}
        return Polynomial(self.algebra, negated, self.denominator) + other

    def terms(self) -> list[Term]:
        shifts = range(0, _BITS * len(self.algebra.symbols), _BITS)
        return [
            Term(
                tuple(monomial >> shift & (1 << _BITS) - 1 for shift in shifts),
                sympy.Rational(number, self.denominator),
            )
            for monomial, number in self.numerators.items()
        ]

    def expression(self, bases: Sequence[Any]) -> Any:
        """The sum of the terms, with `bases` in place of the symbols."""
        return sympy.Add(
            *(
                sympy.Mul(number, *(b**n for b, n in zip(bases, exponents, strict=True) if n))
                for exponents, number in self.terms()
            )
        )

    def _over(self, denominator: int) -> dict[int, int]:
        if (scale := denominator // self.denominator) == 1:
            return self.numerators
        return {monomial: scale * number for monomial, number in self.numerators.items()}
