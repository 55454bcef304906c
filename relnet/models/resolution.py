"""From models, `values` and times to each component's two probabilities."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relnet.errors import ConvergenceError, ModelError, listing, suggestion, warn
from relnet.models.base import Floats, Model, Quantity, plain
from relnet.models.domains import PROBABILITY, TIME
from relnet.models.fixed import Fixed
from relnet.models.specification import Specification, as_specification, parameters_of


@dataclass(frozen=True)
class Probabilities:
    """The components' chances of working and of being failed, at one or more *points*.

    A point is one time with one set of values. Components that are alike share a row.
    """

    working: Floats  # rows by points
    failed: Floats
    rows: NDArray[np.intp]  # of each component
    shape: tuple[int, ...]  # of the points, as the user sees them

    @property
    def point_count(self) -> int:
        return int(self.working.shape[1])

    def at(self, points: slice) -> tuple[Floats, Floats]:
        """Both chances as arrays of components by points."""
        return self.working[self.rows, points], self.failed[self.rows, points]

    def part(self, points: slice) -> Probabilities:
        """At some of the points, taken as one row."""
        working, failed = self.working[:, points], self.failed[:, points]
        return Probabilities(working, failed, self.rows, working.shape[1:])

    def shaped(self, by_point: Floats) -> Quantity:
        """One number for each point, as the user expects them."""
        return plain(by_point.reshape(self.shape))


def on_common_points(designs: Sequence[Probabilities]) -> list[Probabilities]:
    """The same probabilities, broadcast to one shape."""
    try:
        shape = np.broadcast_shapes(*(design.shape for design in designs))
    except ValueError:
        shapes = listing([design.shape for design in designs])
        raise ModelError(
            f"The designs' values have the shapes {shapes}, which do not broadcast. "
            "Give arrays of one length."
        ) from None
    common = []
    for design in designs:
        if design.shape != shape:
            points = np.broadcast_to(np.arange(design.point_count).reshape(design.shape), shape)
            working, failed = design.working[:, points.ravel()], design.failed[:, points.ravel()]
            design = Probabilities(working, failed, design.rows, shape)
        common.append(design)
    return common


def known_keys(models: Mapping[str, Specification]) -> dict[str, None]:
    """The parameters and the components: all that `values` may name."""
    names = (name for model in models.values() for name in parameters_of(model))
    return dict.fromkeys((*names, *models))


def check_values(values: object, *designs: Mapping[str, Specification]) -> Mapping[str, Any]:
    """`values`, if each key means something in at least one of the `designs`."""
    if values is None:
        return {}
    if not isinstance(values, Mapping):
        raise ModelError(f"values is {values!r}. Give a dictionary such as {{'pump': 0.9}}.")
    values = dict(values)  # equal values are found by identity, so each must stay alive
    known = {key: None for models in designs for key in known_keys(models)}
    for model in values.values():
        if isinstance(model, Model):
            known.update(dict.fromkeys(model.parameters))
    for key in values:
        if key not in known:
            raise ModelError(
                f"values names {key!r}, which is neither a parameter nor a component. "
                + suggestion(key, known)
            )
    return values


def bound_models(
    components: Collection[str], models: Mapping[str, Specification], values: Mapping[str, Any]
) -> list[float | Model]:
    """The model of each of `components` with `values` put in. Alike ones get the same object."""
    warn_of_double_meanings(models, values)
    bound: dict[object, Specification] = {}
    missing: dict[str, None] = {}
    found: list[Any] = []
    for name in components:
        model = name if name in values and not is_argument(name, models[name]) else models[name]
        if not isinstance(model, float):
            key = id(values.get(model, model) if isinstance(model, str) else model)
            if key not in bound:
                bound[key] = bound_model(model, values, name)
                missing.update(dict.fromkeys(parameters_of(bound[key])))
            model = bound[key]
        found.append(model)
    if missing:
        raise ModelError(
            f"There is no value for {listing(missing)}. Pass values={{{next(iter(missing))!r}: "
            "...}, or give the component a model."
        )
    return found


def probabilities(
    components: Sequence[str], models: Sequence[float | Model], t: object
) -> Probabilities:
    """Evaluate each distinct one of the bound `models` once, at the time or times `t`."""
    times = None if t is None else TIME.numbers(t, "The time t")
    row_of: dict[object, int] = {}
    rows = []
    pairs: list[tuple[Quantity, Quantity]] = []
    shape = np.shape(0.0 if times is None else times)
    for name, model in zip(components, models, strict=True):
        row = row_of.setdefault(model if isinstance(model, float) else (id(model),), len(pairs))
        rows.append(row)
        if row < len(pairs):
            continue
        if isinstance(model, float):
            pairs.append((model, 1.0 - model))
        else:
            pairs.append(_chances(name, model, times))
            shape = _common_shape(name, shape, np.shape(pairs[-1][0]))
    if 0 in shape:
        raise ModelError("t or one of the values is an empty array. Give at least one number.")
    working, failed = np.empty((2, len(pairs), *shape))
    for row, pair in enumerate(pairs):
        working[row], failed[row] = pair
    flat = (len(pairs), int(np.prod(shape)))
    return Probabilities(
        working.reshape(flat), failed.reshape(flat), np.array(rows, dtype=np.intp), shape
    )


def warn_of_double_meanings(models: Mapping[str, Specification], values: Mapping[str, Any]) -> None:
    replaced = [key for key in values if key in models and key not in parameters_of(models[key])]
    if replaced:
        parameters = {name for model in models.values() for name in parameters_of(model)}
        if both := [key for key in replaced if key in parameters]:
            warn(
                f"{listing(both)} is both a parameter and a component with a model of its own, "
                "and values sets both. Rename one if that is not meant."
            )


def is_argument(name: str, model: Specification) -> bool:
    """Whether a component's model has a parameter of the component's own name."""
    return isinstance(model, Model) and name in model.parameters


def bound_model(model: str | Model, values: Mapping[str, Any], component: str) -> Specification:
    found: Specification = model
    if isinstance(model, str):
        if model not in values:
            return model
        if isinstance(values[model], str):
            raise ModelError(
                f"values[{model!r}] is the text {values[model]!r}. Give a number (write 90% as "
                "0.9), an array or a model."
            )
        found = as_specification(values[model], f"values[{model!r}]")
    if not isinstance(found, Model) or not found.parameters:
        return found
    try:
        return found.bind(values)
    except ModelError as error:
        used = listing([name for name in found.parameters if name in values])
        raise ModelError(f"Component {component!r}, with values for {used}: {error}") from None


def _chances(name: str, model: Model, times: Quantity | None) -> tuple[Quantity, Quantity]:
    if isinstance(model, Fixed):
        return model._chances()
    if times is None and model.depends_on_time:
        raise ModelError(f"Component {name!r} has the lifetime {model!r}. Pass a time as t=.")
    at = times if times is not None and model.depends_on_time else 0.0
    try:
        working = PROBABILITY.numbers(model.sf(at), "Its reliability")
        failed = PROBABILITY.numbers(model.cdf(at), "Its probability of failure")
    except (ModelError, ConvergenceError) as error:
        raise type(error)(f"Component {name!r}: {error}") from None
    except ValueError as error:
        if "broadcast" not in str(error):
            raise
        raise ModelError(
            f"Component {name!r} has values that do not broadcast with each other, or with the "
            f"shape {np.shape(at)} of t. Give arrays of one length, or add an axis."
        ) from None
    if np.any(np.abs(working + failed - 1) > 1e-6):
        raise ModelError(
            f"Component {name!r} has the model {model!r}, whose sf and cdf do not sum to 1. "
            "Check that they describe one life."
        )
    return working, failed


def _common_shape(name: str, known: tuple[int, ...], new: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return known if new == known else np.broadcast_shapes(known, new)
    except ValueError:
        raise ModelError(
            f"Component {name!r} has values of shape {new}, which do not broadcast with the shape "
            f"{known} of t and the other values. Give arrays of one length, or add an axis."
        ) from None
