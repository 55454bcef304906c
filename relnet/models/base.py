"""The protocol that all models share, and named parameters."""

from __future__ import annotations

import contextlib
import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from types import MappingProxyType
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relnet.errors import ConvergenceError, ModelError, listing
from relnet.models import numerics

Floats: TypeAlias = NDArray[np.float64]
Quantity: TypeAlias = float | Floats

UNDERFLOWING = -600.0  # a logsf that is this low before it turns infinite has only run out of range


class Parametric:
    """An immutable object whose arguments may be parameter names, to be given values later.

    A subclass hands its constructor's arguments to `__init__` under the constructor's own
    keywords. Equality, printing and binding all work from them.
    """

    def __new__(cls, *by_position: Any, **named: Any) -> Self:
        if by_position:
            cls._check_positional(by_position)
        return super().__new__(cls)

    @classmethod
    def _check_positional(cls, given: tuple[Any, ...]) -> None:
        most, keywords = _calling_rule(cls.__init__)
        if len(given) > most and keywords:
            raise ModelError(
                f"{cls.__name__} was given {given[most]!r} without a name, which could mean more "
                f"than one thing. Name it: {' or '.join(f'{name}=' for name in keywords)}."
            )

    def __init__(self, **arguments: Any) -> None:
        self._arguments = {name: value for name, value in arguments.items() if value is not None}

    @property
    def arguments(self) -> Mapping[str, Any]:
        """The keyword arguments that build this object."""
        return MappingProxyType(self._arguments)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names that still need a value."""
        return tuple(dict.fromkeys(_names_in(tuple(self._arguments.values()))))

    def bind(self, values: Mapping[str, Any]) -> Self:
        """A copy in which the parameters named in `values` have those values."""
        if not any(name in values for name in self.parameters):
            return self
        return type(self)(**{key: _bound(old, values) for key, old in self._arguments.items()})

    @property
    def _is_simulated(self) -> bool:
        """Whether a simulated lifetime stands anywhere within it."""
        return _has_simulated(tuple(self._arguments.values()))

    def _require_bound(self) -> None:
        if missing := self.parameters:
            raise ModelError(
                f"{self!r} has no value for {listing(missing)}. "
                f"Call .bind({{{missing[0]!r}: ...}}), or pass values= when evaluating a network."
            )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Parametric) or type(other) is not type(self):
            return NotImplemented
        return are_equal(self._arguments, other._arguments)

    def __hash__(self) -> int:
        return hash((type(self), frozenset(self._arguments)))

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self._arguments.items())
        return f"{type(self).__name__}({arguments})"


class Model(Parametric, ABC):
    """The chance that one component works, as a function of time."""

    @property
    def depends_on_time(self) -> bool:
        """Whether the model needs a time to give a probability."""
        return True

    @abstractmethod
    def sf(self, t: ArrayLike) -> Quantity:
        """The chance of working at `t`, accurate even when it is tiny."""

    @abstractmethod
    def cdf(self, t: ArrayLike) -> Quantity:
        """The chance of having failed by `t`, accurate even when it is tiny."""

    def logsf(self, t: ArrayLike) -> Quantity:
        """The logarithm of `sf`: minus the cumulative hazard."""
        failed = np.asarray(self.cdf(t))
        with np.errstate(divide="ignore", invalid="ignore"):
            return plain(np.where(failed < 0.5, np.log1p(-failed), np.log(self.sf(t))))

    def pdf(self, t: ArrayLike) -> Quantity:
        """The density of failures at `t`."""
        working = np.asarray(self.sf(t))
        return plain(working * self._slope(np.where(working > 0, t, 0.0), working > 0))

    def hazard(self, t: ArrayLike) -> Quantity:
        """The failure rate at `t` of the items that still work."""
        if type(self).pdf is Model.pdf:
            return plain(self._slope(t, True))
        working = np.asarray(self.sf(t))
        if (working < np.finfo(float).tiny).any():
            raise ConvergenceError(
                f"{self!r} has no survivors at some of these times, so its hazard cannot be "
                "found. Ask for earlier times."
            )
        return plain(self.pdf(t) / working)

    def quantile(self, p: ArrayLike) -> Quantity:
        """The time by which a fraction `p` has failed; infinite if so many never do."""
        from relnet.models.domains import PROBABILITY  # which imports this module

        return self._quantile(np.asarray(PROBABILITY.numbers(p, "The fraction p")))

    def mttf(self) -> Quantity:
        """The mean time to failure, the integral of `sf` from 0; infinite if it may never fail."""
        mean = numerics.mean_life(self.sf, self.cdf, f"the MTTF of {self!r}", self._mttf_rtol)
        with contextlib.suppress(ModelError, ConvergenceError), np.errstate(all="ignore"):
            mean = np.where(np.asarray(self.sf(np.inf)) > 0, np.inf, mean)  # however few survive
        return plain(mean)

    def sample(
        self, size: int | tuple[int, ...], seed: int | np.random.Generator | None = None
    ) -> Floats:
        """Random times to failure. The axes of any array arguments follow those of `size`."""
        try:
            shape = (*np.atleast_1d(size), *np.shape(self.sf(0.0)))
            fractions = np.random.default_rng(seed).random(shape)
        except ModelError:
            raise
        except (TypeError, ValueError):
            raise ModelError(
                f"size is {size!r} and seed is {seed!r}. Give whole numbers from 0."
            ) from None
        return np.asarray(self.quantile(fractions))

    def _quantile(self, p: Floats) -> Quantity:
        """`quantile` of fractions that are already checked."""
        inner = np.where(p < 1, p, 0.0)  # a search for 1 would stop where sf underflows
        found = numerics.invert(self.sf, self.cdf, inner, 1 - inner, f"a quantile of {self!r}")
        return plain(found if np.all(p < 1) else np.where(p < 1, found, self._end()))

    def _end(self) -> ArrayLike:
        """The time that no item outlives."""
        end, last_log = last_survival(self)
        return np.where(last_log < UNDERFLOWING, np.inf, end)

    @property
    def _mttf_rtol(self) -> float:
        """A simulated life has a step for each sample, and far fewer digits than quadrature."""
        return 1e-4 if self._is_simulated else 1e-9

    def _slope(self, t: ArrayLike, wanted: Any) -> Floats:
        """The hazard, by differentiation, where it is `wanted`; elsewhere 0."""

        def exposure(times: Floats) -> Floats:
            return np.where(wanted, -np.asarray(self.logsf(times)), 0.0)

        def half_life() -> Quantity:
            return self.quantile(1 - np.asarray(self.sf(0.0)) / 2)

        return np.maximum(numerics.differentiate(exposure, t, half_life, f"{self!r}"), 0.0)


class ByHazard(Model):
    """A model that states `logsf` and `hazard`, from which the rest follow."""

    def sf(self, t: ArrayLike) -> Quantity:
        return plain(np.exp(self.logsf(t)))

    def cdf(self, t: ArrayLike) -> Quantity:
        return plain(0.0 - np.expm1(self.logsf(t)))

    def pdf(self, t: ArrayLike) -> Quantity:
        working = np.asarray(self.sf(t))
        return plain(working * np.where(working > 0, self.hazard(np.where(working > 0, t, 0)), 0))


def plain(values: ArrayLike) -> Quantity:
    """A Python float for a single number, otherwise an array of floats."""
    array = np.asarray(values, dtype=float)
    return float(array) if array.ndim == 0 else array


def last_survival(model: Model) -> tuple[Floats, Floats]:
    """When `logsf` turns infinite, and its value just before."""
    end = numerics.first_time(lambda t: np.isinf(model.logsf(t)), np.shape(model.sf(0.0)))
    return end, np.asarray(model.logsf(np.where(np.isfinite(end), np.nextafter(end, 0), 0.0)))


def _has_simulated(argument: object) -> bool:
    if isinstance(argument, tuple):
        return any(map(_has_simulated, argument))
    return isinstance(argument, Parametric) and argument._is_simulated


@cache
def _calling_rule(constructor: Callable[..., None]) -> tuple[int, list[str]]:
    """How many arguments may go by position, and those that must be named instead of more."""
    spec = inspect.getfullargspec(constructor)
    return len(spec.args) - 1, [] if spec.varargs else spec.kwonlyargs


def _names_in(argument: object) -> Iterator[str]:
    if isinstance(argument, str):
        yield argument
    elif isinstance(argument, Parametric):
        yield from argument.parameters
    elif isinstance(argument, tuple):
        for part in argument:
            yield from _names_in(part)


def _bound(argument: object, values: Mapping[str, Any]) -> object:
    if isinstance(argument, str):
        return values.get(argument, argument)
    if isinstance(argument, Parametric):
        return argument.bind(values)
    if isinstance(argument, tuple):
        return tuple(_bound(part, values) for part in argument)
    return argument


def are_equal(first: Any, second: Any) -> bool:
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(are_equal(first[k], second[k]) for k in first)
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(are_equal, first, second))
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    return bool(first == second)
