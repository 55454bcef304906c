"""Which of several designs is the more reliable."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.crossings import Crossing, gap_between
from relnet.analysis.lifetime.base import shown_time
from relnet.analysis.lifetime.choice import ages
from relnet.analysis.over_time import OverTime
from relnet.analysis.presentation import Presentable, Table, Tabular
from relnet.analysis.problem import named_designs, problems_of
from relnet.analysis.proofs.order import PartialOrder, partial_order
from relnet.analysis.result import Result
from relnet.analysis.solving import Solutions, solve
from relnet.engines.options import Options, options_from
from relnet.errors import ModelError, RelnetError
from relnet.network.network import Network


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
    results: dict[str, Result]
    differences: dict[tuple[str, str], Difference]  # by (better, worse)
    _notes: tuple[str, ...]
    _point: int  # at which they are ranked
    _over_time: OverTime | None = None  # None if no design depends on time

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
                    *_chances(result, self._point),
                    *(shown(by_design[name]) for by_design in lives.values()),
                    result.method,
                    result.exact,
                    None if lead is None else _lead_text(lead),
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


@overload
def compare(
    designs: Mapping[str, Network] | Sequence[Network],
    t: ArrayLike | None = None,
    *,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    assume: None = None,
    **options: Any,
) -> Comparison: ...


@overload
def compare(
    designs: Mapping[str, Network] | Sequence[Network],
    t: ArrayLike | None = None,
    *,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    assume: str | Sequence[str],
    **options: Any,
) -> PartialOrder: ...


def compare(
    designs: Mapping[str, Network] | Sequence[Network],
    t: ArrayLike | None = None,
    *,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    assume: str | Sequence[str] | None = None,
    **options: Any,
) -> Comparison | PartialOrder:
    """Rank `designs` by reliability. The other arguments are those of `evaluate`, but for `key`.

    Designs that must be sampled share their random numbers: a component of one name fails in the
    same trials in each, so a small difference shows far sooner than in separate runs. With arrays,
    the ranking is for the latest time and the last of the values. Designs that depend on time
    also get their MTTF, their B10 life and the times at which their curves cross.

    With `assume`, as in `dominance`, parameters need no values, and the answer is the
    `PartialOrder` that can be proved.

    >>> import relnet as rn
    >>> designs = {"single": rn.series("a"), "dual": rn.parallel("a", "b")}
    >>> rn.compare(designs, values={"a": 0.9, "b": 0.8}).ranking
    ['dual', 'single']
    """
    if "key" in options:
        raise ModelError(
            "compare takes no key=, as designs need not share components. To decompose one design "
            "on a key, use evaluate() or explain()."
        )
    settings = options_from(options)
    if assume is not None:
        if t is not None or options.keys() - {"time_limit"}:
            raise ModelError(
                "With assume=, compare proves an order for all values, and takes no time and no "
                "option but time_limit. Leave those out, or leave out assume=."
            )
        return partial_order(named_designs(designs), assume, values, given, settings.time_limit)
    problems = problems_of(designs, values, given)
    names = list(problems)
    solutions = solve(list(problems.values()), t, settings)
    results = solutions.results
    point = _ranking_point(results[0])
    order = sorted(range(len(names)), key=lambda i: _standing(results[i], point))
    differences = {
        (names[i], names[j]): _difference(names, solutions, i, j, point, settings)
        for i, j in combinations(order, 2)
    }
    ranking = [names[i] for i in order]
    leads = [differences[pair] for pair in pairwise(ranking)]
    notes = [lead._verdict() for lead in leads if not lead.significant]
    notes += [f"{name}: {note}" for name, r in zip(names, results, strict=True) for note in r.notes]
    if sum(_chances(result, point)[0] == 0 and result.exact for result in results) > 1:
        notes.append("Designs with a reliability of 0 may differ below 1e-308, where floats end.")
    if any(_is_ever_behind(results[i], results[j]) for i, j in pairwise(order)):
        notes.insert(0, "The order is not the same at all the times and values given.")
    by_name = dict(zip(names, results, strict=True))
    over_time = None
    if any(ages(model) for problem in problems.values() for model in problem.models):
        seeded = replace(
            settings, seed=settings.drawn_seed(), executor=None
        )  # it may be closed by then
        over_time = OverTime(problems, solutions, seeded, point)
    return Comparison(ranking, by_name, differences, tuple(notes), point, over_time)


def _ranking_point(result: Result) -> int:
    times = np.broadcast_to(0.0 if result.t is None else result.t, np.shape(result.reliability))
    return int(np.flatnonzero(times == times.max())[-1])


def _chances(result: Result, point: int) -> tuple[float, float]:
    return float(np.ravel(result.reliability)[point]), float(np.ravel(result.unreliability)[point])


def _standing(result: Result, point: int) -> list[tuple[bool, float]]:
    """Designs that are level at `point`, as when both have underflowed, go by earlier times."""
    times = np.broadcast_to(0.0 if result.t is None else result.t, np.shape(result.reliability))
    latest_first = np.argsort(times, axis=None, kind="stable")[::-1].tolist()
    return [_badness(*_chances(result, at)) for at in (point, *latest_first)]


def _badness(reliability: float, unreliability: float) -> tuple[bool, float]:
    """Sorts by whichever of the two is the smaller, and so the more precise."""
    return (False, unreliability) if unreliability < 0.5 else (True, -reliability)


def _is_ever_behind(first: Result, second: Result) -> bool:
    gap, rounding = gap_between(first, second)
    errors = [np.ravel(r.std_error) for r in (first, second) if r.std_error is not None]
    return bool(np.any(gap < -rounding - 3 * sum(errors)))


def _difference(
    names: Sequence[str], solutions: Solutions, i: int, j: int, point: int, options: Options
) -> Difference:
    better, worse = solutions.results[i], solutions.results[j]
    gap, rounding = (float(by_point[point]) for by_point in gap_between(better, worse))
    if better.exact and worse.exact:
        return Difference(names[i], names[j], gap, None, gap > rounding)
    if (i, j) in solutions.wins and better.samples:
        from relnet.engines.monte_carlo.intervals import paired_interval

        wins, losses = int(solutions.wins[i, j][point]), int(solutions.wins[j, i][point])
        low, high = paired_interval(wins, losses, better.samples, options.confidence)
    else:
        (better_down, better_up), (worse_down, worse_up) = (
            _margins(r, point) for r in (better, worse)
        )
        low, high = gap - math.hypot(better_up, worse_down), gap + math.hypot(better_down, worse_up)
    return Difference(names[i], names[j], gap, (low, high), low > 0)


def _margins(result: Result, point: int) -> tuple[float, float]:
    """How far the unreliability may lie below its estimate, and above."""
    if result.unreliability_interval is None:
        return 0.0, 0.0
    low, high = (float(np.ravel(end)[point]) for end in result.unreliability_interval)
    estimate = _chances(result, point)[1]
    return estimate - low, high - estimate


def _lead_text(lead: Difference) -> float | str:
    if lead.significant:
        return lead.difference
    return "equal" if lead.interval is None else "not significant"
