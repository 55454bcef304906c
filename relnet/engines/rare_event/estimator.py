"""The estimate: the known cuts by their own sampler, plus what splitting finds outside them.

As failures get rarer the smallest cuts take over, the second part vanishes, and so does the
relative error. Where cuts are too many to know, the first part vanishes and splitting carries on.
A pilot run fixes the levels and the cuts, so the replicates after it are independent and unbiased.
"""

from __future__ import annotations

import math
import threading
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from relnet.engines.budget import Budget
from relnet.engines.parallel import in_order
from relnet.engines.rare_event.cuts import Cuts, minimal_cuts
from relnet.engines.rare_event.event import Evaluator, Event, unpacked
from relnet.engines.rare_event.splitting import POPULATION, Levels, Population, could_hide
from relnet.models.base import Floats

_LEAST_REPLICATES = 12
_MOST_PILOTS, _MOST_CUTS = 24, 5000
_UNCOVERED_SHARE = 0.003  # at which the pilot has cuts enough
_ORDINARY_TRIALS = 10**6
_MOVES = 4  # where even that many trials could miss the main way to fail


class Replicate(NamedTuple):
    within: float  # the chance of the outcome with a known cut
    outside: float  # and without
    chances: Floats  # of the monotone event, at each level


@dataclass(frozen=True)
class Plan:
    """Makes any replicate from its number alone, on any thread or machine."""

    event: Event
    levels: Levels
    cuts: Cuts
    seed: int

    def __call__(self, number: int, stop: threading.Event) -> Replicate:
        evaluator, rng = Evaluator(self.event), np.random.default_rng([self.seed, 1, number])
        population = Population(evaluator, rng)
        chances = population.run(self.levels, stop.is_set)
        outside = population.weight * _uncovered(evaluator, population, self.cuts).sum()
        return Replicate(self.cuts.chance_within(evaluator, rng), float(outside), chances)


class RareEstimate(NamedTuple):
    chance: float
    std_error: float
    low: float
    high: float
    hidden: float  # the part of `high` that allows for what may have been missed
    samples: int

    @property
    def relative_half_width(self) -> float:
        return (self.high - self.low) / 2 / self.chance if self.chance else math.inf


def plan_of(evaluator: Evaluator, seed: int, budget: Budget) -> Plan:
    event, rng = evaluator.event, np.random.default_rng([seed, 0])
    levels = Levels(Population(evaluator, rng).find_levels(budget))
    chances = Population(evaluator, rng).run(levels, budget.check_time)
    if could_hide(levels, chances, _ORDINARY_TRIALS) > chances[-1]:
        levels = levels._replace(moves=_MOVES)
    found: dict[tuple[int, ...], None] = {}
    cuts = Cuts(found, event)
    for _ in range(_MOST_PILOTS):
        population = Population(evaluator, rng)
        population.run(levels, budget.check_time)
        uncovered = _uncovered(evaluator, population, cuts)
        new = minimal_cuts(evaluator, population.state, uncovered, budget)
        found.update(dict.fromkeys(new))
        cuts = Cuts(found, event)
        if not new or uncovered.mean() < _UNCOVERED_SHARE or len(found) > _MOST_CUTS:
            break
    return Plan(event, levels, cuts, seed)


def estimate(
    plan: Plan, samples: int, rtol: float | None, confidence: float, budget: Budget
) -> RareEstimate:
    """Runs replicates until there are `samples` trials, `rtol` is met or the time is up."""
    count = max(-(-samples // POPULATION), 2)
    replicates: list[Replicate] = []
    next_look = float(_LEAST_REPLICATES)
    with (
        in_order(plan, range(count), budget.threads, budget.cluster) as outcomes,
        budget.progress("Sampling") as report,
    ):
        for replicate in outcomes:
            replicates.append(replicate)
            done = max(len(replicates) / count, budget.elapsed / budget.seconds)
            if rtol is not None and len(replicates) >= next_look:
                next_look = 1.2 * len(replicates)
                width = _summary(replicates, plan, confidence).relative_half_width
                done = max(done, min(rtol / width, 1.0) ** 2)
            report(done)
            if done >= 1 and len(replicates) >= 2:
                break
    return _summary(replicates, plan, confidence)


def _uncovered(evaluator: Evaluator, population: Population, cuts: Cuts) -> np.ndarray:
    happens = population.alive & evaluator.happens(population.state)
    return np.asarray(unpacked(happens) & (cuts.counts(population.state) == 0))


def _summary(replicates: list[Replicate], plan: Plan, confidence: float) -> RareEstimate:
    totals = np.array([replicate.within + replicate.outside for replicate in replicates])
    trials, chance = len(totals) * POPULATION, float(totals.mean())
    spread = float((totals / chance).std(ddof=1)) * chance if chance else 0.0  # squares underflow
    # Half a trial's worth stands for overlaps of cuts that are too rare to have been seen.
    error = math.hypot(spread / math.sqrt(len(totals)), 0.5 * plan.cuts.total / trials)
    margin = error * float(special.stdtrit(len(totals) - 1, (1 + confidence) / 2))
    chances = np.mean([replicate.chances for replicate in replicates], axis=0)
    hidden = could_hide(plan.levels, chances, trials)
    low, high = (
        max(chance - margin - 2 * plan.cuts.total / trials, 0.0),
        min(chance + margin + hidden, 1.0),
    )
    return RareEstimate(min(chance, 1.0), error or hidden / 2, min(low, 1.0), high, hidden, trials)
