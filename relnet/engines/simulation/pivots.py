"""How often a change in a random component changes the system, by sampling."""

from __future__ import annotations

import threading

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.compiling import prepare
from relnet.engines.parallel import in_order
from relnet.engines.simulation.history_kernels import pivotal_count
from relnet.engines.simulation.structure import Structure
from relnet.models.base import Floats
from relnet.network.flat import System

_CHUNK_WORK, _DEFAULT_WORK, _DEFAULT_SAMPLES = 1e6, 2e8, 1_000_000


class Pivots:
    """A trial draws every state, and picks one component in proportion to `weights`."""

    def __init__(self, system: System, failed: Floats, weights: Floats, seed: int) -> None:
        self._structure, self._failed, self._seed = Structure(system), failed, seed
        self._shares = weights / weights.sum()
        self._work = system.link_count + len(failed)

    def run(self, samples: int | None, budget: Budget) -> tuple[int, int]:
        """The number of trials in which the system turned on that component, and of all trials."""
        wanted = samples or int(np.clip(_DEFAULT_WORK / self._work, 1000, _DEFAULT_SAMPLES))
        size = max(int(_CHUNK_WORK / self._work), 1)
        chunks = (range(start, min(start + size, wanted)) for start in range(0, wanted, size))
        prepare(pivotal_count, self._arguments(range(1)), budget, "the frequency kernel")
        hits = trials = 0
        with in_order(self._count, chunks, budget.threads, budget.executor) as counts:
            for found, tried in counts:
                hits, trials = hits + found, trials + tried
                if budget.seconds_left < 0:
                    break
        return hits, trials

    def _count(self, trials: range, _: threading.Event) -> tuple[int, int]:
        return int(pivotal_count(*self._arguments(trials))), len(trials)

    def _arguments(self, trials: range) -> tuple[object, ...]:
        random = np.random.default_rng([self._seed, trials.start])
        states = random.random((len(trials), len(self._failed))) >= self._failed
        chosen = random.choice(len(self._failed), len(trials), p=self._shares)
        return self._structure.graph, states, chosen, self._structure.space()
