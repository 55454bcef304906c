"""The kinds of target. Each keeps one quantity, of which more is worse, to an allowed amount."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from relnet.analysis.availability.analysis import availability
from relnet.analysis.lifetime.base import Lifetime
from relnet.analysis.lifetime.choice import lifetime, restoring_components
from relnet.analysis.loss.analysis import expected_loss
from relnet.analysis.problem import Problem
from relnet.analysis.solving import solve
from relnet.design.requirements.domain import FreeParameter
from relnet.design.requirements.rolling import Cdf, early_failure_chances
from relnet.engines.options import Options
from relnet.errors import ModelError
from relnet.models.base import Model
from relnet.models.domains import NON_NEGATIVE, POSITIVE, PROBABILITY, Domain
from relnet.models.fixed import Fixed
from relnet.models.foreign import is_distribution
from relnet.models.specification import as_model

_SAMPLES = 100_000  # for each value tried
_LEAST_CHANCE = 1e-6  # below it, the complement has too few digits
_ROUNDING, _LATTICE_ERROR = 1e-12, 1e-7  # relative
_MOST_STEPS, _MOST_DEAR_STEPS, _MOST_SAMPLED_STEPS = 65_536, 4096, 1024
_FEW_LINKS = 40  # with more, each time on the lattice is dear


class Measure(NamedTuple):
    """A quantity, with the ends that allow for its error. A target is judged by `high`."""

    estimate: float
    low: float
    high: float
    exact: bool
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Target:
    quantity: str
    allowed: float
    t: float | None  # the time that matters most; None for the long run
    measure: Callable[[float], Measure]  # at a value of the parameter
    notes: tuple[str, ...] = ()
    lives: Callable[[float], float] = lambda _: 0.0  # about how many must be followed at a value


class Required(NamedTuple):
    """A least chance, and its complement."""

    chance: float
    risk: float

    def judged(self, measure: Measure, chance: float) -> Measure:
        """Near 1, rounding can leave the chance short although its complement passes."""
        if self.chance <= chance or measure.high > self.risk:
            return measure
        return measure._replace(high=math.nextafter(self.risk, 1))


class Targets:
    """Makes targets from what the user asked for. All share one seed, at every value."""

    def __init__(self, free: FreeParameter, period: object, options: Options) -> None:
        self._free, self.seed = free, options.drawn_seed()
        self._period = None if period is None else _one(POSITIVE, period, "period")
        self.options = replace(options, seed=self.seed)

    def reliability(self, wish: object) -> Target:
        required = _required(wish, "reliability")
        options = self.options
        if options.samples is None and options.rtol is None:
            options = replace(options, samples=_SAMPLES)

        def measure(value: float) -> Measure:
            problem = self._free.problem(value)
            if self._period is None and any(
                getattr(m, "depends_on_time", 0) for m in problem.models
            ):
                raise ModelError("The reliability target needs a time. Pass period=.")
            (result,) = solve([problem], self._period, options).results
            found = _measure(result.unreliability, result.unreliability_interval, result.notes)
            if restoring_components(problem):
                note = (
                    "The system can fail and recover, and this is its state at the end of the "
                    "period. For no failure within it, use failure_free=."
                )
                found = found._replace(notes=(*found.notes, note))
            return required.judged(found, float(result.reliability))

        return Target("unreliability", required.risk, self._period, measure)

    def failure_free(self, wish: object) -> Target:
        run, required = _run_and_chance(wish, "failure_free")

        def measure(value: float) -> Measure:
            life = self._life(value)
            ends = life.interval(run) or (None if life.exact else (0.0, 1.0))
            found = _measure(life.cdf(run), ends and (1 - ends[1], 1 - ends[0]), life.notes)
            return required.judged(found, float(life.sf(run)))

        return Target(f"chance of a failure before {run:g}", required.risk, run, measure)

    def rolling(self, wish: object, downtime: object) -> Target:
        run, required = _run_and_chance(wish, "rolling_failure_free")
        period, pause = self._needed_period("rolling_failure_free"), _downtime(downtime)
        is_small = self._free.flattened.system.link_count <= _FEW_LINKS

        def chance(life: Cdf, most_steps: int) -> tuple[float, float]:
            """On a lattice just fine enough to tell whether the target is met."""
            for found, error in early_failure_chances(life, pause, run, period, most_steps):
                if error <= max(_LATTICE_ERROR * found, abs(found - required.risk) / 100):
                    break
            return found, error

        def measure(value: float) -> Measure:
            life = self._life(value)
            if life.samples is None:
                found, error = chance(life.cdf, _MOST_STEPS if is_small else _MOST_DEAR_STEPS)
                if not life.exact:  # a component's life was simulated, with an unknown error
                    return Measure(found, 0.0, 1.0, False, life.notes)
                high = (found + error) * (1 + _ROUNDING)
                return Measure(found, found - error, high, True, life.notes)
            laws = (life.cdf, _interval_end(life, 1), _interval_end(life, 0))
            middle, low, upper = (chance(law, _MOST_SAMPLED_STEPS) for law in laws)
            return Measure(
                middle[0], low[0] - low[1], max(sum(upper), middle[0]), False, life.notes
            )

        note = "After each failure and its downtime, the whole system is taken to be as new."
        quantity = f"chance of a failed run under {run:g}"
        return Target(quantity, required.risk, run, measure, (note,))

    def availability(self, wish: object) -> Target:
        required = _required(wish, "availability")

        def measure(value: float) -> Measure:
            up = availability(self._free.network, period=self._period, **self._arguments(value))
            found = _measure(up.unavailability, up.unavailability_interval, up.notes)
            return required.judged(found, float(up.availability))

        quantity = "long-run unavailability" if self._period is None else "mean unavailability"
        return Target(quantity, required.risk, self._period, measure, lives=self._lives)

    def expected_loss(self, wish: object, charge: str | None) -> Target:
        budget = _one(POSITIVE, wish, "The expected_loss target")
        net, period = self._free.network, self._needed_period("expected_loss")

        def measure(value: float) -> Measure:
            loss = expected_loss(net, period, charge=charge, **self._arguments(value))
            found = _measure(loss.expected_loss, loss.interval, loss.notes)
            return self._with_the_start(found, self._free.problem(value), loss.charge, budget)

        return Target("expected loss", budget, period, measure, lives=self._lives)

    def _with_the_start(self, loss: Measure, problem: Problem, charge: str, most: float) -> Measure:
        """`expected_loss` charges nothing at time 0, so a dead system would seem cheap."""
        failed = problem.probabilities(0.0).at(slice(None))[1][:, 0]
        named = (problem.network.costs.get(name, 0.0) for name in problem.system.components)
        if not failed.any():
            return loss
        costs = np.array([cost.mttf() if isinstance(cost, Model) else cost for cost in named])
        ends = np.array(loss[:3])
        if charge == "all":
            ends += failed @ costs
        else:
            (start,) = solve([problem], 0.0, self.options).results
            up, down = float(start.reliability), float(start.unreliability)
            ends += down * np.maximum(costs.max(), ends / up if up > _ROUNDING else 0.0)
            if up <= _ROUNDING and charge == "outages":  # one that ran might have cost any amount
                ends = np.maximum(ends, 2 * most)
        notes = loss.notes
        if ends[0] > loss.estimate * (1 + _ROUNDING):
            notes = (
                *(note for note in notes if "from the start" not in note),
                f"Failures at the start count here, and add {ends[0] - loss.estimate:.3g} "
                "to what expected_loss() gives.",
            )
        estimate, low, high = ends.tolist()
        return Measure(estimate, low, high, loss.exact, notes)

    def _lives(self, value: float) -> float:
        return 0.0 if self._period is None else self._free.lives_within(self._period, value)

    def _arguments(self, value: float) -> dict[str, Any]:
        default = Options()
        named = ((field.name, getattr(self.options, field.name)) for field in fields(Options))
        options = {name: option for name, option in named if option != getattr(default, name)}
        return {**self._free.arguments(value), **options}

    def _life(self, value: float) -> Lifetime:
        return lifetime(self._free.network, **self._arguments(value))

    def _needed_period(self, target: str) -> float:
        if self._period is None:
            raise ModelError(f"The {target} target is over a period. Pass period=.")
        return self._period


def _measure(estimate: Any, interval: Any, notes: tuple[str, ...]) -> Measure:
    low, high = interval or (estimate, estimate)
    return Measure(float(estimate), float(low), float(high), not interval, notes)


def _interval_end(life: Lifetime, end: int) -> Cdf:
    return lambda t: 1 - np.asarray(life.interval(t))[end]


def _one(domain: Domain, value: object, what: str) -> float:
    number = domain.numbers(value, what)
    if not isinstance(number, float):
        raise ModelError(f"{what} is an array. Give one number.")
    return number


def _required(wish: object, name: str) -> Required:
    what = f"The chance in the {name} target"
    if isinstance(wish, Fixed):  # only its complement counts, which has the digits
        required = Required(0.0, _one(PROBABILITY, wish.cdf(), what))
    else:
        chance = _one(PROBABILITY, wish, what)
        required = Required(chance, 1 - chance)
    if not 0 < required.risk <= 1 - _LEAST_CHANCE:
        raise ModelError(
            f"{what} is {wish!r}. Give one from {_LEAST_CHANCE:g} to below 1; for many nines, "
            "write it as Fixed(failure=1e-18)."
        )
    return required


def _run_and_chance(wish: object, name: str) -> tuple[float, Required]:
    if not isinstance(wish, tuple | list) or len(wish) != 2:
        raise ModelError(f"{name} is {wish!r}. Give a time and a chance, such as (500, 0.95).")
    return _one(POSITIVE, wish[0], f"The time in the {name} target"), _required(wish[1], name)


def _downtime(downtime: object) -> Cdf | float:
    if not is_distribution(downtime):
        return _one(NON_NEGATIVE, 0.0 if downtime is None else downtime, "downtime")
    law = as_model(downtime, "downtime")
    if (
        not isinstance(law, Model)
        or law.parameters
        or not law.depends_on_time
        or np.ndim(law.sf(0))
    ):
        raise ModelError(
            f"downtime is {downtime!r}. Give one time, or one distribution of times with no named "
            "parameters."
        )
    return law.cdf
