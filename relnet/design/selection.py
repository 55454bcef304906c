"""Choosing at most one alternative for each component, within a budget."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relnet.design.amounts import exact_array
from relnet.design.scoring import Scorer, log_odds
from relnet.design.search import TIE, Plans, best_plan, sampled_pairs
from relnet.errors import TooLargeError
from relnet.models.base import Floats

_GREEDY_SHARE = 0.4  # of the time, after which a greedy start is finished in one step


class Alternative(NamedTuple):
    component: int
    cost: int
    working: float
    failed: float


class Selection(NamedTuple):
    taken: list[int]
    outcome: tuple[float, float]
    is_proved: bool


def best_selection(scorer: Scorer, alternatives: Sequence[Alternative], budget: int) -> Selection:
    """The cheapest of the most reliable sets of `alternatives`, by their positions."""
    offers: dict[int, list[int]] = {}
    for number in sorted(range(len(alternatives)), key=lambda n: alternatives[n].cost):
        if alternatives[number].cost <= budget:
            offers.setdefault(alternatives[number].component, []).append(number)
    if not offers:
        return Selection([], scorer.before, True)
    # There is no bound while a component that may help or harm is open, so those come first.
    # Then the dearest, since a short budget tightens the bound.
    varied = sorted(
        offers, key=lambda c: (scorer.directions[c] != 0, -alternatives[offers[c][-1]].cost)
    )
    space = _Choices(scorer, [[alternatives[n] for n in offers[c]] for c in varied], budget)
    plan, is_proved = space.best()
    taken = [offers[c][choice - 1] for c, choice in zip(varied, plan, strict=True) if choice]
    outcome = scorer.outcome(varied, space.table[:, space.slots, plan])
    return Selection(sorted(taken), outcome, is_proved)


class _Choices:
    """A decision for each component: 0 leaves it alone, and its alternatives follow by cost."""

    def __init__(self, scorer: Scorer, offers: list[list[Alternative]], budget: int) -> None:
        self.scorer, self.budget = scorer, budget
        self.varied = [offer[0].component for offer in offers]
        self.slots = np.arange(len(offers))
        self.nothing = np.zeros(len(offers), dtype=np.int32)
        width = 1 + max(map(len, offers))
        self.table = np.repeat(scorer.present[:, self.varied, None], width, axis=2)
        self.price = exact_array(
            [[0] + [budget + 1] * (width - 1)] * len(offers), (budget + 1) * len(offers)
        )
        for slot, offer in enumerate(offers):
            for choice, (_, cost, working, failed) in enumerate(offer, 1):
                self.price[slot, choice], self.table[:, slot, choice] = cost, (working, failed)
        self.moves = np.argwhere(self.price <= budget)
        directions = np.array([scorer.directions[c] for c in self.varied])
        self.unbounded = int(np.sum(directions == 0))
        worth = log_odds(*self.table) * np.where(directions < 0, -1, 1)[:, None]
        self.best_up_to = np.stack([worth[:, : n + 1].argmax(1) for n in range(width)], axis=1)

    def best(self) -> tuple[Plans, bool]:
        ideal = self._each_at_its_best(self.nothing[None], 0)[0]
        if self.costs(ideal[None])[0] > self.budget:
            return best_plan(self, self.nothing, self._greedy_starts(ideal), self.scorer.clock)
        with contextlib.suppress(TooLargeError):
            savings = np.argwhere(self.price < self.price[self.slots, ideal][:, None])
            if not self.unbounded and (self._effects(ideal, savings)[0] < -TIE).all():
                return ideal, True  # nothing is better, and every saving loses something
        return best_plan(self, self.nothing, [ideal], self.scorer.clock)

    def merits(self, plans: Plans) -> Floats:
        return self.scorer.merits(self.varied, self.table, plans)

    def costs(self, plans: Plans) -> NDArray[Any]:
        return np.asarray(self.price[self.slots, plans].sum(axis=1))

    def extended(self, plans: Plans, depth: int) -> Plans:
        self.scorer.clock.check_time()
        left = self.budget - self.costs(plans)
        parents, choices = np.nonzero(self.price[depth] <= left[:, None])
        children = plans[parents]
        children[:, depth] = choices
        return children

    def idealised(self, plans: Plans, depth: int) -> Plans | None:
        return None if depth < self.unbounded else self._each_at_its_best(plans, depth)

    def neighbours(self, plan: Plans, most: int, rng: np.random.Generator) -> Plans:
        """Change one decision, perhaps giving up another purchase to pay for it."""
        bought = np.flatnonzero(plan)
        drops, picks = sampled_pairs(len(bought) + 1, len(self.moves), most, rng)
        near = np.tile(plan, (len(picks), 1))
        dropping = np.flatnonzero(drops)
        near[dropping, bought[drops[dropping] - 1]] = 0
        near[np.arange(len(picks)), self.moves[picks, 0]] = self.moves[picks, 1]
        return near[self.costs(near) <= self.budget]

    def _greedy_starts(self, ideal: Plans) -> Iterator[Plans]:
        yield self._built_up()
        yield self._pared_down(ideal)

    def _each_at_its_best(self, plans: Plans, depth: int) -> Plans:
        """Every open decision gets the best that the money left could buy for it alone."""
        left = self.budget - self.costs(plans)
        dearest = (self.price[depth:] <= left[:, None, None]).sum(axis=2) - 1
        ideal = plans.copy()
        ideal[:, depth:] = self.best_up_to[self.slots[depth:], dearest]
        return ideal

    def _built_up(self) -> Plans:
        """Keep buying whatever gains most for its cost."""
        plan, clock = self.nothing.copy(), self.scorer.clock
        while True:
            is_last = clock.elapsed > _GREEDY_SHARE * clock.seconds
            extra = self.price - self.price[self.slots, plan][:, None]
            left = self.budget - self.costs(plan[None])[0]
            moves = np.argwhere((extra > 0) & (extra <= left) & (self.price <= self.budget))
            gains, rates = self._effects(plan, moves)
            useful = [move for move in np.argsort(-rates, kind="stable") if gains[move] > TIE]
            for slot, choice in moves[useful if is_last else useful[:1]]:
                change = self.price[slot, choice] - self.price[slot, plan[slot]]
                if 0 < change <= left:
                    plan[slot], left = choice, left - change
            if is_last or not useful:
                return plan

    def _pared_down(self, plan: Plans) -> Plans:
        """Keep giving up whatever loses least for its cost. This finds sets that work together."""
        while self.costs(plan[None])[0] > self.budget:
            moves = np.argwhere(self.price < self.price[self.slots, plan][:, None])
            slot, choice = moves[np.argmax(self._effects(plan, moves)[1])]
            plan[slot] = choice
        return plan

    def _effects(self, plan: Plans, moves: NDArray[np.intp]) -> tuple[Floats, Floats]:
        """The gain in merit by each move, and that over the money which the move shifts."""
        plans = np.tile(plan, (len(moves) + 1, 1))
        plans[np.arange(1, len(plans)), moves[:, 0]] = moves[:, 1]
        merits, costs = np.clip(self.merits(plans), -1e4, 1e4), self.costs(plans)
        gains = merits[1:] - merits[0]
        return gains, gains / np.asarray(abs(costs[1:] - costs[0]) / (self.budget + 1), dtype=float)
