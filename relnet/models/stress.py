"""How a life depends on a stress, such as temperature or voltage."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from relnet.models.base import Parametric, Quantity
from relnet.models.domains import FINITE, POSITIVE, Domain

Argument: TypeAlias = ArrayLike | str

_KELVIN = Domain("a temperature in kelvin, above 0 (add 273.15 to degrees Celsius)", POSITIVE.holds)


class StressLaw(Parametric, ABC):
    """A life as a function of a stress. It stands as the scale, mean or MTTF of a lifetime law."""

    def __init__(self, **stated: tuple[Argument, Domain]) -> None:
        super().__init__(
            **{
                name: domain.argument(value, f"The {name} of {type(self).__name__}")
                for name, (value, domain) in stated.items()
            }
        )

    def life(self) -> Quantity:
        """The life at this stress."""
        self._require_bound()
        with np.errstate(over="ignore"):
            life = np.exp(self._log_life(**self._arguments))
        return POSITIVE.numbers(life, f"The life given by {self!r}")

    @abstractmethod
    def _log_life(self, *arguments: Any, **named: Any) -> Any: ...


class Arrhenius(StressLaw):
    """The life `c * exp(b / stress)`, at a temperature in kelvin.

    `b` is the activation energy over Boltzmann's constant: 11604.5 K for each electronvolt.

    >>> round(Arrhenius(b=461, c=2, stress=293).life(), 4)
    9.6458
    """

    def __init__(self, *, b: Argument, c: Argument, stress: Argument) -> None:
        super().__init__(b=(b, FINITE), c=(c, POSITIVE), stress=(stress, _KELVIN))

    def _log_life(self, b: Quantity, c: Quantity, stress: Quantity) -> Any:
        return np.log(c) + b / stress


class InversePower(StressLaw):
    """The life `1 / (k * stress**n)`."""

    def __init__(self, *, k: Argument, n: Argument, stress: Argument) -> None:
        super().__init__(k=(k, POSITIVE), n=(n, FINITE), stress=(stress, POSITIVE))

    def _log_life(self, k: Quantity, n: Quantity, stress: Quantity) -> Any:
        return -np.log(k) - n * np.log(stress)


class Eyring(StressLaw):
    """The life `exp(b / stress - a) / stress`, at a temperature in kelvin."""

    def __init__(self, *, a: Argument, b: Argument, stress: Argument) -> None:
        super().__init__(a=(a, FINITE), b=(b, FINITE), stress=(stress, _KELVIN))

    def _log_life(self, a: Quantity, b: Quantity, stress: Quantity) -> Any:
        return b / stress - a - np.log(stress)
