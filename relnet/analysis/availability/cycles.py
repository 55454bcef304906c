"""One repairable component: in the long run, and over time from a new start."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from relnet.analysis.availability.courses import Course, Item, Path
from relnet.analysis.availability.rhythm import Duration
from relnet.errors import ModelError
from relnet.models.base import Floats, Model, Quantity
from relnet.models.lifetimes import Exponential
from relnet.models.repairable import Repairable

_MOST_TERMS = 2000
_FRACTIONS = np.concatenate([[0, 1e-9, 1e-6], np.linspace(0.001, 0.999, 40), [1 - 1e-6, 1 - 1e-9]])


def shape_of(model: Repairable) -> tuple[int, ...]:
    """Of the arrays among its arguments."""
    repair = model.repair
    repairs = repair.sf(0.0) if isinstance(repair, Model) else repair
    shapes = np.shape(model.sf(0.0)), np.shape(repairs)
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise ModelError(
            f"The arrays in {model!r} do not broadcast. Give arrays of one length."
        ) from None


def long_run(model: Repairable) -> Floats:
    """The availability, the unavailability and the frequency of failures."""
    repair = model.repair
    up, down = np.broadcast_arrays(
        model.mttf(), repair.mttf() if isinstance(repair, Model) else repair
    )
    if np.isinf(down).any():
        raise ModelError(
            f"The repair {repair!r} has no finite mean, so there is no long run. Give a repair "
            "that always ends, or ask for a time t."
        )
    with np.errstate(invalid="ignore"):
        cycle = up + down
        return np.array([np.where(np.isinf(up), 1.0, up / cycle), down / cycle, 1 / cycle])


def at_times(model: Repairable, t: Quantity) -> Floats:
    """The three curves of a `Course`, where `t` broadcasts with the model's arrays."""
    shape = shape_of(model)
    times, owners = np.broadcast_arrays(t, np.arange(int(np.prod(shape))).reshape(shape))
    found = np.empty((3, *times.shape))
    for index in np.unique(owners).tolist():
        own = owners == index
        course = _closed_form(model, index, times[own].max())
        course = course or _item(model, index).at
        found[:, own] = course(times[own])
    return found


def over_period(model: Repairable, index: int, period: float) -> tuple[Path, bool]:
    """The course of one element of the model's arrays, and whether it is a closed form."""
    if course := _closed_form(model, index, period):
        return Path(course), True
    return _item(model, index).over_period(period), False


def element(function: Callable[[Any], Any], shape: tuple[int, ...], index: int, x: Any) -> Floats:
    """`function` of the numbers `x`, for one element of a model whose arrays have `shape`."""
    found = function(np.reshape(x, (-1, *[1] * len(shape))))
    return np.broadcast_to(found, (len(x), *shape)).reshape(len(x), int(np.prod(shape)))[:, index]


def _closed_form(model: Repairable, index: int, horizon: float) -> Course | None:
    def number(values: Quantity) -> float:
        return float(np.broadcast_to(values, shape_of(model)).flat[index])

    if type(model.life) is not Exponential:
        return None
    rate, repair = number(model.life.hazard(0.0)), model.repair
    if rate == 0 or not (isinstance(repair, Model) or number(repair)):
        return lambda t: np.array([np.ones_like(t), np.zeros_like(t), rate * t])
    if type(repair) is Exponential:
        return partial(_both_exponential, rate, number(repair.hazard(0.0)))
    if isinstance(repair, Model):
        return None
    time = number(repair)
    terms = min(horizon / time, rate * horizon + 10 * np.sqrt(rate * horizon) + 40) + 1
    if terms > _MOST_TERMS or horizon > 1e7 * time:  # slow, or its differences lose digits
        return None
    return partial(_constant_repair, rate, time, int(terms))


def _both_exponential(rate: float, repair_rate: float, t: Floats) -> Floats:
    total = rate + repair_rate
    settled = -np.expm1(-total * t) / total
    up = (repair_rate + rate * np.exp(-total * t)) / total
    return np.array([up, rate * settled, rate * (repair_rate * t + rate * settled) / total])


def _constant_repair(rate: float, time: float, terms: int, t: Floats) -> Floats:
    """Sums over the number of repairs that are complete."""
    from scipy import special

    found = np.zeros((3, *t.shape))
    for done in range(terms):
        running = t - done * time
        exposure = rate * np.maximum(running, 0.0)
        poisson = np.exp(special.xlogy(done, exposure) - exposure - special.gammaln(done + 1))
        failed = special.gammainc(done + 1, exposure)
        earlier = rate * np.maximum(running - time, 0.0)
        down = np.where(
            failed < 0.5,
            failed - special.gammainc(done + 1, earlier),
            special.gammaincc(done + 1, earlier) - special.gammaincc(done + 1, exposure),
        )
        found += poisson, down, failed
    found[:2] = np.clip(found[:2], 0.0, 1.0)
    return found


def _item(model: Repairable, index: int) -> Item:
    shape = shape_of(model)

    def own(values: Quantity) -> float:
        return float(np.broadcast_to(values, shape).flat[index])

    def duration(law: Model | Quantity) -> Duration:
        if isinstance(law, Model):
            sf, cdf, quantile = (
                partial(element, f, shape, index) for f in (law.sf, law.cdf, law.quantile)
            )
            return Duration(sf, cdf, quantile(_FRACTIONS), quantile, cache(lambda: own(law.mttf())))
        time = own(law)
        return Duration(
            lambda t: np.where(t < time, 1.0, 0.0),
            lambda t: np.where(t < time, 0.0, 1.0),
            np.array([time]),
            lambda p: np.full_like(p, time),
            lambda: time,
        )

    return Item(duration(model.life), duration(model.repair))
