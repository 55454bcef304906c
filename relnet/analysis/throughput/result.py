"""What `throughput` gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relnet.analysis.presentation import Table, Tabular, cell_text
from relnet.models.base import Floats, Quantity

Interval = tuple[Quantity, Quantity]


@dataclass(frozen=True, repr=False, eq=False)
class Throughput(Tabular):
    """The distribution of the maximum flow from the sources to the terminals.

    Attributes
    ----------
    flows, probabilities
        The possible flows, rising, and their chances. With arrays of times or values,
        `probabilities[i]` has their shape, as have the other figures.
    full_flow
        The flow with every component working.
    production_availability
        The expected flow over the full flow.
    expected_shortfall
        The mean amount by which the flow is below the full flow.
    demand_met, demand_missed
        The chances that the flow is at least `demand`, and that it is less.
    std_error, interval
        Of the production availability, if it was sampled.
    """

    flows: Floats
    probabilities: Floats
    full_flow: float
    expected_flow: Quantity
    production_availability: Quantity
    expected_shortfall: Quantity
    demand: float
    demand_met: Quantity
    demand_missed: Quantity
    method: str
    exact: bool
    t: Quantity | None = None
    period: float | None = None
    std_error: Quantity | None = None
    interval: Interval | None = None
    expected_flow_interval: Interval | None = None
    expected_shortfall_interval: Interval | None = None
    demand_met_interval: Interval | None = None
    demand_missed_interval: Interval | None = None
    samples: int | None = None
    seed: int | None = None
    confidence: float | None = None
    notes: tuple[str, ...] = ()

    def _tables(self) -> Sequence[Table]:
        demand = cell_text(self.demand)
        figures = [
            ("production availability", self.production_availability, self.interval),
            ("full flow", self.full_flow, None),
            ("expected flow", self.expected_flow, self.expected_flow_interval),
            ("expected shortfall", self.expected_shortfall, self.expected_shortfall_interval),
            (f"chance of at least {demand}", self.demand_met, self.demand_met_interval),
            (f"chance of less than {demand}", self.demand_missed, self.demand_missed_interval),
        ]
        columns = ["quantity", "value"]
        rows: list[list[object]] = [[name, value] for name, value, _ in figures]
        if self.confidence is not None:
            columns.append(f"{100 * self.confidence:g}% interval")
            for row, (_, _, bounds) in zip(rows, figures, strict=True):
                row.append(bounds and " to ".join(map(cell_text, bounds)))
        how = "exact" if self.exact else f"{self.samples:,} trials, seed {self.seed}"
        return Table(f"Throughput{self._when()} ({how})", columns, rows, self.notes), self._data()

    def _data(self) -> Table:
        chances = self.probabilities if self.probabilities.ndim > 1 else self.probabilities.tolist()
        rows = list(zip(self.flows.tolist(), chances, strict=True))
        return Table("", ("flow", "probability"), rows)

    def _when(self) -> str:
        if self.period is not None:
            return f" over a period of {cell_text(self.period)}"
        return "" if self.t is None else f" at t = {cell_text(np.asarray(self.t))}"
