"""Which of two designs is the more reliable, when only an order of the parameters is known."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from relnet.analysis.presentation import Presentable, Table, cell_text
from relnet.analysis.proofs.region import Region
from relnet.engines.budget import Budget
from relnet.engines.options import Options
from relnet.network.checks import check_network
from relnet.network.network import Network
from relnet.network.time_units import check_design_units

Verdict: TypeAlias = Literal["first", "second", "equal", "depends", "undecided"]

_DEFAULT_SECONDS = 30.0
_MOST_SHOWN_SYMBOLS = 120
_TITLES = {
    "first": "The first design is at least as reliable, for all values",
    "second": "The second design is at least as reliable, for all values",
    "equal": "The designs are equally reliable, for all values",
    "depends": "Either design can be the more reliable, for values",
    "undecided": "It is undecided which design is the more reliable, for values",
}


@dataclass(frozen=True, repr=False)
class Dominance(Presentable):
    """The answer of `dominance`.

    `difference` is the first reliability minus the second, in SymPy. `witnesses` maps "first" and
    "second" to parameter values at which that design is strictly better, where any were found. If
    the difference has one parameter, `changes` has its values at which the better design changes.
    """

    verdict: Verdict
    difference: Any
    witnesses: dict[str, dict[str, float | Fraction]]
    changes: tuple[float, ...]
    assumptions: tuple[str, ...]
    _ranges: dict[str, tuple[Fraction, Fraction]] = field(default_factory=dict)  # for plots
    _obstacle: str = ""
    _region: Region | None = None

    def _tables(self) -> Sequence[Table]:
        scope = f"with {', '.join(self.assumptions)}" if self.assumptions else "from 0 to 1"
        symbols = self.difference.free_symbols
        is_short = sum(self.difference.count(x) for x in symbols) <= _MOST_SHOWN_SYMBOLS
        notes = [f"first - second = {self.difference if is_short else '(long: see .difference)'}"]
        if self.changes:
            places = ", ".join(map(cell_text, self.changes))
            notes.append(f"The better design changes at {next(iter(self._ranges))} = {places}.")
        if self._obstacle:
            notes.append(self._obstacle)
        names = list(next(iter(self.witnesses.values()), ()))
        rows = [[name, *(str(point[name]) for point in self.witnesses.values())] for name in names]
        columns = ["parameter", *(f"{side} wins at" for side in self.witnesses)]
        return [Table(f"{_TITLES[self.verdict]} {scope}.", columns, rows, notes)]


def dominance(
    first: Network,
    second: Network,
    assume: str | Sequence[str] | None = None,
    *,
    values: Mapping[str, Any] | None = None,
    given: Mapping[str, bool] | None = None,
    time_limit: float | None = None,
) -> Dominance:
    """Prove that one design is at least as reliable for all values that fit `assume`.

    `assume` orders parameters and numbers, as in "0.9 <= a < b, c < b". The verdict "first",
    "second" or "equal" is proved in exact arithmetic; "depends" comes with a witness for each side;
    "undecided" means that neither was found within `time_limit` (30 seconds by default).

    >>> rn.dominance(rn.series("new", "pump"), rn.series("old", "pump"), "old < new").verdict
    'first'
    """
    from relnet.analysis.proofs.contest import Contest

    budget = proof_budget(time_limit)
    networks = {"first": check_network(first), "second": check_network(second)}
    check_design_units(networks)
    return Contest(networks, assume, values, given, budget).dominance("first", "second", budget)


def proof_budget(time_limit: float | None) -> Budget:
    return Budget(Options(time_limit=time_limit).time_limit or _DEFAULT_SECONDS)
