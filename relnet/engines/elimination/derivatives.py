"""The backward pass of a recording, with care for differences that nearly cancel."""

from __future__ import annotations

import decimal
from typing import Any

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.conditionals import ROUNDING, difference_of
from relnet.engines.elimination.recording import UNCOMPILED, Arithmetic, Recording
from relnet.models.base import Floats

_CANCELLATION = 1e-4
_MOST_DECIMAL_PAIRS = 20_000
_DIGITS = 150


def conditionals_at(
    true: Floats, false: Floats, recording: Recording, arithmetic: Arithmetic, budget: Budget
) -> Floats:
    """The fields of `Conditionals` at one point.

    The difference between two outcomes can be far smaller than either. Where floats lose it, and
    the circuit is small, decimals with many digits find it.
    """
    found: Floats = _with_difference(recording.backward(true, false, arithmetic, budget))
    lost = np.abs(found[4]) < _CANCELLATION * found[5]
    if lost.any() and recording.pair_count <= _MOST_DECIMAL_PAIRS:
        with decimal.localcontext(prec=_DIGITS):
            exact = np.vectorize(decimal.Decimal, otypes=[object])
            found = _with_difference(
                recording.backward(exact(true), exact(false), UNCOMPILED, budget)
            ).astype(float)
        found[5] *= 10.0 ** (5 - _DIGITS)
    else:
        found[5] *= ROUNDING
    found[4, np.abs(found[4]) <= found[5]] = 0.0
    return found


def _with_difference(outcomes: Any) -> Any:
    """The four outcomes, the difference, and the size of the numbers that it was taken from."""
    return np.array([*outcomes, *difference_of(*outcomes)])
