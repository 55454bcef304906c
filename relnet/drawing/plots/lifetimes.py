"""The life of a component or of a system."""

from __future__ import annotations

from typing import Any

import numpy as np

from relnet.analysis.lifetime.base import Lifetime
from relnet.drawing.plots.canvas import Canvas, chosen
from relnet.drawing.plots.chances import Abscissa, Series, curves
from relnet.engines.monte_carlo.intervals import binomial_interval
from relnet.errors import ModelError
from relnet.models.base import Floats, Model
from relnet.models.domains import TIME

_NAMES = {"sf": "reliability", "cdf": "unreliability", "pdf": "density", "hazard": "hazard"}
_POINTS = 200


def plot_life(
    life: Model, canvas: Canvas, *, quantity: object = None, t: object = None, label: Any = None
) -> None:
    if quantity is None:
        quantity = next((key for key, name in _NAMES.items() if name == canvas.shown), "sf")
    function = chosen(quantity, _NAMES)
    life._require_bound()
    times = _span(life) if t is None else np.ravel(TIME.numbers(t, "The time t"))
    if len(times) < 2 or not np.isfinite(times).all():
        raise ModelError("A curve needs several finite times. Give t=np.linspace(0, end, 200).")
    column = times.reshape(-1, *[1] * np.ndim(life.sf(0.0)))
    # A span of our own choosing may outlast all the items, which then have no hazard.
    is_shown = np.asarray(life.sf(column)) > 1e-300 if function == "hazard" and t is None else True
    values = np.asarray(getattr(life, function)(np.where(is_shown, column, times[0])))
    values = np.where(
        np.isfinite(values) & is_shown, values, np.nan
    )  # a hazard may be infinite at 0
    is_log = function == "cdf" and bool(values.max() <= 0.1)
    title, band = f"{_NAMES[function].capitalize()} over time", None
    if isinstance(life, Lifetime):
        title = f"{_NAMES[function].capitalize()}, up to the system's first failure"
        if life.samples and life.confidence:
            title += f"\nFrom {life.samples:,} simulated lives"
            if function in ("sf", "cdf"):
                band = _interval(values, life.samples, life.confidence)
                title += f", with a {100 * life.confidence:g}% interval"
    curves(canvas, Abscissa("time", times, 0), [Series(label, values, band)], is_log)
    canvas.describe(title, "time", _NAMES[function])


def _interval(shares: Floats, samples: int, confidence: float) -> tuple[Floats, Floats]:
    low, high = binomial_interval(np.rint(shares * samples), samples, confidence)
    return low, high


def _span(life: Model) -> Floats:
    """From 0 until 99% have failed, of those that start working and ever fail."""
    if life.depends_on_time:
        first, last = np.asarray(life.cdf(0.0)), np.asarray(life.cdf(np.inf))
        ends = np.ravel(life.quantile(first + 0.99 * (last - first)))
        if len(ends := ends[np.isfinite(ends) & (ends > 0)]):
            middle = np.min(life.quantile((first + last) / 2))
            if 0 < middle < ends.max() / 50:  # an even spacing would miss most of the failures
                return np.geomspace(middle / 100, ends.max(), _POINTS)
            return np.linspace(0, 1.05 * ends.max(), _POINTS)
    raise ModelError("This model does not age, so it has no span of time. Give the times as t=.")
