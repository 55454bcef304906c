"""The reliability in each draw: one exact solution replayed, or else trials of its own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relnet.analysis.uncertainty.study import Study
from relnet.engines.budget import Budget
from relnet.engines.choice import exact_budget, method_used
from relnet.engines.circuit import Circuit
from relnet.engines.options import Options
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


def replayed(
    study: Study, design: str, draws: Mapping[str, Floats], count: int, options: Options
) -> Outcomes:
    budget = exact_budget(options, len(study.problems))

    def outcomes(circuit: Circuit) -> Outcomes:
        found = np.empty((2, count, study.point_count))
        done = 0
        with budget.progress("Draws") as report:
            try:
                for batch in study.batches(count):
                    budget.check_time()
                    chances = circuit.evaluate(study.chances(design, draws, batch), budget)
                    found[:, batch] = np.reshape(chances, (2, -1, study.point_count))
                    done = batch.stop
                    report(done / count)
            except TooLargeError:
                if done < _FEWEST_EXACT_DRAWS:
                    raise
        return Outcomes(found[:, :done], method_used(circuit, options.method))

    return study.problems[design].with_circuit(options.method, budget, outcomes)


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
    from relnet.engines.monte_carlo.sampler import BLOCK, Design
    from relnet.engines.parallel import in_order

    systems = [study.problems[name].system for name in designs]
    work = count * study.point_count * sum(system.link_count + 1 for system in systems)
    affordable = max(int(_DEFAULT_WORK / work / BLOCK), 1) * BLOCK
    samples = options.samples or min(affordable, _DEFAULT_MOST_SAMPLES)
    counts: list[NDArray[np.int64]] = []

    def is_late() -> bool:
        return budget.seconds_left < 0 and len(counts) >= 2

    with budget.progress("Sampling") as report:
        for batch in study.batches(count):
            chances = [study.chances(name, draws, batch) for name in designs]
            trials = TrialsByDraw(list(map(Design, systems, chances)), seed, budget)
            run = partial(trials.successes, batch.start, study.point_count, samples)
            threads = trials.affordable_threads(options, budget)
            with in_order(run, range(batch.start, batch.stop), threads) as runs:
                for successes in runs:
                    counts.append(successes)
                    report(len(counts) / count)
                    if is_late():
                        break
            if is_late():
                break
    return {
        name: Outcomes(np.array([works, samples - works]) / samples, "monte_carlo", samples)
        for name, works in zip(designs, np.stack(counts, axis=1), strict=True)
    }
