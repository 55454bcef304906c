"""Painting a diagram with Matplotlib. Only `draw` imports this module, when it is called."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.patches import FancyBboxPatch
from matplotlib.text import Text

from relnet.drawing.geometry import Arrow, Box, Diagram, Dot, Frame, Label, Point, Rectangle, Wire
from relnet.drawing.text import FONT_SIZES, LINE_HEIGHT, font

_INK, _SOFT_INK, _PAPER = "#26303a", "#5c6772", "#ffffff"
_FILLS = {"component": "#f3f5f7", "node": "#f3f5f7", "gate": _PAPER, "network": "#e4e8ec"}
_TINTS = ("#cfe0f1", "#f6dfbd", "#d2e8cd", "#ecd2dd", "#dcd5ee", "#c9e7e4", "#efebbb", "#e3d3c6")
_SHADES = ("#3f77ad", "#c2802a", "#4f9147", "#b1557d", "#7762b0", "#35938b", "#9a922b", "#8c6446")
_WIRE_WIDTHS = {"lead": 1.1, "perfect": 1.1, "bus": 3.2, "thin": 0.8}
_DOTS = {  # diameter and fill, in the order of painting
    "minor": (2.2, _INK),
    "junction": (4.2, _INK),
    "failing": (5.0, _PAPER),
    "terminal": (10.0, _PAPER),
    "source": (9.0, _INK),
}
_DASHES = (0, (3.5, 1.8))
_MARGIN = 14.0
_LONGEST_SIDE = 120 * 72.0
_MOST_ENLARGEMENT = 1.25


def render(diagram: Diagram, ax: Axes | None) -> Axes:
    left, top, right, bottom = diagram.bounds
    width, height = right - left + 2 * _MARGIN, bottom - top + 2 * _MARGIN
    ax = _new_axes(width, height) if ax is None else ax
    _show(ax, ((left + right) / 2, (top + bottom) / 2), width, height)
    painter = _Painter(ax)
    for frame in diagram.all(Frame):
        painter.frame(frame)
    painter.wires(diagram.all(Wire))
    for box in diagram.all(Box):
        painter.box(box)
    painter.arrows(diagram.all(Arrow))
    painter.dots(diagram.all(Dot))
    for text in diagram.all(Label):
        painter.label(text)
    painter.rescale()
    return ax


def _new_axes(width: float, height: float) -> Axes:
    from matplotlib import pyplot

    inches = min(1, _LONGEST_SIDE / max(width, height)) / 72
    size = max(width * inches, 1), max(height * inches, 0.5)
    return pyplot.figure(figsize=size, layout="none").add_axes((0, 0, 1, 1))


def _show(ax: Axes, centre: Point, width: float, height: float) -> None:
    """Fit the diagram into `ax`, without blowing up a small one."""
    room = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    points = 72 / ax.figure.dpi / _MOST_ENLARGEMENT
    width, height = max(width, room.width * points), max(height, room.height * points)
    ax.set_xlim(centre[0] - width / 2, centre[0] + width / 2)
    ax.set_ylim(centre[1] + height / 2, centre[1] - height / 2)
    ax.set_aspect("equal", adjustable="box")
    ax.set_axis_off()


class _Painter(Artist):
    """Adds shapes to an axes. Drawn before them, it keeps text and lines in scale with boxes."""

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax = ax
        self._texts: list[tuple[Text, float]] = []
        self._lines: list[tuple[Any, float]] = []
        self.set(zorder=-1, in_layout=False)
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        self.rescale()

    def rescale(self) -> None:
        (x0, _), (x1, _) = self._ax.transData.transform([(0, 0), (1, 0)])
        scale = abs(x1 - x0) * 72 / self._ax.figure.dpi
        for text, size in self._texts:
            text.set_fontsize(max(size * scale, 1))
        for line, width in self._lines:
            line.set_linewidth(width * max(scale, 0.2))

    def frame(self, frame: Frame) -> None:
        style = _DASHES if frame.negated else "solid"
        ink, width = (_INK, 1.1) if frame.negated else ("#a3adb7", 0.8)
        self._patch(frame, 4, width, fc="#8496a80d", ec=ink, ls=style, zorder=1)

    def box(self, box: Box) -> None:
        fill = _PAPER if box.negated else _FILLS[box.kind]
        fill = _TINTS[(box.tag - 1) % len(_TINTS)] if box.tag else fill
        rounding = {"node": 9, "gate": 3}.get(box.kind, 0)
        width = {"network": 2.2, "gate": 1.6}.get(box.kind, 1.1)
        style = _DASHES if box.negated else "solid"
        self._patch(box, rounding, width, fc=fill, ec=_INK, ls=style, zorder=3)

    def wires(self, wires: Sequence[Wire]) -> None:
        groups: dict[tuple[str, bool, str], list[Sequence[Point]]] = {}
        for wire in wires:
            ink = _SOFT_INK if wire.kind == "thin" else _INK
            ink = _SHADES[(wire.tag - 1) % len(_SHADES)] if wire.tag else ink
            groups.setdefault((wire.kind, wire.negated, ink), []).append(wire.points)
        for (kind, negated, ink), paths in groups.items():
            self._strokes(paths, ink, _WIRE_WIDTHS[kind], "dashed" if negated else "solid", 2)

    def arrows(self, arrows: Sequence[Arrow]) -> None:
        outline = (4, -4 + 3.3j, -4 - 3.3j)
        heads = [[complex(a.x, a.y) + complex(*a.heading) * z for z in outline] for a in arrows]
        corners = [[(z.real, z.imag) for z in head] for head in heads]
        self._ax.add_collection(PolyCollection(corners, fc=_INK, lw=0, zorder=4), autolim=False)

    def dots(self, dots: Sequence[Dot]) -> None:
        for kind, (size, fill) in _DOTS.items():
            if centres := [(dot.x, dot.y) for dot in dots if dot.kind == kind]:
                self._circles(centres, size, fill)
                if kind == "terminal":
                    self._circles(centres, 3.6, _INK)

    def label(self, label: Label) -> None:
        left, top, right, _ = label.bounds
        size = FONT_SIZES[label.role]
        ink = _SOFT_INK if label.role in ("aside", "frame") and not label.barred else _INK
        is_centred = label.role in ("name", "tag", "end")
        for number, line in enumerate(label.text.split("\n")):
            text = self._ax.text(
                label.x if is_centred else left,
                top + size * (LINE_HEIGHT * number + 0.94),
                line,
                fontproperties=font(label.role),
                color=ink,
                ha="center" if is_centred else "left",
                va="baseline",
                parse_math=False,
                usetex=False,
                clip_on=True,
                in_layout=False,
                zorder=6,
            )
            if label.role == "end":  # in an overview, lines run under it
                text.set_bbox({"fc": _PAPER, "alpha": 0.75, "lw": 0, "pad": 0.3})
            self._texts.append((text, size))
        if label.barred:
            self._strokes([((left, top - 0.5), (right, top - 0.5))], ink, 1.0, "solid", 6)

    def _patch(self, shape: Rectangle, rounding: float, width: float, **style: Any) -> None:
        outline = f"round,pad=0,rounding_size={rounding}" if rounding else "square,pad=0"
        patch = FancyBboxPatch(shape.bounds[:2], shape.width, shape.height, outline, **style)
        self._lines.append((self._ax.add_artist(patch), width))

    def _strokes(self, paths: Any, ink: str, width: float, style: str, layer: int) -> None:
        cap = "round" if style == "solid" else "butt"
        lines = LineCollection(paths, colors=ink, linestyles=style, capstyle=cap, zorder=layer)
        self._lines.append((self._ax.add_collection(lines, autolim=False), width))

    def _circles(self, centres: Sequence[Point], size: float, fill: str) -> None:
        placing: dict[str, Any] = {"offsets": centres, "offset_transform": self._ax.transData}
        circles = EllipseCollection(
            size, size, 0, units="xy", fc=fill, ec=_INK, zorder=5, **placing
        )
        self._lines.append((self._ax.add_collection(circles, autolim=False), 1.0))
