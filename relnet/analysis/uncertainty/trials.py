"""Trials in which each draw of the parameters has random numbers of its own."""

from __future__ import annotations

import threading
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from relnet.analysis.uncertainty.study import Study
from relnet.engines.budget import Budget
from relnet.engines.monte_carlo.sampler import BLOCK, Design, Trials
from relnet.models.base import Floats
from relnet.models.resolution import Probabilities

_MOST_AT_ONCE = 64 * BLOCK


class TrialsByDraw(Trials):
    def __init__(
        self,
        study: Study,
        designs: Sequence[str],
        draws: Mapping[str, Floats],
        samples: int,
        seed: int,
        budget: Budget,
    ) -> None:
        self._study, self._designs, self._draws, self._samples = study, designs, draws, samples
        systems = [study.problems[name].system for name in designs]
        super().__init__(list(map(Design, systems, self._chances(0))), seed, budget)

    def successes(self, draw: int, stop: threading.Event) -> NDArray[np.int64]:
        """By designs and points, in the trials of one draw."""
        chances = self._chances(draw)
        counts = np.zeros((len(chances), self._study.point_count), dtype=np.int64)
        first = draw * -(-self._samples // BLOCK) * BLOCK
        for start in range(first, first + self._samples, _MOST_AT_ONCE):
            trials = range(start, min(start + _MOST_AT_ONCE, first + self._samples))
            for design, point in np.ndindex(counts.shape):
                if stop.is_set():
                    return counts
                works = self._outcomes(design, point, trials, chances[design])
                counts[design, point] += int(np.bitwise_count(works).sum())
        return counts

    def _chances(self, draw: int) -> list[Probabilities]:
        batch = slice(draw, draw + 1)
        return [self._study.chances(name, self._draws, batch) for name in self._designs]
