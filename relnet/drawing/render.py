"""Painting a diagram with Matplotlib. It is imported only when something is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.patches import FancyBboxPatch
from matplotlib.text import Text

from relnet.drawing.geometry import PLAIN, Arrow, Box, Dot, Frame, Label, Point, Rectangle, Wire
from relnet.drawing.layout import Picture
from relnet.drawing.palette import ACCENT, ALARM, CAUSE, DASHES, INK, PAPER, Palette, Stroke, ink_of
from relnet.drawing.text import LINE_HEIGHT, ROLES, font

_DOTS = {  # diameter and fill, in the order of painting; no fill means that of the outline
    "minor": (0.8, None),
    "junction": (4.2, None),
    "failing": (7.5, PAPER),
    "failing end": (15.0, PAPER),
    "terminal": (10.0, PAPER),
    "source": (9.0, None),
}
_MARGIN = 14.0
_LONGEST_SIDE = 120 * 72.0
_MOST_ENLARGEMENT = 1.25


def render(picture: Picture, ax: Axes | None) -> Axes:
    diagram = picture.diagram
    left, top, right, bottom = diagram.bounds
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=inches_of(picture), layout="none").add_axes((0, 0, 1, 1))
    centre = (left + right) / 2, (top + bottom) / 2
    _show(ax, centre, right - left + 2 * _MARGIN, bottom - top + 2 * _MARGIN)
    is_map = any(wire.kind == "thin" for wire in diagram.all(Wire))
    is_dense = any(dot.kind == "minor" for dot in diagram.all(Dot))
    painter = _Painter(ax, Palette(picture.scale, is_map, is_dense))
    for frame in diagram.all(Frame):
        painter.frame(frame)
    painter.wires(diagram.all(Wire))
    for box in diagram.all(Box):
        painter.box(box)
    painter.arrows(diagram.all(Arrow))
    painter.dots(diagram.all(Dot))
    for text in diagram.all(Label):
        painter.label(text, on_lines=is_map and text.look == PLAIN and text.role != "tag")
    painter.rescale()
    return ax


def inches_of(picture: Picture) -> Point:
    """The size of a figure in which the text has its full size."""
    width, height = (side + 2 * _MARGIN for side in picture.diagram.size)
    inches = min(1, _LONGEST_SIDE / max(width, height)) / 72
    return max(width * inches, 1), max(height * inches, 0.5)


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

    def __init__(self, ax: Axes, palette: Palette) -> None:
        super().__init__()
        self._ax, self._palette = ax, palette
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
        style = DASHES if frame.negated else "solid"
        ink, width = (INK, 1.1) if frame.negated else ("#a3adb7", 0.8)
        self._patch(frame, 4, width, fc="#8496a80d", ec=ink, ls=style, zorder=1)

    def box(self, box: Box) -> None:
        fill, look = self._palette.box_fill(box), box.look
        if box.kind == "swatch":
            if look.level is not None:
                self._patch(box, 0, 0.3, fc=fill, ec=fill, zorder=3)
            return
        rounding = {"node": min(9, box.height / 2), "gate": 3}.get(box.kind, 0)
        width = 1.7 if box.kind == "gate" or look.failed else 1.1
        ink = CAUSE if box.kind == "cause" and not look.failed else ink_of(look)
        if look.highlighted:
            halo = Rectangle(box.x, box.y, box.width + 5, box.height + 5)
            self._patch(halo, rounding + 2, 1.5, fc=ACCENT, ec=ACCENT, zorder=2.8)
        style = DASHES if box.negated else "solid"
        self._patch(box, rounding, width, fc=fill, ec=ink, ls=style, zorder=3)
        if box.kind == "network":
            inner = Rectangle(box.x, box.y, box.width - 5, box.height - 5)
            self._patch(inner, 0, 0.7, fc="none", ec=ink, zorder=3)
        if look.failed and not box.name:
            self._crosses([(box.x, box.y)])

    def wires(self, wires: Sequence[Wire]) -> None:
        groups: dict[Stroke, list[Sequence[Point]]] = {}
        for wire in wires:
            for stroke in self._palette.strokes(wire):
                groups.setdefault(stroke, []).append(wire.points)
        for stroke, paths in groups.items():
            self._strokes(paths, stroke)
        broken = [wire.points for wire in wires if wire.look.failed and wire.kind == "thin"]
        middles = [(path[len(path) // 2], path[(len(path) - 1) // 2]) for path in broken]
        self._crosses([((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in middles])

    def arrows(self, arrows: Sequence[Arrow]) -> None:
        outline = (4, -4 + 3.3j, -4 - 3.3j)
        heads = [[complex(a.x, a.y) + complex(*a.heading) * z for z in outline] for a in arrows]
        self._polygons(heads, [ink_of(arrow.look) for arrow in arrows])

    def dots(self, dots: Sequence[Dot]) -> None:
        for kind, (size, fill) in _DOTS.items():
            if not (alike := [dot for dot in dots if dot.kind == kind]):
                continue
            inks = [ink_of(dot.look) for dot in alike]
            fills = [self._palette.fill(dot.look, fill) for dot in alike] if fill else inks
            if marked := [dot for dot in alike if dot.look.highlighted]:
                self._circles(marked, size + 6, ACCENT, ACCENT)
            self._circles(alike, size, fills, inks)
            if kind == "terminal":
                self._circles(alike, 3.6, inks, inks)
        corners = (4.5, 4.5j, -4.5, -4.5j)
        causes = [complex(dot.x, dot.y) for dot in dots if dot.kind == "cause"]
        self._polygons([[centre + z for z in corners] for centre in causes], CAUSE)
        self._crosses([(dot.x, dot.y) for dot in dots if dot.look.failed])

    def label(self, label: Label, *, on_lines: bool) -> None:
        left, top, right, _ = label.bounds
        size, _, _, is_centred = ROLES[label.role]
        ink = self._palette.text_ink(label)
        for number, line in enumerate(label.text.split("\n")):
            text = self._ax.text(
                label.x if is_centred else left,
                top + size * (LINE_HEIGHT * number + 0.94),
                line,
                fontproperties=font(label.role, line),
                color=ink,
                ha="center" if is_centred else "left",
                va="baseline",
                parse_math=False,
                usetex=False,
                clip_on=True,
                in_layout=False,
                zorder=6,
            )
            if on_lines:
                text.set_bbox({"fc": PAPER, "alpha": 0.8, "lw": 0, "pad": 0.2})
            self._texts.append((text, size))
        if label.barred:
            self._strokes([((left, top - 0.5), (right, top - 0.5))], Stroke(ink, 1.0, layer=6))

    def _patch(self, shape: Rectangle, rounding: float, width: float, **style: Any) -> None:
        outline = f"round,pad=0,rounding_size={rounding}" if rounding else "square,pad=0"
        patch = FancyBboxPatch(shape.bounds[:2], shape.width, shape.height, outline, **style)
        self._lines.append((self._ax.add_artist(patch), width))

    def _strokes(self, paths: Any, stroke: Stroke) -> None:
        ink, width, style, layer = stroke
        cap = "round" if style == "solid" else "butt"
        lines = LineCollection(paths, colors=ink, linestyles=style, capstyle=cap, zorder=layer)
        self._lines.append((self._ax.add_collection(lines, autolim=False), width))

    def _crosses(self, centres: Sequence[Point]) -> None:
        arms = [((x - 3.5, y - d), (x + 3.5, y + d)) for x, y in centres for d in (3.5, -3.5)]
        if arms:
            self._strokes(arms, Stroke(ALARM, 1.8, layer=5.5))

    def _polygons(self, outlines: Sequence[Sequence[complex]], fill: Any) -> None:
        if corners := [[(z.real, z.imag) for z in outline] for outline in outlines]:
            self._ax.add_collection(PolyCollection(corners, fc=fill, lw=0, zorder=4), autolim=False)

    def _circles(self, dots: Sequence[Dot], size: float, fill: Any, ink: Any) -> None:
        centres = [(dot.x, dot.y) for dot in dots]
        placing: dict[str, Any] = {"offsets": centres, "offset_transform": self._ax.transData}
        circles = EllipseCollection(size, size, 0, units="xy", fc=fill, ec=ink, zorder=5, **placing)
        self._lines.append((self._ax.add_collection(circles, autolim=False), 1.0))
