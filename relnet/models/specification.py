"""What users may write for a component's model, checked and put in one form."""

from __future__ import annotations

import contextlib
import math
from typing import TypeAlias

import numpy as np

from relnet.errors import ModelError
from relnet.models.base import Floats, Model
from relnet.models.domains import PROBABILITY, parameter_name
from relnet.models.fixed import Fixed
from relnet.models.foreign import Foreign, is_distribution

# A bare reliability, a parameter's name, or a model. Floats stay bare: networks hold millions.
Specification: TypeAlias = float | str | Model


class ImpliedParameter(str):
    """The parameter of a renamed component that had no model. Any stated model replaces it."""

    __slots__ = ()


def as_specification(model: object, what: str) -> Specification:
    """Check a model as a user wrote it; `what` names it in errors."""
    if type(model) is float and 0.0 <= model <= 1.0:
        return model
    if isinstance(model, Model):
        return model
    if isinstance(model, str):
        return parameter_name(model, what)
    if isinstance(model, bool | np.bool_):
        raise ModelError(
            f"{what} is {model}. Give a reliability such as 1 or 0, or fix the component's "
            "state with given= when evaluating."
        )
    if isinstance(model, type):
        raise ModelError(
            f"{what} is the class {model.__name__}. Call it with its arguments, as in "
            "Weibull(shape=2, scale=1000)."
        )
    if is_distribution(model):
        return Foreign.checked(model, what)
    if isinstance(model, np.ndarray) and model.ndim:
        with contextlib.suppress(ModelError):  # the check below has the better message
            return Fixed(model)
    reliability: float | Floats = PROBABILITY.numbers(model, what)
    return reliability if isinstance(reliability, float) else Fixed(reliability)


def as_model(model: object, what: str) -> Model | str:
    """Like `as_specification`, for nesting in another model: a bare number becomes `Fixed`."""
    checked = as_specification(model, what)
    return Fixed(checked) if isinstance(checked, float) else checked


def parameters_of(model: Specification) -> tuple[str, ...]:
    """The names that `model` needs values for."""
    if isinstance(model, Model):
        return model.parameters
    return (str(model),) if isinstance(model, str) else ()


def reconcile(component: str, old: Specification | None, new: Specification) -> Specification:
    """The one model of a component that was given `old` and now `new`."""
    if old is None or isinstance(old, ImpliedParameter):
        return new
    if isinstance(new, ImpliedParameter) or _same(old, new):
        return old
    raise ModelError(
        f"Component {component!r} has two different models, {old!r} and {new!r}. One name is one "
        "component everywhere: give it one model, or use two names (prefixed() renames a whole "
        "network). To try another model, pass it in values=."
    )


def _same(first: Specification, second: Specification) -> bool:
    if first == second:
        return True
    if isinstance(first, Fixed) and isinstance(second, float):
        first, second = second, first
    if isinstance(first, float) and isinstance(second, Fixed) and not second.parameters:
        failure = second.cdf()
        return isinstance(failure, float) and math.isclose(failure, 1.0 - first, rel_tol=1e-12)
    return False
