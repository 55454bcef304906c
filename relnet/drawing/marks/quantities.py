"""The numbers that `label=` and `color=` ask for."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from relnet.analysis.evaluation import evaluate
from relnet.analysis.importance import importance
from relnet.analysis.importance_measures import MEASURES, Importance
from relnet.analysis.problem import Problem
from relnet.drawing.marks.reach import spread
from relnet.errors import ModelError, TooLargeError, suggestion
from relnet.models.resolution import Probabilities, known_keys
from relnet.network.blocks import series
from relnet.network.network import Network
from relnet.network.residual import residual

CHANCES = ("reliability", "unreliability")
_TITLES = {
    "birnbaum": "Birnbaum importance",
    "fussell_vesely": "Fussell-Vesely importance",
    "raw": "Risk achievement worth",
    "rrw": "Risk reduction worth",
}


class Reading(NamedTuple):
    text: str
    level: float | None  # the higher, the darker; None if it is undefined


class Quantity(NamedTuple):
    kind: str  # one of CHANCES, "importance" or "value"
    title: str
    of: Callable[[str | Network], Reading | None]


def number_text(number: float) -> str:
    """Three digits, and never a false 1."""
    if math.isnan(number):
        return "undefined"
    digits = 3
    while 0 < abs(number - 1) < 0.1 ** (digits - 1) and digits < 16:
        digits += 1
    if 1000 <= abs(number) < 1e6:
        return f"{number:,.0f}"
    return f"{number:.{digits}g}".replace("e-0", "e-").replace("inf", "∞")


def chance_text(chance: float, complement: float) -> str:
    """A probability; one that is very near to 1 is written by how near."""
    return f"1 − {number_text(complement)}" if 0 < complement < 1e-4 else number_text(chance)


def chance_reading(kind: str, working: float, failed: float) -> Reading:
    if kind == "reliability":
        return Reading(f"R = {chance_text(working, failed)}", failed)
    return Reading(f"Q = {chance_text(failed, working)}", failed)


def chances_by_name(names: Any, chances: Probabilities) -> dict[str, tuple[float, float]]:
    if chances.point_count != 1:
        raise ModelError("t or one of the values is an array. A diagram shows one number of each.")
    working, failed = (side[:, 0].tolist() for side in chances.at(slice(None)))
    return dict(zip(names, zip(working, failed, strict=True), strict=True))


def check_quantity(asked: object, option: str, components: Mapping[str, object]) -> None:
    if isinstance(asked, str):
        if asked not in (*CHANCES, *MEASURES):
            raise ModelError(f"{option} is {asked!r}. {suggestion(asked, (*CHANCES, *MEASURES))}")
        return
    numbers = asked.criticality if isinstance(asked, Importance) else asked
    if not isinstance(numbers, Mapping):
        raise ModelError(
            f"{option} is of type {type(asked).__name__}. Give 'reliability', 'unreliability', a "
            "measure of importance, the result of importance(), or numbers by component."
        )
    for name, number in numbers.items():
        if name not in components:
            hint = suggestion(name, components)
            raise ModelError(f"{option} names {name!r}, which is not a component. {hint}")
        if not isinstance(number, Real | np.bool_):
            raise ModelError(f"{option} gives {name!r} the value {number!r}. Give one number.")


class Source:
    """Finds the quantities of one network. Its models are needed only once one is asked for."""

    def __init__(self, problem: Callable[[], Problem], t: Any, values: Any) -> None:
        self._problem, self._t, self._values = functools.cache(problem), t, values

    def quantity(self, asked: Any) -> Quantity | None:
        """What `asked` means, once `check_quantity` has passed it."""
        if asked is None:
            return None
        if isinstance(asked, Importance):
            return _of_importance(asked, "criticality")
        if not isinstance(asked, str):
            return _of_numbers("value", "Value", asked)
        self._problem()  # not first within a cached property, or its warnings would point there
        chances = self._chances
        if asked in MEASURES:
            return _of_importance(self._importance, asked)

        def of(part: str | Network) -> Reading | None:
            if isinstance(part, Network) and part not in chances:
                chances[part] = self._chances_of_network(part)
            return chance_reading(asked, *pair) if (pair := chances.get(part)) else None

        return Quantity(asked, asked.capitalize() + _at(self._t), of)

    @functools.cached_property
    def _chances(self) -> dict[Any, Any]:
        problem = self._problem()
        return chances_by_name(problem.system.components, problem.probabilities(self._t))

    @functools.cached_property
    def _importance(self) -> Importance:
        problem = self._problem()
        own = _own_values(self._values or {}, problem)
        return importance(problem.network, self._t, values=own, given=problem.flattened.given)

    def _chances_of_network(self, inner: Network) -> tuple[float, float] | None:
        """With the models and the common causes that the whole network gives its components."""
        problem = self._problem()
        given, causes = problem.flattened.given, problem.flattened.causes
        models: dict[str, object] = {name: float(state) for name, state in given.items()}
        models.update(zip(problem.system.components, problem.models, strict=True))
        alone = series(residual(inner, {}, models))
        names = set(alone.components)
        for cause in causes:
            if members := (spread([cause], causes) & names) - {cause}:
                alone.add_common_cause(cause, members, models[cause])
        try:
            result = evaluate(alone, self._t, method="exact")
        except TooLargeError:
            return None
        return np.asarray(result.reliability).item(), np.asarray(result.unreliability).item()


def _own_values(values: Mapping[str, Any], problem: Problem) -> dict[str, Any]:
    """Those of `values` that this design uses; the others are for designs beside it."""
    onward = {key: getattr(model, "parameters", ()) for key, model in values.items()}
    used = spread(known_keys(problem.flattened.models), onward)
    return {key: model for key, model in values.items() if key in used}


def _at(t: Any) -> str:
    return "" if t is None else f" at t = {np.asarray(t).item():g}"


def _of_importance(found: Importance, measure: str) -> Quantity:
    title = _TITLES.get(measure, measure.capitalize()) + _at(found.t)
    title += "" if found.exact else ", sampled"
    return _of_numbers("importance", title, getattr(found, measure))


def _of_numbers(kind: str, title: str, numbers: Mapping[Any, Any]) -> Quantity:
    def of(part: str | Network) -> Reading | None:
        if part not in numbers:
            return None
        number = float(np.asarray(numbers[part]).item())
        return Reading(number_text(number), None if math.isnan(number) else number)

    return Quantity(kind, title, of)
