"""Distributions from SciPy and other libraries, as models."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models.base import UNDERFLOWING, Floats, Quantity, are_equal, plain
from relnet.models.distribution import Distribution
from relnet.models.domains import NUMBER

# What SciPy (frozen, then new-style), surpyval and reliability call each function.
_SPELLINGS = {
    "sf": ("sf", "ccdf", "SF"),
    "cdf": ("cdf", "ff", "CDF"),
    "logsf": ("logsf", "logccdf"),
    "exposure": ("Hf", "CHF"),
    "pdf": ("pdf", "df", "PDF"),
    "logpdf": ("logpdf",),
    "quantile": ("ppf", "icdf"),
}
_CANCELLING = -1e7  # below this logsf, its difference from logpdf has too few digits


def is_distribution(candidate: object) -> bool:
    """Whether `candidate` has a survival function."""
    return _method(candidate, "sf") is not None


class Foreign(Distribution):
    """Another library's distribution of the time to failure."""

    def __init__(self, distribution: Any) -> None:
        super().__init__(distribution=distribution)
        self._wrapped = distribution

    @classmethod
    def checked(cls, distribution: Any, what: str) -> Foreign:
        """The model, if `distribution` can give a probability; `what` names it in errors."""
        if _from_scipy(distribution) and hasattr(distribution, "freeze"):
            raise ModelError(
                f"{what} is a SciPy distribution that is not frozen. Call it with its parameters, "
                "as in scipy.stats.weibull_min(2, scale=1000)."
            )
        model = cls(distribution)
        try:
            model.sf(1.0)
        except ModelError as error:
            raise ModelError(f"{what}: {error}") from error
        return model

    def sf(self, t: ArrayLike) -> Quantity:
        return self._call("sf", t)

    def cdf(self, t: ArrayLike) -> Quantity:
        failed = self._call("cdf", t) if self._has("cdf") else 1.0 - self.sf(t)
        # A small cdf that was taken as 1 - sf survives this round trip, having lost its digits.
        rounded = (failed < 1e-3) & (1 - (1 - failed) == failed)
        if self._has("exposure") and np.any(rounded):
            return plain(np.where(rounded, 0.0 - np.expm1(-self._call("exposure", t)), failed))
        return failed

    def logsf(self, t: ArrayLike) -> Quantity:
        general = np.asarray(super().logsf(t))
        if self._has("logsf") and (deep := general < UNDERFLOWING).any():
            return plain(np.where(deep, self._call("logsf", t), general))
        return plain(general)

    def pdf(self, t: ArrayLike) -> Quantity:
        return self._call("pdf", t) if self._has("pdf") else super().pdf(t)

    def hazard(self, t: ArrayLike) -> Quantity:
        logs = np.asarray(self.logsf(t))
        is_deep = logs < UNDERFLOWING
        if not (self._has("logpdf") and is_deep.any() and np.isfinite(logs).all()):
            return super().hazard(t)
        is_far = logs < _CANCELLING
        rates = np.exp(np.where(is_far, 0.0, self._call("logpdf", t) - logs))
        if is_far.any():
            rates = np.where(is_far, self._slope(t, is_far), rates)
        return plain(rates)

    def mean(self) -> Quantity:
        return self._moment("mean")

    def sd(self) -> Quantity:
        return self._moment("std", "standard_deviation")

    def _quantile(self, p: Floats) -> Quantity:
        return self._call("quantile", p) if self._has("quantile") else super()._quantile(p)

    def _moment(self, *names: str) -> Quantity:
        for name in names:
            if (moment := getattr(self._wrapped, name, None)) is not None:
                return NUMBER.numbers(moment() if callable(moment) else moment, f"{self!r}.{name}")
        raise ModelError(f"{self!r} has no {names[-1]}. Use a distribution that states it.")

    def _has(self, function: str) -> bool:
        return self._functions[function] is not None

    @cached_property
    def _functions(self) -> dict[str, Any]:
        return {function: _method(self._wrapped, function) for function in _SPELLINGS}

    def _call(self, function: str, t: ArrayLike) -> Quantity:
        times = np.asarray(NUMBER.numbers(t, "The time t"))
        method = self._functions[function]
        try:
            with np.errstate(all="ignore"):
                found = method(times) if _from_scipy(self._wrapped) else _flatly(method, times)
        except Exception as error:
            raise ModelError(
                f"The {function} of {self!r} failed with {error!r}. Give a fitted or frozen "
                "distribution that takes times from 0."
            ) from error
        if np.isnan(found).any():
            raise ModelError(f"The {function} of {self!r} is not a number. Check its parameters.")
        return plain(found)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Foreign):
            return NotImplemented
        first, second = self._wrapped, other._wrapped
        if first is second or type(first) is not type(second):
            return first is second
        known = identity_of(first)
        return (first == second) is True if known is None else are_equal(known, identity_of(second))

    def __reduce__(self) -> tuple[Any, ...]:
        # SciPy's new-style Normal comes back from pickle or deepcopy as the standard normal.
        known = identity_of(self._wrapped)
        if known is not None and "family" not in known:
            return _new_style_normal, (known,)
        return _restored, (self._wrapped, self.logsf(1.0))

    def __hash__(self) -> int:
        return hash(type(self._wrapped))

    def __repr__(self) -> str:
        wrapped = self._wrapped
        if _from_scipy(wrapped) and hasattr(wrapped, "kwds"):
            parts = [*map(repr, wrapped.args), *(f"{k}={v!r}" for k, v in wrapped.kwds.items())]
            return f"{wrapped.dist.name}({', '.join(parts)})"
        return str(wrapped) if _from_scipy(wrapped) else f"<{type(wrapped).__name__}>"


