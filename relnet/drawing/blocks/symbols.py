"""Boxes with their labels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from relnet.drawing.blocks.tiles import Tile
from relnet.drawing.geometry import PLAIN, Box, Label, Look, Shape
from relnet.drawing.text import label

_LEAST_WIDTH = 34.0
_PADDING = 8.0
_LINE_GAP = 1.5


def box_tile(
    name: str, kind: Any, look: Look = PLAIN, remarks: Sequence[Label] = (), negated: bool = False
) -> Tile:
    """A box sized to its name and the `remarks` under it, with its tag in the top right corner."""
    texts = [label(name, "name", barred=negated), *remarks]
    badge = label(str(look.tag), "tag") if look.tag else None
    badge_room = badge.width + 2 if badge else 0
    padding = _PADDING + 2 * (kind == "network")  # for its inner outline
    width = max(_LEAST_WIDTH, max(text.width for text in texts) + 2 * padding + badge_room)
    height = sum(text.height + _LINE_GAP for text in texts) - _LINE_GAP + 2 * padding - 4
    shapes: list[Shape] = [Box(width / 2, 0, width, height, kind, name, negated, look=look)]
    top = padding - 2 - height / 2
    for text in texts:
        shapes.append(replace(text, x=(width - badge_room) / 2, y=top + text.height / 2, look=look))
        top += text.height + _LINE_GAP
    if badge:
        inset = 5 if kind == "node" else 3
        x, y = width - inset - badge.width / 2, 2 + (badge.height - height) / 2
        shapes.append(replace(badge, x=x, y=y, look=look))
    return Tile(width, height / 2, height / 2, tuple(shapes), dark=(look.faded, look.faded))
