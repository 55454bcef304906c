"""Quantities that are constants or random, and what the integrals need to know of them."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np

from relnet.errors import ModelError
from relnet.models.base import Floats, Model
from relnet.models.distribution import Distribution
from relnet.models.domains import FINITE, Domain
from relnet.models.foreign import Foreign, is_distribution
from relnet.models.specification import as_model

_RAREST_CONDITION = 1e-200
_INFINITY_BITS = int(np.array(np.inf).view(np.int64))


def variable_argument(value: Any, what: str, domain: Domain = FINITE) -> Any:
    """`value` as a distribution, a parameter's name, or numbers in `domain`."""
    if not is_distribution(value):
        return domain.argument(value, what)
    model = as_model(value, what)
    if isinstance(model, Model) and not model.parameters and not model.depends_on_time:
        raise ModelError(f"{what} is {model!r}, a probability. Give a number or a distribution.")
    if _is_discrete(wrapped(model)):
        raise ModelError(f"{what} is discrete. Give a continuous distribution or a number.")
    return model


def wrapped(model: object) -> Any:
    """The other library's distribution inside `model`, if there is one."""
    return model.arguments["distribution"] if isinstance(model, Foreign) else None


def above(variable: float | Model, x: Floats) -> Floats:
    """P(variable > x)."""
    if not isinstance(variable, Model):
        return np.asarray(variable > x, dtype=float)
    return _tail(variable, variable.sf, x, 1.0)


def at_most(variable: float | Model, x: Floats) -> Floats:
    """P(variable <= x)."""
    if not isinstance(variable, Model):
        return np.asarray(variable <= x, dtype=float)
    return _tail(variable, variable.cdf, x, 0.0)


def split_at(variable: float | Model, x: Floats) -> tuple[Floats, Floats]:
    """P(variable < x) and P(variable >= x): a demand that equals the capacity breaks it."""
    if not isinstance(variable, Model):
        return np.asarray(variable < x, dtype=float), np.asarray(variable >= x, dtype=float)
    return at_most(variable, x), above(variable, x)


def value_at(variable: Model, scores: Floats, floor: float | None = None) -> Floats:
    """The values with these standard normal scores, given that the variable exceeds `floor`."""
    from scipy.special import ndtr

    distinct, places = np.unique(scores, return_inverse=True)
    lower, upper = ndtr(distinct), ndtr(-distinct)
    if floor is not None:
        left = chance_of_passing(variable, floor)
        lower, upper = at_most(variable, np.array(floor)) + lower * left, upper * left
    values = np.empty_like(distinct)
    early = lower <= upper
    values[early] = _inverse(variable, lower[early], from_above=False)
    values[~early] = _inverse(variable, upper[~early], from_above=True)
    if floor is not None:
        values = np.maximum(values, np.nextafter(floor, np.inf))
    return values[places].reshape(scores.shape)


def chance_of_passing(capacity: float | Model, proof_load: float) -> float:
    """The chance of surviving a proof load, which must be possible."""
    chance = float(above(capacity, np.array(proof_load)))
    if chance < _RAREST_CONDITION:
        raise ModelError(
            f"The capacity {capacity!r} cannot survive the proof_load {proof_load!r}. "
            "Check the units, or lower the proof load."
        )
    return chance


def first_value(reached: Callable[[Floats], Any], shape: tuple[int, ...]) -> Floats:
    """The least float from which `reached` is true, by halving the floats in their order."""
    low, high = np.full(shape, -_INFINITY_BITS), np.full(shape, _INFINITY_BITS)
    for _ in range(64):
        middle = (low >> 1) + (high >> 1) + ((low | high) & 1)
        there = reached(_float_at(middle))
        low, high = np.where(there, low, middle), np.where(there, middle, high)
    return _float_at(high)


def _float_at(rank: Any) -> Floats:
    return np.asarray(np.copysign(np.asarray(np.abs(rank)).view(np.float64), rank))


def _tail(variable: Model, function: Callable[[Floats], Any], x: Floats, start: float) -> Floats:
    """`function`, which runs from `start` to `1 - start`, on the whole line."""
    inside = np.abs(x) < 1e300
    if not isinstance(variable, Distribution):
        inside &= x >= 0  # a plain lifetime has no negative values
    if inside.all():
        return np.asarray(function(x))
    return np.where(inside, function(np.where(inside, x, 1.0)), np.where(x < 0, start, 1 - start))


def _inverse(variable: Model, chances: Floats, from_above: bool) -> Floats:
    """Quantiles that agree with the tail itself: many libraries' own lose the far tails."""

    def reached(x: Floats, wanted: Floats) -> Any:
        return above(variable, x) <= wanted if from_above else at_most(variable, x) >= wanted

    if not chances.size:
        return chances
    values = _stated_inverse(variable, chances, from_above)
    slack = chances * (-1e-11 if from_above else 1e-11)
    right = reached(values + 2 * np.abs(np.spacing(values)), chances - slack)
    right &= ~reached(values - 2 * np.abs(np.spacing(values)), chances + slack)
    if not right.all():
        wanted = chances[~right]
        values[~right] = first_value(lambda x: reached(x, wanted), wanted.shape)
    return values


def _stated_inverse(variable: Model, chances: Floats, from_above: bool) -> Floats:
    source = wrapped(variable) or variable
    for name in ("isf", "iccdf") if from_above else ("ppf", "icdf", "quantile"):
        with contextlib.suppress(AttributeError, ArithmeticError, RuntimeError, ValueError):
            values = np.asarray(getattr(source, name)(chances), dtype=float)
            return np.where(np.isfinite(values), values, 0.0)
    return np.zeros_like(chances)


def _is_discrete(distribution: object) -> bool:
    kinds = type(getattr(distribution, "dist", distribution)).__mro__
    return any(kind.__name__ in ("rv_discrete", "DiscreteDistribution") for kind in kinds)
