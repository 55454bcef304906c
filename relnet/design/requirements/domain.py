"""The values of a parameter at which the search looks first."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from relnet.analysis.availability.components import availabilities
from relnet.analysis.lifetime.choice import ages
from relnet.analysis.problem import Problem, bound_problem
from relnet.errors import ConvergenceError, ModelError, RelnetError, suggestion
from relnet.models.base import Floats, Parametric
from relnet.models.domains import NUMBER
from relnet.models.repairable import Repairable
from relnet.models.resolution import check_values, known_keys
from relnet.network.flatten import Flattened, flatten
from relnet.network.network import Network
from relnet.network.signs import signs

_POWERS = (*range(13), 15, 18, 21, 25, 30, 50, 100, 300)
_SIZES = sorted({10.0 ** (sign * power) for power in _POWERS for sign in (1, -1)})
_EVERY_SCALE = (*(-size for size in _SIZES), 0.0, 0.5, *_SIZES)
_NEAR_ONE = tuple(1 - 10.0**-power for power in range(1, 16, 2))
_EVEN_STEPS = 8
_BRIEF = 1e-7  # as a share of the period
_LARGEST_CHANGE, _MOST_VALUES = 0.04, 600


def part_way(start: float, end: float, share: float) -> float:
    """By ratio where the ends differ in scale, and otherwise by distance."""
    if share in (0, 1):
        return end if share else start
    if min(start, end) > 0.5 and max(start, end) < 1:  # a reliability's scale is its complement's
        return 1 - part_way(1 - start, 1 - end, share)
    small, large = sorted((abs(start), abs(end)))
    if (start > 0) == (end > 0) and 0 < 2 * small < large:
        return math.copysign(abs(start) ** (1 - share) * abs(end) ** share, start)
    return start + (end - start) * share


@dataclass(frozen=True)
class FreeParameter:
    """A network in which one parameter is left to vary."""

    name: str
    network: Network
    flattened: Flattened
    values: Mapping[str, Any]

    @classmethod
    def checked(cls, net: Network, name: object, values: object, given: object) -> FreeParameter:
        flattened = flatten(net, given)
        others = check_values(values, flattened.models)
        known = known_keys(flattened.models)
        known.update({p: None for v in others.values() for p in getattr(v, "parameters", ())})
        if not isinstance(name, str) or name not in known:
            raise ModelError(
                f"{name!r} is neither a parameter nor a component. {suggestion(name, known)}"
            )
        if name in others or name in flattened.given:
            where = "values" if name in others else "given"
            raise ModelError(f"{name!r} is to be found, but {where}= fixes it. Leave it out there.")
        return cls(name, net, flattened, others)

    def arguments(self, value: float) -> dict[str, Any]:
        return {"values": {**self.values, self.name: value}, "given": self.flattened.given}

    def problem(self, value: float) -> Problem:
        return bound_problem(self.network, self.flattened, {**self.values, self.name: value})

    @property
    def has_negations(self) -> bool:
        return bool(signs(self.flattened.system)[:, 1].any())

    def first_values(self, bounds: object) -> list[float]:
        """Values of every scale that the models accept, with the edges of their domain."""
        low, high = _checked_bounds(bounds)
        tried = {*_EVERY_SCALE, low, high}
        if math.isfinite(high - low):
            tried.update(part_way(low, high, i / _EVEN_STEPS) for i in range(_EVEN_STEPS))
        if self._accepts(1.0) and not self._accepts(1.5):
            if self._accepts(2.0):
                raise ModelError(
                    f"{self.name!r} is a whole number. Rank its values with compare() instead."
                )
            tried.update(_NEAR_ONE)
        accepted = {x: self._accepts(x) for x in sorted(tried) if low <= x <= high}
        found = {x for x in accepted if accepted[x]}
        if not found:
            raise self._refusal(min(accepted, key=lambda x: abs(x - 0.5)))
        if self.problem(min(found)).probabilities(0.0).shape:
            raise ModelError("worst_acceptable needs one value for each parameter, not arrays.")
        for a, b in pairwise(accepted):
            if accepted[a] != accepted[b] and a and b and math.isfinite(b - a):
                found.add(self._edge(a, b) if accepted[a] else self._edge(b, a))
        return sorted(found)

    def closely_spaced(self, values: list[float], t: float | None) -> list[float]:
        """More values, until no component's chance at `t` changes much from one to the next."""

        def chances(value: float) -> Floats:
            try:
                with np.errstate(all="ignore"):
                    problem = self.problem(value)
                    is_long_run = t is None and any(map(ages, problem.models))
                    found = availabilities(problem, t) if is_long_run else problem.probabilities(t)
            except RelnetError:
                return np.full(1, np.nan)
            return found.at(slice(None))[1]

        known, gaps = {value: chances(value) for value in values}, list(pairwise(values))
        for start, end in gaps:  # which grows, so the widest are split first
            middle = part_way(start, end, 0.5)
            is_wide = np.any(np.abs(known[start] - known[end]) > _LARGEST_CHANGE)
            if is_wide and middle not in known and len(known) < _MOST_VALUES:
                known[middle] = chances(middle)
                gaps += [(start, middle), (middle, end)]
        return sorted(known)

    def without_brief_repairs(self, values: list[float], period: float) -> list[float]:
        """A constant repair that is all but instant is slow to follow, and 0 stands for it."""

        def is_brief(value: float) -> bool:
            repairs = (m.repair for m in self.problem(value).models if isinstance(m, Repairable))
            return any(isinstance(repair, float) and repair == value for repair in repairs)

        if 0 not in values:
            return values
        return [x for x in values[:-1] if not (0 < x < _BRIEF * period and is_brief(x))] + values[
            -1:
        ]

    def lives_within(self, period: float, value: float) -> float:
        """The most median lives that fit in `period`, of the repaired lives that `value` sets."""
        models = {id(model): model for model in self.problem(value).models}.values()
        lives = [model.life for model in models if isinstance(model, Repairable)]
        with np.errstate(all="ignore"):
            medians = [life.quantile(0.5) for life in lives if _holds(life, value)]
            return float(period / np.min([*medians, np.inf]))

    def _accepts(self, value: float) -> bool:
        try:
            with np.errstate(all="ignore"):
                self.problem(value).probabilities(0.0)
        except (ModelError, ConvergenceError, ArithmeticError):
            return False
        return math.isfinite(value)

    def _edge(self, inside: float, outside: float) -> float:
        for _ in range(40):
            middle = part_way(inside, outside, 0.5)
            inside, outside = (middle, outside) if self._accepts(middle) else (inside, middle)
        return inside

    def _refusal(self, value: float) -> ModelError:
        try:
            self.problem(value).probabilities(0.0)
        except RelnetError as error:
            return ModelError(f"No value of {self.name!r} can be tried. At {value:g}: {error}")
        return ModelError(f"No value of {self.name!r} can be tried. Give other bounds=.")


def _holds(argument: object, value: float) -> bool:
    if isinstance(argument, Parametric):
        argument = tuple(argument.arguments.values())
    if isinstance(argument, tuple):
        return any(_holds(part, value) for part in argument)
    return isinstance(argument, float) and argument == value


def _checked_bounds(bounds: object) -> tuple[float, float]:
    if bounds is None:
        return -math.inf, math.inf
    ends = np.asarray(NUMBER.numbers(bounds, "bounds"))
    if ends.shape != (2,) or not ends[0] < ends[1]:
        raise ModelError(f"bounds is {bounds!r}. Give (low, high), with low below high.")
    return float(ends[0]), float(ends[1])
