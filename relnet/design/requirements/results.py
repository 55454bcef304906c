"""What `worst_acceptable` returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from relnet.analysis.presentation import Presentable, Table, Tabular

_DIGITS = 6


@dataclass(frozen=True, repr=False)
class Limit(Presentable):
    """The values of a parameter that meet a requirement.

    `verdict` is "limit" (`value` and all better values meet it), "any", "none", or "ranges" (no
    one limit parts the good values from the bad). `value` is None unless it is "limit".
    """

    verdict: str
    value: float | None
    worse: str | None  # "higher" or "lower"; None if neither is
    acceptable: tuple[tuple[float, float], ...]
    monotone: bool
    exact: bool

    def _in_words(self) -> str:
        if self.value is not None:
            is_most = self.worse == "higher"
            return f"at {'most' if is_most else 'least'} {_inwards(self.value, is_most)}"
        if self.verdict == "ranges":
            return ", or ".join(
                f"from {_inwards(low, False)} to {_inwards(high, True)}"
                for low, high in self.acceptable
            )
        return self.verdict

    def _tables(self) -> Sequence[Table]:
        return [Table(f"Acceptable values: {self._in_words()}")]


@dataclass(frozen=True, repr=False)
class TargetLimit(Limit):
    """One target's own limit. It keeps its `quantity` to at most `allowed`."""

    quantity: str
    allowed: float
    achieved: float | None  # at the worst value that meets all the targets
    _curve: tuple[tuple[float, float], ...]  # values and their quantities


@dataclass(frozen=True, repr=False)
class WorstAcceptable(Limit, Tabular):
    """The limit that all the targets set together. `binding` names the target that sets it."""

    parameter: str
    binding: str | None
    targets: dict[str, TargetLimit]
    searched: tuple[float, float]
    seed: int | None
    confidence: float | None
    notes: tuple[str, ...]

    def _headline(self) -> str:
        name = repr(self.parameter)
        span = f"from {self.searched[0]:g} to {self.searched[1]:g}"
        meets = "meets" if self.exact else "is shown to meet"
        return {
            "limit": f"{name} must be {self._in_words()}; the {self.binding} target binds",
            "ranges": f"{name} has no single limit: it must be {self._in_words()}",
            "any": f"Every value of {name} {span} meets the targets",
            "none": f"No value of {name} {span} {meets} all the targets",
        }[self.verdict]

    def _tables(self) -> Sequence[Table]:
        limits = [target._in_words() for target in self.targets.values()]
        return [self._table(limits, f"{self._headline()} ({'exact' if self.exact else 'sampled'})")]

    def _data(self) -> Table:
        return self._table([target.value for target in self.targets.values()], "")

    def _table(self, limits: Sequence[object], title: str) -> Table:
        rows = [
            (name, limit, target.quantity, target.allowed, target.achieved)
            for (name, target), limit in zip(self.targets.items(), limits, strict=True)
        ]
        columns = ["target", "limit", "quantity", "allowed", "achieved"]
        return Table(title, columns, rows, self.notes)


def _inwards(value: float, is_upper_end: bool) -> str:
    """Rounded to the safe side, since the printed number is the one that gets specified."""
    nines = len(text := f"{value:.17f}"[2:]) - len(text.lstrip("9")) if 0 < value < 1 else 0
    digits = min(_DIGITS + nines, 17)
    context = Context(prec=digits, rounding=ROUND_FLOOR if is_upper_end else ROUND_CEILING)
    return f"{float(context.create_decimal(repr(value))):.{digits}g}"
