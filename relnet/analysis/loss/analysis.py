"""`expected_loss`: each component's mean cost, times how often its failure is charged."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from relnet.analysis.availability.analysis import checked_options
from relnet.analysis.availability.charges import checked_charge, free_of_charge
from relnet.analysis.availability.components import common_shape, repair_models
from relnet.analysis.availability.period import Moment, Period, checked_period
from relnet.analysis.availability.simulation import simulated
from relnet.analysis.availability.turning import Turnings
from relnet.analysis.lifetime.choice import ages, restoring_components
from relnet.analysis.loss.results import ExpectedLoss
from relnet.analysis.problem import Problem, problem_of, refuse_values_as
from relnet.engines.backward import sensitivity
from relnet.engines.budget import Budget
from relnet.engines.choice import exact_budget, method_used, reason_to_sample, sampling_budget
from relnet.engines.circuit import Circuit
from relnet.engines.options import Options
from relnet.errors import ModelError, TooLargeError, listing
from relnet.models.base import Floats, Model, plain
from relnet.models.repairable import Repairable
from relnet.models.resolution import Probabilities
from relnet.network.costs import Cost
from relnet.network.network import Network


def expected_loss(
    net: Network,
    period: float,
    *,
    charge: str | None = None,
    values: Mapping[str, object] | None = None,
    given: Mapping[str, bool] | None = None,
    **options: Any,
) -> ExpectedLoss:
    """The expected cost of failures in a `period` from a new start, and each component's share.

    Costs come from `Network.set_cost`. With `charge="first"` the system's first failure costs what
    the component that brought it down does; with "outages" each of its failures does; with "all"
    every failure of a component is charged, whatever the system does. The default is "outages" if
    any component is `Repairable`, and otherwise "first". Other arguments are those of `evaluate`.

    >>> net = rn.series("pump")
    >>> net.set_component("pump", rn.Repairable(life=rn.Exponential(rate=0.4), repair=0))
    >>> net.set_cost("pump", 1000)
    >>> round(rn.expected_loss(net, 15).expected_loss)
    6000
    """
    settings = checked_options(options, "expected_loss")
    refuse_values_as(period, "the period")
    return expected_loss_of(problem_of(net, values, given), period, charge, settings)


def expected_loss_of(
    problem: Problem, period: object, charge: object, options: Options
) -> ExpectedLoss:
    problem.probabilities(0.0)  # checks the models, and names the one at fault
    models, costs = repair_models(problem, required=False), problem.network.costs
    if not costs:
        raise ModelError("No component has a cost of failure. Give them with net.set_cost().")
    if models and not any(map(ages, models)):
        raise ModelError(
            "No component has a lifetime, so none fails during the period. Give models such as "
            "Exponential(rate=0.1) in place of fixed probabilities."
        )
    if charge is None:
        charge = "outages" if any(isinstance(m, Repairable) for m in models) else "first"
    study = _Study(problem, models, costs, checked_period(period), checked_charge(charge), options)
    began = time.monotonic()
    notes: tuple[str, ...] = ()
    if options.method != "monte_carlo":
        try:
            return study.exact(exact_budget(options))
        except TooLargeError as error:
            notes = (reason_to_sample(error, options.method),)
        except _NoFormulaError as reason:
            if options.method != "auto":
                raise ModelError(f"{reason}, so it must be simulated. Use method='auto'.") from None
            notes = (f"{reason}, so it was simulated.",)
    return study.simulated(sampling_budget(options, time.monotonic() - began), notes)


class _NoFormulaError(Exception):
    pass


@dataclass(frozen=True)
class _Study:
    problem: Problem
    models: Sequence[float | Model]
    costs: Mapping[str, Cost]
    length: float
    charge: str
    options: Options

    def exact(self, budget: Budget) -> ExpectedLoss:
        if self.charge == "all":
            ends = np.array([0.0, self.length])
            moments = [period.at(ends) for period in self._periods(self.models)]
            counts = [np.diff(m.failures)[m.chances.rows, 0] for m in moments]
            return self._from_counts(counts, "renewal")
        if self.charge == "first" and (restoring := restoring_components(self.problem)):
            raise _NoFormulaError(
                f"The system may fail, and recover when {listing(restoring, 3)} fails"
            )

        def result(circuit: Circuit) -> ExpectedLoss:
            counts = self._outages(circuit, budget)
            return self._from_counts(counts, method_used(circuit, self.options.method))

        return self.problem.with_circuit(self.options.method, budget, result, read_once=True)

    def simulated(self, budget: Budget, notes: tuple[str, ...]) -> ExpectedLoss:
        self._mean_costs()
        run = simulated(
            self.problem, self.models, self.costs, self.length, self.charge, self.options, budget
        )
        assert run.loss is not None
        counts, losses = np.transpose([row[:2] for row in run._charges.values()])
        return self._result(
            counts,
            losses,
            method="monte_carlo",
            exact=False,
            interval=run.loss.interval,
            loss_intervals={name: tuple(row[2:]) for name, row in run._charges.items()},
            samples=run.samples,
            seed=run.seed,
            confidence=run.confidence,
            notes=(*notes, *run.notes),
        )

    def _outages(self, circuit: Circuit, budget: Budget) -> list[Floats]:
        """For each element of the values: how often each component brings the system down."""
        models = self._lives(circuit, budget) if self.charge == "first" else self.models
        changing = [ages(model) for model in models]
        turnings = Turnings(self.problem.system, circuit, changing, self.options.method, budget)
        costs = np.tile(self._mean_costs(), 2)

        def integrand(moment: Moment) -> tuple[Floats, Floats]:
            repairs = moment.failures - moment.chances.failed
            changes = np.vstack([x[moment.chances.rows] for x in (moment.failures, repairs)])
            return np.vstack(turnings.at(moment.chances)), changes

        def scale(counts: Floats) -> Floats:
            """Each count matters to the total count, and to the total loss."""
            dear = np.divide(
                costs @ counts, costs, out=np.full_like(costs, np.inf), where=costs > 0
            )
            return np.asarray(np.minimum(counts.sum(), dear))

        found = [period.integrate(integrand, scale, budget) for period in self._periods(models)]
        return [np.maximum(counts, 0.0).reshape(2, -1).sum(axis=0) for counts in found]

    def _lives(self, circuit: Circuit, budget: Budget) -> list[float | Model]:
        """The models without their repairs, if no repair can come before the first failure."""
        chances = np.array([[1.0], [0.5]])
        rows = np.array([not ages(model) for model in self.models], dtype=np.intp)
        probe = Probabilities(chances, 1 - chances, rows, ())
        survives = sensitivity(circuit, probe, budget).components.works_if_false[:, 0]
        for name, model, spare in zip(self._names, self.models, survives, strict=True):
            if isinstance(model, Repairable) and (spare > 0 or rows.sum() > 1000):  # 0.5**n > 0
                raise _NoFormulaError(f"{name!r} may be repaired before the first failure")
        return [m.life if isinstance(m, Repairable) else m for m in self.models]

    @property
    def _names(self) -> tuple[str, ...]:
        return self.problem.system.components

    def _periods(self, models: Sequence[float | Model]) -> list[Period]:
        shape = common_shape(self.models)
        indices = range(int(np.prod(shape)))
        return [Period(self._names, models, self.length, shape, index) for index in indices]

    def _mean_costs(self) -> Floats:
        costs = [self.costs.get(name, 0.0) for name in self._names]
        means = {
            id(c): c.mttf() for c in {id(c): c for c in costs}.values() if isinstance(c, Model)
        }
        found = np.array([means.get(id(cost), cost) for cost in costs], dtype=float)
        for index in np.flatnonzero(np.isinf(found)):
            raise ModelError(
                f"The cost of {self._names[index]!r} has no finite mean. Give a bounded one."
            )
        return found

    def _from_counts(self, by_element: list[Floats], method: str) -> ExpectedLoss:
        counts = np.transpose(by_element)
        shape = (len(counts), *common_shape(self.models))
        losses = counts * self._mean_costs()[:, None]
        notes = free_of_charge(self.problem, self.costs) + self._failed_from_the_start()
        return self._result(
            counts.reshape(shape), losses.reshape(shape), method=method, exact=True, notes=notes
        )

    def _failed_from_the_start(self) -> tuple[str, ...]:
        failed = self.problem.probabilities(0.0).at(slice(None))[1]
        names = [name for name, may in zip(self._names, failed, strict=True) if may.any()]
        note = f"{listing(names, 3)} may be failed from the start, which is not charged."
        return (note,) if names else ()

    def _result(self, counts: Floats, losses: Floats, **how: Any) -> ExpectedLoss:
        total = losses.sum(axis=0)
        ranks = losses.sum(axis=tuple(range(1, losses.ndim))).astype(np.float32)  # ties stay ties
        order = np.argsort(-ranks, kind="stable").tolist()
        with np.errstate(invalid="ignore"):
            columns = losses, losses / total, counts
        named = [{self._names[i]: plain(column[i]) for i in order} for column in columns]
        return ExpectedLoss(
            plain(total),
            named[0],
            named[1],
            named[2],
            self.length,
            self.charge,
            _costs=dict(self.costs),
            **how,
        )
