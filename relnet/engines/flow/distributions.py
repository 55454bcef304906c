"""Distributions of levels, and the count of the work that goes into them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.flow.terms import Levels
from relnet.errors import TooLargeError


class Distribution(NamedTuple):
    levels: Levels  # rising
    weights: Any  # chances as levels by points, or counts of trials


def gathered(levels: Levels, weights: Any) -> Distribution:
    """Equal levels become one."""
    order = np.argsort(levels, kind="stable")
    levels = levels[order]
    starts = np.flatnonzero(np.concatenate(([True], levels[1:] != levels[:-1])))
    return Distribution(levels[starts], np.add.reduceat(weights[order], starts))


def pooled(parts: Sequence[Distribution]) -> Distribution:
    return gathered(*(np.concatenate(field) for field in zip(*parts, strict=True)))


class Effort:
    """Work is counted, in rough microseconds, so that one input always gets one method."""

    def __init__(self, most: float, budget: Budget) -> None:
        self._left, self.budget = most, budget

    def spend(self, work: float) -> None:
        self._left -= work
        if self._left < 0:
            raise TooLargeError("The flow has too many states or levels for an exact answer.")
        self.budget.check_time()
