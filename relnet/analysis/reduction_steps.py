"""The steps of a series-parallel reduction, in the user's names and with their numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relnet.analysis.presentation import Presentable, Table, cell_text
from relnet.engines.budget import Budget
from relnet.engines.core import Core
from relnet.engines.exact import Recorder, node_namer
from relnet.engines.reduction.rules import Observer, Step, without_constants
from relnet.models.base import Quantity
from relnet.models.fixed import Fixed
from relnet.models.resolution import Probabilities
from relnet.network.elements import Node
from relnet.network.flat import FALSE, SOURCE, Stage, System
from relnet.network.network import Network

_MOST_LINKS_PICTURED = 60


@dataclass(frozen=True, repr=False)
class ReductionStep(Presentable):
    """One rule applied. It replaces `components` by `groups`, which later steps use like them.

    `rule` is "series", "parallel", "irrelevant", "required" (a factor: needed whatever else
    happens), "terminal" (a chain through a terminal), "vote", "product" (of the factors) or
    "solved" (a nested network that does not reduce). `groups` gives each new group's reliability.
    `network` is the network, or the nested one, after the step; it is None for large ones.
    """

    rule: str
    components: tuple[str, ...]
    groups: dict[str, Quantity]
    description: str
    network: Network | None

    def _tables(self) -> Sequence[Table]:
        return [Table(self.description)]


class _Seen(NamedTuple):
    stage: Stage
    step: Step
    factors: list[int]
    core: Core | None


class Narrator(Recorder):
    """Solves a system exactly, and remembers how reduction went."""

    def __init__(self, system: System, budget: Budget) -> None:
        super().__init__(system, "exact", budget)
        self.irreducible: list[Core] = []
        self._seen: list[_Seen] = []
        self._names = {2 * v: name for name, v in system.variables().items()}
        self._taken = set(system.components)
        self._group_count = 0
        self._outermost = system.stages[-1].node_names

    def narrate(self, chances: Probabilities) -> tuple[Quantity, Quantity, list[ReductionStep]]:
        """The reliability, the unreliability and the steps."""
        circuit = self.record()
        gates = circuit.live_gates([circuit.output, *(x for s in self._seen for x in _literals(s))])
        by_literal = circuit.replay(gates, *chances.at(slice(None)), self._budget)

        def chance(literal: int) -> Quantity:
            return chances.shaped(np.minimum(by_literal[literal], 1.0))

        # A step that only moves a component onto its own wire is no news.
        told = [s for s in self._seen if s.step.inputs and s.step.inputs != s.step.outputs]
        steps = [self._told(seen, chance) for seen in told]
        return chance(circuit.output), chance(circuit.output ^ 1), steps

    def _observer(self, stage: Stage) -> Observer:
        def observe(step: Step, factors: list[int], core: Callable[[], Core]) -> None:
            is_small = len(stage.links) <= _MOST_LINKS_PICTURED
            self._seen.append(
                _Seen(stage, step, *((factors[:], core()) if is_small else ([], None)))
            )

        return observe

    def _module(self, stage: Stage, core: Core) -> int:
        """Ends the story of each network with the group that stands for it."""
        first, irreducible = len(self._seen), len(self.irreducible)
        literal = super()._module(stage, core)
        steps = [seen.step for seen in self._seen[first:]]
        factors = [x for step in steps if step.rule == "required" for x in step.inputs]
        factors += [
            step.outputs[0] for step in steps if step.rule in ("terminal", "vote") and step.outputs
        ]
        if len(self.irreducible) > irreducible:
            parts = tuple(x for core in self.irreducible[irreducible:] for x in core.inputs())
            last = Step("solved", (), (*factors, *parts), (literal,))
        else:
            last = Step("product", (), tuple(factors), (literal,))
        if factors == [literal] and steps[-1].rule == "required":
            self._seen.pop()  # all is in one group already
        elif literal > FALSE and (
            last.rule == "product" or stage.node_names is not self._outermost
        ):
            self._observer(stage)(last, [literal], lambda: Core([], SOURCE, {}, 0))
        return literal

    def _irreducible(self, stage: Stage, core: Core) -> int:
        self.irreducible.append(core)
        return super()._irreducible(stage, core)

    def _name(self, literal: int) -> str:
        if literal ^ 1 in self._names:
            return f"not {self._names[literal ^ 1]}"
        while literal not in self._names:
            self._group_count += 1
            if f"G{self._group_count}" not in self._taken:
                self._names[literal] = f"G{self._group_count}"
        return self._names[literal]

    def _told(self, seen: _Seen, chance: Callable[[int], Quantity]) -> ReductionStep:
        step = seen.step
        components = tuple(self._name(x) for x in sorted(step.inputs))
        groups = {self._name(x): chance(x) for x in step.outputs if x not in step.inputs}
        nodes = [str(node_namer(seen.stage)(node)) for node in step.nodes]
        description = _description(step.rule, components, nodes, groups)
        network = None if seen.core is None else self._network(seen, seen.core, chance)
        return ReductionStep(step.rule, components, groups, description, network)

    def _network(self, seen: _Seen, core: Core, chance: Callable[[int], Quantity]) -> Network:
        """The required factors in series, and then what is left of the graph."""
        name = node_namer(seen.stage)
        net = Network(name(core.source))
        net.add_node(net.source)
        for u, v, ahead, back, shared in core.wires:
            for tail, head, literal in [(u, v, ahead), (v, u, back)][: 1 + (ahead != back)]:
                if literal != FALSE:
                    ends = name(tail), name(head)
                    self._add_chain(net, ends, (literal, *shared), ahead != back, chance)
        if FALSE in seen.factors or sum(core.weights.values()) < core.required:
            _set_goal(net, {_unused("cut off", net): 1}, 1)
        elif core.required <= 0:
            _set_goal(net, {net.source: 1}, 1)
        else:
            _set_goal(net, {name(node): w for node, w in core.weights.items()}, core.required)
        if without_constants(tuple(seen.factors)):
            ends = _unused(name(SOURCE), net), net.source
            self._add_chain(net, ends, tuple(seen.factors), False, chance)
            net.source = ends[0]
        return net

    def _add_chain(
        self,
        net: Network,
        ends: tuple[Node, Node],
        literals: tuple[int, ...],
        directed: bool,
        chance: Callable[[int], Quantity],
    ) -> None:
        literals = without_constants(literals)
        if not literals:
            net.add_edge(*ends, directed=directed)
            return
        joints = [
            ends[0],
            *(("joint", len(net.edges), i) for i in range(1, len(literals))),
            ends[1],
        ]
        for literal, (u, v) in zip(literals, pairwise(joints), strict=True):
            self._name(literal)
            named = literal if literal in self._names else literal ^ 1
            is_weak = np.all(np.less(chance(named), 0.5))  # the smaller chance has the digits
            model = Fixed(chance(named)) if is_weak else Fixed(failure=chance(named ^ 1))
            net.add_edge(
                u, v, self._names[named], model, directed=directed, negated=named != literal
            )


def _literals(seen: _Seen) -> list[int]:
    return [*seen.step.outputs, *seen.factors, *(seen.core.inputs() if seen.core else ())]


def _unused(node: Node, net: Network) -> Node:
    while node in net.nodes:
        node = f"{node}'"
    return node


def _set_goal(net: Network, weights: dict[Node, int], required: int) -> None:
    terminals = list(weights)
    for node in terminals:
        net.add_node(node)
    if required < sum(weights.values()):
        net.require = required
        for node, weight in weights.items():
            for _ in range(weight - 1):  # a node that stands for several terminals
                terminals.append(_unused(node, net))
                net.add_edge(node, terminals[-1])
    net.terminals = terminals


def _description(
    rule: str, components: Sequence[str], nodes: Sequence[str], groups: dict[str, Quantity]
) -> str:
    names = " and ".join(components) if len(components) <= 2 else ", ".join(components[:8])
    names += ", ..." if len(components) > 8 else ""
    new = [f"{name} = {cell_text(reliability)}" for name, reliability in groups.items()]
    outcome = f": {', '.join(new)}" if new else ""
    if rule == "irrelevant":
        return f"Drop {names}, on no path from the source to a terminal"
    if rule == "required":
        return f"{names}: needed by its network whatever else works, so set aside as a factor"
    if rule == "product":
        return f"The product of the factors {names}{outcome}"
    if rule == "solved":
        return f"The block of {names} does not reduce, and is solved whole{outcome}"
    if rule == "terminal":
        return (
            f"Terminal {nodes[1]} needs one of {names}, a factor; given that, both join "
            f"{nodes[0]} to {nodes[2]}{outcome}"
        )
    if rule == "vote":
        return f"Enough of {names} must work{outcome}"
    return f"{names} in {rule}{outcome}"
