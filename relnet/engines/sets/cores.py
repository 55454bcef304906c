"""The prime implicants of an irreducible core, by replaying its joins with families of sets."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.core import Core
from relnet.engines.elimination.recording import Arithmetic, JoinStep, LeafStep, Recording
from relnet.engines.elimination.solver import Elimination
from relnet.engines.elimination.tables import Targets
from relnet.engines.sets.diagrams import NONE, ONLY_EMPTY, Diagrams
from relnet.errors import TooLargeError
from relnet.models.base import Floats

_LARGEST_PRUNED = 1000  # 2 to the minus this is still a float


class Implicants(NamedTuple):
    diagrams: Diagrams
    family: int
    literals: list[int]  # of each element


def literals_that_cause(core: Core, works: bool) -> set[int]:
    """The literals that can help to make `core` work, or fail."""
    helpful = {
        x for _, _, ahead, back, shared in core.wires for x in (ahead, back, *shared) if x > 1
    }
    return {literal ^ (not works) for literal in helpful}


def implicants_of(
    solver: Elimination,
    works: bool,
    sizes: Mapping[int, float],
    most: float,
    budget: Budget,
    most_steps: float,
) -> Implicants:
    """The minimal sets of inputs that make the core work, or fail, up to `most` components.

    `sizes` has, for each literal that can be in a set, the fewest components that make it hold:
    0 if it always does, and infinity if none do within `most`.
    """
    recording = solver.recording(budget)
    rows = [row for step in recording.steps if isinstance(step, LeafStep) for row in step.rows]
    # Elements are in the order of the leaves, so that a later table's all lie above an earlier's.
    order = dict.fromkeys(solver.inputs[(row - 1) // 3] for row in rows if row % 3)
    literals = [literal for x in order for literal in (x, x ^ 1)]
    diagrams = Diagrams([int(min(sizes.get(x, 0), 10**9)) for x in literals], budget, most_steps)
    element = {literal: number for number, literal in enumerate(literals)}
    families, costs = [ONLY_EMPTY], [0.0]
    has_both_states = False
    for x in solver.inputs:
        is_both = sizes.get(x, 0) > 0 and sizes.get(x ^ 1, 0) > 0
        has_both_states |= is_both
        for literal in (x, x ^ 1):
            size = sizes.get(literal, 0)
            if sizes.get(literal ^ 1) == 0 or (size > most and not is_both) or x not in order:
                families.append(NONE)
            else:
                families.append(
                    diagrams.node(element[literal], NONE, ONLY_EMPTY) if size else ONLY_EMPTY
                )
            # A variable that occurs in both states may drop out of a set later, so it is free.
            costs.append(np.inf if families[-1] == NONE else 0 if is_both else size)
        families.append(ONLY_EMPTY)
        costs.append(0.0)
    with diagrams.recursing():
        live = _live_pairs(recording, works, np.array(costs), most, budget, most_steps)
        family = _replay(recording, works, diagrams, families, live)
        family = diagrams.primes(family, most) if has_both_states else diagrams.up_to(family, most)
    return Implicants(diagrams, family, literals)


class _Live(NamedTuple):
    """The pairs of one join that can be part of a small enough set."""

    pairs: list[tuple[int, int, int]]  # large, small, target
    room: dict[int, float]  # for each target: the most components that its sets may have


def _live_pairs(
    recording: Recording, works: bool, costs: Floats, most: float, budget: Budget, most_pairs: float
) -> list[_Live]:
    """For each join, last first. Sizes are kept as 2**-size, so the best is the largest product."""
    is_pruned = most <= _LARGEST_PRUNED
    inputs = 2.0**-costs if is_pruned else np.isfinite(costs) * 1.0
    floor = 2.0**-most if is_pruned else 1.0
    kept: list[Any] = []
    recording.forward(inputs[:, None], Arithmetic(_keep_best, _keep_best), budget, kept)
    stack = [np.equal(recording.verdicts, works) * 1.0]
    found, count = [], 0
    for step in reversed(recording.steps):
        outlook = np.append(stack.pop(), 0.0)  # target -1 is a pair that does not fit
        if isinstance(step, LeafStep):
            continue
        large, small = (values[:, 0] for values in kept.pop())
        to_large, to_small, pairs = np.zeros_like(large), np.zeros_like(small), []
        usable = np.flatnonzero(large >= floor)
        for j in np.flatnonzero(small >= floor).tolist():
            targets = step.targets[j * len(large) + usable]
            is_live = outlook[targets] * large[usable] * small[j] >= floor
            i, targets = usable[is_live], targets[is_live]
            to_large[i] = np.maximum(to_large[i], outlook[targets] * small[j])
            to_small[j] = (outlook[targets] * large[i]).max(initial=0.0)
            pairs += [(a, j, b) for a, b in zip(i.tolist(), targets.tolist(), strict=True)]
            if (count := count + len(i)) > most_pairs:
                raise TooLargeError("The sets are too many and too tangled to hold.")
        budget.check_memory(120 * count)
        found.append(
            _Live(pairs, {t: most + float(np.log2(outlook[t])) for t in {p[2] for p in pairs}})
        )
        stack += [to_small, to_large] if step.is_large_on_top else [to_large, to_small]
    return found


def _keep_best(targets: Targets, _: int, large: Floats, small: Floats, joined: Floats) -> None:
    usable = np.flatnonzero(large[:, 0])
    for j in np.flatnonzero(small[:, 0]):
        reached = targets[j * len(large) + usable]
        fits = reached >= 0
        np.maximum.at(joined[:, 0], reached[fits], large[usable[fits], 0] * small[j, 0])


def _replay(
    recording: Recording,
    works: bool,
    diagrams: Diagrams,
    by_row: list[int],
    live: list[_Live],
) -> int:
    stack: list[dict[int, int]] = []
    for step in recording.steps:
        if not isinstance(step, JoinStep):
            stack.append({state: by_row[row] for state, row in enumerate(step.rows)})
            continue
        top, below = stack.pop(), stack.pop()
        pairs, room = live.pop()
        joined = dict.fromkeys(room, NONE)
        for i, j, target in pairs:
            upper, lower = (top[i], below[j]) if step.is_large_on_top else (top[j], below[i])
            joined[target] = diagrams.union(joined[target], diagrams.above(upper, lower))
        stack.append(
            {
                t: diagrams.minimal(diagrams.up_to(sets, room[t], lenient=True))
                for t, sets in joined.items()
            }
        )
    family = NONE
    for state, sets in stack.pop().items():
        if recording.verdicts[state] == works:
            family = diagrams.union(family, sets)
    return diagrams.minimal(family)
