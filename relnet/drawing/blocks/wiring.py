"""Turning a plan into wires, bars, dots and names."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from relnet.drawing.blocks.placement import (
    BUS_STALK,
    NAME_OFFSET,
    Track,
    columns_of,
    is_crossed,
    levels_of,
    reach,
    tracks_of,
)
from relnet.drawing.blocks.plan import Plan
from relnet.drawing.blocks.skeleton import Joint
from relnet.drawing.blocks.tiles import Placed, Tile
from relnet.drawing.geometry import (
    Arrow,
    Box,
    Diagram,
    Dot,
    Point,
    Shape,
    Wire,
    faded,
    moved,
    upright_wire,
)
from relnet.drawing.text import with_corner

_HOP_RADIUS = 4.0


def wired(plan: Plan) -> Tile:
    """The tile of a plan. Its entry is the joint pinned left, and its exit the one pinned right."""
    return _Wiring(plan).tile()


class _Wiring:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        tracks = tracks_of(plan)
        self._columns = columns_of(plan, tracks)
        levels = levels_of(plan, tracks)
        sides = [plan.joints[track.link.left].side for track in tracks]
        entry = levels[sides.index("left")]
        self._tracks = [(track, y - entry) for track, y in zip(tracks, levels, strict=True)]
        self._taps: dict[int, list[float]] = {joint: [] for joint in plan.joints}
        for track, y in self._tracks:
            if not track.is_tie:
                self._taps[track.link.left].append(y)
                self._taps[track.link.right].append(y)
        self._shapes: list[Shape] = []
        self._children: list[Placed] = []

    def tile(self) -> Tile:
        tie_taps: dict[int, list[float]] = {joint: [] for joint in self._plan.joints}
        for track, y in self._tracks:
            if track.is_tie:
                upper, lower = sorted(
                    (track.link.left, track.link.right), key=lambda j: self._taps[j][0]
                )
                tie_taps[upper].append(max(self._taps[upper]))
                tie_taps[lower].append(min(self._taps[lower]))
                self._add_tie(track, upper, lower)
            elif track.link.kind != "hidden":
                self._add_track(track, y)
        for number in self._plan.joints:
            self._add(number, *self._joint_shapes(number, self._taps[number] + tie_taps[number]))
        width = self._add_exit()
        above = max(reach(self._plan, track)[0] - y for track, y in self._tracks)
        below = max(reach(self._plan, track)[1] + y for track, y in self._tracks)
        return Tile(width, above, below, tuple(self._shapes), tuple(self._children))

    def _add(self, joint: int, *shapes: Shape) -> None:
        self._shapes += faded(shapes, self._plan.joints[joint].is_dark)

    def _x(self, joint: int) -> float:
        return self._columns[self._plan.column[joint]].x

    def _body_size(self, joint: int) -> Point:
        """How far a joint's box stands out beside its bar, and beyond its outer wires."""
        body = self._plan.joints[joint].body
        if body is None or is_crossed(self._plan, joint):
            return 0, 0
        return body.width / 2, body.above

    def _add_track(self, track: Track, y: float) -> None:
        start = self._x(track.link.left) + self._body_size(track.link.left)[0]
        end = self._x(track.link.right) - self._body_size(track.link.right)[0]
        hops = sorted(self._x(joint) for joint in track.crossed)
        if not track.tile.width:
            self._add(track.link.left, _hopping_wire(start, end, y, hops))
            return
        first, last = (self._columns[column] for column in track.bay)
        left = (first.right + last.left - track.tile.width) / 2
        self._children.append(Placed(track.tile, left, y))
        self._add(track.link.left, _hopping_wire(start, left, y, hops))
        if track.link.kind != "loop":
            self._add(track.link.right, _hopping_wire(left + track.tile.width, end, y, hops))

    def _add_tie(self, track: Track, upper: int, lower: int) -> None:
        x, tile = self._x(upper), track.tile
        top = max(self._taps[upper]) + self._body_size(upper)[1]
        bottom = min(self._taps[lower]) - self._body_size(lower)[1]
        name = self._plan.joints[lower].name
        y = (top + bottom - (max(name.height - 12, 0) if name else 0)) / 2
        self._children.append(Placed(tile, x - tile.width / 2, y))
        self._add(upper, upright_wire(x, top, y - tile.above))
        self._add(lower, upright_wire(x, y + tile.below, bottom))
        if track.link.drift:
            sign = 1 if (track.link.drift > 0) == (track.link.left == upper) else -1
            self._add(
                lower if sign > 0 else upper, Arrow(x, y + sign * (tile.above + 10), (0, sign))
            )

    def _joint_shapes(self, number: int, taps: list[float]) -> Iterator[Shape]:
        joint, x, top, bottom = self._plan.joints[number], self._x(number), min(taps), max(taps)
        if joint.body and not is_crossed(self._plan, number):
            yield from _stretched(joint.body, x, top, bottom)
            return
        if joint.body:  # A tall box would have wires through it.
            yield Wire(((x, top - BUS_STALK), (x, bottom)), "bus")
            y = top - BUS_STALK - joint.body.below
            yield from _stretched(joint.body, x, y, y)
        elif top < bottom:
            yield upright_wire(x, top, bottom)
        for y, wires in Counter(taps).items():
            is_marked = joint.mark and y == top
            if not is_marked and (joint.body or wires + (y > top) + (y < bottom) > 2):
                yield Dot(x, y)
        yield from _marks(joint, x, top)

    def _add_exit(self) -> float:
        """Bring a nested network's exit level with the entry, and return the tile's width."""
        x = self._columns[-1].right
        for number, joint in self._plan.joints.items():
            if joint.is_port and (y := self._taps[number][0]):
                self._add(number, Wire(((x, y), (x, 0))))
        return max(x, Diagram(tuple(self._shapes)).bounds.right)


def _stretched(body: Tile, x: float, top: float, bottom: float) -> Iterator[Shape]:
    for shape in body.shapes:
        if isinstance(shape, Box):
            shape = replace(shape, height=shape.height + bottom - top)
        yield moved(shape, x - body.width / 2, (top + bottom) / 2)


def _marks(joint: Joint, x: float, y: float) -> Iterator[Shape]:
    if joint.mark:
        yield Dot(x, y, joint.mark)
    if name := joint.name:
        if joint.side:
            offset = NAME_OFFSET + 2 + name.width / 2
            yield replace(name, x=x + (offset if joint.side == "right" else -offset), y=y)
        else:
            yield with_corner(name, x + NAME_OFFSET - 1, y - 3 - name.height)


def _hopping_wire(start: float, end: float, y: float, hops: Sequence[float]) -> Wire:
    """A level wire that jumps over each bar it crosses."""
    angles = [math.pi * step / 9 for step in range(10)]
    arcs = (
        (x - _HOP_RADIUS * math.cos(angle), y - _HOP_RADIUS * round(math.sin(angle), 9))
        for x in hops
        if start < x < end
        for angle in angles
    )
    return Wire(((start, y), *arcs, (end, y)))
