"""A probability that holds at all times."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models.base import Model, Quantity, plain
from relnet.models.domains import PROBABILITY, TIME


class Fixed(Model):
    """A fixed reliability, or a fixed probability of failure.

    Give `failure` when it is tiny: `1 - 1e-18` is exactly 1 in floating point.

    >>> Fixed(failure=1e-18).cdf()
    1e-18
    """

    def __init__(
        self, reliability: ArrayLike | str | None = None, *, failure: ArrayLike | str | None = None
    ) -> None:
        if (reliability is None) == (failure is None):
            raise ModelError("Fixed takes either reliability= or failure=. Give exactly one.")
        name, value = ("reliability", reliability) if failure is None else ("failure", failure)
        super().__init__(**{name: PROBABILITY.argument(value, f"The {name} of Fixed")})

    @property
    def depends_on_time(self) -> bool:
        return False

    def sf(self, t: ArrayLike = 0.0) -> Quantity:
        return self._chance(0, t)

    def cdf(self, t: ArrayLike = 0.0) -> Quantity:
        return self._chance(1, t)

    def _chances(self) -> tuple[Quantity, Quantity]:
        """The reliability and the probability of failure."""
        ((name, chance),) = self._arguments.items()
        if isinstance(chance, str):
            self._require_bound()
        return (chance, 1.0 - chance) if name == "reliability" else (1.0 - chance, chance)

    def _chance(self, position: int, t: ArrayLike) -> Quantity:
        chance = self._chances()[position]
        return plain(chance + np.zeros(np.shape(TIME.numbers(t, "The time t"))))
