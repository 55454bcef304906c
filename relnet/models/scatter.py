"""The laws that describe scatter about a central value: of lives, capacities and demands."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.models.base import Floats, Quantity
from relnet.models.domains import FINITE, POSITIVE
from relnet.models.law import Law
from relnet.models.lifetimes import Life, Stated
from relnet.models.stress import Argument

_GUMBEL_SD = math.pi / math.sqrt(6)


class Normal(Law):
    """The normal law, by `mean` with `sd` or `cov`. What lies below 0 has failed at time 0."""

    _forms = ("mean sd", "mean cov")
    _domains = {"mean": FINITE}

    def __init__(self, mean: Life = None, sd: Stated = None, *, cov: Stated = None) -> None:
        super().__init__(mean=mean, sd=sd, cov=cov)

    def _standard(self, mean: Any, sd: Any) -> tuple[Any, ...]:
        return mean, sd

    def _logsf(self, t: Floats, mean: Floats, sd: Floats) -> Any:
        from scipy.special import log_ndtr

        return log_ndtr((mean - t) / sd)

    def _hazard(self, t: Floats, mean: Floats, sd: Floats) -> Any:
        return _normal_hazard((t - mean) / sd) / sd

    def _inverse(self, p: Floats, mean: Floats, sd: Floats) -> Any:
        from scipy.special import ndtri

        return mean + sd * ndtri(p)

    def _mean_and_sd(self, mean: Floats, sd: Floats) -> tuple[Any, Any]:
        return mean, sd


class Lognormal(Law):
    """The law whose logarithm is normal, with mean `mu` and standard deviation `sigma`.

    Or give the quantity's own `mean` with `sd` or `cov`, or its `median` with `sigma`.
    """

    _forms = ("mean sd", "mean cov", "mu sigma", "median sigma")
    _domains = {"mu": FINITE}

    def __init__(
        self,
        *,
        mean: Life = None,
        sd: Stated = None,
        cov: Stated = None,
        mu: Stated = None,
        sigma: Stated = None,
        median: Life = None,
    ) -> None:
        super().__init__(mean=mean, sd=sd, cov=cov, mu=mu, median=median, sigma=sigma)

    def _standard(self, **named: Any) -> tuple[Any, ...]:
        if "sigma" in named:
            return named["mu"] if "mu" in named else np.log(named["median"]), named["sigma"]
        variance = np.log1p((named["sd"] / named["mean"]) ** 2)
        return np.log(named["mean"]) - variance / 2, np.sqrt(variance)

    def _logsf(self, t: Floats, mu: Floats, sigma: Floats) -> Any:
        from scipy.special import log_ndtr

        return log_ndtr((mu - np.log(np.maximum(t, 0))) / sigma)

    def _hazard(self, t: Floats, mu: Floats, sigma: Floats) -> Any:
        rate = _normal_hazard((np.log(t) - mu) / sigma) / sigma / t
        return np.where((t > 0) & np.isfinite(t), rate, 0.0)

    def _inverse(self, p: Floats, mu: Floats, sigma: Floats) -> Any:
        from scipy.special import ndtri

        return np.exp(mu + sigma * ndtri(p))

    def _mean_and_sd(self, mu: Floats, sigma: Floats) -> tuple[Any, Any]:
        mean = np.exp(mu + sigma**2 / 2)
        return mean, mean * np.sqrt(np.expm1(sigma**2))


class Gumbel(Law):
    """The law of a maximum, `F = exp(-exp(-(x - location) / scale))`, or of a `minimum`.

    Or give `mean` with `sd` or `cov`.
    """

    _forms = ("location scale", "mean sd", "mean cov")
    _optional = ("minimum",)
    _domains = {"location": FINITE, "mean": FINITE}

    def __init__(
        self,
        location: Stated = None,
        scale: Life = None,
        *,
        mean: Life = None,
        sd: Stated = None,
        cov: Stated = None,
        minimum: bool = False,
    ) -> None:
        flag = None if minimum is False else minimum
        super().__init__(location=location, scale=scale, mean=mean, sd=sd, cov=cov, minimum=flag)

    def _standard(self, minimum: bool = False, **named: Any) -> tuple[Any, ...]:
        if "scale" in named:
            return named["location"], named["scale"], minimum
        scale = named["sd"] / _GUMBEL_SD
        return named["mean"] + (1 if minimum else -1) * np.euler_gamma * scale, scale, minimum

    def _logsf(self, t: Floats, location: Floats, scale: Floats, minimum: Any) -> Any:
        z = (t - location) / scale
        count = np.exp(-z)
        maximum = np.where(z < 0, np.log1p(-np.exp(-count)), np.log(-np.expm1(-count)))
        return np.where(minimum, -np.exp(z), np.where(z > 40, -z, maximum))

    def _hazard(self, t: Floats, location: Floats, scale: Floats, minimum: Any) -> Any:
        from scipy.special import exprel

        z = (t - location) / scale
        return np.where(minimum, np.exp(z), 1 / exprel(np.exp(np.minimum(-z, 10)))) / scale

    def _inverse(self, p: Floats, location: Floats, scale: Floats, minimum: Any) -> Any:
        return location + scale * np.where(minimum, np.log(-np.log1p(-p)), -np.log(-np.log(p)))

    def _mean_and_sd(self, location: Floats, scale: Floats, minimum: Any) -> tuple[Any, Any]:
        return location + np.where(minimum, -1, 1) * np.euler_gamma * scale, _GUMBEL_SD * scale


class Uniform(Law):
    """Equally likely anywhere from `low` to `high`."""

    _forms = ("low high",)
    _domains = {"low": FINITE, "high": FINITE}

    def __init__(self, low: Argument, high: Argument) -> None:
        super().__init__(low=low, high=high)

    def pdf(self, t: ArrayLike) -> Quantity:
        return self._at(lambda x, low, high: ((x >= low) & (x <= high)) / (high - low), t)

    def _standard(self, low: Any, high: Any) -> tuple[Any, ...]:
        POSITIVE.numbers(high - low, "The high of Uniform less its low")
        return low, high

    def _logsf(self, t: Floats, low: Floats, high: Floats) -> Any:
        t, width = np.clip(t, low, high), high - low
        return np.where(t - low < high - t, np.log1p((low - t) / width), np.log((high - t) / width))

    def _hazard(self, t: Floats, low: Floats, high: Floats) -> Any:
        return np.where(t < low, 0.0, 1 / np.maximum(high - t, 0))

    def _inverse(self, p: Floats, low: Floats, high: Floats) -> Any:
        return low + p * (high - low)

    def _mean_and_sd(self, low: Floats, high: Floats) -> tuple[Any, Any]:
        return (low + high) / 2, (high - low) / math.sqrt(12)


def _normal_hazard(z: Floats) -> Any:
    from scipy.special import erfcx

    return math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2))
