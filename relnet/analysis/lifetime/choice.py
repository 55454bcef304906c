"""`lifetime`, and its choice between the exact answer and simulation."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from relnet.analysis.lifetime.base import Lifetime
from relnet.analysis.lifetime.exact import ExactLifetime
from relnet.analysis.problem import Problem, problem_of
from relnet.engines.budget import Budget
from relnet.engines.choice import exact_budget, reason_to_sample, sampling_budget
from relnet.engines.options import Options, options_from
from relnet.errors import ModelError, TooLargeError, listing
from relnet.models.base import Model
from relnet.network.network import Network

_METHODS = ("auto", "exact", "reduction", "enumeration", "elimination", "monte_carlo")


def lifetime(
    net: Network,
    *,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    **options: Any,
) -> Lifetime:
    """The time to the system's first failure, as a model. The arguments are those of `evaluate`.

    It is exact unless negated edges may let the system recover, or the network is too wide. Then
    it is simulated, and its `notes` say why.

    >>> pump = rn.Exponential(mttf=1000)
    >>> life = rn.lifetime(rn.parallel("a", "b"), values={"a": pump, "b": pump})
    >>> round(life.mttf()), round(life.quantile(0.1))
    (1500, 380)
    """
    settings = options_from(options)
    if settings.method not in _METHODS:
        raise ModelError(
            f"lifetime has no method {settings.method!r}. Choose from {listing(_METHODS)}."
        )
    if settings.rtol is not None:
        raise ModelError("lifetime takes no rtol. Set a simulation's precision with samples=.")
    problem = problem_of(net, values, given)
    return lifetime_of(problem, settings, partial(exact_budget, replace(settings, executor=None)))


def lifetime_of(problem: Problem, options: Options, budget: Callable[[], Budget]) -> Lifetime:
    """`budget` gives the limits of each exact calculation."""
    began = time.monotonic()
    notes = (*problem.simulation_notes, *problem.repair_notes)
    if restoring := restoring_components(problem):
        reason = f"The system may recover when {listing(restoring, 3)} fails"
        if options.method not in ("auto", "monte_carlo"):
            raise ModelError(
                f"{reason}, so method={options.method!r} cannot find its first failure. Use "
                "method='auto' to simulate it, or evaluate() for the chance of working at a time."
            )
        notes += (f"{reason}, so its first failure was simulated.",)
    elif options.method != "monte_carlo":
        try:
            return ExactLifetime(problem, options.method, budget, notes)
        except TooLargeError as error:
            notes += (reason_to_sample(error, options.method),)
    from relnet.analysis.lifetime.simulated import SimulatedLifetime

    limits = sampling_budget(options, time.monotonic() - began)
    return SimulatedLifetime(problem, options, limits, notes)


def ages(model: float | Model) -> bool:
    return isinstance(model, Model) and model.depends_on_time


def restoring_components(problem: Problem) -> list[str]:
    """The components that fail with time and stand under an odd number of negations."""
    system = problem.system
    needed = {2 * (system.first_stage_variable + len(system.stages) - 1)}
    for variable, stage in reversed(list(enumerate(system.stages, system.first_stage_variable))):
        for sign in (0, 1):
            if 2 * variable + sign in needed:
                needed.update(x ^ sign for link in stage.links for x in link[3])
    named = enumerate(zip(system.components, problem.models, strict=True), 1)
    return [name for variable, (name, model) in named if 2 * variable + 1 in needed and ages(model)]
