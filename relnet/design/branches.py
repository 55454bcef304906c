"""What a read-once circuit shows about positions: which are alike, and which form branches."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from relnet.design.scoring import Scorer
from relnet.engines.budget import Budget
from relnet.engines.circuit import Kind


class Branch(NamedTuple):
    """Components in series, some of them open to arrangement."""

    fixed: float  # the log reliability of the rest
    positions: list[int]


def log_reliability(working: float, failed: float) -> float:
    if failed < 0.5:
        return math.log1p(-failed)
    return math.log(working) if working else -math.inf


class Structure:
    def __init__(self, scorer: Scorer, positions: Sequence[int]) -> None:
        self._scorer = scorer
        self._live = scorer.circuit.live_gates()
        self._pairs = {x: gate.inputs for x, gate in self._live if gate.kind is Kind.BOTH}
        self._position = {2 * (index + 1): index for index in positions}
        self._affected = {literal >> 1 for literal in self._position}
        for literal, gate in self._live:
            if any(x >> 1 in self._affected for x in gate.inputs):
                self._affected.add(literal >> 1)

    def alike_positions(self) -> list[list[int]]:
        """Sets of positions in plain series or plain parallel, in which order makes no odds."""
        inner = {x for inputs in self._pairs.values() for x in inputs}
        gates = [self._factors(literal) for literal in self._pairs if literal not in inner]
        return [
            [self._position[x ^ flip] for x in factors if x ^ flip in self._position]
            for factors in gates
            for flip in (0, 1)
        ]

    def branches(self) -> list[Branch] | None:
        """The parallel branches that hold the positions, if the system gains as they do."""
        works = self._scorer.circuit.output
        while True:
            ways = [x ^ 1 for x in self._factors(works ^ 1) if x >> 1 in self._affected]
            needs = [x for way in ways for x in self._factors(way) if x >> 1 in self._affected]
            if len(needs) != 1 or needs[0] == works:
                break
            works = needs[0]
        if not needs or any(x not in self._position for x in needs):
            return None
        working, failed = self._scorer.present[:, :, None]
        chance = self._scorer.circuit.replay(self._live, working, failed, Budget())
        found = []
        for factors in map(self._factors, ways):
            rest = (x for x in factors if x not in self._position)
            fixed = math.fsum(log_reliability(chance[x], chance[x ^ 1]) for x in rest)
            found.append(Branch(fixed, [self._position[x] for x in factors if x in self._position]))
        return found if sum(len(b.positions) for b in found) == len(self._position) else None

    def _factors(self, literal: int) -> list[int]:
        """The literals that must all hold for `literal` to hold."""
        found, waiting = [], [literal]
        while waiting:
            x = waiting.pop()
            if x in self._pairs:
                waiting += self._pairs[x]
            else:
                found.append(x)
        return found


def well_ordered(
    branches: Sequence[Branch], group_of: Mapping[int, int], stock: Sequence[Sequence[float]]
) -> tuple[dict[int, int], bool]:
    """Make the strongest branch, then the strongest from what is left, and so on.

    `stock` has the log reliabilities of each group's parts, best first. Gives each position's rank
    in its group, and whether no arrangement can be better. That is so if each branch has fixed
    parts as good as the next one's, and no more positions of any group: for every k, the k
    strongest branches then have the greatest product that any k could, and the log unreliability
    is a sum of one concave function of each branch's log reliability.
    """
    used = [0] * len(stock)
    groups = range(len(stock))
    left = [(b, [sum(group_of[p] == g for p in b.positions) for g in groups]) for b in branches]

    def strength(entry: tuple[Branch, list[int]]) -> tuple[float, float, int]:
        branch, counts = entry
        parts = (x for g in groups for x in stock[g][used[g] : used[g] + counts[g]])
        return branch.fixed + math.fsum(parts), branch.fixed, -len(branch.positions)

    ranks, order = {}, []
    while left:
        order.append(max(left, key=strength))
        left.remove(order[-1])
        for position in order[-1][0].positions:
            ranks[position] = used[group_of[position]]
            used[group_of[position]] += 1
    is_proved = all(
        first.fixed >= second.fixed and all(a <= b for a, b in zip(fewer, more, strict=True))
        for (first, fewer), (second, more) in itertools.pairwise(order)
    )
    return ranks, is_proved
