"""A system with all that reduces replaced by single components of the same reliability."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit, Gate, stacked
from relnet.engines.conditionals import Conditionals
from relnet.engines.core import Core
from relnet.engines.exact import Recorder
from relnet.engines.reduction.voting import TreeVote
from relnet.errors import TooLargeError
from relnet.models.base import Floats
from relnet.models.resolution import Probabilities
from relnet.network.flat import FALSE, SOURCE, TRUE, Link, Stage, System


class ReducedSystem(NamedTuple):
    """With no stages, nothing is left to sample, and the one component is the whole system."""

    system: System
    working: Floats  # components by points
    failed: Floats


def reduced_system(system: System, probabilities: Probabilities, budget: Budget) -> ReducedSystem:
    try:
        circuit = _Leaving(system, "reduction", budget, read_once=True).record()
        return _from_circuit(circuit, probabilities, budget)
    except TooLargeError:  # too much to unfold, or to reduce in time; sampling needs neither
        return ReducedSystem(system, *probabilities.at(slice(None)))


class _Unsolved:
    method = "rare_event"

    def __init__(self, core: Core) -> None:
        self.core, self.inputs = core, core.inputs()

    def chances(self, true: Floats, false: Floats, budget: Budget) -> tuple[Floats, Floats]:
        raise TooLargeError("This part of the network can only be sampled.")

    def conditionals(self, true: Floats, false: Floats, budget: Budget) -> Conditionals:
        raise TooLargeError("This part of the network can only be sampled.")


class _Leaving(Recorder):
    def _irreducible(self, stage: Stage, core: Core) -> int:
        return self.circuit.solved(_Unsolved(core))


def _from_circuit(circuit: Circuit, probabilities: Probabilities, budget: Budget) -> ReducedSystem:
    """Gates that depend on an unsolved core become stages, and their other inputs components."""
    open_gates: dict[int, Gate] = {}
    for literal, gate in circuit.live_gates():
        if isinstance(gate.solver, _Unsolved) or any(x & ~1 in open_gates for x in gate.inputs):
            open_gates[literal] = gate
    used = {x & ~1 for gate in open_gates.values() for x in gate.inputs}
    known = sorted(used - {TRUE} - open_gates.keys()) if open_gates else [circuit.output]
    chance = circuit.replay(circuit.live_gates(known), *probabilities.at(slice(None)), budget)
    renamed = {old: 2 * variable for variable, old in enumerate((*known, *open_gates), 1)}
    stages = [_stage(_core(gate), renamed) for gate in open_gates.values()]
    if stages and circuit.output & 1:
        stages.append(Stage(2, [(SOURCE, 1, True, (renamed[circuit.output ^ 1] ^ 1,))], [1], 1))
    working, failed = np.minimum(stacked(chance, known, probabilities.point_count), 1.0)
    return ReducedSystem(System(tuple(map(str, known)), stages), working, failed)


def _core(gate: Gate) -> Core:
    if isinstance(gate.solver, _Unsolved | TreeVote):
        return gate.solver.core
    return Core([(SOURCE, 1, TRUE, FALSE, gate.inputs)], SOURCE, {1: 1}, 1)


def _stage(core: Core, renamed: dict[int, int]) -> Stage:
    number = {node: position for position, node in enumerate(core.nodes())}
    links: list[Link] = []
    for u, v, ahead, back, shared in core.wires:
        tail, head, own = (u, v, ahead) if ahead != FALSE else (v, u, back)
        literals = tuple(renamed[x & ~1] ^ (x & 1) for x in (own, *shared) if x != TRUE)
        links.append((number[tail], number[head], ahead != back, literals))
    terminals = [number[node] for node, weight in core.weights.items() for _ in range(weight)]
    return Stage(len(number), links, terminals, core.required)
