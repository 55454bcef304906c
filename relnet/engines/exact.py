"""Records a system's exact solution as a circuit, module by module."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from relnet.engines.budget import Budget
from relnet.engines.circuit import Circuit, Solver
from relnet.engines.core import Core, core_of
from relnet.engines.decomposition import decompose
from relnet.engines.elimination.solver import Elimination
from relnet.engines.enumeration import Enumeration
from relnet.engines.reduction.reduce import reduce
from relnet.engines.reduction.rules import Observer
from relnet.errors import TooLargeError, listing
from relnet.garbage import collection_paused
from relnet.network.elements import Node
from relnet.network.flat import TRUE, Stage, System, conditioned
from relnet.network.modules import modules, shared_with_wide_votes

_NOTICEABLE_SECONDS = 0.01
_QUICK_SECONDS = 0.3
_MANY_WIRES_AN_INPUT = 4
_MOST_OWN_KEYS = 8


class Recorder:
    """Builds `circuit` by one exact method. Subclasses may watch, or take over what is left."""

    def __init__(
        self, system: System, method: str, budget: Budget, read_once: bool = False
    ) -> None:
        self.circuit = Circuit(len(system.components))
        self._system, self._method = system, method
        self._budget, self._read_once = budget, read_once

    @collection_paused()
    def record(self, keys: Sequence[int] = ()) -> Circuit:
        """`keys` are variables to decompose on before anything else."""
        if not keys and self._method in ("exact", "decomposition"):
            shared = shared_with_wide_votes(self._system)
            keys = shared if len(shared) <= _MOST_OWN_KEYS else ()
        self.circuit.output = self._split(self._system, keys)
        return self.circuit

    def _split(self, system: System, keys: Sequence[int]) -> int:
        if not keys:
            return self._whole(system)
        outcomes = [self._split(conditioned(system, {keys[0]: x}), keys[1:]) for x in (True, False)]
        return self.circuit.choice(2 * keys[0], *outcomes)

    def _whole(self, system: System) -> int:
        solved: dict[int, int] = {}
        literal = TRUE
        for variable, stage in modules(system).items():
            literal = solved[variable] = self._module(stage, core_of(stage, solved))
        return literal

    def _module(self, stage: Stage, core: Core) -> int:
        if self._method == "enumeration":
            return self.circuit.solved(Enumeration(core))
        factor, rest = reduce(
            core,
            self.circuit,
            self._budget,
            read_once=self._read_once,
            observer=self._observer(stage),
        )
        return factor if rest is None else self.circuit.both(factor, self._irreducible(stage, rest))

    def _observer(self, stage: Stage) -> Observer | None:
        return None

    def _irreducible(self, stage: Stage, core: Core) -> int:
        if self._method == "reduction":
            raise TooLargeError(_what_is_left(stage, core, self._system.components))
        if self._method == "decomposition":
            return decompose(core, self.circuit, self._budget)
        return self.circuit.solved(self._best_solver(core))

    def _best_solver(self, core: Core) -> Solver:
        """Elimination, unless a few components are spread over so many wires that it is slower."""
        may_enumerate = self._method == "exact"
        enumerating = Enumeration.seconds(core) if may_enumerate else math.inf
        if (
            len(core.wires) > _MANY_WIRES_AN_INPUT * len(core.inputs())
            and enumerating < _QUICK_SECONDS
        ):
            return Enumeration(core)
        can_enumerate = 2 * enumerating < self._budget.seconds_left
        budget = (
            self._budget.at_most(max(enumerating, _QUICK_SECONDS))
            if can_enumerate
            else self._budget
        )
        try:
            elimination = Elimination.planned(core, budget)
        except TooLargeError:
            if enumerating >= self._budget.seconds_left:
                raise
            return Enumeration(core)
        is_slower = elimination.seconds > max(enumerating, _NOTICEABLE_SECONDS)
        return Enumeration(core) if is_slower else elimination


def node_namer(stage: Stage) -> Callable[[int], Node]:
    """Gives the user's name of a node; nodes from inside nested networks have none."""
    names = stage.node_names
    return lambda node: names[node] if node < len(names) else f"inner {node - len(names) + 1}"


def _what_is_left(stage: Stage, core: Core, components: Sequence[str]) -> str:
    name = node_namer(stage)
    edges = [(name(u), name(v)) for u, v, *_ in core.wires]
    variables = sorted({x >> 1 for wire in core.wires for x in wire[4]})
    shared = [components[v - 1] for v in variables if v <= len(components)]
    return (
        f"The network does not reduce. What is left has {len(edges):,} edges on "
        f"{len(core.nodes()):,} nodes: {listing(edges, 8)}."
        + (f" They share the components {listing(shared)}." if shared else "")
    )
