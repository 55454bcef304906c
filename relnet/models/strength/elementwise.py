"""The base of models that are computed for one set of arguments at a time."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ConvergenceError, ModelError
from relnet.models.base import Floats, Model, Parametric, Quantity, plain
from relnet.models.domains import TIME


class PairedModel(Model):
    """A model that finds both of its chances in one go."""

    _latest: tuple[Floats, Floats] | None = None  # sf and cdf are nearly always asked for together

    def sf(self, t: ArrayLike | None = None) -> Quantity:
        return plain(self._both(t)[0].copy())

    def cdf(self, t: ArrayLike | None = None) -> Quantity:
        return plain(self._both(t)[1].copy())

    @abstractmethod
    def _chances(self, times: Floats) -> Floats:
        """The chances of working and of having failed, along a new first axis."""

    @cached_property
    def _shape(self) -> tuple[int, ...]:
        """That of the array arguments together."""
        shapes: list[tuple[int, ...]] = []
        _with_arrays(self, lambda array: shapes.append(array.shape), rebuild=False)
        return _common_shape(self, *shapes)

    def _both(self, t: ArrayLike | None) -> Floats:
        self._require_bound()
        if t is None and self.depends_on_time:
            raise ModelError(f"{self!r} depends on time. Pass a time.")
        times = np.asarray(TIME.numbers(0.0 if t is None else t, "The time t"))
        latest = self._latest
        if latest is None or not np.array_equal(latest[0], times):
            spread = np.broadcast_to(times, _common_shape(self, times.shape, self._shape))
            try:
                with np.errstate(all="ignore"):
                    latest = self._latest = times, self._chances(spread)
            except ConvergenceError as error:
                raise ConvergenceError(f"For {self!r}, {error}") from None
        return latest[1]


class ElementwiseModel(PairedModel):
    """Array arguments, those of inner distributions too, are taken an element at a time."""

    @abstractmethod
    def _chances_at(self, times: Floats) -> Floats:
        """Both chances at distinct, rising times. No argument is an array."""

    def _chances(self, times: Floats) -> Floats:
        if not self.depends_on_time:
            times = np.zeros_like(times)
        numbers = np.arange(len(self._elements)).reshape(self._shape)
        chances = np.empty((2, times.size))
        for number, element in enumerate(self._elements if times.size else ()):
            places = np.flatnonzero(np.broadcast_to(numbers == number, times.shape))
            distinct, order = np.unique(times.flat[places], return_inverse=True)
            chances[:, places] = element._chances_at(distinct)[:, order]
        return chances.reshape(2, *times.shape)

    @cached_property
    def _elements(self) -> list[Self]:
        return [self._element(index) for index in np.ndindex(self._shape)]

    def _element(self, index: tuple[int, ...]) -> Self:
        def pick(array: Floats) -> float:
            return float(np.broadcast_to(array, self._shape)[index])

        return _with_arrays(self, pick, rebuild=True) if index else self


def _with_arrays(argument: Any, change: Callable[[Floats], Any], rebuild: bool) -> Any:
    """Call `change` on each array within `argument`, and `rebuild` it from the results."""

    def inner(part: Any) -> Any:
        return _with_arrays(part, change, rebuild)

    if isinstance(argument, np.ndarray | list):
        return change(np.asarray(argument))
    if isinstance(argument, tuple):
        return tuple(map(inner, argument))
    if isinstance(argument, Parametric):
        arguments = {name: inner(value) for name, value in argument.arguments.items()}
        return type(argument)(**arguments) if rebuild else argument
    if hasattr(argument, "dist") and hasattr(argument, "kwds"):  # frozen by SciPy
        shapes, keywords = inner(argument.args), {k: inner(v) for k, v in argument.kwds.items()}
        return argument.dist(*shapes, **keywords) if rebuild else argument
    if hasattr(argument, "ccdf") and np.ndim(argument.ccdf(1.0)):
        raise ModelError(
            f"{argument} has arrays as its parameters. To sweep them here, use one of relnet's "
            "distributions or a frozen one from SciPy."
        )
    return argument


def _common_shape(model: Model, *shapes: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise ModelError(
            f"The times and arguments of {type(model).__name__} have the shapes {shapes}, which "
            "do not broadcast. Give arrays of one length, or add an axis."
        ) from None
