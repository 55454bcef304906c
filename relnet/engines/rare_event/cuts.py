"""Known minimal cuts: finding them in states, and sampling their union (Karp and Luby)."""

from __future__ import annotations

from collections.abc import Collection
from itertools import accumulate, chain

import numpy as np
from numpy.typing import NDArray

from relnet.engines.budget import Budget
from relnet.engines.rare_event.event import Bits, Evaluator, Event, unpacked
from relnet.engines.rare_event.kernels import count_cuts, impose
from relnet.engines.rare_event.splitting import POPULATION

_MOST_EDGE_TESTS = 3e6  # edges times rounds of minimising; about a second


class Cuts:
    """Sets of faults. The estimate is unbiased whatever they are, and precise if they are cuts."""

    def __init__(self, cuts: Collection[tuple[int, ...]], event: Event) -> None:
        self._starts = np.array([0, *accumulate(map(len, cuts))], dtype=np.int64)
        self._members = np.fromiter(chain.from_iterable(cuts), dtype=np.int64)
        self._chances = np.array([event.present[list(cut)].prod() for cut in cuts])
        self.total = float(self._chances.sum())

    def counts(self, state: Bits) -> NDArray[np.int64]:
        """How many of the cuts each trial has."""
        counts = np.zeros(POPULATION, dtype=np.int64)
        if self.total > 0:
            count_cuts(state, self._starts, self._members, counts)
        return counts

    def chance_within(self, evaluator: Evaluator, rng: np.random.Generator) -> float:
        """An estimate of the chance that the outcome happens with one of the cuts present."""
        if self.total == 0:
            return 0.0
        state = evaluator.drawn(rng, evaluator.event.absent, evaluator.event.present)
        chosen = rng.choice(len(self._chances), POPULATION, p=self._chances / self.total)
        impose(state, self._starts, self._members, chosen)
        return self.total * float(np.mean(unpacked(evaluator.happens(state)) / self.counts(state)))


def minimal_cuts(
    evaluator: Evaluator, state: Bits, trials: NDArray[np.bool_], budget: Budget
) -> list[tuple[int, ...]]:
    """A minimal cut inside each of the `trials`, or none at all if that would take too long.

    Each round takes one more fault out of every trial, and puts it back where it was needed. The
    rarest faults come first, so that the likeliest cut remains.
    """
    state = state | np.packbits(~trials, bitorder="little").view("<u8")
    untested = ~state
    untested[evaluator.event.absent == 0] = 0
    rows = np.flatnonzero(untested.any(axis=1))
    untested = untested[rows]
    for _ in range(int(_MOST_EDGE_TESTS / (len(evaluator.event.program.arcs) + len(state)))):
        if not untested.any():
            present = unpacked(~state[rows])[:, trials].T
            return list(dict.fromkeys(tuple(rows[trial].tolist()) for trial in present))
        budget.check_time()
        first = untested.copy()
        first[1:] &= ~np.bitwise_or.accumulate(untested[:-1], axis=0)
        untested ^= first
        state[rows] |= first
        state[rows] ^= first & ~evaluator.may_happen(state)
    return []
