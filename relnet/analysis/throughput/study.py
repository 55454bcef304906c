"""One question about a flow: its components' chances, and the figures of a distribution."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from relnet.analysis.availability.components import (
    availabilities,
    common_shape,
    has_repairs,
    repair_models,
)
from relnet.analysis.availability.period import Moment, Period
from relnet.analysis.problem import Problem
from relnet.analysis.throughput.result import Throughput
from relnet.engines.flow.distributions import Distribution, Effort
from relnet.engines.flow.exact import exact_flow
from relnet.engines.flow.expression import Expression
from relnet.engines.flow.terms import Levels
from relnet.errors import ModelError
from relnet.models.base import Floats, Quantity, plain
from relnet.models.resolution import Probabilities

_SAME = 1e-12  # a flow this close to the demand meets it
_WORK_OF_A_TERM, _WORK_OF_A_TERM_OVER_TIME = 500, 5000


@dataclass(frozen=True)
class Study:
    problem: Problem
    flow: Expression
    t: Quantity | None
    period: float | None
    demand: float | None

    @property
    def work_for_size(self) -> float:
        """Further effort, so that size alone never sends a series-parallel network to sampling."""
        if any(term.mesh for term in self.flow.terms):
            return 0
        each = _WORK_OF_A_TERM if self.period is None else _WORK_OF_A_TERM_OVER_TIME
        return each * len(self.flow.terms)

    def chances(self, t: object) -> Probabilities:
        if has_repairs(self.problem):
            return availabilities(self.problem, t)
        return self.problem.probabilities(t)

    @cached_property
    def over_period(self) -> Period:
        assert self.period is not None
        self.chances(0.0)  # checks the models, and names the one at fault
        models = repair_models(self.problem, required=False)
        if common_shape(models):
            raise ModelError("With a period, each of the values must be one number, not an array.")
        return Period(self.problem.system.components, models, self.period)

    def exact(self, effort: Effort) -> Throughput:
        if self.period is None:
            chances = self.chances(self.t)
            return self.result(exact_flow(self.flow, chances, effort), chances.shape, "exact")
        length = self.period
        levels: list[Levels] = []

        def integrand(moment: Moment) -> tuple[Floats, Floats]:
            found = exact_flow(self.flow, moment.chances, effort)
            levels.append(found.levels)  # the same every time
            return found.weights, moment.times / length

        means = self.over_period.integrate(integrand, _lesser_tails, effort.budget)
        return self.result(Distribution(levels[0], np.maximum(means, 0.0)[:, None]), (), "exact")

    def amounts(self, levels: Any) -> Floats:
        above, below = self.flow.unit.as_integer_ratio()
        return np.array([level * above / below for level in np.ravel(levels).tolist()])

    def meets_demand(self, levels: Levels) -> Any:
        if self.demand is None:
            return levels >= self.flow.full
        return self.amounts(levels) >= self.demand * (1 - _SAME)

    def result(self, found: Distribution, shape: tuple[int, ...], method: str) -> Throughput:
        is_possible = found.weights.any(axis=1)
        levels, chances = found.levels[is_possible], found.weights[is_possible]
        flows, full = self.amounts(levels), float(self.amounts(self.flow.full)[0])
        is_met = self.meets_demand(levels)

        def mean(values: Any, most: float) -> Quantity:
            return plain(np.minimum(values @ chances, most).reshape(shape))

        return Throughput(
            flows=flows,
            probabilities=np.minimum(chances, 1).reshape(-1, *shape),
            full_flow=full,
            expected_flow=mean(flows, flows[-1]),
            production_availability=mean(flows / full, flows[-1] / full),
            expected_shortfall=mean(self.amounts(np.maximum(self.flow.full - levels, 0)), full),
            demand=full if self.demand is None else self.demand,
            demand_met=mean(is_met, 1),
            demand_missed=mean(~is_met, 1),
            method=method,
            exact=method == "exact",
            t=self.t,
            period=self.period,
        )


def _lesser_tails(chances: Floats) -> Floats:
    """Each level's chance matters to the chances of at most, and of at least, that flow."""
    sizes = np.abs(chances)
    return np.asarray(np.minimum(np.cumsum(sizes), np.cumsum(sizes[::-1])[::-1]))
