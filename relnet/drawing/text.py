"""Measuring text in the font that it will be drawn in."""

from __future__ import annotations

import functools
import textwrap
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from relnet.analysis.presentation import printable
from relnet.drawing.geometry import Label

if TYPE_CHECKING:
    from matplotlib.font_manager import FontProperties


class Role(NamedTuple):
    size: float
    line_length: int
    is_bold: bool = False
    is_centred: bool = True


ROLES = {
    "name": Role(10, 17),
    "tag": Role(7, 9, is_bold=True),
    "value": Role(8.5, 26),
    "cause": Role(8, 22, is_bold=True),
    "state": Role(8, 22, is_bold=True),
    "end": Role(10, 20, is_bold=True),
    "place": Role(8.5, 24),
    "aside": Role(8.5, 90, is_centred=False),
    "frame": Role(9.5, 40, is_bold=True, is_centred=False),
    "title": Role(12, 70, is_bold=True, is_centred=False),
}
LINE_HEIGHT = 1.2
_FAMILY = "DejaVu Sans"
_MOST_LINES = 8
_LONGEST_WORD = 28


def label(text: str, role: Any, *, barred: bool = False, line_length: int = 0) -> Label:
    """`text`, wrapped and measured, centred on the origin."""
    words = [printable(word) for word in text.split()]
    longest = min(max(map(len, words), default=0), _LONGEST_WORD)
    length = max(line_length or ROLES[role].line_length, longest)
    lines = _broken(" ".join(words), length)
    if ROLES[role].is_centred:  # lines of like lengths make a narrower box, and leave no stray word
        while length > max(longest, 1) and len(lines) > 1 and not lines[-1].endswith("…"):
            shorter = _broken(" ".join(words), length := length - 1)
            if len(shorter) > len(lines) or shorter[-1].endswith("…"):
                break
            lines = shorter
    width = max(_width(line, role) for line in lines)
    height = len(lines) * ROLES[role].size * LINE_HEIGHT
    return Label(0, 0, width, height, "\n".join(lines), role, barred)


def _broken(text: str, length: int) -> list[str]:
    """Not at hyphens, which hold tags such as P-101 together."""
    lines = textwrap.wrap(text, length, break_on_hyphens=False)
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [lines[_MOST_LINES - 1] + "…"]
    return lines or [""]


def with_corner(text: Label, left: float, top: float) -> Label:
    return replace(text, x=left + text.width / 2, y=top + text.height / 2)


def font(role: str, text: str) -> FontProperties:
    """Matplotlib's bundled font, in full, so that the user's settings cannot change widths."""
    from matplotlib.font_manager import FontProperties

    return FontProperties(
        family=[_FAMILY, *dict.fromkeys(filter(None, map(_fallback, text)))],
        style="normal",
        variant="normal",
        stretch="normal",
        weight="bold" if ROLES[role].is_bold else "normal",
        size=ROLES[role].size,
    )


@functools.cache
def _fallback(character: str) -> str | None:
    """An installed family that has `character`, if the bundled one lacks it."""
    from matplotlib.font_manager import fontManager

    if character.isascii():
        return None
    upright = (
        f for f in fontManager.ttflist if f.style == "normal" and f.weight in (400, "normal")
    )
    for entry in sorted(upright, key=lambda f: (f.name != _FAMILY, "Sans" not in f.name, f.name)):
        # Last Resort has only a placeholder for every character.
        if "Last Resort" not in entry.name and ord(character) in _characters(entry.fname):
            return None if entry.name == _FAMILY else entry.name
    return None


@functools.cache
def _characters(path: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):  # removed since Matplotlib listed it, or unreadable
        return frozenset()


@functools.lru_cache(maxsize=4096)
def _width(line: str, role: str) -> float:
    from matplotlib.textpath import text_to_path

    size = text_to_path.get_text_width_height_descent(line, font(role, line), ismath=False)
    return float(size[0])
