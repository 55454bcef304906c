"""Where a diagram begins and ends: sources, terminals, voting gates and loose ends."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from relnet.drawing.blocks.skeleton import Joint, Link, Skeleton
from relnet.drawing.blocks.symbols import box_tile
from relnet.drawing.blocks.tiles import Tile, in_series, wrapped
from relnet.drawing.geometry import Dot, faded
from relnet.drawing.text import label
from relnet.network.checks import goal_of
from relnet.network.elements import Node
from relnet.network.network import Network


def is_voting_block(net: Network) -> bool:
    """Whether `net` is a star from its source to its terminals, with a number of them required."""
    sources, terminals, _ = goal_of(net)
    if isinstance(net.require, str) or len(sources) > 1 or not 1 < len(terminals) == len(net.edges):
        return False
    return {(edge.u, edge.v) for edge in net.edges} == {(sources[0], end) for end in terminals}


def add_outer_ends(
    skeleton: Skeleton, net: Network, sources: Sequence[int], terminals: Sequence[int]
) -> None:
    """Mark and name the sources and terminals of the outermost network."""
    nodes = net.nodes
    names = {joint: label(str(nodes[joint]), "end") for joint in (*sources, *terminals)}
    passed = {link.left for link in skeleton.links if link.kind != "loop"}
    for source in sources:
        start = skeleton.add(Joint(name=names[source], mark="source", side="left"))
        skeleton.links.append(Link(start, source, number=-1))
    is_vote = is_voting_block(net)
    if is_vote:
        end = Joint(mark="terminal", side="right")
        _add_exit(skeleton, terminals, goal_of(net).required, end)
        if net.terminals == list(range(1, len(terminals) + 1)):
            return  # k_of_n made these names up
    for terminal in terminals:
        joint = skeleton.joints[terminal]
        if is_vote and joint.body:
            continue
        if is_vote or (terminal in passed and len(terminals) > 1 and not joint.body):
            joint.name, joint.mark = None if terminal in sources else names[terminal], "terminal"
        else:
            end = Joint(name=names[terminal], mark="terminal", side="right", is_dark=joint.is_dark)
            skeleton.links.append(Link(terminal, skeleton.add(end), number=math.inf))


def between_ends(tile: Tile, source: Node, terminal: Node) -> Tile:
    """A series from its source to its terminal, in as many rows as it needs."""
    ends = []
    for node, is_dark, is_source in ((source, False, True), (terminal, tile.dark[1], False)):
        name = label(str(node), "end")
        width, half = name.width + 9, name.height / 2
        dot = Dot(width, 0, "source") if is_source else Dot(0, 0, "terminal")
        shapes = faded([dot, replace(name, x=name.width / 2 + 9 * (not is_source))], is_dark)
        ends.append(Tile(width, half, half, tuple(shapes), is_end=True, dark=(is_dark, is_dark)))
    return wrapped(in_series([ends[0], tile, ends[1]]), is_whole=True)


def add_inner_ends(
    skeleton: Skeleton, sources: Sequence[int], terminals: Sequence[int], required: int
) -> None:
    """Give a nested network one way in, which feeds all its sources, and one way out."""
    is_dark = all(skeleton.joints[source].is_dark for source in sources)
    feed = entry = skeleton.add(Joint(side="left", is_dark=is_dark))
    if len(sources) > 1:
        feed = skeleton.add(Joint(is_dark=is_dark))
        skeleton.links.append(Link(entry, feed, number=-1))
    skeleton.links += [Link(feed, source, number=-1) for source in sources]
    _add_exit(skeleton, terminals, required, Joint(side="right"))


def add_loose_ends(skeleton: Skeleton, nodes: Sequence[Node]) -> None:
    """Mark and name the nodes where a wire stops, and find a place for those with no wire."""
    degree = Counter(end for link in skeleton.links for end in (link.left, link.right))
    for number, joint in list(skeleton.joints.items()):
        if number >= len(nodes) or joint.side or degree[number] > 1:
            continue
        if not joint.body and not joint.mark:
            joint.mark, joint.name = "junction", label(str(nodes[number]), "aside")
        if not degree[number]:
            skeleton.links.append(
                Link(number, skeleton.add(Joint()), number=math.inf, kind="hidden")
            )


def _add_exit(skeleton: Skeleton, terminals: Sequence[int], required: int, end: Joint) -> None:
    last = terminals[0]
    end.is_dark = sum(not skeleton.joints[joint].is_dark for joint in terminals) < required
    if len(terminals) > 1:
        gate = box_tile(f"{required}/{len(terminals)}", "gate")
        last = skeleton.add(Joint(body=gate, side="right", is_dark=end.is_dark))
        skeleton.links += [Link(terminal, last, number=math.inf) for terminal in terminals]
    skeleton.links.append(Link(last, skeleton.add(end), number=math.inf))
