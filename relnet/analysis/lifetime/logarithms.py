"""Replays a read-once circuit in logarithms, for times at which the reliability underflows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit, Kind
from relnet.engines.elimination.recording import LeafStep, Recording
from relnet.engines.elimination.solver import Elimination
from relnet.engines.reduction.voting import TreeVote
from relnet.models.base import Floats

_MOST_NUMBERS = 4e6


@dataclass(frozen=True)
class Logs:
    """Chances as their logarithms, with the slopes of those in time. The last axis is of points."""

    log: Floats
    slope: Floats

    @classmethod
    def stacked(cls, rows: list[Logs]) -> Logs:
        return cls(np.array([row.log for row in rows]), np.array([row.slope for row in rows]))

    def __getitem__(self, index: Any) -> Logs:
        return Logs(self.log[index], self.slope[index])

    def __mul__(self, other: Logs) -> Logs:
        return Logs(self.log + other.log, self.slope + other.slope)

    def __add__(self, other: Logs) -> Logs:
        return Logs.stacked([self, other]).summed(np.zeros(2, dtype=np.intp), 1)[0]

    def summed(self, targets: Any, size: int) -> Logs:
        """`size` rows, each the sum of the rows that have it as their target."""
        top = np.full((size, self.log.shape[1]), np.finfo(float).min)
        np.maximum.at(top, targets, self.log)
        weights = np.exp(self.log - top[targets])
        total, moment = np.zeros((2, *top.shape))
        np.add.at(total, targets, weights)
        np.add.at(moment, targets, np.where(weights > 0, weights * self.slope, 0.0))
        return Logs(top + np.log(total), np.where(total > 0, moment / total, 0.0))


def can_replay(circuit: Circuit) -> bool:
    return all(isinstance(solver, Elimination | TreeVote) for solver in circuit.solvers())


@np.errstate(all="ignore")
def log_reliability(circuit: Circuit, working: Logs, failed: Logs, budget: Budget) -> Logs:
    """The chance of the output, from those of the components (components by points)."""
    pairs = [s.recording(budget).pair_count for s in circuit.solvers() if type(s) is Elimination]
    width = max(1, int(_MOST_NUMBERS / max([len(circuit.gates), 1, *pairs])))
    turns = [np.s_[:, start : start + width] for start in range(0, working.log.shape[1], width)]
    parts = [_replay(circuit, working[turn], failed[turn], budget) for turn in turns]
    return Logs(np.hstack([part.log for part in parts]), np.hstack([part.slope for part in parts]))


def _replay(circuit: Circuit, working: Logs, failed: Logs, budget: Budget) -> Logs:
    zeros = np.zeros(working.log.shape[1])
    chance = {0: Logs(zeros, zeros), 1: Logs(zeros - np.inf, zeros)}
    for index in range(circuit.component_count):
        chance[2 * index + 2], chance[2 * index + 3] = working[index], failed[index]
    for literal, (kind, inputs, solver) in circuit.live_gates():
        budget.check_time()
        pairs = [(chance[x], chance[x ^ 1]) for x in inputs]
        if isinstance(solver, Elimination):
            rows = [chance[0], *(row for yes, no in pairs for row in (yes, no, chance[0]))]
            found = _eliminated(solver.recording(budget), Logs.stacked(rows), budget)
        elif isinstance(solver, TreeVote):
            found = _voted(solver, pairs, chance[0])
        elif kind is Kind.CHOICE:
            (key, not_key), *outcomes = pairs
            found = Logs.stacked([key * a + not_key * b for a, b in zip(*outcomes, strict=True)])
        else:
            assert kind is Kind.BOTH, "the circuit must be read-once, with no enumeration"
            (a, not_a), (b, not_b) = pairs
            found = Logs.stacked([a * b, not_a + a * not_b])
        chance[literal], chance[literal + 1] = found[0], found[1]
    return chance[circuit.output]


def _eliminated(recording: Recording, inputs: Logs, budget: Budget) -> Logs:
    stack: list[Logs] = []
    for step in recording.steps:
        if isinstance(step, LeafStep):
            stack.append(inputs[step.rows])
            continue
        large, small = step.operands(stack)
        pairs = np.flatnonzero(step.targets >= 0)
        j, i = np.divmod(pairs, len(large.log))
        stack.append((large[i] * small[j]).summed(step.targets[pairs], step.size))
        budget.check_time()
    return stack.pop().summed(1 - np.array(recording.verdicts, dtype=np.intp), 2)


def _voted(vote: TreeVote, pairs: list[tuple[Logs, Logs]], one: Logs) -> Logs:
    """Each node has the weights that its branches may bring, and their chances."""
    core = vote.core
    below = {n: (np.array([core.weights.get(n, 0)]), Logs.stacked([one])) for n in core.nodes()}
    for (child, parent), (true, false) in zip(vote.branches, pairs, strict=True):
        (counts, inner), (own, so_far) = below.pop(child), below[parent]
        branch = Logs.stacked([false, *(inner[row] * true for row in range(len(counts)))])
        i, j = np.indices((len(own), len(counts) + 1)).reshape(2, -1)
        sums = np.minimum(own[i] + np.append(0, counts)[j], core.required)
        weights, targets = np.unique(sums, return_inverse=True)
        below[parent] = weights, (so_far[i] * branch[j]).summed(targets, len(weights))
    weights, chances = below[core.source]
    return chances.summed((weights < core.required).astype(np.intp), 2)
