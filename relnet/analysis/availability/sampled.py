"""The availability of a network that is too wide to solve."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from relnet.analysis.availability.components import frequencies, repair_models
from relnet.analysis.availability.results import Availability
from relnet.analysis.availability.simulation import simulated
from relnet.analysis.problem import Problem
from relnet.analysis.sampling import Sampling
from relnet.engines.budget import Budget
from relnet.engines.options import Options
from relnet.engines.simulation.pivots import Pivots
from relnet.models.base import Floats, Quantity
from relnet.models.resolution import Probabilities


def at_points(
    problem: Problem,
    chances: Probabilities,
    times: Quantity | None,
    options: Options,
    budget: Budget,
    notes: tuple[str, ...],
) -> Availability:
    seed = options.drawn_seed()
    share = budget.at_most(budget.seconds_left / (2 if times is None else 1))
    sampling = Sampling(times, options, seed, share)
    result = sampling.of({0: (problem.system, chances)}, {0: notes})[0][0]
    assert result.interval is not None and result.unreliability_interval is not None
    intervals = {"availability": result.interval, "unavailability": result.unreliability_interval}
    found = Availability(
        result.reliability,
        result.unreliability,
        result.method,
        exact=False,
        t=times,
        intervals=intervals,
        samples=result.samples,
        seed=seed,
        confidence=options.confidence,
        notes=result.notes,
    )
    if times is not None:
        return found
    down = np.ravel(found.unavailability)
    return _with_cycle(found, chances, _frequency(problem, chances, down, options, seed, budget))


def over_period(
    problem: Problem, length: float, options: Options, budget: Budget, notes: tuple[str, ...]
) -> Availability:
    run = simulated(problem, repair_models(problem), {}, length, "outages", options, budget)
    assert run.downtime is not None
    down = run.downtime.mean / length
    low, high = (end / length for end in run.downtime.interval)
    return Availability(
        float(np.mean(length - run.downtime.values)) / length,
        down,
        "monte_carlo",
        exact=False,
        period=length,
        intervals={"availability": (1 - high, 1 - low), "unavailability": (low, high)},
        samples=run.samples,
        seed=run.seed,
        confidence=run.confidence,
        notes=(*notes, *run.notes),
    )


def _frequency(
    problem: Problem,
    chances: Probabilities,
    down: Floats,
    options: Options,
    seed: int,
    budget: Budget,
) -> Floats:
    """The estimate and the ends of its interval, by point."""
    rates, failed = frequencies(problem, chances.shape), chances.at(slice(None))[1]
    found = np.zeros((3, chances.point_count))
    for point in np.flatnonzero(rates.any(axis=0)).tolist():
        share = budget.at_most(budget.seconds_left / (chances.point_count - point))
        pivots = Pivots(problem.system, failed[:, point], rates[:, point], down[point], seed)
        found[:, point] = pivots.run(options.samples, options.confidence, share)
    return found


@np.errstate(divide="ignore", invalid="ignore")
def _with_cycle(found: Availability, chances: Probabilities, frequencies: Floats) -> Availability:
    frequency, low, high = frequencies
    shaped, intervals = chances.shaped, dict(found.intervals or {})
    intervals["failure_frequency"] = shaped(low), shaped(high)
    for name, chance in (("mean_up_time", "availability"), ("mean_down_time", "unavailability")):
        least, most = map(np.ravel, intervals[chance])
        intervals[name] = shaped(least / high), shaped(most / low)
    seen, notes = np.where((frequency == 0) & (high > 0), np.nan, frequency), found.notes
    if np.isnan(seen).any():
        notes += (
            "No sampled change of a component changed the system, so the failure frequency and "
            "the mean times have only their intervals. Raise samples or time_limit.",
        )
    return replace(
        found,
        failure_frequency=shaped(frequency),
        mean_up_time=shaped(np.ravel(found.availability) / seen),
        mean_down_time=shaped(np.ravel(found.unavailability) / seen),
        intervals=intervals,
        notes=notes,
    )
