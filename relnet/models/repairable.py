"""A component that is repaired each time it fails."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models.base import Floats, Model, Quantity
from relnet.models.domains import NON_NEGATIVE
from relnet.models.foreign import is_distribution
from relnet.models.specification import as_model


class Repairable(Model):
    """An item that works for a `life`, is down for a `repair`, and is then as good as new.

    `repair` is a distribution or a constant: a bare number here is a *time*, and 0 is an instant
    repair. Only `availability`, `throughput` and what is built on them take repairs into account.
    Everywhere else, and in `sf` and `cdf`, this model is its life.

    >>> pump = Repairable(life=rn.Exponential(mttf=990), repair=10)
    >>> rn.availability(rn.series("pump"), values={"pump": pump}).unavailability
    0.01
    """

    def __init__(self, life: object, repair: object) -> None:
        super().__init__(life=_duration(life, "life"), repair=_repair(repair))

    @property
    def life(self) -> Model:
        """The time from new to a failure."""
        life: Model | str = self._arguments["life"]
        if isinstance(life, str):
            self._require_bound()
        assert isinstance(life, Model)
        return life

    @property
    def repair(self) -> Model | Quantity:
        """The time from a failure until the item works again."""
        repair: Model | Quantity | str = self._arguments["repair"]
        if isinstance(repair, str):
            self._require_bound()
        assert not isinstance(repair, str)
        return repair

    def sf(self, t: ArrayLike) -> Quantity:
        return self.life.sf(t)

    def cdf(self, t: ArrayLike) -> Quantity:
        return self.life.cdf(t)

    def logsf(self, t: ArrayLike) -> Quantity:
        return self.life.logsf(t)

    def pdf(self, t: ArrayLike) -> Quantity:
        return self.life.pdf(t)

    def hazard(self, t: ArrayLike) -> Quantity:
        return self.life.hazard(t)

    def mttf(self) -> Quantity:
        return self.life.mttf()

    def _quantile(self, p: Floats) -> Quantity:
        return self.life._quantile(p)


def holds_repairs(argument: object) -> bool:
    """Whether `argument` is a `Repairable`, or is made of one."""
    if isinstance(argument, tuple):
        return any(map(holds_repairs, argument))
    return isinstance(argument, Repairable) or (
        isinstance(argument, Model) and holds_repairs(tuple(argument.arguments.values()))
    )


def _repair(repair: object) -> Model | Quantity | str:
    if is_distribution(repair):
        return _duration(repair, "repair")
    return NON_NEGATIVE.argument(repair, "The repair time of Repairable")


def _duration(given: object, role: str) -> Model | str:
    what = f"The {role} of Repairable"
    model = as_model(given, what) if isinstance(given, str) or is_distribution(given) else None
    if model is None or (
        isinstance(model, Model) and not model.parameters and not model.depends_on_time
    ):
        raise ModelError(
            f"{what} is {given!r}, which is not the distribution of a time. Give one, such as "
            "Exponential(mttf=1000)."
        )
    if holds_repairs(model):
        raise ModelError(f"{what} is {given!r}, which is repairable itself. Give its life alone.")
    is_known = isinstance(model, Model) and not model.parameters
    if role == "life" and is_known and isinstance(model, Model) and not np.all(model.sf(0.0)):
        raise ModelError(f"{what} is {given!r}, which never works. Give a life above 0.")
    return model
