"""Boxes with their labels, and the tags of shared components."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

from relnet.drawing.geometry import Box
from relnet.drawing.text import label
from relnet.drawing.tiles import Tile
from relnet.network.nesting import innermost_first
from relnet.network.network import Network

_LEAST_WIDTH = 34.0
_PADDING = 8.0


def box_tile(name: str, kind: Any, *, negated: bool = False, tag: int | None = None) -> Tile:
    """A box sized to its name, with its tag in the top right corner. The box is the first shape."""
    text = label(name, "name", barred=negated)
    badge = label(str(tag), "tag") if tag else None
    badge_room = badge.width + 2 if badge else 0
    width = max(_LEAST_WIDTH, text.width + 2 * _PADDING + badge_room)
    height = text.height + 12
    shapes = [
        Box(width / 2, 0, width, height, kind, name, negated, tag),
        replace(text, x=(width - badge_room) / 2),
    ]
    if badge:
        inset = 5 if kind == "node" else 3
        x, y = width - inset - badge.width / 2, 2 + (badge.height - height) / 2
        shapes.append(replace(badge, x=x, y=y))
    return Tile(width, height / 2, height / 2, tuple(shapes))  # type: ignore[arg-type]


def shared_tags(net: Network) -> dict[str, int]:
    """A number for each component that occurs more than once, at whatever depth."""
    copies = Counter({net: 1})
    uses: Counter[str] = Counter()
    for outer in reversed(innermost_first(net)):
        count = min(copies[outer], 2)
        for part in (*(edge.component for edge in outer.edges), *outer.node_components.values()):
            if isinstance(part, Network):
                copies[part] += count
            elif part is not None:
                uses[part] += count
    shared = (name for name, count in uses.items() if count > 1)
    return {name: tag for tag, name in enumerate(shared, 1)}
