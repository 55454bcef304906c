"""The prime implicants of a read-once circuit, gate by gate.

No two inputs of a gate share a component, so the gate's implicants are its own in terms of its
inputs, with each input replaced by that input's implicants.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit, Gate
from relnet.engines.elimination.solver import Elimination
from relnet.engines.reduction.voting import TreeVote
from relnet.engines.sets.cores import Implicants, implicants_of, literals_that_cause
from relnet.engines.sets.diagrams import NONE, ONLY_EMPTY
from relnet.engines.sets.families import Families
from relnet.network.flat import FALSE, TRUE


def causes_of(gate: Gate, works: bool) -> list[int]:
    """The literals that can be in an implicant of the gate's working, or failing."""
    if isinstance(gate.solver, Elimination):
        return sorted(literals_that_cause(gate.solver.core, works))
    return [literal ^ (not works) for literal in gate.inputs]


def plain_vote(gate: Gate) -> TreeVote | None:
    """The gate's vote, if each input brings one terminal."""
    vote = gate.solver
    if not isinstance(vote, TreeVote):
        return None
    weights, source = vote.core.weights, vote.core.source
    is_plain = all(parent == source and weights.get(child) == 1 for child, parent in vote.branches)
    return vote if is_plain else None


def needed_literals(circuit: Circuit, output: int) -> Iterator[tuple[int, Gate]]:
    """The literals of gates whose implicants those of `output` are made of, outermost first."""
    needed = {output}
    for literal, gate in reversed(circuit.live_gates([output])):
        for state in (literal, literal ^ 1):
            if state in needed:
                needed.update(causes_of(gate, state == literal))
                yield state, gate


def as_elimination(gate: Gate, budget: Budget) -> Elimination:
    if isinstance(gate.solver, TreeVote):
        return Elimination.planned(gate.solver.core, budget)
    assert isinstance(gate.solver, Elimination)
    return gate.solver


class PrimeImplicants:
    """`family` has all the implicants of `output` up to `most` literals, and maybe larger sets."""

    def __init__(self, circuit: Circuit, output: int, most: float, budget: Budget) -> None:
        self.families = Families()
        self._most, self._budget = most, budget
        self._of = {TRUE: ONLY_EMPTY, FALSE: NONE}
        for literal in range(2, 2 * circuit.component_count + 2):
            self._of[literal] = self.families.literal(literal)
        for literal, gate in reversed(list(needed_literals(circuit, output))):
            self._of[literal] = self._of_gate(gate, works=literal % 2 == 0)
        self.family = self._of[output]

    def _of_gate(self, gate: Gate, works: bool) -> int:
        families, causes = self.families, causes_of(gate, works)
        parts = [self._of[literal] for literal in causes]
        if gate.solver is None:
            return families.both(*parts) if works else families.either(*parts)
        if vote := plain_vote(gate):
            required = vote.core.required
            return self._choose(required if works else len(parts) - required + 1, parts)
        sizes = {literal: families.least(self._of[literal]) for literal in causes}
        solver = as_elimination(gate, self._budget)
        return self._expanded(
            implicants_of(solver, works, sizes, self._most, self._budget, math.inf)
        )

    def _choose(self, count: int, parts: Sequence[int]) -> int:
        """One set from each of any `count` parts."""
        count -= parts.count(ONLY_EMPTY)
        parts = [part for part in parts if part > ONLY_EMPTY]
        if count <= 0 or count > min(self._most, len(parts)):
            return ONLY_EMPTY if count <= 0 else NONE
        self._budget.check_memory(400 * count * (len(parts) - count + 1))
        chosen = [ONLY_EMPTY] + [NONE] * count
        for seen, part in enumerate(parts, 1):
            self._budget.check_time()
            for k in range(min(seen, count), max(count - (len(parts) - seen), 1) - 1, -1):
                chosen[k] = self.families.either(chosen[k], self.families.both(chosen[k - 1], part))
        return chosen[count]

    def _expanded(self, implicants: Implicants) -> int:
        nodes, families = implicants.diagrams.nodes, self.families
        used = {implicants.family}
        for number in range(implicants.family, ONLY_EMPTY, -1):
            if number in used:
                used.update(nodes[number][1:])
        expanded = {NONE: NONE, ONLY_EMPTY: ONLY_EMPTY}
        for number in sorted(used - expanded.keys()):
            element, without, within = nodes[number]
            own = families.both(self._of[implicants.literals[element]], expanded[within])
            expanded[number] = families.either(expanded[without], own)
        return expanded[implicants.family]
