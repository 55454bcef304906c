"""Which signs a polynomial takes in a region. Sampling finds points; only algebra rules one out."""

from __future__ import annotations

import itertools
import random
from collections import Counter
from fractions import Fraction
from typing import Any

import sympy

from relnet.analysis.proofs.bernstein import prove_nonnegative
from relnet.analysis.proofs.factors import Evaluator, Factors, without_squares
from relnet.analysis.proofs.region import Point, Region
from relnet.engines.budget import Budget
from relnet.errors import TooLargeError

_FIRST_SAMPLES, _EDGE_SAMPLES = 24, 400
_SPLITS = (8, 64, 512, 4096)
_BISECTIONS = 200


class SignSearch:
    """`points` holds a point strictly inside the region for each sign that has been seen."""

    def __init__(self, polynomial: Any, region: Region, budget: Budget) -> None:
        self._budget = budget
        self.value = Evaluator(polynomial)
        self._region = region.restricted(self.value.names)
        self._rng = random.Random(0)
        self._largest = {1: Fraction(0), -1: Fraction(0)}
        self.points: dict[int, Point] = {}
        self.changes: list[float] = []
        self.obstacle = "Neither a proof nor a case for the other design was found."

    def run(self, factors: Factors) -> bool:
        """Whether `points` is known to have every sign that there is."""
        if len(self.value.names) == 1:
            self._between_roots()
            return True
        while not self.points:  # a polynomial is zero almost nowhere
            self._look_at(self._region.sample(self._rng, near_edges=False))
        powers: Counter[Any] = Counter()
        for factor, power in factors:
            powers[factor] += power
        odd = [factor for factor, power in powers.items() if power % 2 and not factor.is_ground]
        try:
            return self._decide(odd)
        except TooLargeError:
            self.obstacle = "The time ran out; a larger time_limit may decide it."
            return len(self.points) == 2

    def _decide(self, doubtful: list[Any]) -> bool:
        if self._sample(_FIRST_SAMPLES, near_edges=False):
            return True
        if self._sample(_FIRST_SAMPLES, near_edges=True):
            return True
        for splits in (0, *_SPLITS):
            doubtful = [factor for factor in doubtful if not self._is_settled(factor, splits)]
            if not doubtful or (not splits and self._sample(_EDGE_SAMPLES, near_edges=True)):
                return True
            if splits == _SPLITS[0]:
                doubtful = [part for factor in doubtful for part in without_squares(factor)]
        return len(self.points) == 2

    def _sample(self, count: int, near_edges: bool) -> bool:
        for _ in range(count):
            if near_edges and len(self.points) == 2:
                break
            self._budget.check_time()
            self._look_at(self._region.sample(self._rng, near_edges))
        return len(self.points) == 2

    def _look_at(self, point: Point) -> int:
        value = self.value(point)
        sign = (value > 0) - (value < 0)
        if sign and abs(value) > self._largest[sign]:
            self._largest[sign], self.points[sign] = abs(value), point
        return sign

    def _is_settled(self, factor: Any, splits: int) -> bool:
        """Whether `factor` is proved to keep its sign, or that no longer matters."""
        value = Evaluator(factor)
        for upwards in (True, False):
            try:
                if len(self.points) == 2 or self._keeps_sign(value, upwards, splits):
                    return True
            except TooLargeError as error:
                self._budget.check_time()
                self.obstacle = f"{error} Let alike components share a parameter."
        return len(self.points) == 2

    def _keeps_sign(self, factor: Evaluator, upwards: bool, splits: int) -> bool:
        known = next(iter(self.points.values()))
        sign = 1 if factor(known) > 0 else -1
        for spans in self._region.restricted(factor.names).cells(upwards):
            terms = factor.terms([span.name for span in spans], sign)
            is_proved, suspects = prove_nonnegative(terms, spans, splits, self._budget)
            if suspects and (other := next((p for p in suspects if sign * factor(p) < 0), None)):
                self._close_in(factor, known, self._region.completed(other))
            if not is_proved:
                return False
        return True

    def _close_in(self, factor: Evaluator, one: Point, other: Point) -> None:
        """Near where one factor changes its sign, the product does so too."""
        self._look_at(other)
        is_positive = factor(one) > 0
        for _ in range(_BISECTIONS):
            if len(self.points) == 2:
                return
            self._budget.check_time()
            middle = {name: (one[name] + other[name]) / 2 for name in one}
            self._look_at(middle)
            one, other = (middle, other) if (factor(middle) > 0) == is_positive else (one, middle)

    def _between_roots(self) -> None:
        (name,) = self.value.names
        terms = self.value.terms([name], 1)
        polynomial = sympy.Poly.from_dict(terms, sympy.Symbol(name)).sqf_part()
        marks = _isolated_roots(polynomial, *self._region.limits(name, {}))
        signs = [self._look_at({name: (a[1] + b[0]) / 2}) for a, b in itertools.pairwise(marks)]
        for (low, high), (left, right) in zip(marks[1:-1], itertools.pairwise(signs), strict=True):
            if left != right:
                self.changes.append(float((low + high) / 2))


def _isolated_roots(
    polynomial: Any, low: Fraction, high: Fraction
) -> list[tuple[Fraction, Fraction]]:
    """Narrow intervals that do not touch: `low`, one round each root between, and `high`."""
    ends = [sympy.Rational(*end.as_integer_ratio()) for end in (low, high)]
    for end in ends:
        if polynomial.eval(end) == 0:
            polynomial = polynomial.quo(sympy.Poly([end.q, -end.p], polynomial.gen))
    width = sympy.Rational(1, 10**30)
    while True:
        roots = polynomial.intervals(eps=width, inf=ends[0], sup=ends[1], fast=True, sqf=True)
        inner = [(Fraction(a.p, a.q), Fraction(b.p, b.q)) for a, b in roots]
        marks = [(low, low), *sorted(inner), (high, high)]
        if all(a[1] < b[0] for a, b in itertools.pairwise(marks)):
            return marks
        width *= width
