"""The chance that any failure in a period comes after too short a run.

The system is as new after each failure and its downtime. The target is missed by a number of
long runs, each with its downtime, and then a short run, all within the period. The law of that
sum is a geometric series of convolutions, which is summed here by Fourier transforms on a lattice.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np

from relnet.models.base import Floats

Cdf: TypeAlias = Callable[[Any], Any]

_PADDING = 4
_WRAPPED = 1e-13  # the damping over a whole transform, and so the share that wraps round


def early_failure_chances(
    life: Cdf, downtime: Cdf | float, run: float, period: float, most_steps: int
) -> Iterator[tuple[float, float]]:
    """The chance and its error, on finer and finer lattices."""
    first = float(life(min(run, period)))
    if run >= period or first in (0.0, 1.0):
        yield first, 0.0
        return
    steps, last = 256, _after_a_restart(life, downtime, run, period, 256)
    while (steps := 4 * steps) <= most_steps:
        later = _after_a_restart(life, downtime, run, period, steps)
        yield min(first + later, 1.0), abs(later - last)
        last = later


def _after_a_restart(
    life: Cdf, downtime: Cdf | float, run: float, period: float, steps: int
) -> float:
    step, size = period / steps, _PADDING * steps
    damping = _WRAPPED ** (np.arange(steps + 1) / size)

    def transform(times: Floats, masses: Floats) -> Any:
        return np.fft.rfft(_on_lattice(times / step, masses, steps) * damping, size)

    def between(cdf: Cdf, start: float, end: float) -> Any:
        return transform(*_masses(cdf, start, end, steps))

    end = period + step
    if callable(downtime):
        pause = between(downtime, 0.0, end)
    else:
        pause = transform(np.array([min(downtime, end)]), np.ones(1))
    cycle = between(life, run, end) * pause
    missed = np.fft.irfft(between(life, 0.0, run) * cycle / (1 - cycle), size)
    by_step = missed[: steps + 1] / damping
    return max(float(by_step[:-1].sum() + by_step[-1] / 2), 0.0)


def _masses(cdf: Cdf, start: float, end: float, cells: int) -> tuple[Floats, Floats]:
    """The middles and chances of cells. They crowd at the start, where a brief law has its mass."""
    shares = np.union1d(np.linspace(0, 1, cells + 1), np.geomspace(1e-12, 1, cells // 2))
    edges = start + (end - start) * shares
    below = np.asarray(cdf(edges))
    middles = np.append(start, (edges[1:] + edges[:-1]) / 2)
    return middles, np.diff(below, prepend=below[0] if start else 0.0)


def _on_lattice(places: Floats, masses: Floats, steps: int) -> Floats:
    """Shares each mass between its two neighbours, so that the mean is kept."""
    left = places.astype(np.intp)
    beyond = places - left
    shared = np.bincount(left, masses * (1 - beyond), steps + 3)
    return np.asarray(shared + np.bincount(left + 1, masses * beyond, steps + 3))[: steps + 1]
