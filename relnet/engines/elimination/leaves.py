"""A core as the leaves of a join tree."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from relnet.engines.core import Core
from relnet.network.flat import FALSE, TRUE, Literals

# A *vertex* is a node, or minus the plain literal of a shared variable. Its *uses* count the
# leaves that enter it, plus LEAVING for each that leaves it, so that one sum tracks both.
LEAVING = 1 << 32
ENTERING = LEAVING - 1  # as a mask
_MOST_SHARED = 3  # on one leaf, whose table doubles with each


class Leaf(NamedTuple):
    """A wire, or with no `arcs`, the table that carries a shared variable's probability."""

    arcs: tuple[tuple[int, int], ...]
    literal: int  # private to this leaf
    shared: Literals
    uses: dict[int, int]


class Hypergraph:
    """The leaves, and what a plan needs to know of the whole.

    If `is_partitioned`, states are partitions and the source is a terminal like any other.
    Otherwise the source is no vertex at all: its arcs simply make their heads reached.
    """

    def __init__(self, core: Core, is_partitioned: bool) -> None:
        self.is_partitioned = is_partitioned
        self.source = core.source
        self.required = core.required
        self.needs_all = _needs_all(core)
        self.weights = {**core.weights, core.source: 1} if is_partitioned else core.weights
        self.sink = next(iter(core.weights)) if len(core.weights) == 1 else None
        self.leaves: list[Leaf] = []
        self._next_node = max(core.nodes()) + 1
        for u, v, ahead, back, shared in core.wires:
            if ahead == back:
                self._add_wire(u, v, False, ahead, shared)
            else:
                self._add_wire(u, v, True, ahead, shared)
                self._add_wire(v, u, True, back, shared)
        variables = dict.fromkeys(x & ~1 for leaf in self.leaves for x in leaf.shared)
        self.leaves += [Leaf((), literal, (), {-literal: 1}) for literal in variables]
        self.total_uses: Counter[int] = Counter()
        for leaf in self.leaves:
            for vertex, uses in leaf.uses.items():
                self.total_uses[vertex] += uses
        self.guarded_nodes = _guarded_nodes(self.leaves)
        self.feeding_leaves = sum(map(self.is_fed, self.leaves))

    @staticmethod
    def can_partition(core: Core) -> bool:
        """Whether `core` is undirected and needs all its terminals."""
        return _needs_all(core) and all(ahead == back for _, _, ahead, back, _ in core.wires)

    def is_fed(self, leaf: Leaf) -> bool:
        """Whether the leaf has an arc straight from the source."""
        return any(tail == self.source for tail, _ in leaf.arcs)

    def _add_wire(self, u: int, v: int, directed: bool, literal: int, shared: Literals) -> None:
        if literal == FALSE:
            return
        while len(shared) > _MOST_SHARED:
            joint, self._next_node = self._next_node, self._next_node + 1
            self._add_wire(u, joint, directed, TRUE, shared[:_MOST_SHARED])
            u, shared = joint, shared[_MOST_SHARED:]
        arcs = [(u, v)] if directed else [(u, v), (v, u)]
        if not self.is_partitioned:
            arcs = [
                (tail, head) for tail, head in arcs if head != self.source and tail != self.sink
            ]
        uses = {-(x & ~1): 1 for x in shared}
        for tail, head in arcs:
            uses[head] = uses.get(head, 0) + 1
            if self.is_partitioned or tail != self.source:
                uses[tail] = uses.get(tail, 0) + LEAVING
        if arcs:
            self.leaves.append(Leaf(tuple(arcs), literal, shared, uses))


def _guarded_nodes(leaves: list[Leaf]) -> dict[int, int]:
    """For the vertex of each variable that all of some node's leaves need, one such node."""
    common: dict[int, set[int]] = {}
    for leaf in leaves if any(leaf.shared for leaf in leaves) else ():
        for node in (vertex for vertex in leaf.uses if vertex >= 0):
            common.setdefault(node, set(leaf.shared)).intersection_update(leaf.shared)
    return {-(x & ~1): node for node, literals in common.items() for x in sorted(literals)[:1]}


def _needs_all(core: Core) -> bool:
    return sum(core.weights.values()) - min(core.weights.values()) < core.required
