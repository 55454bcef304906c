"""Elimination as one gate of a circuit: plans once, runs once, and replays after that."""

from __future__ import annotations

import math
import threading

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.conditionals import Conditionals
from relnet.engines.core import Core
from relnet.engines.elimination.canonical import canonical
from relnet.engines.elimination.derivatives import conditionals_at
from relnet.engines.elimination.feeder_kernels import SLOTS as MOST_SLOTS
from relnet.engines.elimination.feeders import Feeders
from relnet.engines.elimination.leaves import Hypergraph
from relnet.engines.elimination.parts import WIDEST, Part
from relnet.engines.elimination.planning import best_plan, seconds_of
from relnet.engines.elimination.recording import (
    UNCOMPILED,
    Arithmetic,
    Recording,
    compiled_arithmetic,
    input_rows,
    row_numbers,
)
from relnet.engines.elimination.run import Run
from relnet.engines.elimination.schedule import slots_of
from relnet.engines.elimination.tables import StateKind
from relnet.engines.parallel import in_order
from relnet.errors import TooLargeError, size_text
from relnet.garbage import collection_paused
from relnet.models.base import Floats

# Plain Python does a small core in less time than loading Numba takes.
_SMALL_WIRES, _SMALL_COST = 40, 10_000
_PACKED_SLOTS = 16
_KEPT_BYTES = 3e8  # of a recording that no one has asked for yet
_ESTIMATE_MARGIN = 5.0  # a plan is tried unless its estimate is this far beyond a limit
_BYTES_A_STATE = 64
_CACHED_BYTES = 4e6  # replays go fastest when the tables in hand fit in this


class Elimination:
    method = "elimination"

    def __init__(self, core: Core, graph: Hypergraph, plan: Part, is_compiled: bool) -> None:
        self.inputs = core.inputs()
        self.core = core
        self._graph, self._plan, self._is_compiled = graph, plan, is_compiled
        self._slots = slots_of(plan)
        self._row_of = row_numbers(self.inputs)
        self._recording: Recording | None = None
        self._most_states = 0

    @classmethod
    @collection_paused()
    def planned(cls, core: Core, budget: Budget) -> Elimination:
        """Raises `TooLargeError` at once if the best plan is far beyond the budget."""
        core = canonical(core)
        graph = Hypergraph(core, Hypergraph.can_partition(core))
        plan = best_plan(graph, budget)
        is_small = plan is not None and plan.cost <= _SMALL_COST and len(core.wires) <= _SMALL_WIRES
        if plan is not None and graph.is_partitioned and (is_small or plan.width > _PACKED_SLOTS):
            if not is_small:
                _check_estimate(plan, graph, budget)
            graph = Hypergraph(core, is_partitioned=False)
            plan = best_plan(graph, budget)
        if plan is None:
            raise TooLargeError(
                f"The network is too wide to solve exactly: every plan tried needs a boundary of "
                f"about {WIDEST} nodes or more, and so an estimated 1e30 states or more."
            )
        _check_estimate(plan, graph, budget)
        solver = cls(core, graph, plan, is_compiled=not is_small)
        if (width := max(solver._slots.values()) + 1) > MOST_SLOTS:
            raise TooLargeError(
                f"The best plan found needs a boundary of {width}, and the most is {MOST_SLOTS}."
            )
        return solver

    @property
    def seconds(self) -> float:
        """An estimate of the first run's time."""
        return seconds_of(self._plan, self._graph)

    def chances(self, true: Floats, false: Floats, budget: Budget) -> tuple[Floats, Floats]:
        inputs = input_rows(true, false)
        found = []
        if not self._most_states:  # the first run finds out how large the tables are
            limit = _KEPT_BYTES if inputs.shape[1] == 1 else math.inf
            found.append(self._run(inputs[:, :1], budget, limit))
        recording, arithmetic = self._recording, self._arithmetic(budget)

        def outcomes(some: Floats, _: threading.Event) -> Floats:
            if recording is None:
                return self._run(some, budget, 0)
            return _totals(recording.forward(some.copy(), arithmetic, budget), recording.verdicts)

        width = self._points_at_once(budget)
        turns = [inputs[:, i : i + width] for i in range(len(found), inputs.shape[1], width)]
        is_worth_threads = recording is not None and recording.pair_count > 200 * len(
            recording.steps
        )
        with in_order(
            outcomes, turns, min(budget.threads, len(turns)) if is_worth_threads else 1
        ) as replays:
            found += replays
        reliability, unreliability = np.hstack(found)
        return reliability, unreliability

    def conditionals(self, true: Floats, false: Floats, budget: Budget) -> Conditionals:
        """The circuit is a sum of products in which each input stands once, true or false.

        So its derivative by the chance of one state is the outcome given that state.
        """
        recording, arithmetic = self.recording(budget), self._arithmetic(budget, backwards=True)
        budget.check_memory(4 * recording.pair_count + 8 * recording.state_count)
        by_point = [
            conditionals_at(true[:, [point]], false[:, [point]], recording, arithmetic, budget)
            for point in range(true.shape[1])
        ]
        return Conditionals(*np.stack(by_point, axis=-1))

    def recording(self, budget: Budget) -> Recording:
        """The joins, recorded if they have not been yet."""
        if self._recording is None:
            self._run(np.zeros((len(self._row_of), 1)), budget, math.inf)
        if self._recording is None:
            raise TooLargeError(
                f"Recording the exact solution needs more than {size_text(budget.memory)}."
            )
        return self._recording

    def _arithmetic(self, budget: Budget, backwards: bool = False) -> Arithmetic:
        return compiled_arithmetic(budget, backwards) if self._is_compiled else UNCOMPILED

    def _points_at_once(self, budget: Budget) -> int:
        if not self._is_compiled:
            return 1024
        threads = 1 if self._recording is None else budget.threads
        affordable = int(budget.memory / 8 / threads / (8 * self._most_states))
        in_cache = int(_CACHED_BYTES / (8 * self._most_states)) // 32 * 32  # whole vectors
        return max(1, affordable if self._recording is None else min(affordable, max(in_cache, 32)))

    @collection_paused()
    def _run(self, inputs: Floats, budget: Budget, recording_bytes: float) -> Floats:
        kind: StateKind
        if self._graph.is_partitioned:
            from relnet.engines.elimination.partitions import Partitions

            kind = Partitions(self._graph, self._slots, budget)
        else:
            kind = Feeders(self._graph, self._slots, budget, self._is_compiled)
        run = Run(kind, self._arithmetic(budget), self._slots, budget, recording_bytes)
        values, verdicts = run.outcomes(self._plan, self._row_of, inputs.copy())
        self._recording, self._most_states = run.recording, run.most_states
        return _totals(values, verdicts)


def _totals(values: Floats, verdicts: list[bool]) -> Floats:
    works = np.array(verdicts)
    return np.array([values[works].sum(axis=0), values[~works].sum(axis=0)])


def _check_estimate(plan: Part, graph: Hypergraph, budget: Budget) -> None:
    seconds = seconds_of(plan, graph)
    memory = _BYTES_A_STATE * max(part.states for part in plan.bottom_up())
    if seconds > _ESTIMATE_MARGIN * budget.seconds or not budget.has_memory(
        memory / _ESTIMATE_MARGIN
    ):
        raise TooLargeError(
            f"The best plan found has a boundary of {plan.width} nodes and an estimated "
            f"{plan.cost:.1e} pairs of states: about {seconds:.2g} s and {size_text(memory)}, "
            f"against limits of {budget.seconds:.3g} s and {size_text(budget.memory)}."
        )
