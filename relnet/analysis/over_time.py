"""The part of a comparison that is about whole lives. It is found only when asked for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relnet.analysis.crossings import Crossing, CrossingSearch
from relnet.analysis.lifetime.choice import lifetime_of
from relnet.analysis.problem import REPAIRS_IGNORED, Problem
from relnet.analysis.solving import Solutions
from relnet.engines.budget import Budget
from relnet.engines.options import Options
from relnet.errors import ModelError, RelnetError

_SECONDS = 5.0  # for each design's life, and again for its share of the crossings
_MOST_CROSSINGS_SHOWN = 6


class LifeFigures(NamedTuple):
    """None where a figure could not be found; the notes say why."""

    mttf: float | None
    mttf_bounds: tuple[float, float]  # allow for sampling and for quadrature
    b10: float | None
    notes: tuple[str, ...]


@dataclass(frozen=True)
class OverTime:
    problems: Mapping[str, Problem]
    solutions: Solutions
    options: Options
    point: int  # at which the designs are ranked

    @cached_property
    def lives(self) -> dict[str, LifeFigures]:
        pairs = zip(self.problems.items(), self.solutions.results, strict=True)
        return {
            name: self._figures(problem, result.exact or result.samples is None)
            for (name, problem), result in pairs
        }

    @cached_property
    def crossings(self) -> list[Crossing] | RelnetError:
        """The crossings, or why they are unknown."""
        if any(problem.probabilities(0.0).shape for problem in self.problems.values()):
            return ModelError("Crossings need one value for each parameter, not arrays.")
        if any(problem.simulation_notes for problem in self.problems.values()):
            return ModelError(
                "Crossings cannot be told from the noise of a component's simulated lifetime. "
                "Nest its network instead."
            )
        budget = self._budget(len(self.problems))
        try:
            return CrossingSearch(self.problems, self.solutions, self.options, budget).crossings()
        except RelnetError as error:
            return type(error)(f"The search for crossings failed. {_with_remedy(error, budget)}")

    def notes(self, clear_leads: Iterable[tuple[str, str]]) -> list[str]:
        """`clear_leads` are the pairs, better first, that differ at the mission time."""
        lives = self.lives
        notes = [
            f"The order by MTTF differs from the order at the mission time: {worse!r} has a "
            f"longer MTTF than {better!r}, but is less reliable then."
            for better, worse in clear_leads
            if lives[worse].mttf_bounds[0] > lives[better].mttf_bounds[1]
        ][:1]
        if isinstance(self.crossings, RelnetError):
            notes.append(str(self.crossings))
        else:
            notes += [crossing._verdict() for crossing in self.crossings[:_MOST_CROSSINGS_SHOWN]]
            if len(self.crossings) > _MOST_CROSSINGS_SHOWN:
                notes.append(f"All {len(self.crossings):,} crossings are in .crossings.")
        return notes + [
            f"{name}: {note}"
            for name, life in lives.items()
            for note in life.notes
            # The result has told of these.
            if note not in (*self.problems[name].simulation_notes, REPAIRS_IGNORED)
        ]

    def _budget(self, designs: int = 1) -> Budget:
        options = self.options
        seconds = options.time_limit or _SECONDS * designs
        return Budget(seconds, options.memory_limit, options.progress, options.thread_count())

    def _figures(self, problem: Problem, is_exact: bool) -> LifeFigures:
        budget = self._budget()
        method = "auto" if is_exact else "monte_carlo"
        options = replace(self.options, method=method, samples=None, time_limit=budget.seconds)
        try:
            life = lifetime_of(problem, options, lambda: budget)
            b10 = self._at_point(life.quantile(0.1))
        except RelnetError as error:
            note = f"No MTTF or B10. {_with_remedy(error, budget)}"
            return LifeFigures(None, (0, np.inf), None, (note,))
        try:
            mttf = self._at_point(life.mttf())
        except RelnetError as error:
            note = f"No MTTF. {_with_remedy(error, budget)}"
            return LifeFigures(None, (0, np.inf), b10, (*life.notes, note))
        if problem.simulation_notes:
            return LifeFigures(mttf, (0, np.inf), b10, life.notes)
        if (interval := life.mttf_interval()) is None:
            return LifeFigures(mttf, (mttf * (1 - 1e-6), mttf * (1 + 1e-6)), b10, life.notes)
        low, high = map(self._at_point, interval)
        note = (
            f"MTTF and B10 are from {life.samples:,} simulated lives (seed {life.seed}); the MTTF "
            f"lies from {low:.4g} to {high:.4g}."
        )
        return LifeFigures(mttf, (low, high), b10, (*life.notes, note))

    def _at_point(self, by_value: object) -> float:
        shape = np.shape(self.solutions.results[0].reliability)
        return float(np.broadcast_to(np.asarray(by_value), shape).flat[self.point])


def _with_remedy(error: RelnetError, budget: Budget) -> str:
    return f"{error} Raise time_limit." if budget.seconds_left < 0 else str(error)
