"""The shapes that a diagram is made of. Lengths are in points, and y grows downwards."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias, TypeVar

Point: TypeAlias = tuple[float, float]


class Bounds(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Look(NamedTuple):
    """What a shape says besides its place."""

    tag: int | None = None  # numbers the shared components from 1
    level: float | None = None  # on the colour scale
    highlighted: bool = False
    failed: bool = False
    faded: bool = False  # not reached


PLAIN = Look()


@dataclass(frozen=True)
class _Styled:
    look: Look = field(default=PLAIN, kw_only=True)


@dataclass(frozen=True)
class Rectangle(_Styled):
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
    """A component, a failing node, a vote, a collapsed network, a common cause or a colour."""

    kind: Literal["component", "node", "gate", "network", "cause", "swatch"]
    name: str
    negated: bool = False


@dataclass(frozen=True)
class Frame(Rectangle):
    """The outline of a nested network."""

    negated: bool = False


@dataclass(frozen=True)
class Label(Rectangle):
    """Text, and the room that it takes."""

    text: str
    role: Literal[
        "name", "tag", "value", "cause", "state", "end", "place", "aside", "frame", "title"
    ]
    barred: bool = False


@dataclass(frozen=True)
class Dot(_Styled):
    x: float
    y: float
    kind: Literal["junction", "source", "terminal", "failing", "failing end", "minor", "cause"] = (
        "junction"
    )


@dataclass(frozen=True)
class Arrow(_Styled):
    """An arrowhead centred on (x, y), pointing along the unit vector `heading`."""

    x: float
    y: float
    heading: Point


@dataclass(frozen=True)
class Wire(_Styled):
    """A line through `points`.

    A "perfect" wire is an edge without a component, a "bus" is a failing node, and a "thin" wire
    is a whole edge on a map.
    """

    points: tuple[Point, ...]
    kind: Literal["lead", "perfect", "bus", "thin"] = "lead"
    negated: bool = False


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

    @property
    def size(self) -> Point:
        left, top, right, bottom = self.bounds
        return right - left, bottom - top

    def at(self, left: float, top: float) -> Diagram:
        """The same diagram with its top left corner there."""
        old = self.bounds
        return Diagram(tuple(moved(s, left - old.left, top - old.top) for s in self.shapes))


def moved(shape: Shape, dx: float, dy: float) -> Shape:
    if isinstance(shape, Wire):
        return replace(shape, points=tuple((x + dx, y + dy) for x, y in shape.points))
    return replace(shape, x=shape.x + dx, y=shape.y + dy)


def faded(shapes: Iterable[Shape], is_faded: bool) -> list[Shape]:
    """`shapes`, shown as not reached if `is_faded`."""
    return [replace(s, look=s.look._replace(faded=True)) if is_faded else s for s in shapes]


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
