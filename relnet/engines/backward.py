"""One backward pass over a read-once circuit: how the system depends on every component."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit, Gate, Kind, stacked
from relnet.engines.conditionals import Conditionals
from relnet.models.base import Floats
from relnet.models.resolution import Probabilities


class Sensitivity(NamedTuple):
    reliability: Floats  # by point
    unreliability: Floats
    components: Conditionals  # arrays of components by points


def sensitivity(circuit: Circuit, probabilities: Probabilities, budget: Budget) -> Sensitivity:
    """`circuit` must have been recorded with `read_once`."""
    totals = np.empty((2, probabilities.point_count))
    found = np.empty((6, circuit.component_count, probabilities.point_count))
    gates = circuit.live_gates()
    for points in circuit.turns(probabilities.point_count, budget, copies=4):
        working, failed = probabilities.at(points)
        chance = circuit.replay(gates, working, failed, budget)
        totals[0, points], totals[1, points] = chance[circuit.output], chance[circuit.output ^ 1]
        found[:, :, points] = _Pass(circuit, chance, working.shape[1], budget).of(circuit.output)
    np.minimum(totals, 1.0, out=totals)
    np.minimum(found[:4], 1.0, out=found[:4])
    return Sensitivity(totals[0], totals[1], Conditionals(*found))


class _Pass(NamedTuple):
    circuit: Circuit
    chance: list[Any]
    points: int
    budget: Budget

    def of(self, output: int) -> Floats:
        """The fields of `Conditionals`, by component and point, for the literal `output`."""
        gates = self.circuit.live_gates([output])
        if gates and gates[-1][1].kind is Kind.CHOICE:  # keys come first, so only at the top
            return self._of_choice(*gates[-1][1].inputs)
        found = np.zeros((6, self.circuit.component_count, self.points))
        found[0:4:2], found[1:4:2] = self.chance[output], self.chance[output ^ 1]
        by_literal = {output: Conditionals(1.0, 0.0, 0.0, 1.0, 1.0, 0.0)}
        for literal, gate in reversed(gates):
            outer = by_literal.pop(literal, None) or by_literal.pop(literal ^ 1).of_opposite()
            for source, local in zip(gate.inputs, self._local(gate), strict=True):
                by_literal[source] = local.through(outer)
        for literal, conditionals in by_literal.items():
            if component := literal >> 1:
                fields = conditionals.of_opposite() if literal & 1 else conditionals
                for field, value in zip(found, fields, strict=True):
                    field[component - 1] = value
        return found

    def _local(self, gate: Gate) -> list[Conditionals]:
        """How the gate depends on each of its inputs."""
        chance = self.chance
        if not gate.inputs:
            return []
        if gate.solver is None:
            others = reversed(gate.inputs)
            return [
                Conditionals(chance[x], chance[x ^ 1], 0.0, 1.0, chance[x], 0.0) for x in others
            ]
        true, false = stacked(chance, gate.inputs, self.points)
        fields = np.array(gate.solver.conditionals(true, false, self.budget)).swapaxes(0, 1)
        return [
            Conditionals(*row) for row in (fields[..., 0].tolist() if self.points == 1 else fields)
        ]

    def _of_choice(self, key: int, if_true: int, if_false: int) -> Floats:
        chance = self.chance
        found: Floats = chance[key] * self.of(if_true) + chance[key ^ 1] * self.of(if_false)
        outcomes = chance[if_true], chance[if_true ^ 1], chance[if_false], chance[if_false ^ 1]
        found[:, (key >> 1) - 1] = np.reshape(Conditionals.by_subtraction(*outcomes), (6, -1))
        return found
