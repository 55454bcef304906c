"""The spread that uncertain parameters give the reliability."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from relnet.analysis.uncertainty.results import Spread, UncertainComparison, Uncertainty
from relnet.drawing.plots.canvas import FILL, INK, Canvas, chosen
from relnet.drawing.plots.chances import Series, abscissa, curves, points, quantity_for, when


def plot_uncertainty(
    result: Uncertainty,
    canvas: Canvas,
    *,
    quantity: object = None,
    x: object = None,
    label: Any = None,
) -> None:
    shown = quantity_for(quantity, [result.unreliability.median], canvas)
    if np.size(result.reliability.mean) > 1:
        _bands({label: result}, canvas, shown, x)
        return
    spread: Spread = getattr(result, shown)
    _histogram(spread, canvas, result.confidence, shown == "unreliability")
    title = f"{shown.capitalize()}{when(result.t)} in {len(spread.draws):,} draws"
    title += "" if label is None else f": {label}"
    canvas.describe(title + _noise({label: result}), shown, "draws", grid="y")


def plot_designs(
    found: UncertainComparison, canvas: Canvas, *, quantity: object = None, x: object = None
) -> None:
    results = {name: found.results[name] for name in found.ranking}
    first = results[found.ranking[0]]
    if quantity is not None:
        chosen(quantity, ("reliability", "unreliability", "probability_best"))
    if quantity == "probability_best":
        _chances_of_being_best(found, canvas, first, x)
        return
    shown = quantity_for(quantity, [r.unreliability.median for r in results.values()], canvas)
    if np.size(first.reliability.mean) > 1:
        _bands(results, canvas, shown, x)
        return
    notes = [f"best in {np.asarray(found.probability_best[name]).item():.1%}" for name in results]
    points(canvas, _medians(results, shown), shown == "unreliability", notes)
    canvas.describe(_title(results), shown, grid="x")


def _medians(results: Mapping[Any, Uncertainty], quantity: str) -> list[Series]:
    spreads = {name: getattr(result, quantity) for name, result in results.items()}
    return [Series(name, spread.median, spread.interval) for name, spread in spreads.items()]


def _title(results: Mapping[Any, Uncertainty]) -> str:
    first = next(iter(results.values()))
    return (
        f"Median and {100 * first.confidence:g}% credible interval{when(first.t)}{_noise(results)}"
    )


def _noise(results: Mapping[Any, Uncertainty]) -> str:
    return "" if all(r.exact for r in results.values()) else "\nThe spread includes sampling noise"


def _bands(results: Mapping[Any, Uncertainty], canvas: Canvas, quantity: str, x: object) -> None:
    first = next(iter(results.values()))
    along = abscissa(x, first.t, np.shape(first.reliability.mean))
    curves(canvas, along, _medians(results, quantity), quantity == "unreliability")
    canvas.describe(_title(results), along.name, quantity)


def _chances_of_being_best(
    found: UncertainComparison, canvas: Canvas, first: Uncertainty, x: object
) -> None:
    series = [
        Series(name, p, (p - found.std_error[name], p + found.std_error[name]))
        for name, p in found.probability_best.items()
    ]
    title = f"Which design is the best{when(first.t)}, ± one standard error"
    if np.size(first.reliability.mean) == 1:
        points(canvas, series, is_log=False)
        canvas.describe(title, "probability of being the best", grid="x")
    else:
        along = abscissa(x, first.t, np.shape(first.reliability.mean))
        curves(canvas, along, series, is_log=False)
        canvas.describe(title, along.name, "probability of being the best")


def _histogram(spread: Spread, canvas: Canvas, confidence: float, may_be_log: bool) -> None:
    ax, draws = canvas.ax, spread.draws.ravel()
    least, most = draws.min(), draws.max()
    count = int(np.clip(np.sqrt(len(draws)), 5, 50))
    if may_be_log and least > 0 and most > 10 * least:
        edges = np.geomspace(least, most, count + 1)
        ax.set_xscale("log")
    else:
        margin = 1e-3 * (most or 1) if most - least <= 1e-12 * most else 0
        edges = np.linspace(least - margin, most + margin, count + 1)
        ax.ticklabel_format(axis="x", useOffset=False, scilimits=(-3, 3))
    ax.stairs(np.histogram(draws, edges)[0], edges, fill=True, color=FILL)
    low, high = np.array(spread.interval).ravel()
    name = f"{100 * confidence:g}% credible interval"
    ax.axvspan(low, high, color=INK, alpha=0.08, linewidth=0, label=name, zorder=0)
    for name, value in (("median", spread.median), ("mean", spread.mean)):
        ax.axvline(np.asarray(value).item(), **{**canvas.series(name), "marker": ""})
