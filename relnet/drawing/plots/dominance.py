"""The difference between two designs, over the values that fit the assumptions."""

from __future__ import annotations

import random
from fractions import Fraction

import numpy as np
import sympy

from relnet.analysis.proofs.dominance import Dominance
from relnet.analysis.proofs.order import PartialOrder
from relnet.analysis.proofs.region import Point
from relnet.drawing.plots.canvas import FILL, INK, PLAIN, Canvas, chosen, short

_POINTS = 300


def plot_dominance(result: Dominance, canvas: Canvas, *, x: str | None = None) -> None:
    """A curve if there is one parameter; otherwise a cloud, against the parameter `x`."""
    names = list(result._ranges)
    name = chosen(x, names) if x is not None else next(iter(names), "any value")
    if result._region is not None and len(names) > 1:
        rng = random.Random(0)
        points = [result._region.sample(rng, near_edges=False) for _ in range(_POINTS)]
    else:
        low, high = result._ranges.get(name, (Fraction(0), Fraction(1)))
        points = [{name: low + (high - low) * Fraction(i, _POINTS)} for i in range(_POINTS + 1)]
    along = np.array([float(point[name]) for point in points])
    gaps = np.array([_value(result.difference, point) for point in points])
    ax, style = canvas.ax, canvas.series(None)
    ax.axhline(0, color=INK, linewidth=0.8)
    if len(names) > 1:
        ax.plot(along, gaps, **{**style, "linestyle": "", "markersize": 3, "alpha": 0.6})
    else:
        ax.plot(along, gaps, **{**style, "marker": ""})
        ax.fill_between(along, gaps, color=FILL, alpha=0.4, linewidth=0)
        ax.plot(result.changes, np.zeros(len(result.changes)), "o", color=INK, fillstyle="none")
    canvas.describe(result._tables()[0].title, name, "first minus second")


def _value(expression: sympy.Expr, point: Point) -> float:
    """In exact arithmetic, since the terms of a long polynomial nearly cancel."""
    exact = {sympy.Symbol(name): sympy.Rational(*x.as_integer_ratio()) for name, x in point.items()}
    return float(expression.xreplace(exact))


def plot_partial_order(result: PartialOrder, canvas: Canvas) -> None:
    """A table of verdicts: how each row's design stands against each column's."""
    ax = canvas.rows(result.ranking)
    for row, name in enumerate(result.ranking):
        for column, other in enumerate(result.ranking):
            if other != name:
                standing = result._standing(name, other)
                box = {"facecolor": FILL if standing == "beats" else "white", "edgecolor": FILL}
                ax.text(column, row, standing, ha="center", va="center", size=9, bbox=box)
    ax.set_xticks(range(len(result.ranking)), [short(name) for name in result.ranking], **PLAIN)
    ax.set_xlim(-0.5, len(result.ranking) - 0.5)
    canvas.describe("Each row's design against each column's")
