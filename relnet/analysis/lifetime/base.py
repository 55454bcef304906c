"""What exact and simulated lifetimes have in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.presentation import Table, as_html, as_text, plain_data
from relnet.errors import ModelError, RelnetError
from relnet.models.base import Floats, Model, Quantity
from relnet.models.domains import TIME

Interval: TypeAlias = tuple[Quantity, Quantity]


def shown_time(time: Any) -> Any:
    """Rounded, because a table would take a time just below 1 for a chance and show its nines."""
    return float(f"{time:.6g}") if isinstance(time, float) else time


class Lifetime(Model):
    """The time to a system's first failure, from `lifetime`. It can be a component's model.

    If it was simulated, it has `samples`, `seed` and `confidence`, and the intervals are not None.
    It is not `exact` then, nor if a component's lifetime was simulated.
    """

    samples: int | None = None
    seed: int | None = None
    confidence: float | None = None

    def __init__(
        self, name: str | None, shape: tuple[int, ...], method: str, notes: tuple[str, ...]
    ) -> None:
        super().__init__()
        self._name, self._shape = name, shape
        self.method, self.notes = method, notes

    @property
    def exact(self) -> bool:
        return not self._is_simulated

    @property
    def _is_simulated(self) -> bool:
        return self.samples is not None

    def interval(self, t: ArrayLike) -> Interval | None:
        """The confidence interval of `sf(t)`."""
        return None

    def quantile_interval(self, p: ArrayLike) -> Interval | None:
        """The confidence interval of `quantile(p)`."""
        return None

    def mttf_interval(self) -> Interval | None:
        """The confidence interval of `mttf()`."""
        return None

    def to_dict(self) -> dict[str, Any]:
        """The MTTF, the B1, B10 and median lives, and how they were found."""
        rows, notes = self._summary()
        found: dict[str, Any] = {}
        for name, value, interval in rows:
            found.update({name.lower(): value, f"{name.lower()}_interval": interval})
        for name in ("method", "exact", "samples", "seed", "confidence"):
            found[name] = getattr(self, name)
        return dict(plain_data({**found, "notes": notes}))

    def _with_values(self, numbers: ArrayLike) -> Floats:
        """`numbers`, broadcast with any arrays among the values."""
        try:
            return np.asarray(np.add(numbers, np.zeros(self._shape)))
        except ValueError:
            raise ModelError(
                f"The shape {np.shape(numbers)} does not broadcast with the shape {self._shape} of "
                "the lifetime's values. Give arrays of one length, or add an axis."
            ) from None

    def _times(self, t: ArrayLike) -> Floats:
        return self._with_values(TIME.numbers(t, "The time t"))

    def _summary(self) -> tuple[list[tuple[str, Quantity | None, Interval | None]], list[str]]:
        rows, notes = [], list(self.notes)

        def add(name: str, find: Callable[..., Any], bound: Callable[..., Any], *p: float) -> None:
            try:
                rows.append((name, find(*p), bound(*p)))
            except RelnetError as error:
                rows.append((name, None, None))
                notes.append(f"There is no {name}: {error}")

        add("MTTF", self.mttf, self.mttf_interval)
        for name, p in (("B1", 0.01), ("B10", 0.1), ("median", 0.5)):
            add(name, self.quantile, self.quantile_interval, p)
        return rows, notes

    def _table(self) -> Table:
        rows, notes = self._summary()
        title = "Time to first failure" + (f" of {self._name}" if self._name else "")
        if self.confidence is None:
            cells = [(name, shown_time(value)) for name, value, _ in rows]
            basis = "exact" if self.exact else "from simulated lifetimes"
            return Table(f"{title} ({basis}, by {self.method})", ["life", "time"], cells, notes)
        how = f"{self.samples:,} simulated lives, seed {self.seed}, {100 * self.confidence:g}%"
        bounded = [
            (name, *map(shown_time, (value, *(ends or (None, None))))) for name, value, ends in rows
        ]
        return Table(f"{title} ({how} confidence)", ["life", "time", "from", "to"], bounded, notes)

    def __str__(self) -> str:
        return as_text(self._table())

    def _repr_html_(self) -> str:
        return as_html(self._table())

    def __repr__(self) -> str:
        """Short, and computes nothing, because it stands in other models' messages."""
        name = f" of {self._name!r}" if self._name else ""
        return f"<Lifetime{name}, {'exact' if self.exact else 'simulated'}>"

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)
