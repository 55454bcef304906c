"""Probabilities with intervals: as curves over time or values, or as points in rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from relnet.analysis.presentation import cell_text
from relnet.drawing.plots.canvas import INK, Canvas, chosen
from relnet.errors import ModelError
from relnet.models.base import Floats, Quantity
from relnet.models.domains import NUMBER

_QUANTITIES = ("reliability", "unreliability")
_MOST_CURVES = 30


class Series(NamedTuple):
    name: object
    values: Quantity
    interval: tuple[Quantity, Quantity] | None = None


class Abscissa(NamedTuple):
    """Which axis of the results runs along the plot, and what it stands for."""

    name: str
    values: Floats
    axis: int


def quantity_for(quantity: object, unreliabilities: Sequence[Quantity], canvas: Canvas) -> str:
    """As asked; else as the axes already show; else unreliability where it is mostly small."""
    if quantity is not None:
        return chosen(quantity, _QUANTITIES)
    if canvas.shown in _QUANTITIES:
        return canvas.shown
    failed = np.concatenate([np.ravel(q) for q in unreliabilities])
    is_crowded = failed.max() > 0 and (failed.max() <= 0.1 or np.median(failed[failed > 0]) < 0.01)
    return "unreliability" if is_crowded else "reliability"


def when(t: Quantity | None) -> str:
    """For a title: the time, if there is only one."""
    return f" at t = {np.max(t):g}" if t is not None and np.size(t) == 1 else ""


def abscissa(x: Any, t: Quantity | None, shape: tuple[int, ...]) -> Abscissa:
    if x is not None:
        is_named = isinstance(x, Mapping) and len(x) == 1
        name, numbers = next(iter(x.items())) if is_named else ("value", x)
        values = np.asarray(NUMBER.numbers(numbers, "x"))
    elif t is not None and np.size(t) > 1:
        name, values = "time", np.asarray(t)
    else:
        axis = int(np.argmax(shape))
        return Abscissa("position in the array of values", np.arange(float(shape[axis])), axis)
    long = [axis - values.ndim for axis, size in enumerate(values.shape) if size > 1]
    fits = [a for a in (*long, *range(-len(shape), 0)) if -a <= len(shape)]
    fits = [a for a in fits if shape[a] == values.size]
    if len(long) != 1 or not fits:
        raise ModelError(
            f"The {name} has the shape {values.shape}, which is not one axis of the result's "
            f"{shape}. Give x= one number for each point of a curve."
        )
    return Abscissa(str(name), values.ravel(), fits[0])


def curves(canvas: Canvas, along: Abscissa, series: Sequence[Series], is_log: bool) -> None:
    """One curve for each series, and for each position on any further axes."""
    parts = [part for whole in series for part in _split(whole, along.axis)]
    if len(parts) > _MOST_CURVES:
        raise ModelError(f"That is {len(parts):,} curves. Plot at most {_MOST_CURVES} at once.")
    ax, order = canvas.ax, np.argsort(along.values, kind="stable")
    x = along.values[order]
    if is_log and any(np.any(np.asarray(part.values) > 0) for part in parts):
        ax.set_yscale("log")
    for name, values, interval in parts:
        y = np.asarray(values)[order]
        y = np.where(y > 0, y, np.nan) if ax.get_yscale() == "log" else y
        style = canvas.series(name)
        if len(x) > 15 and len(parts) <= 5:
            style["marker"] = ""
        ax.plot(x, y, markevery=max(len(x) // 12, 1) if len(x) > 15 else 1, **style)
        if interval is not None:
            low, high = (np.asarray(end)[order] for end in interval)
            seen = (high > 0) | (ax.get_yscale() != "log")
            ax.fill_between(x, low, high, seen.tolist(), color=style["color"], alpha=0.17, lw=0)
    if x[0] > 0 and x[-1] > 300 * x[0] and np.median(x) < x[-1] / 10:
        ax.set_xscale("log")
    elif ax.get_xscale() == "linear":
        ax.locator_params(axis="x", nbins=7)
    if ax.get_yscale() == "linear":
        ax.ticklabel_format(axis="y", useOffset=False)


def points(
    canvas: Canvas, series: Sequence[Series], is_log: bool, notes: Sequence[str] | None = None
) -> None:
    """Points, not bars: a bar has no length on a log scale, and hides differences near 1."""
    ax = canvas.rows(["system" if one.name is None else one.name for one in series])
    values = [np.asarray(one.values).item() for one in series]
    ends = {row: np.array(one.interval).ravel() for row, one in enumerate(series) if one.interval}
    for row, interval in ends.items():
        ax.plot(interval, [row, row], "|-", color=INK, linewidth=1.2, markersize=8)
    ax.plot(values, range(len(series)), "o", color="#2f5f8f", markersize=7, clip_on=False)
    every = np.concatenate([values, *ends.values()])
    if is_log and every.min() > 0 and every.max() > 5 * every.min():
        ax.set_xscale("log")
        ax.set_xlim(every.min() / 2, min(every.max() * 2, 1))
    else:
        margin = 0.15 * (np.ptp(every) or min(every[0], 1 - every[0]) or 1)
        ax.set_xlim(max(every.min() - margin, 0), min(every.max() + margin, 1))
        ax.ticklabel_format(axis="x", useOffset=False, scilimits=(-3, 3))
        ax.locator_params(axis="x", nbins=5)
    canvas.row_notes([cell_text(value) for value in values] if notes is None else notes)


def _split(series: Series, axis: int) -> list[Series]:
    name, values, interval = series
    arrays = [np.moveaxis(np.asarray(a), axis, -1) for a in (values, *(interval or ()))]
    others = arrays[0].shape[:-1]
    parts = []
    for index in np.ndindex(others):
        own = name if np.prod(others) == 1 else f"{name or 'values'} {list(index)}"
        middle, *ends = (array[index] for array in arrays)
        parts.append(Series(own, middle, (ends[0], ends[1]) if ends else None))
    return parts
