"""Where one target is met: a scan of the parameter, and root finding where the answer changes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from relnet.design.requirements.domain import part_way
from relnet.design.requirements.targets import Measure, Target
from relnet.errors import ConvergenceError, RelnetError

Range: TypeAlias = tuple[float, float]

_SPLITS = 4
_EXACT_STEP, _SAMPLED_STEP = 1e-11, 1e-4  # as shares of a bracket
_NOISE = 1e-6  # a relative change below this does not count as a turn
_ROUNDING = 1e-9
_MOST_TURNS = 8
_MANY_LIVES = 100


class Response:
    """One target's measure against the parameter. `ranges` are where the target is met."""

    def __init__(self, target: Target, values: Sequence[float]) -> None:
        self.target = target
        self.measures: dict[float, Measure] = {}
        self.skipped: dict[float, RelnetError] = {}
        self.scan: list[float] = []
        self._allowed = target.allowed
        self._extend_while_useful(values)
        if not self.scan:
            raise self.skipped[min(self.skipped, key=lambda x: abs(x - 0.5))]
        if max(self.at(x).high for x in self.scan) <= target.allowed * (1 + _ROUNDING):
            self._allowed *= 1 + _ROUNDING  # it levels off at just what is allowed
        self._extend(self._near_changes())
        rises, falls = self._trends()
        self.is_monotone = not (rises and falls)
        self.worse = None if rises == falls else "higher" if rises else "lower"
        if not self.is_monotone:
            self._extend(self._turns())
        self.ranges = self._ranges()

    def at(self, value: float) -> Measure:
        if value not in self.measures:
            with np.errstate(all="ignore"):
                found = self.target.measure(value)
            if math.isnan(found.high):
                raise ConvergenceError(f"The {self.target.quantity} at {value:g} is unknown.")
            self.measures[value] = found
        return self.measures[value]

    def is_met(self, value: float) -> bool:
        return self.at(value).high <= self._allowed

    @property
    def exact(self) -> bool:
        return all(measure.exact for measure in self.measures.values())

    def _extend(self, values: Sequence[float]) -> None:
        for value in values:
            try:
                self.at(value)
            except RelnetError as error:
                self.skipped[value] = error
        self.scan = sorted({*self.scan, *values} - self.skipped.keys())

    def _extend_while_useful(self, values: Sequence[float]) -> None:
        """Very many repairs are slow to follow, so such values wait until a milder one passes."""
        lives = {value: self.target.lives(value) for value in values}
        self._extend([value for value in values if lives[value] <= _MANY_LIVES])
        for value in sorted((x for x in values if lives[x] > _MANY_LIVES), key=lives.__getitem__):
            by_lives = [self.is_met(x) for x in sorted(self.scan, key=lives.__getitem__)]
            if any(by_lives) and not by_lives[-1]:
                return
            self._extend([value])
            if value in self.skipped and self.scan:
                return

    def _near_changes(self) -> list[float]:
        gaps = list(pairwise(self.scan))
        changes = [i for i, (a, b) in enumerate(gaps) if self.is_met(a) != self.is_met(b)]
        near = {gap for i in changes for gap in gaps[max(i - 1, 0) : i + 2]}
        return [part_way(a, b, i / _SPLITS) for a, b in sorted(near) for i in range(1, _SPLITS)]

    def _trends(self) -> tuple[bool, bool]:
        """Whether it anywhere rises, and anywhere falls, by more than its errors."""
        measures = [self.at(value) for value in self.scan]
        low = np.array([measure.low for measure in measures]) * (1 - _NOISE)
        high = np.array([measure.high for measure in measures]) + _NOISE * self.target.allowed
        rises = np.any(low > np.minimum.accumulate(high))
        return bool(rises), bool(np.any(high < np.maximum.accumulate(low)))

    def _turns(self) -> list[float]:
        """The peaks that may rise above what is allowed, and the dips that may fall below it."""
        turns = []
        for before, value, after in zip(self.scan, self.scan[1:], self.scan[2:], strict=False):
            sign = 1 if self.is_met(value) else -1
            here, *beside = (sign * self.at(x).high for x in (value, before, after))
            if here >= max(beside) and here - min(beside) > _NOISE * abs(here):
                turns.append((abs(abs(here) - self.target.allowed), before, after, sign))
        return [self._extreme(*turn[1:]) for turn in sorted(turns)[:_MOST_TURNS]]

    def _extreme(self, start: float, end: float, sign: int) -> float:
        from scipy.optimize import minimize_scalar

        def depth(share: float) -> float:
            return -sign * self.at(part_way(start, end, float(share))).high

        found = minimize_scalar(depth, bounds=(0, 1), method="bounded", options={"xatol": 1e-7})
        return part_way(start, end, float(found.x))

    def _ranges(self) -> list[Range]:
        """An infinite end means that the target is met to the end of the scan."""
        scan = self._telling_values()
        ends = [-math.inf] if self.is_met(scan[0]) else []
        for a, b in pairwise(scan):
            if self.is_met(a) != self.is_met(b):
                ends.append(self._last_met(a, b) if self.is_met(a) else self._last_met(b, a))
        ends += [math.inf] * (len(ends) % 2)
        return list(zip(ends[::2], ends[1::2], strict=True))

    def _telling_values(self) -> list[float]:
        """The scan, less sampled values that are better than one that passed, and only undecided.

        A simulation that sees no failure can put no bound on the loss, however good the value.
        """
        passed = [value for value in self.scan if self.is_met(value)]
        if self.worse is None or not passed:
            return self.scan

        def is_implied(value: float) -> bool:
            is_better = value < passed[-1] if self.worse == "higher" else value > passed[0]
            return is_better and not self.at(value).exact and self.at(value).low <= self._allowed

        return [value for value in self.scan if not is_implied(value)]

    def _last_met(self, met: float, missed: float) -> float:
        """Not the root itself, which may be on either side, but the nearest value that passed."""
        from scipy.optimize import brentq

        tried: dict[float, bool] = {}

        def excess(share: float) -> float:
            value = part_way(met, missed, share)
            tried[share] = self.is_met(value)
            ratio = min(self.at(value).high / self._allowed, 1e6)
            return min(ratio - 1, -1e-17) if tried[share] else max(ratio - 1, 1e-17)

        brentq(excess, 0.0, 1.0, xtol=_EXACT_STEP if self.exact else _SAMPLED_STEP, maxiter=500)
        first_miss = min(share for share in tried if not tried[share])
        return part_way(met, missed, max(share for share in tried if share < first_miss))


def common_ranges(responses: Sequence[Response]) -> list[Range]:
    common = [(-math.inf, math.inf)]
    for response in responses:
        overlaps = ((max(a, c), min(b, d)) for a, b in common for c, d in response.ranges)
        common = [(low, high) for low, high in overlaps if low <= high]
    return common
