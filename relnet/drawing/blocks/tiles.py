"""Tiles: finished pieces of a diagram that join in series and in parallel."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from relnet.drawing.geometry import (
    Arrow,
    Dot,
    Frame,
    Label,
    Shape,
    Wire,
    faded,
    level_wire,
    moved,
    upright_wire,
)
from relnet.drawing.text import with_corner

LEAD = 16.0  # the wire on either side of a box
GAP = 12.0  # between tiles that lie one above the other
ARROW_ROOM = 14.0
_FRAME_MARGIN = 9.0
_LONGEST_ROW = 860.0
_ROW_GAP = 14.0  # on either side of the wire that returns to the next row


class Placed(NamedTuple):
    tile: Tile
    x: float
    y: float


@dataclass(frozen=True, eq=False)
class Tile:
    """Shapes that are entered at (0, 0) and left at (width, 0).

    A tile made in series remembers its `stages`, and one made in parallel its `branches`, so
    that more of the same joins the same row or the same pair of bars. `dark` says which of its two
    ends are not reached.
    """

    width: float
    above: float
    below: float
    shapes: tuple[Shape, ...] = ()
    children: tuple[Placed, ...] = ()
    stages: tuple[Tile, ...] = ()
    branches: tuple[Tile, ...] = ()
    is_bare: bool = False
    is_end: bool = False  # a source or a terminal, which never has a row to itself
    dark: tuple[bool, bool] = (False, False)


NOTHING = Tile(0, 0, 0)


def perfect(dark: tuple[bool, bool], *, is_upright: bool = False) -> Tile:
    """An edge with no component."""
    points = ((10, -4), (10, 4)) if is_upright else ((0, 0), (20, 0))
    wire = faded([Wire(points, "perfect")], any(dark))
    return Tile(20, 4, 4, tuple(wire), is_bare=True, dark=dark)


def in_series(tiles: Sequence[Tile]) -> Tile:
    stages = tuple(stage for tile in tiles for stage in tile.stages or (tile,))
    shapes: list[Shape] = []
    children = [Placed(stages[0], 0, 0)]
    x = stages[0].width
    for previous, stage in zip(stages, stages[1:], strict=False):
        lead: list[Shape] = [level_wire(x, x + LEAD, 0)]
        if previous.is_bare or stage.is_bare:  # or the edge would vanish into its neighbours' wire
            lead.append(Dot(x + LEAD / 2, 0))
        shapes += faded(lead, previous.dark[1])
        children.append(Placed(stage, x + LEAD, 0))
        x += LEAD + stage.width
    above, below = max(s.above for s in stages), max(s.below for s in stages)
    dark = stages[0].dark[0], stages[-1].dark[1]
    return Tile(x, above, below, tuple(shapes), tuple(children), stages=stages, dark=dark)


def wrapped(tile: Tile, *, is_whole: bool = False) -> Tile:
    """A long series as rows that each run from left to right.

    If it `is_whole`, with its own source and terminal, no wire brings the exit back to the top.
    """
    rows = _rows(tile, _LONGEST_ROW + 140 * is_whole) if tile.stages else [tile]
    if len(rows) == 1:
        return tile
    width = max(row.width for row in rows) + 2 * LEAD
    shapes = faded([level_wire(0, LEAD, 0)], tile.dark[0]) * (not is_whole)
    children, y = [Placed(rows[0], LEAD, 0)], 0.0
    for row, following in zip(rows, rows[1:], strict=False):
        end, back = LEAD + row.width, y + row.below + _ROW_GAP
        below = back + _ROW_GAP + following.above
        turns = (end + LEAD / 2, y), (end + LEAD / 2, back), (LEAD / 4, back), (LEAD / 4, below)
        shapes += faded([Wire(((end, y), *turns, (LEAD, below)))], row.dark[1])
        children.append(Placed(following, LEAD, y := below))
    if not is_whole:
        way_up = (LEAD + rows[-1].width, y), (width, y), (width, 0), (width + LEAD / 2, 0)
        shapes += faded([Wire(way_up)], tile.dark[1])
    size = width + LEAD / 2, rows[0].above, y + rows[-1].below
    return Tile(*size, tuple(shapes), tuple(children), dark=tile.dark)


def _rows(tile: Tile, longest: float) -> list[Tile]:
    """As few rows as fit, of like lengths. A very long series gets longer rows, to stay oblong."""
    area = sum((s.width + LEAD) * (s.above + s.below + 2 * _ROW_GAP) for s in tile.stages)
    longest = max(longest, math.sqrt(2.5 * area), *(stage.width for stage in tile.stages))
    rows = _filled(tile.stages, longest)
    while longest > LEAD and len(shorter := _filled(tile.stages, longest)) == len(rows) > 1:
        rows, longest = shorter, longest - LEAD
    return [in_series(row) for row in rows]


def _filled(stages: Sequence[Tile], longest: float) -> list[list[Tile]]:
    rows, length = [[stages[0]]], stages[0].width
    for stage in stages[1:]:
        length += LEAD + stage.width
        if length > longest and not stage.is_end and not rows[-1][-1].is_end:
            rows.append([])
            length = stage.width
        rows[-1].append(stage)
    return rows


def in_parallel(tiles: Sequence[Tile]) -> Tile:
    branches = tuple(branch for tile in tiles for branch in tile.branches or (tile,))
    if len(branches) == 1:
        return branches[0]
    branches, dark = tuple(map(wrapped, branches)), branches[0].dark
    levels = _stacked(branches)
    width = max(branch.width for branch in branches) + 2 * LEAD
    shapes: list[Shape] = []
    children = []
    for branch, y in zip(branches, levels, strict=True):
        left = (width - branch.width) / 2
        children.append(Placed(branch, left, y))
        shapes += _leads(left, left + branch.width, width, y, dark)
    for x, is_dark in zip((0, width), dark, strict=True):
        dots = (Dot(x, y) for y in sorted({0.0, *levels[1:-1]}))
        shapes += faded([upright_wire(x, levels[0], levels[-1]), *dots], is_dark)
    above, below = branches[0].above - levels[0], levels[-1] + branches[-1].below
    return Tile(width, above, below, tuple(shapes), tuple(children), branches=branches, dark=dark)


def looped(tile: Tile) -> Tile:
    """`tile` with a wire from its exit back to its entry. Nothing leaves it on the right."""
    loop = in_parallel([tile, Tile(0, 2, 2)])
    exits = faded([Dot(loop.width, 0)], loop.dark[1])
    shapes = tuple(shape for shape in loop.shapes if shape not in exits)
    return replace(loop, shapes=shapes if len(loop.branches) % 2 == 0 else loop.shapes, branches=())


def with_arrow(tile: Tile, *, rightwards: bool) -> Tile:
    """`tile` with an arrowhead where the flow leaves it."""
    start = tile.width if rightwards else 0
    middle = start + ARROW_ROOM / 2 + (3 if rightwards else -3)
    shapes = (
        level_wire(start, start + ARROW_ROOM, 0),
        Arrow(middle, 0, (1 if rightwards else -1, 0)),
    )
    head = tuple(faded(shapes, tile.dark[rightwards]))
    inner = Placed(tile, 0 if rightwards else ARROW_ROOM, 0)
    return Tile(tile.width + ARROW_ROOM, tile.above, tile.below, head, (inner,), dark=tile.dark)


def framed(tile: Tile, title: Label | None, dark: tuple[bool, bool], *, negated: bool) -> Tile:
    tile = wrapped(tile)
    width = max(tile.width + 2 * LEAD, title.width + 2 * _FRAME_MARGIN if title else 0)
    above = tile.above + _FRAME_MARGIN + (title.height + 4 if title else 0)
    below = tile.below + _FRAME_MARGIN
    left = (width - tile.width) / 2
    shapes: list[Shape] = [
        Frame(width / 2, (below - above) / 2, width, above + below, negated),
        *_leads(left, left + tile.width, width, 0, dark),
    ]
    if title:
        shapes.append(with_corner(title, _FRAME_MARGIN, 6 - above))
    return Tile(width, above, below, tuple(shapes), (Placed(tile, left, 0),), dark=dark)


def shapes_of(tile: Tile) -> list[Shape]:
    """Every shape in `tile`, with outer frames before inner ones."""
    shapes: list[Shape] = []
    pending = [Placed(tile, 0, 0)]
    while pending:
        tile, x, y = pending.pop()
        shapes += [moved(shape, x, y) for shape in tile.shapes]
        pending += [Placed(child, x + dx, y + dy) for child, dx, dy in reversed(tile.children)]
    return shapes


def _leads(left: float, right: float, width: float, y: float, dark: Sequence[bool]) -> list[Shape]:
    """The wires from a tile's two sides to what lies between `left` and `right`."""
    return faded([level_wire(0, left, y)], dark[0]) + faded([level_wire(right, width, y)], dark[1])


def _stacked(branches: Sequence[Tile]) -> list[float]:
    """The level of each branch, with the middle one at 0."""
    levels = [0.0]
    for upper, lower in zip(branches, branches[1:], strict=False):
        levels.append(levels[-1] + upper.below + GAP + lower.above)
    middle = (levels[len(levels) // 2] + levels[(len(levels) - 1) // 2]) / 2
    return [level - middle for level in levels]
