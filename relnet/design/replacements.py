"""`best_replacements`: when to fit the spares."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from relnet.analysis.presentation import Table, Tabular, cell_text
from relnet.design.amounts import one_number
from relnet.design.schedules import Schedule, extreme_schedule, hazard_trend
from relnet.design.scoring import Scorer, before_and_after, check_component, with_values
from relnet.design.search import clock_for, standing
from relnet.design.selection import Alternative, best_selection
from relnet.errors import ModelError
from relnet.models.base import Model
from relnet.models.domains import POSITIVE
from relnet.models.resolution import check_values
from relnet.network.checks import check_network
from relnet.network.network import Network

_MOST_SPARES = 10_000
_SCHEDULE_SHARE = 0.7  # of the time; choosing among the schedules has the rest


@dataclass(frozen=True, repr=False)
class ReplacementPlan(Tabular):
    """The `times` at which each component is replaced, and its chance of lasting the period."""

    times: Mapping[str, tuple[float, ...]]
    component_reliability: Mapping[str, float]
    period: float
    reliability: float
    unreliability: float
    reliability_before: float
    unreliability_before: float
    optimal: bool

    def _tables(self) -> list[Table]:
        rows = [
            (name, len(times), _listed(times), self.component_reliability[name])
            for name, times in self.times.items()
        ]
        title = f"Replacements over a period of {cell_text(self.period)}: {standing(self.optimal)}"
        note = "A unit that fails stays failed: a planned replacement does not bring it back."
        columns = ("component", "spares_used", "times", "reliability")
        return [Table(title, columns, rows, [note]), before_and_after(self)]


def best_replacements(
    net: Network,
    period: float,
    spares: Mapping[str, int],
    *,
    values: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
) -> ReplacementPlan:
    """When to fit each component's `spares`, for the best reliability at the end of `period`.

    All start new, and a spare is a new unit of the same model. As with `Renewed`, a component
    that fails stays failed, so it lasts the period only if each of its units lasts its own span.
    Without negated edges the result is the chance of no system failure in the whole period.
    Spares that do not help are left unused. `time_limit` is in seconds, 30 unless given.

    >>> wear = rn.Weibull(shape=3, scale=10)
    >>> best_replacements(rn.series("belt"), 12, {"belt": 2}, values={"belt": wear}).times
    {'belt': (4.0, 8.0)}
    """
    clock = clock_for(time_limit)
    length = one_number(period, "The period", POSITIVE)
    counts = _checked(spares, check_network(net).components)
    scorer = Scorer(with_values(net, check_values(values, net.components)), length, clock)
    offers, are_extreme = _schedules(scorer, counts, length)
    alternatives = [
        Alternative(scorer.index[name], len(times), math.exp(-hazard), -math.expm1(-hazard))
        for name, (times, hazard) in offers
    ]
    taken, outcome, is_proved = best_selection(
        scorer, alternatives, sum(alternative.cost for alternative in alternatives)
    )
    times: dict[str, tuple[float, ...]] = dict.fromkeys(counts, ())
    lasts = {name: float(scorer.present[0, scorer.index[name]]) for name in counts}
    for number in taken:
        name, schedule = offers[number]
        times[name], lasts[name] = schedule.times, alternatives[number].working
    return ReplacementPlan(
        times, lasts, length, *outcome, *scorer.before, is_proved and are_extreme
    )


def _schedules(
    scorer: Scorer, counts: Mapping[str, int], period: float
) -> tuple[list[tuple[str, Schedule]], bool]:
    """The schedules worth trying, and whether they are proved to be all such.

    The system's reliability is linear in each component's, so only the extremes can be best.
    """
    clock = scorer.clock.at_most(_SCHEDULE_SHARE * scorer.clock.seconds_left)
    known: dict[tuple[int, int, int], Schedule] = {}
    offers, are_extreme = [], True
    for name in (name for name, count in counts.items() if count):
        index = scorer.movable(name, "replaced")
        model, direction = scorer.problem.models[index], scorer.directions[index]
        if not isinstance(model, Model) or not model.depends_on_time:
            raise ModelError(
                f"{name!r} has the model {model!r}, which holds at all times, so there is nothing "
                "to renew. Give it a lifetime, or leave it out of spares."
            )
        are_extreme &= hazard_trend(model) is not None
        for sign in (direction,) if direction else (1, -1):
            key = id(model), counts[name], sign
            schedule = known.get(key) or extreme_schedule(model, period, *key[1:], clock)
            known[key] = schedule
            if schedule.times:
                offers.append((name, schedule))
    return offers, are_extreme


def _checked(spares: object, components: Mapping[str, object]) -> dict[str, int]:
    if not isinstance(spares, Mapping):
        raise ModelError(f"spares is {spares!r}. Give each component's number, as in {{'a': 2}}.")
    for name, count in spares.items():
        check_component(name, components, "spares")
        is_whole = isinstance(count, Integral) and not isinstance(count, bool)
        if not is_whole or not 0 <= count <= _MOST_SPARES:
            raise ModelError(
                f"spares[{name!r}] is {count!r}. Give a whole number from 0 to {_MOST_SPARES:,}."
            )
    return {name: int(count) for name, count in spares.items()}


def _listed(times: tuple[float, ...]) -> str:
    texts = [cell_text(time) for time in times]
    return ", ".join(texts if len(texts) <= 8 else [*texts[:6], "...", texts[-1]]) or "never"
