"""The value of one design quantity that just meets a target."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from relnet.errors import ModelError
from relnet.models.base import Model
from relnet.models.domains import FINITE, TIME, Domain
from relnet.models.specification import as_model

_TARGET = Domain("a probability above 0 and below 1", lambda x: (x > 0) & (x < 1))


def design_value(
    design: Model | Callable[[float], Any],
    between: tuple[float, float],
    *,
    reliability: float | None = None,
    failure: float | None = None,
    t: float | None = None,
) -> float:
    """The value `between` two limits at which a component has this `reliability` or `failure`.

    `design` is a model with one parameter, or a function from the value to a model. The target
    must be met at one limit and missed at the other. Where the chance jumps over the target, the
    answer is the place of the jump.

    >>> from scipy.stats import norm
    >>> round(design_value(rn.CapacityDemand("c", norm(10, 1)), (5, 20), failure=0.001), 4)
    13.0902
    """
    from scipy.optimize import brentq

    if (reliability is None) == (failure is None):
        raise ModelError("design_value takes either reliability= or failure=. Give exactly one.")
    target = _single(_TARGET.numbers(reliability if failure is None else failure, "The target"))
    of_failure = (failure is not None) == (target <= 0.5)  # the smaller chance has the digits
    smaller = min(target, 1 - target)
    limits = np.asarray(FINITE.numbers(between, "between"))
    if limits.shape != (2,):
        raise ModelError(f"between is {between!r}. Give the least and the greatest value to try.")

    def chance(value: float, of_failure: bool) -> float:
        model = _model_for(design, value)
        if t is None and model.depends_on_time:
            raise ModelError(f"{model!r} depends on time. Pass the design life as t=.")
        at = 0.0 if t is None else TIME.numbers(t, "The time t")
        return _single(model.cdf(at) if of_failure else model.sf(at))

    def gap(value: float) -> float:
        return float(np.log(max(chance(value, of_failure) / smaller, 1e-300)))

    low, high = sorted(limits.tolist())
    if gap(low) * gap(high) > 0:
        first, last = (chance(value, failure is not None) for value in (low, high))
        raise ModelError(
            f"The chance goes from {first:.12g} at {low:g} to {last:.12g} at {high:g}, which does "
            f"not bracket the target {target!r}. Widen between=; the target may be out of reach."
        )
    return float(brentq(gap, low, high, xtol=1e-300, rtol=1e-13, maxiter=5000))


def _model_for(design: Model | Callable[[float], Any], value: float) -> Model:
    if isinstance(design, Model):
        if len(design.parameters) == 1:
            return design.bind({design.parameters[0]: value})
    elif callable(design) and isinstance(model := as_model(design(value), "The design"), Model):
        return model
    raise ModelError(
        f"The design is {design!r}. Give a model with exactly one parameter, or a function from "
        "the value to a model."
    )


def _single(number: Any) -> float:
    if np.ndim(number):
        raise ModelError("design_value solves one case at a time. Give numbers, not arrays.")
    return float(number)
