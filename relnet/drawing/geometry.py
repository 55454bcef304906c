"""The shapes that a diagram is made of. Lengths are in points, and y grows downwards."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias, TypeVar

Point: TypeAlias = tuple[float, float]


class Bounds(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class Rectangle:
    """A rectangle centred on (x, y)."""

    x: float
    y: float
    width: float
    height: float

    @property
    def bounds(self) -> Bounds:
        across, down = self.width / 2, self.height / 2
        return Bounds(self.x - across, self.y - down, self.x + across, self.y + down)


@dataclass(frozen=True)
class Box(Rectangle):
    """An edge's component, a failing node, a voting gate or a collapsed network.

    `tag` numbers the shared components from 1.
    """

    kind: Literal["component", "node", "gate", "network"]
    name: str
    negated: bool = False
    tag: int | None = None


@dataclass(frozen=True)
class Frame(Rectangle):
    """The outline of a nested network."""

    negated: bool = False


@dataclass(frozen=True)
class Label(Rectangle):
    """Text, and the room that it takes."""

    text: str
    role: Literal["name", "tag", "end", "aside", "frame", "title"]
    barred: bool = False


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    kind: Literal["junction", "source", "terminal", "failing", "minor"] = "junction"


@dataclass(frozen=True)
class Arrow:
    """An arrowhead centred on (x, y), pointing along the unit vector `heading`."""

    x: float
    y: float
    heading: Point


@dataclass(frozen=True)
class Wire:
    """A line through `points`.

    A "perfect" wire is an edge without a component, a "bus" is a failing node, and a "thin" wire
    is a whole edge in an overview.
    """

    points: tuple[Point, ...]
    kind: Literal["lead", "perfect", "bus", "thin"] = "lead"
    negated: bool = False
    tag: int | None = None


Shape: TypeAlias = Box | Frame | Label | Dot | Arrow | Wire
_Kind = TypeVar("_Kind", bound=Shape)


@dataclass(frozen=True)
class Diagram:
    shapes: tuple[Shape, ...]

    def all(self, kind: type[_Kind]) -> list[_Kind]:
        return [shape for shape in self.shapes if isinstance(shape, kind)]

    @property
    def bounds(self) -> Bounds:
        xs, ys = zip(*(point for shape in self.shapes for point in _extremes(shape)), strict=True)
        return Bounds(min(xs), min(ys), max(xs), max(ys))


def moved(shape: Shape, dx: float, dy: float) -> Shape:
    if isinstance(shape, Wire):
        return replace(shape, points=tuple((x + dx, y + dy) for x, y in shape.points))
    return replace(shape, x=shape.x + dx, y=shape.y + dy)


def level_wire(left: float, right: float, y: float) -> Wire:
    return Wire(((left, y), (right, y)))


def upright_wire(x: float, top: float, bottom: float) -> Wire:
    return Wire(((x, top), (x, bottom)))


def _extremes(shape: Shape) -> Iterator[Point]:
    if isinstance(shape, Wire):
        yield from shape.points
    elif isinstance(shape, Rectangle):
        left, top, right, bottom = shape.bounds
        yield from ((left, top), (right, bottom))
    else:
        yield shape.x, shape.y
