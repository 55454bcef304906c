"""The result of `availability`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relnet.analysis.lifetime.base import Interval, shown_time
from relnet.analysis.presentation import Table, Tabular
from relnet.models.base import Quantity

_CHANCES = ("availability", "unavailability")
_CYCLE = ("failure_frequency", "mean_up_time", "mean_down_time")


@dataclass(frozen=True, repr=False, eq=False)
class Availability(Tabular):
    """The chance that a repaired system is up: in the long run, at `t`, or on average in `period`.

    `failure_frequency`, `mean_up_time` and `mean_down_time` belong to the long run, and are None
    otherwise. A sampled result has `intervals`, by the name of each quantity.
    """

    availability: Quantity
    unavailability: Quantity
    method: str
    exact: bool
    failure_frequency: Quantity | None = None
    mean_up_time: Quantity | None = None
    mean_down_time: Quantity | None = None
    t: Quantity | None = None
    period: float | None = None
    intervals: Mapping[str, Interval] | None = None
    samples: int | None = None
    seed: int | None = None
    confidence: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def interval(self) -> Interval | None:
        """The confidence interval of the availability."""
        return self.intervals["availability"] if self.intervals else None

    @property
    def unavailability_interval(self) -> Interval | None:
        return self.intervals["unavailability"] if self.intervals else None

    def _subject(self) -> str:
        if self.period is not None:
            return f"Mean availability over a period of {self.period:g}"
        return "Long-run availability" if self.t is None else "Availability from a new start"

    def _quantities(self) -> dict[str, Quantity]:
        found = {name: getattr(self, name) for name in (*_CHANCES, *_CYCLE)}
        return {name: value for name, value in found.items() if value is not None}

    def _data(self) -> Table:
        columns = {} if self.t is None else {"t": self.t}
        for name, value in self._quantities().items():
            columns[name] = value
            if self.intervals:
                columns[f"{name}_low"], columns[f"{name}_high"] = self.intervals[name]
        cells = [column.ravel().tolist() for column in np.broadcast_arrays(*columns.values())]
        return Table("", list(columns), list(zip(*cells, strict=True)))

    def _tables(self) -> Sequence[Table]:
        title = f"{self._subject()} ({how(self.method, self.samples, self.seed, self.confidence)})"
        if self.t is not None or np.ndim(self.availability):
            return [self._data()._replace(title=title, notes=self.notes)]
        rows = []
        for name, value in self._quantities().items():
            cells = (value, *(self.intervals[name] if self.intervals else ()))
            rows.append((name, *(cells if name in _CHANCES else map(shown_time, cells))))
        columns = ["quantity", "value", *(("from", "to") if self.intervals else ())]
        return [Table(title, columns, rows, self.notes)]


def how(method: str, samples: int | None, seed: int | None, confidence: float | None) -> str:
    if confidence is None:
        return f"exact, by {method}"
    return f"{samples:,} trials by {method}, seed {seed}, {100 * confidence:g}% intervals"
