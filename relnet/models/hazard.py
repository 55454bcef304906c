"""A life given by its hazard function."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models.base import ByHazard, Floats, Quantity, plain
from relnet.models.domains import NON_NEGATIVE, TIME, Domain
from relnet.models.numerics import integrate

_RATE = Domain("a rate of 0 or more", TIME.holds)
_PIECES_AN_OCTAVE = 4
_OCTAVES_BELOW = 40


class HazardFunction(ByHazard):
    """The life whose failure rate at time t is `function(t)`.

    List in `breaks` the times at which the rate jumps, and the ends of any brief peak:
    quadrature sees a function only where it samples it.

    >>> round(HazardFunction(lambda t: 1e-6 * t).sf(1000), 4)
    0.6065
    """

    def __init__(self, function: Callable[[Any], Any], *, breaks: Iterable[float] = ()) -> None:
        if not callable(function):
            raise ModelError(
                f"HazardFunction was given {function!r}. Give a function of time, or use "
                "Exponential for a constant rate."
            )
        self._breaks = np.ravel(NON_NEGATIVE.numbers(breaks, "The breaks of HazardFunction"))
        super().__init__(function=function, breaks=tuple(self._breaks.tolist()) or None)

    def hazard(self, t: ArrayLike) -> Quantity:
        times = np.asarray(TIME.numbers(t, "The time t"))
        function = self._arguments["function"]
        try:
            rates = np.broadcast_to(function(times), times.shape)
        except (TypeError, ValueError):  # written for one time at once, with `if` or `math`
            rates = np.reshape([function(float(time)) for time in times.flat], times.shape)
        return _RATE.numbers(rates, "The rate from HazardFunction")

    def logsf(self, t: ArrayLike) -> Quantity:
        times = np.asarray(NON_NEGATIVE.numbers(t, "The time t"))
        if not times.any():
            return plain(np.zeros(times.shape))
        grid = self._grid(times[times > 0])
        pieces = integrate(self.hazard, [grid[:-1], grid[1:]], repr(self))
        return plain(-np.concatenate([[0.0], np.cumsum(pieces)])[np.searchsorted(grid, times)])

    def _grid(self, times: Floats) -> Floats:
        """From 0 through all `times`, in steps so short that each holds little change."""
        first = max(np.floor(np.log2(times.min())) - _OCTAVES_BELOW, -900)
        steps = 2 ** np.arange(first, np.log2(times.max()), 1 / _PIECES_AN_OCTAVE)
        breaks = self._breaks[self._breaks < times.max()]
        return np.unique(np.concatenate([[0.0], steps, breaks, times]))
