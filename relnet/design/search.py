"""The search for the best plan: local improvement for good plans, branch and bound for proof.

A plan is a row of small integers, one for each decision. Plans are always scored in batches.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from relnet.engines.budget import Budget
from relnet.engines.options import Options
from relnet.errors import TooLargeError
from relnet.models.base import Floats

Plans: TypeAlias = NDArray[np.int32]

TIE = 1e-12  # merits are logarithms of odds, so this is a relative difference
_MOST_AT_ONCE = 2048
_RESTART_SHARE = 0.3  # of the time, once a proof has not come at once
_QUICK_PROOF = 50  # batches


class Space(Protocol):
    """The plans to choose among."""

    def merits(self, plans: Plans) -> Floats:
        """Higher is better. Raises `TooLargeError` when the time is up."""

    def costs(self, plans: Plans) -> NDArray[Any]:
        """What settles ties. Decisions still open are 0, and cost nothing."""

    def extended(self, plans: Plans, depth: int) -> Plans:
        """Every allowed way to make decision `depth` in plans that are decided up to there."""

    def idealised(self, plans: Plans, depth: int) -> Plans | None:
        """Plans at least as good as any way to decide from `depth` on; None if none are known."""

    def neighbours(self, plan: Plans, most: int, rng: np.random.Generator) -> Plans:
        """Allowed plans that differ a little: all of them, or a sample of about `most`."""


def clock_for(time_limit: float | None, default: float = 30.0) -> Budget:
    return Budget(Options(time_limit=time_limit).time_limit or default)


def standing(is_optimal: bool) -> str:
    return "proved optimal" if is_optimal else "the best found, not proved optimal"


def best_plan(
    space: Space, present: Plans, starts: Iterable[Plans], clock: Budget
) -> tuple[Plans, bool]:
    """The best plan, which is `present` unless one beats it, and whether that is proved."""
    search = _Search(space, present)
    with contextlib.suppress(TooLargeError):
        search.offer(present[None])
        for start in starts:
            search.climb(start)
        restarting = 0.0
        for batches, _ in enumerate(search.branch_and_bound()):
            if batches > _QUICK_PROOF and restarting < _RESTART_SHARE * clock.elapsed:
                began = clock.elapsed
                search.climb(search.shaken())
                restarting += clock.elapsed - began
        return search.plan, True
    return search.plan, False


def sampled_pairs(
    first: int, second: int, most: int, rng: np.random.Generator
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """All pairs of an index below `first` and one below `second`, or `most` at random."""
    count = first * second
    picks = np.arange(count) if count <= most else rng.integers(count, size=most)
    return picks // max(second, 1), picks % max(second, 1)


def _beats(merit: Any, cost: Any, rival_merit: float, rival_cost: Any) -> Any:
    return (merit > rival_merit + TIE) | ((merit >= rival_merit - TIE) & (cost < rival_cost))


class _Search:
    def __init__(self, space: Space, present: Plans) -> None:
        self.space, self.plan = space, present
        self.merit, self.cost = -np.inf, space.costs(present[None])[0]
        self.rng = np.random.default_rng(0)

    def offer(self, plans: Plans) -> tuple[Plans, float, Any]:
        """The best of `plans`, with its merit and cost. It is kept if it is the best so far."""
        merits, costs = self.space.merits(plans), self.space.costs(plans)
        tied = np.flatnonzero(merits >= merits.max() - TIE)
        best = tied[np.argmin(costs[tied])]
        if _beats(merits[best], costs[best], self.merit, self.cost):
            # The higher merit stays, or a run of near ties could drift downwards.
            self.merit = max(self.merit, merits[best])
            self.plan, self.cost = plans[best], costs[best]
        return plans[best], merits[best], costs[best]

    def climb(self, start: Plans) -> None:
        plan, merit, cost = self.offer(start[None])
        while len(near := self.space.neighbours(plan, _MOST_AT_ONCE, self.rng)):
            plan, new_merit, new_cost = self.offer(near)
            if not _beats(new_merit, new_cost, merit, cost):
                return
            merit, cost = max(merit, new_merit), new_cost

    def shaken(self) -> Plans:
        plan = self.plan
        for _ in range(self.rng.integers(2, 4 + len(plan) // 2)):
            if len(near := self.space.neighbours(plan, 16, self.rng)):
                plan = near[self.rng.integers(len(near))]
        return plan

    def branch_and_bound(self) -> Iterator[None]:
        """Depth first, pausing after each batch. When it ends, no plan beats the one kept."""
        width = len(self.plan)
        size = int(np.clip(5e6 // max(width, 1) ** 2, 8, _MOST_AT_ONCE))  # bounds the stack
        stack = [(0, np.zeros((1, width), dtype=np.int32))] if width else []
        while stack:
            depth, parents = stack.pop()
            plans = self.space.extended(parents, depth)
            if len(plans) and depth + 1 == width:
                self.offer(plans)
            elif len(plans):
                plans = self._promising(plans, depth + 1)
                starts = reversed(range(0, len(plans), size))
                stack += [(depth + 1, plans[start : start + size]) for start in starts]
            yield

    def _promising(self, plans: Plans, depth: int) -> Plans:
        """Those that might lead to a better plan, the likeliest first."""
        ideal = self.space.idealised(plans, depth)
        if ideal is None:
            return plans
        bounds = self.space.merits(ideal)
        kept = np.flatnonzero(_beats(bounds, self.space.costs(plans), self.merit, self.cost))
        return plans[kept[np.argsort(-bounds[kept], kind="stable")]]
