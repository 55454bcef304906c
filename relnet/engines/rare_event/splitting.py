"""Multilevel splitting in time.

At time 0 every fault is present. Each goes at a random time, so that it is still there at time `t`
with its probability to the power `t`. The event is that the outcome still holds at time 1. A
population of trials is moved on level by level; those that leave the event are replaced by copies
of those still in it, and the product of the surviving shares estimates its probability.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.monte_carlo.kernels import WORDS
from relnet.engines.rare_event.event import ALL, Bits, Evaluator, count
from relnet.engines.rare_event.kernels import refill
from relnet.models.base import Floats

POPULATION = 64 * WORDS
_REFILL_TURNS = 5
_SURVIVAL, _LEAST_SURVIVAL = 0.5, 0.2
LEAST_CHANCE = 1e-290  # floats end soon after


class Levels(NamedTuple):
    times: Floats  # rising, to 1
    moves: int = 0  # at each level


class UnderflowError(Exception):
    """The event seems rarer than `LEAST_CHANCE`. The argument is what may have been missed."""


class Population:
    """Each trial that is `alive` stands for the probability `weight`."""

    def __init__(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        self._evaluator, self._rng = evaluator, rng
        event = evaluator.event
        with np.errstate(divide="ignore"):
            self._logs = np.where(
                event.present < 0.5, np.log(event.present), np.log1p(-event.absent)
            )
        self.state = evaluator.worst_state()
        self.alive: Bits = np.full(WORDS, ALL)
        self.weight = 1 / POPULATION
        self.time = 0.0

    @property
    def chance(self) -> float:
        """The estimate of the probability that the event holds now."""
        return self.weight * count(self.alive)

    def run(self, levels: Levels, is_stopped: Callable[[], object]) -> Floats:
        """Go through the levels, and give `chance` at each."""
        chances = np.zeros(len(levels.times))
        for level, time in enumerate(levels.times):
            if is_stopped() or not self.alive.any():
                break
            self._refill()
            for _ in range(levels.moves if level else 0):
                self._move(share=1 / (1 + level))
            self.state, self.alive = self._advanced(self.state, time)
            self.time, chances[level] = time, self.chance
        return chances

    def find_levels(self, budget: Budget) -> Floats:
        """Run to time 1 in steps that about half survive, and give their times."""
        times: list[float] = []
        chances: list[float] = []
        step = 0.1 / -self._logs[np.isfinite(self._logs)].min(initial=-0.1)
        while self.time < 1:
            budget.check_time()
            if self.chance < LEAST_CHANCE:
                raise UnderflowError(
                    could_hide(Levels(np.array(times)), np.array(chances), POPULATION)
                )
            time = min(self.time + step, 1.0)
            state, alive = self._advanced(self.state.copy(), time)
            survival = count(alive) / count(self.alive)
            step *= np.clip(np.log(_SURVIVAL) / np.log(np.clip(survival, 1e-3, 0.99)), 0.3, 2.0)
            if survival >= _LEAST_SURVIVAL:
                self.state, self.alive, self.time = state, alive, time
                times.append(time)
                chances.append(self.chance)
                self._refill()
        return np.array(times)

    def _advanced(self, state: Bits, time: float) -> tuple[Bits, Bits]:
        self._evaluator.cleared(state, self._rng, *self._chances_after(time - self.time))
        state |= ~self.alive  # an empty trial is quick to judge
        return state, self.alive & self._evaluator.may_happen(state)

    def _chances_after(self, time: float) -> tuple[Floats, Floats]:
        return -np.expm1(time * self._logs), np.exp(time * self._logs)

    def _refill(self) -> None:
        """The weight falls by the expected number of copies, which is the same for every trial."""
        share = count(self.alive) / POPULATION
        if share < 1:
            refill(self.state, self.alive, self._rng.integers(POPULATION, size=_REFILL_TURNS))
            self.weight *= share / (1 - (1 - share) ** (_REFILL_TURNS + 1))

    def _move(self, share: float) -> None:
        """Redraw a `share` of the faults, and keep the change where the event still holds.

        That leaves the distribution as it is, and lets a ragged cut straighten out.
        """
        evaluator, size = self._evaluator, len(self.state)
        redrawn = evaluator.drawn(self._rng, np.full(size, share), np.full(size, 1 - share))
        fresh = evaluator.drawn(self._rng, *self._chances_after(self.time))
        change = (self.state ^ fresh) & redrawn
        self.state ^= change & evaluator.may_happen(self.state ^ change)


def could_hide(levels: Levels, chances: Floats, trials: int) -> float:
    """The largest probability that so many `trials` might have missed altogether.

    A monotone event of probability M at time 1 has at least M**t at time t (Grimmett, Percolation,
    theorem 2.38). So it cannot be large and yet have few trials at some level. A line of descent
    can die out at each level, so "few" grows with their number.
    """
    few = 5 + len(levels.times) / 2
    reached = np.minimum.accumulate(np.where(chances > 0, chances, 1.0))  # all may have died out
    return float((np.minimum(reached * few / trials, reached) ** (1 / levels.times)).max())
