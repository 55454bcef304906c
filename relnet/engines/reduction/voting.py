"""k of n terminals on a tree. A voting block is the case of a star."""

from __future__ import annotations

import numpy as np

from relnet.engines.budget import Budget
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
        required = self.core.required
        below: dict[int, Floats] = {}
        for index, (child, parent) in enumerate(self.branches):
            budget.check_time()
            branch = self._distribution(below, child, true.shape[1]) * true[index]
            branch[0] += false[index]
            so_far = self._distribution(below, parent, true.shape[1])
            below[parent] = _capped_sum(so_far, branch, required)
        total = below[self.core.source]
        return total[required], total[:required].sum(axis=0)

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
