"""A lifetime known from simulated first failures."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relnet.analysis.lifetime.base import Interval, Lifetime
from relnet.analysis.problem import Problem
from relnet.engines.budget import Budget
from relnet.engines.monte_carlo.intervals import binomial_interval
from relnet.engines.options import Options
from relnet.engines.parallel import in_order
from relnet.engines.simulation.first_failure import FirstFailure
from relnet.errors import ConvergenceError, TooLargeError
from relnet.models.base import Floats, Model, Quantity, plain
from relnet.models.domains import PROBABILITY

_DEFAULT_SAMPLES, _DEFAULT_WORK, _FEWEST_SAMPLES = 100_000, 2e7, 1000  # work is in edge-trials
_CHUNK_WORK, _LARGEST_CHUNK = 1e6, 16_384


class SimulatedLifetime(Lifetime):
    samples: int
    confidence: float

    def __init__(
        self, problem: Problem, options: Options, budget: Budget, notes: tuple[str, ...]
    ) -> None:
        self.seed, self.confidence = options.drawn_seed(), options.confidence
        trials = _Trials(problem, self.seed, budget)
        affordable = max(int(_DEFAULT_WORK / trials.work), _FEWEST_SAMPLES)
        wanted = options.samples or min(affordable, _DEFAULT_SAMPLES)
        self._lives = np.sort(trials.run(wanted, budget))  # values by trials
        self.samples = self._lives.shape[1]
        self._is_endless = np.isinf(self._lives[:, -1]) | trials.may_never_fail()
        if self.samples < wanted:
            notes += (f"The time limit stopped it at {self.samples:,} of {wanted:,} lives.",)
        super().__init__(problem.network.name, trials.shape, "monte_carlo", notes)

    def sf(self, t: ArrayLike) -> Quantity:
        return plain((self.samples - self._failures(t)) / self.samples)

    def cdf(self, t: ArrayLike) -> Quantity:
        return plain(self._failures(t) / self.samples)

    def pdf(self, t: ArrayLike) -> Quantity:
        return plain(self._each(_smoothed_hazard, self._times(t)) * self.sf(t))

    def hazard(self, t: ArrayLike) -> Quantity:
        if not np.all(self.sf(t)):
            raise ConvergenceError(
                "No simulated life lasted to some of these times, so the hazard there is unknown. "
                "Ask for earlier times, or raise samples."
            )
        return plain(self._each(_smoothed_hazard, self._times(t)))

    def mttf(self) -> Quantity:
        means = np.where(self._is_endless, np.inf, self._lives.mean(axis=1))
        return plain(means.reshape(self._shape))

    def interval(self, t: ArrayLike) -> Interval:
        survivors = self.samples - self._failures(t)
        low, high = binomial_interval(survivors, self.samples, self.confidence)
        return plain(low), plain(high)

    def mttf_interval(self) -> Interval:
        margin = np.full(len(self._lives), np.inf)
        if self.samples > 1:
            spread = np.where(self._is_endless[:, None], 0.0, self._lives).std(axis=1, ddof=1)
            factor = special.stdtrit(self.samples - 1, (1 + self.confidence) / 2)
            margin = factor * spread / np.sqrt(self.samples)
        mean, margin = self.mttf(), np.where(self._is_endless, 0, margin).reshape(self._shape)
        return plain(np.maximum(mean - margin, 0.0)), plain(mean + margin)

    def quantile_interval(self, p: ArrayLike) -> Interval:
        from scipy.stats import binom

        fractions = self._with_values(PROBABILITY.numbers(p, "The fraction p"))
        low, high = binom.interval(self.confidence, self.samples, fractions)
        return self._ranked(low), self._ranked(high + 1)

    def _quantile(self, p: Floats) -> Quantity:
        return self._ranked(np.ceil(self._with_values(p) * self.samples * (1 - 1e-15)))

    def _ranked(self, ranks: ArrayLike) -> Quantity:
        """The lives of these ranks from 1; 0 before the first, and infinite after the last."""

        def pick(lives: Floats, some: Floats) -> Floats:
            return np.concatenate([[0.0], lives, [np.inf]])[some.astype(np.intp)]

        return plain(self._each(pick, np.asarray(ranks)))

    def _failures(self, t: ArrayLike) -> Floats:
        times = np.asarray(np.minimum(self._times(t), np.finfo(float).max))
        return self._each(lambda lives, some: np.searchsorted(lives, some, "right"), times)

    def _each(self, find: Callable[[Floats, Floats], Any], numbers: Floats) -> Floats:
        """Applies `find` to each of the values' sorted lives, and the `numbers` that go with it."""
        owners = np.broadcast_to(np.arange(len(self._lives)).reshape(self._shape), numbers.shape)
        found = np.empty(numbers.shape)
        for index, lives in enumerate(self._lives):
            found[owners == index] = find(lives, numbers[owners == index])
        return found


