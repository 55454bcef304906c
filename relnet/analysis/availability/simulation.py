"""`simulate_repairs`: what has no closed form, from simulated histories."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from relnet.analysis.availability.charges import CHARGES, checked_charge, free_of_charge
from relnet.analysis.availability.components import common_shape, repair_models
from relnet.analysis.availability.outcomes import RepairSimulation, SimulatedQuantity, mean_interval
from relnet.analysis.availability.period import checked_period
from relnet.analysis.problem import Problem, problem_of, refuse_values_as
from relnet.engines.budget import Budget
from relnet.engines.choice import sampling_budget
from relnet.engines.options import Options, options_from
from relnet.errors import ModelError
from relnet.models.base import Floats, Model
from relnet.models.lifetimes import Exponential
from relnet.models.repairable import Repairable
from relnet.network.costs import Cost
from relnet.network.network import Network

if TYPE_CHECKING:
    from relnet.engines.simulation.histories import Supply

_FEW = 30  # histories with an outage; below this Student's interval is not to be trusted


def simulate_repairs(
    net: Network,
    period: float | None = None,
    *,
    charge: str = "outages",
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    **options: Any,
) -> RepairSimulation:
    """Simulate histories of failures and repairs, from a start with everything new.

    With no `period`, each runs until the system first fails. With one, each runs for that long,
    and also gives the downtime, the number of outages and the loss. `charge` is as in
    `expected_loss`, and the other arguments are those of `evaluate`.

    >>> pump = rn.Repairable(life=rn.Exponential(mttf=100), repair=rn.Exponential(mttf=10))
    >>> run = rn.simulate_repairs(rn.parallel("a", "b"), values={"a": pump, "b": pump}, seed=1)
    >>> round(run.first_failure.mean, -1)
    650.0
    """
    settings = options_from(options)
    if settings.method not in ("auto", "monte_carlo"):
        raise ModelError(f"simulate_repairs has no method {settings.method!r}. Leave method out.")
    refuse_values_as(period, "the period")
    problem = problem_of(net, values, given)
    length = None if period is None else checked_period(period)
    models, budget = repair_models(problem), sampling_budget(settings, 0.0)
    return simulated(problem, models, net.costs, length, checked_charge(charge), settings, budget)


def simulated(
    problem: Problem,
    models: Sequence[float | Model],
    costs: Mapping[str, Cost],
    length: float | None,
    charge: str,
    options: Options,
    budget: Budget,
) -> RepairSimulation:
    from relnet.engines.simulation.histories import Histories

    _check(models, options)
    names, seed, confidence = problem.system.components, options.drawn_seed(), options.confidence
    supply = _supply(models, [costs.get(name, 0.0) for name in names])
    end = length or np.inf
    histories = Histories(problem.system, supply, end, CHARGES.index(charge), length is None)
    (found, totals, _), is_late = histories.run(options.samples, seed, budget)
    first, downtime, outages, loss = found.T
    notes = _notes(first, length, is_late)
    return RepairSimulation(
        SimulatedQuantity.of(first, confidence, known_until=end),
        SimulatedQuantity.of(downtime, confidence, most=end) if length else None,
        SimulatedQuantity.of(outages, confidence) if length else None,
        SimulatedQuantity.of(loss, confidence) if length and costs else None,
        length,
        charge,
        len(found),
        seed,
        confidence,
        notes + (free_of_charge(problem, costs) if length and costs else ()),
        dict(zip(names, _charges(totals, len(found), confidence), strict=True)),
    )


def _check(models: Sequence[float | Model], options: Options) -> None:
    if options.rtol is not None:
        raise ModelError("A simulation of repairs takes no rtol. Set its precision with samples=.")
    if common_shape(models):
        raise ModelError("A simulation of repairs takes no arrays of values. Run it for each.")
    if not models:
        raise ModelError("Every component's state is given, so nothing happens. Use evaluate().")


def _notes(first: Floats, length: float | None, is_late: bool) -> tuple[str, ...]:
    notes = []
    if is_late:
        notes.append(f"The time limit stopped it at {len(first):,} histories.")
    if down := np.count_nonzero(first == 0):
        notes.append(f"{down:,} histories began with the system down, which is not an outage.")
    if length and (failed := np.count_nonzero(np.isfinite(first))) < min(_FEW, len(first)):
        notes.append(
            f"The system failed in only {failed} histories, so the intervals of the means may be "
            "too narrow. Raise samples."
        )
    return tuple(notes)


def _charges(totals: Floats, count: int, confidence: float) -> list[list[float]]:
    (charges, losses), (_, squares) = totals / count
    ends = mean_interval(losses, squares - losses**2, count, confidence)
    return list(np.transpose([charges, losses, *ends]).tolist())


def _supply(models: Sequence[float | Model], costs: Sequence[Cost]) -> Supply:
    from relnet.engines.simulation.histories import Supply

    quantiles: list[Callable[[Floats], Any]] = [np.asarray, Exponential(rate=1.0).quantile]
    known: dict[int, tuple[int, float]] = {}

    def source(law: Any) -> tuple[int, float]:
        if not isinstance(law, Model):
            return -1, float(law)
        if id(law) not in known:
            if type(law) is Exponential and np.isfinite(mean := float(law.mean())):
                known[id(law)] = 1, mean
            else:
                known[id(law)] = len(quantiles), 1.0
                quantiles.append(law.quantile)
        return known[id(law)]

    rows, fixed_failure = [], np.full(len(models), -1.0)
    for index, (model, cost) in enumerate(zip(models, costs, strict=True)):
        if isinstance(model, Repairable):
            life, repair = source(model.life), source(model.repair)
        elif isinstance(model, Model) and model.depends_on_time:
            life, repair = source(model), source(np.inf)
        else:
            life, repair = (0, 1.0), source(np.inf)
            fixed_failure[index] = model.cdf(0.0) if isinstance(model, Model) else 1 - model
        rows.append([life, repair, source(cost)])
    table = np.array(rows)
    return Supply(table[..., 0].astype(np.int64), table[..., 1].copy(), quantiles, fixed_failure)
