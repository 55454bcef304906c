"""From a network to a diagram with its title and notes."""

from __future__ import annotations

from collections.abc import Iterator

from relnet.drawing.ends import is_voting_block
from relnet.drawing.geometry import Box, Diagram, Frame, Wire
from relnet.drawing.overview import overview
from relnet.drawing.schematic import schematic
from relnet.drawing.symbols import shared_tags
from relnet.drawing.text import label, with_corner
from relnet.network.checks import goal_of
from relnet.network.nesting import innermost_first
from relnet.network.network import Network


def lay_out(net: Network) -> Diagram:
    """The geometry of `net`: a block diagram if there is room for one, or else an overview."""
    for nested in innermost_first(net):
        goal_of(nested)  # a mistake is an error even in a network that is drawn collapsed
    tags = shared_tags(net)
    diagram = schematic(net, tags) or overview(net, tags)
    left, top, _, bottom = diagram.bounds
    captions = []
    if net.name:
        title = label(net.name, "title")
        captions.append(with_corner(title, left, top - 14 - title.height))
    bottom += 14
    for note in (*_requirement(net), *_explanations(net, diagram)):
        captions.append(with_corner(label(note, "aside"), left, bottom))
        bottom += captions[-1].height + 2
    return Diagram((*diagram.shapes, *captions))


def _requirement(net: Network) -> Iterator[str]:
    _, terminals, required = goal_of(net)
    count = len(terminals)
    if count == 1 or (is_voting_block(net) and count <= 20):
        return
    ends = "nodes" if count == len(net.nodes) else "terminals"
    if required == count:
        yield f"All {count:,} {ends} must be reached."
    elif required == 1:
        yield f"Any one of the {count:,} {ends} must be reached."
    else:
        yield f"At least {required:,} of the {count:,} {ends} must be reached."


def _explanations(net: Network, diagram: Diagram) -> Iterator[str]:
    boxes, wires = diagram.all(Box), diagram.all(Wire)
    if any(box.tag for box in boxes):
        yield "Same corner number: same component."
    if any(shape.negated for shape in boxes) or any(frame.negated for frame in diagram.all(Frame)):
        yield "Barred name: conducts while failed."
    if any(box.kind == "node" for box in boxes):
        yield "Rounded box: a node that can fail."
    if any(box.kind == "network" for box in boxes):
        yield "Heavy box: a sub-network, too large to show."
    if any(wire.kind == "thin" for wire in wires):
        yield f"{len(net.nodes):,} nodes and {len(net.edges):,} edges. Lines meet only at dots."
    if any(wire.negated for wire in wires):
        yield "Dashed line: conducts while failed."
