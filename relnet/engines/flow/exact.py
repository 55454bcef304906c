"""The exact distribution of a flow.

Each term gets a distribution for every state of its *open* components: those that also occur
outside it. A component's chances are multiplied in once all its occurrences have been joined.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relnet.engines.flow.boxes import mesh_distribution
from relnet.engines.flow.distributions import Distribution, Effort, gathered, pooled
from relnet.engines.flow.expression import Expression
from relnet.engines.flow.terms import BROKEN, Term, combined
from relnet.models.resolution import Probabilities

_WORK_OF_A_CASE = 40
_MOST_OPEN = 60


class _Table(NamedTuple):
    seen: dict[int, int]  # how many occurrences of each open component are inside
    cases: dict[tuple[bool, ...], Distribution]  # by their states, in that order


def exact_flow(flow: Expression, chances: Probabilities, effort: Effort) -> Distribution:
    solver = _Solver(flow, chances, effort)
    last_use = {part: index for index, term in enumerate(flow.terms) for part in term.parts}
    tables: dict[int, _Table] = {}
    for index, term in enumerate(flow.terms):
        tables[index] = solver.table(term, [tables[part] for part in term.parts])
        for part in term.parts:
            if last_use[part] == index:
                tables.pop(part, None)
    levels, weights = tables[len(flow.terms) - 1].cases[()]
    return gathered(np.maximum(levels, 0), weights)


def _occurrences(terms: Sequence[Term]) -> dict[int, int]:
    uses = [0] * (len(terms) - 1) + [1]
    for index in reversed(range(len(terms))):
        for part in terms[index].parts:
            uses[part] += uses[index]
    return {t.number: n for t, n in zip(terms, uses, strict=True) if t.kind == "component"}


class _Solver:
    def __init__(self, flow: Expression, chances: Probabilities, effort: Effort) -> None:
        self._chances, self._effort = chances, effort
        self._top = np.array([flow.top])
        self._certain = np.ones((1, chances.point_count))
        self._occurrences = _occurrences(flow.terms)

    def table(self, term: Term, parts: Sequence[_Table]) -> _Table:
        seen = Counter([term.number] if term.kind == "component" else [])
        for part in parts:
            seen.update(part.seen)
        still_open = {c: count for c, count in seen.items() if count < self._occurrences[c]}
        closing = [c for c in seen if c not in still_open]
        self._effort.spend(_WORK_OF_A_CASE * (2 ** min(len(seen), _MOST_OPEN) - 1))
        cases: dict[tuple[bool, ...], Distribution] = {}
        for bits in itertools.product((False, True), repeat=len(seen)):
            state = dict(zip(seen, bits, strict=True))
            if term.kind == "component":
                levels, weights = self._top if bits[0] else np.array([BROKEN]), self._certain
            else:
                inputs = [part.cases[tuple(state[c] for c in part.seen)] for part in parts]
                levels, weights = self._joined(term, inputs)
            for component in closing:
                side = self._chances.working if state[component] else self._chances.failed
                weights = weights * side[self._chances.rows[component]]
            key, new = tuple(state[c] for c in still_open), Distribution(levels, weights)
            cases[key] = pooled([cases[key], new]) if key in cases else new
            self._effort.budget.check_memory(2 * len(cases) * (weights.nbytes + 300))
        return _Table(still_open, cases)

    def _joined(self, term: Term, inputs: Sequence[Distribution]) -> Distribution:
        if term.mesh is not None:
            return mesh_distribution(term.mesh, inputs, int(self._top[0]), self._effort)
        if not inputs:
            return Distribution(combined(term, [], self._top), self._certain)
        if len(inputs) == 1:
            return gathered(combined(term, [inputs[0].levels], self._top), inputs[0].weights)
        a, b = inputs
        if term.kind == "series":
            return self._least(a, b)
        pairs, points = len(a.levels) * len(b.levels), self._certain.size
        self._effort.spend(pairs * (0.05 + points / 200))
        self._effort.budget.check_memory(pairs * (48 + 24 * points))
        levels = combined(term, [a.levels[:, None], b.levels], self._top)
        return gathered(levels.ravel(), (a.weights[:, None] * b.weights).reshape(pairs, points))

    def _least(self, a: Distribution, b: Distribution) -> Distribution:
        """The smaller of two levels, from tail sums and so without forming every pair."""
        self._effort.spend((len(a.levels) + len(b.levels)) * (0.05 + self._certain.size / 200))
        parts = []
        for own, other, ties_are_own in ((a, b, True), (b, a, False)):
            tails = np.cumsum(other.weights[::-1], axis=0)[::-1]
            above = np.searchsorted(other.levels, own.levels, "left" if ties_are_own else "right")
            kept = above < len(tails)
            parts.append(Distribution(own.levels[kept], own.weights[kept] * tails[above[kept]]))
        return pooled(parts)
