"""Measuring text in the font that it will be drawn in."""

from __future__ import annotations

import functools
import textwrap
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from relnet.drawing.geometry import Label

if TYPE_CHECKING:
    from matplotlib.font_manager import FontProperties

FONT_SIZES = {"name": 10.0, "tag": 7.0, "end": 10.0, "aside": 8.0, "frame": 9.0, "title": 12.0}
LINE_HEIGHT = 1.2
_BOLD_ROLES = ("end", "frame", "title", "tag")
_LINE_LENGTHS = {"name": 20, "end": 24, "aside": 90, "frame": 40, "title": 70, "tag": 9}
_MOST_LINES = 6


def label(text: str, role: Any, *, barred: bool = False) -> Label:
    """`text`, wrapped and measured, centred on the origin."""
    lines = textwrap.wrap(text, _LINE_LENGTHS[role], max_lines=_MOST_LINES, placeholder="…") or [""]
    width = max(_width(line, role) for line in lines)
    height = len(lines) * FONT_SIZES[role] * LINE_HEIGHT
    return Label(0, 0, width, height, "\n".join(lines), role, barred)


def with_corner(text: Label, left: float, top: float) -> Label:
    return replace(text, x=left + text.width / 2, y=top + text.height / 2)


def font(role: str) -> FontProperties:
    """Matplotlib's bundled font, in full, so that the user's settings cannot change widths."""
    from matplotlib.font_manager import FontProperties

    return FontProperties(
        family=["DejaVu Sans"],
        style="normal",
        variant="normal",
        stretch="normal",
        weight="bold" if role in _BOLD_ROLES else "normal",
        size=FONT_SIZES[role],
    )


@functools.lru_cache(maxsize=4096)
def _width(line: str, role: str) -> float:
    from matplotlib.textpath import text_to_path

    return float(text_to_path.get_text_width_height_descent(line, font(role), ismath=False)[0])
