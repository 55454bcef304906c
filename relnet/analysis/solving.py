"""Solves one or more problems: exactly where that fits, and the rest by sampling together."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relnet.analysis.problem import Problem
from relnet.analysis.result import Result
from relnet.engines.choice import exact_budget, method_used, reason_to_sample, sampling_budget
from relnet.engines.circuit import Circuit
from relnet.engines.options import Options
from relnet.errors import TooLargeError, warn
from relnet.models.base import Floats, Quantity, plain
from relnet.models.resolution import Probabilities, on_common_points


class Solutions(NamedTuple):
    results: list[Result]
    # For two sampled problems i and j, at each point: the trials in which i worked and j did not.
    wins: dict[tuple[int, int], NDArray[np.int64]]


def solve(
    problems: Sequence[Problem], t: object, options: Options, keys: Sequence[int] = ()
) -> Solutions:
    chances = on_common_points([problem.probabilities(t) for problem in problems])
    times = None if t is None else plain(np.array(t, dtype=float))
    began = time.monotonic()
    results: dict[int, Result] = {}
    reasons: dict[int, tuple[str, ...]] = {}
    for index, problem in enumerate(problems):
        if options.method == "monte_carlo":
            reasons[index] = ()
            continue
        try:
            results[index] = _exact(problem, chances[index], times, options, keys, len(problems))
        except TooLargeError as error:
            reasons[index] = (reason_to_sample(error, options.method),)
    wins: dict[tuple[int, int], NDArray[np.int64]] = {}
    if reasons:
        spent = time.monotonic() - began
        sampled, wins = _sampled(problems, chances, times, options, reasons, spent)
        results.update(sampled)
    return Solutions([results[index] for index in range(len(problems))], wins)


def _exact(
    problem: Problem,
    chances: Probabilities,
    times: Quantity | None,
    options: Options,
    keys: Sequence[int],
    problem_count: int,
) -> Result:
    budget = exact_budget(options, problem_count)

    def result(circuit: Circuit) -> Result:
        reliability, unreliability = map(chances.shaped, circuit.evaluate(chances, budget))
        return Result(reliability, unreliability, method_used(circuit, options.method), True, times)

    return problem.with_circuit(options.method, budget, result, keys=keys)


def _sampled(
    problems: Sequence[Problem],
    chances: Sequence[Probabilities],
    times: Quantity | None,
    options: Options,
    reasons: dict[int, tuple[str, ...]],
    spent: float,
) -> tuple[dict[int, Result], dict[tuple[int, int], NDArray[np.int64]]]:
    """Sample the problems in `reasons`, each of which gets its reason as a note."""
    from relnet.engines.monte_carlo.intervals import estimate, relative_half_width
    from relnet.engines.monte_carlo.sampler import Design, sample

    seed, shaped = options.drawn_seed(), chances[0].shaped
    designs = [Design(problems[index].system, chances[index]) for index in reasons]
    tally = sample(designs, seed, options, sampling_budget(options, spent))

    def pair(bounds: Floats) -> tuple[Quantity, Quantity]:
        return shaped(bounds[0]), shaped(bounds[1])

    results = {}
    for (index, reason), successes in zip(reasons.items(), tally.successes, strict=True):
        found = estimate(successes, tally.trials, options.confidence)
        width = relative_half_width(successes, tally.trials, options.confidence)
        results[index] = Result(
            reliability=shaped(found.reliability),
            unreliability=shaped(found.unreliability),
            method="monte_carlo",
            exact=False,
            t=times,
            std_error=shaped(found.std_error),
            interval=pair(found.interval),
            unreliability_interval=pair(found.unreliability_interval),
            samples=found.samples,
            seed=seed,
            confidence=options.confidence,
            notes=(*reason, *found.notes, *_shortfall(options, found.samples, width)),
        )
    order = list(enumerate(reasons))
    return results, {(i, j): tally.wins[a, b] for a, i in order for b, j in order}


def _shortfall(options: Options, samples: int, width: float) -> tuple[str, ...]:
    """Say so if a limit ended the run before it gave what was asked for."""
    if options.rtol is not None and width > options.rtol:
        reached = f"{width:.2g}" if np.isfinite(width) else "no relative precision"
        note = (
            f"Sampling stopped at {samples:,} trials with {reached}, short of "
            f"rtol={options.rtol:g}. Raise samples or time_limit."
        )
    elif options.rtol is None and options.samples is not None and samples < options.samples:
        note = f"The time limit stopped sampling at {samples:,} of {options.samples:,} trials."
    else:
        return ()
    warn(note)
    return (note,)
