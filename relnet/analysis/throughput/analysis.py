"""`throughput`: how much a network carries when its components can fail."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from relnet.analysis.problem import Problem, problem_of, refuse_values_as
from relnet.analysis.throughput.result import Throughput
from relnet.analysis.throughput.study import Study
from relnet.engines.budget import Budget
from relnet.engines.flow.distributions import Effort
from relnet.engines.flow.expression import expression_of
from relnet.engines.options import Options, options_from
from relnet.errors import ModelError, TooLargeError
from relnet.models.domains import NON_NEGATIVE, POSITIVE, Domain
from relnet.network.checks import goal_of
from relnet.network.network import Network

_METHODS = ("auto", "exact", "monte_carlo")
_AUTO_WORK, _EXACT_WORK = 1.5e6, 1e8


def throughput(
    net: Network,
    t: object = None,
    *,
    demand: float | None = None,
    period: float | None = None,
    values: Mapping[str, Any] | None = None,
    given: Mapping[str, bool] | None = None,
    **options: Any,
) -> Throughput:
    """The distribution of the maximum flow from the sources to the terminals.

    A conducting edge carries up to its `capacity`, or any amount if it has none. A nested network
    carries its own maximum flow. A network that reaches fewer terminals than it requires carries
    nothing.

    Parameters
    ----------
    t
        The time or times from a new start. Without it, repairable components are in the long run.
    demand
        The flow that is needed. It is the full flow by default.
    period
        In place of `t`: average over this long from a new start.
    values, given
        As in `evaluate`. The full flow takes no account of `given`.
    **options
        `method` is "auto", "exact" or "monte_carlo". `rtol` is relative to the smaller of the
        expected flow and the expected shortfall. `samples`, `confidence`, `seed`, `time_limit`,
        `memory_limit`, `workers`, `executor` and `progress` are as in `evaluate`.

    >>> net = rn.Network()
    >>> net.add_edge("s", "t", "large pump", 0.9, capacity=60)
    >>> net.add_edge("s", "t", "small pump", 0.8, capacity=40)
    >>> result = rn.throughput(net, demand=50)
    >>> round(result.production_availability, 6), round(result.demand_met, 6)
    (0.86, 0.9)
    """
    how = options_from(options)
    refuse_values_as(t)
    return throughput_of(problem_of(net, values, given), t, how, demand=demand, period=period)


def throughput_of(
    problem: Problem,
    t: object,
    options: Options,
    *,
    demand: float | None = None,
    period: float | None = None,
) -> Throughput:
    if options.method not in _METHODS:
        raise ModelError(
            f"throughput has no method {options.method!r}. Give 'auto', 'exact' or 'monte_carlo'."
        )
    if t is not None and period is not None:
        raise ModelError("Both t and period are given. Give a time, or a period to average over.")
    study = Study(
        problem,
        expression_of(problem.network, problem.flattened),
        None if t is None else NON_NEGATIVE.numbers(t, "The time t"),
        _one_number(period, POSITIVE, "The period"),
        _one_number(demand, NON_NEGATIVE, "The demand"),
    )
    result = _solved(study, options)
    return replace(result, notes=(*result.notes, *_remarks(problem.network, result)))


def _solved(study: Study, options: Options) -> Throughput:
    seconds, threads = options.time_limit or math.inf, options.thread_count()
    budget = Budget(seconds, options.memory_limit, options.progress, threads, options.cluster)
    if options.method == "exact":
        try:
            work = _EXACT_WORK if options.time_limit is None else math.inf
            return study.exact(Effort(work, budget))
        except TooLargeError as error:
            raise TooLargeError(
                f"{error} Use method='monte_carlo', round the capacities, or raise time_limit or "
                "memory_limit."
            ) from None
    reasons: tuple[str, ...] = ()
    if options.method == "auto":
        try:
            work = _AUTO_WORK + study.work_for_size
            return study.exact(Effort(work, budget.at_most(seconds / 2)))
        except TooLargeError:
            reasons = ("An exact answer would take long, so the flow was sampled.",)
    from relnet.analysis.throughput.sampled import sampled

    result = sampled(study, options, budget)
    return replace(result, notes=(*reasons, *result.notes))


def _one_number(value: object, domain: Domain, what: str) -> float | None:
    if value is None:
        return None
    number = domain.numbers(value, what)
    if not isinstance(number, float) or not math.isfinite(number):
        raise ModelError(f"{what} is {value!r}. Give one finite number.")
    return number


def _remarks(net: Network, result: Throughput) -> list[str]:
    """What a reader might otherwise take for a mistake."""
    goal, remarks = goal_of(net), []
    if goal.required > 1:
        remarks.append(
            f"The flow counts as 0 while fewer than {goal.required:,} of the "
            f"{len(goal.terminals):,} terminals are reached. With require='any', all flow counts."
        )
    if np.any(result.flows > result.full_flow):
        remarks.append("Through negated edges, some failures raise the flow above the full flow.")
    return remarks
