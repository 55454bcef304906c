"""Putting diagrams beside and under each other."""

from __future__ import annotations

from collections.abc import Sequence

from relnet.drawing.geometry import Diagram, Shape
from relnet.drawing.text import label


def written(text: str, role: str, line_length: int = 0) -> Diagram:
    return Diagram((label(text, role, line_length=line_length),))


def stacked(parts: Sequence[Diagram], gap: float) -> Diagram:
    """One under another, flush left."""
    return in_rows(parts, 0, across=0, down=gap)


def in_rows(
    parts: Sequence[Diagram], width: float, *, across: float, down: float, centred: bool = False
) -> Diagram:
    """From left to right, in rows of at most `width`. A row is level at its top, or `centred`."""
    rows: list[list[tuple[Diagram, float, float]]] = []
    x = 0.0
    for part in parts:
        wide, tall = part.size
        if not rows or x + wide > width:
            rows.append([])
            x = 0.0
        rows[-1].append((part, x, tall))
        x += wide + across
    shapes: list[Shape] = []
    y = 0.0
    for row in rows:
        height = max(tall for _, _, tall in row)
        for part, x, tall in row:
            shapes += part.at(x, y + centred * (height - tall) / 2).shapes
        y += height + down
    return Diagram(tuple(shapes))
