"""The results of `evaluate` and `compare`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from relnet.analysis.comparison import Comparison
from relnet.analysis.result import Result
from relnet.drawing.plots.canvas import Canvas
from relnet.drawing.plots.chances import Series, abscissa, curves, points, quantity_for, when


def plot_result(
    result: Result, canvas: Canvas, *, quantity: object = None, x: object = None, label: Any = None
) -> None:
    _plot_results({label: result}, canvas, quantity, x)


def plot_comparison(
    comparison: Comparison, canvas: Canvas, *, quantity: object = None, x: object = None
) -> None:
    results = {name: comparison.results[name] for name in comparison.ranking}
    _plot_results(results, canvas, quantity, x)


def _plot_results(results: Mapping[Any, Result], canvas: Canvas, asked: object, x: object) -> str:
    quantity = quantity_for(asked, [r.unreliability for r in results.values()], canvas)
    is_failure = quantity == "unreliability"
    series = [
        Series(name, getattr(r, quantity), r.unreliability_interval if is_failure else r.interval)
        for name, r in results.items()
    ]
    first = next(iter(results.values()))
    title = f"{quantity.capitalize()}{when(first.t)}"
    if confidence := max(r.confidence or 0 for r in results.values()):
        title += f", with {100 * confidence:g}% intervals where sampled"
    if np.size(first.reliability) == 1:
        points(canvas, series, is_failure)
        canvas.describe(title, quantity, grid="x")
    else:
        along = abscissa(x, first.t, np.shape(first.reliability))
        curves(canvas, along, series, is_failure)
        canvas.describe(title, along.name, quantity)
    return quantity
