"""What the named laws share: checked arguments, and closed forms that are safe in the tails."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models.base import ByHazard, Floats, Quantity, plain
from relnet.models.distribution import Distribution
from relnet.models.domains import NUMBER, POSITIVE, Domain
from relnet.models.stress import StressLaw

_LIVES = ("scale", "mttf", "mean", "median")  # the arguments that a stress law may give


class Law(ByHazard, Distribution):
    """A family of distributions. Its closed forms take the numbers that `_standard` gives."""

    _forms: ClassVar[tuple[str, ...]]  # the sets of keywords that each settle the law
    _optional: ClassVar[tuple[str, ...]] = ()
    _domains: ClassVar[Mapping[str, Domain]] = {}  # of the arguments that need not be positive

    def __init__(self, **arguments: Any) -> None:
        stated = {name: value for name, value in arguments.items() if value is not None}
        if set(stated) - set(self._optional) not in [set(form.split()) for form in self._forms]:
            forms = (" with ".join(f"{name}=" for name in form.split()) for form in self._forms)
            raise ModelError(
                f"{type(self).__name__} was given {', '.join(stated) or 'nothing'}. "
                f"Give {', or '.join(forms)}."
            )
        super().__init__(**{name: self._checked(name, value) for name, value in stated.items()})
        if not self.parameters:
            _ = self._numbers  # so that a bad combination is refused where it is written

    def logsf(self, t: ArrayLike) -> Quantity:
        return self._at(self._logsf, t)

    def hazard(self, t: ArrayLike) -> Quantity:
        return self._at(self._hazard, t)

    def mean(self) -> Quantity:
        return self._moment(0)

    def sd(self) -> Quantity:
        return self._moment(1)

    def mttf(self) -> Quantity:
        return super().mttf() if np.any(self.cdf(0.0)) else self.mean()

    def _quantile(self, p: Floats) -> Quantity:
        return self._at(self._inverse, p)

    @abstractmethod
    def _standard(self, *arguments: Any, **named: Any) -> tuple[Any, ...]: ...

    @abstractmethod
    def _logsf(self, *arguments: Any, **named: Any) -> Any: ...

    @abstractmethod
    def _hazard(self, *arguments: Any, **named: Any) -> Any: ...

    @abstractmethod
    def _inverse(self, *arguments: Any, **named: Any) -> Any: ...

    @abstractmethod
    def _mean_and_sd(self, *arguments: Any, **named: Any) -> tuple[Any, Any]: ...

    @cached_property
    def _numbers(self) -> tuple[Floats, ...]:
        self._require_bound()
        named = {k: v.life() if isinstance(v, StressLaw) else v for k, v in self._arguments.items()}
        try:
            np.broadcast_arrays(*named.values())
        except ValueError:
            raise ModelError(
                f"The arrays in {self!r} do not broadcast. Give arrays of one length."
            ) from None
        if "cov" in named:
            what = f"The mean of {type(self).__name__}, with cov=,"
            named["sd"] = named.pop("cov") * POSITIVE.numbers(named["mean"], what)
        return tuple(np.broadcast_arrays(*self._standard(**named)))

    def _at(self, form: Callable[..., Any], t: ArrayLike) -> Quantity:
        with np.errstate(all="ignore"):
            return plain(form(np.asarray(NUMBER.numbers(t, "The time t")), *self._numbers))

    def _moment(self, position: int) -> Quantity:
        with np.errstate(all="ignore"):
            return plain(self._mean_and_sd(*self._numbers)[position])

    def _checked(self, name: str, value: object) -> object:
        if isinstance(value, StressLaw) and name in _LIVES:
            return value
        what = f"The {name} of {type(self).__name__}"
        if name == "minimum":
            if not isinstance(value, bool | np.bool_):
                raise ModelError(f"{what} is {value!r}. Give True or False.")
            return bool(value)
        return self._domains.get(name, POSITIVE).argument(value, what)
