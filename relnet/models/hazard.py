"""A life given by its hazard function."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ConvergenceError, ModelError
from relnet.models.base import ByHazard, Floats, Quantity, plain
from relnet.models.domains import NON_NEGATIVE, TIME, Domain
from relnet.models.numerics import integrate

_RATE = Domain("a rate of 0 or more", TIME.holds)
_PIECES_AN_OCTAVE = 4
_OCTAVES_BELOW = 40
_NO_SURVIVORS = 800.0  # a cumulative hazard at which sf has underflowed
_LAST_TIMES = 2.0 ** np.array([0, 96, 112, 128])  # show whether the cumulative hazard settles
_MOST_HALVINGS, _MOST_PIECES = 16, 200_000
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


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

    def sf(self, t: ArrayLike) -> Quantity:
        return plain(np.exp(-self._exposure(t, _NO_SURVIVORS)))

    def cdf(self, t: ArrayLike) -> Quantity:
        return plain(0.0 - np.expm1(-self._exposure(t, _NO_SURVIVORS)))

    def pdf(self, t: ArrayLike) -> Quantity:
        is_finite = np.isfinite(TIME.numbers(t, "The time t"))
        return plain(np.where(is_finite, super().pdf(np.where(is_finite, t, 0.0)), 0.0))

    def logsf(self, t: ArrayLike) -> Quantity:
        return plain(-self._exposure(t, np.inf))

    def _end(self) -> ArrayLike:
        return np.inf  # a rate that can be integrated always leaves survivors

    def _exposure(self, t: ArrayLike, enough: float) -> Floats:
        """The cumulative hazard. Once it is well beyond `enough`, it is given as infinite."""
        times = np.asarray(TIME.numbers(t, "The time t"))
        if (is_endless := np.isinf(times)).any():
            finite = self._exposure(np.where(is_endless, 0.0, times), enough)
            return np.where(is_endless, self._whole_exposure(), finite)
        if not times.any():
            return np.zeros(times.shape)
        grid = self._grid(times[times > 0])
        with np.errstate(over="ignore"):
            rough = np.cumsum(self._roughly(grid[:-1], grid[1:]))
        ends, totals = self._accumulated(grid[: np.searchsorted(rough, 2 * enough) + 2])
        if ends[-1] < grid[-1] and totals[-1] < enough:
            ends, totals = self._accumulated(grid)
        return np.asarray(np.append(totals, np.inf)[np.searchsorted(ends, times)])

    def _whole_exposure(self) -> float:
        _, early, late, last = self._exposure(_LAST_TIMES, _NO_SURVIVORS)
        if last < np.inf and last - late <= 1e-9 * last:
            return float(last)
        if last > _NO_SURVIVORS or last - late >= (late - early) * (1 - 1e-6):
            return np.inf
        raise ConvergenceError(
            f"The rate of {self!r} fades too slowly to tell how many never fail. Give a finite t."
        )

    def _accumulated(self, grid: Floats) -> tuple[Floats, Floats]:
        """A finer grid, and the integral up to each of its times."""
        ends = self._refined(grid)
        pieces = integrate(self.hazard, [ends[:-1], ends[1:]], repr(self))
        return ends, np.concatenate([[0.0], np.cumsum(pieces)])

    @np.errstate(all="ignore")
    def _refined(self, grid: Floats) -> Floats:
        """Halves the steps in which the rate swings, as `integrate` refines all its steps alike."""
        found, starts, ends = [grid], grid[1:-1], grid[2:]
        for _ in range(_MOST_HALVINGS):
            if not 0 < len(starts) < _MOST_PIECES:
                break
            middles = (starts + ends) / 2
            halves = self._roughly(starts, middles) + self._roughly(middles, ends)
            split = np.abs(self._roughly(starts, ends) - halves) > 1e-9 * halves + 1e-290
            found.append(middles[split])
            starts, ends = np.append(starts[split], found[-1]), np.append(found[-1], ends[split])
        return np.unique(np.concatenate(found))

    @np.errstate(all="ignore")
    def _roughly(self, starts: Floats, ends: Floats) -> Floats:
        """Each step's integral by one Gauss rule."""
        radii = (ends - starts) / 2
        rates = self.hazard(starts + radii * (1 + _NODES[:, None]))
        return np.asarray(radii * (_WEIGHTS @ np.asarray(rates)))

    def _grid(self, times: Floats) -> Floats:
        """From 0 through all `times`, in steps so short that each holds little change."""
        first = max(np.floor(np.log2(times.min())) - _OCTAVES_BELOW, -900)
        steps = 2 ** np.arange(first, np.log2(times.max()), 1 / _PIECES_AN_OCTAVE)
        breaks = self._breaks[self._breaks < times.max()]
        return np.unique(np.concatenate([[0.0], steps, breaks, times]))
