"""The base of models that are a formula in quantities of which one or two are random."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from relnet.errors import ModelError, listing
from relnet.models.base import Floats, Model, Quantity, plain
from relnet.models.domains import Domain
from relnet.models.strength.elementwise import ElementwiseModel
from relnet.models.strength.interference import averaged
from relnet.models.strength.quadrature import Indices
from relnet.models.strength.variables import above, at_most, first_value, variable_argument


class LimitState(ElementwiseModel):
    """Works while `_holds`, which is monotone in each quantity that may be random.

    Random quantities are independent, and their values below 0 count as 0.
    """

    _strengths: ClassVar[frozenset[str]]  # more is safer; more of any other quantity is worse

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._random = [name for name, value in arguments.items() if isinstance(value, Model)]
        if len(self._random) > 2:
            raise ModelError(
                f"{type(self).__name__} takes at most two distributions, but has them for "
                f"{listing(self._random)}. Give the one that matters least as a number."
            )

    @abstractmethod
    def _holds(self, values: Mapping[str, Any], times: Floats) -> Any:
        """Whether the component works, when its arguments have these values."""

    def _checked(self, domain: Domain, may_be_random: bool, **arguments: object) -> dict[str, Any]:
        """Those of the `arguments` that are given, each checked."""
        checked = {}
        for name, value in arguments.items():
            if value is not None:
                what = f"The {name} of {type(self).__name__}"
                checked[name] = (
                    variable_argument(value, what, domain)
                    if may_be_random
                    else domain.argument(value, what)
                )
        return checked

    def _constants(self, wanted: str, *ignored: str) -> Mapping[str, Any]:
        """The arguments, for a quantity that exists only if they are not random."""
        self._require_bound()
        if random := [name for name in self._random if name not in ignored]:
            raise ModelError(f"The {wanted} varies with {listing(random)}. Give numbers for them.")
        return self._arguments

    def _chances_at(self, times: Floats) -> Floats:
        if not self._random:
            holds = np.broadcast_to(self._holds(self._arguments, times), times.shape)
            return np.array([holds, ~holds], dtype=float)
        if len(self._random) == 1:
            return self._over_last(self._arguments, times)[:2]
        name = self._random[0]

        def conditional(values: Floats, cases: Indices) -> Floats:
            known = {**self._arguments, name: np.clip(values, 0.0, 1e300)}
            return self._over_last(known, np.broadcast_to(times[cases, None], values.shape))

        return averaged(conditional, self._arguments[name], len(times))

    def _over_last(self, known: Mapping[str, Any], times: Floats) -> Floats:
        """Both chances and their error, from the critical value of the last random quantity."""
        name = self._random[-1]
        critical = self._critical(name, known, times)
        over, under = above(known[name], critical), at_most(known[name], critical)
        chances = (over, under) if name in self._strengths else (under, over)
        return np.array([*chances, np.zeros(times.shape)])

    def _critical(self, name: str, known: Mapping[str, Any], times: Floats) -> Floats:
        """The value of the quantity `name` at which the component just fails."""
        helps = name in self._strengths

        def passed(x: Floats) -> Any:
            return self._holds({**known, name: np.clip(x, 0.0, 1e300)}, times) == helps

        return first_value(passed, times.shape)


class LifeFormula(LimitState):
    """A limit state that gives the time to failure outright."""

    @abstractmethod
    def _life(self, values: Mapping[str, Any]) -> Any:
        """The time to failure, when the arguments have these values."""

    def mttf(self) -> Quantity:
        return super().mttf() if self._random else self._certain_life()

    def _quantile(self, p: Floats) -> Quantity:
        return super()._quantile(p) if self._random else plain(self._certain_life() + 0 * p)

    def _holds(self, values: Mapping[str, Any], times: Floats) -> Any:
        life = self._life(values)
        return (life > times) | (life == np.inf)

    def _certain_life(self) -> Quantity:
        with np.errstate(all="ignore"):
            return plain(self._life(self._constants("life")))
