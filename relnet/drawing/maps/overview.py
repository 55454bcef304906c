"""A network as a map: a line an edge and a dot a node, with as much text as there is room for."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from relnet.drawing.arranging import stacked, written
from relnet.drawing.geometry import PLAIN, Arrow, Diagram, Dot, Label, Look, Point, Shape, Wire
from relnet.drawing.maps.lettering import Lettering
from relnet.drawing.maps.positions import found_positions, given_positions, scaled
from relnet.drawing.marks.marks import FAILED, Marks, Part, name_of
from relnet.drawing.text import label
from relnet.network.checks import goal_of
from relnet.network.elements import Edge, Node
from relnet.network.network import Network

_MOST_NAMED_ENDS = 12
_MOST_NAMED_NODES = 150
_MOST_NAMED_EDGES = 60
_MOST_NAMED_HIGHLIGHTS = 12
_MOST_REMARKS = 300
_LATTICE_CELLS = 9  # from which a lattice reads better as one than as a block diagram
_BOW = 9.0


class _Caption(NamedTuple):
    lines: Sequence[Label]
    at: Point
    gap: float


def is_lattice(net: Network) -> bool:
    """Whether `net` is a square mesh of plain components, with no long chains."""
    cells = len(net.edges) - len(net.nodes) + 1
    if not max(_LATTICE_CELLS, len(net.nodes) / 2) <= cells < len(net.nodes) <= _MOST_NAMED_NODES:
        return False
    is_flat = not any(isinstance(edge.component, Network) for edge in net.edges)
    return is_flat and len(_bundles(net)) == len(net.edges) and _found(net)[1]


def overview(net: Network, marks: Marks, pos: object = None) -> Diagram:
    names_edges = len(net.edges) <= _MOST_NAMED_EDGES
    spots = _found(net)[0] if pos is None else given_positions(net, pos)
    spots = scaled(spots, 95 if names_edges or marks.written else 58)
    points = {node: (z.real, z.imag) for node, z in zip(net.nodes, spots.tolist(), strict=True)}
    unreached = marks.unreached(net)
    shapes: list[Shape] = []
    remarks: list[_Caption] = []
    for edge, path in _paths(net, points):
        part = edge.component
        look = PLAIN if part is None else marks.look(part)
        look = look._replace(faded=edge.u in unreached or edge.v in unreached)
        shapes += _edge_shapes(edge, path, look)
        if part is not None:
            if marks.causes_of(part):
                shapes.append(Dot(*_along(path, 0.35)[0], "cause"))
            lines = _lines(part, marks, names_edges or isinstance(part, Network), edge.negated)
            remarks += [_Caption(lines, _along(path, 0.5)[0], 5)] * bool(lines)
    for node, name in net.node_components.items():
        if marks.causes_of(name):
            shapes.append(Dot(points[node][0] + 6, points[node][1] - 6, "cause"))
        if lines := _lines(name, marks, names_edges and name != str(node), False):
            remarks.append(_Caption(lines, points[node], 7))
    shapes += _dots(net, points, marks)
    return _lettered(Diagram(tuple(shapes)), _names(net, points), remarks)


def _bundles(net: Network) -> dict[tuple[int, int], list[Edge]]:
    index = {node: number for number, node in enumerate(net.nodes)}
    bundles: dict[tuple[int, int], list[Edge]] = {}
    for edge in net.edges:
        u, v = index[edge.u], index[edge.v]
        bundles.setdefault((min(u, v), max(u, v)), []).append(edge)
    return bundles


def _found(net: Network) -> tuple[Any, bool]:
    index = {node: number for number, node in enumerate(net.nodes)}
    sources, terminals = ([index[node] for node in ends] for ends in goal_of(net)[:2])
    return found_positions(len(index), list(_bundles(net)), sources, terminals)


def _paths(net: Network, points: dict[Node, Point]) -> Iterator[tuple[Edge, tuple[Point, ...]]]:
    """Each edge's line from its u to its v. Parallel edges bow apart."""
    for edges in _bundles(net).values():
        start, end = points[edges[0].u], points[edges[0].v]
        for number, edge in enumerate(edges):
            bow = _BOW * (number - (len(edges) - 1) / 2) / max(1, len(edges) / 8)
            path = _loop(start, number) if edge.u == edge.v else _bowed(start, end, bow)
            yield edge, path if edge.u == edges[0].u else path[::-1]


def _edge_shapes(edge: Edge, path: tuple[Point, ...], look: Look) -> Iterator[Shape]:
    yield Wire(path, "thin", edge.negated, look=look)
    if edge.directed:
        at, heading = _along(path, 0.68)
        yield Arrow(*at, heading, look=Look(faded=look.faded))


