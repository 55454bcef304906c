"""The integer form of a network, which is all that engines see.

Variables are numbered: 0 is always true, then come the components, then one variable for each
stage, true while that stage works. A *literal* is `2 * variable`, plus 1 if negated.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from relnet.network.elements import Node

TRUE, FALSE = 0, 1
SOURCE = 0

Literals: TypeAlias = tuple[int, ...]
# Tail, head, whether directed, and the literals that must all hold for the link to conduct.
Link: TypeAlias = tuple[int, int, bool, Literals]


@dataclass(frozen=True, slots=True)
class Stage:
    """A graph that works while `required` of its terminals are reached from node `SOURCE`."""

    node_count: int
    links: list[Link]
    terminals: list[int]
    required: int
    # The users' names of the first nodes, for messages.
    node_names: Sequence[Node] = field(default=(), compare=False)


@dataclass(frozen=True)
class System:
    """A network and those nested in it, innermost first. The last stage is the whole system."""

    components: tuple[str, ...]
    stages: list[Stage]

    @property
    def first_stage_variable(self) -> int:
        return len(self.components) + 1

    @property
    def link_count(self) -> int:
        return sum(len(stage.links) for stage in self.stages)

    def variables(self) -> dict[str, int]:
        """Each component's variable."""
        return {name: variable for variable, name in enumerate(self.components, 1)}


def conjunction(literals: Iterable[int]) -> Literals | None:
    """The literals in order and without repeats or `TRUE`; None if they cannot all hold."""
    distinct = {TRUE, *literals}
    if any(literal ^ 1 in distinct for literal in distinct):
        return None
    return tuple(sorted(distinct))[1:]


def conditioned(system: System, states: Mapping[int, bool]) -> System:
    """`system` with the variables in `states` fixed, and so gone from its links."""
    holding = {2 * variable + (not state) for variable, state in states.items()}
    broken = {literal ^ 1 for literal in holding}
    stages = []
    for stage in system.stages:
        links = [
            (tail, head, directed, tuple(x for x in literals if x not in holding))
            for tail, head, directed, literals in stage.links
            if broken.isdisjoint(literals)
        ]
        stages.append(
            Stage(stage.node_count, links, stage.terminals, stage.required, stage.node_names)
        )
    return System(system.components, stages)
