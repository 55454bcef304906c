"""Trials in which each draw of the parameters has random numbers of its own."""

from __future__ import annotations

import threading

import numpy as np
from numpy.typing import NDArray

from relnet.engines.monte_carlo.sampler import BLOCK, Trials

_MOST_AT_ONCE = 64 * BLOCK


class TrialsByDraw(Trials):
    """The designs' points are those of consecutive draws."""

    def successes(
        self, first_draw: int, points: int, samples: int, draw: int, stop: threading.Event
    ) -> NDArray[np.int64]:
        """By designs and points, in `samples` trials of one draw."""
        counts = np.zeros((len(self._programs), points), dtype=np.int64)
        first = draw * -(-samples // BLOCK) * BLOCK
        for start in range(first, first + samples, _MOST_AT_ONCE):
            trials = range(start, min(start + _MOST_AT_ONCE, first + samples))
            for design, point in np.ndindex(counts.shape):
                if stop.is_set():
                    return counts
                works = self._outcomes(design, (draw - first_draw) * points + point, trials)
                counts[design, point] += int(np.bitwise_count(works).sum())
        return counts
