"""Beliefs about parameters, checked and drawn from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relnet.errors import ModelError
from relnet.models.base import Floats, Model
from relnet.models.domains import FINITE

TAIL = 1e-6  # a prior with more than this outside its domain is refused, whatever the seed


class Priors:
    """Distributions, which are independent, and arrays of samples, which are joined by length."""

    def __init__(self, priors: object) -> None:
        if not isinstance(priors, Mapping) or not priors:
            raise ModelError(
                f"priors is {priors!r}. Give a dictionary such as "
                "priors={'pump': scipy.stats.beta(49, 3)}."
            )
        self.names: list[str] = list(priors)
        self._distributions: dict[str, Any] = {}
        self._tables: dict[int, dict[str, Floats]] = {}
        for name in sorted(priors, key=str):  # so that their order does not change the draws
            if _is_distribution(name, priors[name]):
                self._distributions[name] = priors[name]
            else:
                samples = _samples(name, priors[name])
                self._tables.setdefault(len(samples), {})[name] = samples

    @property
    def row_counts(self) -> list[int]:
        return list(self._tables)

    @property
    def has_only_samples(self) -> bool:
        return not self._distributions

    def draw(self, count: int, rng: np.random.Generator) -> dict[str, Floats]:
        found = {
            name: FINITE.numbers(_draw(prior, count, rng), f"The prior of {name!r}")
            for name, prior in self._distributions.items()
        }
        for length, table in self._tables.items():
            rows = _rows(length, count, rng)
            found.update({name: samples[rows] for name, samples in table.items()})
        return {name: np.asarray(found[name]) for name in self.names}

    def extremes(self) -> dict[str, Floats]:
        """Arrays of one length that reach each prior's far ends. Rows of samples stay whole."""
        found = {name: _tails(name, prior) for name, prior in self._distributions.items()}
        for table in self._tables.values():
            rows = sorted({end(x) for x in table.values() for end in (np.argmin, np.argmax)})
            found.update({name: samples[rows] for name, samples in table.items()})
        length = max(map(len, found.values()))
        return {name: np.resize(found[name], length) for name in self.names}


def _is_distribution(name: str, prior: Any) -> bool:
    if isinstance(prior, type) or hasattr(prior, "freeze"):
        raise ModelError(
            f"The prior of {name!r} is a family of distributions. Call it with its arguments, as "
            "in scipy.stats.beta(49, 3)."
        )
    if isinstance(prior, Model):
        if prior.parameters or not prior.depends_on_time:
            raise ModelError(
                f"The prior of {name!r} is {prior!r}. Give a law with numbers for its arguments, "
                "such as Lognormal(median=1e-5, sigma=0.7). A known value goes in values=."
            )
        return True
    return any(
        callable(getattr(prior, draw, None)) and callable(getattr(prior, quantile, None))
        for draw, quantile in (("rvs", "ppf"), ("sample", "icdf"))
    )


def _samples(name: str, prior: object) -> Floats:
    try:
        samples = np.asarray(FINITE.numbers(prior, "it"))
    except ModelError as error:
        raise ModelError(
            f"The prior of {name!r} is neither a distribution nor an array of samples: {error}"
        ) from None
    if samples.size < 2:
        raise ModelError(
            f"The prior of {name!r} is {prior!r}. Give a distribution or at least two samples. "
            "A known value goes in values=."
        )
    if samples.ndim > 1:
        raise ModelError(
            f"The samples of {name!r} have the shape {samples.shape}. Give one array for each "
            "parameter, and join several chains with .ravel()."
        )
    return samples


def _draw(prior: Any, count: int, rng: np.random.Generator) -> Any:
    if isinstance(prior, Model):
        return prior.sample(count, rng)
    if hasattr(prior, "rvs"):
        return prior.rvs(size=count, random_state=rng)
    return prior.sample(count, rng=rng)


def _tails(name: str, prior: Any) -> Floats:
    if isinstance(prior, Model):
        quantile = prior.quantile
    else:
        quantile = prior.ppf if hasattr(prior, "ppf") else prior.icdf
    ends = np.array([quantile(TAIL), quantile(1 - TAIL)], dtype=float)
    if ends.shape != (2,):
        raise ModelError(f"The prior of {name!r} has arrays as arguments. Give single numbers.")
    if not np.isfinite(ends).all():
        raise ModelError(f"The prior of {name!r} has no finite quantiles. Check its arguments.")
    return ends


def _rows(length: int, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Every row equally often, as nearly as `count` allows."""
    if count == length:
        return np.arange(length)
    return rng.permutation(np.resize(rng.permutation(length), count))
