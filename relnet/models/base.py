"""The protocol that all models share, and named parameters."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relnet.errors import ModelError, listing

Floats: TypeAlias = NDArray[np.float64]
Quantity: TypeAlias = float | Floats


class Parametric:
    """An immutable object whose arguments may be parameter names, to be given values later.

    A subclass hands its constructor's arguments to `__init__` under the constructor's own
    keywords. Equality, printing and binding all work from them.
    """

    def __init__(self, **arguments: Any) -> None:
        self._arguments = {name: value for name, value in arguments.items() if value is not None}

    @property
    def arguments(self) -> Mapping[str, Any]:
        """The keyword arguments that build this object."""
        return MappingProxyType(self._arguments)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names that still need a value."""
        return tuple(dict.fromkeys(_names_in(tuple(self._arguments.values()))))

    def bind(self, values: Mapping[str, Any]) -> Self:
        """A copy in which the parameters named in `values` have those values."""
        if not any(name in values for name in self.parameters):
            return self
        return type(self)(**{key: _bound(old, values) for key, old in self._arguments.items()})

    def _require_bound(self) -> None:
        if missing := self.parameters:
            raise ModelError(
                f"{self!r} has no value for {listing(missing)}. "
                f"Call .bind({{{missing[0]!r}: ...}}), or pass values= when evaluating a network."
            )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Parametric) or type(other) is not type(self):
            return NotImplemented
        return _equal(self._arguments, other._arguments)

    def __hash__(self) -> int:
        return hash((type(self), frozenset(self._arguments)))

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self._arguments.items())
        return f"{type(self).__name__}({arguments})"


class Model(Parametric, ABC):
    """The chance that one component works, as a function of time."""

    @property
    def depends_on_time(self) -> bool:
        """Whether the model needs a time to give a probability."""
        return True

    @abstractmethod
    def sf(self, t: ArrayLike) -> Quantity:
        """The chance of working at `t`, accurate even when it is tiny."""

    @abstractmethod
    def cdf(self, t: ArrayLike) -> Quantity:
        """The chance of having failed by `t`, accurate even when it is tiny."""


def plain(values: ArrayLike) -> Quantity:
    """A Python float for a single number, otherwise an array of floats."""
    array = np.asarray(values, dtype=float)
    return float(array) if array.ndim == 0 else array


def _names_in(argument: object) -> Iterator[str]:
    if isinstance(argument, str):
        yield argument
    elif isinstance(argument, Parametric):
        yield from argument.parameters
    elif isinstance(argument, tuple):
        for part in argument:
            yield from _names_in(part)


def _bound(argument: object, values: Mapping[str, Any]) -> object:
    if isinstance(argument, str):
        return values.get(argument, argument)
    if isinstance(argument, Parametric):
        return argument.bind(values)
    if isinstance(argument, tuple):
        return tuple(_bound(part, values) for part in argument)
    return argument


def _equal(first: Any, second: Any) -> bool:
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(_equal(first[k], second[k]) for k in first)
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_equal, first, second))
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    return bool(first == second)
