"""Enumeration of all component states, many at once: one bit of a long integer is one state."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.conditionals import Conditionals
from relnet.engines.core import Core
from relnet.errors import TooLargeError
from relnet.models.base import Floats
from relnet.network.flat import FALSE, TRUE

MOST_COMPONENTS = 30
_INNER_VARIABLES = 16  # vary within one integer; at 8 kB it stays in the processor's cache
_MOST_NUMBERS = 2e7
_SECONDS_A_STATE = 2e-9
_SECONDS_A_STATE_AND_WIRE = 4e-11


class Enumeration:
    """Sums the probabilities of the states in which the core works, and of the others."""

    method = "enumeration"

    def __init__(self, core: Core) -> None:
        self.inputs = core.inputs()
        if len(self.inputs) > MOST_COMPONENTS:
            raise TooLargeError(
                f"Enumeration takes at most {MOST_COMPONENTS} components in one network, and this "
                f"has {len(self.inputs):,}."
            )
        self._core = core
        self._arcs: dict[int, list[tuple[int, tuple[int, ...]]]] = {}
        for u, v, ahead, back, shared in core.wires:
            for tail, head, literal in ((u, v, ahead), (v, u, back)):
                if literal != FALSE:
                    needs = shared if literal == TRUE else (literal, *shared)
                    self._arcs.setdefault(tail, []).append((head, needs))

    @staticmethod
    def seconds(core: Core) -> float:
        """Roughly how long `core` would take."""
        count = len(core.inputs())
        if count > MOST_COMPONENTS:
            return float("inf")
        return 2.0**count * (_SECONDS_A_STATE + _SECONDS_A_STATE_AND_WIRE * len(core.wires))

    def chances(self, true: Floats, false: Floats, budget: Budget) -> tuple[Floats, Floats]:
        width = max(
            1, int(budget.numbers_at_once(_MOST_NUMBERS) / 2 ** ((len(self.inputs) + 3) // 2))
        )
        turns = [slice(start, start + width) for start in range(0, true.shape[1], width)]
        totals = np.hstack([self._totals(true[:, turn], false[:, turn], budget) for turn in turns])
        return totals[0], totals[1]

    def _totals(self, true: Floats, false: Floats, budget: Budget) -> Floats:
        inner = min(len(self.inputs), _INNER_VARIABLES)
        low = inner // 2
        everything = (1 << (1 << inner)) - 1
        holds = {x: _counting_pattern(bit, inner) for bit, x in enumerate(self.inputs[:inner])}
        holds.update({x ^ 1: pattern ^ everything for x, pattern in holds.items()})
        low_weights, middle_weights, outer_weights = (
            _state_weights(true[part], false[part])
            for part in (slice(low), slice(low, inner), slice(inner, None))
        )
        totals = np.zeros((2, true.shape[1]))
        with budget.progress("Enumerating") as report:
            for state, weight in enumerate(outer_weights):
                for bit, literal in enumerate(self.inputs[inner:]):
                    holds[literal] = everything * (state >> bit & 1)
                    holds[literal ^ 1] = holds[literal] ^ everything
                works = self._working_states(holds, everything)
                for total, states in zip(totals, (works, works ^ everything), strict=True):
                    table = _unpacked(states, 1 << inner).reshape(-1, 1 << low)
                    total += weight * (middle_weights * (table @ low_weights)).sum(axis=0)
                budget.check_time()
                report((state + 1) / len(outer_weights))
        return totals

    def conditionals(self, true: Floats, false: Floats, budget: Budget) -> Conditionals:
        """One pass, with each input held true and then false as further points."""
        count, points = true.shape
        held_true, held_false = (np.tile(x[:, None, None], (1, 2, count, 1)) for x in (true, false))
        own = np.arange(count)
        held_true[own, 0, own] = held_false[own, 1, own] = 1.0
        held_true[own, 1, own] = held_false[own, 0, own] = 0.0
        outcomes = self.chances(held_true.reshape(count, -1), held_false.reshape(count, -1), budget)
        works, fails = (outcome.reshape(2, count, points) for outcome in outcomes)
        return Conditionals.by_subtraction(works[0], fails[0], works[1], fails[1])

    def _working_states(self, holds: dict[int, int], everything: int) -> int:
        core = self._core
        reached = {core.source: everything}
        queue, queued = deque([core.source]), {core.source}
        while queue:
            tail = queue.popleft()
            queued.remove(tail)
            for head, needs in self._arcs.get(tail, ()):
                arriving, before = reached[tail], reached.get(head, 0)
                for literal in needs:
                    arriving &= holds[literal]
                reached[head] = arriving | before
                if head not in queued and reached[head] != before:
                    queued.add(head)
                    queue.append(head)
        votes = (
            reached.get(node, 0) for node, weight in core.weights.items() for _ in range(weight)
        )
        return _at_least(core.required, votes, everything)


def _counting_pattern(bit: int, bits: int) -> int:
    """The set of the numbers below 2**`bits` that have `bit` set."""
    pattern = ((1 << (1 << bit)) - 1) << (1 << bit)
    for doubling in range(bit + 1, bits):
        pattern |= pattern << (1 << doubling)
    return pattern


def _state_weights(true: Floats, false: Floats) -> Floats:
    weights = np.ones((1, true.shape[1]))
    for if_true, if_false in zip(true, false, strict=True):
        weights = np.concatenate([weights * if_false, weights * if_true])
    return weights


def _unpacked(states: int, count: int) -> Floats:
    packed = np.frombuffer(states.to_bytes((count + 7) // 8, "little"), dtype=np.uint8)
    return np.unpackbits(packed, count=count, bitorder="little").astype(float)


def _at_least(required: int, votes: Iterable[int], everything: int) -> int:
    """Counts in binary, one integer a digit, from a start that overflows at `required`."""
    if required <= 0:
        return everything
    width = required.bit_length()
    digits = [everything * ((2**width - required) >> place & 1) for place in range(width)]
    enough = 0
    for carry in votes:
        for place, digit in enumerate(digits):
            digits[place], carry = digit ^ carry, digit & carry
        enough |= carry
    return enough
