"""Runs histories of failures and repairs. A chunk depends only on its trials and the seed."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relnet.engines.budget import Budget
from relnet.engines.compiling import prepare
from relnet.engines.parallel import in_order
from relnet.engines.simulation import history_kernels as kernels
from relnet.engines.simulation.structure import Structure
from relnet.errors import TooLargeError
from relnet.models.base import Floats
from relnet.network.flat import System
from relnet.network.signs import signs

# Work is counted in visits to an arc, so that a run of the default size can be repeated.
_DEFAULT_SAMPLES, _DEFAULT_WORK, _FEWEST_SAMPLES = 100_000, 1e9, 200
_MOST_TRIAL_WORK, _SLICE_WORK = 2e9, 2_000_000
_LARGEST_CHUNK = 4096


class Supply(NamedTuple):
    """Each component's life, repair and cost is its scale, times a number from its source."""

    sources: NDArray[np.int64]  # components by 3: a position in `quantiles`, or -1 for the number 1
    scales: Floats
    quantiles: Sequence[Callable[[Floats], Any]]
    fixed_failure: Floats  # the chance of being failed throughout, or -1 for one that has a life


class Outcomes(NamedTuple):
    found: Floats  # trials by: first failure, downtime, outages, loss
    totals: Floats  # sums and sums of squares, by count and cost of charges, by component
    work: int


class Histories:
    def __init__(
        self, system: System, supply: Supply, period: float, charge: int, stops_at_first: bool
    ) -> None:
        self._structure, self._supply = Structure(system), supply
        self._plant = (supply.fixed_failure, signs(system), period, charge, stops_at_first)

    def run(self, samples: int | None, seed: int, budget: Budget) -> tuple[Outcomes, bool]:
        """The histories, and whether the time limit cut them short."""
        wanted = samples or _DEFAULT_SAMPLES
        if not budget.has_memory(100 * wanted):
            raise TooLargeError(f"{wanted:,} histories do not fit in memory. Lower samples.")
        prepare(kernels.advance, self._arguments(1), budget, "the repair kernel")
        chunks = ((seed, trials, budget.seconds_left) for trials in _chunks(wanted))
        parts, totals, done, work, is_late = [], np.zeros(1), 0, 0, False
        with (
            in_order(self._simulate, chunks, budget.threads, budget.cluster) as outcomes,
            budget.progress("Simulating") as report,
        ):
            for part in outcomes:
                if part is not None:
                    parts.append(part.found)
                    totals, work = totals + part.totals, work + part.work
                    done += len(part.found)
                report(max(done / wanted, 0 if samples else work / _DEFAULT_WORK))
                if done == wanted or (
                    not samples and work > _DEFAULT_WORK and done >= _FEWEST_SAMPLES
                ):
                    break
                if is_late := part is None or budget.seconds_left < 0:
                    break
        if not parts:
            raise TooLargeError(
                "No simulated history ended within the time limit. Raise time_limit, or give a "
                "shorter period."
            )
        return Outcomes(np.concatenate(parts), totals, work), is_late

    def _simulate(self, chunk: tuple[int, range, float], stop: threading.Event) -> Outcomes | None:
        seed, trials, seconds = chunk
        deadline = time.monotonic() + seconds
        random = np.random.default_rng([seed, trials.start])
        arguments = self._arguments(len(trials))
        _, _, (_, _, pools, used), (counters, *_), _, found, totals, _ = arguments
        while counters[kernels.TRIAL] < len(trials):
            for pool in np.flatnonzero(used + kernels.RESERVE > pools.shape[1]).tolist():
                fractions = np.maximum(random.random(pools.shape[1]), 2.0**-54)
                pools[pool] = np.maximum(self._supply.quantiles[pool](fractions), 0.0)
                used[pool] = 0
            counters[kernels.IS_LOW] = 0
            kernels.advance(*arguments)
            if counters[kernels.WORK] - counters[kernels.TRIAL_BEGAN] > _MOST_TRIAL_WORK:
                raise TooLargeError(
                    "One simulated history has too many failures and repairs to follow. Give a "
                    "period, or a shorter one; availability() gives the mean up time exactly."
                )
            if stop.is_set() or (time.monotonic() > deadline and counters[0] < len(trials)):
                return None
        return Outcomes(found, totals, int(counters[kernels.WORK]))

    def _arguments(self, trials: int) -> tuple[Any, ...]:
        sources, scales, quantiles, _ = self._supply
        count = len(sources)
        size = int(np.clip(2e6 / max(len(quantiles), 1), 64, min(256 * trials, 8192)))
        supply = (sources, scales, np.empty((len(quantiles), size)), np.full(len(quantiles), size))
        winners = np.tile(np.arange(count), 2)
        counters = np.zeros(5, dtype=np.int64)
        state = (counters, np.empty(count), winners, np.full(1, np.nan), np.zeros((2, count)))
        results = np.zeros((trials, 4)), np.zeros((2, 2, count))
        graph, space = self._structure.graph, self._structure.space()
        return graph, self._plant, supply, state, space, *results, _SLICE_WORK


def _chunks(samples: int) -> Iterator[range]:
    """They start small, since nothing is known yet of how long a history takes."""
    start = 0
    while start < samples:
        end = min(start + min(max(start // 4, 4), _LARGEST_CHUNK), samples)
        yield range(start, end)
        start = end
