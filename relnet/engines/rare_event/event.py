"""The rare outcome as a monotone function of independent *faults*.

A fault is a state of a variable that helps the outcome along: a failure, if the outcome is that the
system fails and the edge is not negated. A *state* of 2,048 trials is an array with a row for each
fault, in which a set bit means that the fault is absent.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from relnet.engines.budget import Budget
from relnet.engines.compiling import prepare
from relnet.engines.monte_carlo.kernels import WORDS, draw_rows, evaluate_rows, workspace
from relnet.engines.monte_carlo.program import Program, program_of
from relnet.models.base import Floats
from relnet.network.flat import SOURCE, Stage, System

Bits: TypeAlias = NDArray[np.uint64]
ALL = ~np.uint64(0)


class Event(NamedTuple):
    """Where both states of a variable can help, the rarer is its fault, and the other a *twin*.

    Taking every twin as present gives a monotone event that includes the true one.
    """

    program: Program  # works where the outcome does not happen; its rows are faults, then twins
    present: Floats  # the chance of each fault
    absent: Floats
    twin_of: NDArray[np.int64]  # for each twin, its fault


def event_of(system: System, working: Floats, failed: Floats, outcome_is_failure: bool) -> Event:
    chance = np.column_stack([working, failed]).ravel()  # of literal x, at x - 2
    stages = list(system.stages)
    if not outcome_is_failure:
        top = 2 * (system.first_stage_variable + len(stages) - 1)
        stages.append(Stage(2, [(SOURCE, 1, True, (top ^ 1,))], [1], 1))
    harmful = _harmful_literals(stages, system.first_stage_variable)
    limit = 2 * system.first_stage_variable
    own = [x for x in harmful if x < limit]
    twins = [
        x for x in own if x ^ 1 in harmful and (chance[x - 2], x) > (chance[(x ^ 1) - 2], x ^ 1)
    ]
    faults = sorted(set(own) - set(twins), key=lambda x: (chance[x - 2], x))
    monotone = _monotone(
        stages, limit, [*faults, *twins, *sorted(x for x in harmful if x >= limit)]
    )
    position = {literal: row for row, literal in enumerate(faults)}
    indices = np.array(faults, dtype=np.int64) - 2
    twin_of = np.array([position[x ^ 1] for x in twins], dtype=np.int64)
    return Event(program_of(monotone), chance[indices], chance[indices ^ 1], twin_of)


def _harmful_literals(stages: list[Stage], offset: int) -> set[int]:
    """The literals, of components and of stages, that can help the last stage to fail."""
    harmful = {2 * (offset + len(stages) - 1) + 1}
    for index in reversed(range(len(stages))):
        for fails in (0, 1):
            if 2 * (offset + index) + fails in harmful:
                harmful.update(x ^ fails for link in stages[index].links for x in link[3])
    return harmful


def _monotone(stages: list[Stage], limit: int, harmful: list[int]) -> System:
    """A system with a variable for each `harmful` literal; a stage harmful both ways is copied."""
    variable = {literal: number for number, literal in enumerate(harmful, 1)}

    def renamed(x: int, fails: int) -> int:
        # A fault's variable is true while it is absent; a stage's, while the stage works.
        return 2 * variable[x ^ fails] + (1 - fails if x < limit else x & 1)

    copies = []
    for literal in (x for x in harmful if x >= limit):
        stage = stages[(literal - limit) >> 1]
        links = [
            (*link[:3], tuple(renamed(x, literal & 1) for x in link[3])) for link in stage.links
        ]
        copies.append(Stage(stage.node_count, links, stage.terminals, stage.required))
    return System(("",) * (len(harmful) - len(copies)), copies)


class Evaluator:
    """Draws and judges states. It has scratch space, so each thread needs its own."""

    def __init__(self, event: Event) -> None:
        self.event = event
        self._program = tuple(event.program)
        self._space = workspace(event.program.row_count, event.program.node_count, WORDS)
        rows, count = self._space[0], len(event.present)
        self._faults, self._twins = (
            rows[1 : 1 + count],
            rows[1 + count : 1 + count + len(event.twin_of)],
        )

    def prepare(self, budget: Budget) -> None:
        purpose, event = "the rare-event kernels", self.event
        prepare(
            evaluate_rows, (self._program, self._space, self._faults[:1].ravel()), budget, purpose
        )
        prepare(draw_rows, (self._faults, 0, event.absent, event.present), budget, None)

    def worst_state(self) -> Bits:
        """Every fault that can be present is."""
        return np.repeat(
            np.where(self.event.present > 0, np.uint64(0), ALL)[:, None], WORDS, axis=1
        )

    def drawn(self, rng: np.random.Generator, absent: Floats, present: Floats) -> Bits:
        return self.cleared(np.zeros_like(self._faults), rng, absent, present)

    def cleared(self, state: Bits, rng: np.random.Generator, gone: Floats, stays: Floats) -> Bits:
        """`state`, changed in place: each fault that is present goes with its chance."""
        draw_rows(state, int(rng.integers(2**63)), gone, stays)
        return state

    def may_happen(self, state: Bits) -> Bits:
        """The trials in which the monotone event holds."""
        self._twins[:] = 0
        return self._judged(state)

    def happens(self, state: Bits) -> Bits:
        self._twins[:] = ~state[self.event.twin_of]
        return self._judged(state)

    def _judged(self, state: Bits) -> Bits:
        self._faults[:] = state
        works = np.empty(WORDS, dtype=np.uint64)
        evaluate_rows(self._program, self._space, works)
        return ~works


def count(trials: Any) -> int:
    return int(np.bitwise_count(trials).sum())


def unpacked(words: Bits) -> NDArray[np.bool_]:
    """One Boolean a trial, along the last axis."""
    return np.unpackbits(words.astype("<u8").view(np.uint8), axis=-1, bitorder="little").view(bool)
