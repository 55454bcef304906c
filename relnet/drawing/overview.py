"""Networks too large for boxes: a thin line an edge and a small dot a node."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from relnet.drawing.geometry import Arrow, Diagram, Dot, Point, Shape, Wire
from relnet.drawing.stress import stress_positions
from relnet.drawing.text import label
from relnet.network.checks import goal_of
from relnet.network.elements import Edge
from relnet.network.network import Network

_MOST_NAMED_ENDS = 12
_BOW = 7.0
_Pairs = Sequence[tuple[int, int]]


def overview(net: Network, tags: Mapping[str, int]) -> Diagram:
    goal = goal_of(net)
    index = {node: number for number, node in enumerate(net.nodes)}
    bundles: dict[tuple[int, int], list[Edge]] = {}
    for edge in net.edges:
        u, v = index[edge.u], index[edge.v]
        bundles.setdefault((min(u, v), max(u, v)), []).append(edge)
    sources, terminals = [index[n] for n in goal.sources], [index[n] for n in goal.terminals]
    points = _positions(len(index), list(bundles), sources, terminals)
    shapes: list[Shape] = []
    for (u, v), edges in bundles.items():
        for number, edge in enumerate(edges):
            bow = _BOW * (number - (len(edges) - 1) / 2) / max(1, len(edges) / 8)
            path = _loop(points[u], number) if u == v else _bowed(points[u], points[v], bow)
            shapes += _edge_shapes(edge, path if index[edge.u] == u else path[::-1], tags)
    failing = net.node_components
    shapes += [Dot(*points[index[n]], "failing" if n in failing else "minor") for n in index]
    if len(goal.terminals) < len(index) or len(index) <= _MOST_NAMED_ENDS:
        shapes += _ends({node: points[index[node]] for node in goal.terminals}, "terminal")
    shapes += _ends({node: points[index[node]] for node in goal.sources}, "source")
    return Diagram(tuple(shapes))


def _edge_shapes(edge: Edge, path: tuple[Point, ...], tags: Mapping[str, int]) -> Iterator[Shape]:
    tag = tags.get(edge.component) if isinstance(edge.component, str) else None
    yield Wire(path, "thin", edge.negated, tag)
    if edge.directed:
        (x0, y0), (x1, y1) = path[len(path) // 2 - 1 : len(path) // 2 + 1]
        angle = math.atan2(y1 - y0, x1 - x0)
        yield Arrow((x0 + x1) / 2, (y0 + y1) / 2, (math.cos(angle), math.sin(angle)))


def _ends(points: Mapping[Any, Point], kind: Any) -> Iterator[Shape]:
    for node, (x, y) in points.items():
        yield Dot(x, y, kind)
        if len(points) <= _MOST_NAMED_ENDS:
            name = label(str(node), "end")
            yield replace(name, x=x + (name.width / 2 + 9) * (-1 if kind == "source" else 1), y=y)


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


def _positions(count: int, pairs: _Pairs, sources: list[int], terminals: list[int]) -> list[Point]:
    """A point for each node, with the sources to the left of the terminals."""
    side = min(max(55 * math.sqrt(count), 400), 1300)
    spots = stress_positions(count, pairs, sources[0])
    spots *= np.exp(-1j * np.angle(spots[terminals].mean() - spots[sources].mean()))
    spots *= side / (max(np.ptp(spots.real), np.ptp(spots.imag)) or 1)
    return list(zip(spots.real.tolist(), spots.imag.tolist(), strict=True))