def _smoothed_hazard(lives: Floats, times: Floats) -> Floats:
    """The failures nearest to each time, over the time at risk in which they fell."""
    ends = np.append(0.0, lives[(lives > 0) & np.isfinite(lives)])
    count = len(ends) - 1
    at_risk = np.count_nonzero(lives > 0) - np.arange(count + 1)
    exposure = np.append(0.0, np.cumsum(np.diff(ends) * at_risk[:-1]))
    place = np.searchsorted(ends, times, "right") - 1
    reach = np.maximum(np.minimum(place, count - place) ** 0.7, 10).astype(np.intp)
    low, high = np.maximum(place - reach, 0), np.minimum(place + reach, count)
    spent = exposure[high] - exposure[low]
    is_known = (spent > 0) & (place < count)
    return np.where(is_known, (high - low) / np.where(is_known, spent, 1.0), 0.0)


class _Trials:
    """Turns the engine's uniform numbers into the components' lives."""

    def __init__(self, problem: Problem, seed: int, budget: Budget) -> None:
        self._start = start = problem.probabilities(0.0)
        self._engine = FirstFailure(problem.system, seed, budget)
        self._groups: dict[int, tuple[Model, list[int]]] = {}
        for index, model in enumerate(problem.models):
            if isinstance(model, Model) and model.depends_on_time:
                self._groups.setdefault(id(model), (model, []))[1].append(index)
        self.shape = start.shape
        self.work = start.point_count * (problem.system.link_count + len(problem.models) + 1)
        self._chunk = int(np.clip(_CHUNK_WORK / self.work, 16, _LARGEST_CHUNK))

    def run(self, samples: int, budget: Budget) -> Floats:
        """First failures, as values by trials. The time limit may leave fewer than `samples`."""
        if not budget.has_memory(24 * samples * self._start.point_count):
            raise TooLargeError(f"{samples:,} lives do not fit in memory. Lower samples.")
        parts, done = [], 0
        with (
            in_order(
                self._simulate, self._chunks(samples), budget.threads, budget.cluster
            ) as chunks,
            budget.progress("Simulating") as report,
        ):
            for part in chunks:
                parts.append(part)
                done += part.shape[1]
                report(done / samples)
                if budget.seconds_left < 0:
                    break
        return np.hstack(parts)

    def may_never_fail(self) -> Any:
        """Tries lives in which every component that can last for ever does, however unlikely."""
        lasts = self._start.at(slice(None))[0] > 0
        for model, members in self._groups.values():
            with np.errstate(all="ignore"):
                late, last = np.asarray(model.sf(1e290)), np.asarray(model.sf(1e300))
            lasts[members] = np.broadcast_to((last > 0) & (last == late), self.shape).ravel()
        lives = np.where(lasts[:, None], np.inf, self._lives(range(min(self._chunk, 256))))
        return np.isinf(self._times(lives)).any(axis=1)

    def _simulate(self, trials: range, _: threading.Event) -> Floats:
        return self._times(self._lives(trials))

    def _chunks(self, samples: int) -> Iterator[range]:
        """They start small, so that models with slow quantiles do not overrun a time limit far."""
        start = 0
        while start < samples:
            end = min(start + min(max(start // 4, 256), self._chunk), samples)
            yield range(start, end)
            start = end

    def _lives(self, trials: range) -> Floats:
        """Components by trials by values."""
        fractions = self._engine.fractions(trials)
        failed = self._start.at(slice(None))[1]
        lives = np.where(fractions[:, :, None] <= failed[:, None], 0.0, np.inf)
        for model, members in self._groups.values():
            size = (len(members), len(trials))
            drawn = model.quantile(fractions[members].reshape(*size, *[1] * len(self.shape)))
            lives[members] = np.broadcast_to(drawn, (*size, *self.shape)).reshape(*size, -1)
        return lives

    def _times(self, lives: Floats) -> Floats:
        return np.array([self._engine.times(lives[:, :, i]) for i in range(lives.shape[2])])
