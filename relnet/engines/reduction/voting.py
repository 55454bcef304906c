"""k of n terminals on a tree. A voting block is the case of a star."""

from __future__ import annotations

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.conditionals import Conditionals
from relnet.engines.core import Core
from relnet.models.base import Floats


class TreeVote:
    """Convolves the distributions of the weight reached in each branch, from the leaves in."""

    method = "reduction"

    @staticmethod
    def applies_to(core: Core) -> bool:
        """Whether a connected `core` is a tree of independent wires."""
        return len(core.wires) == len(core.nodes()) - 1 and not any(w[4] for w in core.wires)

    def __init__(self, core: Core) -> None:
        rank = {node: position for position, node in enumerate(core.breadth_first())}
        branches = [
            (v, u, ahead) if rank[u] < rank[v] else (u, v, back)
            for u, v, ahead, back, _ in core.wires
        ]
        branches.sort(key=lambda branch: -rank[branch[0]])
        self.core = core
        self.branches = [(child, parent) for child, parent, _ in branches]  # outermost first
        self.inputs = tuple(literal for _, _, literal in branches)

    def chances(self, true: Floats, false: Floats, budget: Budget) -> tuple[Floats, Floats]:
        total = self._convolve(true, false, budget, None)
        return total[self.core.required], total[: self.core.required].sum(axis=0)

    def conditionals(self, true: Floats, false: Floats, budget: Budget) -> Conditionals:
        """Goes back out from the source with, for each weight that a part might bring, the chance
        of working, the chance of failing, and the chance that one more would tip the vote."""
        required, points = self.core.required, true.shape[1]
        kept: list[tuple[Floats, Floats, Floats]] = []
        self._convolve(true, false, budget, kept)
        counts = np.arange(required + 1)[:, None] + np.zeros(points)
        seed = [counts == required, counts < required, counts == required - 1]
        outlook = {self.core.source: np.array(seed, dtype=float)}
        found = np.zeros((6, len(self.branches), points))
        for index, (child, parent) in reversed(list(enumerate(self.branches))):
            budget.check_time()
            inner, branch, so_far = kept.pop()
            through = _outlook_beside(outlook[parent], so_far, len(branch))
            outlook[parent] = _outlook_beside(outlook[parent], branch, len(so_far))
            found[:2, index] = (through[:2] * inner).sum(axis=1)
            found[2:4, index] = through[:2, 0]
            found[4, index] = (np.cumsum(through[2, :-1], axis=0) * inner[1:]).sum(axis=0)
            outlook[child] = through * true[index]
            outlook[child][:2] += through[:2, :1] * false[index]
        return Conditionals(*found)

    def _convolve(
        self,
        true: Floats,
        false: Floats,
        budget: Budget,
        kept: list[tuple[Floats, Floats, Floats]] | None,
    ) -> Floats:
        below: dict[int, Floats] = {}
        held = 0
        for index, (child, parent) in enumerate(self.branches):
            budget.check_time()
            inner = self._distribution(below, child, true.shape[1])
            branch = inner * true[index]
            branch[0] += false[index]
            so_far = self._distribution(below, parent, true.shape[1])
            below[parent] = _capped_sum(so_far, branch, self.core.required)
            if kept is not None:
                kept.append((inner, branch, so_far))
                held += 2 * inner.nbytes + so_far.nbytes
                budget.check_memory(held)
        return below[self.core.source]

    def _distribution(self, below: dict[int, Floats], node: int, points: int) -> Floats:
        if node in below:
            return below.pop(node)
        alone = np.zeros((min(self.core.weights.get(node, 0), self.core.required) + 1, points))
        alone[-1] = 1.0
        return alone


def _capped_sum(first: Floats, second: Floats, cap: int) -> Floats:
    """The distribution of the sum of two counts; its row `cap` means that many or more."""
    short, long = sorted((first, second), key=len)
    total = np.zeros((len(short) + len(long) - 1, long.shape[1]))
    for count, chance in enumerate(short):
        total[count : count + len(long)] += chance * long
    if len(total) > cap + 1:
        total[cap] = total[cap:].sum(axis=0)
    return total[: cap + 1]


def _outlook_beside(outlook: Floats, other: Floats, length: int) -> Floats:
    """From the outlook for a sum of two counts to that for one, whose partner is `other`."""
    missing = length + len(other) - 1 - outlook.shape[1]
    if missing > 0:  # these sums were capped
        outlook = np.pad(outlook, ((0, 0), (0, missing), (0, 0)), mode="edge")
    if length <= len(other):
        sums = [(outlook[:, c : c + len(other)] * other).sum(axis=1) for c in range(length)]
        return np.stack(sums, axis=1)
    return np.asarray(sum(outlook[:, c : c + length] * other[c] for c in range(len(other))))
