"""The exponential law, and the Weibull and gamma laws that generalise it."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

from relnet.errors import warn
from relnet.models.base import Floats
from relnet.models.domains import NON_NEGATIVE, POSITIVE
from relnet.models.law import Law
from relnet.models.numerics import first_time
from relnet.models.stress import Argument, StressLaw

Stated: TypeAlias = Argument | None
Life: TypeAlias = Argument | StressLaw | None

_STEEPEST_USUAL_SHAPE = 20


class Exponential(Law):
    """A constant failure `rate`, or its reciprocal, the `mttf`. Either must be named.

    >>> round(Exponential(mttf=50_000).sf(8760), 4)
    0.8393
    """

    _forms = ("rate", "mttf")
    _domains = {"rate": NON_NEGATIVE}

    def __init__(self, *, rate: Stated = None, mttf: Life = None) -> None:
        super().__init__(rate=rate, mttf=mttf)

    def _standard(self, rate: Any = None, mttf: Any = None) -> tuple[Any, ...]:
        return (1 / mttf if rate is None else rate,)

    def _logsf(self, t: Floats, rate: Floats) -> Any:
        return -np.where((t > 0) & (rate > 0), rate * t, 0.0)

    def _hazard(self, t: Floats, rate: Floats) -> Any:
        return np.where(t < 0, 0.0, rate)

    def _inverse(self, p: Floats, rate: Floats) -> Any:
        return np.where(p > 0, -np.log1p(-p) / rate, 0.0)

    def _mean_and_sd(self, rate: Floats) -> tuple[Any, Any]:
        return 1 / rate, 1 / rate


class Weibull(Law):
    """The reliability `exp(-((t - location) / scale) ** shape)`.

    Give `shape` with `scale` or `mean`, or `mean` with `sd` or `cov`. The mean includes `location`.

    >>> round(Weibull(shape=3.6, scale=3).quantile(0.1), 4)
    1.6056
    """

    _forms = ("shape scale", "shape mean", "mean sd", "mean cov")
    _optional = ("location",)
    _domains = {"location": NON_NEGATIVE}

    def __init__(
        self,
        shape: Stated = None,
        scale: Life = None,
        location: Stated = None,
        *,
        mean: Life = None,
        sd: Stated = None,
        cov: Stated = None,
    ) -> None:
        super().__init__(shape=shape, scale=scale, location=location, mean=mean, sd=sd, cov=cov)

    @classmethod
    def _check_positional(cls, given: tuple[Any, ...]) -> None:
        """Some libraries put the scale first."""
        super()._check_positional(given)
        numbers = [x for x in given[:2] if isinstance(x, int | float | np.number)]
        if len(numbers) == 2 and numbers[0] > _STEEPEST_USUAL_SHAPE >= numbers[1] > 0:
            warn(
                f"Weibull was given the shape {given[0]:g} and the scale {given[1]:g}, which look "
                "swapped: the shape comes first. Name them, as shape= and scale=."
            )

    def _standard(self, location: Any = 0.0, **named: Any) -> tuple[Any, ...]:
        if "scale" in named:
            return named["shape"], named["scale"], location
        from scipy.special import gamma

        mean = POSITIVE.numbers(named["mean"] - location, "The mean of Weibull less its location")
        shape = named.get("shape")
        if shape is None:
            cov = named["sd"] / mean
            shape = 1 / first_time(lambda inverse: _weibull_cov(inverse) >= cov, np.shape(cov))
        return shape, POSITIVE.numbers(mean / gamma(1 + 1 / shape), "Weibull's scale"), location

    def _logsf(self, t: Floats, shape: Floats, scale: Floats, location: Floats) -> Any:
        return -((np.maximum(t - location, 0) / scale) ** shape)

    def _hazard(self, t: Floats, shape: Floats, scale: Floats, location: Floats) -> Any:
        return np.where(t < location, 0.0, shape / scale * ((t - location) / scale) ** (shape - 1))

    def _inverse(self, p: Floats, shape: Floats, scale: Floats, location: Floats) -> Any:
        return location + scale * (-np.log1p(-p)) ** (1 / shape)

    def _mean_and_sd(self, shape: Floats, scale: Floats, location: Floats) -> tuple[Any, Any]:
        from scipy.special import gamma

        beyond = scale * gamma(1 + 1 / shape)
        return location + beyond, beyond * _weibull_cov(1 / shape)


class Gamma(Law):
    """The time to the `shape`-th of events that come at a constant `rate`, or one in each `scale`.

    Or give `mean` with `sd` or `cov`.
    """

    _forms = ("shape scale", "shape rate", "mean sd", "mean cov")

    def __init__(
        self,
        shape: Stated = None,
        *,
        scale: Life = None,
        rate: Stated = None,
        mean: Life = None,
        sd: Stated = None,
        cov: Stated = None,
    ) -> None:
        super().__init__(shape=shape, scale=scale, rate=rate, mean=mean, sd=sd, cov=cov)

    def _standard(self, **named: Any) -> tuple[Any, ...]:
        if "mean" in named:
            return (named["mean"] / named["sd"]) ** 2, named["sd"] ** 2 / named["mean"]
        return named["shape"], named["scale"] if "scale" in named else 1 / named["rate"]

    def _logsf(self, t: Floats, shape: Floats, scale: Floats) -> Any:
        from scipy.special import gammainc, gammaincc

        x = np.maximum(t, 0) / scale
        failed = gammainc(shape, x)
        found = np.where(failed < 0.5, np.log1p(-failed), np.log(gammaincc(shape, x)))
        if (deep := (found < -600) & np.isfinite(x)).any():
            found = np.where(deep, _log_density(shape, x) - np.log(_far_hazard(shape, x)), found)
        return found

    def _hazard(self, t: Floats, shape: Floats, scale: Floats) -> Any:
        x, logsf = np.maximum(t, 0) / scale, self._logsf(t, shape, scale)
        rate = np.exp(_log_density(shape, x) - logsf)
        if (deep := logsf < -600).any():
            rate = np.where(deep, _far_hazard(shape, np.minimum(x, 1e300)), rate)
        return np.where(t < 0, 0.0, rate / scale)

    def _inverse(self, p: Floats, shape: Floats, scale: Floats) -> Any:
        from scipy.special import gammaincinv

        return scale * gammaincinv(shape, p)

    def _mean_and_sd(self, shape: Floats, scale: Floats) -> tuple[Any, Any]:
        return shape * scale, np.sqrt(shape) * scale


def _weibull_cov(inverse_shape: Floats) -> Any:
    from scipy.special import gammaln, zeta

    direct = gammaln(1 + 2 * inverse_shape) - 2 * gammaln(1 + inverse_shape)
    # For a large shape those two all but cancel, so their Taylor series are subtracted instead.
    k = np.arange(2, 20)
    series = np.power.outer(-np.minimum(inverse_shape, 0.05), k) @ (zeta(k) * (2.0**k - 2) / k)
    return np.sqrt(np.expm1(np.where(inverse_shape < 0.05, series, direct)))


def _log_density(shape: Floats, x: Floats) -> Any:
    from scipy.special import gammaln, xlogy

    return xlogy(shape - 1, x) - x - gammaln(shape)


def _far_hazard(shape: Floats, x: Floats) -> Any:
    """Legendre's continued fraction, for where the reliability underflows."""
    tail = np.zeros(())
    for level in range(30, 0, -1):
        tail = level * (level - shape) / (x + 2 * level + 1 - shape - tail)
    return (x + 1 - shape - tail) / x
