"""For each component, the chance that a minimal cut set with its failure in it has occurred.

That is the numerator of Fussell and Vesely's importance. In a read-once circuit it is a product
down the gates: at each, the chance that the rest of some implicant with that input holds.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit, Gate, stacked
from relnet.engines.sets.cores import implicants_of
from relnet.engines.sets.implicants import as_elimination, causes_of, needed_literals, plain_vote
from relnet.errors import TooLargeError
from relnet.models.base import Floats
from relnet.models.resolution import Probabilities

_MOST_STEPS = 400_000  # for one try on one core; about a second
_ORDERS = (2, 3, 4, 6)  # tried in turn where the whole family is too large


class Contributions(NamedTuple):
    chances: Floats  # components by points
    is_lower_bound: list[bool]


def contributions(circuit: Circuit, probabilities: Probabilities, budget: Budget) -> Contributions:
    points = probabilities.point_count
    chance = circuit.replay(circuit.live_gates(), *probabilities.at(slice(None)), budget)
    gates = list(needed_literals(circuit, circuit.output ^ 1))
    possible = _possible_literals(circuit, budget)
    # A gate may be needed in both states. Those exclude each other, so their shares add.
    rest: dict[int, Any] = {circuit.output ^ 1: 1.0}
    bounded: set[int] = set()
    for literal, gate in gates:
        local, is_exact = _local(gate, literal % 2 == 0, chance, possible, points, budget)
        for cause, partners in local.items():
            rest[cause] = rest.get(cause, 0.0) + rest.get(literal, 0.0) * partners
            if literal in bounded or not is_exact:
                bounded.add(cause)
    failures = range(3, 2 * circuit.component_count + 2, 2)
    found = np.zeros((len(failures), points))
    for row, failure in zip(found, failures, strict=True):
        row[:] = rest.get(failure, 0.0) * chance[failure]
    return Contributions(found, [failure in bounded for failure in failures])


def _possible_literals(circuit: Circuit, budget: Budget) -> dict[int, bool]:
    """Which literals hold in some state. With negated edges, a gate can be constant."""
    possible = dict.fromkeys(range(2 * circuit.component_count + 2), True)
    for literal, gate in circuit.live_gates():
        if gate.solver is None:
            a, b = gate.inputs
            possible[literal] = possible[a] and possible[b]
            possible[literal ^ 1] = possible[a ^ 1] or possible[b ^ 1]
            continue
        # Two points, the best case and the worst, with two-way inputs left open. Leaving all
        # open would do, but the chance of a large core working could then underflow.
        cases = [set(causes_of(gate, works)) for works in (True, False)]
        true, false = (
            np.array(
                [
                    [possible[x] and (x in case or not possible[x ^ 1]) for case in cases]
                    for x in literals
                ]
            )
            * 1.0
            for literals in (gate.inputs, [x ^ 1 for x in gate.inputs])
        )
        works, fails = gate.solver.chances(true / (true + false), false / (true + false), budget)
        possible[literal], possible[literal ^ 1] = bool(works[0]), bool(fails[1])
    return possible


def _local(
    gate: Gate,
    works: bool,
    chance: Sequence[Any],
    possible: dict[int, bool],
    points: int,
    budget: Budget,
) -> tuple[dict[int, Any], bool]:
    """For each cause of the gate's state, the chance of its partners; and whether that is exact."""
    causes = causes_of(gate, works)
    if gate.solver is None:
        a, b = causes
        if works:
            return {a: chance[b], b: chance[a]}, True
        return {a: float(possible[b ^ 1]), b: float(possible[a ^ 1])}, True
    sizes = {x: 0 if not possible[x ^ 1] else 1 if possible[x] else math.inf for x in causes}
    if plain_vote(gate) and all(size == 1 for size in sizes.values()):
        given = gate.solver.conditionals(*stacked(chance, gate.inputs, points), budget)
        return dict(
            zip(causes, given.works_if_true if works else given.fails_if_false, strict=True)
        ), True
    with contextlib.suppress(TooLargeError):
        return _by_implicants(gate, works, sizes, math.inf, chance, budget), True
    # An input that is critical is in an implicant that holds, and the smaller implicants are some.
    slopes = gate.solver.conditionals(*stacked(chance, gate.inputs, points), budget).difference
    slope = {
        x ^ flip: -d if flip == works else d
        for x, d in zip(gate.inputs, slopes, strict=True)
        for flip in (0, 1)
    }
    found = {cause: np.maximum(slope[cause], 0.0) for cause in causes}
    with contextlib.suppress(TooLargeError):
        for order in _ORDERS:
            smaller = _by_implicants(gate, works, sizes, order, chance, budget)
            found = {cause: np.maximum(found[cause], smaller.get(cause, 0.0)) for cause in causes}
    return found, False


def _by_implicants(
    gate: Gate,
    works: bool,
    sizes: dict[int, float],
    most: float,
    chance: Sequence[Any],
    budget: Budget,
) -> dict[int, Any]:
    solver = as_elimination(gate, budget)
    diagrams, family, literals = implicants_of(solver, works, sizes, most, budget, _MOST_STEPS)
    chances = [chance[literal] for literal in literals]
    known: dict[int, Any] = {}
    with diagrams.recursing():
        return {
            literal: diagrams.chance(diagrams.holding(family, element), chances, known)
            for element, literal in enumerate(literals)
            if literal in sizes
        }
