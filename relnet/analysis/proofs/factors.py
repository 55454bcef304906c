"""Exact values and cheap factors of elements of a SymPy polynomial ring."""

from __future__ import annotations

import itertools
import math
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from relnet.analysis.proofs.region import Point
from relnet.engines.budget import Budget

# SymPy's factoring cannot be stopped, so it gets only what it does quickly.
_FACTORED_TERMS, _FACTORED_DEGREE, _FACTORED_SYMBOLS = 60, 24, 8
_SQUARE_FREE_SIZE = 10_000
_MOST_DIVIDED_TERMS = 5000

Factors = list[tuple[Any, int]]


class Evaluator:
    """A polynomial in the parameters that it really has, times a positive number."""

    def __init__(self, polynomial: Any) -> None:
        used = [i for i, degree in enumerate(polynomial.degrees()) if degree > 0]
        self.names: list[str] = [polynomial.ring.symbols[i].name for i in used]
        self._scale = math.lcm(*(int(c.denominator) for c in polynomial.values()))
        self._exponents = np.array(list(polynomial), dtype=np.intp)[:, used]
        self._numbers = np.array([int(c * self._scale) for c in polynomial.values()], dtype=object)

    def __call__(self, point: Point) -> Fraction:
        terms, denominator = self._numbers, self._scale
        for name, exponents in zip(self.names, self._exponents.T, strict=True):
            (top, bottom), degree = point[name].as_integer_ratio(), int(exponents.max())
            powers = [top**k * bottom ** (degree - k) for k in range(degree + 1)]
            terms = terms * np.array(powers, dtype=object)[exponents]
            denominator *= bottom**degree
        return Fraction(terms.sum(), denominator)

    def terms(self, names: list[str], sign: int) -> dict[tuple[int, ...], int]:
        """Whole coefficients, by exponents in the order of `names`."""
        exponents = self._exponents[:, [self.names.index(name) for name in names]]
        return dict(zip(map(tuple, exponents.tolist()), sign * self._numbers, strict=True))


def cheap_factors(polynomial: Any, budget: Budget) -> Factors:
    """Factors and their powers. The last one is what is left, and may be a number."""
    ring = polynomial.ring
    lowest = [min(powers) for powers in zip(*polynomial, strict=True)]
    factors = [(x, power) for x, power in zip(ring.gens, lowest, strict=True) if power]
    rest = polynomial.quo_term((tuple(lowest), ring.domain.one))
    used = [i for i, degree in enumerate(rest.degrees()) if degree > 0]
    for i, j in itertools.combinations([*used, None], 2):
        assert i is not None
        while len(rest) <= _MOST_DIVIDED_TERMS and budget.seconds_left > 0:
            if (quotient := _divided(rest, i, j)) is None:
                break
            if j is None:
                factors.append((1 - ring.gens[i], 1))
            else:
                factors.append((ring.gens[i] - ring.gens[j], 1))
            rest = -quotient if j is None else quotient
    is_small = len(rest) <= _FACTORED_TERMS and max(map(sum, rest)) <= _FACTORED_DEGREE
    if is_small and 0 < sum(degree > 0 for degree in rest.degrees()) <= _FACTORED_SYMBOLS:
        number, found = _on_own_symbols(rest, "factor_list")
        return [*factors, *found, (number, 1)]
    return [*factors, (rest, 1)]


def without_squares(polynomial: Any) -> list[Any]:
    """The factors of odd power, if they are cheap to find: only those can change the sign."""
    if math.prod(degree + 1 for degree in polynomial.degrees()) > _SQUARE_FREE_SIZE:
        return [polynomial]
    return [factor for factor, power in _on_own_symbols(polynomial, "sqf_list")[1] if power % 2]


def product_of(factors: Factors) -> Any:
    return sympy.Mul(*(factor.as_expr() ** power for factor, power in factors))


def _on_own_symbols(polynomial: Any, method: str) -> tuple[Any, Factors]:
    ring = polynomial.ring
    own = [x for x, degree in zip(ring.symbols, polynomial.degrees(), strict=True) if degree > 0]
    number, found = getattr(polynomial.set_ring(ring.clone(symbols=tuple(own))), method)()
    return ring(number), [(factor.set_ring(ring), power) for factor, power in found]


def _divided(polynomial: Any, i: int, j: int | None) -> Any:
    """The quotient by symbol i minus symbol j (or minus 1), or None if there is a remainder."""
    lines: dict[tuple[int, ...], dict[int, Any]] = {}
    for exponents, coefficient in polynomial.items():
        merged = list(exponents)
        if j is not None:
            merged[j] += merged[i]
        merged[i] = 0
        lines.setdefault(tuple(merged), {})[exponents[i]] = coefficient
    if any(sum(line.values()) for line in lines.values()):
        return None
    quotient = {}
    for key, line in lines.items():
        total, merged = 0, list(key)
        for power in range(max(line), min(line), -1):
            total += line.get(power, 0)
            merged[i] = power - 1
            if j is not None:
                merged[j] = key[j] - power
            quotient[tuple(merged)] = total
    return polynomial.ring.from_dict(quotient)
