"""The renewal equation of one item that fails and is repaired, solved on finer and finer grids.

Lives and repairs are lumped onto the grid so that their means are kept. A repair far shorter than
a step, or a horizon of very many cycles, then costs no accuracy.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relnet.analysis.availability.rhythm import Duration
from relnet.errors import ConvergenceError
from relnet.models.base import Floats

TOLERANCE = 1e-6
_ACCEPTED = 1e-4  # on the finest grid
_STEPS = [2**power for power in range(9, 20)]
_ALIASING = 1e-13
_NOISE = 1e-11  # of the transforms, relative to a curve's greatest value
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


class Grid(NamedTuple):
    """The availability, the unavailability and the expected failures so far, at even times."""

    times: Floats
    curves: Floats

    def at(self, t: Floats) -> Floats:
        return np.array([np.interp(t, self.times, curve) for curve in self.curves])


def at_times(life: Duration, repair: Duration, times: Floats, longest_step: float) -> Grid:
    """A grid whose curves at `times` are right to a relative `TOLERANCE`."""

    def error(coarse: Grid, fine: Grid) -> float:
        size = fine.at(times)
        return _relative(np.abs(coarse.at(times) - size), size, fine)

    return _refined(life, repair, times.max(), longest_step, error)[1]


def over_period(
    life: Duration,
    repair: Duration,
    first: float,
    period: float,
    longest_step: float,
    sizes: Floats | None,
) -> tuple[Grid, bool]:
    """A grid that is right on average from `first` on, and whether it is so from 0 too."""

    def error(coarse: Grid, fine: Grid, start: float = first) -> float:
        gap = np.abs(coarse.at(fine.times) - fine.curves) * (fine.times >= start)
        size = np.maximum(fine.curves.mean(axis=1), 0.0 if sizes is None else sizes)
        return _relative(gap.mean(axis=1, keepdims=True), size[:, None], fine)

    coarse, fine = _refined(life, repair, period, longest_step, error)
    is_negligible = sizes is not None and sizes[:2].sum() > 1 / TOLERANCE**2
    return fine, bool(is_negligible or error(coarse, fine, 0.0) <= 2 * TOLERANCE)


@np.errstate(all="ignore")
def _refined(
    life: Duration,
    repair: Duration,
    horizon: float,
    longest_step: float,
    error: Callable[[Grid, Grid], float],
) -> tuple[Grid, Grid]:
    """The last two grids. Longer steps would blur an oscillation away, and agree for that."""
    counts, errors = [steps for steps in _STEPS if horizon / steps <= longest_step], [np.inf]
    grids = (_solved(life, repair, horizon, steps) for steps in counts)
    for pair in pairwise(grids):
        errors.append(error(*pair))
        if errors[-1] <= TOLERANCE and errors[-2] <= 16 * TOLERANCE:  # one may agree by luck
            break
    if not errors[-1] <= _ACCEPTED:
        known = f"is known only to a relative {errors[-1]:.0e}"
        raise ConvergenceError(
            f"Its availability up to the time {horizon:g} "
            f"{known if np.isfinite(errors[-1]) else 'has too many cycles to follow'}. "
            "Ask for the long run or other times, or use simulate_repairs()."
        )
    return pair


def _relative(gap: Floats, size: Floats, grid: Grid) -> float:
    floor = _NOISE / TOLERANCE * grid.curves.max(axis=1, keepdims=True)
    return float((gap / np.maximum(size, floor + np.finfo(float).tiny)).max())


def at_start(life: Duration, repair: Duration) -> Floats:
    """A life may end at once, and so may its repair."""
    zero = np.zeros(1)
    starts = 1 / (1 - life.cdf(zero) * repair.cdf(zero))
    failures = starts * life.cdf(zero)
    return np.concatenate([starts * life.sf(zero), failures * repair.sf(zero), failures])


def _solved(life: Duration, repair: Duration, horizon: float, steps: int) -> Grid:
    times = np.linspace(0.0, horizon, steps + 1)
    edges = np.append(times, horizon * (1 + 1 / steps))
    lived, living = _cell_moments(life, edges)
    repaired, repairing = _cell_moments(repair, edges)
    start = at_start(life, repair)
    failures = _failures(
        life.cdf(times), np.diff(lived[0], prepend=0), np.diff(repaired[0], prepend=0)
    )
    failures[0] = start[2]
    down = _convolved(failures, repairing) + failures[0] * repair.sf(times)
    repairs = _convolved(failures, repaired) + failures[0] * repair.cdf(times)
    up = _convolved(repairs, living) + (1 + repairs[0]) * life.sf(times)
    up, down = np.maximum(up, 0.0), np.maximum(down, 0.0)
    return Grid(times, np.array([up / (up + down), down / (up + down), np.maximum(failures, 0.0)]))


def _cell_moments(duration: Duration, edges: Floats) -> tuple[Floats, Floats]:
    """For the cdf and the sf: the mean in each cell, and the first moment about its middle."""
    step = edges[1]
    extra = np.concatenate([duration.marks, step * 2.0 ** np.arange(-60, 6, 0.25)])
    cuts = np.union1d(edges, extra[(extra > 0) & (extra < edges[-1])])
    cells = np.searchsorted(edges, cuts[:-1], "right") - 1
    half = np.diff(cuts)[:, None] / 2
    points = cuts[:-1, None] + half * (1 + _NODES)
    offsets = (points - edges[cells, None]) / step - 0.5

    def moments(function: Callable[[Floats], Floats]) -> Floats:
        parts = function(points.ravel()).reshape(points.shape) * (half / step)
        return np.array([np.bincount(cells, x @ _WEIGHTS) for x in (parts, parts * offsets)])

    return moments(duration.cdf), moments(duration.sf)


def _failures(first: Floats, life_masses: Floats, repair_masses: Floats) -> Floats:
    """The power series first / (1 - life * repair), damped so that the transform does not wrap."""
    size = 4 * (len(first) - 1)
    damping = _ALIASING ** (np.arange(len(first)) / size)
    f, p, q = (np.fft.rfft(x * damping, size) for x in (first, life_masses, repair_masses))
    later = np.fft.irfft(f * p * q / (1 - p * q), size)[: len(first)] / damping
    return first + later


def _convolved(count: Floats, moments: Floats) -> Floats:
    """The integral of a function of the time since each event. Events have a sloping density."""
    masses = np.diff(count)
    size = 2 * len(masses)
    mass, slope, mean, tilt = (
        np.fft.rfft(x, size) for x in (masses, np.gradient(masses), *moments[:, :-1])
    )
    return np.append(0.0, np.fft.irfft(mass * mean - slope * tilt, size)[: len(masses)])
