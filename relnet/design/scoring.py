"""One network, solved once and then scored with many sets of probabilities."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from relnet.analysis.presentation import Table
from relnet.analysis.problem import problem_of
from relnet.design.amounts import one_number
from relnet.design.search import Plans
from relnet.engines.budget import Budget
from relnet.errors import ModelError, TooLargeError, suggestion
from relnet.models.base import Floats, Model
from relnet.models.domains import TIME
from relnet.models.resolution import Probabilities, bound_models, probabilities
from relnet.models.specification import Specification
from relnet.network.flat import System
from relnet.network.nesting import innermost_first
from relnet.network.network import Network

_MOST_NUMBERS = 4_000_000  # components by plans, at once
_LEAST_SECONDS = 1.0  # to solve the network, without which there is no answer at all


def log_odds(working: Any, failed: Any) -> Floats:
    """Ranks chances of working, with full precision both near 0 and near 1."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(working) - np.log(failed))


def with_models(net: Network, models: Mapping[str, Specification]) -> Network:
    """A copy of `net` in which `models` replace the old ones, in nested networks too."""
    copy = net.copy()
    unplaced = dict(models)
    for part in innermost_first(copy):
        for name in [name for name in part._models if name in models]:
            part.set_component(name, models[name])
            unplaced.pop(name, None)
    for name, model in unplaced.items():
        copy.set_component(name, model)
    return copy


def with_values(net: Network, values: Mapping[str, Any]) -> Network:
    """A copy of `net` that needs no values."""
    models = net.components
    return with_models(net, dict(zip(models, bound_models(models, models, values), strict=True)))


def check_component(name: object, known: Collection[str], where: str) -> str:
    if not isinstance(name, str) or name not in known:
        raise ModelError(
            f"{where} names {name!r}, which is not a component. {suggestion(name, known)}"
        )
    return name


def chances_at(names: Sequence[str], models: Sequence[float | Model], t: object) -> Floats:
    """The chances of working and of being failed: two rows, with a column for each model."""
    found = probabilities(names, models, None if t is None else one_number(t, "The time t", TIME))
    if found.point_count != 1:
        raise ModelError(
            "Some models or values are arrays, but a decision is made for one case. "
            "Give single numbers, and call once for each case."
        )
    return np.array(found.at(slice(None)))[:, :, 0]


def before_and_after(result: Any) -> Table:
    rows = [
        ("before", result.reliability_before, result.unreliability_before),
        ("after", result.reliability, result.unreliability),
    ]
    return Table("", ("system", "reliability", "unreliability"), rows)


class Scorer:
    """The exact reliability of a network that needs no values, as some components vary."""

    def __init__(self, net: Network, t: object, clock: Budget, read_once: bool = False) -> None:
        self.problem = problem_of(net)
        system = self.problem.system
        self.index = {name: index for index, name in enumerate(system.components)}
        self.present = chances_at(system.components, self.problem.models, t)
        self.directions = _directions(system)
        self.clock = clock
        limit = clock if clock.seconds_left > _LEAST_SECONDS else Budget(_LEAST_SECONDS)
        try:
            self.circuit = self.problem.with_circuit(
                "exact", limit, lambda circuit: circuit, read_once=read_once
            )
            self.before = self.outcome([], np.empty((2, 0)), limit)
        except TooLargeError as error:
            raise TooLargeError(
                f"{error} Design decisions need the exact solution. Raise time_limit, or compare "
                "a few designs by sampling with compare()."
            ) from None

    def movable(self, name: str, action: str) -> int:
        """The index of a component that can be changed without changing any other."""
        for cause, members in self.problem.flattened.beta_groups.items():
            if name == cause or name in members:
                raise ModelError(
                    f"{name!r} cannot be {action} alone, because the beta factor of {cause!r} "
                    f"ties it to other components. Give {cause!r} a model of its own."
                )
        return self.index[name]

    def outcome(
        self, varied: Sequence[int], chances: Floats, limit: Budget | None = None
    ) -> tuple[float, float]:
        """The reliability and the unreliability, with `chances` for the `varied` components."""
        found = self._replayed(varied, chances[:, :, None], limit or Budget())
        return float(found[0][0]), float(found[1][0])

    def merits(self, varied: Sequence[int], table: Floats, plans: Plans) -> Floats:
        """The log odds of each plan. `table` is two chances by varied component by choice."""
        size = max(1, _MOST_NUMBERS // max(len(self.index), 1))
        decisions = np.arange(len(varied))[:, None]
        found = np.empty(len(plans))
        for start in range(0, len(plans), size):
            self.clock.check_time()
            chances = table[:, decisions, plans[start : start + size].T]
            found[start : start + size] = log_odds(*self._replayed(varied, chances, self.clock))
        return found

    def _replayed(
        self, varied: Sequence[int], chances: Floats, limit: Budget
    ) -> tuple[Floats, Floats]:
        count = chances.shape[2]
        every = np.repeat(self.present[:, :, None], count, axis=2)
        every[:, list(varied)] = chances
        points = Probabilities(every[0], every[1], np.arange(len(self.index)), (count,))
        return self.circuit.evaluate(points, limit)


def _directions(system: System) -> list[int]:
    """For each component: 1 if its working can only help, -1 if only harm, 0 if it may do both."""
    first = system.first_stage_variable
    helpful = {2 * (first + len(system.stages) - 1)}  # the literals that the system may gain by
    for variable, stage in reversed(list(enumerate(system.stages, first))):
        for flip in (0, 1):
            if 2 * variable + flip in helpful:
                helpful.update(x ^ flip for *_, literals in stage.links for x in literals)
    return [1 if 2 * v + 1 not in helpful else -(2 * v not in helpful) for v in range(1, first)]
