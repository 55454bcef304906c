"""The results of `simulate_repairs`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.availability.results import how
from relnet.analysis.lifetime.base import Interval, shown_time
from relnet.analysis.presentation import Presentable, Table, Tabular
from relnet.errors import ModelError
from relnet.models.base import Floats, Quantity, plain
from relnet.models.domains import NUMBER, PROBABILITY

QUANTITIES = ("first_failure", "downtime", "outages", "loss")


def mean_interval(mean: Any, variance: Any, count: int, confidence: float) -> tuple[Any, Any]:
    """Student's interval for a quantity that is never negative. `variance` is the mean square."""
    from scipy import special

    margin = np.inf
    if count > 1:
        factor = special.stdtrit(count - 1, (1 + confidence) / 2)
        margin = factor * np.sqrt(np.maximum(variance, 0.0) / (count - 1))
    return np.maximum(mean - margin, 0.0), mean + margin


@dataclass(frozen=True, repr=False, eq=False)
class SimulatedQuantity(Presentable):
    """The distribution of one quantity over the histories. `interval` is that of the `mean`.

    The mean of a first failure is NaN if some histories reached the end of the period without one.
    """

    mean: float
    interval: tuple[float, float]
    confidence: float
    _values: Floats
    _known_until: float = np.inf

    @classmethod
    def of(
        cls, values: Floats, confidence: float, most: float = np.inf, known_until: float = np.inf
    ) -> SimulatedQuantity:
        """No value can exceed `most`. Those beyond `known_until` were not followed."""
        values = values.copy()
        values.flags.writeable = False
        seen = np.minimum(values, known_until)
        if np.isinf(seen).any():
            return cls(np.inf, (np.inf, np.inf), confidence, values)
        mean = float(seen.mean())
        low, high = map(float, mean_interval(mean, seen.var(), len(seen), confidence))
        if (values > known_until).any():
            mean, high = np.nan, np.inf
        elif not values.any():  # all that is known is that anything else is rare
            high = most * -float(np.expm1(np.log((1 - confidence) / 2) / len(values)))
        return cls(mean, (low, min(high, most)), confidence, values, known_until)

    @property
    def values(self) -> Floats:
        """One for each history, in the same order for every quantity."""
        return self._values

    def cdf(self, x: ArrayLike) -> Quantity:
        """The chance of `x` or less."""
        return plain(self._count_up_to(x) / len(self._values))

    def sf(self, x: ArrayLike) -> Quantity:
        """The chance of more than `x`."""
        return plain((len(self._values) - self._count_up_to(x)) / len(self._values))

    def sf_interval(self, x: ArrayLike) -> Interval:
        """Clopper and Pearson's interval of `sf(x)`."""
        from relnet.engines.monte_carlo.intervals import binomial_interval

        count = len(self._values)
        low, high = binomial_interval(count - self._count_up_to(x), count, self.confidence)
        return plain(low), plain(high)

    def quantile(self, p: ArrayLike) -> Quantity:
        """The least value that a fraction `p` does not exceed; NaN if it lies beyond the period."""
        fractions = np.asarray(PROBABILITY.numbers(p, "The fraction p"))
        found = self._ranked(np.maximum(np.ceil(fractions * len(self._values) * (1 - 1e-15)), 1))
        return plain(np.where(found > self._known_until, np.nan, found))

    def quantile_interval(self, p: ArrayLike) -> Interval:
        """The interval of `quantile(p)`, from order statistics."""
        from scipy.stats import binom

        fractions = PROBABILITY.numbers(p, "The fraction p")
        low, high = binom.interval(self.confidence, len(self._values), fractions)
        return plain(np.minimum(self._ranked(low), self._known_until)), plain(
            self._ranked(high + 1)
        )

    def _ranked(self, ranks: Any) -> Floats:
        ordered = np.concatenate([[0.0], np.sort(self._values), [np.inf]])
        return np.asarray(ordered[np.asarray(ranks, dtype=np.intp)])

    def _count_up_to(self, x: ArrayLike) -> Any:
        levels = NUMBER.numbers(x, "The value x")
        if np.any(levels > self._known_until) and np.isinf(self._values).any():
            raise ModelError(
                f"The histories end at {self._known_until:g}, so nothing is known beyond that. "
                "Give a longer period, or none."
            )
        return np.searchsorted(np.sort(self._values), levels, "right")

    def _cells(self) -> list[Any]:
        cells = [self.mean, *self.interval, *np.ravel(self.quantile([0.05, 0.5, 0.95])).tolist()]
        return [None if np.isnan(cell) else shown_time(cell) for cell in cells]

    def _tables(self) -> Sequence[Table]:
        return [Table("", _COLUMNS, [self._cells()])]


_COLUMNS = ("mean", "from", "to", "5%", "median", "95%")


@dataclass(frozen=True, repr=False, eq=False)
class RepairSimulation(Tabular):
    """Simulated histories of a system that is repaired.

    `downtime` and `outages` need a period, and `loss` needs costs too; otherwise they are None.
    """

    first_failure: SimulatedQuantity
    downtime: SimulatedQuantity | None
    outages: SimulatedQuantity | None
    loss: SimulatedQuantity | None
    period: float | None
    charge: str
    samples: int
    seed: int
    confidence: float
    notes: tuple[str, ...] = ()
    # By component: the mean number of charges, their mean cost, and the ends of its interval.
    _charges: Mapping[str, Sequence[float]] = field(default_factory=dict)

    def _tables(self) -> Sequence[Table]:
        span = "to the first failure" if self.period is None else f"over {self.period:g}"
        title = f"Histories {span} ({how('simulation', self.samples, self.seed, self.confidence)})"
        present = [name for name in QUANTITIES if getattr(self, name) is not None]
        rows = [(name, *getattr(self, name)._cells()) for name in present]
        return [Table(title, ("quantity", *_COLUMNS), rows, self.notes)]
