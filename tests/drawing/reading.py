"""Reading a diagram as a person would: from where its lines go, and from nothing else."""

import itertools
import math

import networkx as nx

from relnet.drawing.geometry import Arrow, Box, Dot, Frame, Label, Wire
from relnet.drawing.layout import lay_out, picture_of
from relnet.drawing.options import Options
from relnet.network.checks import goal_of

CLOSE = 0.01
IN_BOXES = ("name", "tag", "value", "state", "cause")


def laid_out(net, **options):
    """The geometry of `net` alone, with no title, notes or legend."""
    return lay_out(*Options(**options).panels({None: net}))


def pictured(designs, **options):
    designs = designs if isinstance(designs, dict) else {designs.name: designs}
    return picture_of(Options(**options).panels(designs))


def texts(diagram):
    return [label.text.replace("\n", " ") for label in diagram.all(Label)]


def inside(box, diagram):
    """What is written in `box`."""
    labels = (text for text in diagram.all(Label) if contains(box.bounds, text.bounds))
    return [text.text.replace("\n", " ") for text in labels]


def segments(diagram):
    pairs = (pair for wire in diagram.all(Wire) for pair in itertools.pairwise(wire.points))
    return [(a, b) for a, b in pairs if math.dist(a, b) > CLOSE]


def extent(a, b):
    return min(a[0], b[0]), min(a[1], b[1]), max(a[0], b[0]), max(a[1], b[1])


def overlap(first, second, by=CLOSE):
    return all(first[n] + by < second[n + 2] and second[n] + by < first[n + 2] for n in (0, 1))


def contains(outer, inner):
    return all(
        outer[n] - CLOSE <= inner[n] and inner[n + 2] <= outer[n + 2] + CLOSE for n in (0, 1)
    )


def is_straight(a, b):
    return abs(a[0] - b[0]) < CLOSE or abs(a[1] - b[1]) < CLOSE


def hops(diagram):
    return sum((len(wire.points) - 2) // 10 for wire in diagram.all(Wire))


def flaws(diagram):
    """Whatever overlaps that should not."""
    boxes, labels, lines = diagram.all(Box), diagram.all(Label), segments(diagram)
    inside = [label for label in labels if label.role in IN_BOXES]
    solids = boxes + [label for label in labels if label not in inside]
    found = [
        pair
        for group in (solids, inside)
        for pair in itertools.combinations(group, 2)
        if overlap(pair[0].bounds, pair[1].bounds)
    ]
    found += [text for text in inside if not any(contains(b.bounds, text.bounds) for b in boxes)]
    for solid in solids:
        bounds = solid.bounds
        found += [(solid, line) for line in lines if overlap(bounds, extent(*line))]
    for frame, other in itertools.product(diagram.all(Frame), solids + diagram.all(Frame)):
        a, b = frame.bounds, other.bounds
        if overlap(a, b) and not contains(a, b) and not contains(b, a):
            found.append((frame, other))
    straight = [extent(*line) for line in lines if math.dist(*line) > 2]  # not parts of hops
    for a, b in itertools.combinations(straight, 2):
        shared = [min(a[n + 2], b[n + 2]) - max(a[n], b[n]) for n in (0, 1)]
        if overlap(a, b) or (min(shared) > -CLOSE and max(shared) > CLOSE):
            found.append((a, b))  # a crossing without a hop, or one wire along another
    return found


class Circuit:
    """The connections that a diagram shows. Negated frames and failing buses are beyond it."""

    def __init__(self, diagram):
        self.diagram = diagram
        self.graph = nx.DiGraph()
        lines = segments(diagram)
        self.points = {rounded(p) for line in lines for p in line}
        self.points |= {rounded((dot.x, dot.y)) for dot in diagram.all(Dot)}
        self.graph.add_nodes_from(self.points)
        for line in lines:
            stops = self._within(extent(*line)) if is_straight(*line) else map(rounded, line)
            for a, b in itertools.pairwise(stops):
                self._join(a, b)
        self.contacts = {box: self._within(box.bounds) for box in diagram.all(Box)}

    def reached(self, state):
        """How many of the marked terminals are reached while the components are in `state`."""
        live = self.live(state)
        return sum(point in live for point in self.marked("terminal"))

    def live(self, state):
        graph = self.graph.copy()
        graph.add_edges_from(("feed", point) for point in self.marked("source"))
        gates = {box: points for box, points in self.contacts.items() if box.kind == "gate"}
        for box, points in self.contacts.items():
            if box not in gates and state[box.name] != box.negated:
                graph.add_edges_from(itertools.permutations(points, 2))
        for _ in range(len(gates) + 1):
            live = nx.descendants(graph, "feed")
            for gate, points in gates.items():
                if sum(p in live for p in points if p[0] < gate.x) >= int(gate.name.split("/")[0]):
                    graph.add_edges_from(("feed", p) for p in points if p[0] > gate.x)
        return live

    def marked(self, kind):
        return [rounded((dot.x, dot.y)) for dot in self.diagram.all(Dot) if dot.kind == kind]

    def _within(self, bounds):
        return sorted(point for point in self.points if contains(bounds, (*point, *point)))

    def _join(self, a, b):
        arrows = [r for r in self.diagram.all(Arrow) if contains(extent(a, b), (r.x, r.y) * 2)]
        along = [(b[0] - a[0]) * r.heading[0] + (b[1] - a[1]) * r.heading[1] for r in arrows]
        if all(step > 0 for step in along):
            self.graph.add_edge(a, b)
        if all(step < 0 for step in along):
            self.graph.add_edge(b, a)


def reached(net, state):
    """How many terminals of `net` are reached, by its definition."""
    goal = goal_of(net)
    graph = nx.DiGraph(("feed", source) for source in goal.sources)
    for u, v, part, directed, negated, *_ in net.edges:
        if part is None or isinstance(part, str):
            works = state.get(part, True)
        else:
            works = reached(part, state) >= goal_of(part).required
        if works != negated:
            graph.add_edges_from([(u, v)] if directed else [(u, v), (v, u)])
    graph.remove_nodes_from(node for node, name in net.node_components.items() if not state[name])
    return len(nx.descendants(graph, "feed") & set(goal.terminals))


def rounded(point):
    return round(point[0] + 1e-7, 2), round(point[1] + 1e-7, 2)
