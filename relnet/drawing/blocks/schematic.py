"""The block diagram of a network and of the networks in it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TypeAlias

from relnet.drawing.blocks.ends import add_inner_ends, add_loose_ends, add_outer_ends, between_ends
from relnet.drawing.blocks.orientation import oriented
from relnet.drawing.blocks.plan import planned
from relnet.drawing.blocks.skeleton import Joint, Link, Skeleton, folded
from relnet.drawing.blocks.symbols import box_tile
from relnet.drawing.blocks.tiles import (
    Tile,
    framed,
    looped,
    perfect,
    shapes_of,
    with_arrow,
    wrapped,
)
from relnet.drawing.blocks.wiring import wired
from relnet.drawing.geometry import Diagram
from relnet.drawing.marks.marks import Marks, Part, name_of
from relnet.drawing.text import label
from relnet.network.checks import goal_of
from relnet.network.elements import Edge, Node
from relnet.network.network import Network

_MOST_PARTS = 400  # edges, in all the networks that are drawn open
_MOST_LEVELS = 40
_MOST_MESHES = 25  # independent cycles that are not series-parallel

Opens: TypeAlias = Callable[[Network, int], bool]  # whether to expand a network; see _open_levels
_Dark: TypeAlias = tuple[bool, bool]


def schematic(net: Network, marks: Marks, opens: Opens) -> Diagram | None:
    """The diagram, or None if `net` itself is too large or too tangled for boxes."""
    if _size(net) > _MOST_PARTS:
        return None
    tile = _Tiler(marks, _open_levels(net, opens)).tile(net, 0, marks.unreached(net))
    return Diagram(tuple(shapes_of(tile))) if tile else None


def _size(net: Network) -> int:
    return max(len(net.edges), len(net.nodes) - 1, 1)


def _open_levels(net: Network, opens: Opens) -> list[Counter[Network]]:
    """The networks to expand at each depth, as deep as there is room for.

    `opens` is told how many frames deep a network would be, itself included.
    """
    levels, parts = [Counter({net: 1})], _size(net)
    frames = {net: 0}
    while True:
        level: Counter[Network] = Counter()
        around, frames = frames, {}
        for outer, copies in levels[-1].items():
            for inner in (e.component for e in outer.edges if isinstance(e.component, Network)):
                depth = around[outer] + bool(inner.name)
                if _size(inner) <= _MOST_PARTS and opens(inner, depth):
                    frames[inner] = min(depth, frames.get(inner, depth))
                    level[inner] += copies
        parts += sum(_size(nested) * copies for nested, copies in level.items())
        if not level or parts > _MOST_PARTS or len(levels) > _MOST_LEVELS:
            return [*levels, Counter()]
        levels.append(level)


class _Tiler:
    def __init__(self, marks: Marks, levels: list[Counter[Network]]) -> None:
        self._marks, self._levels = marks, levels
        self._tiles: dict[object, Tile | None] = {}

    def tile(self, net: Network, depth: int, unreached: frozenset[Node]) -> Tile | None:
        key = net, depth, unreached
        if key not in self._tiles:
            self._tiles[key] = _closed(net, self._unfolded(net, depth, unreached), depth > 0)
        return self._tiles[key]

    def _unfolded(self, net: Network, depth: int, unreached: Collection[Node]) -> Skeleton:
        """One joint a node, numbered in order, and one link an edge."""
        index = {node: number for number, node in enumerate(net.nodes)}
        joints = {number: Joint(is_dark=node in unreached) for node, number in index.items()}
        skeleton = Skeleton(joints, [], len(index))
        for node, name in net.node_components.items():
            joints[index[node]].body = self._box(name, "node", (node in unreached,) * 2)
        for number, edge in enumerate(net.edges):
            u, v = index[edge.u], index[edge.v]
            dark = joints[u].is_dark, joints[v].is_dark
            forward = plain = self._edge_tile(edge, depth, dark, rightwards=True)
            backward = self._edge_tile(edge, depth, (dark[1], dark[0]), rightwards=False)
            if edge.directed:
                forward = with_arrow(forward, rightwards=True)
                backward = with_arrow(backward, rightwards=False)
            if u == v:
                loop = looped(forward)
                link = Link(u, skeleton.add(Joint()), loop, loop, number, kind="loop")
            else:
                upright = plain if isinstance(edge.component, str) else None
                if edge.component is None:
                    upright = perfect(dark, is_upright=True)
                link = Link(u, v, forward, backward, number, int(edge.directed), upright)
            skeleton.links.append(link)
        return skeleton

    def _edge_tile(self, edge: Edge, depth: int, dark: _Dark, *, rightwards: bool) -> Tile:
        part = edge.component
        if part is None:
            return perfect(dark)
        if isinstance(part, str):
            return self._box(part, "component", dark, edge.negated)
        tile = None
        if part in self._levels[depth + 1]:
            left, right = (not dark[n] and (not edge.directed or rightwards != n) for n in (0, 1))
            tile = self.tile(part, depth + 1, self._marks.unreached(part, left, right))
        if tile is None:
            return self._box(part, "network", dark, edge.negated)
        if part.name or edge.negated:
            title = label(name_of(part), "frame", barred=edge.negated)
            return framed(tile, title, dark, negated=edge.negated)
        # Arrows inside decide whether the network works, not which way its edge conducts.
        if any(inner.directed for inner in part.edges):
            return framed(tile, None, dark, negated=False)
        return replace(tile, dark=dark)

    def _box(self, part: Part, kind: str, dark: _Dark, negated: bool = False) -> Tile:
        look = self._marks.look(part)._replace(faded=all(dark))
        tile = box_tile(name_of(part), kind, look, self._marks.remarks(part), negated)
        return replace(tile, dark=dark)


def _closed(net: Network, unfolded: Skeleton, is_nested: bool) -> Tile | None:
    """The tile of a whole network, with its ends."""
    goal = goal_of(net)
    index = {node: number for number, node in enumerate(net.nodes)}
    sources, terminals = [index[n] for n in goal.sources], [index[n] for n in goal.terminals]
    skeleton = folded(unfolded, {*sources, *terminals})
    if len(skeleton.links) - len(skeleton.joints) >= _MOST_MESHES:
        return None
    links = skeleton.links = oriented(skeleton, sources, terminals)
    if _is_one_link(skeleton, sources, terminals):
        if is_nested:
            return links[0].forward
        if links[0].forward.stages:
            return between_ends(links[0].forward, goal.sources[0], goal.terminals[0])
    skeleton.links = [
        link._replace(forward=wrapped(link.forward), backward=wrapped(link.backward))
        for link in links
    ]
    if is_nested:
        add_inner_ends(skeleton, sources, terminals, goal.required)
    else:
        add_outer_ends(skeleton, net, sources, terminals)
    add_loose_ends(skeleton, net.nodes)
    return wired(planned(skeleton.joints, skeleton.links))


def _is_one_link(skeleton: Skeleton, sources: list[int], terminals: list[int]) -> bool:
    ends = [([link.left], [link.right]) for link in skeleton.links]
    bodies = [joint.body for joint in skeleton.joints.values()]
    return ends == [(sources, terminals)] and bodies == [None, None]
