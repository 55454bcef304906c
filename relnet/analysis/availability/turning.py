"""The chances that the system turns on one component: that its failure breaks it, or mends it.

The derivative of the reliability is the first less the second. One of them is 0 unless the
component counts in both its states; then the system is solved side by side for both.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relnet.engines.backward import sensitivity
from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit
from relnet.engines.conditionals import Conditionals
from relnet.engines.exact import Recorder
from relnet.models.base import Floats
from relnet.models.resolution import Probabilities
from relnet.network.flat import SOURCE, Link, Stage, System, conditioned
from relnet.network.modules import independent_stages
from relnet.network.signs import signs


class Turning(NamedTuple):
    """By component and point."""

    breaks: Floats  # the system works with the component up, and fails with it down
    mends: Floats  # the reverse


class Turnings:
    """`circuit` must be read-once. Only the `changing` components get right answers."""

    def __init__(
        self,
        system: System,
        circuit: Circuit,
        changing: ArrayLike,
        method: str,
        budget: Budget,
    ) -> None:
        self._circuit, self._budget = circuit, budget
        system = _pruned(system)  # a stage that nothing uses would pass for independent
        two_way = np.flatnonzero(
            signs(system).all(axis=1) & np.array(changing, dtype=bool)
        ).tolist()
        method = "exact" if method == "auto" else method
        self._chains = {
            index: [
                [Recorder(part, method, budget, False).record() for part in _cases(system, *link)]
                for link in _chain(system, index + 1)
            ]
            for index in two_way
        }

    def at(self, chances: Probabilities) -> Turning:
        difference = sensitivity(self._circuit, chances, self._budget).components.difference
        found = Turning(np.maximum(difference, 0.0), np.maximum(-difference, 0.0))
        for index, chain in self._chains.items():
            breaks, mends = np.ones(1), np.zeros(1)
            for circuits in chain:
                up, down, either = (c.evaluate(chances, self._budget) for c in circuits)
                outer_breaks = Conditionals.by_subtraction(*either, *down).difference
                outer_mends = Conditionals.by_subtraction(*either, *up).difference
                breaks, mends = (
                    breaks * outer_breaks + mends * outer_mends,
                    breaks * outer_mends + mends * outer_breaks,
                )
            found.breaks[index], found.mends[index] = breaks, mends
        return found


def _chain(system: System, variable: int) -> list[tuple[int, int]]:
    """Each variable with the next stage around it that shares nothing with the rest, outwards.

    Only such a stage can be negated, so none of the copies that `_cases` makes is.
    """
    first, last = system.first_stage_variable, len(system.stages) - 1
    chain, holders = [], {variable}
    for index, is_independent in enumerate(independent_stages(system)):
        if not holders.isdisjoint(_variables(system.stages[index])):
            holders.add(first + index)
            if is_independent or index == last:
                chain.append((variable, index))
                variable, holders = first + index, {first + index}
    return chain


def _cases(system: System, variable: int, top: int) -> list[System]:
    """Stage `top` with `variable` true, with it false, and the two in parallel."""
    first = system.first_stage_variable
    stages, tops = system.stages[: top + 1], []
    for state in (True, False):
        copies = {variable: variable}
        for index, stage in enumerate(system.stages[: top + 1]):
            if not copies.keys().isdisjoint(_variables(stage)):
                copies[first + index] = first + len(stages)
                alone = System(system.components, [_renumbered(stage, copies)])
                stages += conditioned(alone, {variable: state}).stages
        tops.append(copies[first + top])
    cases = []
    for chosen in (tops[:1], tops[1:], tops):
        links: list[Link] = [(SOURCE, 1, False, (2 * x,)) for x in chosen]
        cases.append(_pruned(System(system.components, [*stages, Stage(2, links, [1], 1)])))
    return cases


def _pruned(system: System) -> System:
    """Without the stages that the last does not use."""
    first = system.first_stage_variable
    used = {first + len(system.stages) - 1}
    for variable, stage in reversed(list(enumerate(system.stages, first))):
        if variable in used:
            used.update(x for x in _variables(stage) if x >= first)
    numbers = {old: new for new, old in enumerate(sorted(used), first)}
    stages = [_renumbered(system.stages[old - first], numbers) for old in numbers]
    return System(system.components, stages)


def _variables(stage: Stage) -> set[int]:
    return {literal >> 1 for link in stage.links for literal in link[3]}


def _renumbered(stage: Stage, numbers: dict[int, int]) -> Stage:
    links = [
        (u, v, directed, tuple(sorted(2 * numbers.get(x >> 1, x >> 1) + (x & 1) for x in literals)))
        for u, v, directed, literals in stage.links
    ]
    return replace(stage, links=links)
