"""What is left of a network once its series-parallel parts are folded into tiles."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from relnet.drawing.blocks.tiles import NOTHING, Tile, in_parallel, in_series
from relnet.drawing.geometry import Label


@dataclass
class Joint:
    """A node. It is drawn as an upright bar, or as its `body` stretched over its wires."""

    body: Tile | None = None
    name: Label | None = None
    mark: Literal["source", "terminal", "junction"] | None = None
    side: Literal["left", "right"] | None = None  # pinned to that side of the picture
    is_dark: bool = False  # not reached

    @property
    def is_port(self) -> bool:
        """Whether this is where the outer wire meets a nested network."""
        return bool(self.side) and not self.mark and not self.body


class Link(NamedTuple):
    """A tile between two joints, as it looks with `left` on the left and turned round.

    `drift` counts arrows to the right less arrows to the left. `upright` is the plain box of a
    link that is one edge, which can also stand between two joints one above the other.
    """

    left: int
    right: int
    forward: Tile = NOTHING
    backward: Tile = NOTHING
    number: float = 0  # the order in which the user gave it
    drift: int = 0
    upright: Tile | None = None
    kind: Literal["wire", "loop", "hidden"] = "wire"

    def turned(self) -> Link:
        return self._replace(
            left=self.right,
            right=self.left,
            forward=self.backward,
            backward=self.forward,
            drift=-self.drift,
        )

    def starting_at(self, joint: int) -> Link:
        return self if self.left == joint else self.turned()


@dataclass
class Skeleton:
    joints: dict[int, Joint] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    next_number: int = 0  # numbers of joints that were folded away are not used again

    def add(self, joint: Joint) -> int:
        self.joints[self.next_number] = joint
        self.next_number += 1
        return self.next_number - 1


_Bundles = dict[int, dict[int, list[Link]]]  # the links between each pair of neighbours


def folded(skeleton: Skeleton, kept: Collection[int]) -> Skeleton:
    """`skeleton` with links in series or in parallel made into one, sparing the `kept` joints."""
    bundles: _Bundles = {joint: {} for joint in skeleton.joints}
    for link in skeleton.links:
        _insert(bundles, link)
    pending = list(reversed(bundles))
    while pending:
        joint = pending.pop()
        if joint in kept or len(bundles.get(joint, ())) != 2:
            continue
        if any(bundle[0].kind == "loop" for bundle in bundles[joint].values()):
            continue
        first, second = (_merged(bundle, joint) for bundle in bundles.pop(joint).values())
        for neighbour in (first.right, second.right):
            del bundles[neighbour][joint]
            pending.append(neighbour)
        _insert(bundles, _chained(first.turned(), skeleton.joints[joint].body, second))
    links = [
        _merged(bundle, joint)
        for joint, neighbours in bundles.items()
        for neighbour, bundle in neighbours.items()
        if joint < neighbour
    ]
    links.sort(key=lambda link: link.number)
    joints = {joint: skeleton.joints[joint] for joint in bundles}
    return Skeleton(joints, links, skeleton.next_number)


def _insert(bundles: _Bundles, link: Link) -> None:
    bundle = bundles[link.left].setdefault(link.right, [])
    bundles[link.right][link.left] = bundle
    bundle.append(link)


def _merged(bundle: list[Link], left: int) -> Link:
    links = sorted((link.starting_at(left) for link in bundle), key=lambda link: link.number)
    if len(links) == 1:
        return links[0]
    forward = in_parallel([link.forward for link in links])
    backward = in_parallel([link.backward for link in links])
    drift = sum(link.drift for link in links)
    return Link(left, links[0].right, forward, backward, links[0].number, drift)


def _chained(first: Link, body: Tile | None, second: Link) -> Link:
    between = [body] if body else []
    forward = in_series([first.forward, *between, second.forward])
    backward = in_series([second.backward, *between, first.backward])
    number, drift = min(first.number, second.number), first.drift + second.drift
    return Link(first.left, second.right, forward, backward, number, drift)
