"""The reliability as one expanded polynomial, from a read-once circuit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from relnet.engines.circuit import Circuit, Solver
from relnet.engines.elimination.recording import UNCOMPILED, input_rows
from relnet.engines.elimination.solver import Elimination
from relnet.engines.polynomials.sparse import MOST_WORK, Algebra, Polynomial
from relnet.engines.reduction.voting import TreeVote
from relnet.errors import TooLargeError
from relnet.network.flat import TRUE

_MOST_NUMERIC_SECONDS = 2.0  # polynomials are a thousand times slower than floats


def expanded(circuit: Circuit, reliabilities: Sequence[Any], algebra: Algebra) -> Polynomial:
    """`reliabilities` has, for each component, an expression for `Algebra.linear`."""
    true = {2 * i: algebra.linear(chance) for i, chance in enumerate(reliabilities, 1)}
    true[TRUE] = Polynomial(algebra, {0: 1})

    def chance(literal: int) -> Polynomial:
        return 1 - true[literal ^ 1] if literal & 1 else true[literal]

    for literal, gate in circuit.live_gates():
        inputs = [chance(x) for x in gate.inputs]
        if gate.solver is None:
            true[literal] = inputs[0] * inputs[1]
        else:
            true[literal] = solved(gate.solver, inputs, algebra)
    return chance(circuit.output)


def solved(solver: Solver, inputs: Sequence[Polynomial], algebra: Algebra) -> Polynomial:
    """The chance that a solver's part works, from those of its inputs."""
    zero = Polynomial(algebra, {})
    if isinstance(solver, TreeVote):
        total: Polynomial = zero + _voted(solver, inputs)
    else:
        assert isinstance(solver, Elimination)
        total = zero + _eliminated(solver, inputs, algebra)
    return total


def _eliminated(solver: Elimination, inputs: Sequence[Polynomial], algebra: Algebra) -> Any:
    refusal = TooLargeError(f"A part of {len(inputs):,} edges is too tangled for a formula.")
    if solver.seconds > _MOST_NUMERIC_SECONDS:
        raise refusal
    recording = solver.recording(algebra.budget)
    unknown = sum(any(chance.numerators) for chance in inputs)
    if recording.pair_count * (20 + unknown // 2) > MOST_WORK:
        raise refusal
    true = np.array(inputs, dtype=object).reshape(-1, 1)
    root = recording.forward(input_rows(true, 1 - true), UNCOMPILED, algebra.budget)
    return sum(root[np.array(recording.verdicts), 0])


def _voted(vote: TreeVote, inputs: Sequence[Polynomial]) -> Any:
    """Convolves the chances of the weights reached in each branch, from the leaves in."""
    required, weights = vote.core.required, vote.core.weights
    below: dict[int, dict[int, Any]] = {}

    def reached(node: int) -> dict[int, Any]:
        return below.pop(node, None) or {min(weights.get(node, 0), required): 1}

    for (child, parent), works in zip(vote.branches, inputs, strict=True):
        branch = {weight: works * chance for weight, chance in reached(child).items()}
        branch[0] = (1 - works) + branch.get(0, 0)
        joined: dict[int, Any] = {}
        for so_far, chance in reached(parent).items():
            for weight, other in branch.items():
                total = min(so_far + weight, required)
                joined[total] = other * chance + joined.get(total, 0)
        below[parent] = joined
    return reached(vote.core.source).get(required, 0)
