"""The importance of each component, as a result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from relnet.analysis.presentation import Table, Tabular, plain_data
from relnet.errors import listing, warn
from relnet.models.base import Quantity

MEASURES = ("birnbaum", "criticality", "fussell_vesely", "raw", "rrw", "improvement")


class FussellVesely(NamedTuple):
    values: dict[str, Quantity]
    lower_bounds: list[str]  # the components for which the value is only that

    def notes(self) -> list[str]:
        if not self.lower_bounds:
            return []
        return [
            f"Fussell-Vesely importance is only a lower bound for {listing(self.lower_bounds, 3)}: "
            "their cut sets are too many to hold. Criticality is exact, and close to it when "
            "failures are rare."
        ]


@dataclass(frozen=True, repr=False)
class Importance(Tabular):
    """Each measure is a dictionary by component, in order of criticality, largest first.

    With Q the unreliability and q a component's probability of failure:

    - `birnbaum`: Q(it is failed) - Q(it works), the slope of the reliability by its own.
    - `criticality`: `birnbaum * q / Q`.
    - `fussell_vesely`: the chance that a minimal cut set with its failure has occurred, over Q.
    - `raw`: Q(it is failed) / Q, the risk achievement worth.
    - `rrw`: Q / Q(it works), the risk reduction worth.
    - `improvement`: the reliability gained by making it perfect.

    A ratio of 0 to 0 is NaN. If sampled, `std_error` has each measure's errors by component.

    If `by` is "availability", Q and q are unavailabilities, and the fields `reliability` and
    `unreliability` hold the system's availability and unavailability.
    """

    birnbaum: dict[str, Quantity]
    criticality: dict[str, Quantity]
    raw: dict[str, Quantity]
    rrw: dict[str, Quantity]
    improvement: dict[str, Quantity]
    reliability: Quantity
    unreliability: Quantity
    method: str
    exact: bool
    t: Quantity | None
    _find_fussell_vesely: Callable[[], FussellVesely]
    std_error: dict[str, dict[str, Quantity]] | None = None
    samples: int | None = None
    seed: int | None = None
    notes: tuple[str, ...] = ()
    by: str = "reliability"

    @cached_property
    def fussell_vesely(self) -> dict[str, Quantity]:
        """Found when first asked for, since it needs the cut sets. Warns if it is only a bound."""
        for note in self._fussell_vesely.notes():
            warn(note)
        return self._measure("fussell_vesely")

    def to_dict(self) -> dict[str, Any]:
        found = {"fussell_vesely": self._measure("fussell_vesely"), "notes": self._all_notes()}
        return {**super().to_dict(), **plain_data(found)}

    @cached_property
    def _fussell_vesely(self) -> FussellVesely:
        return self._find_fussell_vesely()

    def _measure(self, name: str) -> dict[str, Quantity]:
        if name == "fussell_vesely":
            return {
                component: self._fussell_vesely.values[component] for component in self.birnbaum
            }
        measure: dict[str, Quantity] = getattr(self, name)
        return measure

    def _all_notes(self) -> list[str]:
        return [*self.notes, *self._fussell_vesely.notes()]

    def _tables(self) -> Sequence[Table]:
        columns = {name: self._measure(name) for name in MEASURES}
        subject = "Importance"
        if self.by == "availability":
            subject += " by long-run availability" if self.t is None else " by availability"
        basis = "exact" if self.exact else "from simulated lifetimes,"
        title = f"{subject}, {basis} by {self.method}"
        if self.std_error is not None:
            del columns["fussell_vesely"]
            columns.update({f"{name}_error": self.std_error[name] for name in MEASURES[:2]})
            title = f"{subject}, sampled: {self.samples:,} trials, seed {self.seed}"
        rows = [(name, *(column[name] for column in columns.values())) for name in self.birnbaum]
        if self.t is not None and np.ndim(self.t) == 0:
            title += f", at t = {self.t:g}"
        return [Table(title, ["component", *columns], rows, self._all_notes())]
