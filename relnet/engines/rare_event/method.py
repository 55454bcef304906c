"""The rare-event method for one design, at each of its points."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.monte_carlo.intervals import Estimate
from relnet.engines.options import Options
from relnet.engines.rare_event.estimator import RareEstimate, estimate, plan_of
from relnet.engines.rare_event.event import Evaluator, count, event_of
from relnet.engines.rare_event.reduced import reduced_system
from relnet.engines.rare_event.splitting import LEAST_CHANCE, POPULATION, UnderflowError
from relnet.errors import TooLargeError
from relnet.models.base import Floats
from relnet.models.resolution import Probabilities
from relnet.network.flat import System

_DEFAULT_WORK = 2e10  # edge-trials over all levels, with no rule given
_ROUNDING = 1e-12
_MOST_HIDDEN = 0.25  # of the estimate, for the interval still to be vouched for


class RareAnswer(NamedTuple):
    estimate: Estimate
    is_exact: bool
    relative_half_width: float
    doubt: str | None


def rare_event(
    system: System, probabilities: Probabilities, seed: int, options: Options, budget: Budget
) -> RareAnswer:
    reduced, working, failed = reduced_system(system, probabilities, budget)
    points = probabilities.point_count
    found, is_failure = [], []
    for point in range(points):
        if not reduced.stages:
            is_failure.append(failed[0, point] < 0.5)
            found.append(_known(min(working[0, point], failed[0, point])))
            continue
        share = budget.at_most(max(budget.seconds_left, 1e-3) / (points - point))
        evaluator, outcome_is_failure = _rarer_outcome(
            reduced, working[:, point], failed[:, point], seed, share
        )
        is_failure.append(outcome_is_failure)
        found.append(_at_one_point(evaluator, seed, options, share, points))
    notes: tuple[str, ...] = (
        () if reduced.stages else ("Reduction solved the whole network, so nothing was sampled.",)
    )
    if any(one.high == LEAST_CHANCE for one in found):
        notes += (f"A probability below {LEAST_CHANCE:g} is given as 0.",)
    widths = [
        one.relative_half_width if one.high != LEAST_CHANCE else 0.0 for one in found if one.samples
    ]
    return RareAnswer(
        _estimate(found, np.array(is_failure), notes),
        not widths,
        max(widths, default=0.0),
        _doubt(found),
    )


def _rarer_outcome(
    system: System, working: Floats, failed: Floats, seed: int, budget: Budget
) -> tuple[Evaluator, bool]:
    evaluator = Evaluator(event_of(system, working, failed, outcome_is_failure=True))
    evaluator.prepare(budget)
    event, rng = evaluator.event, np.random.default_rng([seed, 2])
    if count(evaluator.happens(evaluator.drawn(rng, event.absent, event.present))) < POPULATION / 2:
        return evaluator, True
    return Evaluator(event_of(system, working, failed, outcome_is_failure=False)), False


def _at_one_point(
    evaluator: Evaluator, seed: int, options: Options, budget: Budget, points: int
) -> RareEstimate:
    if not evaluator.may_happen(evaluator.worst_state()).any():
        return _known(0.0)
    try:
        plan = plan_of(evaluator, seed, budget)
    except UnderflowError as underflow:
        hidden = underflow.args[0] if underflow.args[0] > LEAST_CHANCE else 0.0
        return RareEstimate(0.0, LEAST_CHANCE, 0.0, LEAST_CHANCE + hidden, hidden, POPULATION)
    except TooLargeError:
        raise TooLargeError(
            "The rare-event method's pilot run did not end in the time that it had. Raise "
            "time_limit, or ask for fewer times or values."
        ) from None
    work = (
        points
        * len(plan.levels.times)
        * (1 + 2 * plan.levels.moves)
        * (len(plan.event.present) + 20)
    )
    samples, rtol = options.stopping_rule(max(int(_DEFAULT_WORK / work), 12 * POPULATION))
    return estimate(plan, samples, rtol, options.confidence, budget)


def _known(chance: float) -> RareEstimate:
    return RareEstimate(chance, 0.0, chance * (1 - _ROUNDING), chance * (1 + _ROUNDING), 0.0, 0)


def _estimate(
    found: list[RareEstimate], is_failure: np.ndarray, notes: tuple[str, ...]
) -> Estimate:
    """The commoner outcome is at least about a half, so one minus the rarer loses nothing."""
    chance, error, low, high, _, samples = np.array(found).T
    rarer, commoner = np.array([low, high]), np.array([1 - high, 1 - low])
    return Estimate(
        np.where(is_failure, 1 - chance, chance),
        np.where(is_failure, chance, 1 - chance),
        error,
        np.where(is_failure, commoner, rarer),
        np.where(is_failure, rarer, commoner),
        int(samples.max()),
        notes,
    )


def _doubt(found: list[RareEstimate]) -> str | None:
    for one in found:
        if one.hidden > _MOST_HIDDEN * one.chance:
            return (
                f"The rare-event method cannot vouch for its estimate of {one.chance:.3g}: it "
                f"may have missed outcomes worth up to {one.hidden:.2g}, and the interval is "
                "widened by that. Rely on the interval only, or raise samples or time_limit."
            )
    return None
