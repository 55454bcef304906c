"""Proves that a polynomial is nowhere negative in a cell, in whole numbers only.

The cell is mapped to the unit cube, and the polynomial is written as a sum of products of
u**k * (1 - u)**(n - k), one for each axis. If no coefficient is negative, neither is the sum.
Otherwise the box is halved. Positive factors are dropped throughout, as only signs matter.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from relnet.analysis.proofs.region import Point, Span
from relnet.engines.budget import Budget
from relnet.errors import TooLargeError

_MOST_COEFFICIENTS = 3_000_000  # held at once
_NARROWEST = Fraction(1, 2**60)

_Box = tuple[tuple[Fraction, Fraction], ...]


class Outcome(NamedTuple):
    is_proved: bool
    suspects: Iterator[Point] | None = None  # inside points that tend to where it is negative


def prove_nonnegative(
    terms: Mapping[tuple[int, ...], int], spans: Sequence[Span], splits: int, budget: Budget
) -> Outcome:
    """The exponents in `terms` are in the order of `spans`. At most `splits` boxes are halved."""
    cube = tuple((Fraction(0), Fraction(1)) for _ in spans)
    waiting = [(_on_cube(terms, spans, budget), cube)]
    is_proved = True
    while waiting:
        budget.check_time()
        array, box = waiting.pop()
        array = _trimmed(array)
        negative = np.argwhere(array < 0)
        if not len(negative):
            continue
        # A negative coefficient on a face goes only by halving an axis that runs along that face.
        is_along = (negative > 0) & (negative < np.array(array.shape) - 1)
        worst = is_along.sum(axis=1).argmin()
        if not is_along[worst].any():
            return Outcome(False, _towards_corner(spans, box, negative[worst] > 0))
        width, axis = max((box[i][1] - box[i][0], int(i)) for i in np.flatnonzero(is_along[worst]))
        if splits <= 0 or width < _NARROWEST or len(waiting) * array.size > _MOST_COEFFICIENTS:
            is_proved = False
            continue
        splits -= 1
        waiting += _halves(array, box, axis, budget)
    return Outcome(is_proved)


def _on_cube(terms: Mapping[tuple[int, ...], int], spans: Sequence[Span], budget: Budget) -> Any:
    array = _zeros([max(powers) + 1 for powers in zip(*terms, strict=True)])
    for exponents, coefficient in terms.items():
        array[exponents] = coefficient
    axes = {span.name: axis for axis, span in enumerate(spans)}
    for axis, (_, start, end) in reversed(list(enumerate(spans))):
        if start:  # x = start * (1 + y), then y = w / start
            array = _shifted(_scaled(array, axis, start), axis, budget)
            array = _scaled(array, axis, 1 / start)
        if isinstance(end, Fraction):
            array = _scaled(array, axis, end - start)
        else:
            array = _stretched(array, axis, axes[end], start, budget)
    for axis in axes.values():
        array = np.flip(_shifted(np.flip(array, axis), axis, budget), axis)
    return array


def _zeros(shape: Sequence[int]) -> Any:
    if math.prod(shape) > _MOST_COEFFICIENTS:
        raise TooLargeError(f"A proof needs more than {_MOST_COEFFICIENTS:,} coefficients.")
    return np.zeros(shape, dtype=object)


def _scaled(array: Any, axis: int, factor: Fraction) -> Any:
    """Puts factor * x for x."""
    if factor == 1:
        return array
    n = array.shape[axis]
    weights = [factor.numerator**k * factor.denominator ** (n - 1 - k) for k in range(n)]
    return np.moveaxis(np.moveaxis(array, axis, -1) * np.array(weights, dtype=object), -1, axis)


def _shifted(array: Any, axis: int, budget: Budget) -> Any:
    """Puts x + 1 for x."""
    rows = np.moveaxis(array, axis, 0).copy()
    for done in range(len(rows) - 1):
        budget.check_time()
        for k in reversed(range(done, len(rows) - 1)):
            rows[k] += rows[k + 1]
    return np.moveaxis(rows, 0, axis)


def _stretched(array: Any, axis: int, other: int, start: Fraction, budget: Budget) -> Any:
    """Puts (y - start) * x for x, where y is on the `other` axis."""
    rows = np.moveaxis(_scaled(array, axis, Fraction(1, start.denominator)), (axis, other), (0, 1))
    count, length = rows.shape[:2]
    result = _zeros([count, length + count - 1, *rows.shape[2:]])
    for k in range(count):
        budget.check_time()
        for j in range(k + 1):
            if weight := math.comb(k, j) * start.denominator**j * (-start.numerator) ** (k - j):
                result[k, j : j + length] += weight * rows[k]
    return _trimmed(np.moveaxis(result, (0, 1), (axis, other)), leading=False)


def _trimmed(array: Any, leading: bool = True) -> Any:
    """Without zeros at the ends, which in Bernstein's form are factors u and 1 - u."""
    used = np.nonzero(array)
    return array[tuple(slice(at.min() if leading else 0, at.max() + 1) for at in used)]


def _halves(array: Any, box: _Box, axis: int, budget: Budget) -> list[tuple[Any, _Box]]:
    def upper(whole: Any) -> Any:
        return _scaled(_shifted(whole, axis, budget), axis, Fraction(2))

    low, high = box[axis]
    middle = (low + high) / 2
    return [
        (
            np.flip(upper(np.flip(array, axis)), axis),
            (*box[:axis], (low, middle), *box[axis + 1 :]),
        ),
        (upper(array), (*box[:axis], (middle, high), *box[axis + 1 :])),
    ]


def _towards_corner(spans: Sequence[Span], box: _Box, is_high: Any) -> Iterator[Point]:
    for halvings in range(1, 200):
        point: Point = {}
        for (name, start, end), (low, high), at_high in zip(spans, box, is_high, strict=True):
            step = (high - low) / 2**halvings
            reach = (end if isinstance(end, Fraction) else point[end]) - start
            point[name] = start + reach * (high - step if at_high else low + step)
        yield point
