"""Models made of several others: a mixed population, and modes that compete."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models import numerics
from relnet.models.base import ByHazard, Floats, Model, Quantity, plain
from relnet.models.distribution import Distribution
from relnet.models.domains import PROBABILITY, TIME
from relnet.models.specification import as_model
from relnet.models.stress import Argument

_NEAR_UNDERFLOW = -700.0  # of a logsf


class Composite(Model):
    """A model whose first argument is several models."""

    @property
    def depends_on_time(self) -> bool:
        parts = next(iter(self._arguments.values()))
        return any(isinstance(part, str) or part.depends_on_time for part in parts)

    @property
    def _parts(self) -> tuple[Model, ...]:
        self._require_bound()
        return tuple(next(iter(self._arguments.values())))

    def _quantile(self, p: Floats) -> Quantity:
        found = np.asarray(super()._quantile(p))
        if (found == 0).any() and all(isinstance(part, Distribution) for part in self._parts):
            depth = numerics.first_time(lambda x: self.cdf(-x) <= p, found.shape)
            found = np.where(found == 0, 0.0 - depth, found)
        return plain(found)


class Mixture(Composite, Distribution):
    """An item drawn from several populations, with the chances `weights`, which sum to 1.

    >>> from relnet.models.scatter import Normal
    >>> Mixture([Normal(800, 20), Normal(600, 25)], weights=[0.75, 0.25]).mean()
    750.0
    """

    def __init__(self, models: Iterable[object], weights: Iterable[Argument]) -> None:
        parts = several_models(models, "models", "Mixture")
        shares = tuple(
            PROBABILITY.argument(weight, "A weight of Mixture")
            for weight in _listed(weights, "weights", "Mixture")
        )
        if len(shares) != len(parts):
            raise ModelError(
                f"Mixture has {len(parts)} models and {len(shares)} weights. Give one for each."
            )
        numbers = [share for share in shares if not isinstance(share, str)]
        if len(numbers) == len(shares) and np.any(np.abs(sum(numbers) - 1) > 1e-9):
            raise ModelError(f"The weights of Mixture sum to {sum(numbers)}. Make them sum to 1.")
        super().__init__(models=parts, weights=shares)

    def sf(self, t: ArrayLike) -> Quantity:
        return plain(np.minimum(self._average(part.sf(t) for part in self._parts), 1))

    def cdf(self, t: ArrayLike) -> Quantity:
        return plain(np.minimum(self._average(part.cdf(t) for part in self._parts), 1))

    def pdf(self, t: ArrayLike) -> Quantity:
        return self._average(part.pdf(t) for part in self._parts)

    def logsf(self, t: ArrayLike) -> Quantity:
        failed = np.asarray(self.cdf(t))
        late = np.logaddexp.reduce(self._log_survivors(t))
        return plain(np.where(failed < 0.5, np.log1p(-np.minimum(failed, 0.5)), late))

    def hazard(self, t: ArrayLike) -> Quantity:
        logs = self._log_survivors(t)
        if np.isinf(top := logs.max(axis=0)).any():
            return super().hazard(t)  # which explains that there are no survivors
        shares = np.exp(logs - top)
        rates = (
            share * np.where(share > 0, part.hazard(np.where(share > 0, t, 0.0)), 0.0)
            for share, part in zip(shares, self._parts, strict=True)
            if part.depends_on_time and share.any()
        )
        return plain(sum(rates) / shares.sum(axis=0))

    def mttf(self) -> Quantity:
        return self._average(part.mttf() for part in self._parts)

    def mean(self) -> Quantity:
        return self._average(part.mean() for part in self._distributions())

    def sd(self) -> Quantity:
        mean = self.mean()
        squares = (part.sd() ** 2 + (part.mean() - mean) ** 2 for part in self._distributions())
        return plain(np.sqrt(self._average(squares)))

    def _end(self) -> ArrayLike:
        pairs = zip(self._arguments["weights"], self._parts, strict=True)
        return reduce(np.maximum, (np.where(w > 0, m.quantile(1.0), -np.inf) for w, m in pairs))

    @np.errstate(divide="ignore")
    def _log_survivors(self, t: ArrayLike) -> Floats:
        """Each population's part of `sf`; none at all where one's own underflow hides the sum."""
        parts, weights = self._parts, self._arguments["weights"]
        pairs = list(zip(weights, parts, strict=True))
        terms = (np.log(w / sum(weights)) + part.logsf(t) for w, part in pairs)
        logs = np.array(np.broadcast_arrays(*terms))
        is_deep = logs.max(axis=0) < _NEAR_UNDERFLOW
        for index, (weight, part) in enumerate(pairs):
            if (is_lost := is_deep & np.isinf(logs[index]) & (weight > 0)).any():
                logs = np.where(is_lost & np.less(t, part.quantile(1.0)), -np.inf, logs)
        return logs

    def _average(self, values: Iterable[Quantity]) -> Quantity:
        weights = self._arguments["weights"]
        terms = (w * np.where(w > 0, value, 0.0) for w, value in zip(weights, values, strict=True))
        return plain(sum(terms) / sum(weights))

    def _distributions(self) -> Iterable[Distribution]:
        for part in self._parts:
            if not isinstance(part, Distribution):
                raise ModelError(f"{part!r} in Mixture has no mean or sd. For a life, use mttf().")
            yield part


class CompetingModes(Composite, ByHazard):
    """An item that fails by whichever of its independent `modes` strikes first."""

    def __init__(self, modes: Iterable[object]) -> None:
        super().__init__(modes=several_models(modes, "modes", "CompetingModes"))

    def logsf(self, t: ArrayLike) -> Quantity:
        return plain(sum(mode.logsf(t) for mode in self._parts))

    def hazard(self, t: ArrayLike) -> Quantity:
        return plain(sum(mode.hazard(t) for mode in self._parts))

    def pdf(self, t: ArrayLike) -> Quantity:
        return plain(sum(self._density(mode, t) for mode in range(len(self._parts))))

    def first_to_strike(self, t: ArrayLike = np.inf) -> tuple[Quantity, ...]:
        """For each mode, the chance that it is the one that fails the item, by `t`."""
        times = TIME.numbers(t, "The time t")
        what = f"the modes of {self!r}"
        at_start = np.broadcast_arrays(*(mode.cdf(0.0) for mode in self._parts))
        marks = [mark for m in self._parts for mark in numerics.landmarks(m.sf, m.cdf, what)]
        finite = (np.where(np.isfinite(mark), mark, 0.0) for mark in marks)
        *points, end = np.broadcast_arrays(0.0, *finite, times)
        end = np.where(np.isfinite(end), end, np.max(points, axis=0))
        chances = [
            failed * self._others(mode, 0.0)
            + numerics.integrate(
                partial(self._density, mode), np.minimum([*points, end], end), what
            )
            for mode, failed in enumerate(at_start)
        ]
        if not np.allclose(sum(chances), self.cdf(end), rtol=1e-7, atol=1e-300):
            raise ModelError(
                f"The modes of {self!r} can strike at the same instant, or jump, so none is "
                "first. Give continuous laws, of which at most one can have failed at time 0."
            )
        return tuple(map(plain, chances))

    def _density(self, mode: int, t: ArrayLike) -> Any:
        others = self._others(mode, t)
        return np.where(others > 0, self._parts[mode].pdf(t), 0.0) * others

    def _end(self) -> ArrayLike:
        return reduce(np.minimum, (np.asarray(mode.quantile(1.0)) for mode in self._parts))

    def _others(self, mode: int, t: ArrayLike) -> Any:
        return np.exp(sum(other.logsf(t) for i, other in enumerate(self._parts) if i != mode))


def several_models(models: object, argument: str, owner: str) -> tuple[Model | str, ...]:
    """The checked models of a list that a user wrote."""
    listed = enumerate(_listed(models, argument, owner), start=1)
    return tuple(as_model(model, f"Item {i} in the {argument} of {owner}") for i, model in listed)


def _listed(items: object, argument: str, owner: str) -> list[Any]:
    ordered = isinstance(items, Iterable) and not isinstance(items, str | set | dict)
    if not ordered or not (listed := list(items)):  # type: ignore[call-overload]
        raise ModelError(f"The {argument} of {owner} are {items!r}. Give a list of one or more.")
    return list(listed)
