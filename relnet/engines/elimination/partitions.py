"""Tables for undirected networks that need all their terminals: the packed fast path."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.compiling import prepare
from relnet.engines.elimination import partition_kernels as kernels
from relnet.engines.elimination.leaves import Hypergraph
from relnet.engines.elimination.parts import Part
from relnet.engines.elimination.schedule import LeafState, variable_masks
from relnet.engines.elimination.tables import Growing, Targets, lookup_for


class Partitions:
    """States are arrays with two words a row; see `partition_kernels`."""

    def __init__(self, graph: Hypergraph, slots: dict[int, int], budget: Budget) -> None:
        self._graph, self._slots = graph, slots
        states, numbers = np.zeros((0, 2), dtype=np.int64), lookup_for(1)
        example = (states, states, (0,) * 5, 0, numbers, states, numbers, 0)
        prepare(kernels.join, example, budget, "the exact engine for undirected networks")
        prepare(kernels.reindex, (states, numbers, 0), budget, None)

    def leaf(self, part: Part, states: Sequence[LeafState]) -> Any:
        ends = sorted((self._slots[node], node) for node in part.boundary if node >= 0)
        marks = sum(1 << slot for slot, node in ends if node in self._graph.weights)
        rows = []
        for conducts, variables, _ in states:
            labels, extras = kernels.SEPARATE, marks
            if conducts:
                (low, _), (high, _) = ends
                labels = (labels ^ (low ^ high) << 4 * high) % 2**64
                extras = bool(marks) << low
            rows.append((labels % 2**64, extras | variables << kernels.FIRST_VARIABLE))
        return np.array(rows, dtype=np.uint64).view(np.int64)

    def join(
        self, part: Part, large: tuple[Part, Any], small: tuple[Part, Any], capacity: int
    ) -> Growing:
        slots, terminals = self._slots, self._graph.weights
        nodes = {node for child in part.children for node in child.boundary if node >= 0}
        forgotten = sum(1 << slots[node] for node in nodes if node not in part.boundary)
        seen = part.enclosed_terminals + sum(node in terminals for node in part.boundary)
        agreed, kept = (mask << kernels.FIRST_VARIABLE for mask in variable_masks(part, slots))
        slot_count = max((slots[node] + 1 for node in nodes), default=0)
        context = (slot_count, forgotten, int(seen == len(terminals)), agreed, kept)
        return _Growing(large[1], small[1], context, capacity)

    def verdicts(self, states: Any) -> list[bool]:
        return [bool(extras & kernels.WORKS) for extras in states[:, 1]]


class _Growing:
    def __init__(self, large: Any, small: Any, context: tuple[int, ...], capacity: int) -> None:
        self._inputs = (large, small, context)
        self.count = 0
        self._found = np.empty((capacity, 2), dtype=np.int64)
        self._lookup = lookup_for(capacity)

    @property
    def nbytes(self) -> int:
        return self._found.nbytes + self._lookup.nbytes

    def advance(self, start: int, targets: Targets) -> int:
        done, self.count = kernels.join(
            *self._inputs, start, targets, self._found, self._lookup, self.count
        )
        return done

    def grow(self) -> None:
        capacity = 2 * len(self._found) + kernels.BATCH
        old, self._found = self._found, np.empty((capacity, 2), dtype=np.int64)
        self._found[: self.count] = old[: self.count]
        self._lookup = lookup_for(capacity)
        kernels.reindex(self._found, self._lookup, self.count)

    def states(self) -> Any:
        return self._found[: self.count]
