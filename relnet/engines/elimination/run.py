"""One pass up a join tree, within the limits, recording it for as long as that fits."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.elimination.parts import Part
from relnet.engines.elimination.recording import Arithmetic, JoinStep, LeafStep, Recording
from relnet.engines.elimination.schedule import leaf_states
from relnet.engines.elimination.tables import StateKind, Targets
from relnet.errors import TooLargeError
from relnet.models.base import Floats

_STRETCH = 1 << 18  # pairs between checks of the limits; their targets stay in the cache
_MOST_STATES = 2**29  # rows are 32-bit, and so are the places of a hash table
_FASTEST_PAIR = 1e-9  # seconds
_SECONDS_BEFORE_FORECAST = 1.0
_FORECAST_MARGIN = 3.0


class _Table(NamedTuple):
    part: Part
    states: Any
    values: Floats

    @property
    def nbytes(self) -> int:
        return int(2 * self.states.nbytes + self.values.nbytes)  # states keep their spare room


class Run:
    """After `outcomes`, `recording` is whole, or None if it outgrew `recording_bytes`."""

    def __init__(
        self,
        kind: StateKind,
        arithmetic: Arithmetic,
        slots: dict[int, int],
        budget: Budget,
        recording_bytes: float,
    ) -> None:
        self.recording: Recording | None = Recording()
        self.most_states = 0  # held at once
        self._kind, self._arithmetic, self._slots = kind, arithmetic, slots
        self._budget, self._recording_bytes = budget, recording_bytes
        self._stack: list[_Table] = []
        self._held_bytes = self._held_states = 0
        self._began = budget.elapsed
        self._planned_cost = self._cost_done = 0.0

    def outcomes(
        self, plan: Part, row_of: dict[int, int], inputs: Floats
    ) -> tuple[Floats, list[bool]]:
        """The root's values and verdicts. `row_of` gives each literal's row in `inputs`."""
        self._planned_cost = plan.cost
        with self._budget.progress("Eliminating") as report:
            for part in plan.bottom_up():
                if part.leaf is None:
                    self._join(part, report)
                    continue
                states = list(leaf_states(part.leaf, self._slots))
                rows = [row_of[state.weight] for state in states]
                self._push(_Table(part, self._kind.leaf(part, states), inputs.take(rows, axis=0)))
                if self.recording is not None:
                    self.recording.steps.append(LeafStep(rows))
        root = self._stack.pop()
        verdicts = self._kind.verdicts(root.states)
        if self.recording is not None:
            self.recording.verdicts = verdicts
        return root.values, verdicts

    def _join(self, part: Part, report: Callable[[float], None]) -> None:
        top, below = self._stack.pop(), self._stack.pop()
        is_large_on_top = len(top.values) > len(below.values)
        large, small = (top, below) if is_large_on_top else (below, top)
        pairs, points = len(large.values) * len(small.values), large.values.shape[1]
        if pairs * _FASTEST_PAIR > self._budget.seconds_left > 0:
            raise TooLargeError(f"One join alone has {pairs:.1e} pairs of states.")
        expected = len(large.values) * min(part.states / large.part.states, 4.0)
        capacity = min(pairs, int(1.1 * expected) + 512)
        self._check_memory(capacity * (large.states.nbytes // len(large.values) + 16 + 8 * points))
        recorded = self._room_to_record(pairs)
        growing = self._kind.join(part, large[:2], small[:2], capacity)
        targets = np.empty(min(pairs, _STRETCH), dtype=np.int32) if recorded is None else recorded
        values = np.zeros((capacity if pairs > _STRETCH else 0, points))
        done, cost_before, cost = 0, self._cost_done, part.own_cost()
        while done < pairs:
            stretch = (
                targets[: pairs - done] if recorded is None else targets[done : done + _STRETCH]
            )
            advanced = growing.advance(done, stretch)
            if growing.count > len(values):
                values = _lengthened(
                    values, growing.count if pairs <= _STRETCH else 2 * growing.count
                )
            self._arithmetic.accumulate(
                stretch[:advanced], done, large.values, small.values, values
            )
            done += advanced
            if advanced < len(stretch):
                self._check_memory(3 * (growing.nbytes + values.nbytes), growing.count)
                growing.grow()
            self._cost_done = cost_before + cost * done / pairs
            self._check_time()
            report(self._cost_done / self._planned_cost)
        if recorded is not None and self.recording is not None:
            self.recording.steps.append(JoinStep(recorded, growing.count, is_large_on_top))
            self.recording.state_count += growing.count
        self._push(_Table(part, growing.states(), values[: growing.count]))
        self._held_bytes -= large.nbytes + small.nbytes
        self._held_states -= len(large.values) + len(small.values)

    def _push(self, table: _Table) -> None:
        self._stack.append(table)
        self._held_bytes += table.nbytes
        self._held_states += len(table.values)
        self.most_states = max(self.most_states, self._held_states)

    def _room_to_record(self, pairs: int) -> Targets | None:
        if self.recording is not None:
            self.recording.pair_count += pairs
            size = 4 * self.recording.pair_count
            if size <= self._recording_bytes and self._budget.has_memory(
                2 * self._held_bytes + size
            ):
                return np.empty(pairs, dtype=np.int32)
        self.recording = None
        return None

    def _check_memory(self, more: int, states: int = 0) -> None:
        if states > _MOST_STATES:
            raise TooLargeError(f"One table has more than {_MOST_STATES:.1e} states.")
        recorded = 0 if self.recording is None else 4 * self.recording.pair_count
        if not self._budget.has_memory(self._held_bytes + more + recorded):
            self.recording = None
            self._budget.check_memory(self._held_bytes + more)

    def _check_time(self) -> None:
        """Stop when the time is up, or when the pace so far shows that it will be."""
        self._budget.check_time()
        spent = self._budget.elapsed - self._began
        if spent > _SECONDS_BEFORE_FORECAST and self._cost_done > 1e7:
            forecast = spent * (self._planned_cost / self._cost_done - 1)
            if forecast > _FORECAST_MARGIN * self._budget.seconds_left:
                raise TooLargeError(
                    f"At its pace the exact answer would take about {forecast:.2g} s more, and "
                    f"{self._budget.seconds_left:.2g} s of the limit are left."
                )


def _lengthened(values: Floats, length: int) -> Floats:
    longer = np.zeros((length, values.shape[1]))
    longer[: len(values)] = values
    return longer
