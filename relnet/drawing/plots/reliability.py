"""The results of `evaluate` and `compare`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from relnet.analysis.comparison_by import ComparisonBy
from relnet.analysis.criteria import CRITERIA
from relnet.analysis.crossings import Crossing
from relnet.analysis.ranking import Comparison
from relnet.analysis.result import Result
from relnet.drawing.plots.canvas import FILL, INK, PLAIN, SOFT_INK, Canvas, chosen
from relnet.drawing.plots.chances import Series, abscissa, curves, points, quantity_for, when
from relnet.errors import RelnetError, warn

_MOST_NAMED_CROSSINGS = 8
_SMALL = 0.1  # complements below this are plotted in place of the values


def plot_result(
    result: Result, canvas: Canvas, *, quantity: object = None, x: object = None, label: Any = None
) -> None:
    _plot_results({label: result}, canvas, quantity, x)


def plot_comparison(
    comparison: Comparison, canvas: Canvas, *, quantity: object = None, x: object = None
) -> None:
    if isinstance(comparison, ComparisonBy):
        _plot_figures(comparison, canvas, quantity, x)
        return
    results = {name: comparison.results[name] for name in comparison.ranking}
    shown = _plot_results(results, canvas, quantity, x)
    first = results[comparison.ranking[0]]
    if x is None and first.t is not None and np.size(first.t) == np.size(first.reliability) > 1:
        try:
            crossings = comparison.crossings
        except RelnetError as error:
            warn(f"The plot does not mark the crossings. {error}")
        else:
            _mark(crossings, results, canvas, shown)


def _plot_figures(comparison: ComparisonBy, canvas: Canvas, asked: object, x: object) -> None:
    criterion, shape = CRITERIA[comparison.by], comparison._shape
    figures = {name: comparison._figures[name] for name in comparison.ranking}
    choices = {criterion.name: [Series(n, f.value, f.interval) for n, f in figures.items()]}
    quantity = criterion.name
    if criterion.complement and all(f.complement is not None for f in figures.values()):
        rest = [Series(n, f.complement, f.complement_interval) for n, f in figures.items()]
        choices[criterion.complement] = rest
        if all(np.max(one.values) < _SMALL for one in rest):
            quantity = criterion.complement
    quantity = quantity if asked is None else chosen(asked, choices)
    series, title = choices[quantity], quantity[0].upper() + quantity[1:]
    is_log = quantity == criterion.complement
    if np.prod(shape) > 1:
        t = getattr(comparison.results[comparison.ranking[0]], "t", None)
        along = abscissa(x, t, shape)
        curves(canvas, along, [_broadcast(one, shape) for one in series], is_log)
        canvas.describe(
            title + (comparison._when if np.size(np.asarray(t)) == 1 else ""), along.name, quantity
        )
        return
    if criterion.complement:
        points(canvas, series, is_log)
    else:
        _bars(canvas, series)
    canvas.describe(title + comparison._when, quantity, grid="x")


def _broadcast(series: Series, shape: tuple[int, ...]) -> Series:
    values, *ends = (np.broadcast_to(x, shape) for x in (series.values, *(series.interval or ())))
    return Series(series.name, values, (ends[0], ends[1]) if ends else None)


def _bars(canvas: Canvas, series: Sequence[Series]) -> None:
    """An infinite amount has its note, and no bar."""
    ax = canvas.rows([one.name for one in series])
    amounts = np.array([np.asarray(one.values).item() for one in series])
    ax.barh(range(len(series)), np.where(np.isfinite(amounts), amounts, 0), 0.6, color=FILL)
    for row, one in enumerate(series):
        if one.interval:
            ax.plot(np.array(one.interval).ravel(), [row, row], "|-", color=INK, linewidth=1.2)
    canvas.row_notes([f"{amount:.6g}" for amount in amounts])


def _mark(
    crossings: Sequence[Crossing], results: Mapping[str, Result], canvas: Canvas, quantity: str
) -> None:
    """A ring where the drawn curves meet, and a line down to the time."""
    ax = canvas.ax
    scale = ax.yaxis.get_transform()
    for number, crossing in enumerate(crossings):
        leader = results[crossing.leader]
        times, values = np.ravel(np.asarray(leader.t)), np.ravel(getattr(leader, quantity))
        order = np.argsort(times)
        between = np.interp(crossing.t, times[order], scale.transform(values[order]))
        height = scale.inverted().transform(np.array([between]))[0]
        ax.axvline(crossing.t, color=SOFT_INK, linewidth=0.7, linestyle=":")
        ax.plot(crossing.t, height, "o", color=INK, markerfacecolor="none", markersize=9)
        if len(crossings) <= _MOST_NAMED_CROSSINGS:
            text = f"{crossing.t:.4g}" if crossing.exact else f"about {crossing.t:.2g}"
            place: dict[str, Any] = {
                "xycoords": ("data", "axes fraction"),
                "textcoords": "offset points",
            }
            offset = (3, 4 + 11 * (number % 3))  # so that close ones do not overlap
            ax.annotate(text, (crossing.t, 0), offset, size=8.5, color=INK, **place, **PLAIN)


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
