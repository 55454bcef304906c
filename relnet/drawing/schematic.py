"""The block diagram of a network and of the networks in it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from relnet.drawing.ends import add_inner_ends, add_loose_ends, add_outer_ends
from relnet.drawing.geometry import Diagram
from relnet.drawing.orientation import oriented
from relnet.drawing.plan import planned
from relnet.drawing.skeleton import Joint, Link, Skeleton, folded
from relnet.drawing.symbols import box_tile
from relnet.drawing.text import label
from relnet.drawing.tiles import PERFECT, Tile, framed, looped, shapes_of, with_arrow
from relnet.drawing.wiring import wired
from relnet.network.checks import goal_of
from relnet.network.elements import Edge
from relnet.network.network import Network

MOST_PARTS = 400  # edges, in all the networks that are drawn open
_MOST_MESHES = 25  # independent cycles that are not series-parallel
_UNNAMED = "sub-network"
_Tiles = Mapping[Network, Tile | None]


def schematic(net: Network, tags: Mapping[str, int]) -> Diagram | None:
    """The diagram, or None if `net` itself is too large or too tangled for boxes."""
    if _size(net) > MOST_PARTS:
        return None
    inner: _Tiles = {}
    for level in reversed(_open_levels(net)):
        inner = {nested: _tile(nested, inner, tags, is_nested=True) for nested in level}
    tile = _tile(net, inner, tags, is_nested=False)
    return Diagram(tuple(shapes_of(tile))) if tile else None


def _size(net: Network) -> int:
    return max(len(net.edges), len(net.nodes) - 1, 1)


def _open_levels(net: Network) -> list[Counter[Network]]:
    """The nested networks at each depth, as deep as there is room for."""
    levels, parts = [Counter({net: 1})], _size(net)
    while True:
        level: Counter[Network] = Counter()
        for outer, copies in levels[-1].items():
            for edge in outer.edges:
                if isinstance(edge.component, Network) and _size(edge.component) <= MOST_PARTS:
                    level[edge.component] += copies
        parts += sum(_size(nested) * copies for nested, copies in level.items())
        if not level or parts > MOST_PARTS:
            return levels[1:]
        levels.append(level)


def _tile(net: Network, inner: _Tiles, tags: Mapping[str, int], *, is_nested: bool) -> Tile | None:
    goal = goal_of(net)
    index = {node: number for number, node in enumerate(net.nodes)}
    sources, terminals = [index[n] for n in goal.sources], [index[n] for n in goal.terminals]
    skeleton = folded(_unfolded(net, inner, tags), {*sources, *terminals})
    if len(skeleton.links) - len(skeleton.joints) >= _MOST_MESHES:
        return None
    skeleton.links = oriented(skeleton, sources, terminals)
    if is_nested and _is_one_link(skeleton, sources, terminals):
        return skeleton.links[0].forward
    if is_nested:
        add_inner_ends(skeleton, sources, terminals, goal.required)
    else:
        add_outer_ends(skeleton, net, sources, terminals)
    add_loose_ends(skeleton, net.nodes)
    return wired(planned(skeleton.joints, skeleton.links))


def _is_one_link(skeleton: Skeleton, sources: list[int], terminals: list[int]) -> bool:
    ends = [([link.left], [link.right]) for link in skeleton.links]
    return ends == [(sources, terminals)] and list(skeleton.joints.values()) == [Joint(), Joint()]


def _unfolded(net: Network, inner: _Tiles, tags: Mapping[str, int]) -> Skeleton:
    """One joint a node, numbered in order, and one link an edge."""
    index = {node: number for number, node in enumerate(net.nodes)}
    skeleton = Skeleton({number: Joint() for number in index.values()}, [], len(index))
    for node, name in net.node_components.items():
        skeleton.joints[index[node]].body = box_tile(name, "node", tag=tags.get(name))
    for number, edge in enumerate(net.edges):
        forward = backward = plain = _edge_tile(edge, inner, tags)
        if edge.directed:
            forward, backward = (with_arrow(plain, rightwards=way) for way in (True, False))
        u, v = index[edge.u], index[edge.v]
        if u == v:
            loop = looped(forward)
            link = Link(u, skeleton.add(Joint()), loop, loop, number, kind="loop")
        else:
            upright = plain if isinstance(edge.component, str) else None
            link = Link(u, v, forward, backward, number, int(edge.directed), upright)
        skeleton.links.append(link)
    return skeleton


def _edge_tile(edge: Edge, inner: _Tiles, tags: Mapping[str, int]) -> Tile:
    part = edge.component
    if part is None:
        return PERFECT
    if isinstance(part, str):
        return box_tile(part, "component", negated=edge.negated, tag=tags.get(part))
    tile = inner.get(part)
    if tile is None:
        return box_tile(part.name or _UNNAMED, "network", negated=edge.negated)
    if part.name or edge.negated:
        title = label(part.name or _UNNAMED, "frame", barred=edge.negated)
        return framed(tile, title, negated=edge.negated)
    # Arrows inside decide whether the network works, not which way its edge conducts.
    is_one_way_inside = any(inner_edge.directed for inner_edge in part.edges)
    return framed(tile, None, negated=False) if is_one_way_inside else tile
