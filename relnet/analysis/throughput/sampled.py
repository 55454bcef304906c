"""Throughput by sampling, with intervals."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from relnet.analysis.sampling import shortfall_notes
from relnet.analysis.throughput.result import Interval, Throughput
from relnet.analysis.throughput.study import Study
from relnet.engines.budget import Budget
from relnet.engines.flow.distributions import Distribution, pooled
from relnet.engines.flow.sampler import Tally, sampled_flow
from relnet.engines.flow.trials import Trials
from relnet.engines.monte_carlo.intervals import binomial_interval
from relnet.engines.options import Options
from relnet.errors import TooLargeError, warn
from relnet.models.base import Floats, plain

_SLICES = 20_000


def sampled(study: Study, options: Options, budget: Budget) -> Throughput:
    seed = options.drawn_seed()
    tallies, shape = _tallies(study, options, budget, seed)
    counts = _side_by_side(tallies)
    trials = counts.weights.sum(axis=0)
    met = counts.weights[study.meets_demand(counts.levels)].sum(axis=0)
    unit, full = float(study.flow.unit), study.flow.full

    def pair(bounds: Any) -> Interval:
        return plain(bounds[0].reshape(shape)), plain(bounds[1].reshape(shape))

    flow_bounds = np.transpose([tally.flow.interval for tally in tallies]).astype(float)
    shortfall_bounds = np.transpose([tally.shortfall.interval for tally in tallies]).astype(float)
    return replace(
        study.result(Distribution(counts.levels, counts.weights / trials), shape, "monte_carlo"),
        std_error=plain(np.reshape([_std_error(tally, full) for tally in tallies], shape)),
        interval=pair(flow_bounds / full),
        expected_flow_interval=pair(flow_bounds * unit),
        expected_shortfall_interval=pair(shortfall_bounds * unit),
        demand_met_interval=pair(binomial_interval(met, trials, options.confidence)),
        demand_missed_interval=pair(binomial_interval(trials - met, trials, options.confidence)),
        samples=int(trials.min()),
        seed=seed,
        confidence=options.confidence,
        notes=(
            *_unseen(tallies, unit),
            *shortfall_notes(options, int(trials.min()), max(tally.width for tally in tallies)),
        ),
    )


def _tallies(
    study: Study, options: Options, budget: Budget, seed: int
) -> tuple[list[Tally], tuple[int, ...]]:
    """One for each point. Over a period there is one, whose trials are at random times."""
    if study.period is not None:
        times, shares = _times_in_period(study, budget, seed)
        trials = Trials(study.flow, study.over_period.at(times).chances, shares, seed)
        return [sampled_flow(trials, options, budget)], ()
    chances, tallies = study.chances(study.t), []
    for point in range(count := chances.point_count):
        trials = Trials(study.flow, chances.part(slice(point, point + 1)), np.ones(1), seed)
        share = budget.at_most(max(budget.seconds_left, 1e-3) / (count - point))
        tallies.append(sampled_flow(trials, options, share, count))
    return tallies, chances.shape


def _times_in_period(study: Study, budget: Budget, seed: int) -> tuple[Floats, Floats]:
    """With their shares. A rule that was cut short would be biased, and random times are not."""
    assert study.period is not None
    period = study.over_period
    try:
        return period.rule(budget.at_most(budget.seconds_left / 2))
    except TooLargeError:
        warn(
            f"Time ran short, so the period was sampled at {_SLICES:,} random times, and the "
            "intervals leave out their error. Raise time_limit."
        )
    places = np.arange(_SLICES) + np.random.default_rng(seed).random(_SLICES)
    return places * (study.period / _SLICES), np.full(_SLICES, 1 / _SLICES)


def _side_by_side(tallies: list[Tally]) -> Distribution:
    columns = np.eye(len(tallies), dtype=np.int64)
    counts = zip((tally.counts() for tally in tallies), columns, strict=True)
    return pooled([Distribution(c.levels, np.outer(c.weights, column)) for c, column in counts])


def _std_error(tally: Tally, full: int) -> float:
    """Where the flow never varied, half a total loss is counted, so that the error is not 0."""
    return tally.flow.std_error / full or 0.5**0.5 / tally.flow.trials


def _unseen(tallies: list[Tally], unit: float) -> list[str]:
    lossless = [tally.shortfall for tally in tallies if tally.shortfall.value == 0]
    if not lossless:
        return []
    fewest = min(lossless, key=lambda shortfall: shortfall.trials)
    return [
        f"No loss of flow was seen in {fewest.trials:,} trials"
        f"{' at some points' if len(tallies) > 1 else ''}, so there is only an upper bound: "
        f"the expected shortfall is below {fewest.interval[1] * unit:.3g}."
    ]
