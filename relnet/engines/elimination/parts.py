"""The nodes of a join tree, each with an estimate of its table's size."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from relnet.engines.elimination.leaves import ENTERING, LEAVING, Hypergraph, Leaf

WIDEST = 64  # no boundary is followed past this; the plan is hopeless long before
_STATES_A_GUARD = 1.3
_COST_OF_A_CLASH = 0.2  # a pair that disagrees on a variable
_COST_OF_A_STATE = 1.0  # making a new state, in units of combining a pair


def _bell_numbers() -> list[float]:
    numbers, row = [], [1.0]
    for _ in range(WIDEST + 1):
        numbers.append(row[0])
        row = list(accumulate(row, initial=row[-1]))
    return numbers


# A planar boundary has Catalan's number of partitions. Other real ones come close to Bell's.
_PLANAR_PARTITIONS = [math.comb(2 * n, n) / (n + 1) for n in range(WIDEST + 1)]
_PARTITIONS = [b**0.8 * c**0.2 for b, c in zip(_bell_numbers(), _PLANAR_PARTITIONS, strict=True)]


class TooWideError(Exception):
    """A plan's boundary grew past `WIDEST`."""


@dataclass(slots=True, eq=False)
class Part:
    """A sub-network: one leaf, or the join of two parts."""

    boundary: dict[int, int]  # the uses, inside this part, of the vertices also used outside it
    states: float
    cost: float  # in pairs of states, of all the joins that make this part
    width: int  # the most nodes that any of those joins handles
    enclosed_terminals: int
    feeding_leaves: int
    leaf: Leaf | None = None
    children: tuple[Part, ...] = ()

    def own_cost(self) -> float:
        return self.cost - sum(child.cost for child in self.children)

    def bottom_up(self) -> Iterator[Part]:
        """Every part after its children. The dearer child comes first, to hold few tables."""
        order, stack = [], [self]
        while stack:
            order.append(stack.pop())
            stack += order[-1].children
        return reversed(order)


class Joiner:
    """Makes the parts of one hypergraph, and counts how many: the measure of planning effort."""

    def __init__(self, graph: Hypergraph, is_planar: bool = False) -> None:
        self.graph = graph
        self.effort = 0
        self._partitions = _PLANAR_PARTITIONS if is_planar else _PARTITIONS
        self._blocks_a_node = 0.15 if is_planar else 0.4  # that a terminal could be in
        self._states = self._partition_states if graph.is_partitioned else self._feeder_states

    def leaf_parts(self) -> list[Part]:
        return [
            Part(leaf.uses, 2.0 ** len(leaf.shared) + 1, 0.0, 2, 0, self.graph.is_fed(leaf), leaf)
            for leaf in self.graph.leaves
        ]

    def wire_parts(self) -> list[Part]:
        """The wires, with each shared variable's own leaf joined to the first that uses it."""
        parts = self.leaf_parts()
        own = {next(iter(p.boundary)): p for p in parts if p.leaf is not None and not p.leaf.arcs}
        wires = parts[: len(parts) - len(own)]
        for index, part in enumerate(wires):
            for vertex in part.boundary:
                if vertex in own:
                    wires[index] = self.join(wires[index], own.pop(vertex))
        return wires

    def join(self, first: Part, second: Part) -> Part:
        self.effort += 1
        total, terminals = self.graph.total_uses, self.graph.weights
        boundary = first.boundary.copy()
        for vertex, uses in second.boundary.items():
            boundary[vertex] = boundary.get(vertex, 0) + uses
        if len(boundary) > WIDEST:
            raise TooWideError
        enclosed = first.enclosed_terminals + second.enclosed_terminals
        width = variables = 0
        for vertex, uses in list(boundary.items()):
            width += vertex >= 0
            if uses == total[vertex]:
                del boundary[vertex]
                enclosed += vertex in terminals
            else:
                variables += vertex < 0
        feeding = first.feeding_leaves + second.feeding_leaves
        pairs = first.states * second.states
        states = self._states(boundary, enclosed, feeding, variables)
        fitting = pairs
        if variables:
            self.effort += variables
            states *= self._variable_states(boundary, [v for v in boundary if v < 0])
        if agreed := [v for v in second.boundary if v < 0 and v in first.boundary]:
            fitting /= self._variable_states({**first.boundary, **second.boundary}, agreed)
        states = min(states + 1, fitting)
        own_cost = fitting + _COST_OF_A_CLASH * (pairs - fitting) + _COST_OF_A_STATE * states
        cost = first.cost + second.cost + own_cost
        children = (first, second) if first.cost >= second.cost else (second, first)
        width = max(width, first.width, second.width)
        return Part(boundary, states, cost, width, enclosed, feeding, None, children)

    def _variable_states(self, boundary: dict[int, int], variables: list[int]) -> float:
        """A failed node joins nothing, so its variable adds far less than a doubling."""
        guards = sum(self.graph.guarded_nodes.get(variable) in boundary for variable in variables)
        return float(_STATES_A_GUARD**guards * 2.0 ** (len(variables) - guards))

    def _partition_states(
        self, boundary: dict[int, int], enclosed: int, feeding: int, variables: int
    ) -> float:
        nodes = len(boundary) - variables
        states = self._partitions[nodes]
        if enclosed:  # the blocks that hold no terminal of the boundary may hold enclosed ones
            others = nodes - len(boundary.keys() & self.graph.weights.keys())
            states *= min((1 + others * self._blocks_a_node) ** min(enclosed, 9), 1.4**others)
        return states

    def _feeder_states(
        self, boundary: dict[int, int], enclosed: int, feeding: int, variables: int
    ) -> float:
        graph = self.graph
        exits = entries = both = terminals = 0
        for vertex, inside in boundary.items():
            if vertex >= 0:
                outside = graph.total_uses[vertex] - inside
                is_exit = inside & ENTERING > 0 and (outside >= LEAVING or vertex in graph.weights)
                is_entry = inside >= LEAVING and outside & ENTERING > 0
                exits, entries, both = (
                    exits + is_exit,
                    entries + is_entry,
                    both + (is_exit & is_entry),
                )
                terminals += is_entry and graph.needs_all and vertex in graph.weights
        # A demand that a terminal of the boundary could meet is dropped.
        demands = min(enclosed, 2) * (entries - 0.5 * both) * (1 - terminals / max(entries, 1))
        bits = 0.3 * (exits * entries - both * both) + 0.08 * both * both
        bits += (feeding > 0) * (exits - 0.5 * both) + demands
        counts = 1 if graph.needs_all else (min(enclosed, graph.required) + 1) ** (1 + entries / 3)
        return float(self._partitions[both] * 2.0 ** min(bits, 300) * min(counts, 1e30))
