"""What `compare` returns: designs in order, and the difference of each pair."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from relnet.analysis.crossings import Crossing
from relnet.analysis.lifetime.base import shown_time
from relnet.analysis.over_time import OverTime
from relnet.analysis.presentation import Presentable, Table, Tabular
from relnet.analysis.result import Result
from relnet.errors import RelnetError


@dataclass(frozen=True, repr=False)
class Difference(Presentable):
    """By how much the design ranked `better` beats the one ranked `worse`.

    `interval` is None if both are exact. The difference is `significant` if it is beyond rounding
    and beyond the error of sampling.
    """

    better: str
    worse: str
    difference: float
    interval: tuple[float, float] | None
    significant: bool

    def _verdict(self) -> str:
        pair = f"{self.better!r} and {self.worse!r}"
        if self.interval is None:
            gap = f"differ by {self.difference:.3g}" if self.significant else "are equal"
            return f"{pair} {gap}."
        low, high = self.interval
        return (
            f"The difference between {pair} is {'' if self.significant else 'not '}significant: "
            f"it lies from {low:.2g} to {high:.2g}."
        )

    def _tables(self) -> Sequence[Table]:
        return [Table(self._verdict())]


@dataclass(frozen=True, repr=False)
class Comparison(Tabular):
    """Designs in order, best first, with each one's result and the difference of each pair.

    `crossings`, `mttf` and `b10` are found when first read or printed.
    """

    ranking: list[str]
    results: dict[str, Any]  # each a `Result`, or the result of the analysis that `by` names
    differences: dict[tuple[str, str], Difference]  # by (better, worse)
    _notes: tuple[str, ...]
    _point: int  # at which they are ranked
    _over_time: OverTime | None = None  # None if no design depends on time
    by: str = "reliability"

    @property
    def crossings(self) -> list[Crossing]:
        """Where one design overtakes another, earliest first."""
        found = [] if self._over_time is None else self._over_time.crossings
        if isinstance(found, RelnetError):
            raise found
        return list(found)

    @property
    def mttf(self) -> dict[str, float | None]:
        """Each design's mean time to first failure; None if `notes` say why it is unknown."""
        lives = self._over_time.lives if self._over_time else {}
        return {name: life.mttf for name, life in lives.items()}

    @property
    def b10(self) -> dict[str, float | None]:
        """The time by which each design has failed with a chance of 10%."""
        lives = self._over_time.lives if self._over_time else {}
        return {name: life.b10 for name, life in lives.items()}

    @property
    def notes(self) -> tuple[str, ...]:
        if self._over_time is None:
            return self._notes
        clear_leads = [pair for pair, lead in self.differences.items() if lead.significant]
        return (*self._notes, *self._over_time.notes(clear_leads))

    def to_dict(self) -> dict[str, Any]:
        differences = [difference.to_dict() for difference in self.differences.values()]
        is_known = not (self._over_time and isinstance(self._over_time.crossings, RelnetError))
        return {
            **super().to_dict(),
            "differences": differences,
            "crossings": [c.to_dict() for c in self.crossings] if is_known else None,
            "mttf": self.mttf,
            "b10": self.b10,
            "notes": list(self.notes),
        }

    def _tables(self) -> Sequence[Table]:
        return [self._table(shown_time)]

    def _data(self) -> Table:
        return self._table(lambda time: time)

    def _table(self, shown: Callable[[float | None], object]) -> Table:
        rows: list[tuple[object, ...]] = []
        lives = {"MTTF": self.mttf, "B10": self.b10} if self._over_time else {}
        for name, lower in zip(self.ranking, [*self.ranking[1:], None], strict=True):
            result = self.results[name]
            lead = None if lower is None else self.differences[name, lower]
            rows.append(
                (
                    len(rows) + 1,
                    name,
                    *chances_at(result, self._point),
                    *(shown(by_design[name]) for by_design in lives.values()),
                    result.method,
                    result.exact,
                    None if lead is None else lead_text(lead),
                )
            )
        columns = [
            "rank",
            "design",
            "reliability",
            "unreliability",
            *lives,
            "method",
            "exact",
            "lead",
        ]
        t = self.results[self.ranking[0]].t
        when = "" if t is None else f" at t = {np.max(t):g}"
        return Table(f"Designs by reliability{when}, best first", columns, rows, self.notes)


def chances_at(result: Result, point: int) -> tuple[float, float]:
    return float(np.ravel(result.reliability)[point]), float(np.ravel(result.unreliability)[point])


def lead_text(lead: Difference) -> float | str:
    if lead.significant:
        return lead.difference
    return "equal" if lead.interval is None else "not significant"


def independent_interval(
    gap: float, better: tuple[float, float], worse: tuple[float, float]
) -> tuple[float, float]:
    """The interval of `gap`, from how far each design may be better than it seems, and worse."""
    return gap - math.hypot(better[1], worse[0]), gap + math.hypot(better[0], worse[1])
