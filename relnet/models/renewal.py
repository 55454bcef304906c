"""Periodic perfect repair."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models import numerics
from relnet.models.base import ByHazard, Model, Quantity, plain
from relnet.models.domains import NON_NEGATIVE, POSITIVE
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
        return plain(renewals * np.where(renewals > 0, model.logsf(period), 0) + model.logsf(age))

    def hazard(self, t: ArrayLike) -> Quantity:
        model, period = self._bound()
        return model.hazard(_renewals_and_age(t, period)[1])

    def mttf(self) -> Quantity:
        model, period = self._bound()
        what = f"the MTTF of {self!r}"
        marks = numerics.landmarks(model.sf, model.cdf, what)
        points = np.minimum(np.broadcast_arrays(0.0, *marks, period), period)
        with np.errstate(divide="ignore"):
            return plain(numerics.integrate(model.sf, points, what) / model.cdf(period))

    def _bound(self) -> tuple[Model, Quantity]:
        self._require_bound()
        return self._arguments["model"], self._arguments["every"]


def _renewals_and_age(t: ArrayLike, period: Quantity) -> tuple[Any, Any]:
    times = NON_NEGATIVE.numbers(t, "The time t")
    renewals, age = np.divmod(times, period)
    slack = _ROUNDING * times
    just_short = period - age <= slack
    return renewals + just_short, np.where(just_short | (age <= slack), 0.0, age)
