"""Availability, simulated histories and expected loss."""

from __future__ import annotations

from typing import Any

import numpy as np

from relnet.analysis.availability.outcomes import QUANTITIES, RepairSimulation
from relnet.analysis.availability.results import Availability
from relnet.analysis.loss.results import ExpectedLoss
from relnet.drawing.plots.canvas import FILL, INK, Canvas, checked_top, chosen
from relnet.drawing.plots.chances import Abscissa, Series, abscissa, curves, points, when
from relnet.errors import ModelError

_CHANCES = ("availability", "unavailability")
_POINTS = 400


def plot_availability(
    result: Availability,
    canvas: Canvas,
    *,
    quantity: object = None,
    x: Any = None,
    label: Any = None,
) -> None:
    if quantity is None:
        is_small = np.max(result.unavailability) < 0.01
        quantity = canvas.shown if canvas.shown in _CHANCES else _CHANCES[int(is_small)]
    name = chosen(quantity, result._quantities())
    values, title = getattr(result, name), result._subject() + when(result.t)
    series = [Series(label, values, result.intervals[name] if result.intervals else None)]
    if np.size(values) > 1:
        along = abscissa(x, result.t, np.shape(values))
        curves(canvas, along, series, is_log=False)
        canvas.describe(title, along.name, name.replace("_", " "))
    else:
        name = chosen(name, _CHANCES)
        points(canvas, series, is_log=False)
        canvas.describe(title, name, grid="x")


def plot_histories(
    result: RepairSimulation, canvas: Canvas, *, quantity: object = None, label: Any = None
) -> None:
    present = [name for name in QUANTITIES if getattr(result, name) is not None]
    default = "first_failure" if result.period is None else "downtime"
    name = chosen(default if quantity is None else quantity, present)
    found = getattr(result, name)
    finite = found.values[np.isfinite(found.values)]
    end = np.quantile(finite, 0.999) if finite.any() else 0.0
    levels = np.linspace(0, end or result.period or 1.0, _POINTS)
    words = "time to the first failure" if name == "first_failure" else name
    series = Series(label, found.sf(levels), found.sf_interval(levels))
    curves(canvas, Abscissa(words, levels, 0), [series], is_log=False)
    span = "" if result.period is None else f" in a period of {result.period:g}"
    title = f"{words.capitalize()}{span}\nFrom {result.samples:,} simulated histories"
    canvas.describe(title, words, "chance of more")


def plot_loss(result: ExpectedLoss, canvas: Canvas, *, top: int = 15) -> None:
    if np.ndim(result.expected_loss):
        raise ModelError("This loss is for an array of values. Plot it for one value at a time.")
    names = list(result.losses)[: checked_top(top)]
    ax = canvas.rows(names)
    ax.barh(range(len(names)), [float(result.losses[name]) for name in names], 0.6, color=FILL)
    if result.loss_intervals:
        for row, name in enumerate(names):
            ax.plot(result.loss_intervals[name], [row, row], "|-", color=INK, linewidth=1.2)
    canvas.row_notes([f"{np.nan_to_num(result.shares[name]):.1%}" for name in names])
    canvas.describe(result._heading(), "expected loss", grid="x")
