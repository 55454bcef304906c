"""Tables for any network: directed, or needing only some of its terminals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relnet.engines.budget import Budget
from relnet.engines.elimination import feeder_kernels as kernels
from relnet.engines.elimination.leaves import ENTERING, LEAVING, Hypergraph
from relnet.engines.elimination.parts import Part
from relnet.engines.elimination.schedule import LeafState, variable_masks
from relnet.engines.elimination.tables import Growing, Targets, lookup_for

_MOST_UNCOMPILED_PAIRS = 10_000


@dataclass(frozen=True)
class _States:
    """States end to end; see `feeder_kernels`."""

    words: NDArray[np.int32]
    starts: NDArray[np.int64]
    exits: int
    closed_weight: int  # of the terminals that have become demands

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def nbytes(self) -> int:
        return self.words.nbytes + self.starts.nbytes

    def longest(self) -> int:
        return int((self.starts[1:] - self.starts[:-1]).max())


@cache
def _compiled_kernels() -> tuple[Any, Any]:
    from relnet.engines.compiling import kernels_of

    join, reindex = kernels_of(kernels, "join", "reindex")
    return join, reindex


class Feeders:
    def __init__(
        self, graph: Hypergraph, slots: dict[int, int], budget: Budget, is_compiled: bool
    ) -> None:
        self._graph, self._slots = graph, slots
        self._budget, self._is_compiled = budget, is_compiled
        self._total_weight = sum(graph.weights.values())
        if is_compiled:
            _prepare(budget)

    def leaf(self, part: Part, states: Sequence[LeafState]) -> _States:
        assert part.leaf is not None
        source, slots = self._graph.source, self._slots
        feeders = {
            slots[head]: kernels.REACHED if tail == source else 1 << slots[tail]
            for tail, head in part.leaf.arcs
        }
        rows = [feeders[slot] for slot in sorted(feeders)]
        runs = [[s.variables, 0, *(row * s.conducts for row in rows)] for s in states]
        starts = np.array([0, *accumulate(map(len, runs))], dtype=np.int64)
        words = np.array(list(chain.from_iterable(runs)), dtype=np.int32)
        return _States(words, starts, sum(1 << slot for slot in feeders), 0)

    def join(
        self, part: Part, large: tuple[Part, _States], small: tuple[Part, _States], capacity: int
    ) -> Growing:
        if not self._is_compiled and len(large[1]) * len(small[1]) > _MOST_UNCOMPILED_PAIRS:
            _prepare(self._budget)  # the estimate was far too low
            self._is_compiled = True
        graph, weights = self._graph, self._graph.weights
        first, second = large[0].boundary, small[0].boundary
        nodes = [node for node in {**first, **second} if node >= 0]
        outside = {v: graph.total_uses[v] - part.boundary[v] for v in nodes if v in part.boundary}
        entries = [node for node, uses in outside.items() if uses & ENTERING]
        open_terminals = [node for node in entries if node in weights]
        closing = [
            node
            for node in nodes
            if node in weights
            and node not in entries
            and not any(self._is_closed(node, child) for child in part.children)
        ]
        fed = (v for v, uses in outside.items() if uses >= LEAVING and part.boundary[v] & ENTERING)
        closed = large[1].closed_weight + small[1].closed_weight + sum(weights[v] for v in closing)
        touched = closed + sum(weights[node] for node in open_terminals)
        context = kernels.Context(
            max((self._slots[node] + 1 for node in nodes), default=0),
            large[1].exits,
            small[1].exits,
            self._mask(fed) | self._mask(open_terminals),
            self._mask(entries),
            self._mask(node for node in nodes if node in first and node in second),
            self._mask(closing),
            self._mask(open_terminals),
            self._mask(node for node in open_terminals if part.boundary[node] & ENTERING),
            *variable_masks(part, self._slots),
            needs_all=int(graph.needs_all),
            has_sink=int(graph.sink is not None),
            has_source_outside=int(part.feeding_leaves < graph.feeding_leaves),
            spare_weight=0 if graph.needs_all else self._total_weight - graph.required,
            wanted_weight=self._total_weight - touched
            if graph.needs_all
            else graph.required - closed,
        )
        closing_weights = {self._slots[node]: weights[node] for node in closing}
        return _Growing(
            large[1], small[1], context, closing_weights, closed, capacity, self._is_compiled
        )

    def verdicts(self, states: _States) -> list[bool]:
        return [bool(status == kernels.WORKS) for status in states.words[states.starts[:-1] + 1]]

    def _is_closed(self, terminal: int, part: Part) -> bool:
        """Whether `terminal` became a demand in `part` already. Leaves make no demands."""
        inside, total = part.boundary.get(terminal, 0), self._graph.total_uses[terminal]
        return part.leaf is None and inside & ENTERING == total & ENTERING

    def _mask(self, nodes: Iterable[int]) -> int:
        return sum(1 << self._slots[node] for node in nodes)


class _Growing:
    def __init__(
        self,
        large: _States,
        small: _States,
        context: kernels.Context,
        closing_weights: dict[int, int],
        closed_weight: int,
        capacity: int,
        is_compiled: bool,
    ) -> None:
        self._join: Any
        self._reindex: Any
        self._join, self._reindex = (
            _compiled_kernels() if is_compiled else (kernels.join, kernels.reindex)
        )
        self._view: Any = np.asarray if is_compiled else memoryview  # which gives plain integers
        self._context, self._closed_weight = context, closed_weight
        self._tables = [self._views(table.words, table.starts) for table in (large, small)]
        most_rows = context.width + (large.longest() + small.longest()) // 2
        rows, weights = np.zeros((2, most_rows), dtype=np.int64)
        weights[list(closing_weights)] = list(closing_weights.values())
        self._scratch = self._views(np.zeros(4 * kernels.SLOTS, dtype=np.int64), rows, weights)
        self.count = 0
        typical = kernels.HEAD + context.exits.bit_count() + 2
        self._words = np.empty(capacity * typical + kernels.HEAD + 2 * most_rows, dtype=np.int32)
        self._starts = np.zeros(capacity + 2, dtype=np.int64)
        self._lookup = lookup_for(capacity + 1)

    @property
    def nbytes(self) -> int:
        return self._words.nbytes + self._starts.nbytes + self._lookup.nbytes

    def advance(self, start: int, targets: Targets) -> int:
        found = self._views(self._words, self._starts, self._lookup)
        done, self.count = self._join(
            *self._tables,
            self._context,
            self._scratch,
            start,
            self._view(targets),
            found,
            self.count,
        )
        return int(done)

    def grow(self) -> None:
        used = self._starts[self.count]
        self._words = np.concatenate(
            [self._words[:used], np.empty(2 * len(self._words) - used, np.int32)]
        )
        if 2 * self.count > len(self._starts) - 3:
            self._starts = np.concatenate([self._starts, np.zeros_like(self._starts)])
            self._lookup = lookup_for(len(self._starts))
            self._reindex(*self._views(self._words, self._starts, self._lookup), self.count)

    def states(self) -> _States:
        starts = self._starts[: self.count + 1]
        return _States(self._words[: starts[-1]], starts, self._context.exits, self._closed_weight)

    def _views(self, *arrays: Any) -> tuple[Any, ...]:
        return tuple(map(self._view, arrays))


def _prepare(budget: Budget) -> None:
    from relnet.engines.compiling import prepare

    join, reindex = _compiled_kernels()
    words, starts = np.zeros(1, dtype=np.int32), np.zeros(1, dtype=np.int64)
    context = kernels.Context(*[0] * len(kernels.Context._fields))
    table, found = (words, starts), (words, starts, words)
    example = (table, table, context, (starts,) * 3, 0, words, found, 0)
    prepare(join, example, budget, "the exact engine for directed networks")
    prepare(reindex, (*found, 0), budget, None)
