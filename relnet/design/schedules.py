"""When to renew one component, so that its cumulative hazard over a period is least, or most."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from relnet.engines.budget import Budget
from relnet.models.base import Floats, Model
from relnet.models.combinations import CompetingModes
from relnet.models.lifetimes import Exponential, Gamma, Weibull
from relnet.models.repairable import Repairable
from relnet.models.scatter import Gumbel, Normal, Uniform

_GRID = 720
_ZOOMS = 24
_WINDOW = np.array([0, -1, 1, -2, 2, -3, 3, -4, 4])  # no move first, so that it wins a tie
_TIE = 1e-12


class Schedule(NamedTuple):
    times: tuple[float, ...]
    hazard: float  # summed over the spans


def hazard_trend(model: object) -> int | None:
    """1 if the hazard is known never to fall, -1 never to rise, 0 if constant; else None."""
    kind = type(model)  # a subclass could be anything
    if kind is Exponential:
        return 0
    if isinstance(model, Model) and kind is Repairable:
        return hazard_trend(model.arguments["life"])
    if kind in (Normal, Gumbel, Uniform):
        return 1
    if isinstance(model, Model) and kind in (Weibull, Gamma) and "shape" in model.arguments:
        trend = int(np.sign(model.arguments["shape"] - 1))
        if model.arguments.get("location", 0):  # the hazard jumps from 0 there
            return 1 if trend >= 0 else None
        return trend
    if isinstance(model, Model) and kind is CompetingModes:
        modes = model.arguments["modes"]
        trends = {hazard_trend(m) for m in (modes.values() if hasattr(modes, "values") else modes)}
        return None if len(trends - {0}) > 1 else next(iter(trends - {0}), 0)
    return None


def extreme_schedule(
    model: Model, period: float, spares: int, sign: int, clock: Budget
) -> Schedule:
    """The schedule with the least `sign` times the hazard, and the fewest spares among equals.

    A hazard with one trend makes the sum over the spans convex or concave. Its extremes are then
    at equal spans, or where one span is the whole period. Other hazards need a search.
    """
    counts = np.arange(1, spares + 2)
    totals = sign * counts * _hazard(model, period / counts)
    spans = int(np.argmax(totals <= _tied_with(totals.min())))
    plans = [np.empty(0), period * np.arange(1, spans + 1) / (spans + 1), np.zeros(spares)]
    if hazard_trend(model) is None:
        starts = [plans[1], *_on_a_grid(model, period, spares, sign, clock)]
        plans += [_refined(model, period, times, sign, clock) for times in starts if len(times)]
    found = [
        Schedule(tuple(times.tolist()), float(_hazard(model, np.diff([0, *times, period])).sum()))
        for times in sorted(plans, key=len)
    ]
    good_enough = _tied_with(min(sign * schedule.hazard for schedule in found))
    return next(schedule for schedule in found if sign * schedule.hazard <= good_enough)


def _tied_with(least: float) -> float:
    return least * (1 + _TIE if least > 0 else 1 - _TIE)


def _hazard(model: Model, spans: Floats) -> Floats:
    return -np.asarray(model.logsf(spans), dtype=float).reshape(spans.shape)


def _on_a_grid(model: Model, period: float, spares: int, sign: int, clock: Budget) -> list[Floats]:
    """The best times on a grid for the few best numbers of spares, by dynamic programming."""
    steps = np.arange(_GRID + 1)
    one_span = sign * _hazard(model, period * steps / _GRID)
    gaps = steps[:, None] - steps
    totals: list[float] = []
    best, previous = one_span, []
    while len(totals) < min(spares, _GRID) and clock.seconds_left > 0:
        options = np.where(gaps >= 0, best + one_span[abs(gaps)], np.inf)
        previous.append(options.argmin(axis=1))
        best = options.min(axis=1)
        totals.append(best[-1])
    plans = []
    for last in np.argsort(totals, kind="stable")[:3]:
        marks = [_GRID]
        for earlier in previous[last::-1]:
            marks.append(earlier[marks[-1]])
        plans.append(period * np.array(marks[:0:-1]) / _GRID)
    return plans


def _refined(model: Model, period: float, times: Floats, sign: int, clock: Budget) -> Floats:
    """Move all the times together, each within a window that keeps halving."""
    for zoom in range(_ZOOMS):
        if clock.seconds_left < 0:
            break
        points = np.array([0, *times, period])[:, None] + _WINDOW * period / _GRID / 2**zoom
        points[0], points[-1] = 0, period
        points = points.clip(0, period)
        spans = points[1:, :, None] - points[:-1, None, :]
        costs = sign * _hazard(model, abs(spans))
        best, previous = np.zeros(len(_WINDOW)), []
        for cost, is_forward in zip(costs, spans >= 0, strict=True):
            options = np.full(cost.shape, np.inf)
            np.add(best, cost, out=options, where=is_forward & (best < np.inf))
            previous.append(options.argmin(axis=1))
            best = options.min(axis=1)
        picks = [0]
        for earlier in previous[:0:-1]:
            picks.append(earlier[picks[-1]])
        times = np.sort(points[np.arange(1, len(points) - 1), picks[:0:-1]])
    return times