def _along(path: Sequence[Point], share: float) -> tuple[Point, Point]:
    """The point a `share` of the way along `path`, and the direction there."""
    step, rest = divmod(share * (len(path) - 1), 1)
    (x0, y0), (x1, y1) = path[int(step) : int(step) + 2]
    angle = math.atan2(y1 - y0, x1 - x0)
    return (x0 + rest * (x1 - x0), y0 + rest * (y1 - y0)), (math.cos(angle), math.sin(angle))


def _lines(part: Part, marks: Marks, is_named: bool, negated: bool) -> list[Label]:
    look = marks.look(part)
    is_picked_out = look.highlighted and len(marks.highlighted) <= _MOST_NAMED_HIGHLIGHTS
    is_named = is_named or is_picked_out or look.failed or bool(look.tag)
    remarks = [line for line in marks.remarks(part) if line.text != FAILED]  # it has a cross
    return [label(name_of(part), "value", barred=negated)] * is_named + remarks


def _marked_ends(net: Network) -> dict[Node, Any]:
    """The sources, and the terminals unless they are all of many nodes."""
    sources, terminals, _ = goal_of(net)
    if len(terminals) == len(net.nodes) > _MOST_NAMED_ENDS:
        terminals = []
    return dict.fromkeys(terminals, "terminal") | dict.fromkeys(sources, "source")


def _dots(net: Network, points: dict[Node, Point], marks: Marks) -> Iterator[Dot]:
    ends, failing, unreached = _marked_ends(net), net.node_components, marks.unreached(net)
    plain: Any = "junction" if len(points) <= _MOST_NAMED_NODES else "minor"
    for node, point in points.items():
        is_faded = node in unreached
        if node in failing:
            kind: Any = "failing end" if node in ends else "failing"
            yield Dot(*point, kind, look=marks.look(failing[node])._replace(faded=is_faded))
        if node in ends or node not in failing:
            yield Dot(*point, ends.get(node, plain), look=Look(faded=is_faded))


def _names(net: Network, points: dict[Node, Point]) -> list[_Caption]:
    """The ends' names first, since they must find room."""
    ends = _marked_ends(net)
    names: dict[Node, _Caption] = {}
    for kind in ("source", "terminal"):
        nodes = [node for node in ends if ends[node] == kind]
        if len(nodes) <= _MOST_NAMED_ENDS:
            names |= {node: _Caption([label(str(node), "end")], points[node], 9) for node in nodes}
    if len(points) <= _MOST_NAMED_NODES:
        for node, point in points.items():
            gap = 7 if node in ends or node in net.node_components else 5.5
            names.setdefault(node, _Caption([label(str(node), "place")], point, gap))
    return list(names.values())


def _lettered(drawn: Diagram, names: list[_Caption], remarks: list[_Caption]) -> Diagram:
    """`drawn` with the captions that find room, and a count of those that do not."""
    lettering, shapes = Lettering(drawn.all(Wire), drawn.all(Dot)), list(drawn.shapes)
    left_out = len(names) + len(remarks)
    for lines, at, gap in (*names, *(remarks if len(remarks) <= _MOST_REMARKS else ())):
        width, height = max(line.width for line in lines), sum(line.height for line in lines)
        whole = replace(lines[0], width=width, height=height)
        if placed := lettering.beside(whole, at, gap, on_dots=whole.role == "end"):
            top, left_out = placed.bounds.top, left_out - 1
            for line in lines:
                shapes.append(replace(line, x=placed.x, y=top + line.height / 2))
                top += line.height
    note = [written(f"Labels left out for lack of room: {left_out:,}.", "aside")] * bool(left_out)
    return stacked([Diagram(tuple(shapes)), *note], 14)


def _bowed(start: Point, end: Point, bow: float) -> tuple[Point, ...]:
    if not bow:
        return start, end
    a, b = complex(*start), complex(*end)
    aside = 1j * (b - a) / (abs(b - a) or 1) * bow
    curve = (a + (b - a) * t + aside * 4 * t * (1 - t) for t in (n / 7 for n in range(8)))
    return tuple((z.real, z.imag) for z in curve)


def _loop(at: Point, number: int) -> tuple[Point, ...]:
    radius = 4 + 2 * math.sqrt(number)
    angles = (2 * math.pi * step / 13 for step in range(14))
    return tuple((at[0] + radius * math.sin(a), at[1] + radius * (math.cos(a) - 1)) for a in angles)
