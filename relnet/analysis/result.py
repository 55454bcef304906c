"""The result of evaluating a network."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relnet.analysis.presentation import Table, Tabular
from relnet.models.base import Quantity


@dataclass(frozen=True, repr=False, eq=False)
class Result(Tabular):
    """The chance that a network works, and how it was found.

    The numbers are floats, or arrays where `t` or `values` were. `std_error` to `confidence` are
    None for an exact result. `notes` say what a reader should know before relying on the numbers.
    """

    reliability: Quantity
    unreliability: Quantity
    method: str
    exact: bool
    t: Quantity | None = None
    std_error: Quantity | None = None
    interval: tuple[Quantity, Quantity] | None = None
    unreliability_interval: tuple[Quantity, Quantity] | None = None
    samples: int | None = None
    seed: int | None = None
    confidence: float | None = None
    notes: tuple[str, ...] = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.to_dict() == other.to_dict()

    def _how(self) -> str:
        if self.exact:
            return f"Exact, by {self.method}"
        if self.std_error is None or self.confidence is None:
            return f"By {self.method}, from simulated lifetimes of unknown error"
        return (
            f"Sampled by {self.method}: {self.samples:,} trials, seed {self.seed}, "
            f"{100 * self.confidence:g}% interval"
        )

    def _tables(self) -> Sequence[Table]:
        columns = {} if self.t is None else {"t": self.t}
        columns.update(reliability=self.reliability, unreliability=self.unreliability)
        if self.unreliability_interval is not None and self.std_error is not None:
            low, high = self.unreliability_interval
            columns.update(unreliability_low=low, unreliability_high=high, std_error=self.std_error)
        cells = [column.ravel().tolist() for column in np.broadcast_arrays(*columns.values())]
        return [Table(self._how(), list(columns), list(zip(*cells, strict=True)), self.notes)]
