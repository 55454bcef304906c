"""A capacity that must exceed a demand."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models.base import Floats, Model
from relnet.models.domains import FINITE, NON_NEGATIVE, Domain
from relnet.models.strength.elementwise import ElementwiseModel
from relnet.models.strength.histories import history_argument, require, running_minimum, values_at
from relnet.models.strength.interference import averaged
from relnet.models.strength.pulses import ChangingPulses, poisson_chances, remaining
from relnet.models.strength.quadrature import Indices
from relnet.models.strength.variables import (
    above,
    at_most,
    chance_of_passing,
    split_at,
    variable_argument,
)

_COUNT = Domain("a whole number from 0", lambda x: np.isfinite(x) & (x >= 0) & (x == np.floor(x)))


class CapacityDemand(ElementwiseModel):
    """A component that works while its capacity exceeds the demand on it.

    Each is a number or a continuous distribution, and they are independent. The capacity is drawn
    once. So is the demand, unless it comes as a number of `pulses`, or as Poisson pulses at a
    `rate` (a number or a function of time). `ageing(t)` multiplies the capacity and
    `load_growth(t)` the demand. The capacity is known to exceed any `proof_load`.

    >>> from scipy.stats import norm
    >>> round(CapacityDemand(norm(800, 40), norm(700, 30)).sf(), 6)
    0.97725
    """

    def __init__(
        self,
        capacity: Any,
        demand: Any,
        *,
        ageing: Callable[[Any], Any] | str | None = None,
        load_growth: Callable[[Any], Any] | str | None = None,
        pulses: ArrayLike | str | None = None,
        rate: ArrayLike | Callable[[Any], Any] | str | None = None,
        proof_load: ArrayLike | str | None = None,
    ) -> None:
        if pulses is not None and rate is not None:
            raise ModelError("CapacityDemand takes a number of pulses= or their rate=, not both.")
        if pulses is not None and (ageing is not None or load_growth is not None):
            raise ModelError(
                "With ageing= or load_growth= it matters when the pulses come, and pulses= does "
                "not say. Give their rate= instead."
            )
        super().__init__(
            capacity=variable_argument(capacity, "The capacity"),
            demand=variable_argument(demand, "The demand"),
            ageing=history_argument(ageing, "ageing", "lambda t: 1 - 0.002 * t"),
            load_growth=history_argument(load_growth, "load_growth", "lambda t: 1.02**t"),
            pulses=None if pulses is None else _COUNT.argument(pulses, "The number of pulses"),
            rate=_rate_argument(rate),
            proof_load=None if proof_load is None else FINITE.argument(proof_load, "proof_load"),
        )

    @property
    def depends_on_time(self) -> bool:
        return self._changes or "rate" in self._arguments

    @property
    def _changes(self) -> bool:
        return "ageing" in self._arguments or "load_growth" in self._arguments

    def _chances_at(self, times: Floats) -> Floats:
        capacity, demand = self._arguments["capacity"], self._arguments["demand"]
        rate, proof_load = self._arguments.get("rate"), self._arguments.get("proof_load")
        if proof_load is not None:
            chance_of_passing(capacity, proof_load)
        if (self._changes or callable(rate)) and np.isinf(times[-1]):
            raise ModelError("A function of time cannot be followed for ever. Give a finite t.")
        if callable(rate) or (rate is not None and self._changes):
            return ChangingPulses(capacity, demand, proof_load, self._share, self._rate).chances(
                times
            )
        shares = running_minimum(self._share, times) if self._changes else np.ones_like(times)
        if not isinstance(demand, Model) and proof_load is None:
            return self._under_constant_demand(shares, times)

        def conditional(capacities: Floats, cases: Indices) -> Floats:
            once = split_at(demand, remaining(capacities, shares[cases, None]))
            return self._under_all_pulses(*once, times[cases, None])

        return averaged(conditional, capacity, len(times), proof_load)

    def _under_constant_demand(self, shares: Floats, times: Floats) -> Floats:
        capacity, demand = self._arguments["capacity"], self._arguments["demand"]
        needed = np.where(shares > 0, demand / shares, np.inf if demand >= 0 else -np.inf)
        never, always = np.zeros_like(times), np.ones_like(times)
        strong = self._under_all_pulses(always, never, times) * above(capacity, needed)
        weak = self._under_all_pulses(never, always, times) * at_most(capacity, needed)
        return np.minimum(strong + weak, 1.0)[:2]

    def _under_all_pulses(self, holds: Floats, breaks: Floats, times: Floats) -> Floats:
        """Both chances and their error, from those under one demand on a known capacity."""
        if (rate := self._arguments.get("rate")) is not None:
            return poisson_chances(np.where(rate * breaks > 0, rate * times * breaks, 0.0))
        if (pulses := self._arguments.get("pulses")) is None:
            return np.array([holds, breaks, np.zeros_like(holds)])
        each = -np.where(breaks < 0.5, np.log1p(-breaks), np.log(holds))
        return poisson_chances(pulses * each if pulses else np.zeros_like(each))

    def _share(self, times: Floats) -> Floats:
        """What is left of the capacity, relative to the demand."""
        left = values_at(self._arguments.get("ageing"), times, "ageing")
        at_start = times == 0
        require(left[at_start] > 0, times[at_start], "ageing leaves no capacity (1 means as new)")
        if "load_growth" not in self._arguments:
            return np.clip(left, 0.0, 1e300)
        growth = values_at(self._arguments["load_growth"], times, "load_growth")
        require(growth >= 0, times, "load_growth is negative")
        return np.where(left > 0, np.minimum(np.minimum(left, 1e300) / growth, 1e300), 0.0)

    def _rate(self, times: Floats) -> Floats:
        if not callable(rate := self._arguments["rate"]):
            return np.full(times.shape, rate)
        rates = values_at(rate, times, "rate")
        require((rates >= 0) & np.isfinite(rates), times, "rate is negative or infinite")
        return rates


def _rate_argument(rate: object) -> object:
    if rate is None or callable(rate):
        return rate
    return NON_NEGATIVE.argument(rate, "The rate of pulses")
