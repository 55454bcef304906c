"""The result of `worst_acceptable`."""

from __future__ import annotations

import numpy as np

from relnet.design.requirements.results import TargetLimit, WorstAcceptable
from relnet.drawing.plots.canvas import FILL, INK, Canvas

_REACH = 5.0  # the plot goes this factor beyond the limits
_LOWEST_SHARE = 1e-3


def plot_worst_acceptable(found: WorstAcceptable, canvas: Canvas) -> None:
    """Each quantity as a share of what is allowed, so that all the targets are the line at 1."""
    ax, (start, end) = canvas.ax, _window(found)
    shown = [0.5, 2.0]
    for name, target in found.targets.items():
        x, quantity = np.array(target._curve).T
        share = quantity / target.allowed
        near = slice(max(int(np.searchsorted(x, start)) - 1, 0), np.searchsorted(x, end) + 1)
        ax.plot(x[near], share[near], **{**canvas.series(name), "marker": ""})
        shown += share[(x >= start) & (x <= end) & (share > _LOWEST_SHARE)].tolist()
    for number, (low, high) in enumerate(found.acceptable):
        label = "" if number else "acceptable"
        ax.axvspan(max(low, start), min(high, end), color=FILL, alpha=0.3, lw=0, label=label)
    ax.axhline(1, color=INK, linewidth=0.9)
    if found.value is not None:
        ax.plot(found.value, 1, "o", color=INK, markerfacecolor="none", markersize=9)
    ax.set_xscale("log" if 0 < 20 * start < end else "linear")
    ax.set(yscale="log", xlim=(start, end), ylim=(min(shown) / 1.3, min(max(shown) * 1.3, 1e3)))
    canvas.describe(found._headline(), found.parameter, "quantity / allowed")


def _window(found: WorstAcceptable) -> tuple[float, float]:
    least, most = found.searched
    targets = found.targets.values()
    marks = [x for t in targets for ends in t.acceptable for x in ends if least < x < most]
    marks = marks or [x for target in targets for x in _changing(target)] or [0.0, 1.0]
    low, high = min(marks), max(marks)
    if (least, most) == (0, 1) and low > 0.5:  # a reliability, whose scale is its distance from 1
        return max(1 - (1 - low) * _REACH, 0), 1
    start, end = min(low / _REACH, low * _REACH), max(high / _REACH, high * _REACH)
    start, end = max(start, least), min(end, most)
    return (start, end) if start < end else found.searched


def _changing(target: TargetLimit) -> list[float]:
    """The values between which the quantity makes most of its change."""
    x, quantity = np.array(target._curve).T
    steps = np.flatnonzero(np.abs(np.diff(quantity)) > 0.02 * np.ptp(quantity))
    return [*x[steps], *x[steps + 1]]
