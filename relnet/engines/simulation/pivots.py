"""The frequency of system failures, by sampling the components' states.

It is the sum of each component's frequency, times the chance that the system turns on it. A
component that is often down is tried whenever it is, and weighted by one over that chance. Of the
others each trial tries one, picked in proportion to its frequency. So no weight is large.
"""

from __future__ import annotations

import threading

import numpy as np
from scipy import special

from relnet.engines.budget import Budget
from relnet.engines.compiling import prepare
from relnet.engines.monte_carlo.intervals import binomial_interval
from relnet.engines.parallel import in_order
from relnet.engines.simulation.history_kernels import score_pivots
from relnet.engines.simulation.structure import Structure
from relnet.models.base import Floats
from relnet.network.flat import System
from relnet.network.signs import signs

_CHUNK_WORK, _DEFAULT_WORK, _DEFAULT_SAMPLES = 1e6, 1e9, 1_000_000
_FEW = 30  # trials that score; below this Student's interval is not to be trusted


class Pivots:
    """`unavailability` is a rough one of the system, which sets only the amount of work."""

    def __init__(
        self, system: System, failed: Floats, rates: Floats, unavailability: float, seed: int
    ) -> None:
        self._structure, self._failed, self._seed = Structure(system), failed, seed
        self._signs = signs(system)
        is_often_down = (failed * rates.sum() >= rates) & (rates > 0)
        self._weights = np.divide(rates, failed, out=np.zeros_like(rates), where=is_often_down)
        self._others = np.cumsum(np.where(is_often_down, 0.0, rates))
        tried = (failed * is_often_down) @ self._signs @ [unavailability, 1 - unavailability]
        self._work = (system.link_count + len(failed)) * (2 + float(tried))

    def run(self, samples: int | None, confidence: float, budget: Budget) -> list[float]:
        """The estimate, and the ends of its interval."""
        wanted = samples or int(np.clip(_DEFAULT_WORK / self._work, 1000, _DEFAULT_SAMPLES))
        size = max(int(_CHUNK_WORK / self._work), 1)
        chunks = (range(start, min(start + size, wanted)) for start in range(0, wanted, size))
        prepare(score_pivots, self._arguments(range(1)), budget, "the frequency kernel")
        totals = np.zeros(4)
        with in_order(self._sums, chunks, budget.threads, budget.cluster) as parts:
            for part in parts:
                totals += part
                if budget.seconds_left < 0:
                    break
        trials, hits = totals[:2]
        mean, square = totals[2:] / trials
        if hits < _FEW:  # bound the chance of a score, and take the least and greatest scores
            weights = np.append(self._weights, self._others[-1])
            ends = binomial_interval(hits, int(trials), confidence)
            return [mean, ends[0] * weights[weights > 0].min(), ends[1] * weights.sum()]
        error = np.sqrt(max(square - mean**2, 0.0) / (trials - 1))
        margin = special.stdtrit(trials - 1, (1 + confidence) / 2) * error + 1e-12 * mean
        return [mean, max(mean - margin, 0.0), mean + margin]

    def _sums(self, trials: range, _: threading.Event) -> Floats:
        arguments = self._arguments(trials)
        score_pivots(*arguments)
        scores = arguments[-1]
        return np.array([len(scores), np.count_nonzero(scores), scores.sum(), (scores**2).sum()])

    def _arguments(self, trials: range) -> tuple[object, object, object, object, object, Floats]:
        random = np.random.default_rng([self._seed, trials.start])
        states = random.random((len(trials), len(self._failed))) >= self._failed
        picked = np.searchsorted(self._others, (1 - random.random(len(trials))) * self._others[-1])
        weights = (self._weights, float(self._others[-1]), self._signs)
        structure = self._structure
        return structure.graph, states, picked, weights, structure.space(), np.zeros(len(trials))
