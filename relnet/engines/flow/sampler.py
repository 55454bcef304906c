"""Running trials of a flow until they are enough, and the intervals of their means."""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import Any

import numpy as np

from relnet.engines.budget import Budget
from relnet.engines.flow.distributions import Distribution, pooled
from relnet.engines.flow.expression import Expression
from relnet.engines.flow.trials import Trials
from relnet.engines.options import Options
from relnet.engines.parallel import in_order

_CHUNK_WORK, _DEFAULT_WORK = 2e7, 2e9  # in terms and wires, times trials
_LARGEST_CHUNK = 32_000
_CHUNKS_BEFORE_POOLING = 64


class Mean:
    """The running mean of a quantity between 0 and `most`."""

    def __init__(self, most: float, confidence: float) -> None:
        self._most, self._tail = most, (1 - confidence) / 2
        self.trials, self.value, self._squares = 0, 0.0, 0.0

    def add(self, values: Any, counts: Any) -> None:
        values, new = values.astype(float), int(counts.sum())
        mean = float(np.average(values, weights=counts))
        gap, share = mean - self.value, new / (self.trials + new)
        self._squares += float(np.sum(counts * (values - mean) ** 2)) + gap**2 * self.trials * share
        self.value += gap * share
        self.trials += new

    @property
    def std_error(self) -> float:
        return math.sqrt(self._squares) / self.trials

    @property
    def interval(self) -> tuple[float, float]:
        """The normal interval, widened by what an outcome that was never seen could change."""
        spread = -NormalDist().inv_cdf(self._tail) * self.std_error
        unseen = -math.expm1(math.log(self._tail) / self.trials)
        low = self.value * (1 - unseen) - spread
        high = self.value + (self._most - self.value) * unseen + spread
        return max(low, 0.0), min(high, self._most)

    @property
    def relative_half_width(self) -> float:
        low, high = self.interval
        return (high - low) / 2 / self.value if self.value else math.inf


class Tally:
    """The trials so far."""

    def __init__(self, flow: Expression, confidence: float) -> None:
        self.flow, self.shortfall = Mean(flow.top, confidence), Mean(flow.full, confidence)
        self._full = flow.full
        self._chunks: list[Distribution] = []

    def add(self, chunk: Distribution) -> None:
        self.flow.add(*chunk)
        self.shortfall.add(np.maximum(self._full - chunk.levels, 0), chunk.weights)
        self._chunks.append(chunk)
        if len(self._chunks) > _CHUNKS_BEFORE_POOLING:
            self._chunks = [self.counts()]

    def counts(self) -> Distribution:
        return pooled(self._chunks)

    @property
    def width(self) -> float:
        return max(self.flow.relative_half_width, self.shortfall.relative_half_width)


def sampled_flow(trials: Trials, options: Options, budget: Budget, runs: int = 1) -> Tally:
    """Stops at the wanted samples, precision or time. `runs` such calls share the default work."""
    size = min(max(int(_CHUNK_WORK / trials.work), 16), _LARGEST_CHUNK)
    samples, rtol = options.stopping_rule(max(int(_DEFAULT_WORK / trials.work / runs), 1000))
    trials.prepare(budget)
    chunks = (range(start, min(start + size, samples)) for start in range(0, samples, size))
    tally = Tally(trials.flow, options.confidence)
    with (
        in_order(trials.run, chunks, budget.threads, budget.cluster) as outcomes,
        budget.progress("Sampling flows") as report,
    ):
        for outcome in outcomes:
            tally.add(outcome)
            precision = 0.0 if rtol is None else (rtol / tally.width) ** 2
            spent = budget.elapsed / budget.seconds if budget.seconds_left > 0 else 1.0
            done = max(tally.flow.trials / samples, spent, precision)
            report(done)
            if done >= 1:
                break
    return tally
