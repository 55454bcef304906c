"""`availability`, and its exact answers."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.availability.components import (
    availabilities,
    common_shape,
    frequencies,
    repair_models,
)
from relnet.analysis.availability.period import Moment, Period, checked_period
from relnet.analysis.availability.results import Availability
from relnet.analysis.availability.turning import Turnings
from relnet.analysis.problem import Problem, problem_of, refuse_values_as
from relnet.engines.choice import exact_budget, method_used, reason_to_sample, sampling_budget
from relnet.engines.circuit import Circuit
from relnet.engines.options import Options, options_from
from relnet.errors import ModelError, TooLargeError, listing
from relnet.models.base import Floats, Model, plain
from relnet.models.resolution import Probabilities
from relnet.network.network import Network

_METHODS = ("auto", "exact", "reduction", "enumeration", "elimination", "monte_carlo")


def availability(
    net: Network,
    t: ArrayLike | None = None,
    *,
    period: float | None = None,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    **options: Any,
) -> Availability:
    """The chance that a system of `Repairable` components is up.

    It is for the long run, with the frequency of failures and the mean up and down times; or at
    the times `t` from a start with everything new; or the mean over a `period` from that start.
    Components fail and are repaired independently, even while the system is down. The other
    arguments are those of `evaluate`.

    >>> pump = rn.Repairable(life=rn.Exponential(mttf=90), repair=10)
    >>> found = rn.availability(rn.parallel("a", "b"), values={"a": pump, "b": pump})
    >>> round(found.availability, 6), round(found.mean_up_time), round(found.mean_down_time)
    (0.99, 495, 5)
    """
    settings = checked_options(options, "availability")
    refuse_values_as(t)
    return availability_of(problem_of(net, values, given), t, period, settings)


def checked_options(options: Mapping[str, Any], function: str) -> Options:
    settings = options_from(options)
    if settings.method not in _METHODS:
        raise ModelError(
            f"{function} has no method {settings.method!r}. Choose from {listing(_METHODS)}."
        )
    return settings


def availability_of(problem: Problem, t: object, period: object, options: Options) -> Availability:
    if t is not None and period is not None:
        raise ModelError("Both t and period are given. Give t for a moment, or period for a mean.")
    length = None if period is None else checked_period(period)
    chances = availabilities(problem, t if length is None else 0.0)
    times = None if t is None else plain(np.array(t, dtype=float))
    began = time.monotonic()
    notes: tuple[str, ...] = ()
    if options.method != "monte_carlo":
        try:
            if length is not None:
                return _mean(problem, length, options)
            return _at_points(problem, chances, times is None, options, t=times)
        except TooLargeError as error:
            notes = (reason_to_sample(error, options.method),)
    from relnet.analysis.availability import sampled

    budget = sampling_budget(options, time.monotonic() - began)
    if length is not None:
        return sampled.over_period(problem, length, options, budget, notes)
    found = sampled.at_points(problem, chances, times, options, budget, notes)
    return found if times is not None else replace(found, notes=(*found.notes, *_caveats(problem)))


def _at_points(
    problem: Problem, chances: Probabilities, is_long_run: bool, options: Options, **known: Any
) -> Availability:
    budget = exact_budget(options)

    def result(circuit: Circuit) -> Availability:
        up, down = circuit.evaluate(chances, budget)
        found = Availability(
            chances.shaped(up),
            chances.shaped(down),
            method_used(circuit, options.method),
            True,
            **known,
        )
        if not is_long_run:
            return found
        rates = frequencies(problem, chances.shape)
        turnings = Turnings(problem.system, circuit, rates.any(axis=1), options.method, budget)
        # A component is repaired as often as it fails, and either may bring the system down.
        frequency = (rates * np.add(*turnings.at(chances))).sum(axis=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            return replace(
                found,
                failure_frequency=chances.shaped(frequency),
                mean_up_time=chances.shaped(up / frequency),
                mean_down_time=chances.shaped(down / frequency),
                notes=_caveats(problem),
            )

    return problem.with_circuit(options.method, budget, result, read_once=is_long_run)


def _caveats(problem: Problem) -> tuple[str, ...]:
    fixed = [
        name
        for name, model in zip(problem.system.components, problem.models, strict=True)
        if (
            not model.depends_on_time and np.any(np.minimum(model.sf(0.0), model.cdf(0.0)))
            if isinstance(model, Model)
            else 0 < model < 1
        )
    ]
    if not fixed:
        return ()
    return (
        f"A fixed probability never changes state, so {listing(fixed, 3)} adds to the "
        "unavailability and the mean down time, but not to the failures.",
    )


def _mean(problem: Problem, length: float, options: Options) -> Availability:
    budget, models = exact_budget(options), repair_models(problem)
    shape = common_shape(models)

    def result(circuit: Circuit) -> Availability:
        def integrand(moment: Moment) -> tuple[Floats, Floats]:
            return np.array(circuit.evaluate(moment.chances, budget)), moment.times / length

        periods = (
            Period(problem.system.components, models, length, shape, index)
            for index in range(int(np.prod(shape)))
        )
        means = np.transpose([period.integrate(integrand, np.abs, budget) for period in periods])
        up, down = (plain(mean.reshape(shape)) for mean in np.clip(means, 0.0, 1.0))
        return Availability(up, down, method_used(circuit, options.method), True, period=length)

    return problem.with_circuit(options.method, budget, result)
