"""Tiles: finished pieces of a diagram that join in series and in parallel."""

from __future__ import annotations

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
    level_wire,
    moved,
    upright_wire,
)
from relnet.drawing.text import with_corner

LEAD = 16.0  # the wire on either side of a box
GAP = 12.0  # between tiles that lie one above the other
ARROW_ROOM = 14.0
_FRAME_MARGIN = 9.0


class Placed(NamedTuple):
    tile: Tile
    x: float
    y: float


@dataclass(frozen=True, eq=False)
class Tile:
    """Shapes that are entered at (0, 0) and left at (width, 0).

    A tile made in series remembers its `stages`, and one made in parallel its `branches`, so
    that more of the same joins the same row or the same pair of bars.
    """

    width: float
    above: float
    below: float
    shapes: tuple[Shape, ...] = ()
    children: tuple[Placed, ...] = ()
    stages: tuple[Tile, ...] = ()
    branches: tuple[Tile, ...] = ()
    is_bare: bool = False


NOTHING = Tile(0, 0, 0)
PERFECT = Tile(20, 4, 4, (Wire(((0, 0), (20, 0)), "perfect"),), is_bare=True)


def in_series(tiles: Sequence[Tile]) -> Tile:
    stages = tuple(stage for tile in tiles for stage in tile.stages or (tile,))
    shapes: list[Shape] = []
    children = [Placed(stages[0], 0, 0)]
    x = stages[0].width
    for previous, stage in zip(stages, stages[1:], strict=False):
        shapes.append(level_wire(x, x + LEAD, 0))
        if previous.is_bare or stage.is_bare:  # or the edge would vanish into its neighbours' wire
            shapes.append(Dot(x + LEAD / 2, 0))
        children.append(Placed(stage, x + LEAD, 0))
        x += LEAD + stage.width
    above, below = max(s.above for s in stages), max(s.below for s in stages)
    return Tile(x, above, below, tuple(shapes), tuple(children), stages=stages)


def in_parallel(tiles: Sequence[Tile]) -> Tile:
    branches = tuple(branch for tile in tiles for branch in tile.branches or (tile,))
    if len(branches) == 1:
        return branches[0]
    levels = _stacked(branches)
    width = max(branch.width for branch in branches) + 2 * LEAD
    shapes: list[Shape] = []
    children = []
    for branch, y in zip(branches, levels, strict=True):
        left = (width - branch.width) / 2
        children.append(Placed(branch, left, y))
        shapes += [level_wire(0, left, y), level_wire(left + branch.width, width, y)]
    for x in (0, width):
        shapes.append(upright_wire(x, levels[0], levels[-1]))
        shapes += [Dot(x, y) for y in sorted({0.0, *levels[1:-1]})]
    above, below = branches[0].above - levels[0], levels[-1] + branches[-1].below
    return Tile(width, above, below, tuple(shapes), tuple(children), branches=branches)


def looped(tile: Tile) -> Tile:
    """`tile` with a wire from its exit back to its entry. Nothing leaves it on the right."""
    loop = in_parallel([tile, Tile(0, 2, 2)])
    shapes = tuple(shape for shape in loop.shapes if shape != Dot(loop.width, 0))
    return replace(loop, shapes=shapes if len(loop.branches) % 2 == 0 else loop.shapes, branches=())


def with_arrow(tile: Tile, *, rightwards: bool) -> Tile:
    """`tile` with an arrowhead where the flow leaves it."""
    start = tile.width if rightwards else 0
    middle = start + ARROW_ROOM / 2 + (3 if rightwards else -3)
    shapes = (
        level_wire(start, start + ARROW_ROOM, 0),
        Arrow(middle, 0, (1 if rightwards else -1, 0)),
    )
    inner = Placed(tile, 0 if rightwards else ARROW_ROOM, 0)
    return Tile(tile.width + ARROW_ROOM, tile.above, tile.below, shapes, (inner,))


def framed(tile: Tile, title: Label | None, *, negated: bool) -> Tile:
    width = max(tile.width + 2 * LEAD, title.width + 2 * _FRAME_MARGIN if title else 0)
    above = tile.above + _FRAME_MARGIN + (title.height + 4 if title else 0)
    below = tile.below + _FRAME_MARGIN
    left = (width - tile.width) / 2
    shapes: list[Shape] = [
        Frame(width / 2, (below - above) / 2, width, above + below, negated),
        level_wire(0, left, 0),
        level_wire(left + tile.width, width, 0),
    ]
    if title:
        shapes.append(with_corner(title, _FRAME_MARGIN, 6 - above))
    return Tile(width, above, below, tuple(shapes), (Placed(tile, left, 0),))


def shapes_of(tile: Tile) -> list[Shape]:
    """Every shape in `tile`, with outer frames before inner ones."""
    shapes: list[Shape] = []
    pending = [Placed(tile, 0, 0)]
    while pending:
        tile, x, y = pending.pop()
        shapes += [moved(shape, x, y) for shape in tile.shapes]
        pending += [Placed(child, x + dx, y + dy) for child, dx, dy in reversed(tile.children)]
    return shapes


def _stacked(branches: Sequence[Tile]) -> list[float]:
    """The level of each branch, with the middle one at 0."""
    levels = [0.0]
    for upper, lower in zip(branches, branches[1:], strict=False):
        levels.append(levels[-1] + upper.below + GAP + lower.above)
    middle = (levels[len(levels) // 2] + levels[(len(levels) - 1) // 2]) / 2
    return [level - middle for level in levels]
