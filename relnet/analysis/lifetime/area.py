"""The area under a survival curve that may have many scales, corners and jumps."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

import numpy as np
from numpy.polynomial import chebyshev

from relnet.errors import ConvergenceError
from relnet.models.base import Floats, Parametric
from relnet.models.renewal import Renewed

Survival: TypeAlias = Callable[[Floats], Floats]  # from times to an array of times by values

_LEAST_RTOL = 1e-6
_MOST_PANELS, _MOST_RENEWALS = 60_000, 20_000
_LAST_POWER = 498  # 4 to this power is about 1e300
# Nodes include a panel's ends, so no jump can hide; but just inside, as a jump may be on the end.
_NODES = chebyshev.chebpts2(17) * (1 - 1e-10)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, 16))
_WEIGHTS = np.array([0 if k % 2 else 1 / (1 - k * k) for k in range(17)]) @ _TO_COEFFICIENTS


def renewal_periods(model: object) -> Iterator[float]:
    """The periods of all the renewals in a model, or in a tuple of models."""
    if isinstance(model, Renewed):
        yield from np.ravel(model.arguments["every"]).tolist()
    if isinstance(model, Parametric):
        model = tuple(model.arguments.values())
    if isinstance(model, tuple):
        for part in model:
            yield from renewal_periods(part)


def area_under(sf: Survival, periods: Sequence[float], rtol: float) -> Floats:
    """The integral from 0, for each of the values. `sf` may break at multiples of `periods`."""
    times, chances = _scan(sf)
    boxes = times[:, None] * chances  # each is less than the area
    is_endless = (boxes[-1] > 0) & (boxes[-1] >= boxes[-2] * (1 - 1e-9))
    size = boxes.max(axis=0)
    wanted = ~is_endless & (size > 0)
    areas = np.where(is_endless, np.inf, 0.0)
    if not wanted.any():
        return areas
    shares = (boxes[:, wanted] / size[wanted]).max(axis=1)
    if shares[-1] > 1e-12:
        raise ConvergenceError("The MTTF's integral has too heavy a tail. Use a quantile.")
    first, last = np.argmax(shares > 1e-3), np.flatnonzero(shares > 1e-14)[-1] + 1
    ends = [np.zeros(1), times[first : last + 1]]
    for period in periods:
        if (count := times[last] / period) < 4 * _MOST_RENEWALS / len(periods):
            ends.append(period * np.arange(1, min(count, _MOST_RENEWALS / len(periods))))
    areas[wanted] = _refined(lambda t: sf(t)[:, wanted], np.unique(np.concatenate(ends)), rtol)
    return areas


def _powers(low: int, high: int) -> Floats:
    return np.asarray(4.0 ** np.arange(low, high), dtype=np.float64)


def _scan(sf: Survival) -> tuple[Floats, Floats]:
    """The curve at powers of 4, from well before it matters until it is 0."""
    is_ever_working = sf(np.zeros(1))[0] > 0
    low, high = -4, 4
    chances = sf(_powers(low, high))
    while chances[-1].any() and high < _LAST_POWER:
        start, high = high, min(high + max(4, high // 2), _LAST_POWER)
        chances = np.vstack([chances, sf(_powers(start, high))])
    while low > -_LAST_POWER:
        size = (_powers(low, high)[:, None] * chances).max(axis=0)
        if (4.0**low < 1e-3 * size)[is_ever_working].all():
            break
        end, low = low, max(2 * low, -_LAST_POWER)
        chances = np.vstack([sf(_powers(low, end)), chances])
    return _powers(low, high), chances


def _refined(sf: Survival, ends: Floats, rtol: float) -> Floats:
    """Halves all the panels that have more than their share of the error, until it is small."""
    starts, widths = ends[:-1], np.diff(ends)
    areas, errors = _panels(sf, starts, widths)
    while True:
        total = areas.sum(axis=0)
        error = (errors.sum(axis=0) / total).max()
        if error <= rtol or len(starts) > _MOST_PANELS:
            break
        shares = (errors / total).max(axis=1)
        split = shares >= min(max(rtol / len(starts), shares.max() / 100), shares.max())
        halves = np.tile(widths[split] / 2, 2)
        new = np.append(starts[split], starts[split] + widths[split] / 2)
        starts, widths = np.append(starts[~split], new), np.append(widths[~split], halves)
        new_areas, new_errors = _panels(sf, new, halves)
        areas = np.vstack([areas[~split], new_areas])
        errors = np.vstack([errors[~split], new_errors])
    if error > max(rtol, _LEAST_RTOL):
        raise ConvergenceError(
            "The MTTF's integral did not converge: the reliability has too many jumps. "
            "Simulate it with method='monte_carlo'."
        )
    return np.asarray(total)


def _panels(sf: Survival, starts: Floats, widths: Floats) -> tuple[Floats, Floats]:
    """Clenshaw and Curtis's rule. The highest coefficients show how far it may be wrong."""
    times = starts + widths * (1 + _NODES[:, None]) / 2
    chances = sf(times.ravel()).reshape(*times.shape, -1)
    roughness = np.abs(np.tensordot(_TO_COEFFICIENTS[-3:], chances, 1)).sum(axis=0)
    return widths[:, None] * np.tensordot(_WEIGHTS, chances, 1), widths[:, None] * roughness
