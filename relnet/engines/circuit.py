"""The record of an exact solution, which can be replayed with any probabilities.

A circuit extends the numbering of variables in `relnet.network.flat`: each gate defines one more.
Every variable has two chances, of being true and of being false, stored under its two literals.
Both are sums of products of chances, so neither loses precision when it is tiny.
"""

from __future__ import annotations

import enum
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.conditionals import Conditionals
from relnet.garbage import collection_paused
from relnet.models.base import Floats
from relnet.models.resolution import Probabilities
from relnet.network.flat import FALSE, TRUE

_MOST_NUMBERS = 2e7  # held at once; more points than this allows are replayed in turns


class Solver(Protocol):
    """Solves a part that is no simple gate. Its `inputs` are independent literals."""

    method: str
    inputs: tuple[int, ...]

    def chances(self, true: Floats, false: Floats, budget: Budget) -> tuple[Floats, Floats]:
        """Both chances at each point, from those of the inputs (inputs by points)."""

    def conditionals(self, true: Floats, false: Floats, budget: Budget) -> Conditionals:
        """The same with each input held true, and held false: arrays of inputs by points."""


class Kind(enum.Enum):
    BOTH = enum.auto()
    BOTH_GIVEN_EITHER = enum.auto()
    CHOICE = enum.auto()
    SOLVED = enum.auto()


class Gate(NamedTuple):
    kind: Kind
    inputs: tuple[int, ...]
    solver: Solver | None = None


class Circuit:
    """Gates over the components. Equal gates are stored once, so equal parts get equal literals."""

    def __init__(self, component_count: int) -> None:
        self.component_count = component_count
        self.output = TRUE
        self.gates: list[Gate] = []
        self._literals: dict[Gate, int] = {}

    def both(self, a: int, b: int) -> int:
        """Independent `a` and `b` in series."""
        a, b = (a, b) if a < b else (b, a)
        if a <= FALSE:
            return b if a == TRUE else FALSE
        return self._add(Gate(Kind.BOTH, (a, b)))

    def either(self, a: int, b: int) -> int:
        """Independent `a` and `b` in parallel."""
        return self.both(a ^ 1, b ^ 1) ^ 1

    def all_of(self, literals: Iterable[int]) -> int:
        result = TRUE
        for literal in literals:
            result = self.both(result, literal)
        return result

    def both_given_either(self, a: int, b: int) -> int:
        """A new variable with the chance that `a` and `b` hold, knowing that one of them does."""
        a, b = (a, b) if a < b else (b, a)
        return b if a == TRUE else self._add(Gate(Kind.BOTH_GIVEN_EITHER, (a, b)))

    def choice(self, key: int, if_true: int, if_false: int) -> int:
        """One of two outcomes, neither of which depends on `key`."""
        if if_true == if_false:
            return if_true
        return self._add(Gate(Kind.CHOICE, (key, if_true, if_false)))

    def solved(self, solver: Solver) -> int:
        return self._add(Gate(Kind.SOLVED, solver.inputs, solver))

    @collection_paused()
    def live_gates(self, outputs: Iterable[int] | None = None) -> list[tuple[int, Gate]]:
        """The gates that the output depends on, in order, each with its literal."""
        needed = {literal | 1 for literal in ([self.output] if outputs is None else outputs)}
        live = []
        for index in reversed(range(len(self.gates))):
            literal = self._literal_of(index)
            if literal | 1 in needed:
                live.append((literal, self.gates[index]))
                needed.update(x | 1 for x in self.gates[index].inputs)
        return live[::-1]

    def solvers(self) -> list[Solver]:
        return [gate.solver for _, gate in self.live_gates() if gate.solver is not None]

    def evaluate(self, probabilities: Probabilities, budget: Budget) -> tuple[Floats, Floats]:
        """The reliability and the unreliability at each point."""
        result = np.empty((2, probabilities.point_count))
        gates = self.live_gates()
        for points in self.turns(probabilities.point_count, budget):
            if points.start:
                budget.check_time()
            chance = self.replay(gates, *probabilities.at(points), budget)
            result[0, points], result[1, points] = chance[self.output], chance[self.output ^ 1]
        np.minimum(result, 1.0, out=result)  # sums can round to just above 1
        return result[0], result[1]

    def turns(self, point_count: int, budget: Budget, copies: int = 1) -> Iterator[slice]:
        """Groups of points that are small enough to replay together."""
        width = max(
            1,
            int(
                budget.numbers_at_once(_MOST_NUMBERS) / copies // self._literal_of(len(self.gates))
            ),
        )
        return (slice(start, start + width) for start in range(0, point_count, width))

    def replay(
        self, gates: Sequence[tuple[int, Gate]], working: Floats, failed: Floats, budget: Budget
    ) -> list[Any]:
        """The chance of every literal: floats for one point, as they are faster, else arrays."""
        point_count = working.shape[1]
        end = self._literal_of(0)
        chance: list[Any] = [None] * self._literal_of(len(self.gates))
        chance[:2] = (1.0, 0.0) if point_count == 1 else np.repeat([[1.0], [0.0]], point_count, 1)
        chance[2:end:2], chance[3:end:2] = _rows(working), _rows(failed)
        for literal, (kind, inputs, solver) in gates:
            if literal % 2048 == 0:
                budget.check_time()
            if solver is None:
                chance[literal : literal + 2] = _RULES[kind](chance, *inputs)
            else:
                outcome = solver.chances(*stacked(chance, inputs, point_count), budget)
                chance[literal : literal + 2] = _rows(np.array(outcome))
        return chance

    def _literal_of(self, gate_index: int) -> int:
        return 2 * (self.component_count + 1 + gate_index)

    def _add(self, gate: Gate) -> int:
        literal = self._literals.get(gate)
        if literal is None:
            literal = self._literals[gate] = self._literal_of(len(self.gates))
            self.gates.append(gate)
        return literal


def stacked(chance: Sequence[Any], inputs: Sequence[int], points: int) -> tuple[Floats, Floats]:
    """The chances that `inputs` are true, and false, as arrays of inputs by points."""
    true = np.array([chance[x] for x in inputs], dtype=float).reshape(len(inputs), points)
    false = np.array([chance[x ^ 1] for x in inputs], dtype=float).reshape(len(inputs), points)
    return true, false


def _rows(array: Floats) -> list[Any]:
    return array[:, 0].tolist() if array.shape[1] == 1 else list(array)


def _both(chance: Sequence[Any], a: int, b: int) -> tuple[Any, Any]:
    return chance[a] * chance[b], chance[a ^ 1] + chance[a] * chance[b ^ 1]


def _both_given_either(chance: Sequence[Any], a: int, b: int) -> tuple[Any, Any]:
    both = chance[a] * chance[b]
    one = chance[a] * chance[b ^ 1] + chance[a ^ 1] * chance[b]
    one = one + (both + one == 0)  # any value serves where the condition never holds
    return both / (both + one), one / (both + one)


def _choice(chance: Sequence[Any], key: int, if_true: int, if_false: int) -> tuple[Any, Any]:
    return (
        chance[key] * chance[if_true] + chance[key ^ 1] * chance[if_false],
        chance[key] * chance[if_true ^ 1] + chance[key ^ 1] * chance[if_false ^ 1],
    )


_RULES: dict[Kind, Any] = {
    Kind.BOTH: _both,
    Kind.BOTH_GIVEN_EITHER: _both_given_either,
    Kind.CHOICE: _choice,
}
