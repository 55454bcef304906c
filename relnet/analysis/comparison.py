"""Which of several designs is the more reliable."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.crossings import gap_between
from relnet.analysis.lifetime.choice import ages
from relnet.analysis.over_time import OverTime
from relnet.analysis.problem import (
    Problem,
    named_designs,
    notes_by_design,
    problems_of,
    refuse_values_as,
)
from relnet.analysis.proofs.order import PartialOrder, partial_order
from relnet.analysis.ranking import Comparison, Difference, chances_at, independent_interval
from relnet.analysis.result import Result
from relnet.analysis.solving import Solutions, solve
from relnet.engines.options import Options, options_from
from relnet.errors import ModelError
from relnet.network.network import Network
from relnet.network.time_units import check_design_units


@overload
def compare(
    designs: Mapping[str, Network] | Sequence[Network],
    t: ArrayLike | None = None,
    *,
    by: str = "reliability",
    period: float | None = None,
    charge: str | None = None,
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
    by: str = "reliability",
    period: float | None = None,
    charge: str | None = None,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    assume: str | Sequence[str],
    **options: Any,
) -> PartialOrder: ...


def compare(
    designs: Mapping[str, Network] | Sequence[Network],
    t: ArrayLike | None = None,
    *,
    by: str = "reliability",
    period: float | None = None,
    charge: str | None = None,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    assume: str | Sequence[str] | None = None,
    **options: Any,
) -> Comparison | PartialOrder:
    """Rank `designs` by reliability. The other arguments are those of `evaluate`, but for `key`.

    `by` may also be "mttf", "availability", "production_availability" or "expected_loss". Then
    `results` holds what `lifetime`, `availability`, `throughput` or `expected_loss` gives, and
    `t`, `period` and `charge` are passed on to it.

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
    refuse_values_as(t)
    settings = options_from(options)
    if by != "reliability":
        from relnet.analysis.comparison_by import compare_by

        if assume is not None:
            raise ModelError("assume= proves an order by reliability only. Leave it out, or by=.")
        when = {"t": t, "period": period, "charge": charge}
        return compare_by(by, designs, when, values, given, options)
    if charge is not None:
        raise ModelError("charge= is for a ranking by expected loss. Leave it out.")
    if period is not None:
        raise ModelError(
            "Reliability is at a time. Pass t= and not period=, or choose another by=."
        )
    if assume is not None:
        if t is not None or options.keys() - {"time_limit"}:
            raise ModelError(
                "With assume=, compare proves an order for all values, and takes no time and no "
                "option but time_limit. Leave those out, or leave out assume=."
            )
        networks = named_designs(designs)
        check_design_units(networks)
        return partial_order(networks, assume, values, given, settings.time_limit)
    return _by_reliability(problems_of(designs, values, given), t, settings)


def _by_reliability(problems: Mapping[str, Problem], t: object, settings: Options) -> Comparison:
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
    by_name = dict(zip(names, results, strict=True))
    notes += notes_by_design(by_name)
    if sum(chances_at(result, point)[0] == 0 and result.exact for result in results) > 1:
        notes.append("Designs with a reliability of 0 may differ below 1e-308, where floats end.")
    if any(_is_ever_behind(results[i], results[j]) for i, j in pairwise(order)):
        notes.insert(0, "The order is not the same at all the times and values given.")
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


def _standing(result: Result, point: int) -> list[tuple[bool, float]]:
    """Designs that are level at `point`, as when both have underflowed, go by earlier times."""
    times = np.broadcast_to(0.0 if result.t is None else result.t, np.shape(result.reliability))
    latest_first = np.argsort(times, axis=None, kind="stable")[::-1].tolist()
    return [_badness(*chances_at(result, at)) for at in (point, *latest_first)]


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
        low, high = independent_interval(gap, _margins(better, point), _margins(worse, point))
    return Difference(names[i], names[j], gap, (low, high), low > 0)


def _margins(result: Result, point: int) -> tuple[float, float]:
    """How far the unreliability may lie below its estimate, and above."""
    if result.unreliability_interval is None:
        return 0.0, 0.0
    low, high = (float(np.ravel(end)[point]) for end in result.unreliability_interval)
    estimate = chances_at(result, point)[1]
    return estimate - low, high - estimate
