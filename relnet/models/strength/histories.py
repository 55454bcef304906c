"""Users' functions of time: calling them safely, and finding where they turn."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from relnet.errors import ModelError
from relnet.models.base import Floats, Parametric
from relnet.models.domains import parameter_name

History: TypeAlias = Callable[[Floats], Floats]

_SCAN_DENSITIES = (2**9, 2**12, 2**15, 2**18)  # points for each doubling of time
_MOST_SCAN_POINTS = 2**22
_ROUNDING = 1e-14


def history_argument(value: object, what: str, example: str) -> object:
    """`value`, if it is absent, a function of time or a parameter's name."""
    if isinstance(value, str):
        return parameter_name(value, what)
    if value is not None and (isinstance(value, Parametric) or not callable(value)):
        raise ModelError(f"{what} is {value!r}. Give a function of time, such as {example}.")
    return value


def values_at(function: Callable[[Any], Any] | None, times: Floats, name: str) -> Floats:
    """`function` at `times`, whether or not it takes arrays. No function means 1."""
    if function is None:
        return np.ones_like(times)
    try:
        values = np.asarray(function(times.copy()), dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.shape != times.shape:
        distinct, places = np.unique(times, return_inverse=True)
        values = np.array([_one_value(function, t, name) for t in distinct.tolist()])[places]
    require(~np.isnan(values), times, f"{name} is not a number")
    return values


def require(holds: Any, times: Floats, complaint: str) -> None:
    """Refuse a function of time at the first time where it makes no sense."""
    if not holds.all():
        raise ModelError(
            f"{complaint} at t = {times[~holds].min():g}. "
            "Mend the function, or ask about earlier times."
        )


def turning_points(history: History, times: Floats) -> Floats:
    """The times of the peaks and dips of `history`, up to the last of the sorted `times`."""
    if times[-1] == 0:
        return np.empty(0)
    first = max(times[times > 0][0] / 16, np.finfo(float).tiny)
    doublings = min(np.log2(times[-1]) - np.log2(first), 60.0)
    count = -1
    for density in _SCAN_DENSITIES:
        if density * doublings > _MOST_SCAN_POINTS:
            break
        brackets, signs = _turns(history, _scan(first, times[-1], density, doublings))
        if len(signs) == count:
            return _sharpened(history, brackets, signs)
        count = len(signs)
    raise ModelError(
        f"ageing, load_growth or rate turns too often before t = {times[-1]:g} for all its peaks "
        "to be found. Give its envelope, or ask about earlier times."
    )


def running_minimum(history: History, times: Floats) -> Floats:
    """The least value of `history` from 0 to each of the sorted `times`."""
    points = np.unique(np.concatenate([[0.0], times, turning_points(history, times)]))
    return np.minimum.accumulate(history(points))[np.searchsorted(points, times)]


def _one_value(function: Callable[[Any], Any], t: float, name: str) -> float:
    try:
        return float(function(t))
    except OverflowError:
        return np.inf
    except (TypeError, ValueError, ArithmeticError) as error:
        raise ModelError(
            f"{name} failed at t = {t:g} ({error}). It must give one number for a time."
        ) from error


def _scan(first: float, last: float, density: int, doublings: float) -> Floats:
    """Geometric steps cannot fall in with a period. They crowd in on both ends."""
    crowding = 0.5 ** np.arange(1, 45)
    steps = np.geomspace(first, last, int(density * doublings))
    start = np.linspace(0, first, density)
    scan = np.unique(np.concatenate([start, steps, first * crowding, last * (1 - crowding)]))
    return scan[scan <= last]


def _turns(history: History, scan: Floats) -> tuple[Floats, Floats]:
    """Three times around each turn; and 1 for a peak, -1 for a dip."""
    values = history(scan)
    rises = np.diff(values)
    moving = np.flatnonzero(np.abs(rises) > _ROUNDING * np.minimum(values[1:], values[:-1]))
    signs = np.sign(rises[moving])
    turns = np.flatnonzero(signs[1:] != signs[:-1])
    before, after = moving[turns], moving[turns + 1]
    return scan[np.array([before, before + 1, after + 1])], signs[turns]


def _sharpened(history: History, brackets: Floats, signs: Floats) -> Floats:
    """Close in on each turn, by values alone: it may be a corner or a jump."""
    low, best, high = brackets
    rows = np.arange(len(signs))
    for _ in range(28 if len(signs) else 0):
        points = np.hstack(
            [np.linspace(low, best, 5, axis=1)[:, :-1], np.linspace(best, high, 5, axis=1)]
        )
        top = 1 + (signs[:, None] * history(points))[:, 1:-1].argmax(axis=1)
        low, best, high = (points[rows, top + shift] for shift in (-1, 0, 1))
    return np.array(best)
