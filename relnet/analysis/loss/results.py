"""The result of `expected_loss`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.availability.results import how
from relnet.analysis.lifetime.base import shown_time
from relnet.analysis.presentation import Table, Tabular, cell_text
from relnet.errors import ModelError
from relnet.models.base import Model, Quantity, plain
from relnet.models.domains import NON_NEGATIVE
from relnet.network.costs import Cost

_CHARGED = {"first": "the first failure", "outages": "outages", "all": "all components' failures"}


@dataclass(frozen=True, repr=False, eq=False)
class ExpectedLoss(Tabular):
    """The expected loss over `period`, and by component, dearest first.

    `losses` sum to `expected_loss`, and `shares` to 1 (they are NaN if nothing is lost).
    `failures` are the expected numbers of failures that are charged. If the result is simulated,
    `interval` is that of `expected_loss`, and `loss_intervals` are those of `losses`.
    """

    expected_loss: Quantity
    losses: Mapping[str, Quantity]
    shares: Mapping[str, Quantity]
    failures: Mapping[str, Quantity]
    period: float
    charge: str
    method: str
    exact: bool
    interval: tuple[float, float] | None = None
    loss_intervals: Mapping[str, tuple[float, float]] | None = None
    samples: int | None = None
    seed: int | None = None
    confidence: float | None = None
    notes: tuple[str, ...] = ()
    _costs: Mapping[str, Cost] = field(default_factory=dict)

    def sf(self, x: ArrayLike) -> Quantity:
        """The chance that the loss from the first failure is more than `x`."""
        if self.charge != "first":
            raise ModelError(
                f"With charge={self.charge!r} only the mean loss is known. For its distribution "
                "use simulate_repairs(net, period).loss."
            )
        amounts = np.asarray(NON_NEGATIVE.numbers(x, "The loss x"))
        total = np.zeros_like(amounts)
        for name, chance in self.failures.items():
            cost = self._costs.get(name, 0.0)
            total = total + chance * (
                cost.sf(amounts) if isinstance(cost, Model) else cost > amounts
            )
        return plain(total)

    def _heading(self) -> str:
        total = cell_text(shown_time(self.expected_loss))
        if self.interval:
            total += f" ({self.interval[0]:.6g} to {self.interval[1]:.6g})"
        return f"Expected loss from {_CHARGED[self.charge]} over {self.period:g}: {total}"

    def _data(self) -> Table:
        columns = ["component", "failures", "loss", "share"]
        ends = self.loss_intervals or {}
        rows = [
            (name, self.failures[name], loss, self.shares[name], *ends.get(name, ()))
            for name, loss in self.losses.items()
        ]
        return Table("", [*columns, *(("loss_low", "loss_high") if ends else ())], rows)

    def _tables(self) -> Sequence[Table]:
        table = self._data()
        title = f"{self._heading()} ({how(self.method, self.samples, self.seed, self.confidence)})"
        return [
            Table(title, table.columns, [[*map(shown_time, r)] for r in table.rows], self.notes)
        ]
