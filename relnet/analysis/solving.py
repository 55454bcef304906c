"""Solves one or more problems: exactly where that fits, and the rest by sampling together."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relnet.analysis.exact_solving import exact_answers
from relnet.analysis.problem import Problem
from relnet.analysis.result import Result
from relnet.engines.choice import (
    reason_to_sample,
    sampling_budget,
    with_alternatives,
)
from relnet.engines.options import Options
from relnet.errors import TooLargeError
from relnet.models.base import plain
from relnet.models.resolution import on_common_points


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
    reasons: dict[int, tuple[str, ...]] = dict.fromkeys(range(len(problems)), ())
    if options.method not in ("monte_carlo", "rare_event"):
        networks, systems = [p.network for p in problems], [p.system for p in problems]
        try:
            answers = exact_answers(networks, systems, chances, options, keys)
        except TooLargeError as error:
            raise with_alternatives(error, options.method) from None
        for index, answer in enumerate(answers):
            if isinstance(answer, TooLargeError):
                reasons[index] = (reason_to_sample(answer, options.method),)
            else:
                reliability, unreliability = map(chances[index].shaped, answer.chances)
                results[index] = Result(reliability, unreliability, answer.method, True, times)
                del reasons[index]
    wins: dict[tuple[int, int], NDArray[np.int64]] = {}
    if reasons:
        from relnet.analysis.sampling import Sampling

        budget = sampling_budget(options, time.monotonic() - began)
        designs = {index: (problems[index].system, chances[index]) for index in reasons}
        sampled, wins = Sampling(times, options, options.drawn_seed(), budget).of(designs, reasons)
        results.update(sampled)
    for index, problem in enumerate(problems):
        if problem.repair_notes:
            notes = (*results[index].notes, *problem.repair_notes)
            results[index] = replace(results[index], notes=notes)
        if problem.simulation_notes:
            results[index] = _unbounded(results[index], problem.simulation_notes)
            wins = {pair: counts for pair, counts in wins.items() if index not in pair}
    return Solutions([results[index] for index in range(len(problems))], wins)


def _unbounded(result: Result, notes: tuple[str, ...]) -> Result:
    """With intervals from 0 to 1, so that no requirement or lead can be taken as shown."""
    shape = np.shape(result.reliability)
    anything = plain(np.zeros(shape)), plain(np.ones(shape))
    return replace(
        result,
        exact=False,
        interval=anything,
        unreliability_interval=anything,
        std_error=None,
        notes=(*result.notes, *notes),
    )
