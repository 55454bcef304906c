"""Each component's availability and unavailability."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from relnet.analysis.availability import cycles
from relnet.analysis.problem import Problem
from relnet.errors import ModelError
from relnet.models.base import Floats, Model, Quantity, plain
from relnet.models.beta_factor import HazardShare
from relnet.models.domains import NON_NEGATIVE
from relnet.models.lifetimes import Exponential
from relnet.models.repairable import Repairable, holds_repairs
from relnet.models.resolution import Probabilities, probabilities


def availabilities(problem: Problem, t: object = None) -> Probabilities:
    """The chances of being up and down: in the long run, or at times `t` from a new start.

    A fixed probability holds at all times, and a life with no repair stays failed. It is an
    error if no component is repairable (see `has_repairs`), or if one stays failed in the long run.
    """
    models = repair_models(problem)
    if t is None:
        check_long_run(problem, models)
    else:
        t = NON_NEGATIVE.numbers(t, "The time t")
    views = {id(m): _Availability(m, t) for m in models if isinstance(m, Repairable)}
    return probabilities(problem.system.components, [views.get(id(m), m) for m in models], t)


def frequencies(problem: Problem, shape: tuple[int, ...]) -> Floats:
    """How often each component fails in the long run, by component and point."""
    models = repair_models(problem)
    repaired = {id(model): model for model in models if isinstance(model, Repairable)}
    rates = {key: cycles.long_run(model)[2] for key, model in repaired.items()}
    found = np.zeros((len(models), *shape))
    for index, model in enumerate(models):
        found[index] = rates.get(id(model), 0.0)
    return found.reshape(len(models), int(np.prod(shape)))


def model_shape(model: float | Model) -> tuple[int, ...]:
    """The shape of the arrays among its arguments."""
    if isinstance(model, Repairable):
        return cycles.shape_of(model)
    return np.shape(model.sf(0.0)) if isinstance(model, Model) else ()


def common_shape(models: Sequence[float | Model]) -> tuple[int, ...]:
    shapes = set(map(model_shape, {id(model): model for model in models}.values()))
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise ModelError(
            "The arrays of lives and repairs do not broadcast. Give arrays of one length."
        ) from None


def has_repairs(problem: Problem) -> bool:
    """Whether any component has repair data. That of one whose state is given counts."""
    given = (problem.flattened.models[name] for name in problem.flattened.given)
    return any(map(holds_repairs, (*{id(m): m for m in problem.models}.values(), *given)))


def repair_models(problem: Problem, *, required: bool = True) -> list[float | Model]:
    """The components' models, where each that is repaired is a plain `Repairable`."""
    if required and not has_repairs(problem) and not _has_unknown_given(problem):
        raise ModelError(
            "No component has repair data. Give models such as Repairable(life=Exponential("
            "mttf=1000), repair=8), or use evaluate() for a system that is not repaired."
        )
    found: dict[int, float | Model] = {}
    for name, model in zip(problem.system.components, problem.models, strict=True):
        if id(model) not in found:
            found[id(model)] = _unwrapped(name, model)
    return [found[id(model)] for model in problem.models]


def check_long_run(problem: Problem, models: list[float | Model]) -> None:
    for name, model in zip(problem.system.components, models, strict=True):
        if isinstance(model, Model) and model.depends_on_time and not isinstance(model, Repairable):
            raise ModelError(
                f"Component {name!r} has the lifetime {model!r} but no repair, so in the long run "
                "it is failed. Make it Repairable(life=..., repair=...), or ask for a time t or "
                "a period."
            )


def _has_unknown_given(problem: Problem) -> bool:
    """Whether a component whose state is given has a parameter, which may stand for repair data."""
    return any(isinstance(problem.flattened.models[name], str) for name in problem.flattened.given)


def _unwrapped(name: str, model: float | Model) -> float | Model:
    if isinstance(model, Repairable) or not holds_repairs(model):
        return model
    assert isinstance(model, Model)
    if not isinstance(model, HazardShare):
        raise ModelError(
            f"Component {name!r} has a Repairable inside {type(model).__name__}, where its repairs "
            "have no meaning. Put Repairable outermost, with the rest as its life."
        )
    total, share = model.arguments["model"], model.arguments["share"]
    if not isinstance(total, Repairable) or type(total.life) is not Exponential:
        raise ModelError(
            f"Component {name!r} is in a beta-factor group of {total!r}. With repairs, only a "
            "constant failure rate can be shared out. Give the cause a Repairable of its own."
        )
    return Repairable(Exponential(rate=share * total.life.hazard(0.0)), total.repair)


class _Availability(Model):
    """Shows a component's availability at the times `t` as if it were a reliability."""

    def __init__(self, model: Repairable, t: object) -> None:
        super().__init__(model=model)
        self._model, self._is_long_run = model, t is None
        self._curves: Floats | None = None

    @property
    def depends_on_time(self) -> bool:
        return not self._is_long_run

    def sf(self, t: ArrayLike) -> Quantity:
        return plain(self._at(t)[0])

    def cdf(self, t: ArrayLike) -> Quantity:
        return plain(self._at(t)[1])

    def _at(self, t: ArrayLike) -> Floats:
        if self._curves is None:
            model = self._model
            self._curves = (
                cycles.long_run(model) if self._is_long_run else cycles.at_times(model, plain(t))
            )
        return self._curves
