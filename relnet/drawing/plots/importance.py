"""The components that matter most."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from relnet.analysis.importance_measures import Importance
from relnet.drawing.plots.canvas import FILL, INK, Canvas, checked_top, chosen
from relnet.drawing.plots.chances import Series, abscissa, curves, when
from relnet.errors import ModelError
from relnet.models.base import Quantity

_NAMES = {
    "birnbaum": "Birnbaum importance",
    "criticality": "criticality",
    "fussell_vesely": "Fussell-Vesely importance",
    "raw": "risk achievement worth",
    "rrw": "risk reduction worth",
    "improvement": "improvement potential",
}
_BARS, _CURVES = 15, 5


def plot_importance(
    result: Importance,
    canvas: Canvas,
    *,
    quantity: object = "criticality",
    top: int | None = None,
    x: object = None,
) -> None:
    measure = chosen(quantity, _NAMES)
    if measure == "fussell_vesely" and result.samples is not None:
        raise ModelError("Sampling gives no Fussell-Vesely importance. Plot 'criticality'.")
    values: dict[str, Quantity] = getattr(result, measure)
    if not values:
        raise ModelError("The network has no components that can fail, so nothing to plot.")
    is_single = np.size(result.reliability) == 1
    count = (_BARS if is_single else _CURVES) if top is None else checked_top(top)
    names = list(values)  # in the table's order, which is by criticality
    if measure != "criticality":
        names.sort(key=lambda name: -_size(values[name]))
    names = names[:count]
    errors = (result.std_error or {}).get(measure, {})
    title = _title(result, measure, len(names))
    if is_single:
        _bars(canvas, {name: np.asarray(values[name]).item() for name in names}, errors)
        canvas.describe(title, _NAMES[measure], grid="x")
        return
    along = abscissa(x, result.t, np.shape(result.reliability))
    series = []
    for name in names:
        middle = np.where(np.isfinite(values[name]), values[name], np.nan)
        band = (middle - errors[name], middle + errors[name]) if errors else None
        shown = f"{name} (infinite in places)" if np.isinf(values[name]).any() else name
        series.append(Series(shown, middle, band))
    curves(canvas, along, series, is_log=False)
    canvas.describe(title, along.name, _NAMES[measure])


def _size(value: Quantity) -> float:
    largest = np.max(np.abs(value), where=~np.isnan(value), initial=-1)
    return float(f"{largest:.10g}")  # so that rounding breaks no tie


def _title(result: Importance, measure: str, shown: int) -> str:
    total = len(result.birnbaum)
    title = f"Importance{when(result.t)}"
    title += f": the top {shown} of {total:,} components" if shown < total else ""
    if measure == "fussell_vesely" and result._fussell_vesely.lower_bounds:
        title += "\nSome values are only lower bounds"
    if result.samples is None:
        return title if result.exact else f"{title}\nFrom simulated lifetimes, of unknown error"
    return f"{title}\nSampled, ± one standard error"


def _bars(canvas: Canvas, values: Mapping[str, float], errors: Mapping[str, Quantity]) -> None:
    ax = canvas.rows(list(values))
    numbers = np.array(list(values.values()))
    is_finite = np.isfinite(numbers)
    beyond = 1.25 * np.max(np.abs(numbers), where=is_finite, initial=0) or 1.0
    lengths = np.nan_to_num(numbers, posinf=beyond, neginf=-beyond)
    bars = ax.barh(range(len(numbers)), lengths, 0.65, color=FILL, edgecolor=INK, linewidth=0.6)
    for bar, number in zip(bars, numbers, strict=True):
        if np.isinf(number):
            bar.set(hatch="///", facecolor="white")
    if errors:
        spreads = np.array([np.asarray(errors[name]).item() for name in values])
        rows = np.flatnonzero(is_finite & np.isfinite(spreads))
        ax.errorbar(numbers[rows], rows, xerr=spreads[rows], fmt="none", ecolor=INK, capsize=3)
    ax.axvline(0, color=INK, linewidth=0.8)
    words = {"inf": "infinite", "nan": "undefined"}
    canvas.row_notes([words.get(str(number), f"{number:.3g}") for number in numbers])
