"""Cold standby: units that take over one after another."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from relnet.errors import ConvergenceError, ModelError
from relnet.models import numerics
from relnet.models.base import Floats, Model, Quantity, plain
from relnet.models.combinations import Composite, several_models
from relnet.models.domains import PROBABILITY, TIME
from relnet.models.lifetimes import Exponential
from relnet.models.stress import Argument

_NEGLIGIBLE = 1e-30


class Standby(Composite):
    """`units` used in turn. A spare does not age, and takes over with the chance `switch`.

    >>> round(Standby([Exponential(rate=1), Exponential(rate=1)]).sf(1), 4)
    0.7358
    """

    def __init__(self, units: Iterable[object], *, switch: Argument = 1.0) -> None:
        super().__init__(
            units=several_models(units, "units", "Standby"),
            switch=PROBABILITY.argument(switch, "The switch of Standby"),
        )

    def sf(self, t: ArrayLike) -> Quantity:
        return plain(np.minimum(self._function("sf", t), 1))

    def cdf(self, t: ArrayLike) -> Quantity:
        return plain(np.minimum(self._function("cdf", t), 1))

    def pdf(self, t: ArrayLike) -> Quantity:
        if self._is_markov or len(self._parts) == 1:
            return plain(self._function("pdf", t))
        is_finite = np.isfinite(TIME.numbers(t, "The time t"))
        working = np.where(is_finite, self.sf(t), 0.0)
        return plain(working * self._slope(np.where(working > 0, t, 0.0), working > 0))

    def hazard(self, t: ArrayLike) -> Quantity:
        return super().hazard(t) if self._is_markov else plain(self._slope(t, True))

    def mttf(self) -> Quantity:
        lives = self._reached()
        return plain(sum(chance * np.where(chance > 0, unit.mttf(), 0) for chance, unit in lives))

    def _end(self) -> ArrayLike:
        ends = (np.where(chance > 0, unit.quantile(1.0), 0) for chance, unit in self._reached())
        return sum(np.maximum(end, 0.0) for end in ends)

    def _reached(self) -> list[tuple[Quantity, Model]]:
        """Each unit, after the chance that all the switches before it work."""
        return [(self._arguments["switch"] ** i, unit) for i, unit in enumerate(self._parts)]

    def _quantile(self, p: Floats) -> Quantity:
        return Model._quantile(self, p)

    @property
    def _is_markov(self) -> bool:
        return all(isinstance(unit, Exponential) for unit in self._parts)

    def _function(self, name: str, t: ArrayLike) -> Any:
        times = np.asarray(TIME.numbers(t, "The time t"))
        if (is_endless := np.isinf(times)).any():
            finite = self._at_finite(name, np.where(is_endless, 0.0, times))
            return np.where(is_endless, self._in_the_end()[name], finite)
        return self._at_finite(name, times)

    def _in_the_end(self) -> dict[str, Any]:
        switch = self._arguments["switch"]
        working: Quantity = 0.0
        failed: Quantity = 1.0
        for unit in reversed(self._parts):
            ends = unit.cdf(np.inf)
            working = unit.sf(np.inf) + ends * switch * working
            failed = ends * (1 - switch + switch * failed)
        return {"sf": working, "cdf": failed, "pdf": 0.0}

    def _at_finite(self, name: str, times: Floats) -> Any:
        first, switch = self._parts[0], self._arguments["switch"]
        if len(self._parts) == 1:
            return getattr(first, name)(times) + 0 * switch
        if self._is_markov:
            return _markov([unit.hazard(0.0) for unit in self._parts], switch, times)[name]
        later = getattr(self._spares, name)
        handed_over = first.cdf(0.0) * later(times) + self._convolved(later, times)
        alone = first.sf(times) if name == "sf" else (1 - switch) * first.cdf(times)
        return alone + switch * handed_over

    @cached_property
    def _spares(self) -> Model:
        if len(self._parts) == 2:
            return self._parts[1]
        spares = Standby(self._parts[1:], switch=self._arguments["switch"])
        return spares if spares._is_markov else _Interpolated(spares)

    @cached_property
    def _landmarks(self) -> tuple[Floats, Floats]:
        first, spares = self._parts[0], self._spares
        own, later = (numerics.landmarks(m.sf, m.cdf, repr(self)) for m in (first, spares))
        points = np.concatenate([np.zeros_like(own[:1]), np.where(np.isfinite(own), own, 0)])
        failed = first.cdf(0.0) + numerics.integrate(first.pdf, points, repr(self))
        if not np.allclose(failed, first.cdf(points.max(axis=0)), rtol=1e-7, atol=0):
            raise ModelError(f"The life {first!r} in Standby jumps. Give it a continuous law.")
        return own, later

    def _convolved(self, later: numerics.Curve, times: Floats) -> Any:
        """The integral of f(u) later(t - u), from each end inwards to keep small ages exact."""
        own, spare = self._landmarks
        density = self._parts[0].pdf

        def both_ends(u: Floats) -> Any:
            return density(u) * later(times - u) + density(times - u) * later(u)

        marks = [np.minimum(mark, np.abs(times - mark)) for mark in (*own, *spare)]
        points = np.minimum(np.broadcast_arrays(0.0, times, *marks), times / 2)
        return numerics.integrate(both_ends, points, repr(self), rtol=1e-10)


class _Interpolated(Model):
    """A dear model as a Chebyshev series of log odds in log time, so that integrals do not nest."""

    def __init__(self, model: Model) -> None:
        super().__init__(model=model)
        shape = np.shape(model.sf(0.0))
        # The range need not be sharp, and each step of its search costs an integral.
        self._first = numerics.first_time(lambda t: model.cdf(t) >= _NEGLIGIBLE, shape, bits=12)
        self._last = numerics.first_time(lambda t: model.sf(t) <= _NEGLIGIBLE, shape, bits=12)
        if np.any(model.cdf(self._first) > 1e3 * _NEGLIGIBLE):
            self._first = numerics.first_time(lambda t: model.cdf(t) >= _NEGLIGIBLE, shape)
        self._shift = np.where(self._first > 0, 0.0, 1e-3 * self._last)
        with np.errstate(all="ignore"):
            self._width = np.log((self._last + self._shift) / (self._first + self._shift))
        self._series = self._fitted(model)

    def sf(self, t: ArrayLike) -> Quantity:
        return plain(1 / (1 + np.exp(self._log_odds(t))))

    def cdf(self, t: ArrayLike) -> Quantity:
        return plain(1 / (1 + np.exp(-self._log_odds(t))))

    def _fitted(self, model: Model) -> Floats:
        for count in (64, 128, 256, 512) if np.all(self._width < np.inf) else ():
            nodes = chebyshev.chebpts1(count)
            growth = np.exp(np.multiply.outer((nodes + 1) / 2, self._width))
            times = (self._first + self._shift) * growth - self._shift
            odds = np.log(model.cdf(times)) - np.log(model.sf(times))
            series = chebyshev.chebfit(nodes, odds.reshape(count, -1), count - 1)
            if np.abs(series[-count // 8 :]).max() < 2e-9:
                return np.reshape(series, odds.shape)
        raise ConvergenceError(
            f"The life of the spares {model!r} is not smooth enough to integrate to six digits. "
            "With three or more units, use laws with no corner, such as Weibull without location."
        )

    def _log_odds(self, t: ArrayLike) -> Any:
        times = np.asarray(t)
        inside = np.clip(times, self._first, self._last) + self._shift
        x = 2 * np.log(inside / (self._first + self._shift)) / self._width - 1
        odds = chebyshev.chebval(x, self._series, tensor=False)
        return np.where(times < self._first, -np.inf, np.where(times > self._last, np.inf, odds))


def _markov(unit_rates: list[Quantity], switch: Quantity, times: Floats) -> dict[str, Any]:
    """Exponential units as a chain of states, the last of which is failure."""
    times, switch, *columns = np.broadcast_arrays(times, switch, *unit_rates, 0.0)
    rates = np.stack(columns, axis=-1)
    count = len(unit_rates)
    moves = np.zeros((*times.shape, count + 1, count + 1))
    for unit in range(count):
        moves[..., unit, unit + 1] = rates[..., unit] * switch
        moves[..., unit, count] += rates[..., unit] * (1 - switch)
    state = _transitions(moves * times[..., None, None], rates * times[..., None])[..., 0, :]
    failing = (state * moves[..., count]).sum(axis=-1)
    return {"sf": state[..., :count].sum(axis=-1), "cdf": state[..., count], "pdf": failing}


def _transitions(moves: Floats, leaving: Floats) -> Floats:
    """The exponential of a triangular generator. Unlike `expm` it keeps tiny entries exact."""
    size = leaving.shape[-1]
    halvings = max(int(np.frexp(leaving.max(initial=0.0))[1]), 0) + 1
    identity, diagonal = np.eye(size), np.arange(size)
    # Adding the identity leaves no negative entry, so that the series never subtracts.
    shifted = np.ldexp(moves, -halvings) + identity * (1 - np.ldexp(leaving, -halvings))[..., None]
    total = np.broadcast_to(identity, moves.shape)
    for order in range(size + 20, 0, -1):
        total = identity + shifted @ total / order
    total = total / np.e
    for left in range(halvings - 1, -1, -1):
        total = total @ total
        total[..., diagonal, diagonal] = np.exp(-np.ldexp(leaving, -left))
    return total
