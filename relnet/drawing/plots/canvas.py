"""What all plots share: the axes, the styles, and text that stays text."""

from __future__ import annotations

import textwrap
from collections.abc import Collection, Sequence
from numbers import Integral
from typing import Any

from matplotlib.axes import Axes

from relnet.analysis.presentation import printable
from relnet.errors import ModelError, suggestion

INK, SOFT_INK, FILL = "#26303a", "#5c6772", "#9db9d5"
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
_COLOURS = ("#2f5f8f", "#c2802a", "#4f9147", "#b1557d", "#7762b0", "#35938b", "#8c6446")
_DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
_MARKERS = "osD^vP"
_SERIES = "relnet-series-"  # starts the id of each curve, so that a later plot finds it
_LONGEST_NAME = 44


class Canvas:
    """The user's axes, or a figure that is made at first use, so that a refusal leaves none."""

    def __init__(self, ax: object) -> None:
        if ax is not None and not isinstance(ax, Axes):
            raise ModelError(f"ax is of type {type(ax).__name__}. Give one Axes, or leave it out.")
        self._ax: Axes | None = ax
        self._height = 4.2
        self._has_series = False

    @property
    def ax(self) -> Axes:
        if self._ax is None:
            from matplotlib import pyplot

            self._ax = pyplot.figure(figsize=(7, self._height), layout="constrained").add_subplot()
        return self._ax

    @property
    def shown(self) -> str:
        """The quantity of the curves that are already there."""
        return "" if self._ax is None else self._ax.get_ylabel()

    def series(self, name: object) -> dict[str, Any]:
        """The arguments of the next curve: unlike the last in colour, dashes and marker."""
        number = sum(map(_is_series, self.ax.lines))
        self._has_series = True
        return {
            "color": _COLOURS[number % len(_COLOURS)],
            "linestyle": _DASHES[number % len(_DASHES)],
            "marker": _MARKERS[number % len(_MARKERS)],
            "markersize": 4.5,
            "linewidth": 1.6,
            "label": "" if name is None else short(name),
            "gid": f"{_SERIES}{number}{'' if name is None else '-named'}",
        }

    def rows(self, names: Sequence[object]) -> Axes:
        """Axes with one named row for each item, from the top down."""
        self._height = min(max(1.5 + 0.3 * len(names), 2.2), 60)
        self.ax.set_yticks(range(len(names)), [short(name) for name in names], **PLAIN)
        self.ax.set_ylim(max(len(names), 1) - 0.4, -0.6)
        self.ax.tick_params(axis="y", length=0)
        return self.ax

    def row_notes(self, notes: Sequence[str]) -> None:
        """A column of text to the right of the rows."""
        style = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points", **PLAIN}
        for row, note in enumerate(notes):
            self.ax.annotate(note, (1, row), (6, 0), va="center", size=9, color=SOFT_INK, **style)

    def describe(self, title: str, x: str = "", y: str = "", grid: Any = "both") -> None:
        lines = (textwrap.fill(printable(line), 66) for line in title.split("\n"))
        self.ax.set_title("\n".join(lines), size=10.5, color=INK, **PLAIN)
        self.ax.set_xlabel(printable(x), **PLAIN)
        self.ax.set_ylabel(printable(y), **PLAIN)
        self.ax.grid(axis=grid, color="#e1e5e9", linewidth=0.7)
        self.ax.set_axisbelow(True)
        self.ax.spines[["top", "right"]].set_visible(False)

    def finished(self) -> Axes:
        named = [line for line in self.ax.lines if str(line.get_gid()).endswith("-named")]
        if self._has_series and named:
            others = [x for x in self.ax.get_legend_handles_labels()[0] if not _is_series(x)]
            handles = [*named, *others]
            # Matplotlib drops a label that starts with "_", so the text goes in afterwards.
            legend = self.ax.legend(handles, ["name"] * len(handles), fontsize=9, handlelength=3)
            legend.get_frame().set_linewidth(0)
            for text, handle in zip(legend.get_texts(), handles, strict=True):
                text.set(text=handle.get_label(), **(PLAIN if handle in named else {}))
        return self.ax


def short(name: object) -> str:
    """`name` on one line. A long one loses its middle, since names often differ at the end."""
    text, half = printable(str(name)), _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[1 - half :]}"


def chosen(quantity: object, known: Collection[str]) -> str:
    if not isinstance(quantity, str) or quantity not in known:
        raise ModelError(f"This plot has no quantity {quantity!r}. {suggestion(quantity, known)}")
    return quantity


def checked_top(top: Any) -> int:
    if isinstance(top, bool) or not isinstance(top, Integral) or int(top) < 1:
        raise ModelError(f"top is {top!r}. Give a whole number from 1.")
    return int(top)


def _is_series(artist: Any) -> bool:
    return str(artist.get_gid()).startswith(_SERIES)
