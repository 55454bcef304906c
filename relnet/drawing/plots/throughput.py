"""The chance of each flow or more, or the production availability through time."""

from __future__ import annotations

import numpy as np

from relnet.analysis.presentation import cell_text
from relnet.analysis.throughput.result import Throughput
from relnet.drawing.plots.canvas import Canvas
from relnet.errors import ModelError


def plot_throughput(result: Throughput, canvas: Canvas, *, label: str | None = None) -> None:
    if np.size(result.production_availability) == 1:
        _exceedance(result, canvas, label)
    elif isinstance(result.t, np.ndarray) and np.shape(result.expected_flow) == (result.t.size,):
        _through_time(result, canvas, label)
    else:
        raise ModelError("This throughput is for several values. Plot one, or one row of times.")


def _exceedance(result: Throughput, canvas: Canvas, label: str | None) -> None:
    at_least = np.cumsum(result.probabilities.ravel()[::-1])[::-1]
    style = {**canvas.series(label), "marker": "", "drawstyle": "steps-pre"}
    is_first = not canvas.shown
    canvas.ax.plot([0, *result.flows, result.flows[-1]], [1, *at_least, 0], **style)
    canvas.ax.set_ylim(0, 1.03)
    figure = cell_text(np.asarray(result.production_availability).item())
    title = f"Production availability {figure}" if is_first else "Throughput"
    canvas.describe(title + _sampling(result), "flow", "chance of at least this flow")


def _through_time(result: Throughput, canvas: Canvas, label: str | None) -> None:
    order = np.argsort(np.asarray(result.t).ravel())
    times, style = np.asarray(result.t)[order], {**canvas.series(label), "marker": ""}
    canvas.ax.plot(times, np.asarray(result.production_availability)[order], **style)
    if result.interval is not None:
        low, high = np.asarray(result.interval)[:, order]
        canvas.ax.fill_between(times, low, high, color=style["color"], alpha=0.2, linewidth=0)
    canvas.describe(f"From a new start{_sampling(result)}", "time", "production availability")


def _sampling(result: Throughput) -> str:
    return "" if result.exact else f" ({result.samples:,} trials)"