def _new_style_normal(parameters: dict[str, Any]) -> Foreign:
    from scipy import stats

    return Foreign(stats.Normal(**parameters))


def _restored(distribution: Any, logsf_at_one: Quantity) -> Foreign:
    model = Foreign(distribution)
    if not np.allclose(model.logsf(1.0), logsf_at_one, rtol=1e-9, atol=0):
        raise ModelError(f"{model!r} changed when it was copied. Use a frozen distribution.")
    return model


def _from_scipy(distribution: object) -> bool:
    return any(kind.__module__.startswith("scipy.") for kind in type(distribution).__mro__)


def _method(distribution: object, function: str) -> Callable[..., Any] | None:
    for name in _SPELLINGS[function]:
        if callable(method := getattr(distribution, name, None)):
            if name.isupper() and "show_plot" in inspect.signature(method).parameters:
                return _Unplotted(method)
            return method  # type: ignore[no-any-return]
    return None


class _Unplotted:
    """A function of the `reliability` package, which plots unless it is told not to."""

    def __init__(self, method: Callable[..., Any]) -> None:
        self.method = method

    def __call__(self, times: Floats) -> Any:
        return self.method(xvals=times, show_plot=False)


def _flatly(method: Callable[..., Any], times: Floats) -> Floats:
    """Call `method` on rising times in one dimension, or on one at a time if it takes no arrays."""
    distinct, places = np.unique(times.ravel(), return_inverse=True)
    try:
        found = np.asarray(method(distinct), dtype=float).reshape(distinct.shape)
    except (TypeError, ValueError):
        found = np.array([method(float(time)) for time in distinct], dtype=float)
    return found.reshape(distinct.shape)[places].reshape(times.shape)


def identity_of(distribution: Any) -> dict[str, Any] | None:
    """What settles one of SciPy's own distributions, however its arguments were written."""
    if not _from_scipy(distribution):
        return None
    from scipy import stats

    family: Any = distribution.dist if hasattr(distribution, "dist") else None
    is_standard = family is not None and type(getattr(stats, str(family.name), 0)) is type(family)
    if is_standard:
        names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
        stated = dict(zip(names, distribution.args, strict=False)) | distribution.kwds
        return {"family": family.name, "loc": 0, "scale": 1, **stated}
    if type(distribution) is stats.Normal:
        return {"mu": distribution.mu, "sigma": distribution.sigma}
    return None
