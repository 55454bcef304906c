"""Where designs' curves of reliability cross."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from relnet.analysis.presentation import Presentable, Table
from relnet.analysis.problem import Problem
from relnet.analysis.result import Result
from relnet.analysis.solving import Solutions, solve
from relnet.engines.budget import Budget
from relnet.engines.options import Options
from relnet.models.base import Floats, Model

_ROUNDING = 1e-12  # exact results that are closer than this, relatively, count as equal
_FRACTIONS = (1e-9, 1e-6, 1e-3, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1 - 1e-4, 1 - 1e-9)
_EARLY_FRACTIONS = (1e-25, 1e-20, 1e-16, 1e-12)
_EXACT_TIMES, _SAMPLED_TIMES, _SAMPLES = 200, 24, 20_000
_ALL_BUT_DEAD = 1e-6  # a search over whole lives ends where both designs are less reliable


@dataclass(frozen=True, repr=False)
class Crossing(Presentable):
    """At the time `t` the lead passes from the first design of `pair` to the second, `leader`.

    If it is not `exact`, the time is interpolated between sampled points.
    """

    t: float
    pair: tuple[str, str]
    leader: str
    exact: bool

    def _verdict(self) -> str:
        when = f"t = {self.t:.6g}" if self.exact else f"about t = {self.t:.3g}"
        return f"{self.leader!r} overtakes {self.pair[0]!r} at {when}."

    def _tables(self) -> Sequence[Table]:
        return [Table(self._verdict())]


def gap_between(first: Result, second: Result) -> tuple[Any, Any]:
    """How far `first` is ahead at each point, and the size below which that is only rounding."""
    r1, q1, r2, q2 = map(
        np.ravel, (first.reliability, first.unreliability, second.reliability, second.unreliability)
    )
    return np.where(q1 + q2 < 1, q2 - q1, r1 - r2), _ROUNDING * np.minimum(q1 + q2, r1 + r2)


class CrossingSearch:
    """Looks within the span of an array of times, or else over the designs' whole lives."""

    def __init__(
        self, problems: Mapping[str, Problem], known: Solutions, options: Options, budget: Budget
    ) -> None:
        self._names, self._problems = list(problems), list(problems.values())
        self._known, self._options, self._budget = known, options, budget
        self._given = np.ravel(np.asarray(known.results[0].t))
        is_single = len(np.unique(self._given)) == 1
        self._start = 0.0 if is_single else float(self._given.min())
        self._end = np.inf if is_single else float(self._given.max())
        self._last_given = float(self._given[np.isfinite(self._given)].max(initial=0.0))

    def crossings(self) -> list[Crossing]:
        exact = [i for i, result in enumerate(self._known.results) if result.exact]
        pairs = list(combinations(range(len(self._names)), 2))
        found = []
        if len(exact) > 1:
            times = self._grid(_EXACT_TIMES)
            curves = {i: self._exact(i, times) for i in exact}
            for i, j in combinations(exact, 2):
                found += self._of_pair(i, j, times, curves[i], curves[j], 0.0)
        if sampled := [pair for pair in pairs if not set(pair) <= set(exact)]:
            times, (results, wins) = self._sampled_curves(exact)
            for i, j in sampled:
                noise = _noise(results[i], results[j], wins.get((i, j)), wins.get((j, i)))
                found += self._of_pair(i, j, times, results[i], results[j], noise)
        return sorted(found, key=lambda crossing: crossing.t)

    def _of_pair(
        self, i: int, j: int, times: Floats, first: Result, second: Result, noise: Any
    ) -> list[Crossing]:
        gap, rounding = gap_between(first, second)
        is_clear = (np.abs(gap) > 100 * rounding + noise + 1e-290) & np.isfinite(times)
        if self._end == np.inf:
            is_alive = np.maximum(first.reliability, second.reliability) > _ALL_BUT_DEAD
            is_clear &= is_alive | (times <= self._last_given)
        order = np.argsort(times)
        is_exact, found = first.exact and second.exact, []
        for a, b in pairwise(order[is_clear[order]]):
            if (gap[a] > 0) == (gap[b] > 0):
                continue
            if is_exact:
                t = self._root(i, j, times[a], times[b])
            else:
                between = order[(times[order] >= times[a]) & (times[order] <= times[b])]
                t = _interpolated_root(times[between], gap[between])
            before, after = (self._names[k] for k in ((i, j) if gap[a] > 0 else (j, i)))
            found.append(Crossing(t, (before, after), after, is_exact))
        return found

    def _root(self, i: int, j: int, early: float, late: float) -> float:
        from scipy.optimize import brentq

        def gap(t: float) -> float:
            return float(gap_between(self._exact(i, t), self._exact(j, t))[0][0])

        return float(brentq(gap, early, late, xtol=1e-300, rtol=1e-12, maxiter=2000))

    def _exact(self, index: int, t: Any) -> Result:
        self._budget.check_time()
        problem, method = self._problems[index], self._options.method
        chances = problem.probabilities(t)
        found = problem.with_circuit(
            method, self._budget, lambda circuit: circuit.evaluate(chances, self._budget)
        )
        return Result(found[0], found[1], method, True, t)

    def _sampled_curves(self, exact: list[int]) -> tuple[Floats, Solutions]:
        if self._end < np.inf:
            return self._given, self._known
        times = self._grid(_SAMPLED_TIMES)
        rest = [i for i in range(len(self._names)) if i not in exact]
        seed = self._known.results[rest[0]].seed
        options = Options("monte_carlo", _SAMPLES, seed=seed, workers=self._options.workers)
        options = replace(options, progress=self._options.progress)
        sampled = solve([self._problems[i] for i in rest], times, options)
        results = dict(zip(rest, sampled.results, strict=True))
        results.update(zip(exact, map(partial(self._exact, t=times), exact), strict=True))
        wins = {(rest[a], rest[b]): counts for (a, b), counts in sampled.wins.items()}
        return times, Solutions([results[i] for i in sorted(results)], wins)

    def _grid(self, count: int) -> Floats:
        """The given times, with others in equal ratios and others where components fail most."""
        given = self._given[np.isfinite(self._given)]
        early, usual = np.split(self._landmarks(), [len(_EARLY_FRACTIONS)], axis=1)
        marks = np.append(usual, given)
        if self._end < np.inf:
            marks = np.append(marks, np.linspace(self._start, self._end, count))
        marks = self._within_span(marks)
        if not len(marks):
            return np.zeros(1)
        dense = np.interp(np.linspace(0, len(marks) - 1, count), np.arange(len(marks)), marks)
        # The first failures span many decades, so they get times of their own.
        firsts = self._within_span(np.append(early, [self._start, marks[0]]))
        places = np.linspace(0, len(firsts) - 1, min(len(firsts), count // 4)).astype(int)
        ratios = (
            np.geomspace(firsts[0], marks[0], count // 4),
            np.geomspace(marks[0], marks[-1], count),
        )
        return np.unique(np.concatenate([[self._start], given, dense, firsts[places], *ratios]))

    def _within_span(self, times: Floats) -> Floats:
        is_usable = (times > 0) & np.isfinite(times)
        return np.unique(times[is_usable & (times >= self._start) & (times <= self._end)])

    def _landmarks(self) -> Floats:
        """Quantiles, as models by fractions."""
        shares = np.array([*_EARLY_FRACTIONS, *_FRACTIONS])
        models = {id(model): model for problem in self._problems for model in problem.models}
        marks = []
        for model in models.values():
            if isinstance(model, Model) and model.depends_on_time:
                self._budget.check_time()
                fractions = model.cdf(0.0) + model.sf(0.0) * shares
                marks.append(model.quantile(np.minimum(fractions, 1.0)))
        return np.array(marks).reshape(-1, len(shares))


def _interpolated_root(times: Floats, gaps: Floats) -> float:
    """Where the broken line through the points is 0; the middle one, if noise makes several."""
    changes = np.flatnonzero(np.diff(gaps * np.sign(gaps[0]) > 0))
    k = changes[len(changes) // 2]
    return float(times[k] + (times[k + 1] - times[k]) * gaps[k] / (gaps[k] - gaps[k + 1]))


def _noise(first: Result, second: Result, wins: Any, losses: Any) -> Any:
    """Four standard errors of the gap, and more where the counts are too few to be normal."""
    samples = first.samples or second.samples or 1
    if wins is not None:
        return (4 * np.sqrt(wins + losses) + 4) / samples
    errors = [np.ravel(r.std_error) for r in (first, second) if r.std_error is not None]
    return 4 * sum(errors) + 12 / samples
