"""The components over a period from a new start, and integrals over that period."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from relnet.analysis.availability import cycles, renewal
from relnet.analysis.availability.components import model_shape
from relnet.analysis.availability.courses import Course
from relnet.engines.budget import Budget
from relnet.errors import ConvergenceError, ModelError
from relnet.models.base import Floats, Model
from relnet.models.domains import POSITIVE
from relnet.models.repairable import Repairable
from relnet.models.resolution import Probabilities

_TOLERANCE = 1e-10
_MOST_PANELS, _MOST_ROUNDS = 20_000, 200
_NUMBERS_AT_ONCE = 2e6
_NODES = np.concatenate([[-1], legendre.Legendre.basis(6).deriv().roots().real, [1]])  # Lobatto's


def _product_rule() -> Floats:
    """The matrix M for which f M g is the integral of f dg, for polynomials known at the nodes."""
    basis = np.linalg.inv(legendre.legvander(_NODES, len(_NODES) - 1))
    points, weights = legendre.leggauss(len(_NODES))
    values, slopes = (legendre.legval(points, c) for c in (basis, legendre.legder(basis)))
    return np.asarray((values * weights) @ slopes.T)


_RULE = _product_rule()


class Moment(NamedTuple):
    """The components at some times."""

    times: Floats
    chances: Probabilities
    failures: Floats  # expected so far, by row of `chances` and time


# Gives functions f and g, each by time, whose integrals of f dg are wanted.
Integrand = Callable[[Moment], tuple[Floats, Floats]]


def checked_period(period: object) -> float:
    length = POSITIVE.numbers(period, "The period")
    if not isinstance(length, float):
        raise ModelError(f"The period is {period!r}. Give one length of time.")
    return length


class Period:
    """For one element of the arrays among the values, which broadcast to `shape`."""

    def __init__(
        self,
        names: Sequence[str],
        models: Sequence[float | Model],
        length: float,
        shape: tuple[int, ...] = (),
        index: int = 0,
    ) -> None:
        self._length, self.tolerance = length, _TOLERANCE
        self._courses: list[Course] = []
        self._cuts = [length * np.concatenate([[0], 8.0 ** np.arange(-6, -1), np.arange(1, 9) / 8])]
        rows: dict[int, int] = {}
        for name, model in zip(names, models, strict=True):
            if rows.setdefault(id(model), len(rows)) == len(self._courses):
                try:
                    self._courses.append(self._course(model, shape, index))
                except (ModelError, ConvergenceError) as error:
                    raise type(error)(f"Component {name!r}: {error}") from None
        self._rows = np.array([rows[id(model)] for model in models], dtype=np.intp)

    def at(self, times: Floats) -> Moment:
        curves = np.array([course(times) for course in self._courses]).reshape(-1, 3, len(times))
        chances = Probabilities(curves[:, 0], curves[:, 1], self._rows, times.shape)
        return Moment(times, chances, curves[:, 2])

    def integrate(
        self, integrand: Integrand, scale: Callable[[Floats], Floats], budget: Budget
    ) -> Floats:
        return self._refined(integrand, scale, budget)[0]

    def rule(self, budget: Budget) -> tuple[Floats, Floats]:
        """Times, and their shares of the period, that follow every component through it."""

        def integrand(moment: Moment) -> tuple[Floats, Floats]:
            return np.vstack([moment.chances.working, moment.chances.failed]), moment.times

        panels = _halves(self._refined(integrand, np.abs, budget)[1])
        shares = np.diff(panels) * (_RULE @ _NODES)
        return _times(panels).ravel(), shares.ravel() / shares.sum()

    def _refined(
        self, integrand: Integrand, scale: Callable[[Floats], Floats], budget: Budget
    ) -> tuple[Floats, Floats]:
        """Halves panels until the errors are small beside `scale` of the integrals.

        Each component's count of failures is integrated too. It only rises, so no burst of
        failures can hide between the nodes.
        """
        cuts = np.unique(np.concatenate(self._cuts))
        panels = np.column_stack([cuts[:-1], cuts[1:]])
        budget.check_time()
        values, errors = self._estimates(integrand, panels)
        guards = len(self._courses)
        for _ in range(_MOST_ROUNDS):
            totals = values.sum(axis=1)
            # The more failures there are, the less one of them shows in their count.
            slack = 100 / np.clip(totals[:guards] / self._length, 1, 100)
            sizes = np.concatenate([slack * totals[:guards], scale(totals[guards:])])
            shares = errors / np.maximum(self.tolerance * sizes, 1e-300)[:, None]
            if shares.sum(axis=1).max() <= 1:
                return totals[guards:], panels
            if len(panels) > _MOST_PANELS + 4 * len(cuts):
                break
            budget.check_time()
            is_rough = shares.max(axis=0) > 1 / len(panels)
            halves = _halves(panels[is_rough])
            new_values, new_errors = self._estimates(integrand, halves)
            panels = np.vstack([panels[~is_rough], halves])
            values = np.hstack([values[:, ~is_rough], new_values])
            errors = np.hstack([errors[:, ~is_rough], new_errors])
        raise ConvergenceError(
            "The integral over the period does not settle. Ask for a shorter period, or use "
            "simulate_repairs()."
        )

    def _estimates(self, integrand: Integrand, panels: Floats) -> tuple[Floats, Floats]:
        """By integral and panel: the sum over its halves, and how far that is from the whole."""
        parts = np.vstack([panels, _halves(panels)])
        turns = min(
            int(len(parts) * len(_NODES) * len(self._rows) / _NUMBERS_AT_ONCE) + 1, len(parts)
        )
        sums = np.hstack([self._sums(integrand, some) for some in np.array_split(parts, turns)])
        whole, left, right = np.split(sums, 3, axis=1)
        return left + right, np.abs(left + right - whole)

    def _sums(self, integrand: Integrand, panels: Floats) -> Floats:
        times = _times(panels)
        moment = self.at(times.ravel())
        sums = []
        for pair in ((moment.failures, moment.times), integrand(moment)):
            f, g = (x.reshape(-1, *times.shape) for x in np.broadcast_arrays(*pair))
            sums.append(((f @ _RULE) * (g - g[..., :1])).sum(axis=-1))
        return np.vstack(sums)

    def _course(self, model: float | Model, shape: tuple[int, ...], index: int) -> Course:
        if not isinstance(model, Model):
            return lambda t: np.outer([model, 1 - model, 0.0], np.ones_like(t))
        own = model_shape(model)
        index = int(np.broadcast_to(np.arange(int(np.prod(own))).reshape(own), shape).flat[index])
        if isinstance(model, Repairable):
            (course, cuts), is_closed = cycles.over_period(model, index, self._length)
            self._cuts.append(cuts)
            self.tolerance = self.tolerance if is_closed else renewal.TOLERANCE
            return course
        sf, cdf = (partial(cycles.element, f, own, index) for f in (model.sf, model.cdf))
        return lambda t: np.array([sf(t), *[cdf(t)] * 2])


def _times(panels: Floats) -> Floats:
    times = panels[:, :1] + np.diff(panels) * (1 + _NODES) / 2
    times[:, -1] = panels[:, 1]
    return np.asarray(times)


def _halves(panels: Floats) -> Floats:
    middles = panels.mean(axis=1)
    return np.column_stack([np.append(panels[:, 0], middles), np.append(middles, panels[:, 1])])
