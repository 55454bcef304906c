"""The distribution of a reliability, and the designs' chances of being the best."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.presentation import Presentable, Table, Tabular
from relnet.models.base import Floats, Quantity, plain
from relnet.models.domains import PROBABILITY


@dataclass(frozen=True, repr=False, eq=False)
class Spread(Presentable):
    """The distribution of one probability. The first axis of `draws` is the draw.

    `interval` is the equal-tailed credible interval. `std_error` is that of `mean`: more draws
    shrink it, but not `sd` or `interval`.
    """

    mean: Quantity
    median: Quantity
    interval: tuple[Quantity, Quantity]
    sd: Quantity
    std_error: Quantity
    draws: Floats

    def quantile(self, p: ArrayLike) -> Quantity:
        """The value that a fraction `p` of the draws lies below. The axes of `p` come first."""
        return plain(np.quantile(self.draws, PROBABILITY.numbers(p, "The fraction p"), axis=0))

    def _columns(self) -> dict[str, Quantity]:
        low, high = self.interval
        middle = {"mean": self.mean, "median": self.median}
        return {**middle, "low": low, "high": high, "std_error": self.std_error}

    def _tables(self) -> Sequence[Table]:
        columns = self._columns()
        return [Table(f"Over {len(self.draws):,} draws", list(columns), _rows(columns))]


@dataclass(frozen=True, repr=False, eq=False)
class Uncertainty(Tabular):
    """The distributions of a network's reliability and unreliability, over draws of `parameters`.

    `exact` says whether each draw was solved exactly. If each had `samples` trials instead,
    `noise_share` is the part of the variance that comes from those and not from the priors.
    """

    reliability: Spread
    unreliability: Spread
    parameters: dict[str, Floats]
    method: str
    exact: bool
    t: Quantity | None
    seed: int
    confidence: float
    samples: int | None = None
    noise_share: Quantity | None = None
    notes: tuple[str, ...] = ()

    def _how(self) -> str:
        draws = len(self.reliability.draws)
        return f"{draws:,} draws, seed {self.seed}, {100 * self.confidence:g}% credible interval"

    def _times(self) -> dict[str, Quantity]:
        return {} if self.t is None else {"t": self.t}

    def _tables(self) -> Sequence[Table]:
        rows = [
            (name, *row)
            for name in ("reliability", "unreliability")
            for row in _rows({**self._times(), **getattr(self, name)._columns()})
        ]
        each = f"{'exact' if self.exact else 'from simulated lifetimes,'} by {self.method}"
        if self.samples is not None:
            each = f"sampled with {self.samples:,} trials"
        columns = ["quantity", *self._times(), *self.reliability._columns()]
        return [Table(f"{self._how()}; each draw {each}", columns, rows, self.notes)]


@dataclass(frozen=True, repr=False, eq=False)
class UncertainComparison(Tabular):
    """Designs under the same draws. `ranking` is by mean reliability, at the latest time.

    `probability_best` is the share of the draws in which a design is the most reliable, with ties
    shared equally, and `std_error` is its error.
    """

    ranking: list[str]
    probability_best: dict[str, Quantity]
    std_error: dict[str, Quantity]
    results: dict[str, Uncertainty]
    notes: tuple[str, ...] = ()

    def _tables(self) -> Sequence[Table]:
        rows: list[tuple[object, ...]] = []
        for name in self.ranking:
            result = self.results[name]
            columns = {
                **result._times(),
                "probability_best": self.probability_best[name],
                "std_error": self.std_error[name],
                "mean_reliability": result.reliability.mean,
                "mean_unreliability": result.unreliability.mean,
                "unreliability_low": result.unreliability.interval[0],
                "unreliability_high": result.unreliability.interval[1],
            }
            rows += [(name, *row) for row in _rows(columns)]
        title = f"Designs by mean reliability, best first: {result._how()}"
        return [Table(title, ["design", *columns], rows, self.notes)]


def spreads_of(chances: Floats, confidence: float) -> tuple[Spread, Spread]:
    """Of the reliability and the unreliability, from the draws of each."""
    chances.flags.writeable = False
    rarer = np.where(chances[1].mean(axis=0) < 0.5, chances[1], chances[0])  # it has the digits
    largest = np.maximum(rarer.max(axis=0), np.finfo(float).tiny)  # or squares might underflow
    sd = largest * (rarer / largest).std(axis=0, ddof=1)
    tail = (1 - confidence) / 2

    def spread(draws: Floats) -> Spread:
        low, median, high = map(plain, np.quantile(draws, [tail, 0.5, 1 - tail], axis=0))
        error = plain(sd / np.sqrt(len(draws)))
        return Spread(plain(draws.mean(axis=0)), median, (low, high), plain(sd), error, draws)

    return spread(chances[0]), spread(chances[1])


def _rows(columns: Mapping[str, Quantity]) -> list[tuple[float, ...]]:
    cells = [column.ravel().tolist() for column in np.broadcast_arrays(*columns.values())]
    return list(zip(*cells, strict=True))
