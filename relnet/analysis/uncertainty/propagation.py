"""The reliability in each draw: one exact solution replayed, or else trials of its own."""

from __future__ import annotations

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relnet.analysis.uncertainty.study import Study
from relnet.engines.budget import Budget
from relnet.engines.choice import exact_budget, method_used
from relnet.engines.circuit import Circuit
from relnet.engines.options import Options
from relnet.engines.parallel import in_order
from relnet.errors import TooLargeError
from relnet.models.base import Floats

_FEWEST_EXACT_DRAWS = 200  # if no more fit the time, sampling gives better quantiles
_DEFAULT_WORK, _DEFAULT_MOST_SAMPLES = 1e10, 2**17  # edge-trials in all; trials in one draw


class Outcomes(NamedTuple):
    """Of the first draws: all of them, unless time ran out."""

    chances: Floats  # reliability and unreliability, by draws, by points
    method: str
    samples: int | None = None  # trials in each draw

    @property
    def draw_count(self) -> int:
        return int(self.chances.shape[1])


@dataclass
class _Replay:
    """Evaluates any batch of draws, wherever it is sent."""

    study: Study
    design: str
    draws: Mapping[str, Floats]
    options: Options
    budget: Budget | None  # None on a worker, whose clock is another

    def __call__(self, batch: slice, _: threading.Event) -> Outcomes:
        budget = self.budget or exact_budget(self.options, len(self.study.problems))

        def outcomes(circuit: Circuit) -> Outcomes:
            chances = circuit.evaluate(self.study.chances(self.design, self.draws, batch), budget)
            by_draw = np.reshape(chances, (2, -1, self.study.point_count))
            return Outcomes(by_draw, method_used(circuit, self.options.method))

        return self.study.problems[self.design].with_circuit(self.options.method, budget, outcomes)


def replayed(
    study: Study, design: str, draws: Mapping[str, Floats], count: int, options: Options
) -> Outcomes:
    budget = exact_budget(options, len(study.problems))
    own_budget = budget if options.executor is None else None
    work = _Replay(study, design, draws, options.for_a_worker(), own_budget)
    parts: list[Outcomes] = []
    done = 0
    with (
        in_order(work, study.batches(count), 1, options.cluster) as batches,
        budget.progress("Draws") as report,
    ):
        try:
            for batch in batches:
                parts.append(batch)
                done += batch.draw_count
                report(done / count)
                if done < count:
                    budget.check_time()
        except TooLargeError:
            if done < _FEWEST_EXACT_DRAWS:
                raise
    return Outcomes(np.hstack([part.chances for part in parts]), parts[0].method)


def sampled(
    study: Study,
    designs: Sequence[str],
    draws: Mapping[str, Floats],
    count: int,
    options: Options,
    seed: int,
    budget: Budget,
) -> dict[str, Outcomes]:
    """The designs share their trials. The draws do not, so the noise averages out of the mean."""
    from relnet.analysis.uncertainty.trials import TrialsByDraw
    from relnet.engines.monte_carlo.sampler import BLOCK

    links = sum(study.problems[name].system.link_count + 1 for name in designs)
    affordable = max(int(_DEFAULT_WORK / (count * study.point_count * links) / BLOCK), 1) * BLOCK
    samples = options.samples or min(affordable, _DEFAULT_MOST_SAMPLES)
    trials = TrialsByDraw(study, designs, draws, samples, seed, budget)
    threads = trials.affordable_threads(options, budget)
    counts: list[NDArray[np.int64]] = []
    with (
        in_order(trials.successes, range(count), threads, budget.cluster) as runs,
        budget.progress("Sampling") as report,
    ):
        for successes in runs:
            counts.append(successes)
            report(len(counts) / count)
            if budget.seconds_left < 0 and len(counts) >= 2:
                break
    return {
        name: Outcomes(np.array([works, samples - works]) / samples, "monte_carlo", samples)
        for name, works in zip(designs, np.stack(counts, axis=1), strict=True)
    }
