"""Periodic perfect repair."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models import numerics
from relnet.models.base import ByHazard, Model, Quantity, plain
from relnet.models.domains import POSITIVE, TIME
from relnet.models.specification import as_model
from relnet.models.stress import Argument

_ROUNDING = 4 * np.finfo(float).eps  # 0.3 / 0.1 falls short of 3, yet means the third renewal


class Renewed(ByHazard):
    """An item made as good as new `every` so often, if it still works: R(mT + t) = R(T)^m R(t).

    Each renewal is a fresh, independent item. So if R(0) < 1 the reliability drops by that factor
    at each renewal, a step that `hazard` and `pdf` do not show. At a multiple of the period the
    renewal has just happened.

    >>> from relnet.models.lifetimes import Weibull
    >>> round(Renewed(Weibull(shape=2, scale=10), every=1).sf(10), 4)
    0.9048
    """

    def __init__(self, model: object, every: Argument) -> None:
        super().__init__(
            model=as_model(model, "The model of Renewed"),
            every=POSITIVE.argument(every, "The period every= of Renewed"),
        )
        inner = self._arguments["model"]
        if isinstance(inner, Model) and not inner.parameters and not inner.depends_on_time:
            raise ModelError(
                f"Renewed was given {inner!r}, which holds at all times, so there is nothing to "
                "renew. Give a lifetime, or use that model as it is."
            )

    def logsf(self, t: ArrayLike) -> Quantity:
        model, period = self._bound()
        renewals, age = _renewals_and_age(t, period)
        each = np.where(renewals > 0, model.logsf(period), 0)
        return plain(np.where(each < 0, renewals, 0) * each + model.logsf(age))

    def hazard(self, t: ArrayLike) -> Quantity:
        model, period = self._bound()
        renewals, age = _renewals_and_age(t, period)
        if np.any(np.isinf(renewals) & (np.asarray(model.cdf(period)) > 0)):
            raise ModelError(f"The hazard of {self!r} repeats for ever. Give a finite time.")
        return model.hazard(age)

    def mttf(self) -> Quantity:
        model, period = self._bound()
        what = f"the MTTF of {self!r}"
        marks = numerics.landmarks(model.sf, model.cdf, what)
        points = np.minimum(np.broadcast_arrays(0.0, *marks, period), period)
        with np.errstate(divide="ignore"):
            area = numerics.integrate(model.sf, points, what, self._mttf_rtol)
            return plain(area / model.cdf(period))

    def _end(self) -> ArrayLike:
        model, period = self._bound()
        end = np.maximum(model.quantile(1.0), 0.0)
        return np.where(end <= period, end, np.inf)

    def _bound(self) -> tuple[Model, Quantity]:
        self._require_bound()
        return self._arguments["model"], self._arguments["every"]


def _renewals_and_age(t: ArrayLike, period: Quantity) -> tuple[Any, Any]:
    asked = TIME.numbers(t, "The time t")
    times = np.where(np.isinf(asked), 0.0, asked)
    renewals, age = np.divmod(times, period)
    slack = _ROUNDING * times
    just_short = period - age <= slack
    renewals = np.where(np.isinf(asked), np.inf, renewals + just_short)
    return renewals, np.where(just_short | (age <= slack), 0.0, age)
