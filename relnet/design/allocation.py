"""`allocate_budget`: which of several independent options to pay for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from relnet.analysis.presentation import Table, Tabular, cell_text
from relnet.design.amounts import exact_amount, in_whole_units, whole_costs
from relnet.design.knapsack import best_set, by_ratio, first_fit
from relnet.design.search import clock_for, standing
from relnet.errors import ModelError, suggestion
from relnet.models.domains import Domain

_RULES = ("most_risk", "net", "ratio")
_WEIGHT = Domain("a number from 0 to 1", lambda x: (x >= 0) & (x <= 1))


@dataclass(frozen=True, repr=False)
class Allocation(Tabular):
    """The options `chosen` by `rule`, with their totals. `options` holds all that were offered."""

    chosen: tuple[Any, ...]
    removed_risk: float
    cost: float
    budget: float
    rule: str
    optimal: bool
    options: Mapping[Any, tuple[float, float]]

    def _tables(self) -> list[Table]:
        status = "not searched for the best" if self.rule == "ratio" else standing(self.optimal)
        rows = [(name, *self.options[name]) for name in self.chosen]
        total = (
            f"Removes a risk of {cell_text(self.removed_risk)} for {cell_text(self.cost)} "
            f"of a budget of {cell_text(self.budget)}."
        )
        title = f"Options by the {self.rule} rule: {status}"
        return [Table(title, ("option", "removed_risk", "cost"), rows, [total])]


def allocate_budget(
    options: Mapping[Any, tuple[float, float]],
    budget: float,
    *,
    rule: str = "most_risk",
    weight: float | None = None,
    time_limit: float | None = None,
) -> Allocation:
    """Choose among options whose removed risks add up, each taken whole or not at all.

    Parameters
    ----------
    options
        For each name, the risk that the option removes and its cost.
    rule
        "most_risk" removes the most risk. "net" maximises `weight * risk - (1 - weight) * cost`,
        where `weight` is 0.5 unless given. "ratio" goes down the options by risk over cost,
        taking each that still fits; it makes no claim to be optimal.
    time_limit
        Seconds, 10 unless given, after which the best set so far is returned.

    >>> options = {"guard": (33, 10), "alarm": (20.9, 7), "bund": (28, 16)}
    >>> allocate_budget(options, 30).chosen
    ('guard', 'bund')
    """
    clock = clock_for(time_limit, default=10.0)
    share = _weight_of(rule, weight)
    limit = exact_amount(budget, "The budget")
    offered = _checked(options)
    pairs = list(offered.values())
    values, _ = in_whole_units([share * risk - (1 - share) * cost for risk, cost in pairs])
    costs, capacity = whole_costs([cost for _, cost in pairs], limit)
    if rule == "ratio":
        taken, is_proved = first_fit(by_ratio(values, costs), costs, capacity), False
    else:
        taken, is_proved = best_set(values, costs, capacity, clock)
    names = list(offered)
    return Allocation(
        chosen=tuple(names[item] for item in sorted(taken)),
        removed_risk=float(sum(pairs[item][0] for item in taken)),
        cost=float(sum(pairs[item][1] for item in taken)),
        budget=float(limit),
        rule=rule,
        optimal=is_proved,
        options={name: (float(risk), float(cost)) for name, (risk, cost) in offered.items()},
    )


def _weight_of(rule: object, weight: object) -> Fraction:
    if not isinstance(rule, str) or rule not in _RULES:
        raise ModelError(f"There is no rule {rule!r}. {suggestion(rule, _RULES)}")
    if rule == "net":
        return exact_amount(0.5 if weight is None else weight, "The weight", _WEIGHT)
    if weight is not None:
        raise ModelError(f"The rule {rule!r} has no weight. Leave it out, or pass rule='net'.")
    return Fraction(1)


def _checked(options: object) -> dict[Any, tuple[Fraction, Fraction]]:
    if not isinstance(options, Mapping):
        raise ModelError(
            f"options is a {type(options).__name__}. Give a dictionary of each option's removed "
            "risk and cost, such as {'guard': (33, 10)}."
        )
    checked = {}
    for name, given in options.items():
        pair = list(given) if isinstance(given, np.ndarray) and given.ndim else given
        if not isinstance(pair, Sequence) or isinstance(pair, str | bytes) or len(pair) != 2:
            raise ModelError(f"Option {name!r} is {given!r}. Give (removed risk, cost).")
        checked[name] = (
            exact_amount(pair[0], f"The removed risk of option {name!r}"),
            exact_amount(pair[1], f"The cost of option {name!r}"),
        )
    return checked
