"""Series and parallel reduction of one network's wires to a single term."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Collection
from functools import reduce
from itertools import accumulate

from relnet.engines.flow.terms import Kind, Mesh, Term
from relnet.network.flat import SOURCE

Way = int | None  # the term for one direction of a wire, if it has that direction


class Terms(list[Term]):
    """Terms, each stored once, so that a wire that is alike both ways keeps one term."""

    def __init__(self) -> None:
        super().__init__()
        self._places: dict[Term, int] = {}

    def add(self, kind: Kind, *parts: int, number: int = 0) -> int:
        term = Term(kind, tuple(sorted(parts)), number)
        if term not in self._places:
            self._places[term] = len(self)
            self.append(term)
        return self._places[term]

    def series(self, *parts: int) -> int:
        if not parts:
            return self.add("unlimited")
        return reduce(lambda a, b: self.add("series", a, b), parts)

    def broken(self) -> int:
        return self.add("capacity", number=-1)


class Wiring:
    """One network's wires. `ways[u][v]` leads from u to v; both keys exist if either does."""

    def __init__(self, terms: Terms, terminals: Collection[int], required: int) -> None:
        self._terms, self._terminals, self._required = terms, set(terminals), required
        self._ways: dict[int, dict[int, Way]] = defaultdict(dict)

    def connect(self, u: int, v: int, forward: Way, backward: Way) -> None:
        if u == v:
            return
        for tail, head, way in ((u, v, forward), (v, u, backward)):
            old = self._ways[tail].get(head)
            if old is not None:
                way = old if way is None else self._terms.add("parallel", old, way)
            self._ways[tail][head] = way

    def reduced(self) -> int:
        waiting = deque(self._ways)
        while waiting:
            node = waiting.popleft()
            is_inner = node != SOURCE and node not in self._terminals
            if is_inner and node in self._ways and len(self._ways[node]) <= 2:
                waiting.extend(self._bypass(node))
        if all(set(self._ways[node]) <= {SOURCE} for node in self._terminals):
            return self._vote()
        if self._required == 1 and set(self._ways[SOURCE]) <= self._terminals:
            return self._vote()
        return self._in_sections() if len(self._terminals) == 1 else self._mesh()

    def _in_sections(self) -> int:
        """Nodes that all flow must pass cut a mesh into sections in series, smallest first."""
        import networkx as nx

        (sink,) = self._terminals
        graph = nx.Graph([(u, v) for u, ways in self._ways.items() for v in ways])
        if not nx.has_path(graph, SOURCE, sink):
            return self._terms.broken()
        path = nx.shortest_path(graph, SOURCE, sink)
        place = {node: i for i, node in enumerate(path)}
        sections = []
        for block in sorted(map(sorted, nx.biconnected_components(graph)), key=len):
            places = [place[node] for node in block if node in place]
            if len(places) > 1:  # the others are dead ends
                sections.append(self._section(block, path[min(places)], path[max(places)]))
        if len(self._ways) == len(sections[0]._ways) and len(sections) == 1:
            return self._mesh()
        flow = sections[0].reduced()
        for section in sections[1:]:
            flow = self._terms.series(flow, section.reduced())
        return flow

    def _section(self, nodes: list[int], entry: int, end: int) -> Wiring:
        section, inside = Wiring(self._terms, [end], 1), set(nodes)
        for u in nodes:
            for v, way in self._ways[u].items():
                if v in inside:
                    section._ways[SOURCE if u == entry else u][SOURCE if v == entry else v] = way
        return section

    def _bypass(self, node: int) -> list[int]:
        outward = self._ways.pop(node)
        inward = {other: self._ways[other].pop(node) for other in outward}
        if len(outward) == 2:
            u, v = outward
            self.connect(
                u, v, self._through(inward[u], outward[v]), self._through(inward[v], outward[u])
            )
        return list(outward)

    def _through(self, first: Way, second: Way) -> Way:
        return None if first is None or second is None else self._terms.series(first, second)

    def _vote(self) -> int:
        """For terminals that only the source feeds."""
        ways = (self._ways[SOURCE].get(node) for node in sorted(self._terminals))
        feeds = [way for way in ways if way is not None]
        if len(feeds) < self._required:
            return self._terms.broken()
        if len(feeds) == 1:
            return feeds[0]
        add, required = self._terms.add, self._required
        ballots = [add("ballot", feed) for feed in feeds]
        total = reduce(lambda a, b: add("ballots", a, b, number=required), ballots)
        return add("vote", total, number=required)

    def _mesh(self) -> int:
        number = {node: i for i, node in enumerate(dict.fromkeys([SOURCE, *self._ways]))}
        parts, heads, two_way = [], [], []
        for u, ways in self._ways.items():
            for v, way in ways.items():
                is_two_way = way == self._ways[v][u]
                is_useless = v == SOURCE or (self._required == 1 and u in self._terminals)
                if way is not None and (u < v if is_two_way else not is_useless):
                    parts.append(way)
                    heads += [number[v], number[u]]
                    two_way.append(int(is_two_way))
        if not parts:
            return self._terms.broken()
        leaving: list[list[int]] = [[] for _ in number]
        for arc in range(len(heads)):
            leaving[heads[arc ^ 1]].append(arc)
        first = [0, *accumulate(map(len, leaving))]
        arcs = [arc for own in leaving for arc in own]
        ends = [int(node in self._terminals) for node in number]
        mesh = Mesh(first, arcs, heads, two_way, ends, self._required)
        self._terms.append(Term("mesh", tuple(parts), mesh=mesh))
        return len(self._terms) - 1
