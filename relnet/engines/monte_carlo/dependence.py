"""How the system depends on every component, from one run of trials."""

from __future__ import annotations

import threading
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relnet.engines.budget import Budget
from relnet.engines.monte_carlo.sampler import BLOCK, Design, Trials, run_chunks
from relnet.engines.options import Options


class CrossCounts(NamedTuple):
    trials: int
    successes: NDArray[np.int64]  # by point
    working: NDArray[np.int64]  # components by points: the trials in which each worked
    working_together: NDArray[np.int64]  # and those in which the system did too

    def plus(self, other: CrossCounts) -> CrossCounts:
        sums: list[Any] = [np.add(a, b) for a, b in zip(self[1:], other[1:], strict=True)]
        return CrossCounts(self.trials + other.trials, *sums)


def cross_counts(design: Design, seed: int, options: Options, budget: Budget) -> CrossCounts:
    trials = Trials([design], seed, budget)
    size = (len(design.system.components), design.probabilities.point_count)
    return run_chunks(trials, partial(_counted, trials, size), _nothing(size, 0), options, budget)


def _nothing(size: tuple[int, int], trial_count: int) -> CrossCounts:
    return CrossCounts(trial_count, *(np.zeros(s, dtype=np.int64) for s in (size[1], size, size)))


def _counted(
    trials: Trials, size: tuple[int, int], chunk: range, stop: threading.Event
) -> CrossCounts:
    counts = _nothing(size, len(chunk))
    for point, start in product(range(size[1]), range(chunk.start, chunk.stop, BLOCK)):
        if stop.is_set():
            break
        works, components = trials.block(point, range(start, min(start + BLOCK, chunk.stop)))
        counts.successes[point] += int(np.bitwise_count(works).sum())
        counts.working[:, point] += np.bitwise_count(components).sum(axis=1, dtype=np.int64)
        together = np.bitwise_count(components & works)
        counts.working_together[:, point] += together.sum(axis=1, dtype=np.int64)
    return counts
